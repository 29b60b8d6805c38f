"""Darken's equation for many components, from the dilute limits and the pure liquids' self-diffusion."""

from typing import Any

import numpy as np

from diffplug import Rule, hookimpl


def _maxwell_stefan(mixture: Any) -> Any:
    tracers = 1 / ((1 / mixture.dilute) @ mixture.x)
    return np.outer(tracers, tracers) * (mixture.x / tracers).sum()


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="predictive_darken",
        compute=_maxwell_stefan,
        error=0.38,
        equation="MS_ij = Di* Dj* sum_k(x_k/Dk*),  1/Di* = sum_j x_j/D0_ij",
        reference="Liu, Vlugt and Bardow, Ind. Eng. Chem. Res. 50, 10350 (2011)",
    )
