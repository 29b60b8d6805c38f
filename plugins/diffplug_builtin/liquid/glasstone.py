"""Eyring's rate theory, for a solute of the solvent's own size. It is several times too high for most."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.liquid.common import sphere_example
from diffplug_builtin.units import BOLTZMANN


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="glasstone",
        phases={"liquid"},
        requires={"solute.radius", "solvent.viscosity"},
        automatic=False,
        error=1.5,
        equation="D = k T / (2 mu R)",
        reference="Glasstone, Laidler and Eyring, The Theory of Rate Processes (1941)",
        example=sphere_example(2.05821e-9),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return BOLTZMANN * T / (2 * solvent.viscosity * solute.radius)
