"""Volume and viscosity in any phase, handed over smoothly between the dilute gas, the dense fluid and the liquid."""

from dataclasses import replace
from itertools import takewhile
from typing import Any

import numpy as np

from diffplug.contract.catalogue import PROPERTIES, SUPPLIED, mixes, provides
from diffplug.contract.properties import Value
from diffplug.numerics import GAS_CONSTANT, Array, every, larger, pick, ramp, smaller, some
from diffplug.resolver.pure.compressed_liquid import compression
from diffplug.resolver.pure.curves import ThermoMethods, first
from diffplug.resolver.pure.equations_of_state import geometric_blend
from diffplug.resolver.pure.saturation import OfTemperature, extended
from diffplug.resolver.scopes import Fluid, Pure, Substance
from diffplug.resolver.supplied import from_plugin

REAL_GAS = (0.035, 0.06)
"""The range of `nonideality` over which an equation of state takes over from the ideal gas."""
NEAR_CRITICAL = (0.88, 0.96)
"""The range of T/Tc over which it takes over from the liquid's curves."""

WILSON = 5.373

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
    Tr, is_liquid = fluid.reduced_temperature, fluid.phase == "liquid"
    value = rough_nonideality(fluid.T, np.maximum(fluid.P, fluid.Pc) if is_liquid else fluid.P, fluid, is_liquid)
    if is_liquid:
        value = value + 1.0 - ramp(Tr, *NEAR_CRITICAL)
    return Value(value, "from P, T and the critical constants")


def rough_nonideality(T: Any, P: Any, constants: Any, is_liquid: bool = False) -> Any:
    """`constants` has Tc, Pc, Vc and omega."""
    Tr = T / constants.Tc
    ideal = P * constants.Vc / (GAS_CONSTANT * T) * (0.3 + 0.7 / Tr**2)
    if is_liquid or not some((Tr < 1) & (ideal > 0.8 * REAL_GAS[0])):
        return ideal
    # A vapour named above its saturation pressure is as ideal as the saturated one.
    saturated = ideal * smaller(rough_saturation(Tr, constants) / P, 1.0)
    return pick(Tr < 1, larger(saturated, smaller(ideal, 0.8 * REAL_GAS[0])), ideal)


def rough_saturation(Tr: Any, constants: Any) -> Any:
    """Wilson's vapour pressure, which is good to a few percent from 0.7 Tc up."""
    return constants.Pc * np.exp(WILSON * (1.0 + constants.omega) * (1.0 - 1.0 / Tr))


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


@provides("_end_of_liquid")
def end_of_liquid(compound: Substance) -> float:
    """The T at which an equation of state begins to take over from the liquid's curves."""
    return float(NEAR_CRITICAL[0] * Tc.value) if (Tc := compound.find("Tc")) else np.inf


@provides("_equation_share", varies=True)
def equation_share(fluid: Pure) -> Array:
    """How far an equation of state has taken over from the ideal gas, or from the liquid's curves."""
    share: Array
    if fluid.phase == "liquid":
        share = ramp(fluid.reduced_temperature, *NEAR_CRITICAL) if fluid.find("Tc") else np.zeros(fluid.T.shape)
    else:
        share = ramp(fluid.nonideality, *REAL_GAS)
    return share


@provides("_as_dilute_gas", varies=True)
def as_dilute_gas(fluid: Pure) -> Pure:
    """The gas at this T, and at a pressure at which it is nearly ideal: this one if it is."""
    gas = fluid if fluid.phase == "gas" else Pure(fluid.substance, replace(fluid.states, phase="gas"))
    if not some(gas.nonideality > REAL_GAS[0]):
        return gas
    return Pure(fluid.substance, replace(gas.states, P=gas.P * np.minimum(REAL_GAS[0] / gas.nonideality, 1.0)))


def ideal_volume(fluid: Fluid) -> Value:
    return Value(GAS_CONSTANT * fluid.T / fluid.P, "ideal gas", fluid.nonideality)


def _compressed(fluid: Pure, ambient: Value, name: str) -> Value:
    factor = compression(fluid, name)
    is_notable = some(abs(factor.value - 1.0) > 0.01)
    source = f"{ambient.source}; pressure by {factor.source}" if is_notable else ambient.source
    return Value(ambient.value * factor.value, source, np.hypot(ambient.error, factor.error), ambient.cautions)


def _handed_over(fluid: Pure, name: str, ordinary: Any) -> Value:
    share = fluid._equation_share
    if not some(share):
        result: Value = ordinary()
        return result
    dense: Value = fluid._dense_state[name]
    return dense if every(share == 1) else geometric_blend(ordinary(), dense, share)


def _from_supplied_density(fluid: Fluid) -> Value | None:
    """A plugin may give a compound's density or its molar volume, and the other then follows."""
    if not isinstance(fluid, Pure) or "density" not in SUPPLIED:
        return None
    ranking = fluid.substance.plain.ranking("density", PROPERTIES["density"], fluid.phase == "liquid")
    for source in takewhile(bool, ranking):
        if source and (found := from_plugin(source, fluid, fluid.T.shape)) and found.error is not np.inf:
            return found.derive(fluid.MW / 1000 / found.value)
    return None


def volume_from_given_density(fluid: Fluid) -> Value | None:
    if "density" not in fluid.given:
        return _from_supplied_density(fluid)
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
