"""Every component dilute in every other, as one polynomial in T for the whole matrix."""

from bisect import bisect
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from diffplug.engine.evaluator import NO_SPANS, Evaluator, Isobar, with_span
from diffplug.engine.states import StateArrays
from diffplug.engine.tiles import T_TERMS
from diffplug.errors import DiffplugError
from diffplug.numerics import ATMOSPHERE, Array

Cautions = tuple[tuple[int, str], ...]
"""Each with the column, that is the solvent, that it is about."""

_MOST_BYTES = 2**26
_EXPONENTS = np.arange(T_TERMS, dtype=float)
_BINOMIALS = np.array(
    [[float(np.prod([(n - i) / (i + 1) for i in range(k)])) for k in range(T_TERMS)] for n in range(T_TERMS)]
)
_NEGLIGIBLE = 1e-13


class PairMatrix:
    def __init__(self, count: int, evaluator_for: Callable[[int, int], Evaluator]) -> None:
        self._count = count
        self._evaluators = [evaluator_for(i, j) for i in range(count) for j in range(count)]
        self.isobars: dict[float | None, Isobar] = {}
        """As an Evaluator's. A row holds the middle T, the exponents, the coefficients of all pairs, and the cautions."""
        self._bytes = 0

    def at(self, T: float, P: float | None) -> tuple[Array, Cautions]:
        edges, rows = self.isobars.get(P, NO_SPANS)
        row = rows[bisect(edges, T)] or self._row(T, P)
        if row is None:
            return self.by_column([T] * self._count, [P] * self._count)
        middle, exponents, coefficients, cautions = row
        return ((T - middle) ** exponents).dot(coefficients).reshape(self._count, -1), cautions

    def by_column(self, temperatures: Sequence[float], pressures: Sequence[float | None]) -> tuple[Array, Cautions]:
        """With each solvent at a state of its own."""
        values, cautions = [], []
        for place, evaluator in enumerate(self._evaluators):
            T, P = temperatures[place % self._count], pressures[place % self._count]
            value, texts = evaluator.scalar(T, P) or evaluator.values(StateArrays.of(T, P))
            values.append(value)
            cautions += [(place % self._count, text) for text in texts]
        return np.reshape(values, (self._count, -1)), tuple(dict.fromkeys(cautions))

    def _row(self, T: float, P: float | None) -> Any:
        tiles = [tile for evaluator in self._evaluators if (tile := evaluator.tile(T, P))]
        if len(tiles) < len(self._evaluators):
            return None
        # Tiles nest, so the narrowest lies inside all the others. Move every polynomial to its middle.
        span = min(tiles, key=lambda tile: tile.T_width)
        powers = np.array([tile.along_isobar(P or ATMOSPHERE) for tile in tiles])
        shifts = span.middle - np.array([tile.middle for tile in tiles])
        moved = np.zeros((T_TERMS, len(tiles)))
        for n in range(T_TERMS):
            moved[: n + 1] += _BINOMIALS[n, : n + 1, None] * powers[:, n] * shifts ** _EXPONENTS[n::-1, None]
        sizes = np.abs(moved / moved[0]).max(axis=1) * (span.T_width / 2) ** _EXPONENTS
        terms = int(np.flatnonzero(sizes > _NEGLIGIBLE)[-1]) + 1
        cautions = dict.fromkeys(
            (place % self._count, text) for place, tile in enumerate(tiles) for text in tile.cautions
        )
        row = span.middle, _EXPONENTS[:terms], moved[:terms].copy(), tuple(cautions)
        self._bytes += moved.nbytes + 1000
        if self._bytes > _MOST_BYTES:
            self.isobars.clear()
            self._bytes = 0
        self.isobars[P] = with_span(self.isobars.get(P, NO_SPANS), span, row)
        return row


def checked_matrix(value: Any, shape: tuple[int, ...], key: str, positive: bool = True) -> Array:
    matrix = np.asarray(value, dtype=float)
    if matrix.size != np.prod(shape) or (matrix.size > 1 and matrix.shape != shape):
        raise DiffplugError(f"{key} must have the shape {shape}, not {matrix.shape}.")
    if not (np.isfinite(matrix) & ((matrix > 0) | (not positive))).all():
        raise DiffplugError(f"{key} must be finite{' and positive' * positive}.")
    return matrix.reshape(shape)
