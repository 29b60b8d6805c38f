"""Array types, and the smooth switches that keep results free of steps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
PLAIN_NUMBERS = frozenset({float, int, np.float64})
"""The types of T and P that take the scalar fast path."""

ATMOSPHERE = 101325.0
AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
FARADAY = 96485.33212331001
GAS_CONSTANT = AVOGADRO * BOLTZMANN
ROOM_TEMPERATURE = 298.15


def ramp(value: Any, start: float, end: float) -> Any:
    """Exactly 0 up to `start` and exactly 1 from `end`, with two continuous derivatives."""
    t = np.minimum(np.maximum((value - start) / (end - start), 0.0), 1.0)
    return t * t * t * (10.0 + t * (6.0 * t - 15.0))


def soft_cap(value: Any, start: Any, cap: Any) -> Any:
    """`value` up to `start`, then levelling off smoothly at `cap`. With `cap` below `start` it is a floor."""
    width = 2.0 * (cap - start)
    excess = (value - start) / width
    t = np.minimum(np.maximum(excess, 0.0), 1.0)
    return np.where(excess <= 0.0, value, start + width * (t - t**3 + 0.5 * t**4))
