"""States that are refused or doubted whatever the model."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.numerics import ATMOSPHERE, ROOM_TEMPERATURE, Mask, ramp
from diffplug.resolver.compound import substance_of_identity
from diffplug.resolver.scopes import MAJOR_FRACTION, Fluid, Pure, Substance

_FROZEN = 0.78
"""No liquid is supercooled to this fraction of its melting point, short of becoming a glass."""
_PERHAPS_NOT_PASCAL = 512.0
_MELTING_SLACK = 3.0
_COLDEST_MELTING = 120.0
"""Hardly anything that is liquid at room conditions melts below this, and most Celsius readings lie below it."""
NEAR_CRITICAL_POINT = (
    "This state is close to the critical point, where no correlation is reliable. The interval is widened."
)


@lru_cache(maxsize=1024)
def _melting_points(substances: tuple[Substance, ...]) -> tuple[Any, bool]:
    """One row a component, and whether all are known. For the others there is only a floor."""

    def floor(each: Substance) -> float:
        critical = each.find("Tc")
        return (
            _COLDEST_MELTING if not critical else max(0.25 * critical.value, _COLDEST_MELTING * (critical.value > 300))
        )

    known = [each.find("Tm") for each in substances]
    return np.array([[Tm.value if Tm else floor(each)] for Tm, each in zip(known, substances, strict=True)]), all(known)


def _melting_point(fluid: Fluid) -> Any:
    """The lowest among the major components."""
    is_major = fluid.fractions >= MAJOR_FRACTION * fluid.fractions.max(axis=0)
    return np.where(is_major, _melting_points(fluid.substances)[0], np.inf).min(axis=0)


def refusals(fluid: Fluid) -> Iterator[tuple[str, Mask]]:
    if fluid.phase == "liquid":
        melting = _melting_point(fluid)
        yield f"T is far below the melting point of {fluid.name} ({melting.max():.0f} K).", fluid.T < _FROZEN * melting


def doubts(fluid: Fluid, named_phase: str | None) -> Iterator[tuple[str, Any]]:
    if "metal" in fluid.components[-1].classes and fluid.phase == "liquid":
        yield "No model here was made for liquid metals.", True
    if fluid.phase == "liquid" and _melting_points(fluid.substances)[1]:
        # Mixing lowers the freezing point, and pressure lowers water's.
        depression = 0.3 * (1.0 - fluid.fractions.max(axis=0))
        is_cold = fluid.T < _melting_point(fluid) * (1.0 - depression) - _MELTING_SLACK
        yield f"T is below the melting point of {fluid.name}. The result is for the supercooled liquid.", is_cold
    yield from _in_other_units(fluid)
    if named_phase is None or not fluid.find("Tc") or not fluid.find("Vc"):
        return
    if named_phase == "liquid":
        is_gas = (fluid.reduced_temperature > 1) & (fluid.reduced_pressure < 1)
        yield f"{fluid.name} is above its critical temperature. The result is for a hypothetical liquid.", is_gas
    elif named_phase == "supercritical":
        is_far = (fluid.reduced_temperature < 0.9) | (fluid.reduced_pressure < 0.7)
        yield f"{fluid.name} is far from supercritical here. The result is for its stable phase.", is_far
    elif (is_pressed := (fluid.reduced_temperature < 1) & (fluid.P > 10 * ATMOSPHERE)).any():
        is_pressed &= fluid.P > 1.2 * fluid._saturation_pressure
        yield f"{fluid.name} is far above its vapour pressure. The result is for a hypothetical gas.", is_pressed


def _in_other_units(fluid: Fluid) -> Iterator[tuple[str, Any]]:
    """A viscosity in cP, or a density in g/cm3, is a thousand times off."""
    for each in fluid.components:
        for name in each.given.keys() & {"viscosity", "density"}:
            if each.cas and (known := Pure(substance_of_identity(each.identity), each.states).find(name)):
                is_far = np.abs(np.log10(getattr(each, name) / known.value)) > 2.5
                yield (
                    (
                        f"The {name} given for {each.name} is hundreds of times off the known one. "
                        f"It must be in {known.unit}."
                    ),
                    is_far,
                )


def critical_nearness(fluid: Fluid) -> Any:
    """1 at the critical point, falling to 0 at 3 % from Tc or 60 % from the critical density."""
    if not fluid.find("Tc") or not fluid.find("Vc") or np.abs(fluid.reduced_temperature - 1.0).min() >= 0.03:
        return 0.0
    in_temperature = 1.0 - ramp(np.abs(fluid.reduced_temperature - 1.0), 0.01, 0.03)
    if not (in_temperature * (fluid.nonideality > 0.1)).any():
        return 0.0
    return in_temperature * (1.0 - ramp(np.abs(fluid.reduced_density - 1.0), 0.25, 0.6))


def default_pressure(fluid: Fluid, named_phase: str | None) -> Any:
    """1 atm, or saturation for a named liquid that would boil there."""
    if named_phase == "liquid" and fluid.find("vapor_pressure") and fluid.find("Vc"):
        return np.maximum(ATMOSPHERE, np.minimum(fluid._saturation_pressure, fluid.Pc))
    return np.full(fluid.T.shape, ATMOSPHERE)


def boiled(fluid: Fluid, named_phase: str | None, is_gas: Mask, has_pressure: bool) -> dict[str, Any]:
    """Where an ordinary liquid is a gas for want of a P, or by one that looks to be in bar."""
    is_suspect = is_gas & (fluid.P < _PERHAPS_NOT_PASCAL) if has_pressure else is_gas
    if named_phase or not is_suspect.any():
        return {}
    T = fluid.T if has_pressure else np.array([ROOM_TEMPERATURE])
    pressures = np.array([each._vapour_pressure(T).value for each in fluid.components])
    if has_pressure:
        text = f"{fluid.name} has boiled at so low a pressure. P is in Pa; if you do mean the gas, give phase='gas'."
    else:
        text = f"{fluid.name} has boiled at 1 atm, so the result is for the gas. Give P or phase to say which you mean."
    return {text: is_suspect & ((fluid.fractions * pressures).sum(axis=0) < ATMOSPHERE)}
