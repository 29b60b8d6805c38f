"""Darken's equation for many components, with tracer coefficients linear in mass fraction."""

from typing import Any

from diffplug import Rule, hookimpl
from diffplug_builtin.rules.common import pair_shares


def _maxwell_stefan(mixture: Any) -> Any:
    masses, shares = mixture.x * mixture.MW, pair_shares(mixture.x)
    tracers = mixture.dilute @ masses / masses.sum()
    return shares * tracers + shares.T * tracers[:, None]


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="krishna_van_baten_darken",
        compute=_maxwell_stefan,
        error=0.4,
        equation="MS_ij = (x_i Dj* + x_j Di*)/(x_i + x_j),  Di* = sum_j w_j D0_ij",
        reference="Krishna and van Baten, Ind. Eng. Chem. Res. 44, 6939 (2005)",
    )
