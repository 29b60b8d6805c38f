"""Whether a model's declared domain holds: its chemical classes, and how far each state is from its ranges."""

import math
from collections.abc import Collection
from enum import Enum
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from diffplug.choice.subject import Subject
from diffplug.contract.catalogue import known_property
from diffplug.contract.description import describe_range
from diffplug.contract.model import PHASES, STATE_UNITS, Model
from diffplug.errors import Unavailable
from diffplug.numerics import VANISHING, Array, Floats, Mask, pick, soft_cap, some
from diffplug.resolver.charges import is_electrolyte
from diffplug.resolver.phase import CROWDED
from diffplug.resolver.scopes import Fluid, Mixture, Pure

AMOUNTS = ("x", "c", "mixture.w", "mixture.molality")
"""The keys that measure the composition."""
_IONIC = frozenset({"ion", "salt", "strong_acid"})
_REDUCED = {"solvent.reduced_temperature": "T", "solvent.reduced_pressure": "P"}


class Regime(Enum):
    """Each has a plan of its own. The values are the phases that its models may declare."""

    GAS = ("gas",)
    LIQUID = ("liquid",)
    DENSE = ("gas", "supercritical")

    __hash__ = object.__hash__  # Enum's own is slow, and regimes are keys at every state.

    @staticmethod
    def ordinary(phase: str) -> "Regime":
        """The one that the dense fluid takes over from."""
        return Regime.LIQUID if phase == "liquid" else Regime.GAS


def ionic_mismatch(model: Model, mixture: Mixture) -> str | None:
    """An ion or a salt never reaches a correlation for neutral molecules, even one that is named."""
    if is_electrolyte(mixture):
        knows_ions = "mixture.by_mobilities" in model.requires
        if not knows_ions and not _IONIC & mixture.solute.classes & set(model.solutes):
            return f"{mixture.solute.name} is an electrolyte of a kind that this model is not for"
    elif model.solutes and _IONIC.issuperset(model.solutes):
        return f"it is for ions or salts in water, which {mixture.solute.name} in {mixture.solvent.name} is not"
    return None


def class_mismatch(model: Model, mixture: Mixture) -> str | None:
    return _mismatch(model.solutes, mixture.solute, "solute") or _mismatch(model.solvents, mixture.solvent, "solvent")


@lru_cache(maxsize=256)
def wanted_and_barred(words: frozenset[str]) -> tuple[list[str], list[str]]:
    """The classes that a declaration asks for, and those that it lists as "not ..."."""
    barred = sorted(word.removeprefix("not ") for word in words if word.startswith("not "))
    return sorted(word for word in words if not word.startswith("not ")), barred


def _mismatch(words: Collection[str], fluid: Fluid, role: str) -> str | None:
    if not words:
        return None
    wanted, barred = wanted_and_barred(frozenset(words))
    if wanted and fluid.classes.isdisjoint(wanted):
        return f"it is for {' or '.join(wanted).replace('_', ' ')} {role}s, and {fluid.name} is not one"
    for word in barred:
        if any(word in each.classes for each in fluid.components):
            return f"it is not for {word.replace('_', '-')} {role}s such as {fluid.name}"
    return None


def stated_error(declared: Floats, by_hook: Floats) -> Floats:
    """What a hook states adds to the declared error, or replaces it if it is negative."""
    return (declared**2 * (by_hook >= 0) + by_hook**2) ** 0.5


def depends_on_state(key: str) -> bool:
    return key in STATE_UNITS or known_property(key.partition(".")[2]).varies


class Range(NamedTuple):
    """Its ends are widened by a rounding, and are infinite where they are no edge."""

    key: str
    low: Floats
    high: Floats
    declared: tuple[str, tuple[float, float]]

    @classmethod
    def of(cls, key: str, bounds: tuple[float, float] | str, subject: Subject) -> "Range":
        found = subject.fetch(bounds).value if isinstance(bounds, str) else bounds
        is_column = isinstance(found, np.ndarray) and found.dtype == object
        ends = np.array(np.ravel(found).tolist() if is_column else [found], dtype=float)
        low, high = ends.T[..., None] if is_column else ends[0].tolist()
        declared = key, (ends.item(0), ends.item(1))
        if key in _REDUCED and isinstance(subject.first.solvent, Pure):
            key = _REDUCED[key]
            critical = subject.fetch(f"solvent.{key}c").value
            low, high = low * critical, high * critical
        key = {"mixture.x": "x", "mixture.c": "c"}.get(key, key)
        is_whole = key in ("x", "mixture.w") and high >= 1
        low, high = pick(low == 0, -math.inf, low - 1e-9 * abs(low)), pick(is_whole, math.inf, high + 1e-9 * abs(high))
        return cls(key, low, high, declared)

    @property
    def text(self) -> str:
        return describe_range(*self.declared)

    @property
    def is_bounded(self) -> bool:
        return some(self.low > -math.inf) or some(self.high < math.inf)

    @property
    def _is_signed(self) -> bool:
        low, high = self.declared[1]
        return -math.inf < low < 0 or high <= 0

    def excludes(self, value: Array) -> Mask:
        return (value < self.low) | (value > self.high)

    def _nearest(self, value: Array) -> Array:
        return np.minimum(np.maximum(value, self.low), self.high)

    def beyond(self, value: Array) -> Array:
        """How far outside each value lies: as a logarithm, or in widths for a range that reaches below zero."""
        nearest = self._nearest(value)
        if self._is_signed:
            width = np.minimum(self.high - self.low, np.maximum(np.abs(self.low), np.abs(self.high)))
            return abs(value - nearest) / width
        return abs(np.log(np.maximum(value, VANISHING) / np.maximum(nearest, VANISHING)))

    def mirrored(self, value: Array, reach: float) -> tuple[Array, Array]:
        """The nearest value inside, and the value's mirror image in it, which stops at `reach` as a logarithm."""
        nearest = self._nearest(value)
        furthest = np.minimum(reach, 0.5 * np.log(self.high / np.maximum(self.low, VANISHING)))
        inwards = np.log(np.maximum(nearest, VANISHING) / np.maximum(value, VANISHING))
        return nearest, nearest * np.exp(np.sign(inwards) * furthest * soft_cap(abs(inwards) / furthest, 0.0, 1.0))


def off_its_phases(phases: Collection[str], subject: Subject) -> Floats:
    """How far states lie from the phases that a model is for. It has no step where a phase's name changes."""
    if subject.phase in phases or len(phases) == len(PHASES):
        return 0.0
    try:
        Tr, Pr, nonideality = (
            subject.fetch(f"mixture.{name}").value
            for name in ("reduced_temperature", "reduced_pressure", "nonideality")
        )
    except Unavailable:
        return math.inf
    coldness: Array = 10.0 * np.maximum(-np.log(Tr), 0.0)
    compression = np.log(np.minimum(Pr, nonideality / CROWDED))
    if "supercritical" not in phases:
        return 5.0 * np.maximum(compression, 0.0) + coldness if "gas" in phases else math.inf
    thinness: Array = np.maximum(-compression, 0.0)
    if subject.phase == "liquid":
        return coldness + thinness * ("gas" not in phases)
    return thinness + coldness * ("liquid" not in phases)
