"""The steps of the finite differences behind a state's derivatives."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from diffplug.mixtures.fick import off_diagonal
from diffplug.numerics import VANISHING, Array, Floats, Where

_STEP = 2e-4
_CENTRAL = (-1.0, -0.5), (1.0, 0.5), (1.0, 0.0)
_ONE_SIDED = (1.0, -2.5), (2.0, 4.0), (3.0, -1.5)
"""Numbers of steps, each with its weight. The state itself is left out, as it may lie on a phase boundary."""


class Step(NamedTuple):
    size: Floats
    T: Floats = 0.0
    P: Floats = 0.0
    zs: Floats = 0.0
    side: Floats = 0.0
    """1 or -1 where only that side is open."""

    @classmethod
    def in_temperature(cls, T: Floats) -> "Step":
        return cls(size := 0.1 * _STEP * T, T=size)

    @classmethod
    def in_pressure(cls, P: Floats, is_liquid: Where) -> "Step":
        """A liquid hardly feels pressure, so it takes a longer step to rise above rounding."""
        return cls(size := _STEP * P * np.where(is_liquid & (P < 1e6), 300.0, 1.0), P=size)

    @classmethod
    def in_fraction(cls, zs: Array, place: int) -> "Step":
        own, rest = zs[..., place], (zs + VANISHING) * off_diagonal(zs.shape[-1])[place]
        size = _STEP * np.maximum(np.minimum(own, 1.0 - own), 0.05)
        change = size[..., None] * (np.eye(zs.shape[-1])[place] - rest / rest.sum(axis=-1, keepdims=True))
        side = np.where(own <= size, 1.0, np.where(own >= 1.0 - size, -1.0, 0.0))
        return cls(size, zs=np.where(np.abs(change) < 1e-100, 0.0, change), side=side)

    def stencil(self, shape: tuple[int, ...]) -> Iterator[tuple[Floats, Floats]]:
        """For each state, how many steps to take and the weight of the result there."""
        side = self.side + np.zeros(shape)
        for central, sided in list(zip(_CENTRAL, _ONE_SIDED, strict=True))[: 3 if side.any() else 2]:
            count, weight = (np.where(side == 0, a, side * b)[()] for a, b in zip(central, sided, strict=True))
            yield count, weight / self.size
