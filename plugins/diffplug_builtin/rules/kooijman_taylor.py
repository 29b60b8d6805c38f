"""Vignes's rule for many components, with each of the pair dilute in the third."""

from typing import Any

import numpy as np

from diffplug import Rule, hookimpl
from diffplug_builtin.rules.common import generalised_vignes


def _maxwell_stefan(mixture: Any) -> Any:
    logarithms = np.log(mixture.dilute)
    return generalised_vignes(mixture.x, mixture.dilute, (logarithms[:, None] + logarithms[None]) / 2)


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="kooijman_taylor",
        compute=_maxwell_stefan,
        error=0.33,
        equation="L_ijk = (D0_ik D0_jk)^0.5",
        reference="Kooijman and Taylor, Ind. Eng. Chem. Res. 30, 1217 (1991)",
    )
