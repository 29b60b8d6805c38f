"""What the dense-fluid models share."""

from typing import Any

import numpy as np

from diffplug import Example
from diffplug_builtin.units import GAS_CONSTANT

FLUID = {"gas", "liquid", "supercritical"}
COMPRESSED = {"solvent.nonideality": (0.035, np.inf)}
"""Below this the dilute-gas models hold, and no equation of state need be loaded."""
IN_ORDINARY_LIQUIDS = dict.fromkeys(
    ("aqueous", "gas_in_water", "aromatic", "organic", "associated", "gas_in_organic", "alkanes", "self"), 0.6
)
"""The error to expect of a dense-gas model in a liquid far below its critical point."""


def at_constant_cD(T: Any, P: Any, solvent: Any, mixture: Any) -> Any:
    """The low-pressure value, scaled to the real molar density."""
    return mixture.low_pressure_diffusivity * P * solvent.molar_volume / (GAS_CONSTANT * T)


def methane_example(value: float) -> Example:
    given = {"mixture.low_pressure_diffusivity": 0.2235e-4 / 208.22}
    return Example(
        "methane",
        "methane",
        296.81,
        value,
        P=208.22e5,
        properties=given,
        source="computed independently; measured 8.81e-8",
    )


def ethanol_example(value: float) -> Example:
    given = {"solvent.density": 743.64, "solvent.viscosity": 0.0626e-3, "solvent.Vc": 93.9e-6, "solute.Vc": 167.1e-6}
    return Example(
        "ethanol", "CO2", 313.21, value, P=130e5, properties=given, tolerance=0.003, source="computed independently"
    )
