"""A mixture as one fluid: its critical constants, and its components at corresponding states."""

from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.contract.catalogue import mixes, provides
from diffplug.contract.properties import Value
from diffplug.numerics import GAS_CONSTANT, ramp
from diffplug.resolver.scopes import Blend, Fluid, Pure, Substance

_SOURCE = "van der Waals one-fluid rule"


def column(blend: Fluid, name: str) -> Any:
    """A constant of each component, shaped to multiply the fractions."""
    return _column(blend.substances, name)


@lru_cache(maxsize=1024)
def _column(substances: tuple[Substance, ...], name: str) -> Any:
    return np.array([[getattr(each, name)] for each in substances], dtype=float)


def _pair_sum(blend: Blend, weights: Any) -> Any:
    radii = np.cbrt(column(blend, "Vc"))
    weighted = blend.fractions * weights
    return (weighted * (((radii + radii.T) / 2) ** 3 @ weighted)).sum(axis=0)


@mixes("Vc")
def critical_volume(blend: Blend) -> Value:
    return Value(_pair_sum(blend, 1.0), _SOURCE, 0.03)


@mixes("Tc")
def critical_temperature(blend: Blend) -> Value:
    return Value(_pair_sum(blend, np.sqrt(column(blend, "Tc"))) / blend.Vc, _SOURCE, 0.01)


@mixes("Pc")
def critical_pressure(blend: Blend) -> Value:
    compressibility = column(blend, "Pc") * column(blend, "Vc") / (GAS_CONSTANT * column(blend, "Tc"))
    return Value((blend.fractions * compressibility).sum(axis=0) * GAS_CONSTANT * blend.Tc / blend.Vc, _SOURCE, 0.03)


@mixes("_reduced_saturation")
@provides("_reduced_saturation", varies=True)
def reduced_saturation(fluid: Fluid) -> Any:
    """ln(Psat/Pc) of each component at the mixture's T/Tc, or 0 above Tc."""
    Tr = np.minimum(fluid.reduced_temperature, 1.0)
    at_critical = [each._vapour_pressure(np.array([each.Tc])).value for each in fluid.components]
    saturation = [each._vapour_pressure(Tr * each.Tc).value for each in fluid.components]
    return np.log(np.array(saturation) / np.array(at_critical))


@mixes("_saturation_pressure")
def saturation_pressure(blend: Blend) -> Any:
    return blend.Pc * np.exp((blend.fractions * blend._reduced_saturation).sum(axis=0))


@mixes("_corresponding")
@provides("_corresponding", varies=True)
def corresponding(fluid: Fluid) -> tuple[Pure, ...]:
    """Each component at the mixture's reduced state, and as far from its saturation pressure as the mixture is."""
    if isinstance(fluid, Pure):
        return (fluid,)
    Tr, Pr, shifts = fluid.reduced_temperature, fluid.reduced_pressure, np.zeros(fluid.fractions.shape)
    if (Tr < 1).any():
        shifts = fluid._reduced_saturation - (fluid.fractions * fluid._reduced_saturation).sum(axis=0)
        # Well above the critical pressure there is no saturation to keep away from.
        shifts = shifts * (1.0 - ramp(Pr, 1.0, 2.0))
    return tuple(
        each.at(T=Tr * each.Tc, P=Pr * each.Pc * np.exp(shift))
        for each, shift in zip(fluid.components, shifts, strict=True)
    )
