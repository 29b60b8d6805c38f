"""Whether a model's declared domain holds: its chemical classes, and how far each state is from its ranges."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np

from diffplug.contract.catalogue import property_of
from diffplug.contract.model import STATE_UNITS, Model
from diffplug.contract.properties import Value
from diffplug.resolver.electrolytes.solution import is_electrolyte
from diffplug.resolver.scopes import Fluid, Mixture

INSIDE = -1.0
"""Distances are counted in margins. A model has its full weight up to -1, and none from 0, the edge of its range."""

_IONIC = frozenset({"ion", "salt", "strong_acid"})
_FRACTIONS = ("x", "mixture.x", "mixture.w")
_WIDEST_MARGIN, _WIDEST_TEMPERATURE_MARGIN, _MARGIN_SHARE = 0.15, 0.02, 0.1


def fetch(mixture: Mixture, key: str) -> Value:
    if key in ("T", "P"):
        return Value(getattr(mixture, key), "given", unit=STATE_UNITS[key])
    role, _, name = key.rpartition(".")
    scope: Fluid = mixture.solute if role == "solute" else mixture.solvent if role == "solvent" else mixture
    return scope.get(name)


def ionic_mismatch(model: Model, mixture: Mixture) -> str | None:
    """An ion or a salt never reaches a correlation for neutral molecules, even one that is named."""
    if is_electrolyte(mixture):
        if not _IONIC & mixture.solute.classes & set(model.solutes):
            return f"{mixture.solute.name} is an electrolyte of a kind that this model is not for"
    elif model.solutes and set(model.solutes) <= _IONIC:
        return f"it is for ions or salts in water, which {mixture.solute.name} in {mixture.solvent.name} is not"
    return None


def class_mismatch(model: Model, mixture: Mixture) -> str | None:
    return _mismatch(model.solutes, mixture.solute, "solute") or _mismatch(model.solvents, mixture.solvent, "solvent")


def _mismatch(words: Collection[str], fluid: Fluid, role: str) -> str | None:
    wanted = sorted(word for word in words if not word.startswith("not "))
    if wanted and fluid.classes.isdisjoint(wanted):
        return f"it is for {' or '.join(wanted).replace('_', ' ')} {role}s, and {fluid.name} is not one"
    for word in sorted(words):
        if word.startswith("not ") and any(word[4:] in each.classes for each in fluid.components):
            return f"it is not for {word[4:].replace('_', '-')} {role}s such as {fluid.name}"
    return None


def is_cheap(key: str) -> bool:
    """Whether a range can be checked with no equation of state and no other diffusivity."""
    return (
        key in STATE_UNITS
        or not property_of(key).varies
        or key.endswith(("nonideality", "reduced_temperature", "reduced_pressure"))
    )


def distances(key: str, bounds: tuple[float, float], value: Any) -> tuple[Any, Any]:
    """How far a value lies below and above a range, in margins. Negative is inside.

    A lower bound of zero, and an upper bound of one on a fraction, are no edges. A constant cannot cross an edge, so it
    is simply in or out.
    """
    low, high = bounds
    has_high = high < math.inf and not (key in _FRACTIONS and high >= 1)
    widest = _WIDEST_TEMPERATURE_MARGIN if key == "T" else _WIDEST_MARGIN
    if low >= 0:
        value, low, high = np.log(np.maximum(value, 1e-300)), math.log(low) if low else -math.inf, math.log(high)
        margin = min(widest, _MARGIN_SHARE * (high - low))
    else:
        margin = _MARGIN_SHARE * (high - low) if high - low < math.inf else 1.0
    below, above = (low - value) / margin, (value - high) / margin if has_high else -math.inf
    if key not in STATE_UNITS and not property_of(key).varies:
        return np.where(below > 1e-9, below, INSIDE), np.where(above > 1e-9, above, INSIDE)
    return below, above
