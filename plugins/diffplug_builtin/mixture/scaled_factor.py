"""Darken's average with a power of the thermodynamic factor, as near a consolute point."""

from typing import Any

from diffplug import Model, Parameter, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, TRACERS, acetone_example, darken_average


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="scaled_factor",
        phases={"liquid"},
        requires=TRACERS | {"mixture.thermodynamic_factor"},
        valid=COOL_LIQUID,
        composition=True,
        parameters={"alpha": Parameter(default=0.64, bounds=(0.0, 2.0))},
        error=0.3,
        errors=measured_errors("scaled_factor"),
        equation="D = (x2 D1* + x1 D2*) G^alpha",
        reference="D'Agostino, Mantle, Gladden and Moggridge, Chem. Eng. Sci. 66, 3898 (2011)",
        example=acetone_example(3.376e-9, mixture_solute_tracer=4e-9, mixture_solvent_tracer=3.6e-9),
    )


@hookimpl
def diffusivity(mixture: Any, parameters: Any) -> Any:
    return darken_average(mixture) * mixture.thermodynamic_factor**parameters.alpha
