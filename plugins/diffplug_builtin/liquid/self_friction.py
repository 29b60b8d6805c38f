"""A pure liquid's self-diffusion from its viscosity. Alcohols move as clusters."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected, stokes_einstein
from diffplug_builtin.units import CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="self_friction",
        phases={"liquid"},
        requires={"solvent.viscosity", "solvent.vdw_volume", "solvent.MW", "solvent.hydroxyls", "solvent.classes"},
        solvents={"not water"},
        valid={
            "mixture.is_self": (0.5, np.inf),
            "solvent.reduced_temperature": (0.2, 1.0),
            "solvent.viscosity": (3e-5, 30.0),
        },
        error=0.12,
        errors=measured_errors("self_friction"),
        equation="ln(D/D_SE) = a + terms in viscosity, size, mass and OH groups",
        reference=REFERENCE,
        example=Example("hexane", "hexane", 298.15, 4.21e-9, tolerance=0.1, source="textbook value"),
    )


def form(T: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    volume = solvent.vdw_volume / CM3
    hydroxyls = solvent.hydroxyls * ("carboxylic_acid" not in solvent.classes)
    return stokes_einstein(T, solvent.viscosity, solvent.vdw_volume), {
        "one": 1.0,
        "thick": np.tanh(np.log(solvent.viscosity / CP) / 3),
        "size": np.log(volume / 70),
        "mass": np.log(solvent.MW / volume / 1.6),
        "alcohol": np.minimum(hydroxyls, 1.0),
        "hydroxyl_share": hydroxyls / (volume / 30),
    }


@hookimpl
def diffusivity(T: Any, solvent: Any) -> Any:
    return corrected("self_friction", *form(T, solvent))
