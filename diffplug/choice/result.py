"""What a plan gives at some states: the value with what produced it. Errors are worked out when they are asked for."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from diffplug.choice.run import Run, rows_of
from diffplug.choice.system_class import spread_of
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.notices import Kind, Notice, Notices
from diffplug.numerics import Array, Floats, Mask, Where, Words, once, or_else, some

LARGEST_ERROR = 2.0
_MEASURED = 2.7
"""The largest interval factor for a measured system. A longer tail is that of families that no fit has seen."""
_WIDE = math.log(3.0) / 2


class Part(NamedTuple):
    """One model's part in a result."""

    run: Run
    weight: Floats
    shown: Floats
    """Its share of the value. Beyond its range a leader has none, though it still sets the level."""
    error: Floats
    """The model's own, before that of its inputs."""
    interval_factor: Floats
    system_class: str
    is_leader: bool = False

    def among(self, rows: Mask) -> "Part":
        weight, shown, error, factor = (rows_of(each, rows) for each in self[1:5])
        return Part(self.run.among(rows), weight, shown, error, factor, self.system_class, self.is_leader)


@dataclass
class Result:
    value: Array
    """NaN where no model gave one."""
    cautions: Notices = field(default_factory=Notices)
    obstacles: list[str] = field(default_factory=list)
    """Why the models that were meant for this system could not run."""
    parts: list[Part] = field(default_factory=list)
    rejected: dict[str, str] = field(default_factory=dict)
    is_named: bool = False
    """Whether the user chose the model."""
    credited_to: str = ""
    """A named model that gave the dilute limits which these models join, or a rule that took their place."""
    cited: list[str] = field(default_factory=list)
    """Measurements of the system that came in through an input."""
    background: dict[str, Value] = field(default_factory=dict)
    """What the host's own inputs were made from."""
    added_error: Floats = 0.0
    edges: set[float] = field(default_factory=set)
    """The temperatures at which the curve has a joint."""
    is_irregular: bool = False
    """A plugin raised, so these states cannot stand for their neighbours."""
    hides_a_range: bool = False
    """Some states lie below a model's range and some above, so the range itself may have been missed."""

    @classmethod
    def joined(cls, shares: Sequence[tuple[Floats, "Result"]]) -> "Result":
        """The geometric mean. A result with no value at a state leaves its share there to the others."""
        if len(shares) == 1:
            return shares[0][1]
        values = np.array([each.value for _, each in shares])
        usable = np.array([share * np.isfinite(each.value) for share, each in shares])
        usable /= usable.sum(axis=0)
        whole = cls(np.exp((usable * np.log(np.where(usable > 0, values, 1.0))).sum(axis=0)))
        for weight, (_, each) in zip(or_else(usable), shares, strict=True):
            whole.parts += [p._replace(weight=p.weight * weight, shown=p.shown * weight) for p in each.parts]
            whole.cautions.add_all(each.cautions, weight >= 0.5)
            whole.rejected = each.rejected | whole.rejected
            whole.obstacles += each.obstacles
            whole.edges |= each.edges
            whole.is_named |= each.is_named
            whole.is_irregular |= each.is_irregular
            whole.hides_a_range |= each.hides_a_range
        return whole

    @property
    def reason(self) -> str:
        """Why there is no value."""
        commonest = Counter(self.obstacles).most_common(2)
        return "; ".join(text for text, _ in commonest) or "no model is made for this system in this phase"

    def failure(self, solute: str, solvent: str, phase: str) -> Notice:
        return Kind.NO_VALUE.of(solute=solute, solvent=solvent, phase=phase, reason=self.reason)

    def _mean(self, values: Iterable[Floats]) -> Array:
        total = 0.0 * self.value
        for part, each in zip(self.parts, values, strict=True):
            total += np.where(part.weight > 0, part.weight * each, 0.0)
        return total

    @once
    def input_error(self) -> Array:
        return self._mean(part.run.input_error for part in self.parts)

    @once
    def error(self) -> Array:
        own = self._mean(np.hypot(part.error, part.run.input_error) for part in self.parts)
        return np.minimum(np.hypot(own, self.added_error), LARGEST_ERROR)

    @property
    def spread(self) -> Array:
        """The 90 % interval is the value times or over exp(spread)."""
        factor = self._mean(
            np.where(
                np.equal(part.run.own.source, ""), part.interval_factor, np.minimum(part.interval_factor, _MEASURED)
            )
            for part in self.parts
        )
        return spread_of(self.error, np.hypot(self.input_error, self.added_error), factor)

    def is_wide(self, explain: bool = False) -> Where:
        """A model that the user named is their choice, and only its estimate says how wide it is."""
        if not self.parts or not (explain or (not self.is_named and some(self._may_be_wide))):
            return False
        if self.value.ndim == 1:
            spread = self.spread
        else:
            spread, rows = np.zeros(self.value.shape), np.asarray(self._may_be_wide.any(axis=1))
            spread[rows] = self._among(rows).spread
        # The critical point and a wrong unit have warnings of their own.
        is_explained = np.logical_or(self.added_error >= 0.15, self.cautions.where(Kind.OTHER_UNITS))
        return (spread > _WIDE) & ~is_explained

    @once
    def _may_be_wide(self) -> Mask:
        """Working out the interval takes a run for each input, so a rough bound is tried first."""
        rough = np.zeros(self.value.shape)
        for part in self.parts:
            of_inputs = sum(each.error**2 for each in part.run.inputs.values())
            spread = spread_of(np.sqrt(part.error**2 + of_inputs), np.sqrt(of_inputs), part.interval_factor)
            rough += part.weight * spread
        return rough > 0.9 * _WIDE

    def _among(self, rows: Mask) -> "Result":
        parts = [part.among(rows) for part in self.parts]
        return Result(self.value[rows], parts=parts, added_error=rows_of(self.added_error, rows))

    @property
    def system_class(self) -> Words:
        names = np.array([part.system_class for part in self.parts], dtype=object)
        return names[np.argmax([part.weight + np.zeros(self.value.shape) for part in self.parts], axis=0)]

    @once
    def shown(self) -> list[Part]:
        """The parts that have a share of the value, the largest first."""
        parts = [part for part in self.parts if some(part.shown > 0)]
        return sorted(parts, key=lambda part: (-np.mean(part.shown), part.run.model.name))

    @property
    def weights(self) -> dict[str, Floats]:
        shares: dict[str, Floats] = {}
        for part in self.shown:
            shares[part.run.model.name] = shares.get(part.run.model.name, 0.0) + part.shown
        return shares

    @property
    def inputs(self) -> dict[str, Value]:
        """Those of the models that give the value, and of the carrier."""
        found: dict[str, Value] = {}
        for part in (*self.shown, *(part for part in self.parts if not part.is_leader)):
            found |= {key: each for key, each in sorted(part.run.inputs.items()) if key not in found}
        return found | {key: each for key, each in self.background.items() if key not in found}

    @property
    def sensitivities(self) -> dict[str, float]:
        """By input, the size of d ln(D)/d ln(input). Those behind the theory's value count as a half."""
        found = {key: 0.5 for key, each in self.background.items() if each.unit}
        for part in reversed(self.shown):
            found |= part.run.sensitivities()
        return found

    def names(self, is_leader: bool) -> list[str]:
        parts = (part for part in self.parts if part.is_leader == is_leader)
        return list(dict.fromkeys(part.run.model.name for part in parts if not is_leader or some(part.weight > 0)))

    @property
    def measurements(self) -> list[str]:
        """Citations of the measurements of this very system that the value rests on."""
        parts = (part for part in self.parts if some(part.weight > 0.2))
        return list(filter(None, dict.fromkeys([*(str(part.run.own.source) for part in parts), *self.cited])))

    def as_input(self, explain: bool) -> Value:
        if np.isnan(self.value).all():
            raise Unavailable(self.reason)
        if not explain:
            return Value(self.value, "", 0.0, self.cautions)
        return Value(self.value, " and ".join(self.weights), self.error, self.cautions)
