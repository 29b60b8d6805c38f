"""Stokes-Einstein for a neutral solute in water. Small solutes slip, and hydrogen-bond donors drag water along."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected, stokes_einstein
from diffplug_builtin.units import CM3


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="aqueous_friction",
        phases={"liquid"},
        requires={"solute.vdw_volume", "solute.donors", "solute.rotatable_bonds", "solvent.viscosity"},
        solutes={"not light_gas"},
        solvents={"water"},
        valid={"T": (250.0, 600.0), "solute.vdw_volume": (1e-5, 2e-3)},
        error=0.07,
        errors=measured_errors("aqueous_friction"),
        equation="ln(D/D_SE) = a + q (b + c q + d donors + e flexibility),  q = r_water/r_solute",
        reference=REFERENCE,
        example=Example("glucose", "water", 298.15, 6.76e-10, tolerance=0.06, source="measured; not in the fit"),
    )


def form(T: Any, solute: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    volume = solute.vdw_volume / CM3
    q, groups = np.cbrt(11.2 / volume), volume / 10
    return stokes_einstein(T, solvent.viscosity, solute.vdw_volume), {
        "one": 1.0,
        "slip": q,
        "slip_squared": q**2,
        "donors": q * solute.donors / groups,
        "flexible": q * solute.rotatable_bonds / groups,
    }


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return corrected("aqueous_friction", *form(T, solute, solvent))
