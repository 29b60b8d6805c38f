"""The class of system that errors and intervals are kept by."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from diffplug.engine.selection import Stage
from diffplug.numerics import ramp
from diffplug.resolver.electrolytes.solution import is_electrolyte
from diffplug.resolver.pure.fluid import NEAR_CRITICAL, REAL_GAS
from diffplug.resolver.scopes import Mixture, Pure

INTERVAL_FACTORS = Path(__file__).with_name("interval_factors.json")
_NORMAL_INTERVAL_FACTOR = 2.06
"""The 90 % half-width of a normal distribution over its mean deviation."""


def regimes(mixture: Mixture, stage: Stage) -> list[tuple[str, Any]]:
    """The classes of system that these states belong to, each with its share."""
    if mixture.phase == "liquid":
        dense = ramp(mixture.reduced_temperature, *NEAR_CRITICAL) if mixture.find("Tc") else 0.0
        ordinary = _liquid_class(mixture, stage)
    else:
        dense = ramp(mixture.nonideality, REAL_GAS[1], 2 * REAL_GAS[1])
        ordinary = "gas" if all("light_gas" in each.classes for each in mixture.components) else "vapour"
    if not np.any(dense):
        return [(ordinary, 1.0)]
    is_small = "light_gas" in mixture.solute.classes or mixture.is_self
    return [(ordinary, 1.0 - dense), ("dense_gas" if is_small else "dense", dense)]


def _liquid_class(mixture: Mixture, stage: Stage) -> str:
    solute, solvent = mixture.solute, mixture.solvent
    if is_electrolyte(mixture):
        return "electrolyte"
    if stage is Stage.COMPOSITION:
        return "alkanes" if "n_alkane" in solute.classes & solvent.classes else "concentrated"
    if not isinstance(solvent, Pure):
        return "mixed_solvent"
    if solute.identity == solvent.identity:
        return "self"
    if "light_gas" in solute.classes:
        return "gas_in_water" if "water" in solvent.classes else "gas_in_organic"
    if "n_alkane" in solute.classes & solvent.classes:
        return "alkanes"
    if "flat_aromatic" in solute.classes and "water" not in solvent.classes:
        return "aromatic"
    return (
        "aqueous"
        if "water" in solvent.classes
        else "associated"
        if "hydrogen_bonding" in solvent.classes
        else "organic"
    )


@cache
def _interval_factors() -> dict[str, float]:
    factors: dict[str, float] = json.loads(INTERVAL_FACTORS.read_text(encoding="utf-8"))
    return factors


def interval_factor(shares: list[tuple[str, Any]]) -> Any:
    return sum(share * _interval_factors().get(name, _NORMAL_INTERVAL_FACTOR) for name, share in shares)
