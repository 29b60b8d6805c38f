"""A solute in fast equilibrium with its dimer, c2 = K c1^2. `c` counts monomer units."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Parameter, hookimpl
from diffplug_builtin.solution.common import MONOMER, TEXTBOOK, two_state


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="dimerization",
        phases={"liquid"},
        requires={"mixture.c"},
        composition=True,
        automatic=False,
        parameters={
            "K": Parameter("m3/mol", bounds=(0.0, np.inf), guess=0.01),
            "D1": MONOMER,
            "D2": Parameter("m2/s", bounds=(0.0, np.inf), guess=1e-9, about="the dimer's coefficient"),
        },
        error=0.05,
        equation="D = [D1 + D2 (q - 1)]/q,  q = (1 + 8 K c)^0.5",
        reference=TEXTBOOK,
        example=Example(
            "acetic acid",
            "benzene",
            298.15,
            2.2e-9,
            c=10.0,
            parameters={"K": 0.1, "D1": 2.6e-9, "D2": 2e-9},
            tolerance=1e-9,
            source="by hand: q = 3",
        ),
    )


@hookimpl
def diffusivity(mixture: Any, parameters: Any) -> Any:
    return two_state(parameters.D1, parameters.D2, np.sqrt(1 + 8 * parameters.K * mixture.c))
