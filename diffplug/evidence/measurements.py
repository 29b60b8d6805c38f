"""Reads a file of measured coefficients."""

import warnings
from collections.abc import Mapping
from pathlib import Path

from diffplug.errors import DiffplugError, DiffplugWarning
from diffplug.files.cases import OPTIONAL, REQUIRED, Case, Cases
from diffplug.files.sources import opened

LARGEST_FILE = 10**8
_FASTEST_IN_A_LIQUID = 1e-7


def read_measurements(path: Path, encoding: str | None = None, names: Mapping[str, str] | None = None) -> list[Case]:
    """Every row, readable or not. A liquid's measurement with no P is at 1 atm, or at saturation where it would boil.

    `names` gives the solute and the solvent of a file that has no columns for them.
    """
    required = [key for key in (*REQUIRED, "D") if key not in (names or {})]
    with opened(path, required, encoding, LARGEST_FILE) as source:
        cases = list(Cases(source, required, [key for key in (*REQUIRED, *OPTIONAL) if key != "model"], names))
    for note in source.notes:
        warnings.warn(note, DiffplugWarning, stacklevel=2)
    if not cases:
        raise DiffplugError(f"{path} has a header but no measurements.")
    return [_with_phase(case) for case in cases]


def _with_phase(case: Case) -> Case:
    question = case.question
    if question and case.D and case.P is None and question.phase is None and case.D < _FASTEST_IN_A_LIQUID:
        return case._replace(question=question._replace(phase="liquid"))
    return case


def all_readable(cases: list[Case], path: Path) -> list[Case]:
    for case in cases:
        if case.problem:
            raise DiffplugError(f"{path}, line {case.line}: {case.problem}")
    return cases
