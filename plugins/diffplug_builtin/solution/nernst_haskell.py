"""One fully dissociated salt, acid or base at infinite dilution in water."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.solution.common import IN_WATER, ion_diffusivities


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="nernst_haskell",
        phases={"liquid"},
        requires={"mixture.ion_conductivities", "mixture.ion_charges"},
        solutes={"salt", "strong_acid"},
        valid=IN_WATER,
        error=0.02,
        equation="D = (|z1| + |z2|)/(|z2|/D1 + |z1|/D2)",
        reference="Nernst, Z. Phys. Chem. 2, 613 (1888); Haskell, Phys. Rev. 27, 145 (1908)",
        example=Example("NaCl", "water", 298.15, 1.611e-9, tolerance=0.003, source="literature value"),
    )


@hookimpl
def diffusivity(T: Any, mixture: Any) -> Any:
    (D1, D2), (z1, z2) = ion_diffusivities(T, mixture), np.abs(mixture.ion_charges)
    return (z1 + z2) / (z2 / D1 + z1 / D2)
