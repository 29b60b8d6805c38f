"""A non-ionic surfactant in fast equilibrium with micelles of n molecules, cm = K c1^n."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Parameter, Unavailable, hookimpl
from diffplug_builtin.solution.common import MONOMER, TEXTBOOK


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="micelle",
        phases={"liquid"},
        requires={"mixture.c"},
        composition=True,
        automatic=False,
        parameters={
            "n": Parameter(bounds=(2.0, 1e5), guess=50.0, fitted=False, about="molecules in a micelle"),
            "cmc": Parameter(
                "mol/m3", bounds=(1e-12, np.inf), guess=1.0, optional=True, about="critical micelle concentration"
            ),
            "K": Parameter(
                "(m3/mol)^(n-1)", bounds=(1e-300, np.inf), optional=True, fitted=False, about="in place of cmc"
            ),
            "D1": MONOMER,
            "Dm": Parameter("m2/s", bounds=(0.0, np.inf), guess=1e-10, about="the micelle's coefficient"),
        },
        error=0.08,
        equation="D = (D1 + n^2 K c1^(n-1) Dm)/(1 + n^2 K c1^(n-1)),  c = c1 + n K c1^n,  K = cmc^(1-n)/n",
        reference=TEXTBOOK,
        example=Example(
            "1-octanol",
            "water",
            298.15,
            1.1e-10,
            c=2.0,
            parameters={"n": 49.0, "cmc": 1.0, "D1": 6e-10, "Dm": 1e-10},
            tolerance=1e-9,
            source="by hand: at c = 2 cmc, c1 = cmc",
        ),
    )


@hookimpl
def diffusivity(mixture: Any, parameters: Any) -> Any:
    n = parameters.n
    if (parameters.cmc is None) == (parameters.K is None):
        raise Unavailable("it needs the parameter 'cmc' (mol/m3) or else 'K' ((m3/mol)^(n-1)), and not both")
    total = mixture.c / (parameters.cmc or np.exp((np.log(n) + np.log(parameters.K)) / (1 - n)))
    # In units of the cmc, total = u + u^n. Newton's method from above cannot overshoot.
    u = np.minimum(total, total ** (1 / n))
    for _ in range(60):
        u = u - (u + u**n - total) / (1 + n * u ** (n - 1))
    weight = n * u ** (n - 1)
    return (parameters.D1 + weight * parameters.Dm) / (1 + weight)
