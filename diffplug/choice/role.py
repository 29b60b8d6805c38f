"""A model's place in one system's plan: its error there, its ranges, and how it is run."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from diffplug.choice.domain import AMOUNTS, Range, Regime, depends_on_state, stated_error
from diffplug.choice.run import Fault, Run
from diffplug.choice.selection import Purpose, Selection, is_built_on_others
from diffplug.choice.subject import Subject
from diffplug.contract.registry import Plugin
from diffplug.errors import Unavailable
from diffplug.numerics import Array, Floats, Where, some
from diffplug.resolver.mixing.concentration import mole_fraction_where
from diffplug.resolver.pure.fluid import REAL_GAS

_END_OF_REGIME = {Regime.GAS: "solvent.nonideality", Regime.LIQUID: "mixture.reduced_temperature"}
"""A model need not heed the range that only says where its regime ends."""
_JOINS_BOTH_ENDS = frozenset({"mixture.dilute_solvent", "mixture.solvent_tracer"})


class Question(NamedTuple):
    """What a plan is made for, but for the system."""

    selection: Selection
    purpose: Purpose
    regime: Regime


class Role:
    """In a line-up, each number here is a column with one row a pair. Raises as a `Run` does.

    With `is_swapped` the model is for the solvent in the solute, which at a finite concentration is the same pair.
    """

    declared_error: Floats
    ranking_error: Floats
    """Its error in the contest among leaders."""
    share: Floats
    """Below one for a leader that is only a little better than the carrier."""

    def __init__(self, plugin: Plugin, subject: Subject, question: Question, is_swapped: bool) -> None:
        self.plugin, self.model, self.name, self.is_swapped = plugin, plugin.declared, plugin.name, is_swapped
        self._selection, self._purpose, self._regime = question
        self.ranges: list[Range] = []
        self.failed_ranges: list[Range] = []
        """The ranges on constants that the system lies outside."""
        self.foreign_ranges: list[Range] = []
        """Those, or else the ones that leave out the whole regime."""
        self.is_foreign: Where = False
        tuned = self._selection.tuned
        for key, bounds in (tuned.ranges if tuned else self.model.valid).items():
            try:
                self._read_range(key, bounds, self.oriented(subject))
            except Unavailable:
                if not self._selection.named:
                    raise
                self.is_foreign = True
            except Exception as error:
                raise Fault(f"raised {type(error).__name__}: {error}") from error
        self.foreign_ranges = self.failed_ranges or self.foreign_ranges
        end = _END_OF_REGIME.get(self._regime)
        self.limits = [each for each in self.ranges if each.is_bounded and each.key != end]
        """Those of its ranges that tell it from a model for the whole regime."""

    def _read_range(self, key: str, bounds: tuple[float, float] | str, subject: Subject) -> None:
        found, varies = Range.of(key, bounds, subject), depends_on_state(key)
        is_foreign = self._excludes_regime(found, subject) if varies else found.excludes(subject.fetch(key).value)
        if varies:
            self.ranges.append(found)
        if some(is_foreign):
            (self.foreign_ranges if varies else self.failed_ranges).append(found)
            self.is_foreign = self.is_foreign | is_foreign

    def _excludes_regime(self, limit: Range, subject: Subject) -> Where:
        if limit.key in AMOUNTS:
            return self._purpose not in (Purpose.COMPOSITION, Purpose.TRACER) and limit.low > 0
        if self._regime is Regime.GAS:
            return limit.key in ("solvent.nonideality", "solvent.reduced_density") and limit.low > 0
        if self._regime is Regime.DENSE:
            return limit.key == "solvent.nonideality" and limit.high <= REAL_GAS[1]
        if limit.key != "T" or self._purpose is not Purpose.DILUTE or "supercritical" not in self.model.phases:
            return False
        end: Array = subject.fetch("solvent._end_of_liquid").value
        return limit.low > end

    def bounds(self, key: str) -> tuple[Floats, Floats]:
        low: Floats = -math.inf
        high: Floats = math.inf
        for each in self.ranges:
            if each.key == key:
                low, high = np.maximum(low, each.low), np.minimum(high, each.high)
        return low, high

    def oriented(self, subject: Subject) -> Subject:
        return subject.swapped if self.is_swapped else subject

    def nearest_to(self, subject: Subject) -> Subject:
        """The subject moved well into the ranges of T and P, and as dilute as the model needs."""
        moves: dict[str, Array] = {}
        for key, now in (("T", subject.T), ("P", subject.P)):
            low, high = self.bounds(key)
            if some((now <= low) | (now >= high)):
                inset = np.minimum(1.01, np.sqrt(high / np.maximum(low, 0.0)))
                moves[key] = np.where(now <= low, low * inset, np.where(now >= high, high / inset, now))
        if amounts := self.amounts(self.oriented(subject)):
            middle = (np.maximum(amounts[0].low, 0.0) + np.minimum(amounts[0].high, 1.0)) / 2 + 0.0 * subject.x
            if some(amounts[0].excludes(self.oriented(subject).x)):
                moves["x"] = 1.0 - middle if self.is_swapped else middle
        return subject.moved(moves) if moves else subject

    def amounts(self, subject: Subject) -> list[Range]:
        """Its limits on the composition, as mole fractions. At infinite dilution there are none to heed."""

        def as_fraction(key: str, end: Floats) -> Floats:
            return end if key == "x" or np.isinf(end) else mole_fraction_where(key, end, subject.first)

        limits = [each for each in self.limits if each.key in AMOUNTS and some(subject.x)]
        return [
            each._replace(key="x", low=as_fraction(each.key, each.low), high=as_fraction(each.key, each.high))
            for each in limits
        ]

    def run(self, subject: Subject, replaced: Mapping[str, Array] | None = None) -> Run:
        """At a finite concentration the value is always Fick's coefficient."""
        subject = self.oriented(subject)
        run = Run(self.plugin, subject, self._selection, replaced)
        if self._purpose is not Purpose.COMPOSITION:
            return run
        if not self._selection.named and not is_built_on_others(self.model):
            self._tie_to_limits(run, subject)
        if self.model.kind == "maxwell_stefan":
            key = "mixture.thermodynamic_factor"
            run.inputs[key] = subject.fetch(key)
            run.value = run.value * run.inputs[key].value
        return run

    def _tie_to_limits(self, run: Run, subject: Subject) -> None:
        """Scales the value to meet each dilute limit that the model's range of composition reaches."""
        amounts, ends = [each for each in self.limits if each.key in AMOUNTS], []
        if not any(each.low > 0 for each in amounts):
            ends.append((0.0, "mixture.dilute_solute", 1.0 - subject.x))
        if not any(each.high < math.inf for each in amounts):
            ends.append((1.0, "mixture.dilute_solvent", subject.x))
        for x, limit, weight in ends:
            at_end = Run(self.plugin, subject.moved({"x": np.full(subject.x.shape, x)}), self._selection)
            run.value = run.value * (subject.fetch(limit).value / at_end.value) ** weight

    def own_error(self, run: Run) -> Floats:
        """A model that joins two dilute limits adds no error of its own at either end."""
        if self._selection.tuned:
            return self.declared_error
        error, x = stated_error(self.declared_error, run.own.error), run.subject.x
        return error if _JOINS_BOTH_ENDS.isdisjoint(self.model.requires) else error * np.sqrt(4.0 * x * (1.0 - x))
