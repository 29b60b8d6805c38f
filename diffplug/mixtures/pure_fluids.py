"""What the dense bridge needs of each component alone. It depends only on T and P, so a table can hold it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from diffplug.curves.tiles import TOLERANCE, Sample, Table
from diffplug.mixtures.pair_tables import HELD, Limit, PairTables
from diffplug.numerics import GAS_CONSTANT, Array, Floats, across, every, ramp, soft_cap, some
from diffplug.resolver.pure.peng_robinson import peng_robinson
from diffplug.resolver.scopes import HYPOTHETICAL_CAP, HYPOTHETICAL_FROM, Substance

_CONDENSING = (0.6, 1.4)
"""The reduced densities between which a fluid begins to count as a liquid."""
_CALLS_FOR_A_TABLE = 400


def liquid_likeness(reduced_density: Floats, volume: Floats, liquid_volume: Floats) -> Floats:
    """g in the bridge."""
    if not some(reduced_density > _CONDENSING[0]):
        return 0.0
    condensed = 1.0 if every(reduced_density >= _CONDENSING[1]) else ramp(reduced_density, *_CONDENSING)
    return condensed * soft_cap((liquid_volume / volume) ** 2, 1.0, 1.2)


class Alone(NamedTuple):
    """Each is shaped (..., fluids), but for the last, which has every component."""

    liquid_volume: Array
    """That of the stand-in."""
    scale: Array
    """What the densities add: in a pure fluid the bridge gives scale D_gas^(1 - g) D_liquid^g."""
    likeness: Array
    relevance: Array


class PureFluids:
    """The components that the cubic describes, in the phase of one dense limit."""

    def __init__(self, fluids: tuple[Substance, ...], count: int, tables: PairTables, limit: Limit) -> None:
        self._equation, self._tables, self._limit = peng_robinson(fluids), tables, limit
        self._Tc = np.array([each.Tc for each in fluids])
        self._table = Table(self._sample, 3 * len(fluids) + count, price=_CALLS_FOR_A_TABLE)

    def at(self, T: Floats, P: Floats, is_direct: bool) -> Alone:
        size, rows = len(self._Tc), self._rows(T, P) if is_direct else self._table.at(T, P)[0]
        shares = rows[..., 2 * size :] - 1.0
        shares *= shares > 2 * TOLERANCE  # A share of zero decides what is read and warned of, so it must be exact.
        return Alone(rows[..., :size], rows[..., size : 2 * size], shares[..., :size], shares[..., size:])

    def _rows(self, T: Floats, P: Floats) -> Array:
        """A table holds positive numbers, so the two shares are raised by one."""
        kelvin, pascal, Tc = across(T) + 0.0 * self._Tc, across(P), self._Tc
        held = soft_cap(kelvin, HYPOTHETICAL_FROM * Tc, HYPOTHETICAL_CAP * Tc)
        liquid_volume = self._equation.each_alone(held, pascal, "liquid").molar_volume
        own = self._equation.each_alone(kelvin, pascal, self._limit.phase)
        volume, ideal = own.molar_volume, GAS_CONSTANT * kelvin / pascal
        g = liquid_likeness(own.reduced_density, volume, liquid_volume) + 0.0 * volume
        scale = volume / ideal * (ideal / liquid_volume) ** g
        return np.concatenate([liquid_volume, scale, 1.0 + g, 1.0 + self._tables.relevance(self._limit, T, P)], axis=-1)

    def _sample(self, T: Array, P: Array, rows: Sequence[int]) -> Sample:
        return Sample(self._rows(T, P).T[list(rows)], joints=lambda _: np.outer(HELD, self._Tc).ravel().tolist())
