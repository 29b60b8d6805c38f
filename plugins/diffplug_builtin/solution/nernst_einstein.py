"""One ion at infinite dilution in water, from its limiting conductivity."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.solution.common import IN_WATER, ion_diffusivities


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="nernst_einstein",
        phases={"liquid"},
        requires={"mixture.ion_conductivities", "mixture.ion_charges"},
        solutes={"ion"},
        valid=IN_WATER,
        error=0.015,
        equation="D = R T lambda/(z F)^2, with lambda per mole",
        reference="Nernst, Z. Phys. Chem. 2, 613 (1888)",
        example=Example("Ca+2", "water", 298.15, 0.79e-9, source="textbook value"),
    )


@hookimpl
def diffusivity(T: Any, mixture: Any) -> Any:
    return ion_diffusivities(T, mixture)[0]
