"""The mutual coefficient of a small molecule in a rubbery polymer."""

from typing import Any

from diffplug import Model, Parameter, hookimpl
from diffplug_builtin.solution import free_volume


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="vrentas_duda",
        phases={"liquid"},
        composition=True,
        automatic=False,
        parameters=free_volume.PARAMETERS
        | {
            "chi": Parameter(fitted=False, about="Flory-Huggins parameter"),
            "rho1": Parameter("kg/m3", default="solute.density", fitted=False),
            "rho2": Parameter("kg/m3", default="solvent.density", fitted=False),
        },
        error=0.3,
        equation="D = D1* (1 - phi)^2 (1 - 2 chi phi), with phi the solute's volume fraction",
        reference=free_volume.REFERENCE,
        example=free_volume.example(7.06e-13, "computed independently", chi=0.354, rho1=867.0),
    )


@hookimpl
def diffusivity(T: Any, parameters: Any) -> Any:
    p = parameters
    phi = p.w / p.rho1 / (p.w / p.rho1 + (1 - p.w) / p.rho2)
    return free_volume.self_diffusivity(T, p) * (1 - phi) ** 2 * (1 - 2 * p.chi * phi)
