"""The effect of pressure on a liquid's volume and viscosity, as a factor on its ambient value."""

from collections.abc import Callable
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import (
    ATMOSPHERE,
    GAS_CONSTANT,
    bare,
    every,
    larger,
    or_else,
    ramp,
    smaller,
    soft_cap,
    soft_floor,
    some,
)
from diffplug.resolver.pure.equations_of_state import geometric_blend
from diffplug.resolver.scopes import Pure, Substance

_REFERENCE_EQUATIONS_FROM = (50e5, 100e5)
_LEAST_EXCESS = (-0.15, 0.05)
_NO_EXCESS = soft_floor(0.0, *_LEAST_EXCESS)
Compression = Callable[[str], Value]
"""Gives the factor on "molar_volume" or "viscosity"."""


@provides("_rough_compression", varies=True)
def rough_compression(fluid: Pure) -> Compression:
    """Ambient is 1 atm, or saturation if that is higher."""
    T, P, Tc, Pc = bare(fluid.T), bare(fluid.P), fluid.Tc, fluid.Pc
    ambient = larger(bare(fluid.vapor_pressure), ATMOSPHERE)
    if every(P == ambient):
        return lambda name: Value(1.0, "")
    Tr = soft_cap(soft_cap(T / Tc, 0.96, 0.98), 0.45, 0.38)
    # A liquid below its vapour pressure, as a mixture's light components are, expands only a little further.
    excess = soft_floor((P - ambient) / Pc, *_LEAST_EXCESS) - _NO_EXCESS
    compound = fluid.substance

    def factor(name: str) -> Value:
        if name == "viscosity":
            return _factor(_thickening(compound, T, Tr, excess * Pc), "corresponding states", 0.2)
        return _factor(_tait(Tr, min(max(compound.omega, 0.0), 1.0), excess, ambient / Pc), "COSTALD", 0.2)

    return factor


def compression(fluid: Pure, name: str) -> Value:
    """The same, from a reference equation at high pressure."""
    P = bare(fluid.P)
    share = ramp(P, *_REFERENCE_EQUATIONS_FROM)
    reference = fluid.find("_reference_fluid") if some(share > 0) else None
    if not reference:
        rough: Value = fluid._rough_compression(name)
        return rough
    T, ambient = np.minimum(fluid.T, 0.97 * fluid.Tc), np.maximum(fluid.vapor_pressure, ATMOSPHERE)
    pressed, relaxed = (reference.value.solve(T, each, True)[name == "viscosity"] for each in (fluid.P, ambient))
    ratio = bare(pressed / relaxed)
    share = share * (1.0 - ramp(P / reference.value.Pmax, 1.2, 1.8)) * np.isfinite(ratio)
    exact = _factor(or_else(ratio, 1.0), "CoolProp", 0.04)
    return exact if every(share == 1) else geometric_blend(fluid._rough_compression(name), exact, share)


def _factor(ratio: Any, source: str, error_per_log: float) -> Value:
    logarithm = np.log(ratio)
    return Value(ratio, source, error_per_log * logarithm * logarithm / (logarithm * logarithm + 0.05**2) ** 0.5)


def _tait(Tr: Any, omega: float, excess: Any, reduced_ambient: Any) -> Any:
    """Thomson, Brobst and Hankinson, AIChE J. 28, 671 (1982)."""
    last = np.exp(4.79594 + 0.250047 * omega + 1.14188 * omega**2)
    t = np.cbrt(1.0 - Tr)
    stiffness = (((last * t - 135.1102) * t + 62.45326) * t - 9.070217) * t - 1.0 + reduced_ambient
    squeeze = (0.0861488 + 0.0344483 * omega) * np.log1p(larger(excess / larger(stiffness, 0.1), -0.5))
    return 1.0 - soft_cap(squeeze, 0.35, 0.45)


def _thickening(compound: Substance, T: Any, Tr: Any, excess: Any) -> Any:
    """A liquid near Tc is first squeezed back to an ordinary one, and then thickens by an activation volume.

    The constants were fitted to CoolProp's viscosities of 27 liquids, up to 3,000 bar.
    """
    squeezed = 0.254 * np.log1p(larger(excess / (36.0 * compound.Pc * (1 - Tr) ** 1.46), -0.6))
    donors = compound.find("donors")
    volume = 0.027 * (4e-4 * compound.Vc) ** 0.5 / (1 + 0.16 * (donors.value if donors else 0))
    return np.exp(squeezed + smaller(volume * excess / (GAS_CONSTANT * T), 30.0))
