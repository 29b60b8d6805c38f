"""A sphere along whose surface the solvent slips."""

from typing import Any

import numpy as np

from diffplug import Model, hookimpl
from diffplug_builtin.liquid.common import sphere_example
from diffplug_builtin.units import BOLTZMANN


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="sutherland",
        phases={"liquid"},
        requires={"solute.radius", "solvent.viscosity"},
        automatic=False,
        error=0.2,
        equation="D = k T / (4 pi mu R)",
        reference="Sutherland, Phil. Mag. 9, 781 (1905)",
        example=sphere_example(3.27574e-10),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    return BOLTZMANN * T / (4 * np.pi * solvent.viscosity * solute.radius)
