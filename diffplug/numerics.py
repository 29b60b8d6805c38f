"""Array types, smooth switches, and helpers for code that serves one state or an array of them.

In such code states are the leading axis, and one state has none: T is then a number and x a vector. numpy takes a
microsecond for any operation on an array, so the helpers keep numbers out of arrays.
"""

from collections.abc import Callable, Sequence
from functools import cache
from types import EllipsisType
from typing import Any, Generic, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Places = NDArray[np.intp]
Words = NDArray[np.object_]
Floats: TypeAlias = Array | float
"""One number for each state, or one for all."""
Shaped: TypeAlias = Any
"""A result as the user gets it: a plain number or word for one state, and an array of their shape for many."""
Where: TypeAlias = Mask | bool | np.bool_
Index: TypeAlias = Places | Mask | slice | EllipsisType
PLAIN_NUMBERS = frozenset({float, int, np.float64})
"""The types of T and P that take the scalar fast path."""

ATMOSPHERE = 101325.0
AVOGADRO = 6.02214076e23
BOLTZMANN = 1.380649e-23
FARADAY = 96485.33212331001
GAS_CONSTANT = AVOGADRO * BOLTZMANN
ROOM_TEMPERATURE = 298.15
VANISHING = 1e-150
"""Added to mole fractions, so that a ratio of two that are zero is one. Its square is still a float."""

Kept = TypeVar("Kept")


def ramp(value: Any, start: Floats, end: Floats) -> Any:
    """Exactly 0 up to `start` and exactly 1 from `end`, with two continuous derivatives."""
    if isinstance(value, float) and isinstance(start, float) and value <= start < end:
        return 0.0
    way = (value - start) / (end - start)
    if isinstance(way, np.ndarray) and way.size == 1 and not 0.0 < (only := way.item()) < 1.0 and only == only:
        return np.full(way.shape, float(only > 0.0))
    t = smaller(larger(way, 0.0), 1.0)
    return t * t * t * (10.0 + t * (6.0 * t - 15.0))


def soft_cap(value: Any, start: Any, cap: Any) -> Any:
    """`value` up to `start`, then levelling off smoothly at `cap`. With `cap` below `start` it is a floor."""
    width = 2.0 * (cap - start)
    excess = (value - start) / width
    if every(excess <= 0.0):
        return value + 0.0 * excess
    t = smaller(larger(excess, 0.0), 1.0)
    return pick(excess <= 0.0, value, start + width * (t + t * t * t * (0.5 * t - 1.0)))


def soft_floor(value: Any, floor: float, width: float) -> Any:
    """As `soft_cap`, but with no joint, so that one polynomial can follow it."""
    return floor + width * np.logaddexp((value - floor) / width, 0.0)


def larger(one: Any, other: Any) -> Any:
    if isinstance(one, float) and isinstance(other, float):
        return other if other > one else one
    return np.maximum(one, other)


def smaller(one: Any, other: Any) -> Any:
    if isinstance(one, float) and isinstance(other, float):
        return other if other < one else one
    return np.minimum(one, other)


def pick(where: Any, one: Any, other: Any) -> Any:
    return np.where(where, one, other) if isinstance(where, np.ndarray) else one if where else other


def or_else(values: Any, stand_in: Floats = 0.0) -> Any:
    """`values` with each NaN replaced. numpy's nan_to_num takes ten times as long."""
    return pick(values == values, values, stand_in)


def bare(values: Array) -> Any:
    """A scope's array of one state as a number."""
    return values[0] if len(values) == 1 else values


def some(where: Any) -> bool:
    return bool(np.count_nonzero(where) if isinstance(where, np.ndarray) and where.size != 1 else where)


def every(where: Any) -> bool:
    return np.count_nonzero(where) == where.size if isinstance(where, np.ndarray) and where.size != 1 else bool(where)


def dot(one: Any, other: Any) -> Any:
    """The sum over the components, for each state."""
    return one.dot(other) if other.ndim == 1 else np.einsum("...i,...i->...", one, other)


def applied(matrix: Any, vector: Any) -> Any:
    """Each state's matrix times its vector."""
    return matrix.dot(vector) if vector.ndim == 1 else np.einsum("...ij,...j->...i", matrix, vector)


def across(value: Any, axes: int = 1) -> Any:
    """One number a state, shaped to multiply that state's vector, or with two axes its matrix."""
    return value.reshape(value.shape + (1,) * axes) if isinstance(value, np.ndarray) else value


def column(numbers: Sequence[Floats]) -> Array:
    """One row a pair, shaped to multiply an array of pairs times states."""
    return np.array(numbers, dtype=float)[:, None]


@cache
def identity(count: int) -> Array:
    matrix = np.eye(count)
    matrix.flags.writeable = False
    return matrix


class once(Generic[Kept]):
    """functools.cached_property, less the lock that Python 3.11 holds for all instances while one computes."""

    def __init__(self, compute: Callable[[Any], Kept]) -> None:
        self._compute, self._name, self.__doc__ = compute, compute.__name__, compute.__doc__

    def __get__(self, instance: Any, owner: Any = None) -> Kept:
        if instance is None:
            return self  # type: ignore[return-value]
        value = instance.__dict__[self._name] = self._compute(instance)
        return value
