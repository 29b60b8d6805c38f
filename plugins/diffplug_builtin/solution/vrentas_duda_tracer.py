"""The tracer coefficient of a small molecule in a rubbery polymer."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.solution import free_volume


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="vrentas_duda_tracer",
        phases={"liquid"},
        kind="tracer",
        composition=True,
        automatic=False,
        parameters=free_volume.PARAMETERS,
        error=0.25,
        equation="D1* = D0 exp(-E/RT) exp[-(w1 V1 + w2 xi V2)/(w1 K11 (K21 + T) + w2 K12 (K22 + T))]",
        reference=free_volume.REFERENCE,
        example=free_volume.example(1.435e-12, "polykin"),
    )


@hookimpl
def diffusivity(T: Any, parameters: Any) -> Any:
    return free_volume.self_diffusivity(T, parameters)
