"""A fractional Stokes-Einstein equation for solutes in dense CO2, on their size, shape and hydrogen bonds."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.dense.common import COMPRESSED, FLUID
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected, stokes_einstein
from diffplug_builtin.units import CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="co2_friction",
        phases=FLUID,
        requires={"solute.vdw_volume", "solute.rotatable_bonds", "solute.donors", "solvent.viscosity"},
        solutes={"not light_gas"},
        solvents={"carbon_dioxide"},
        valid=COMPRESSED
        | {"T": (270.0, 400.0), "solvent.reduced_density": (0.7, 2.7), "solute.vdw_volume": (2e-5, 1e-3)},
        error=0.06,
        errors=measured_errors("co2_friction"),
        equation="ln(D/D_SE) = a + b ln(mu) + terms in size, flexibility and hydrogen bonds",
        reference=REFERENCE,
        example=Example(
            "ibuprofen",
            "CO2",
            318.15,
            8.723e-9,
            P=150e5,
            properties={"solvent.viscosity": 0.0694e-3},
            tolerance=0.1,
            source="Zezere et al., Materials 15, 6416 (2022); not in the fit",
        ),
    )


def form(T: Any, solute: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    volume, thickness = solute.vdw_volume / CM3, np.log(solvent.viscosity / (0.07 * CP))
    size = np.tanh(np.log(volume / 100) / 2)
    return stokes_einstein(T, solvent.viscosity, solute.vdw_volume), {
        "one": 1.0,
        "thick": thickness,
        "thick_squared": thickness**2,
        "size": size,
        "size_squared": size**2,
        "flexible": solute.rotatable_bonds / (volume / 10),
        "donors": np.sqrt(solute.donors / (volume / 100)),
    }


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return corrected("co2_friction", *form(T, solute, solvent))
