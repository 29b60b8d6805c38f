"""Kooijman and Taylor's rule, weighted by the pair's own composition."""

from typing import Any

import numpy as np

from diffplug import Rule, hookimpl
from diffplug_builtin.rules.common import generalised_vignes, pair_shares


def _maxwell_stefan(mixture: Any) -> Any:
    logarithms, shares = np.log(mixture.dilute), pair_shares(mixture.x)[:, :, None]
    return generalised_vignes(mixture.x, mixture.dilute, shares * logarithms[:, None] + (1 - shares) * logarithms[None])


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="krishna_van_baten",
        compute=_maxwell_stefan,
        error=0.33,
        equation="L_ijk = D0_ik^(x_i/(x_i + x_j)) D0_jk^(x_j/(x_i + x_j))",
        reference="Krishna and van Baten, Ind. Eng. Chem. Res. 44, 6939 (2005)",
    )
