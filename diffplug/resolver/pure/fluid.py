"""Volume and viscosity in any phase, handed over smoothly between the dilute gas, the dense fluid and the liquid."""

from typing import Any

import numpy as np

from diffplug.contract.catalogue import mixes, provides
from diffplug.contract.properties import Value
from diffplug.numerics import GAS_CONSTANT, Array, ramp
from diffplug.resolver.pure.curves import ThermoMethods, first
from diffplug.resolver.pure.equations_of_state import geometric_blend
from diffplug.resolver.pure.saturation import OfTemperature, extended
from diffplug.resolver.scopes import Fluid, Pure, Substance

REAL_GAS = (0.035, 0.06)
"""The range of `nonideality` over which an equation of state takes over from the ideal gas."""
NEAR_CRITICAL = (0.88, 0.96)
"""The range of T/Tc over which it takes over from the liquid's curves."""

_GAS_VISCOSITY = ThermoMethods("ViscosityGas", {"REFPROP_FIT": 0.01, "DIPPR_PERRY_8E": 0.03, "VDI_PPDS": 0.03})


@mixes("reduced_temperature")
@provides("reduced_temperature", varies=True)
def reduced_temperature(fluid: Fluid) -> Value:
    """T/Tc"""
    return Value(fluid.T / fluid.Tc, "T/Tc")


@mixes("reduced_pressure")
@provides("reduced_pressure", varies=True)
def reduced_pressure(fluid: Fluid) -> Value:
    """P/Pc"""
    return Value(fluid.P / fluid.Pc, "P/Pc")


@mixes("reduced_density")
@provides("reduced_density", varies=True)
def reduced_density(fluid: Fluid) -> Value:
    """Vc/V"""
    volume = fluid.get("molar_volume")
    return volume.derive(fluid.Vc / volume.value, "Vc/V")


@mixes("nonideality")
@provides("nonideality", varies=True)
def nonideality(fluid: Fluid) -> Value:
    """A rough |Z - 1| that needs no equation of state: about 0.04 for CO2 at 10 bar, and 1 or more for a liquid"""
    if not fluid.find("Tc") or not fluid.find("Vc"):
        return Value(fluid.P / 2e7, "from P alone")
    Tr, P = fluid.reduced_temperature, fluid.P
    if fluid.phase == "liquid":
        P = np.maximum(P, fluid.Pc)
    ideal = P * fluid.Vc / (GAS_CONSTANT * fluid.T) * (0.3 + 0.7 / Tr**2)
    if fluid.phase == "liquid":
        ideal = ideal + 1.0 - ramp(Tr, *NEAR_CRITICAL)
    elif (Tr < 1).any() and ideal.max() > 0.8 * REAL_GAS[0]:
        # A vapour named above its saturation pressure is as ideal as the saturated one.
        saturated = np.minimum(ideal * fluid._saturation_pressure / P, ideal)
        ideal = np.where(Tr < 1, np.maximum(saturated, np.minimum(ideal, 0.8 * REAL_GAS[0])), ideal)
    return Value(ideal, "from P, T and the critical constants")


@provides("_saturation_pressure", "Pa", varies=True)
def saturation_pressure(fluid: Pure) -> Value:
    return fluid.get("vapor_pressure")


@provides("_gas_viscosity")
def gas_viscosity_function(compound: Substance) -> OfTemperature:
    Tc = compound.Tc
    scale = 1e-7 / 0.176 * (compound.MW**3 * (compound.Pc / 1e5) ** 4 / Tc) ** (1 / 6)

    def lucas(T: Any) -> Any:
        Tr = T / Tc
        return np.log(scale * (0.807 * Tr**0.618 - 0.357 * np.exp(-0.449 * Tr) + 0.340 * np.exp(-4.058 * Tr) + 0.018))

    if curve := first(_GAS_VISCOSITY.curves(compound, 2000.0), lambda c: abs(c(c.high) - lucas(c.high)) < 0.7):
        return extended(curve, lucas)
    return lambda T: Value(np.exp(lucas(T)), "Lucas, from Tc and Pc", 0.08)


@provides("low_pressure_viscosity", "Pa s", varies=True)
def low_pressure_viscosity(fluid: Pure) -> Value:
    """Viscosity of the dilute gas at this T"""
    result: Value = fluid._gas_viscosity(fluid.T)
    return result


def dense_share(fluid: Fluid) -> Array:
    """How far an equation of state has taken over from the ideal gas, or from the liquid's curves."""
    share: Array
    if fluid.phase == "liquid":
        share = ramp(fluid.reduced_temperature, *NEAR_CRITICAL) if fluid.find("Tc") else np.zeros(fluid.T.shape)
    else:
        share = ramp(fluid.nonideality, *REAL_GAS)
    return share


def ideal_volume(fluid: Fluid) -> Value:
    return Value(GAS_CONSTANT * fluid.T / fluid.P, "ideal gas", fluid.nonideality)


def _compressed(fluid: Pure, ambient: Value, name: str) -> Value:
    factor = fluid._compression[name]
    source = (
        f"{ambient.source}; pressure by {factor.source}"
        if np.max(factor.value) > 1.01 or np.min(factor.value) < 0.99
        else ambient.source
    )
    return Value(ambient.value * factor.value, source, np.hypot(ambient.error, factor.error), ambient.cautions)


def _handed_over(fluid: Pure, name: str, ordinary: Any) -> Value:
    share = dense_share(fluid)
    if not share.any():
        result: Value = ordinary()
        return result
    dense: Value = fluid._dense_state[name]
    return dense if (share == 1).all() else geometric_blend(ordinary(), dense, share)


def volume_from_given_density(fluid: Fluid) -> Value | None:
    if "density" not in fluid.given:
        return None
    return Value(fluid.MW / 1000 / fluid.density, "from the given density")


@provides("molar_volume", "m3/mol", varies=True)
def molar_volume(fluid: Pure) -> Value:
    """Molar volume in this phase"""

    def ordinary() -> Value:
        if fluid.phase != "liquid":
            return ideal_volume(fluid)
        if "macromolecule" in fluid.classes:
            known = fluid.find("standard_density") or Value(1370.0, "0.73 cm3/g, as for proteins", 0.1)
            return known.derive(np.full(fluid.T.shape, fluid.MW / 1000 / known.value))
        return _compressed(fluid, fluid._saturated_volume(fluid.T), "molar_volume")

    return volume_from_given_density(fluid) or _handed_over(fluid, "molar_volume", ordinary)


@mixes("density")
@provides("density", "kg/m3", varies=True)
def density(fluid: Fluid) -> Value:
    """Density in this phase"""
    volume = fluid.get("molar_volume")
    return volume.derive(fluid.MW / 1000 / volume.value)


@provides("viscosity", "Pa s", varies=True)
def viscosity(fluid: Pure) -> Value:
    """Viscosity in this phase"""

    def ordinary() -> Value:
        if fluid.phase != "liquid":
            return fluid.get("low_pressure_viscosity")
        return _compressed(fluid, fluid._liquid_viscosity(fluid.T), "viscosity")

    return _handed_over(fluid, "viscosity", ordinary)
