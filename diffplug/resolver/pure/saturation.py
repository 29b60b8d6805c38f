"""Vapour pressure, surface tension and the saturated liquid's volume."""

from collections.abc import Callable
from math import log
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import ATMOSPHERE, ROOM_TEMPERATURE, Array, soft_cap
from diffplug.resolver.constants.volumes import CM3
from diffplug.resolver.pure.curves import Curve, ThermoMethods, first
from diffplug.resolver.scopes import Pure, Substance

HIGHEST_REDUCED_TEMPERATURE = 0.97
"""Liquid curves end here. Above it the equations of state have taken over."""

OfTemperature = Callable[[Array], Value]

_VAPOUR_PRESSURE = ThermoMethods(
    "VaporPressure",
    {"IAPWS_PSAT": 0.001, "HEOS_FIT": 0.002, "WAGNER_MCGARRY": 0.01, "WAGNER_POLING": 0.01, "DIPPR_PERRY_8E": 0.02,
     "VDI_PPDS": 0.02, "ANTOINE_POLING": 0.03},
)  # fmt: skip
_VOLUME = ThermoMethods(
    "VolumeLiquid", {"HEOS_FIT": 0.001, "DIPPR_PERRY_8E": 0.005, "VDI_PPDS": 0.005, "CRC_INORG_L": 0.02}
)
_SURFACE_TENSION = ThermoMethods(
    "SurfaceTension",
    {"IAPWS_SIGMA": 0.005, "REFPROP_FIT": 0.01, "REFPROP": 0.01, "SOMAYAJULU2": 0.02, "SOMAYAJULU": 0.02,
     "VDI_PPDS": 0.03, "JASPER": 0.02},
)  # fmt: skip


@provides("_vapour_pressure")
def vapour_pressure_function(compound: Substance) -> OfTemperature:
    """Outside its data ln P is linear in 1/T: up to the critical point, and on past it as Wilson's K-values are."""
    Tb, Tc, ln_critical = compound.Tb, compound.Tc, log(compound.Pc)
    overall_slope = (log(ATMOSPHERE) - ln_critical) / (1 / Tb - 1 / Tc)
    if overall_slope >= 0:
        raise Unavailable(f"Tb must be below Tc for {compound.name}, and Pc above 1 atm")
    curves = () if {"Tb", "Tc", "Pc"} & compound.given.keys() else _VAPOUR_PRESSURE.curves(compound, Tc)
    curve = first(curves, lambda c: c(c.high) < ln_critical + 0.1 and min(c.end_slopes()) > 0)
    if curve is None:
        return lambda T: Value(np.exp(ln_critical + overall_slope * (1 / T - 1 / Tc)), "from Tb, Tc and Pc", 0.3)
    cold_slope, hot_slope = -curve.end_slopes()[0] * curve.low**2, -curve.end_slopes()[1] * curve.high**2
    if curve.high < 0.98 * Tc:
        hot_slope = (curve(curve.high) - ln_critical) / (1 / curve.high - 1 / Tc)

    def pressure(T: Array) -> Value:
        if curve.covers(T):
            return Value(np.exp(curve(T)), curve.source, curve.error)
        beyond = np.where(T < curve.low, cold_slope, hot_slope) * (1 / T - 1 / curve.clip(T))
        return Value(np.exp(np.maximum(curve(T) + beyond, -200.0)), curve.source, curve.error + curve.beyond(T))

    return pressure


@provides("vapor_pressure", "Pa", varies=True)
def vapor_pressure(fluid: Pure) -> Value:
    """Vapour pressure of the liquid, extrapolated above Tc"""
    result: Value = fluid._vapour_pressure(fluid.T)
    return result


def _below_critical(T: Any, Tc: float) -> Any:
    """1 - T/Tc, kept positive."""
    return 1.0 - soft_cap(T / Tc, HIGHEST_REDUCED_TEMPERATURE, 0.99)


def extended(curve: Curve, shape: Callable[[Any], Any]) -> OfTemperature:
    """A curve that follows a corresponding-states `shape` of ln(property) beyond its range."""

    def value(T: Array) -> Value:
        if curve.covers(T):
            return Value(np.exp(curve(T)), curve.source, curve.error)
        return Value(
            np.exp(curve(T) + shape(T) - shape(curve.clip(T))), curve.source, curve.error + 0.1 * curve.beyond(T)
        )

    return value


@provides("_saturated_volume")
def saturated_volume_function(compound: Substance) -> OfTemperature:
    Tc = compound.Tc
    ln_rackett = log(max(0.29056 - 0.08775 * compound.omega, 0.2))

    def shape(T: Any) -> Any:
        return ln_rackett * _below_critical(T, Tc) ** (2 / 7)

    def up_to(highest: float) -> Curve | None:
        curves = _VOLUME.curves(compound, highest)
        return first(curves, lambda c: 0.15 < np.exp(c(c.low)) / compound.Vc < 0.6 or "metal" in compound.classes)

    if curve := up_to(HIGHEST_REDUCED_TEMPERATURE * Tc):
        # An equation that was made with a lower Tc than ours shoots up on its way there.
        is_steep = curve.high > 0.8 * Tc and curve.end_slopes()[1] > 2 * (shape(curve.high) - shape(curve.high - 1))
        return extended((is_steep and up_to(0.8 * curve.high)) or curve, shape)
    T_known, known = _one_volume(compound)
    return lambda T: known.derive(known.value * np.exp(shape(T) - shape(T_known)), f"Rackett, from {known.source}")


def _one_volume(compound: Substance) -> tuple[float, Value]:
    """The liquid's volume at one temperature."""
    if "standard_density" in compound.given:
        return 288.7, Value(compound.MW / 1000 / compound.standard_density, "the given density", 0.005)
    from chemicals.volume import rho_data_CRC_inorg_l_const as inorganic

    if compound.cas in inorganic.index and compound.Tb > ROOM_TEMPERATURE:
        volume = float(inorganic.at[compound.cas, "Vm"])
        return ROOM_TEMPERATURE, Value(volume, "chemicals (CRC) at 25 C", 0.015)
    if compound.Tb < ROOM_TEMPERATURE or not compound.find("_molecule"):
        return compound.Tb, Value(compound.boiling_volume, "the boiling volume", 0.05)
    # Paraffins fill 1.68 times their van der Waals volume and 21 cm3 more; rings and polar groups pack closer.
    packing = 21.0 - 13.0 * compound.rings - 6.0 * compound.donors - 4.0 * compound.acceptors
    estimate = max(1.68 * compound.vdw_volume + packing * CM3, 1.35 * compound.vdw_volume)
    from chemicals.miscdata import CRC_organic_data as table

    melting = compound.find("Tm")
    if compound.cas in table.index and not (melting and melting.value > 330.0):
        tabulated = compound.MW / 1000 / table.at[compound.cas, "rho"]
        if 0.75 < tabulated / estimate < 1.33:
            return 293.15, Value(float(tabulated), "chemicals (CRC) at 20 C", 0.015)
    return ROOM_TEMPERATURE, Value(estimate, "the structure", 0.06)


@provides("_surface_tension")
def surface_tension_function(compound: Substance) -> OfTemperature:
    Tb, Tc = compound.Tb, compound.Tc

    def shape(T: Any) -> Any:
        return 11 / 9 * np.log(_below_critical(T, Tc))

    if curve := first(_SURFACE_TENSION.curves(compound, HIGHEST_REDUCED_TEMPERATURE * Tc), lambda c: c(c.low) < 1.0):
        return extended(curve, shape)
    from chemicals.interface import Sastri_Rao

    at_boiling = Sastri_Rao(Tb, Tb, Tc, compound.Pc)
    error = 0.2 if "hydrogen_bonding" in compound.classes else 0.1
    return lambda T: Value(at_boiling * np.exp(shape(T) - shape(Tb)), "Sastri-Rao, from Tb, Tc and Pc", error)


@provides("surface_tension", "N/m", varies=True)
def surface_tension(fluid: Pure) -> Value:
    """Surface tension of the liquid"""
    if fluid.phase != "liquid":
        raise Unavailable("only a liquid has a surface tension")
    result: Value = fluid._surface_tension(fluid.T)
    return result


@provides("parachor", "N^0.25 m^2.75/mol")
def parachor(compound: Substance) -> Value:
    """Parachor, taken at 298 K or at the boiling point if that is lower"""
    melting = compound.find("Tm")
    T = min(ROOM_TEMPERATURE, compound.Tb)
    if melting and T < melting.value < 0.8 * compound.Tc:
        T = melting.value
    volume, tension = compound._saturated_volume(np.array([T])), compound._surface_tension(np.array([T]))
    error = float(np.max(volume.error + tension.error / 4))
    return Value(
        float(volume.value[0] * tension.value[0] ** 0.25), f"volume and surface tension ({tension.source})", error
    )
