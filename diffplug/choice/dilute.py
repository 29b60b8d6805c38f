"""A solute at infinite dilution in one solvent, in any phase: the plans of the three regimes, joined."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from enum import Enum
from functools import lru_cache

import numpy as np

from diffplug.choice.domain import Regime
from diffplug.choice.plan import Plan
from diffplug.choice.planning import Planner
from diffplug.choice.result import Result
from diffplug.choice.role import Question
from diffplug.choice.selection import Purpose, Selection
from diffplug.choice.subject import OneSystem, Subject
from diffplug.choice.trial_states import nominal, on_trial, trial_states
from diffplug.contract.catalogue import known_property
from diffplug.contract.properties import Value
from diffplug.notices import Kind
from diffplug.numerics import ATMOSPHERE, GAS_CONSTANT, Array, every, once, some
from diffplug.resolver.given import Given, States
from diffplug.resolver.scopes import Mixture, Pure, Substance

HOT_LIQUID = 0.87
"""The T/Tc at which the dense fluid's carrier is told the liquid's value."""

PlanKey = tuple[Regime, Purpose]
LOW_PRESSURE: PlanKey = Regime.GAS, Purpose.LOW_PRESSURE
DENSE: PlanKey = Regime.DENSE, Purpose.DILUTE


class Route(Enum):
    """Which value of a pair is wanted."""

    ACTUAL = "in the solvent as it is"
    RAREFIED = "in the dilute gas, scaled as 1/P"
    DENSE = "by the dense fluid's plan alone"

    __hash__ = object.__hash__  # Enum's own is slow, and routes are keys at every state.

    def plans_for(self, solvent: Pure) -> tuple[PlanKey, ...]:
        if self is not Route.ACTUAL:
            return (LOW_PRESSURE if self is Route.RAREFIED else DENSE,)
        share, ordinary = solvent._equation_share, (Regime.ordinary(solvent.phase), Purpose.DILUTE)
        return (ordinary,) if not some(share > 0) else (DENSE,) if every(share == 1) else (ordinary, DENSE)


class DiluteSubject(Subject, ABC):
    """One pair, or many with the same line-up of models. Both find their values here."""

    @abstractmethod
    def plan(self, key: PlanKey) -> Plan: ...

    @abstractmethod
    def as_dilute_gas(self) -> "DiluteSubject":
        """At a pressure at which the solvent is a nearly ideal gas."""

    def by_plans(self, keys: tuple[PlanKey, ...], explain: bool = False) -> Result:
        results = [self._by_plan(key, explain) for key in keys]
        if len(keys) == 1:
            return results[0]
        share = self.fetch("solvent._equation_share").value
        return Result.joined([(1.0 - share, results[0]), (share, results[1])])

    def _by_plan(self, key: PlanKey, explain: bool) -> Result:
        plan = self.plan(key)
        is_gas = plan.regime is Regime.GAS
        # A particle's model holds at any density, and does not fall as 1/P.
        is_scaled = not plan.carrier or "particle" not in plan.carrier.model.solutes
        if is_scaled and (key == LOW_PRESSURE or (is_gas and key != DENSE and not plan.selection.named)):
            gas = self.as_dilute_gas()
            result = plan.evaluate(gas, explain)
            result.value = result.value * gas.P / self.P
            return result
        result = plan.evaluate(self, explain)
        if key == DENSE and plan.regime is not Regime.DENSE and plan.carrier and not result.is_named:
            result.cautions.add(Kind.OUTSIDE_DOMAIN.of(model=plan.carrier.name, reason="it is not for a dense fluid"))
        return result


class Dilution(OneSystem, DiluteSubject):
    """One pair at some states: the scope that a dilute model is run on."""

    solvent: Pure

    def __init__(self, pair: "Dilute", solute: Pure, solvent: Pure, given: Given, explain: bool = False) -> None:
        super().__init__(solute, solvent, np.zeros(solvent.T.shape), given)
        self.pair, self._explain = pair, explain

    def plan(self, key: PlanKey) -> Plan:
        plan = self.pair.plan(key)
        if plan.carrier or key == LOW_PRESSURE:
            return plan
        if key == DENSE:
            return self.pair.plan((Regime.ordinary(self.phase), Purpose.DILUTE))
        return self.pair.plan(DENSE) if self.pair.selection.is_listed and key[0] is Regime.GAS else plan

    def as_dilute_gas(self) -> "Dilution":
        gas = self.solvent._as_dilute_gas
        return self if gas is self.solvent else self.pair.at(gas, self._explain)

    def result(self, route: Route = Route.ACTUAL) -> Result:
        return self.by_plans(route.plans_for(self.solvent), self._explain)

    @property
    def swapped(self) -> Subject:
        raise NotImplementedError("A dilute solute cannot change places with its solvent.")

    def moved(self, moves: Mapping[str, Array], forget: str = "") -> "Dilution":
        """The user's values stay as they are here."""
        states = replace(self.states, T=moves.get("T", self.T), P=moves.get("P", self.P))
        solute, solvent = (Pure(each.substance, states, each.fixed()) for each in (self.solute, self.solvent))
        if forget and Pure(solvent.substance.plain, states).find(forget):
            solvent.given = {name: value for name, value in solvent.given.items() if name != forget}
        return Dilution(self.pair, solute, solvent, self.fixed(), self._explain)

    def supply_dilute_solute(self) -> Value:
        usual = Dilution(self.pair.usual, self.solute, self.solvent, self.given, self._explain)
        return usual.result().as_input(self._explain)

    def supply_low_pressure_diffusivity(self) -> Value:
        return self.result(Route.RAREFIED).as_input(self._explain)

    def supply_hot_liquid_mobility(self) -> Value:
        pair = self.pair.for_hot_liquid
        if pair.hot_liquid_mobility is None:
            hot = pair.at(saturated(pair.solvent))
            liquid, gas = hot.result().as_input(True), hot.result(Route.RAREFIED).as_input(False)
            mobility = relative_mobility(liquid.value, gas.value, hot)
            pair.hot_liquid_mobility = Value(mobility.item(), liquid.source, liquid.error.item())
        return pair.hot_liquid_mobility

    def supply_hot_liquid_viscosity(self) -> Value:
        return hot_liquid_viscosity(self.pair.solvent.plain)


class Dilute:
    """The plans of one pair. `given` holds the user's values for it."""

    def __init__(self, solute: Substance, solvent: Substance, selection: Selection, given: Given | None = None) -> None:
        self.solute, self.solvent, self.selection, self.given = solute, solvent, selection, given or {}
        self.seats: dict[PlanKey, tuple[Planner, int]] = {}
        """The planners that have chosen for it, perhaps among other pairs, and its row in each."""
        self._plans: dict[PlanKey, Plan] = {}
        self.trials: dict[Regime, Dilution] = {}
        self.hot_liquid_mobility: Value | None = None

    def at(self, solvent: Pure, explain: bool = False) -> Dilution:
        return Dilution(self, Pure(self.solute, solvent.states), solvent, self.given, explain)

    @once
    def usual(self) -> "Dilute":
        """The same pair by the bundled models, if one was named: that one may be built on their values."""
        if not self.selection.named and not self.selection.is_listed:
            return self
        return Dilute(self.solute, self.solvent, self.selection.bundled, self.given)

    @once
    def for_hot_liquid(self) -> "Dilute":
        """The user's values that depend on the state do not hold there."""
        if self.is_plain:
            return self.usual
        constants = {name: value for name, value in self.given.items() if not known_property(name).varies}
        return Dilute(self.solute.plain, self.solvent.plain, self.usual.selection, constants)

    @once
    def is_plain(self) -> bool:
        """Whether the user gave nothing that is for this pair alone, so that it can run with others."""
        has_values = self.given or self.solute is not self.solute.plain or self.solvent is not self.solvent.plain
        return not (has_values or self.selection.tuned or self.selection.parameters)

    def shared_key(self, key: PlanKey) -> PlanKey:
        """Unless a model was named, a gas has the plan of a dilute gas."""
        selection = self.selection
        is_same = not selection.named and selection.answering(Purpose.LOW_PRESSURE) is selection
        return LOW_PRESSURE if key[0] is Regime.GAS and is_same else key

    def trial(self, regime: Regime) -> Dilution:
        """The pair at the state where its models are tried."""
        if regime not in self.trials:
            states = trial_states(self.solvent, regime)
            solute, solvent = on_trial(self.solute, states), on_trial(self.solvent, states)
            given = nominal(self.given, Mixture(solute, solvent, np.zeros(1))) if self.given else {}
            self.trials[regime] = Dilution(self, solute, solvent, given)
        return self.trials[regime]

    def question(self, key: PlanKey) -> Question:
        regime, purpose = key
        selection = self.selection.answering(purpose) if key == LOW_PRESSURE else self.selection
        return Question(
            selection, Purpose.LOW_PRESSURE if regime is Regime.GAS and not selection.named else purpose, regime
        )

    def has_no_plan(self, key: PlanKey) -> bool:
        return key[0] is Regime.DENSE and not self.solvent.find("Pc")

    def plan(self, key: PlanKey) -> Plan:
        if (key := self.shared_key(key)) not in self._plans:
            if key not in self.seats:
                ruled_out = self.selection.everything if self.has_no_plan(key) else ()
                barred = frozenset(each.name for each in ruled_out)
                self.seats[key] = Planner(self.trial(key[0]), self.question(key), barred=barred), 0
            planner, row = self.seats[key]
            self._plans[key] = Plan(planner, np.array([row]))
        return self._plans[key]


@lru_cache(maxsize=256)
def saturated(solvent: Substance) -> Pure:
    T = np.array([HOT_LIQUID * solvent.Tc])
    return Pure(solvent, States(T, np.maximum(solvent._vapour_pressure(T).value, ATMOSPHERE), "liquid"))


def relative_mobility(in_liquid: Array, in_gas: Array, subject: Subject) -> Array:
    """Density times D in the liquid, over that in the dilute gas."""
    volume: Array = subject.fetch("solvent.molar_volume").value
    return in_liquid / volume / (in_gas * subject.P / (GAS_CONSTANT * subject.T))


@lru_cache(maxsize=256)
def hot_liquid_viscosity(solvent: Substance) -> Value:
    hot = saturated(solvent)
    return Value((hot.viscosity / hot.low_pressure_viscosity).item(), hot.get("viscosity").source)
