"""A dissolved gas in water. The lightest gases hop between cavities, far faster than their size suggests."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.regression import REFERENCE, corrected, stokes_einstein
from diffplug_builtin.units import CM3


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="aqueous_gas",
        phases={"liquid"},
        requires={"solute.Vc", "solute.Tb", "solvent.viscosity"},
        solutes={"light_gas"},
        solvents={"water"},
        valid={"T": (250.0, 600.0)},
        error=0.11,
        errors=measured_errors("aqueous_gas"),
        equation="ln(D/D_SE) = a + b ln(Vc) + c/(1 + (Tb/30 K)^3)",
        reference=REFERENCE,
        example=Example("oxygen", "water", 298.15, 2.1e-9, tolerance=0.13, source="textbook value"),
    )


def form(T: Any, solute: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    return stokes_einstein(T, solvent.viscosity, solute.Vc / 5.5), {
        "one": 1.0,
        "size": np.log(solute.Vc / (90 * CM3)),
        "volatile": 1 / (1 + (solute.Tb / 30) ** 3),
    }


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return corrected("aqueous_gas", *form(T, solute, solvent))
