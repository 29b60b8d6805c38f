"""Vignes's rule for many components, with the pair's own limits standing in where both are dilute."""

from typing import Any

import numpy as np

from diffplug import Rule, hookimpl
from diffplug_builtin.rules.common import generalised_vignes


def _maxwell_stefan(mixture: Any) -> Any:
    logarithms = np.log(mixture.dilute)
    return generalised_vignes(mixture.x, mixture.dilute, (logarithms + logarithms.T)[:, :, None] / 2)


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="wesselingh_krishna",
        compute=_maxwell_stefan,
        error=0.35,
        equation="L_ijk = (D0_ij D0_ji)^0.5",
        reference="Wesselingh and Krishna, Mass Transfer (1990)",
    )
