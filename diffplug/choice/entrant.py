"""One model in the contest for some systems: where its declaration admits it, and what a trial run shows."""

import math
from collections.abc import Callable, Iterator
from typing import TypeVar

import numpy as np

from diffplug.choice import domain
from diffplug.choice.domain import Regime
from diffplug.choice.role import Question, Role
from diffplug.choice.run import UNSOUND, Fault
from diffplug.choice.selection import Purpose
from diffplug.choice.subject import Lacking, Subject, Systems
from diffplug.contract.registry import Plugin
from diffplug.errors import Unavailable
from diffplug.numerics import Array, Mask, Places
from diffplug.resolver.scopes import Pure

Found = TypeVar("Found")


class Entrant:
    """`subject` holds the systems at one ordinary state of the regime. Each array here has an element for each."""

    def __init__(self, plugin: Plugin, subject: Systems, question: Question, declared_error: Array) -> None:
        self.plugin, self.model, self.name = plugin, plugin.declared, plugin.name
        self._subject, self._question, count = subject, question, len(declared_error)
        self.declared_error, self.stated_error = declared_error, declared_error.copy()
        """The second takes in what the hook states for the system."""
        self.input_errors: dict[str, Array] = {}
        """By key, what each input adds. Only a liquid's inputs are unsure enough to decide between models."""
        self.is_able, self.is_measured, self.carries = np.zeros((3, count), dtype=bool)
        self.is_limited, self.is_foreign = np.zeros((2, count), dtype=bool)
        """Whether it holds in only a part of the regime, and whether in none of it."""
        self.is_swapped = False
        self.T_range = np.full((2, count), math.nan)
        self.share = np.zeros(count)
        """Above 0 where it leads."""
        self.failures: dict[int, Exception] = {}
        """By row, why it could not be tried, or failed its trial."""

    def mismatch(self, system: Subject) -> str | None:
        """Why it is not for the chemical classes of one system."""
        doubt = domain.class_mismatch(self.model, system.first)
        if doubt and self._question.purpose is Purpose.COMPOSITION and isinstance(system.first.solvent, Pure):
            self.is_swapped = not domain.class_mismatch(self.model, system.swapped.first)
        return None if self.is_swapped else doubt

    def refusal(self, system: Subject) -> str | None:
        if not self.model.automatic and not self._question.selection.is_listed:
            return "it runs only when named"
        return domain.ionic_mismatch(self.model, system.first) or self.mismatch(system)

    def role(self, subject: Subject) -> Role:
        return Role(self.plugin, subject, self._question, self.is_swapped)

    def admit(self, is_open: Mask) -> Mask:
        """Those of these systems that its declaration is for. It is marked as foreign where its ranges are not."""
        is_admitted, (examples, kind_of) = np.zeros(len(is_open), dtype=bool), self._subject.kinds
        is_meant = np.zeros(len(examples), dtype=bool)
        for kind in set(kind_of[is_open].tolist()):
            is_meant[kind] = bool(self._question.selection.named) or not self.refusal(examples[kind])
        for rows, role in self._in_parts(is_open & is_meant[kind_of], self.role, Fault):
            is_admitted[rows], self.is_limited[rows] = True, bool(role.limits)
            self.is_foreign[rows] = np.ravel(role.is_foreign)
            self.T_range[0, rows], self.T_range[1, rows] = map(np.ravel, role.bounds("T"))
        return is_admitted & ~self.is_foreign

    def try_out(self, is_open: Mask) -> None:
        def tried(subject: Subject) -> tuple[Array, Mask, Mask, dict[str, Array | float]]:
            role = self.role(subject)
            run = role.run(role.nearest_to(subject))
            inputs = run.input_errors if self._question.regime is Regime.LIQUID else {}
            return run.own.error, run.is_sound, np.not_equal(run.own.source, ""), inputs

        for rows, (error, is_sound, is_measured, inputs) in self._in_parts(
            is_open, tried, Exception, self.model.arrays
        ):
            self.stated_error[rows] = domain.stated_error(self.declared_error[rows], np.ravel(error))
            self.is_able[rows] = is_sound.ravel() | self.is_limited[rows]
            self.is_measured[rows] = np.ravel(is_measured)
            self.failures |= dict.fromkeys(rows[~self.is_able[rows]].tolist(), Fault(UNSOUND))
            for key, each in inputs.items():
                self.input_errors.setdefault(key, np.zeros(len(is_open)))[rows] = np.ravel(each)

    def _in_parts(
        self, where: Mask, attempt: Callable[[Subject], Found], noted: type[Exception], is_joint: bool = True
    ) -> Iterator[tuple[Places, Found]]:
        """For all these systems at once, or else for ever fewer. Problems of the `noted` type are kept as failures."""
        waiting = [np.flatnonzero(where)] if is_joint else list(np.flatnonzero(where)[:, None])
        while waiting:
            if not len(rows := waiting.pop()):
                continue
            try:
                yield rows, attempt(self._subject.among(rows))
            except Lacking as lacking:
                waiting.append(np.delete(rows, list(lacking.reasons)))
                if isinstance(lacking, noted):
                    self.failures |= {int(rows[place]): Unavailable(text) for place, text in lacking.reasons.items()}
            except (Unavailable, Fault) as problem:
                if len(rows) > 1:
                    waiting += np.array_split(rows, 2)
                elif isinstance(problem, noted):
                    self.failures[int(rows[0])] = problem.with_traceback(None)

    def objection(self, system: Subject) -> str | None:
        """What its declaration has against one system."""
        if refusal := self.refusal(system):
            return refusal
        try:
            foreign = self.role(system).foreign_ranges
        except (Unavailable, Fault) as problem:
            return f"it {problem}" if isinstance(problem, Fault) else str(problem)
        return f"outside its range: {', '.join(each.text for each in foreign)}" if foreign else None
