"""Several positive functions of T and P as polynomials on a fixed tree of tiles, built as they are needed.

A function, or row, is settled on a tile once its polynomial matches it to TOLERANCE and the same notes hold all over
it. Rows that are not settled are sampled again on the tile's parts, and at the last are left to the function itself.
So a table changes no result, and any plugin gets its speed.
"""

import math
from bisect import bisect
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from diffplug.errors import DiffplugError
from diffplug.numerics import Array, Index, Where, some

TOLERANCE = 1e-9
TERMS = 8
"""The most in T, or in P, that a tile is read with. Their number sets the speed."""
_T_NODES, _P_NODES = 15, 9
_NODES_IF_SMALL = 13, 8
_SPARE_TERMS = 2
"""The last terms of a series measure its error."""
_MOST_JOINTS = 3
_FINEST = 2.0**-16
"""The narrowest tile, as a fraction of its T or P."""
_MOST_BYTES, _MOST_ANSWERS = 2**28, 2**19
_FEW, _WORTH_A_TILE = 64, 24
"""A few states are a column's stages, which will be asked for again. Of many, stray ones are not worth a tile."""
_STATES_PER_CALL = 8
"""So many more states in an array cost the function about as much as one more call."""
_SAME_KELVIN = 16
"""Calls that keep to one kelvin need one tile of many, so they pay that much sooner."""
_LOWEST_PRESSURE = 2.0**-40
_EXPONENTS = [np.arange(count, dtype=float) for count in range(TERMS + 1)]
_TO_POWERS = np.array([np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, TERMS - k - 1)) for k in range(TERMS)], float).T

Notes = dict[tuple[int, str], Where]
"""By row and text, where a caution holds. Where the row has no value, the text says why. An empty one only marks."""


@dataclass
class Sample:
    values: Array
    """Shaped (rows, states), and NaN where there is none."""
    notes: Notes = field(default_factory=dict)
    irregular: set[int] = field(default_factory=set)
    """Rows whose values here say nothing of the neighbouring states."""
    unsure: set[int] = field(default_factory=set)
    """Rows whose notes may change between these states."""
    joints: Callable[[int], Iterable[float]] = lambda row: ()
    """The temperatures at which a row has a joint."""

    def note(self, row: int, text: str, where: Where, index: Index = ...) -> None:
        if some(where):
            mask = self.notes.setdefault((row, text), np.zeros(self.values.shape[1], dtype=bool))
            assert isinstance(mask, np.ndarray)
            mask[index] |= where


Function = Callable[[Array, Array, Sequence[int]], Sample]


@lru_cache(maxsize=4)
def _nodes(count: int) -> tuple[Array, Any]:
    """From -1 to 1, just inside the ends, and the matrix that turns values there into a Chebyshev series."""
    nodes = -np.cos(np.pi * np.arange(count) / (count - 1)) * (1.0 - 1e-9) if count > 1 else np.zeros(1)
    return nodes, np.linalg.inv(chebyshev.chebvander(nodes, count - 1))


def _narrowed(count: int, whole: tuple[float, float], part: tuple[float, float]) -> Array:
    """From a series on a range to the same polynomial's series on a part of it."""
    nodes, to_series = _nodes(count)
    places = (part[0] + part[1] + nodes * (part[1] - part[0]) - whole[0] - whole[1]) / (whole[1] - whole[0])
    return np.asarray(to_series @ np.cos(np.arccos(places)[:, None] * np.arange(count)))


class Tile:
    """Covers T[0] <= T < T[1], and likewise in P. It has `cuts`, or else `powers`."""

    def __init__(self, T: tuple[float, float], P: tuple[float, float], series: Array, pending: list[int]) -> None:
        self.T, self.P, self.series, self.pending = T, P, series, pending
        self.T_middle, self.P_middle = (T[0] + T[1]) / 2, (P[0] + P[1]) / 2
        self.is_gas = False
        """Whether the polynomials are those of P times the value."""
        self.notes: Notes = {}
        self.direct: list[int] = []
        """The rows that are left to the function."""
        self.cuts: tuple[list[float], list[float]] | None = None
        self.children: dict[tuple[int, int], Tile] = {}
        self.powers: Any = None
        """Of P - P_middle and T - T_middle, shaped (terms in P, terms in T times rows)."""
        self.terms = 1, 1

    def along_isobar(self, P: float) -> Array:
        """The coefficients of 1, T - T_middle and on, shaped (terms, rows)."""
        count = self.terms[1]
        powers = self.powers[0] if count == 1 else ((P - self.P_middle) ** _EXPONENTS[count]).dot(self.powers)
        return (powers / P if self.is_gas else powers).reshape(self.terms[0], -1)  # type: ignore[no-any-return]

    def value(self, T: float, P: float) -> Any:
        count, powers = self.terms[1], self.powers
        powers = powers[0] if count == 1 else ((P - self.P_middle) ** _EXPONENTS[count]).dot(powers)
        terms = (T - self.T_middle) ** _EXPONENTS[self.terms[0]]
        return (terms / P if self.is_gas else terms).dot(powers.reshape(self.terms[0], -1))

    def values(self, T: Array, P: Array) -> Any:
        """Shaped (states, rows)."""
        in_T = np.vander(T - self.T_middle, self.terms[0], increasing=True)
        in_P = np.vander(P - self.P_middle, self.terms[1], increasing=True)
        basis = ((in_P / P[:, None] if self.is_gas else in_P)[:, :, None] * in_T[:, None, :]).reshape(len(T), -1)
        return basis @ self.powers.reshape(basis.shape[1], -1)


class Table:
    """A root tile spans an octave in T and two in P.

    All pressures below `flat_below` share one, and with `has_pressure` false the function takes no notice of P.
    Nothing is built until the function has been called `price` times, so that a few calls pay for no tile.
    A root is halved `unseen` times in T and in P before it is sampled, where a column visits little of it.
    """

    def __init__(
        self,
        function: Function,
        rows: int,
        flat_below: float = 0.0,
        has_pressure: bool = True,
        price: float = 0,
        unseen: tuple[int, int] | None = None,
    ) -> None:
        self.function, self.rows, self._price, self._unseen = function, rows, price, unseen
        self._flat_below = flat_below if has_pressure else math.inf
        self._T_nodes, self._P_nodes = _NODES_IF_SMALL if unseen else (_T_NODES, _P_NODES if has_pressure else 1)
        self._roots: dict[tuple[int, int], Tile] = {}
        self._last: Tile | None = None
        self._bytes = self._calls = 0
        self._calls_by_kelvin = Counter[int]()
        self._visits = Counter[tuple[Tile | None, tuple[int, int]]]()
        """How many states of arrays have fallen where a tile is not yet built."""
        self._answers: dict[tuple[float, float], tuple[Array, Notes]] = {}
        """What the function gave before there were tiles. A state that comes again gets the very same numbers."""

    def _is_worth_building(self, T: float) -> bool:
        self._calls += 1
        self._calls_by_kelvin[kelvin := int(T)] += 1
        return max(self._calls, _SAME_KELVIN * self._calls_by_kelvin[kelvin] - _SAME_KELVIN) > self._price

    def leaf(self, T: float, P: float) -> Tile | None:
        """None while this state is left to the function."""
        tile = self._last
        if tile is not None and tile.T[0] <= T < tile.T[1] and tile.P[0] <= P < tile.P[1]:
            return tile
        if self._calls <= self._price and not self._is_worth_building(T):
            return None
        tile = self._root(math.frexp(T)[1], -99 if P < self._flat_below else math.frexp(P)[1] >> 1)
        while tile.cuts:
            place = bisect(tile.cuts[0], T), bisect(tile.cuts[1], P)
            tile = tile.children.get(place) or self._child(tile, *place)
        self._last = tile
        return tile

    def at(self, T: Any, P: Any) -> tuple[Any, Notes]:
        """The rows, shaped (..., rows), and the notes."""
        if isinstance(T, np.ndarray):
            return self.many(T, P, 1 if len(T) <= _FEW else _WORTH_A_TILE)
        T, P = float(T), float(P)  # numpy's own numbers are slower at all that follows.
        if (known := self._answers.get((T, P))) is not None:
            return known[0].copy(), known[1]
        if (tile := self.leaf(T, P)) is None:
            sample = self.function(np.array([T]), np.array([P]), range(self.rows))
            notes: Notes = {key: True for key, where in sample.notes.items() if np.any(where)}
            if len(self._answers) * self.rows < _MOST_ANSWERS:
                self._answers[T, P] = sample.values[:, 0].copy(), notes
            return sample.values[:, 0], notes
        values = tile.value(T, P)
        if not tile.direct:
            return values, tile.notes
        sample = self.function(np.array([T]), np.array([P]), tile.direct)
        values[tile.direct] = sample.values[:, 0]
        return values, tile.notes | {key: True for key, where in sample.notes.items() if np.any(where)}

    def many(self, T: Array, P: Array, fewest: int = _WORTH_A_TILE) -> tuple[Array, Notes]:
        """A tile is built once `fewest` states have fallen on it. The rest are left to the function."""
        values, notes = np.empty((len(T), self.rows)), dict[tuple[int, str], Any]()
        left: dict[tuple[int, ...], list[Any]] = {}

        def note(found: Notes, index: Any) -> None:
            for key, where in found.items():
                if key[1] and np.any(where):
                    notes.setdefault(key, np.zeros(len(T), dtype=bool))[index] = where

        for tile, index in self._leaves(T, P, fewest):
            if tile:
                for start in range(0, len(index), 8192):
                    part = index[start : start + 8192]
                    values[part] = tile.values(T[part], P[part])
                note(tile.notes, index)
            if rows := tuple(tile.direct if tile else range(self.rows)):
                left.setdefault(rows, []).append(index)
        for rows, parts in left.items():
            index = np.concatenate(parts)
            sample = self.function(T[index], P[index], rows)
            values[np.ix_(index, np.array(rows))] = sample.values.T
            note(sample.notes, index)
        return values, notes

    def _leaves(self, T: Array, P: Array, fewest: int) -> Iterator[tuple[Tile | None, Any]]:
        self._calls += (1 + len(T) // _STATES_PER_CALL) * (self._calls <= self._price)
        if self._calls <= self._price:
            yield None, np.arange(len(T))
            return
        if len(T) <= _FEW and fewest == 1:
            by_tile: dict[Tile | None, list[int]] = {}
            for place, state in enumerate(zip(T.tolist(), P.tolist(), strict=True)):
                by_tile.setdefault(self.leaf(*state), []).append(place)
            yield from ((tile, np.array(places)) for tile, places in by_tile.items())
            return
        columns = np.where(P < self._flat_below, -99, np.frexp(P)[1] >> 1)
        waiting: list[Any] = [(None, *group) for group in _grouped(np.frexp(T)[1], columns, np.arange(len(T)))]
        while waiting:
            parent, place, index = waiting.pop()
            tile = (parent.children if parent else self._roots).get(place)
            if tile is None:
                self._visits[parent, place] += len(index)
            if tile is None and self._visits[parent, place] >= fewest:
                tile = self._child(parent, *place) if parent else self._root(*place)
            if tile and tile.cuts:
                places = (
                    np.searchsorted(cuts, each[index], "right") for cuts, each in zip(tile.cuts, (T, P), strict=True)
                )
                waiting += [(tile, *group) for group in _grouped(*places, index)]  # type: ignore[call-arg]
            else:
                yield tile, index

    def _root(self, octave: int, column: int) -> Tile:
        if (tile := self._roots.get((octave, column))) is None:
            low, high = max(2.0 ** (2 * column - 1), self._flat_below), 2.0 ** (2 * column + 1)
            P = (_LOWEST_PRESSURE, min(self._flat_below, 2.0**34)) if column == -99 else (low, high)
            series = np.zeros((self.rows, self._T_nodes, self._P_nodes))
            tile = Tile((2.0 ** (octave - 1), 2.0**octave), P, series, [*range(self.rows)])
            if self._unseen:
                tile.series, tile.cuts = (
                    series[:, :1, :1],
                    (_even_cuts(tile.T, self._unseen[0]), _even_cuts(tile.P, self._unseen[1])),
                )
            self._roots[octave, column] = tile if self._unseen else self._built(tile)
        return tile

    def _nodes_of(self, tile: Tile) -> tuple[Array, Array]:
        in_T, in_P = _nodes(self._T_nodes)[0], _nodes(self._P_nodes)[0]
        return tile.T_middle + in_T * (tile.T[1] - tile.T_middle), tile.P_middle + in_P * (tile.P[1] - tile.P_middle)

    def _sample(self, tile: Tile) -> Sample:
        T, P = self._nodes_of(tile)
        try:
            return self.function(np.repeat(T, len(P)), np.tile(P, len(T)), tile.pending)
        except DiffplugError:
            return Sample(np.ones((len(tile.pending), len(T) * len(P))), irregular=set(tile.pending))

    def _child(self, parent: Tile, i: int, j: int) -> Tile:
        assert parent.cuts is not None
        T, P = (
            ([ends[0], *cuts][place], [*cuts, ends[1]][place])
            for ends, cuts, place in ((parent.T, parent.cuts[0], i), (parent.P, parent.cuts[1], j))
        )
        _, in_T, in_P = parent.series.shape
        series = _narrowed(in_T, parent.T, T) @ parent.series if in_T > 1 else parent.series
        if in_P > 1:
            series = series @ _narrowed(in_P, parent.P, P).T
        tile = Tile(T, P, series, parent.pending)
        tile.is_gas, tile.notes, tile.direct = parent.is_gas, dict(parent.notes), list(parent.direct)
        parent.children[i, j] = self._built(tile)
        return tile

    def _built(self, tile: Tile) -> Tile:
        sample = self._sample(tile) if tile.pending else None
        halvings = self._settle(tile, sample) if sample else [0, 0]
        if not tile.pending:
            terms = _terms_needed(tile.series)
            tile.series = np.ascontiguousarray(tile.series[:, : terms[0], : terms[1]])
            halvings = [int(count > TERMS) for count in terms]
        if any(halvings):
            joints = {edge for row in tile.pending for edge in sample.joints(row)} if sample and halvings[0] else ()
            inside = sorted(edge for edge in joints if tile.T[0] * (1 + 1e-7) < edge < tile.T[1] * (1 - 1e-7))
            if len(inside) > _MOST_JOINTS:
                # Each part of an even cut holds few rows' joints, so the other rows settle there at once.
                inside, halvings[0] = [], min(len(inside).bit_length() - 1, 4)
            tile.cuts = inside or _even_cuts(tile.T, halvings[0]), _even_cuts(tile.P, halvings[1])
        else:
            _make_leaf(tile)
        self._bytes += (tile.series if tile.cuts else tile.powers).nbytes + 2000
        if self._bytes > _MOST_BYTES:
            self._roots, self._visits, self._bytes = {}, Counter(), 0
        return tile

    def _settle(self, tile: Tile, sample: Sample) -> list[int]:
        """Fits the pending rows. Returns how often to halve the tile in T and in P for those that still are."""
        T_series, P_series, (T, P) = _nodes(self._T_nodes)[1], _nodes(self._P_nodes)[1], self._nodes_of(tile)
        rows, shape = tile.pending, (len(T), len(P))
        values = sample.values.reshape(-1, *shape)
        if len(rows) == self.rows and len(P) > 1:
            tile.is_gas = bool(
                np.count_nonzero(values[:, :, 0] > values[:, :, -1] * (P[-1] / P[0]) ** 0.5) > values[:, :, 0].size / 2
            )
        series = T_series @ (values * P if tile.is_gas else values) @ P_series.T
        sizes = np.abs(series) / np.abs(values * P if tile.is_gas else values).min(axis=(1, 2), keepdims=True)
        tails = np.array([sizes[:, -_SPARE_TERMS:].max(axis=(1, 2)), sizes[:, :, -_SPARE_TERMS:].max(axis=(1, 2))])
        tails[1] *= len(P) > 1
        # Halving a tile cuts a smooth function's tail by two to the power of the terms kept.
        needed = np.minimum(np.ceil(np.log2(np.fmax(tails / (0.25 * TOLERANCE), 1.0)) / 6), 2).astype(int)
        places = {row: place for place, row in enumerate(rows)}
        marks = [(places[row], where) for (row, _), where in sample.notes.items() if np.ndim(where)]
        marks += [(place, np.isnan(values[place])) for place in np.flatnonzero(np.isnan(series[:, 0, 0])).tolist()]
        for place, where in marks:
            needed[:, place] |= [2 * bool(np.diff(np.reshape(where, shape), axis=axis).any()) for axis in (0, 1)]
        for row in sample.unsure:
            needed[:, places[row]] |= [1, len(P) > 1]
        needed = np.minimum(needed, 2)
        widths = np.array([[tile.T[1] / tile.T[0] - 1], [tile.P[1] / tile.P[0] - 1]])
        is_direct = ((needed > 0) & (widths < _FINEST)).any(axis=0)
        is_direct[[places[row] for row in sample.irregular]] = True
        is_settled = ~needed.any(axis=0) & ~is_direct
        known, tile.series = tile.series, np.zeros((self.rows, *shape))
        tile.series[:, : known.shape[1], : known.shape[2]] = known
        tile.series[rows] = np.where(is_settled[:, None, None], series, 0.0)
        tile.notes |= {
            key: True for key, where in sample.notes.items() if key[1] and is_settled[places[key[0]]] and np.any(where)
        }
        tile.direct += np.compress(is_direct, rows).tolist()
        tile.pending = np.compress(~is_settled & ~is_direct, rows).tolist()
        if tile.pending:
            tile.series = np.ascontiguousarray(tile.series[:, :, : _terms_needed(tile.series)[1]])
        return needed[:, ~is_direct].max(axis=1, initial=0).tolist()  # type: ignore[no-any-return]


def _even_cuts(ends: tuple[float, float], halvings: int) -> list[float]:
    return [ends[0] + (ends[1] - ends[0]) * place / 2**halvings for place in range(1, 2**halvings)]


def _terms_needed(series: Array) -> tuple[int, int]:
    levels = np.abs(series[:, :1, :1])
    sizes = np.fmax.reduce(np.abs(series) / np.where(levels > 0, levels, np.inf), initial=0.0)
    in_T, in_P = (np.count_nonzero(sizes.sum(axis=axis)[::-1].cumsum() > 0.25 * TOLERANCE) for axis in (1, 0))
    return max(int(in_T), 1), max(int(in_P), 1)


def _make_leaf(tile: Tile) -> None:
    _, in_T, in_P = tile.series.shape
    by_T, by_P = (
        _TO_POWERS[:count, :count] * ((ends[1] - ends[0]) / 2) ** -_EXPONENTS[count][:, None]
        for count, ends in ((in_T, tile.T), (in_P, tile.P))
    )
    tile.powers = (by_T @ tile.series @ by_P.T).transpose(2, 1, 0).reshape(in_P, -1).copy()
    tile.terms, tile.series = (in_T, in_P), np.empty(0)


def _grouped(first: Any, second: Any, index: Any) -> Iterator[tuple[tuple[int, int], Any]]:
    codes = ((first + 64) * 256 + second + 128).astype(np.uint16)
    order = np.argsort(codes, kind="stable")
    starts = np.flatnonzero(np.diff(codes[order])) + 1
    for start, members in zip(order[np.r_[0, starts]].tolist(), np.split(index[order], starts), strict=True):
        yield (int(first[start]), int(second[start])), members
