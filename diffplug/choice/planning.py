"""Picks the carrier and the leaders of many systems at once, by declaration and trial, and says why others lost."""

import math
from collections.abc import Callable, Collection
from functools import lru_cache

import numpy as np

from diffplug.choice import domain
from diffplug.choice.domain import Regime
from diffplug.choice.entrant import Entrant
from diffplug.choice.role import Question
from diffplug.choice.run import Fault
from diffplug.choice.selection import Purpose, is_built_on_others
from diffplug.choice.subject import Systems
from diffplug.choice.system_class import system_class
from diffplug.contract.model import PHASES
from diffplug.contract.registry import Plugin
from diffplug.notices import Kind, Notices
from diffplug.numerics import Array, Mask, once, ramp, some

_CLEARLY_BETTER = math.log(1.1)
_BURDEN_OF_PROOF = 1.35
"""The factor on an installed model's error where it would displace a system's own measurements."""
_OUT_OF_CLASS = 3.0
"""The factor on the error of a named model that is not meant for the system."""
_OF_PURE_SOLVENTS = 0.12
"""The usual error of the values that a rule for mixed solvents joins. A model that does without them is spared it."""


@lru_cache(maxsize=256)
def _ranked(question: Question, name: str) -> list[Plugin]:
    """The candidates by their declared errors for a class of system."""
    selection, purpose, regime = question
    plugins = [each for each in selection.by_purpose[purpose] if not set(regime.value).isdisjoint(each.declared.phases)]
    if regime is Regime.LIQUID:
        plugins = [each for each in plugins if "mixture.hot_liquid_mobility" not in each.declared.requires]
    return sorted(plugins, key=lambda each: (each.declared.errors.get(name, each.declared.error), each.name))


class Planner:
    """`subject` holds the systems at one ordinary state of the regime. Each array here has an element for each.

    A model among `assumed` carries if it is meant for the system, without a trial. Those in `barred` take no part.
    """

    def __init__(
        self, subject: Systems, question: Question, assumed: Collection[str] = (), barred: frozenset[str] = frozenset()
    ) -> None:
        self.subject, self.question, self.assumed, self.barred = subject, question, assumed, barred
        examples, self._kind_of = subject.kinds
        self._classes = [system_class(each.first, question.purpose, question.regime) for each in examples]
        self.system_classes = np.array(self._classes, dtype=object)[self._kind_of]
        self._entrants: dict[Plugin, Entrant] = {}
        self._carriers: list[Entrant] = []
        self._has_carrier = np.zeros(len(self._kind_of), dtype=bool)
        with np.errstate(all="ignore"):
            if question.selection.named:
                self._take_named(question.selection.named)
                return
            for name in dict.fromkeys(self._classes):
                self._hold_contest(_ranked(question, name), self.system_classes == name)
            for each in self._entrants.values():
                if some(is_rival := each.is_able & ~each.carries & ~each.is_foreign):
                    margin = _CLEARLY_BETTER if each.plugin.is_bundled else 1e-9
                    each.share[is_rival] = ramp(self._advantage(each)[is_rival], 0.0, margin)

    def _entrant(self, plugin: Plugin) -> Entrant:
        if plugin not in self._entrants:
            model, tuned = plugin.declared, self.question.selection.tuned
            errors = [tuned.expected_error if tuned else model.errors.get(name, model.error) for name in self._classes]
            declared = np.array(errors, dtype=float)[self._kind_of]
            self._entrants[plugin] = Entrant(plugin, self.subject, self.question, declared)
        return self._entrants[plugin]

    def _appoint(self, carrier: Entrant, where: Mask) -> None:
        if some(where):
            for each in self._carriers:
                each.carries &= ~where
            carrier.carries |= where
            self._has_carrier |= where
            self._carriers = [each for each in dict.fromkeys([*self._carriers, carrier]) if some(each.carries)]

    def _take_named(self, plugin: Plugin) -> None:
        named, examples = self._entrant(plugin), self.subject.kinds[0]
        can_run = np.array(
            [not self.barred and not domain.ionic_mismatch(named.model, each.first) for each in examples]
        )
        is_doubted = np.array([bool(named.mismatch(each)) and not self.question.selection.tuned for each in examples])
        self._appoint(named, can_run[self._kind_of])
        named.admit(named.carries)
        named.declared_error[is_doubted[self._kind_of]] *= _OUT_OF_CLASS
        named.is_foreign |= is_doubted[self._kind_of]

    def _hold_contest(self, ranked: list[Plugin], systems: Mask) -> None:
        """The best go first, so most of the others need no trial."""
        entrants = [self._entrant(each) for each in ranked if each.name not in self.barred]
        for each in entrants:
            if each.name in self.assumed:
                self._appoint(each, each.admit(systems & ~self._has_carrier))
        is_assumed = self._has_carrier.copy()
        for each in entrants:
            is_open = systems & (each.declared_error < self._against_carriers(self._error_to_beat, each))
            if each.name in self.assumed:
                is_open &= ~self._has_carrier
            if some(is_open) and some(is_open := each.admit(is_open)):
                each.try_out(is_open)
                if self.question.regime is not Regime.DENSE or len(each.model.phases) == len(PHASES):
                    holds_throughout = is_open & each.is_able & ~each.is_limited
                    self._appoint(each, holds_throughout & ~is_assumed & (self._advantage(each) > 0))
        if some(is_left := systems & ~self._has_carrier):
            self._appoint_last_resorts(entrants, is_left)

    def _appoint_last_resorts(self, entrants: list[Entrant], systems: Mask) -> None:
        """None holds throughout, so the one with the widest range of T must do, or else one that is out of range."""
        widest = np.full(len(systems), -math.inf)
        for each in entrants:
            span = np.log(np.minimum(each.T_range[1], 1e4) / np.maximum(each.T_range[0], 1.0)).round(1)
            self._appoint(each, is_wider := systems & each.is_able & (span > widest))
            widest[is_wider] = span[is_wider]
        for each in entrants:
            each.try_out(is_open := systems & each.is_foreign & ~self._has_carrier)
            self._appoint(each, is_open & each.is_able)

    def _against_carriers(self, compare: Callable[[Entrant, Entrant], Array], rival: Entrant) -> Array:
        """Each system's element is against its own carrier, and infinite while it has none."""
        found = np.full(len(self._kind_of), math.inf)
        for carrier in self._carriers:
            np.copyto(found, compare(rival, carrier), where=carrier.carries)
        return found

    def _is_specialist(self, rival: Entrant, carrier: Entrant) -> bool:
        """Whether a model may be sure where the carrier is not: it is a third party's, or made for this solvent."""
        if not rival.plugin.is_bundled:
            return True
        is_for_fluids = self.question.regime is Regime.LIQUID and "gas" in rival.model.phases
        return is_for_fluids and _names_its_solvents(rival) and not _names_its_solvents(carrier)

    def _spared(self, rival: Entrant) -> float:
        if rival.plugin.is_bundled or self.question[1:] != (Purpose.MIXED_SOLVENT, Regime.LIQUID):
            return 0.0
        return 0.0 if is_built_on_others(rival.model) else _OF_PURE_SOLVENTS

    def _error_to_beat(self, rival: Entrant, carrier: Entrant) -> Array:
        error = carrier.stated_error if self._is_specialist(rival, carrier) else carrier.declared_error
        return np.hypot(_with_inputs(error, carrier, rival.model.requires), self._spared(rival))

    def _errors(self, rival: Entrant, carrier: Entrant) -> tuple[Array, Array]:
        """Those of the two, each with that of the inputs that the other does without.

        Where the carrier's hook says that the system is unusual, other general models are taken to be no better off.
        """
        is_specialist = self._is_specialist(rival, carrier)
        is_specific = rival.is_measured | is_specialist
        is_stated = is_specific & (not (is_specialist and rival.plugin.is_bundled))
        own = np.where(is_stated, rival.stated_error, rival.declared_error)
        other = np.where(is_specific, carrier.stated_error, carrier.declared_error)
        if carrier.input_errors:
            own, other = (
                _with_inputs(own, rival, carrier.input_errors),
                _with_inputs(other, carrier, rival.input_errors),
            )
        if rival.plugin.is_bundled and not carrier.plugin.is_bundled:
            other = other * _BURDEN_OF_PROOF**rival.is_measured
        elif carrier.plugin.is_bundled and not rival.plugin.is_bundled:
            own = own * _BURDEN_OF_PROOF**carrier.is_measured
        return own, np.hypot(other, self._spared(rival))

    def _advantage(self, rival: Entrant) -> Array:
        return self._against_carriers(lambda *both: -np.log(np.divide(*self._errors(*both))), rival)

    def ranking_error(self, leader: Entrant) -> Array:
        """Its error in the contest among leaders. Whoever installs a model means to use it, so that counts half."""
        if leader.plugin.is_bundled:
            is_stated = leader.is_measured | (self.question.purpose is Purpose.COMPOSITION)
            return np.where(is_stated, leader.stated_error, leader.declared_error)
        ours = [each.is_able & each.is_measured for each in self._entrants.values() if each.plugin.is_bundled]
        return leader.stated_error * np.where(np.any(ours, axis=0) & ~leader.is_measured, _BURDEN_OF_PROOF, 0.5)

    def _in_order(self, row: int) -> list[Entrant]:
        named = self.question.selection.named
        ranked = [named] if named else _ranked(self.question, self.system_classes[row])
        return [self._entrants[each] for each in ranked if each in self._entrants]

    def cast(self, row: int) -> list[Entrant]:
        """One system's carrier and then its leaders, or nothing."""
        carriers = [each for each in self._carriers if each.carries[row]]
        return carriers and carriers + [each for each in self._in_order(row) if each.share[row] > 0]

    def edges(self, row: int) -> set[float]:
        """The temperatures at which one system's curve has a joint."""
        return {end for each in self.cast(row) for end in each.T_range[:, row].tolist() if math.isfinite(end)}

    @once
    def line_ups(self) -> list[bytes | None]:
        """Equal for the systems that can run as one, and None for each that must run alone."""
        is_alone, roles = ~self._has_carrier, [self._has_carrier]
        for each in self._entrants.values():
            roles += [each.carries, each.share > 0]
            is_alone[[row for row, failure in each.failures.items() if isinstance(failure, Fault)]] = True
            # The carrier's ranges are quoted in warnings, so they must be the very same.
            has_own_ranges = any(isinstance(bounds, str) for bounds in each.model.valid.values())
            is_alone |= each.carries & (each.is_foreign | has_own_ranges)
            is_alone |= (each.carries | (each.share > 0)) & (not each.model.arrays)
        return [None if alone else marks.tobytes() for alone, marks in zip(is_alone, np.transpose(roles), strict=True)]

    def doubts(self, row: int) -> tuple[Notices, list[str]]:
        """The cautions on one system's choice, and why the models that were meant for it could not run."""
        cautions, obstacles, selection = Notices(), [], self.question.selection
        for each in self._in_order(row):
            if isinstance(failure := each.failures.get(row), Fault):
                cautions.add(f"The model {each.name} {failure}. It was passed over.")
            if failure:
                obstacles.append(f"{each.name} {failure}" if isinstance(failure, Fault) else str(failure))
            if selection.named:
                system = self.subject.among(np.array([row]))
                if refusal := domain.ionic_mismatch(each.model, system.first):
                    obstacles.append(f"{each.name} cannot run: {refusal}")
                elif each.carries[row] and not selection.tuned and (doubt := each.mismatch(system)):
                    cautions.add(Kind.OUTSIDE_DOMAIN.of(model=each.name, reason=doubt))
        return cautions, obstacles

    def reasons(self, row: int) -> dict[str, str]:
        """For every model that was a candidate for one system, and has no role or is out of its range."""
        found, cast, system = {}, self.cast(row), self.subject.among(np.array([row]))
        for each in () if self.question.selection.named else self._in_order(row):
            if failure := each.failures.get(row):
                found[each.name] = f"it {failure}" if isinstance(failure, Fault) else str(failure)
            elif objection := each.objection(system):
                found[each.name] = objection
            elif cast and each not in cast:
                untried = each.declared_error, self._error_to_beat(each, cast[0])
                own, other = self._errors(each, cast[0]) if each.is_able[row] else untried
                found[each.name] = (
                    f"its own error, {own[row]:.1%}, is no less than the {other[row]:.1%} of {cast[0].name}, "
                    "which carries"
                )
        return found


def _with_inputs(error: Array, entrant: Entrant, shared: Collection[str]) -> Array:
    for key, each in entrant.input_errors.items():
        if key not in shared:
            error = np.hypot(error, each)
    return error


def _names_its_solvents(entrant: Entrant) -> bool:
    return bool(domain.wanted_and_barred(frozenset(entrant.model.solvents))[0])
