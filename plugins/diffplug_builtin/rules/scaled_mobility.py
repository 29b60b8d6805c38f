"""`scaled_vignes` for many components. A pair gives that model, and a trace component gives `scaled_solvents`."""

from typing import Any

import numpy as np

from diffplug import Rule, hookimpl
from diffplug_builtin.mixture.common import is_polyol_in_water
from diffplug_builtin.regression import REFERENCE, constants_of
from diffplug_builtin.rules.common import pair_shares


def _maxwell_stefan(mixture: Any) -> Any:
    x, constants, shares = mixture.x, constants_of("scaled_vignes"), pair_shares(mixture.x)
    # Each component's mobility among the others, as if it were dilute there.
    others = (x + 1e-300) * (1 - np.eye(len(x)))
    in_each = np.log(mixture.dilute) + constants["viscosity"] * np.log(mixture.viscosity / mixture.viscosities)
    mobility = (others * in_each).sum(axis=1) / others.sum(axis=1)
    # The thermodynamic factor for exchanging i with j alone. G supplies its first power.
    stiffness = shares.T * (np.diag(mixture.factor)[:, None] - mixture.factor)
    is_polyol = np.array([[is_polyol_in_water(one, other) for other in mixture.classes] for one in mixture.classes])
    half = shares.T * mobility[:, None] + 2 * np.outer(x, x) * (constants["unlike"] + constants["polyol"] * is_polyol)
    exchange = np.where(np.eye(len(x), dtype=bool), 1.0, stiffness + stiffness.T)
    return np.exp(half + half.T) * np.maximum(exchange, 0.01) ** (constants["factor"] - 1)


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="scaled_mobility",
        compute=_maxwell_stefan,
        error=0.2,
        equation="MS_ij = M_i^(x_j/(x_i + x_j)) M_j^(x_i/(x_i + x_j)) G_ij^(b - 1),  M_i by scaled_solvents",
        reference=REFERENCE,
    )
