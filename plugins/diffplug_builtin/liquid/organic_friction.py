"""Stokes-Einstein for a solute in any liquid but water.

Every correction is a multiple of s = r_solvent/(r_solute + r_solvent), so a large solute tends to Stokes-Einstein.
A small one slips, the more so in a viscous solvent. Hydrogen bonds between the two slow it.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected, stokes_einstein
from diffplug_builtin.units import CM3, CP

_INPUTS = ("vdw_volume", "donors", "hydroxyls", "acceptors", "aromatic_fraction", "rotatable_bonds")


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="organic_friction",
        phases={"liquid"},
        requires={"solvent.viscosity", "solvent.MW", "solvent.reduced_temperature", "solute.classes"}
        | {f"{role}.{name}" for role in ("solute", "solvent") for name in _INPUTS},
        solvents={"not water"},
        valid={
            "solvent.reduced_temperature": (0.25, 1.0),
            "solvent.viscosity": (3e-5, 0.3),
            "solute.vdw_volume": (5e-6, 2e-3),
        },
        error=0.12,
        errors=measured_errors("organic_friction"),
        equation=(
            "ln(D/D_SE) = s (terms in s, viscosity, hydrogen bonds, mass and shape),  "
            "s = r_solvent/(r_solute + r_solvent)"
        ),
        reference=REFERENCE,
        example=Example("toluene", "hexane", 298.15, 4.21e-9, tolerance=0.08, source="textbook value"),
    )


def form(T: Any, solute: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    V1, V2 = solute.vdw_volume / CM3, solvent.vdw_volume / CM3
    s = np.cbrt(V2) / (np.cbrt(V1) + np.cbrt(V2))
    thickness = 6 * np.tanh(np.log(solvent.viscosity / CP) / 6)
    alcohol, accepting = np.minimum(solvent.hydroxyls, 1.0), np.minimum(solvent.acceptors, 1.0)
    donor, acceptor = np.sqrt(np.minimum(solute.donors, 3.0)), np.sqrt(np.minimum(solute.acceptors, 3.0))
    terms = {
        "slip": 1.0,
        "slip_s": s,
        "slip_s2": s**2,
        "thick": thickness,
        "thick_s": thickness * s,
        "thick_small": thickness * np.maximum(s - 0.5, 0.0),
        "thick_bound": thickness * np.maximum(s - 0.5, 0.0) * np.minimum(donor, 1.0) * accepting,
        "hot": solvent.reduced_temperature - 0.55,
        "solvent_size": np.log(V2 / 60),
        "solvent_mass": np.log(solvent.MW / V2 / 1.6),
        "solvent_aromatic": solvent.aromatic_fraction,
        "solvent_accepts": accepting,
        "large_in_alcohol": alcohol * np.minimum(s - 0.5, 0.0),
        "alcohol_thick": alcohol * thickness * (1 - np.minimum(donor, 1.0)),
        "solute_aromatic": solute.aromatic_fraction,
        "solute_flexible": solute.rotatable_bonds / (V1 / 10),
        "solute_accepts": acceptor,
        "both_accept": acceptor * accepting,
        "donates": donor * accepting,
        "hydroxyl_in_alcohol": np.minimum(solute.hydroxyls, 1.0) * alcohol,
        "acid_dimer": ("carboxylic_acid" in solute.classes) * (1 - alcohol),
        "water": float("water" in solute.classes),
        "water_bound": ("water" in solute.classes) * accepting,
        "gas": float("light_gas" in solute.classes),
    }
    return stokes_einstein(T, solvent.viscosity, solute.vdw_volume), {name: s * term for name, term in terms.items()}


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return corrected("organic_friction", *form(T, solute, solvent))
