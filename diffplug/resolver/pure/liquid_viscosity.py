"""A pure liquid's viscosity at ambient pressure: our own fit, or thermo's measured data, or an estimate."""

from math import exp, log
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import Array, ramp, soft_cap
from diffplug.resolver.pure import viscosity_estimator as estimator
from diffplug.resolver.pure.curves import Curve, ThermoMethods, first
from diffplug.resolver.pure.saturation import HIGHEST_REDUCED_TEMPERATURE, OfTemperature
from diffplug.resolver.scopes import Substance
from diffplug.resolver.tables import table

# thermo's estimators (Letsou-Stiel, Joback, Przedziecki-Sridhar) are left out: their median error is 72 %.
_MEASURED = ThermoMethods(
    "ViscosityLiquid",
    {"REFPROP_FIT": 0.01, "Fit 2023": 0.04, "DIPPR_PERRY_8E": 0.03, "VDI_PPDS": 0.04, "DUTT_PRASAD": 0.05,
     "VISWANATH_NATARAJAN_3": 0.06, "VISWANATH_NATARAJAN_2": 0.08, "VISWANATH_NATARAJAN_2E": 0.08},
)  # fmt: skip
_LEWIS_SQUIRES_EXPONENT = 0.2661
_GLASSY = (log(1e4), log(1e6))
_FAR = 0.25
"""An extrapolation by more than this fraction of T earns a warning."""


@provides("_liquid_viscosity")
def liquid_viscosity_function(compound: Substance) -> OfTemperature:
    curve = _own_curve(compound) or thermo_curve(compound)
    return extrapolated(curve, compound.name) if curve else estimated(compound)


def _own_curve(compound: Substance) -> Curve | None:
    fit = table("liquid_viscosity")["liquids"].get(compound.cas)
    if fit is None:
        return None
    low, high = fit["range"]
    source = f"fit to {fit['sources']} at {low:.0f}-{high:.0f} K"
    return Curve(
        lambda T: exp(np.polyval(fit["ln_mu"], 1000.0 / T - 2000.0 / (low + high))), low, high, source, fit["error"]
    )


def thermo_curve(compound: Substance) -> Curve | None:
    melting = compound.find("Tm")

    def is_sane(curve: Curve) -> bool:
        # The older tables list a solution's viscosity under a solid's name, as for sucrose.
        if melting and curve.high < melting.value and curve.error >= 0.05:
            return False
        return max(curve.end_slopes()) < 0 and log(1e-6) < curve(curve.high) < curve(curve.low) < log(1e9)

    return first(_MEASURED.curves(compound, HIGHEST_REDUCED_TEMPERATURE * compound.Tc), is_sane)


def extrapolated(curve: Curve, name: str) -> OfTemperature:
    """Arrhenius's law below the curve's range, and Lewis and Squires's above it, each with the curve's own slope."""
    cold_slope, hot_slope = curve.end_slopes()
    caution = f"The viscosity of {name} is extrapolated far beyond its data ({curve.low:.0f}-{curve.high:.0f} K)."

    def viscosity(T: Array) -> Value:
        if curve.covers(T):
            return Value(np.exp(curve(T)), curve.source, curve.error)
        logarithm, beyond = curve(T), curve.beyond(T)
        colder = -cold_slope * curve.low**2 * np.maximum(1 / T - 1 / curve.low, 0.0)
        stretch = -_LEWIS_SQUIRES_EXPONENT * hot_slope * np.maximum(T - curve.high, 0.0)
        change = colder - np.log1p(stretch) / _LEWIS_SQUIRES_EXPONENT
        error = np.hypot(curve.error, np.minimum(0.1 * np.abs(change) + 0.2 * beyond, 1.0))
        source = f"{curve.source}, extrapolated"
        return Value(np.exp(soft_cap(logarithm + change, *_GLASSY)), source, error, {caution: beyond > _FAR})

    return viscosity


def estimated(compound: Substance) -> OfTemperature:
    if "metal" in compound.classes:
        raise Unavailable(f"no viscosity is known for liquid {compound.name}")
    if not compound.find("_molecule"):
        return _without_structure(compound)
    fit, described, Tb = table("viscosity_estimator"), estimator.descriptors(compound), compound.Tb
    level, ln_slope = (sum(fit[part][name] * value for name, value in described.items()) for part in ("level", "slope"))
    is_covered = compound._atoms["C"] > 0 and estimator.COVERED_ELEMENTS.issuperset(compound._atoms)
    error = fit["error"] * (1.0 if is_covered else 2.0) + 3.0 * compound.get("Tb").error
    cautions = {f"The viscosity of {compound.name} is a guess: it is no ordinary organic liquid.": not is_covered}

    def viscosity(T: Array) -> Value:
        logarithm = estimator.ln_viscosity(level, ln_slope, fit["curvature"], Tb, np.minimum(T, 2.0 * Tb))
        thickness = 1.0 + 2.0 * ramp(logarithm, log(0.005), log(5.0))
        return Value(np.exp(soft_cap(logarithm, *_GLASSY)), "estimated from the structure", error * thickness, cautions)

    return viscosity


def _without_structure(compound: Substance) -> OfTemperature:
    from chemicals.viscosity import Letsou_Stiel, Twu_1985

    Tb, Tc = compound.Tb, compound.Tc
    method: Any
    if "standard_density" in compound.given:
        method, source, error = lambda T: Twu_1985(T, Tb, compound.standard_density), "Twu (1985)", 0.2
        low = 0.38 * Tc
    else:
        method, source, error = (
            lambda T: Letsou_Stiel(T, compound.MW, Tc, compound.Pc, compound.omega),
            "Letsou-Stiel",
            0.3,
        )
        low = 0.6 * Tc
    try:
        return extrapolated(Curve(method, low, 0.9 * Tc, source, error), compound.name)
    except (ValueError, TypeError, ArithmeticError):
        raise Unavailable(f"{source} gives no viscosity for these constants of {compound.name}") from None
