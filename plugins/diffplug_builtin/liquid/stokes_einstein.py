"""A sphere much larger than the solvent molecules, which stick to its surface."""

from typing import Any

import numpy as np

from diffplug import Model, hookimpl
from diffplug_builtin.liquid.common import sphere_example
from diffplug_builtin.units import BOLTZMANN


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="stokes_einstein",
        phases={"liquid"},
        requires={"solute.radius", "solvent.viscosity"},
        solutes={"particle"},
        error=0.05,
        equation="D = k T / (6 pi mu R)",
        reference="Einstein, Ann. Phys. 17, 549 (1905)",
        example=sphere_example(2.18382e-10),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return BOLTZMANN * T / (6 * np.pi * solvent.viscosity * solute.radius)
