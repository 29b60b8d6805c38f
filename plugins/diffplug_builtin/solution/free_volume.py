"""Vrentas and Duda's free-volume theory for a small molecule (1, the solute) in a rubbery polymer (2, the solvent)."""

from typing import Any

import numpy as np

from diffplug import Compound, Example, Parameter, Unavailable
from diffplug_builtin.units import GAS_CONSTANT

REFERENCE = "Vrentas and Duda, J. Polym. Sci. Polym. Phys. Ed. 15, 403 (1977)"
_POSITIVE = (0.0, np.inf)
PARAMETERS = {
    "w": Parameter(
        default="mixture.w", bounds=(0.0, 1.0), fitted=False, about="the solute's mass fraction, in place of x"
    ),
    "D0": Parameter("m2/s", bounds=_POSITIVE, guess=1e-7),
    "E": Parameter("J/mol", default=0.0, fitted=False),
    "V1": Parameter("m3/kg", bounds=_POSITIVE, fitted=False, about="the solute's critical hole volume"),
    "V2": Parameter("m3/kg", bounds=_POSITIVE, fitted=False, about="the polymer's"),
    "xi": Parameter(bounds=_POSITIVE, guess=0.6, about="ratio of the jumping units' volumes"),
    "K11": Parameter("m3/(kg K)", bounds=_POSITIVE, fitted=False, about="K11/gamma"),
    "K12": Parameter("m3/(kg K)", bounds=_POSITIVE, fitted=False, about="K12/gamma"),
    "K21": Parameter("K", fitted=False, about="K21 - Tg1"),
    "K22": Parameter("K", fitted=False, about="K22 - Tg2"),
}
_TOLUENE_IN_POLYSTYRENE = {
    "w": 0.2,
    "D0": 4.82e-8,
    "V1": 0.917e-3,
    "V2": 0.850e-3,
    "xi": 0.58,
    "K11": 1.45e-6,
    "K12": 5.82e-7,
    "K21": -86.32,
    "K22": -327.0,
}


def example(value: float, source: str, **more: float) -> Example:
    polymer = Compound("polystyrene", MW=1e5, density=1050.0)
    return Example(
        "toluene", polymer, 308.0, value, parameters=_TOLUENE_IN_POLYSTYRENE | more, tolerance=0.002, source=source
    )


def self_diffusivity(T: Any, p: Any) -> Any:
    holes = p.w * p.K11 * (p.K21 + T) + (1 - p.w) * p.K12 * (p.K22 + T)
    if np.any(holes <= 0):
        raise Unavailable("the free volume is not positive: the polymer is glassy at this T and composition")
    return p.D0 * np.exp(-p.E / (GAS_CONSTANT * T) - (p.w * p.V1 + (1 - p.w) * p.xi * p.V2) / holes)
