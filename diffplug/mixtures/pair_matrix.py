"""Every component dilute in every other, as one polynomial in T for the whole matrix."""

import struct
from bisect import bisect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from diffplug.engine.evaluator import NO_SPANS, Evaluator, Isobar, with_span
from diffplug.engine.states import StateArrays
from diffplug.engine.tiles import T_TERMS, TOLERANCE, Tile
from diffplug.numerics import ATMOSPHERE, Array

Cautions = tuple[tuple[int, str], ...]
"""Each with the column, that is the solvent, that it is about."""

_MOST_BYTES = 2**27
_EXPONENTS = np.arange(T_TERMS, dtype=float)
_TERMS = 8
_pack = struct.Struct(f"{_TERMS}d").pack


def evaluated(row: Any, T: float, shape: tuple[int, int]) -> Array:
    """struct is the quickest way to a small array."""
    t = T - row[0]
    t2 = t * t
    t4 = t2 * t2
    powers = np.frombuffer(_pack(1.0, t, t2, t2 * t, t4, t4 * t, t4 * t2, t4 * t2 * t))
    return powers.dot(row[1]).reshape(shape)  # type: ignore[no-any-return]


def _shifted(powers: Array, shifts: Array) -> Array:
    """The same polynomials, one a column, about origins that lie `shifts` further on."""
    moved = powers.copy()
    for lowest in range(T_TERMS - 1):
        for n in range(T_TERMS - 2, lowest - 1, -1):
            moved[n] += shifts * moved[n + 1]
    return moved


class PairMatrix:
    def __init__(self, count: int, evaluator_for: Callable[[int, int], Evaluator]) -> None:
        self._count = count
        self._evaluators = [evaluator_for(i, j) for i in range(count) for j in range(count)]
        self.isobars: dict[float | None, Isobar] = {}
        """As an Evaluator's. A row holds the middle T, the coefficients of all pairs, and the cautions."""
        self._bytes = 0
        self._last: Any = None, np.zeros((2, count**2)), np.zeros((T_TERMS, count**2)), {}

    def at(self, T: float, P: float | None) -> tuple[Array, Cautions]:
        edges, rows = self.isobars.get(P, NO_SPANS)
        row = rows[bisect(edges, T)] or self._row(T, P)
        if row is None:
            return self.by_column([T] * self._count, [P] * self._count)
        return evaluated(row, T, (self._count, self._count)), row[2]

    def by_column(self, temperatures: Sequence[float], pressures: Sequence[float | None]) -> tuple[Array, Cautions]:
        """With each solvent at a state of its own."""
        values, cautions = [], []
        for place, evaluator in enumerate(self._evaluators):
            T, P = temperatures[place % self._count], pressures[place % self._count]
            value, texts = evaluator.scalar(T, P) or evaluator.values(StateArrays.of(T, P))
            values.append(value)
            cautions += [(place % self._count, text) for text in texts]
        return np.reshape(values, (self._count, -1)), tuple(dict.fromkeys(cautions))

    def _polynomials(self, T: float, P: float | None) -> Any:
        """Each pair's tile edges, coefficients and cautions at a state. Most are still those of the last state."""
        last_P, bounds, powers, cautions = self._last
        bounds, powers, cautions = bounds.copy(), powers.copy(), dict(cautions)
        is_stale = (bounds[0] > T) | (bounds[1] <= T) | (last_P != P)
        for place in np.flatnonzero(is_stale).tolist():
            if (tile := self._evaluators[place].tile(T, P)) is None:
                return None
            bounds[:, place], powers[:, place] = (tile.T, tile.T + tile.T_width), tile.along_isobar(P or ATMOSPHERE)
            cautions.pop(place, None)
            if tile.cautions:
                cautions[place] = tile.cautions
        self._last = P, bounds, powers, cautions
        return bounds, powers, cautions

    def _row(self, T: float, P: float | None) -> Any:
        if (found := self._polynomials(T, P)) is None:
            return None
        bounds, powers, texts = found
        # Tiles nest, so the narrowest lies inside all the others. Move every polynomial to its middle.
        start, end = float(bounds[0].max()), float(bounds[1].min())
        span = Tile(start, end - start, 0.0, 0.0)
        moved = _shifted(powers, span.middle - bounds.mean(axis=0))
        # A narrower span needs fewer terms, and it is their number that sets the speed.
        while (
            np.abs(moved[_TERMS:] / moved[0]).max(axis=1) * (span.T_width / 2) ** _EXPONENTS[_TERMS:]
        ).sum() > TOLERANCE:
            half = Tile(span.T if T < span.middle else span.middle, span.T_width / 2, 0.0, 0.0)
            span, moved = half, _shifted(moved, np.array([half.middle - span.middle]))
        cautions = dict.fromkeys((place % self._count, text) for place in sorted(texts) for text in texts[place])
        row = span.middle, moved[:_TERMS].copy(), tuple(cautions)
        self._bytes += row[1].nbytes + 1000
        if self._bytes > _MOST_BYTES:
            self.isobars.clear()
            self._bytes = 0
        self.isobars[P] = with_span(self.isobars.get(P, NO_SPANS), span, row)
        return row
