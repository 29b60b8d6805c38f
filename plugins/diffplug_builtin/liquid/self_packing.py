"""A pure liquid's self-diffusion with no viscosity: from its packing, and how far it is below its boiling point.

It is for liquids whose viscosity would have to be guessed.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected
from diffplug_builtin.units import CM3


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="self_packing",
        phases={"liquid"},
        requires={
            "solvent.vdw_volume",
            "solvent.molar_volume",
            "solvent.MW",
            "solvent.Tb",
            "solvent.hydroxyls",
            "solvent.donors",
            "solvent.classes",
            "solvent.reduced_temperature",
        },
        solvents={"not water"},
        valid={"mixture.is_self": (0.5, np.inf), "solvent.reduced_temperature": (0.35, 0.85), "P": (0.0, 5e6)},
        error=0.25,
        errors=measured_errors("self_packing"),
        equation="ln[D/(V^(1/3) (T/M)^0.5)] = a + b (Tb/T - 1) + c packing + terms in mass and hydrogen bonds",
        reference=REFERENCE,
        example=Example("hexane", "hexane", 298.15, 4.21e-9, tolerance=0.25, source="textbook value"),
    )


def form(T: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    volume, cold = solvent.vdw_volume / CM3, solvent.Tb / T - 1
    acid = float("carboxylic_acid" in solvent.classes)
    alcohol = np.minimum(solvent.hydroxyls, 1.0) * (1 - acid)
    return 2.5e-10 * np.cbrt(volume) * np.sqrt(T / solvent.MW), {
        "one": 1.0,
        "cold": cold,
        "packing": solvent.vdw_volume / solvent.molar_volume - 0.52,
        "hot": solvent.reduced_temperature - 0.55,
        "mass_cold": np.log(solvent.MW / volume / 1.6) * cold,
        "acid": acid,
        "alcohol": alcohol,
        "alcohol_cold": alcohol * cold,
        "amine": np.minimum(solvent.donors - solvent.hydroxyls, 1.0),
    }


@hookimpl
def diffusivity(T: Any, solvent: Any) -> Any:
    return corrected("self_packing", *form(T, solvent))
