"""A solute that stacks without limit, each step with the same constant: ci = K c(i-1) c1."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Parameter, hookimpl
from diffplug_builtin.solution.common import MONOMER, TEXTBOOK

_GIVEN_SIZES = (2, 3, 4)


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="isodesmic",
        phases={"liquid"},
        requires={"mixture.c"},
        composition=True,
        automatic=False,
        parameters={"K": Parameter("m3/mol", bounds=(0.0, np.inf), guess=0.01), "D1": MONOMER}
        | {
            f"D{i}": Parameter(
                "m2/s", bounds=(0.0, np.inf), optional=True, fitted=False, about=f"D1 {i}^(-1/3) if not given"
            )
            for i in _GIVEN_SIZES
        },
        error=0.08,
        equation="D = sum(i^2 Di y^(i-1))/sum(i^2 y^(i-1)),  K c = y/(1 - y)^2",
        reference=TEXTBOOK,
        example=Example(
            "caffeine",
            "water",
            298.15,
            4.6416e-10,
            c=200.0,
            parameters={"K": 0.01, "D1": 7e-10},
            tolerance=1e-6,
            source="the series at y = 1/2, summed term by term",
        ),
    )


def _stack_sum(y: Any) -> Any:
    """The sum of i^(5/3) y^(i-1): term by term for small y, and by the polylogarithm's expansion about 1 otherwise."""
    from scipy.special import factorial, gamma, zeta

    sizes, orders = np.arange(1, 80), np.arange(25)
    direct = np.polynomial.polynomial.polyval(y, sizes ** (5 / 3))
    ln_y = np.log(np.maximum(y, 0.5))
    near_one = gamma(8 / 3) * (-ln_y) ** (-8 / 3) + np.polynomial.polynomial.polyval(
        ln_y, zeta(-5 / 3 - orders) / factorial(orders)
    )
    return np.where(y < 0.5, direct, near_one / np.exp(ln_y))


@hookimpl
def diffusivity(mixture: Any, parameters: Any) -> Any:
    u = parameters.K * mixture.c
    y = 2 * u / (1 + 2 * u + np.sqrt(1 + 4 * u))
    total = parameters.D1 * _stack_sum(y)
    for i in _GIVEN_SIZES:
        if (given := parameters[f"D{i}"]) is not None:
            total = total + i**2 * (given - parameters.D1 * i ** (-1 / 3)) * y ** (i - 1)
    return total * (1 - y) ** 3 / (1 + y)
