"""What the classical liquid correlations share."""

from typing import Any

import numpy as np

from diffplug import Example
from diffplug_builtin.units import CM3, CP, PARACHOR

ORDINARY_LIQUID = {"T": (230.0, 480.0), "solvent.viscosity": (1e-4, 3e-2), "solute.boiling_volume": (1e-5, 1.5e-3)}
LIQUID_WATER = ORDINARY_LIQUID | {"T": (265.0, 400.0), "solute.boiling_volume": (1e-5, 5e-4)}
ASSOCIATION_INPUTS = {
    f"{role}.{name}" for role in ("solute", "solvent") for name in ("classes", "boiling_volume", "parachor")
} | {"solvent.viscosity", "solvent.MW"}
_ACID_STAYS_SINGLE_IN = (32.04, 74.12)
"""The molar masses of methanol and butanol."""


def associated_sizes(solute: Any, solvent: Any) -> tuple[Any, Any, Any, Any]:
    """V_A, V_B in cm3/mol and the two parachors in cgs units, after Tyn and Calus's three rules of association."""
    in_alcohol = "monohydroxy_alcohol" in solvent.classes
    breaks_dimers = "water" in solvent.classes or (
        in_alcohol and any(np.all(abs(solvent.MW - mass) < 0.1) for mass in _ACID_STAYS_SINGLE_IN)
    )
    is_dimer = "water" in solute.classes or ("carboxylic_acid" in solute.classes and not breaks_dimers)
    of_solute = 2.0 if is_dimer else 1.0
    of_solvent = 8.0 * solvent.viscosity / CP if in_alcohol and "nonpolar" in solute.classes else 1.0
    return (
        of_solute * solute.boiling_volume / CM3,
        of_solvent * solvent.boiling_volume / CM3,
        of_solute * solute.parachor / PARACHOR,
        of_solvent * solvent.parachor / PARACHOR,
    )


def sphere_example(value: float) -> Example:
    given = {"solute.radius": 1e-9, "solvent.viscosity": 1e-3}
    return Example("sucrose", "water", 298.15, value, properties=given, tolerance=1e-4, source="computed independently")
