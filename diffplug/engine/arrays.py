"""Long arrays of states, read off the tiles in time and memory proportional to their length."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from diffplug.engine.outcome import Outcome
from diffplug.engine.tiles import Tile, Tiles
from diffplug.numerics import Array

_CHUNK = 1 << 14
"""Small enough for the work arrays to stay in the processor's cache."""
_SORTING_CHUNK = 1 << 18
_WORTH_A_TILE = 32
"""Fewer states than this in a tile cost less to evaluate in full."""
_CELLS = 16384
_CELL_NODES = 0.5 - 0.5 * np.cos(np.pi * (np.arange(4) + 0.5) / 4)
_CELL_FIT = np.linalg.inv(np.vander(_CELL_NODES))
_CELL_TOLERANCE = 1e-12


def fill_from_tiles(tiles: Tiles, T: Array, P: Array, index: Any, outcome: Outcome) -> None:
    """Fill in the elements at `index` that lie in tiles with a polynomial. The rest stay NaN."""
    for start in range(0, len(index), _SORTING_CHUNK):
        part = index[start : start + _SORTING_CHUNK]
        for corner, members in _grouped(*tiles.root_place(T[part], P[part]), part):
            _fill(tiles, tiles.root(*corner), T, P, members, outcome)


def _grouped(first: Array, second: Array, index: Any) -> Iterator[tuple[tuple[float, float], Any]]:
    order = np.lexsort((first, second))
    first, second = first[order], second[order]
    starts = np.flatnonzero(np.r_[True, (first[1:] != first[:-1]) | (second[1:] != second[:-1])])
    for start, members in zip(starts, np.split(index[order], starts[1:]), strict=True):
        if len(members) >= _WORTH_A_TILE:
            yield (float(first[start]), float(second[start])), members


def _fill(tiles: Tiles, tile: Tile, T: Array, P: Array, index: Any, outcome: Outcome) -> None:
    if tile.parts:
        for (i, j), members in _grouped(*tile.child_place(T[index], P[index]), index):
            _fill(tiles, tiles.child(tile, int(i), int(j)), T, P, members, outcome)
    elif tile.coefficients is not None:
        for start in range(0, len(index), _CHUNK):
            part = index[start : start + _CHUNK]
            outcome.value[part] = tile.values(T[part], P[part])
        for text in tile.cautions:
            outcome.warn(text, index)


class Cubics:
    """One isobar's tiles recut as cubics on equal cells, so that a temperature finds its cell by one multiplication.

    A cell that has a warning, or that a cubic does not match to rounding, gives NaN.
    """

    def __init__(self, tiles: Tiles, low: float, high: float, P: float) -> None:
        width = 2.0 ** math.ceil(math.log2(max(high - low, 1.0) / _CELLS))
        self._per_kelvin, first = 1 / width, math.floor(low / width)
        self._origin, count = first * width, math.floor(high / width) - first + 1
        table = np.full((4, count), np.nan)
        cell = 0
        while cell < count:
            tile = tiles.leaf(max(self._origin + cell * width, float(low)), P, narrowest=width)
            end = max(min(int((tile.T + tile.T_width - self._origin) / width), count), cell + 1)
            if tile.coefficients is not None and not tile.cautions:
                table[:, cell:end] = _recut(tile, P, self._origin + np.arange(cell, end) * width, width)
            cell = end
        self.has_gaps = bool(np.isnan(table).any())
        # Packed as complex numbers, two coefficients cost one look-up.
        self._high, self._low = (np.ascontiguousarray(half.T).view(complex).ravel() for half in (table[:2], table[2:]))

    def __call__(self, T: Array) -> tuple[Array, Any]:
        """The values, and the places of those that are NaN."""
        result, gaps = np.empty(len(T)), [np.empty(0, dtype=np.intp)]
        buffers: Any = (
            np.empty(_CHUNK),
            np.empty(_CHUNK),
            np.empty(_CHUNK, dtype=np.intp),
            np.empty(_CHUNK, dtype=complex),
        )
        for start in range(0, len(T), _CHUNK):
            total = result[start : start + _CHUNK]
            t, whole, cells, pair = (buffer[: len(total)] for buffer in buffers)
            np.subtract(T[start : start + _CHUNK], self._origin, out=t)
            t *= self._per_kelvin
            cells[:] = np.floor(t, out=whole)
            t -= whole
            self._high.take(cells, out=pair, mode="clip")
            np.multiply(pair.real, t, out=total)
            total += pair.imag
            total *= t
            self._low.take(cells, out=pair, mode="clip")
            total += pair.real
            total *= t
            total += pair.imag
            if self.has_gaps:
                gaps.append(start + np.flatnonzero(np.isnan(total)))
        return result, np.concatenate(gaps)


def _recut(tile: Tile, P: float, starts: Array, width: float) -> Array:
    powers = tile.along_isobar(P)[::-1]
    cubics = _CELL_FIT @ np.polyval(powers, starts + _CELL_NODES[:, None] * width - tile.middle)
    is_exact = np.abs(cubics[-1] / np.polyval(powers, starts - tile.middle) - 1) < _CELL_TOLERANCE
    return np.where(is_exact, cubics, np.nan)
