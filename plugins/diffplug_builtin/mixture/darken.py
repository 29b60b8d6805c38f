"""The Maxwell-Stefan coefficient from the two tracer coefficients in the mixture."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, TRACERS, acetone_example, darken_average


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="darken",
        phases={"liquid"},
        requires=TRACERS,
        valid=COOL_LIQUID,
        kind="maxwell_stefan",
        composition=True,
        error=0.35,
        errors=measured_errors("darken"),
        equation="MS = x2 D1* + x1 D2*",
        reference="Darken, Trans. AIME 175, 184 (1948)",
        example=acetone_example(3.212e-9, mixture_solute_tracer=4e-9, mixture_solvent_tracer=3.6e-9),
    )


@hookimpl
def diffusivity(mixture: Any) -> Any:
    return darken_average(mixture)
