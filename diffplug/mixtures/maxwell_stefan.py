"""The Maxwell-Stefan matrix of one state, built on the automatic binary values."""

from collections.abc import Mapping
from functools import cached_property
from types import SimpleNamespace
from typing import Any

import numpy as np

from diffplug.contract.properties import Value
from diffplug.engine.candidate import Context
from diffplug.engine.choice import Choice, choose
from diffplug.engine.domain import distances
from diffplug.engine.limits import VACUUM
from diffplug.engine.selection import Stage
from diffplug.engine.states import StateArrays
from diffplug.errors import DiffplugError
from diffplug.mixtures.components import Components
from diffplug.mixtures.pair_matrix import Cautions
from diffplug.numerics import Array, ramp
from diffplug.resolver.mixing.fluid import dense_share
from diffplug.resolver.mixing.liquid_viscosity import mixed
from diffplug.resolver.mixing.pseudo_critical import column
from diffplug.resolver.mixing.thermodynamic_factor import factor_matrix
from diffplug.resolver.scopes import HYPOTHETICAL_FROM, MAJOR_FRACTION, Fluid, Mixture

_NEARLY_BINARY = (0.7, 1.0)


class Builder:
    """`matrices` holds what the user gave: dilute, maxwell_stefan or factor, each N x N."""

    def __init__(self, components: Components, fluid: Fluid, matrices: Mapping[str, Array]) -> None:
        self.components, self.fluid, self.matrices = components, fluid, matrices
        self.x: Array = fluid.fractions[:, 0]
        self.cautions: dict[str, Any] = {}

    def _noted(self, result: tuple[Array, Cautions]) -> Array:
        self.cautions |= {text: True for place, text in result[1] if self.x[place] >= min(MAJOR_FRACTION, self.x.max())}
        return result[0]

    def used(self, value: Value) -> Any:
        self.cautions |= {text: True for text, where in value.cautions.items() if np.any(where)}
        return value.value

    @cached_property
    def factor(self) -> Value:
        """I + diag(x) Q."""
        if "factor" in self.matrices:
            return Value(self.matrices["factor"], "given by the user")
        factor = factor_matrix(self.fluid)
        self.used(factor)
        return factor

    @cached_property
    def liquid_share(self) -> float:
        return _liquid_share(self.fluid)

    @cached_property
    def in_liquids(self) -> Array:
        """Each component dilute in each pure liquid, or in the stand-in for one."""
        if "dilute" in self.matrices:
            return self.matrices["dilute"]
        matrix, T, P = self.components.matrix("liquid", Stage.DILUTE), float(self.fluid.T[0]), float(self.fluid.P[0])
        held = [float(each.as_liquid.T[0]) for each in self.fluid.components]
        if held == [T] * len(held):
            return self._noted(matrix.at(T, P))
        return np.asarray(self._noted(matrix.by_column(held, [P] * len(held))) * T / held)

    @cached_property
    def at_low_pressure(self) -> Array:
        if "dilute" in self.matrices:
            return self.matrices["dilute"]
        matrix = self.components.matrix("gas", Stage.LOW_PRESSURE)
        return self._noted(matrix.at(float(self.fluid.T[0]), VACUUM)) * VACUUM / float(self.fluid.P[0])

    @cached_property
    def density_factors(self) -> Array:
        """For each component: as `mixture.density_factor` is for a pair."""
        share = 1.0 if self.fluid.phase == "liquid" else dense_share(self.fluid)[0]
        if not share or "dilute" in self.matrices:
            return np.ones(len(self.x))
        T, P = ([float(getattr(each, name)[0]) for each in self.fluid._corresponding] for name in ("T", "P"))
        dense = self._noted(self.components.matrix(self.fluid.phase, Stage.DILUTE).by_column(T, P))
        rarefied = self._noted(self.components.matrix("gas", Stage.LOW_PRESSURE).by_column(T, [VACUUM] * len(T)))
        return np.asarray(np.exp(share * np.log(dense * P / (rarefied * VACUUM)) @ self.x))

    def matrix(self) -> Array:
        if "maxwell_stefan" in self.matrices:
            return self.matrices["maxwell_stefan"]
        everyone = list(range(len(self.x)))
        matrix = self._by_rule(self.fluid, everyone, self.factor.value)
        for i, j, weight in self._special_pairs():
            pair = self._binary(i, j)
            exact = self._chosen(pair, Stage.COMPOSITION, "maxwell_stefan", self.components.selection_for(i, j))
            if weight < 1:
                # The rule's own value for the binary; a third component's effect on it is kept.
                exact *= matrix[i, j] / self._by_rule(pair, [i, j], factor_matrix(pair).value)[0, 1]
            matrix[i, j] = matrix[j, i] = matrix[i, j] ** (1 - weight) * exact**weight
        return matrix

    def _by_rule(self, fluid: Fluid, members: list[int], factor: Array) -> Array:
        x, part, share = fluid.fractions[:, 0], np.ix_(members, members), self.liquid_share
        matrix = np.ones((len(x), len(x)))
        if share > 0:
            mixture = SimpleNamespace(
                T=float(fluid.T[0]),
                P=float(fluid.P[0]),
                x=x.copy(),
                dilute=self.in_liquids[part],
                factor=factor.copy(),
                MW=column(fluid, "MW")[:, 0].copy(),
                classes=[each.classes for each in fluid.substances],
                viscosities=self._viscosities[members],
                viscosity=self._viscosity(fluid, members),
            )
            matrix *= (self._run_rule(mixture) if len(x) > 1 else mixture.dilute) ** share
        if share < 1:
            whole = self.at_low_pressure[part] * self.density_factors[members, None]
            as_gas = whole ** (1 - share)
            if share > 0 and len(x) > 2:
                # Scaled so that a trace component blends its two mixed-solvent values, and not each pair's.
                rest = (x + 1e-300) * (1 - np.eye(len(x)))
                rest /= rest.sum(axis=1, keepdims=True)
                blanc = (rest / whole).sum(axis=1, keepdims=True) ** (share - 1)
                as_gas = as_gas * blanc * (rest / as_gas).sum(axis=1, keepdims=True)
            # Each of the pair counts as it would in the other's dilute limit.
            half = as_gas ** ((x + 1e-300) / (x[:, None] + x + 2e-300))
            matrix *= half * half.T
        return matrix

    @cached_property
    def _viscosities(self) -> Array:
        T, P = float(self.fluid.T[0]), float(self.fluid.P[0])
        found = [each.scalar(T, P) or each.values(StateArrays.of(T, P)) for each in self.components.liquid_viscosities]
        cautions = tuple((place, text) for place, (_, texts) in enumerate(found) for text in texts)
        return self._noted((np.array([value for value, _ in found]), cautions))

    def _viscosity(self, fluid: Fluid, members: list[int]) -> float:
        if fluid is self.fluid and self.liquid_share == 1 and "viscosity" not in fluid.given:
            return float(mixed(fluid, self._viscosities[members, None])[0][0])  # The same value, by the quick route.
        return float(self.used(fluid.get("viscosity"))[0])

    def _run_rule(self, mixture: SimpleNamespace) -> Array:
        rule = self.components.rule
        try:
            matrix = np.array(rule.compute(mixture), dtype=float).reshape(mixture.dilute.shape)
        except Exception as error:
            raise DiffplugError(f"The rule {rule.name} raised {type(error).__name__}: {error}") from error
        np.fill_diagonal(matrix, np.diag(mixture.dilute))
        if not (np.isfinite(matrix) & (matrix > 0) & (np.abs(matrix / matrix.T - 1) < 1e-9)).all():
            raise DiffplugError(f"The rule {rule.name} gave a matrix that is not finite, positive and symmetric.")
        return np.asarray((matrix + matrix.T) / 2)

    def _special_pairs(self) -> list[tuple[int, int, float]]:
        """Pairs that take their value from a binary model, each with its weight.

        The user's own composition models always do. Otherwise only the two largest components can, and only as far as
        the mixture is nearly theirs alone: a model of one binary says little of a third component.
        """
        pairs = {}
        for (i, j), selection in reversed(self.components.own_selections.items()):
            if i != j and selection.named and selection.named.declared.composition and (j, i) not in pairs:
                pairs[i, j] = 1.0
        if len(self.x) > 1:
            *rest, i, j = np.argsort(self.x).tolist()
            others = self.x[rest].sum()
            closeness = self.x[i] / (self.x[i] + others + 1e-300) * self.x[j] / (self.x[j] + others)
            if (j, i) not in pairs and (weight := float(ramp(closeness, *_NEARLY_BINARY))) > 0:
                pairs.setdefault((i, j), weight)
        return [(i, j, weight) for (i, j), weight in pairs.items()]

    def _binary(self, i: int, j: int) -> Mixture:
        """The pair alone, in the proportion that it has in the mixture."""
        total, given = self.x[i] + self.x[j], {}
        if total == self.x.sum():
            given = {name: value for name, value in self.fluid.given.items() if name != "_activity_slopes"}
            given["thermodynamic_factor"] = self.factor.derive(
                np.array([self.factor.value[i, i] - self.factor.value[i, j]])
            )
        selection = self.components.selection_for(i, j)
        is_own = {(i, j), (j, i)} & self.components.own_selections.keys() and not (
            selection.named and selection.named.declared.composition
        )
        if is_own or "dilute" in self.matrices:
            if self.liquid_share > 0:
                given["dilute_solute"], given["dilute_solvent"] = (
                    self.in_liquids[i, j].item(),
                    self.in_liquids[j, i].item(),
                )
            if self.liquid_share < 1:
                given["low_pressure_diffusivity"] = float(
                    self.at_low_pressure[i, j] ** (self.x[j] / total)
                    * self.at_low_pressure[j, i] ** (self.x[i] / total)
                )
        solute, solvent = self.fluid.components[i], self.fluid.components[j]
        return Mixture(solute, solvent, np.array([self.x[i] / total if total else 0.5]), given)

    def _chosen(self, mixture: Mixture, stage: Stage, kind: str, selection: Any) -> float:
        mixture.context = Context(selection, mixture.solute.substance)
        choice: Choice = choose(mixture, stage, kind)
        if np.isnan(choice.value[0]):
            raise DiffplugError(
                f"No diffusivity for {mixture.solute.name} in {mixture.solvent.name}: {choice.explanation()}."
            )
        return float(self.used(choice.as_input())[0])

    def tracers(self) -> Array:
        """Each component as a labelled, dilute solute in the whole mixture."""
        values = []
        for i, solute in enumerate(self.fluid.components):
            given: dict[str, Any] = {}
            if self.liquid_share > 0:
                given["dilute_by_solvent"] = Value(self.in_liquids[i][:, None], "")
            if self.liquid_share < 1:
                given["low_pressure_diffusivity"] = float(1 / (self.x / self.at_low_pressure[i]).sum())
                given["density_factor"] = float(self.density_factors[i])
            mixture = Mixture(solute, self.fluid, np.zeros(1), given)
            values.append(self._chosen(mixture, Stage.MIXED_SOLVENT, "fick", self.components.selection.bundled))
        return np.array(values)


def _liquid_share(fluid: Fluid) -> float:
    """The share of the rule for liquids beside corresponding states, as the choice shares them out for a pair."""
    if fluid.phase != "liquid" or not fluid.find("Tc"):
        return float(fluid.phase == "liquid")
    distance = distances("mixture.reduced_temperature", (0.0, HYPOTHETICAL_FROM), fluid.reduced_temperature[0])[1]
    return float(ramp(-distance, 0.0, 1.0))
