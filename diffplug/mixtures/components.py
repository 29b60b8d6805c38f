"""A fixed list of components, with the models for each pair of them."""

import math
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from diffplug.contract.model import Rule
from diffplug.contract.registry import REGISTRY
from diffplug.engine.evaluator import Evaluator
from diffplug.engine.outcome import Outcome
from diffplug.engine.phase import LIQUID
from diffplug.engine.problem import Problem
from diffplug.engine.selection import Selection, Stage
from diffplug.engine.states import StateArrays
from diffplug.engine.system import System
from diffplug.errors import DiffplugError, suggestion
from diffplug.mixtures.pair_matrix import PairMatrix
from diffplug.numerics import Array
from diffplug.resolver.compound import Compound, substance_of
from diffplug.resolver.scopes import Pure, States, Substance

MOST_COMPONENTS = 200


class _LiquidViscosity(Problem):
    """A component's viscosity as a liquid, put as a problem so that tiles serve it too."""

    def evaluate(self, states: StateArrays, explain: bool = False) -> Outcome:
        assert states.P is not None
        with np.errstate(all="ignore"):
            found = Pure(self.system.solute, States(states.T, states.P, "liquid")).as_liquid.get("viscosity")
        outcome = Outcome(states.size, value=np.array(found.value))
        outcome.phase[:] = LIQUID
        for text, where in found.cautions.items():
            outcome.warn(text, ..., where)
        return outcome


@lru_cache(maxsize=4096)
def _vapour_pressures(substances: tuple[Substance, ...], T: int) -> Array | None:
    if not all(
        each.find("_vapour_pressure") and T < 0.9 * each.Tc and "vapor_pressure" not in each.given
        for each in substances
    ):
        return None
    return np.concatenate([each._vapour_pressure(np.array([float(T)])).value for each in substances])


class Components:
    def __init__(
        self, components: Iterable[str | Compound], model: Any, rule: str | None, pairs: Mapping[Any, Any] | None
    ) -> None:
        listed = list(components) if isinstance(components, Iterable) and not isinstance(components, str) else []
        if not 0 < len(listed) <= MOST_COMPONENTS:
            raise DiffplugError(f"A package takes a list of 1 to {MOST_COMPONENTS} components.")
        self.selection = Selection.of(model)
        self.substances = [substance_of(each) for each in listed]
        self._places = {each.identity: place for place, each in enumerate(self.substances)}
        for place, each in enumerate(self.substances):
            if self._places[each.identity] != place:
                raise DiffplugError(
                    f"{each.identity} is listed twice, as {listed[place]!r} and "
                    f"{listed[self._places[each.identity]]!r}."
                )
            if each.classes & {"ion", "salt"}:
                raise DiffplugError(
                    f"{each.name} is ionic. A package holds neutral molecules; for ions, use Electrolyte."
                )
        self.rule = _find_rule(rule, bundled_only=model is not None)
        self.own_selections = self._own_selections(pairs or {})
        self._matrices: dict[Any, PairMatrix] = {}

    def __len__(self) -> int:
        return len(self.substances)

    def place_of(self, compound: str | Compound) -> int:
        identity = substance_of(compound).identity
        if identity not in self._places:
            raise DiffplugError(f"{identity} is not one of the package's components.")
        return self._places[identity]

    def in_order(self, zs: Any) -> Any:
        """Fractions by name, in a dict or a labelled Series, as a list. A component that is left out is at zero."""
        if not hasattr(zs, "items") or not all(isinstance(label, str | Compound) for label, _ in zs.items()):
            return zs
        ordered = [0.0] * len(self)
        for name, fraction in zs.items():
            ordered[self.place_of(name)] += fraction
        return ordered

    def _own_selections(self, pairs: Mapping[Any, Any]) -> dict[tuple[int, int], Selection]:
        """A model's name serves both directions. So does a fit, if it is for a gas."""
        both_ways, as_given = {}, {}
        for key, model in pairs.items():
            if not isinstance(key, tuple) or len(key) != 2:
                raise DiffplugError(f"A key of pairs is (solute, solvent), not {key!r:.60}.")
            i, j, selection = self.place_of(key[0]), self.place_of(key[1]), Selection.of(model)
            as_given[i, j] = selection
            named = selection.named
            if not selection.tuned or (named and named.declared.phases == {"gas"}):
                both_ways[j, i] = selection
        return both_ways | as_given

    def selection_for(self, i: int, j: int) -> Selection:
        return self.own_selections.get((i, j), self.selection)

    def problem(self, i: int, j: int, phase: str | None, nested: Stage | None = None, kind: str = "fick") -> Problem:
        """Component i in component j. A nested problem is one that a mixture asks of a fluid that may not exist."""
        selection = self.selection_for(i, j)
        return Problem(System(self.substances[i], (self.substances[j],)), selection, kind, phase, nested)

    @cached_property
    def liquid_viscosities(self) -> list[Evaluator]:
        return [Evaluator(_LiquidViscosity(System(each, (each,)), self.selection)) for each in self.substances]

    def is_surely_liquid(self, T: float, P: float, zs: Array) -> bool:
        """A short cut past the full test of the phase: all below Tc, and not boiling even at the next whole kelvin."""
        pressures = _vapour_pressures(tuple(self.substances), math.ceil(T))
        return pressures is not None and bool(zs @ pressures < P)

    def matrix(self, phase: str | None, nested: Stage | None = None) -> PairMatrix:
        if (phase, nested) not in self._matrices:
            self._matrices[phase, nested] = PairMatrix(
                len(self), lambda i, j: Evaluator(self.problem(i, j, phase, nested))
            )
        return self._matrices[phase, nested]


def _find_rule(name: str | None, bundled_only: bool) -> Rule:
    plugins = [plugin for plugin in REGISTRY.plugins().values() if plugin.rule]
    rules = {
        plugin.name: plugin.rule
        for plugin in plugins
        if plugin.rule and (name or plugin.is_bundled or not bundled_only)
    }
    if name is None and rules:
        return min(rules.values(), key=lambda rule: rule.error)
    if not isinstance(name, str) or name not in rules:
        raise DiffplugError(
            f"Unknown rule {name!r:.60}.{suggestion(str(name), rules)} The rules are {', '.join(rules)}."
        )
    return rules[name]
