"""Vignes's rule applied to the product of diffusivity and viscosity."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, LIMITS, VISCOSITIES, acetone_example


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="leffler_cullinan",
        phases={"liquid"},
        requires=LIMITS | VISCOSITIES,
        valid=COOL_LIQUID,
        kind="maxwell_stefan",
        composition=True,
        error=0.35,
        errors=measured_errors("leffler_cullinan"),
        equation="MS mu = (D0_12 mu_2)^x2 (D0_21 mu_1)^x1",
        reference="Leffler and Cullinan, Ind. Eng. Chem. Fundam. 9, 84 (1970)",
        example=acetone_example(3.296e-9, solute_viscosity=3e-4, solvent_viscosity=6e-4, mixture_viscosity=3.5e-4),
    )


@hookimpl
def diffusivity(solute: Any, solvent: Any, mixture: Any) -> Any:
    in_solvent, in_solute = (
        mixture.dilute_solute * solvent.liquid_viscosity,
        mixture.dilute_solvent * solute.liquid_viscosity,
    )
    return in_solvent ** (1 - mixture.x) * in_solute**mixture.x / mixture.viscosity
