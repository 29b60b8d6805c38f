"""A trace solute in a mixed solvent: the geometric mean over the pure ones, with `scaled_vignes`'s viscosity term."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID
from diffplug_builtin.regression import REFERENCE, constants_of


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="scaled_solvents",
        phases={"liquid"},
        requires={
            "mixture.dilute_by_solvent",
            "solvent.mole_fractions",
            "solvent.component_viscosities",
            "solvent.viscosity",
        },
        valid=COOL_LIQUID,
        mixed_solvent=True,
        error=0.05,
        errors=measured_errors("scaled_solvents"),
        equation="D mu^a = prod_j (D0_j mu_j^a)^x_j",
        reference=REFERENCE,
        example=Example(
            "acetic acid",
            {"ethanol": 0.207, "water": 0.793},
            298.0,
            5.71e-10,
            tolerance=0.25,
            source="measured; not in the fit",
        ),
    )


@hookimpl
def diffusivity(solvent: Any, mixture: Any) -> Any:
    power = constants_of("scaled_vignes")["viscosity"]
    in_each = mixture.dilute_by_solvent * (solvent.viscosity / solvent.component_viscosities) ** power
    return (in_each**solvent.mole_fractions).prod(axis=0)
