"""Turns an outcome's failures and cautions into errors and warnings."""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from diffplug.engine.outcome import Outcome
from diffplug.engine.states import StateArrays
from diffplug.errors import DiffplugError, DiffplugWarning

_PACKAGE = str(Path(__file__).parents[1])
_CELSIUS = 273.15


def failure_text(text: str, T: float) -> str:
    if text.startswith("T is far below"):
        return f"{text} T is in kelvin: for {T:g} C, give {T + _CELSIUS:g}."
    return text


def messages(outcome: Outcome, states: StateArrays) -> list[str]:
    """One sentence for each cause of doubt. A failure is raised."""
    for text, where in outcome.failures.items():
        first = np.argmax(where)
        causes = [caution for caution, there in outcome.cautions.items() if there[first] and "has boiled" in caution]
        raise DiffplugError(" ".join([failure_text(text, states.T[first]), *causes]) + states.elements(where))
    return [text + states.elements(where) for text, where in outcome.cautions.items()]


def emit(texts: Iterable[str], strict: bool) -> None:
    for text in texts:
        if strict:
            raise DiffplugError(text)
        warnings.warn(text, DiffplugWarning, stacklevel=_users_level())


def _users_level() -> int:
    frame, level = sys._getframe(1), 1
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    return level
