"""One question put to the models, and its evaluation at any states. Every entry point comes through here."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from diffplug.contract.model import KINDS, PHASES
from diffplug.contract.properties import Property
from diffplug.engine import checks
from diffplug.engine.candidate import Context
from diffplug.engine.choice import Choice, choose
from diffplug.engine.concentration import mole_fraction_at
from diffplug.engine.outcome import Outcome
from diffplug.engine.phase import LIQUID, TWO_PHASES, checked_phase, phase_to_evaluate
from diffplug.engine.selection import Selection, Stage, serves
from diffplug.engine.states import StateArrays
from diffplug.engine.system import System, is_variable, known_property
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import ATMOSPHERE, Array
from diffplug.resolver.given import PerElement, call_given
from diffplug.resolver.scopes import Fluid, Mixture, Pure, States

_BATCH = 8192
_CRITICAL_ERROR = 0.3


@dataclass(frozen=True, eq=False)
class Problem:
    system: System
    selection: Selection
    kind: str = "fick"
    phase: str | None = None
    nested: Stage | None = None
    """Set where a mixture asks this of one of its components, whose own phase and melting point do not matter."""

    def __post_init__(self) -> None:
        checked_phase(self.phase)
        if not isinstance(self.kind, str) or self.kind not in KINDS:
            raise DiffplugError(f"kind must be 'fick', 'maxwell_stefan' or 'tracer', not {self.kind!r:.60}.")

    @property
    def has_variable_overrides(self) -> bool:
        return any(is_variable(value) for _, value in self.system.overrides())

    def stage(self, has_composition: bool) -> Stage:
        named = self.selection.named
        if has_composition or (named and named.declared.composition and not named.declared.mixed_solvent):
            return Stage.COMPOSITION
        is_mixed = len(self.system.solvents) > 1 or (named and named.declared.mixed_solvent)
        return Stage.MIXED_SOLVENT if is_mixed else Stage.DILUTE

    def evaluate(self, states: StateArrays, explain: bool = False) -> Outcome:
        """Never raises for one bad element, and never warns: the outcome holds both."""
        outcome = Outcome(states.size, explain)
        # A constant that varies between elements makes each element a system of its own.
        one_by_one = any(
            is_variable(value) and not known_property(name).varies for name, value in self.system.overrides()
        )
        whole = self.system if states.has_composition else self.system.when_dilute
        step = 1 if one_by_one else _BATCH
        system = whole if one_by_one else whole.with_overrides(lambda _, value: _per_element(value, states))
        with np.errstate(all="ignore"):
            for start in range(0, states.size, step):
                index = np.arange(start, min(start + step, states.size))
                if one_by_one:
                    system = whole.with_overrides(lambda wanted, value, i=index: _one_element(wanted, value, states, i))
                replace(self, system=system)._evaluate_batch(states, index, outcome)
        if explain:
            self._explain_the_rest(outcome, self.stage(states.has_composition))
        return outcome

    def _evaluate_batch(self, given: StateArrays, index: Any, outcome: Outcome) -> None:
        T, P = given.T[index], np.full(len(index), ATMOSPHERE) if given.P is None else given.P[index]
        x = np.zeros(len(index)) if given.x is None else given.x[index]
        if self.nested and self.phase:
            mixture = self.mixture(States(T, P, self.phase, index), x, {})
            outcome.phase[index] = PHASES.index(self.phase)
            self._record(choose(mixture, self.nested), mixture, outcome)
            return
        medium = self._medium(self.mixture(States(T, P, "gas", index), x, {}))
        phases, has_two = phase_to_evaluate(medium, self.phase)
        outcome.phase[index] = phases
        outcome.warn(TWO_PHASES, index, has_two)
        if given.P is None:
            P = checks.default_pressure(medium, self.phase)
        for text, where in checks.boiled(medium, self.phase, phases != LIQUID, given.P is not None).items():
            outcome.warn(text, index, where)
        if outcome.explain:
            outcome.pressure[index] = P
        for phase in np.unique(phases):
            members = phases == phase
            states = States(T[members], P[members], PHASES[phase], index[members])
            self._evaluate_phase(states, x[members], given, outcome)

    def _evaluate_phase(self, states: States, x: Array, given: StateArrays, outcome: Outcome) -> None:
        concentration: dict[str, Any] = {}
        if given.c is not None:
            concentration = {"c": PerElement(given.c)}
            x = mole_fraction_at(given.c[states.index], lambda x: self.mixture(states, x, {}))
            outcome.fail("c is more than the pure solute would hold. It is in mol/m3.", states.index, np.isnan(x))
        mixture = self.mixture(states, np.nan_to_num(x), concentration)
        mixture.context.explains = outcome.explain
        medium, is_refused = self._medium(mixture), np.isnan(x)
        for text, where in checks.refusals(medium):
            outcome.fail(text, states.index, where)
            is_refused = is_refused | where
        if is_refused.any():
            if (kept := ~is_refused).any():
                self._evaluate_phase(
                    States(states.T[kept], states.P[kept], states.phase, states.index[kept]), x[kept], given, outcome
                )
            return
        choice = self._choose(mixture, self.stage(given.has_composition))
        if np.any(nearness := checks.critical_nearness(medium)):
            choice.error = np.hypot(choice.error, _CRITICAL_ERROR * nearness)
            choice.cautions[checks.NEAR_CRITICAL_POINT] = nearness > 0.5
        choice.cautions.update(checks.doubts(medium, self.phase))
        self._record(choice, mixture, outcome)

    @staticmethod
    def _record(choice: Choice, mixture: Mixture, outcome: Outcome) -> None:
        states = mixture.states
        outcome.take(choice, states.index)
        if (is_missing := np.isnan(choice.value)).any():
            pair = f"{mixture.solute.name} in {mixture.solvent.name} ({states.phase})"
            outcome.fail(f"No diffusivity for {pair}: {choice.explanation()}.", states.index, is_missing)
        outcome.is_irregular |= mixture.context.is_irregular
        outcome.hides_a_range |= mixture.context.hides_a_range

    def _choose(self, mixture: Mixture, stage: Stage) -> Choice:
        choice, named, tuned = choose(mixture, stage, self.kind), self.selection.named, self.selection.tuned
        if named and choice.weights and named.name not in choice.weights:
            # The named model gave the dilute limits, and a mixing rule joined them.
            choice.inputs = {
                key: replace(each, source=f"{each.source}, joined by {next(iter(choice.weights))}")
                if each.source == named.name
                else each
                for key, each in choice.inputs.items()
            }
            choice.weights = {named.name: np.ones(mixture.T.shape)}
        if tuned:
            solute, solvent = str(self.system.solute.identity), self.system.solvent_name
            is_same = tuned.solvent == solvent and (len(tuned.solutes) > 1 or solute in tuned.solutes)
            is_same_gas = mixture.phase == "gas" and tuned.solvent == solute and solvent in tuned.solutes
            text = f"This fit was made for {' and '.join(tuned.solutes)} in {tuned.solvent}, not for this system."
            choice.cautions[text] = not is_same and not is_same_gas
        return choice

    def mixture(self, states: States, x: Array, concentration: dict[str, Any]) -> Mixture:
        system = self.system
        given, context = {**system.mixture_given, **concentration}, Context(self.selection, system.solute)
        return Mixture(Pure(system.solute, states), system.solvent_at(states), x, given, context)

    @staticmethod
    def _medium(mixture: Mixture) -> Fluid:
        """The fluid whose phase counts. Ions and macromolecules do not boil, and nor do strong acids out of water."""
        solute = mixture.solute
        is_held = solute.identity.ions and "water" in mixture.solvent.classes
        if not mixture.x.any() or is_held or "macromolecule" in mixture.solvent.classes:
            return mixture.solvent
        try:
            solute.get("_vapour_pressure")
        except Unavailable:
            return mixture.solvent
        return mixture

    def _explain_the_rest(self, outcome: Outcome, stage: Stage) -> None:
        phases = [PHASES[phase] for phase in np.unique(outcome.phase)]
        for plugin in self.selection.everything:
            if plugin.name not in outcome.weights and plugin.name not in outcome.rejected:
                reason = (
                    f"it is not for the {' or '.join(phases)} phase"
                    if serves(plugin.declared, stage)
                    else f"it is not for {stage.value}"
                )
                outcome.rejected[plugin.name] = reason if plugin in self.selection.allowed else "it was not asked for"


def _per_element(value: Any, states: StateArrays) -> Any:
    return value if callable(value) else PerElement(np.broadcast_to(value, states.shape).ravel())


def _one_element(wanted: Property, value: Any, states: StateArrays, index: Any) -> float:
    if callable(value):
        P = np.array([ATMOSPHERE]) if states.P is None else states.P[index]
        return float(call_given(value, wanted, states.T[index], P)[0])
    return float(np.broadcast_to(value, states.shape).flat[index[0]])
