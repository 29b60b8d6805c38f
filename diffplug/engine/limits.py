"""The properties that are themselves diffusivities. Each is a choice of its own, nested in the one that asks."""

from collections.abc import Callable
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.engine.choice import choose
from diffplug.engine.selection import DIFFUSIVITY_KEYS, Stage
from diffplug.errors import Unavailable
from diffplug.resolver.electrolytes.solution import is_electrolyte
from diffplug.resolver.mixing.fluid import dense_share
from diffplug.resolver.scopes import Blend, Fluid, Mixture, Pure, major_cautions

VACUUM = 1.0
"""A pressure, in Pa, at which any gas is dilute."""


def _nested(name: str, unit: str = "m2/s") -> Callable[[Callable[[Mixture], Value]], Callable[[Mixture], Value]]:
    DIFFUSIVITY_KEYS.add(f"mixture.{name}")
    return provides(f"mixture.{name}", unit, varies=True)


def _dilute(solute: Pure, solvent: Fluid, mixture: Mixture, stage: Stage | None = None) -> Value:
    alone = Mixture(Pure(solute.substance, solvent.states), solvent, np.zeros(mixture.T.shape), None, mixture.context)
    return choose(alone, stage or (Stage.DILUTE if isinstance(solvent, Pure) else Stage.MIXED_SOLVENT)).as_input()


def _in_component(solute: Pure, solvent: Pure, mixture: Mixture) -> Value:
    """In a liquid, the solvent may be a stand-in held at a lower temperature; D/T is carried over from there."""
    if mixture.phase != "liquid":
        return _dilute(solute, solvent, mixture)
    value = _dilute(solute, solvent.as_liquid, mixture)
    return value.derive(value.value * mixture.T / solvent.as_liquid.T)


def _weighty(value: Value, fraction: Any) -> Value:
    """A far dilute limit hardly counts, and nor do the doubts about it."""
    return Value(value.value, value.source, value.error, major_cautions([value], [fraction]))


def _combined(values: list[Value], fractions: Any, combine: Callable[[Any], Any]) -> Value:
    cautions = major_cautions(values, fractions)
    source = " and ".join(dict.fromkeys(name for value in values for name in value.source.split(" and ")))
    error = sum(x * value.error for x, value in zip(fractions, values, strict=True))
    return Value(combine(np.array([value.value for value in values])), source, error, cautions)


def _geometric(values: list[Value], fractions: Any) -> Value:
    return _combined(values, fractions, lambda stack: (stack**fractions).prod(axis=0))


def _blanc(values: list[Value], fractions: Any) -> Value:
    return _combined(values, fractions, lambda stack: 1.0 / (fractions / stack).sum(axis=0))


@_nested("dilute_solute")
def dilute_solute(mixture: Mixture) -> Value:
    """The solute at infinite dilution in the solvent"""
    solvent = mixture.solvent
    if isinstance(solvent, Pure) and mixture.x.any() and not is_electrolyte(mixture):
        return _weighty(_in_component(mixture.solute, solvent, mixture), 1.0 - mixture.x)
    return _dilute(mixture.solute, solvent, mixture)


@_nested("dilute_solvent")
def dilute_solvent(mixture: Mixture) -> Value:
    """The solvent at infinite dilution in the solute, as a liquid if the mixture is one"""
    if "macromolecule" in mixture.solute.classes:
        raise Unavailable(f"{mixture.solute.name} forms no liquid for the solvent to diffuse in")
    values = [_in_component(each, mixture.solute, mixture) for each in mixture.solvent.components]
    return _weighty(_geometric(values, mixture.solvent.fractions), mixture.x)


@_nested("dilute_by_solvent")
def dilute_by_solvent(mixture: Mixture) -> Value:
    """The solute at infinite dilution in each liquid of a mixed solvent, one row a component"""
    values = [_in_component(mixture.solute, each, mixture) for each in mixture.solvent.components]
    return _combined(values, mixture.solvent.fractions, lambda stack: stack)


@_nested("solute_tracer")
def solute_tracer(mixture: Mixture) -> Value:
    """Tracer coefficient of the solute: a labelled molecule, dilute in the whole mixture"""
    return _tracer(mixture.solute, mixture)


@_nested("solvent_tracer")
def solvent_tracer(mixture: Mixture) -> Value:
    """Tracer coefficient of the solvent"""
    return _geometric([_tracer(each, mixture) for each in mixture.solvent.components], mixture.solvent.fractions)


def _tracer(labelled: Pure, mixture: Mixture) -> Value:
    if is_electrolyte(mixture):
        raise Unavailable("a salt has no one tracer coefficient; ask for each ion's")
    if not mixture.x.any():
        return _dilute(labelled, mixture.solvent, mixture)
    return _dilute(labelled, Blend(mixture.components, mixture.fractions, mixture.given), mixture)


def _low_pressure(solute: Pure, solvent: Pure, mixture: Mixture) -> Value:
    rarefied = solvent.at(P=np.full(solvent.P.shape, VACUUM), phase="gas")
    value = _dilute(solute, rarefied, mixture, Stage.LOW_PRESSURE)
    return value.derive(value.value * VACUUM / solvent.P)


def _both_ways(mixture: Mixture, of_solute: Value, of_solvent: Callable[[Pure], Value]) -> Value:
    """Weighted so that each dilute limit is reached."""
    if not mixture.x.any():
        return of_solute
    reverse = _geometric([of_solvent(each) for each in mixture.solvent.components], mixture.solvent.fractions)
    return _geometric([of_solute, reverse], np.array([1.0 - mixture.x, mixture.x]))


@_nested("low_pressure_diffusivity")
def low_pressure_diffusivity(mixture: Mixture) -> Value:
    """The dilute gas's coefficient, scaled as 1/P to this pressure; by Blanc's law for a mixed solvent"""
    solute, solvent = mixture.solute, mixture.solvent
    forward = _blanc([_low_pressure(solute, each, mixture) for each in solvent.components], solvent.fractions)
    if not isinstance(solvent, Pure):
        return forward
    return _both_ways(mixture, forward, lambda each: _low_pressure(each, solute, mixture))


@_nested("density_factor", "")
def density_factor(mixture: Mixture) -> Value:
    """D over the low-pressure value, from each pure component as the solvent at the mixture's reduced state"""
    if mixture.phase != "liquid" and not dense_share(mixture).any():
        return Value(np.ones(mixture.T.shape), "dilute gas")
    medium = mixture if mixture.x.any() else mixture.solvent

    def factor(solute: Pure) -> Value:
        ratios = []
        for solvent in medium._corresponding:
            dense = _dilute(solute, solvent, mixture)
            ratios.append(dense.derive(dense.value / _low_pressure(solute, solvent, mixture).value))
        return _geometric(ratios, medium.fractions)

    result = _both_ways(mixture, factor(mixture.solute), factor)
    share = 1.0 if mixture.phase == "liquid" else dense_share(mixture)
    return Value(result.value**share, result.source, result.error * share, result.cautions)
