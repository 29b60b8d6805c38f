"""A problem's dilute coefficient as polynomials on a fixed tree of tiles in T and P, built as they are needed.

A tile is kept only if its polynomial matches the full evaluation to rounding and one set of warnings holds all over it.
Otherwise it is split, and at the last it is left to the full evaluation. So the tiles change no result, and any plugin
gets their speed.
"""

import math
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev

from diffplug.engine.outcome import Outcome
from diffplug.engine.phase import LIQUID
from diffplug.engine.problem import Problem
from diffplug.engine.states import StateArrays
from diffplug.errors import DiffplugError
from diffplug.numerics import Array

T_TERMS, _P_TERMS = 10, 8
TOLERANCE = 3e-13
_SPARE_TERMS = 2
"""Chebyshev terms past those that are kept. They measure the error."""
_FINEST = 2.0**-17
"""The narrowest tile, as a fraction of its T or P."""
_MOST_TILES = 3000


def _nodes(terms: int) -> Array:
    return -np.cos(np.pi * np.arange(terms + _SPARE_TERMS) / (terms + _SPARE_TERMS - 1))


def _to_powers(terms: int) -> Array:
    """From Chebyshev coefficients to those of 1, t, t^2 and on."""
    return np.array(
        [np.pad(chebyshev.cheb2poly([0] * k + [1]), (0, terms - k - 1)) for k in range(terms)], dtype=float
    ).T


_T_NODES, _P_NODES = _nodes(T_TERMS), _nodes(_P_TERMS)
_T_SERIES, _P_SERIES = (np.linalg.inv(chebyshev.chebvander(nodes, len(nodes) - 1)) for nodes in (_T_NODES, _P_NODES))
_T_POWERS, _P_POWERS = _to_powers(T_TERMS), _to_powers(_P_TERMS)
_EXPONENTS = np.arange(_P_TERMS)


class Tile:
    """Covers [T, T + T_width) and [P, P + P_width). It has `coefficients`, or `parts`, or neither."""

    __slots__ = ("P", "P_width", "T", "T_width", "cautions", "children", "coefficients", "is_gas", "parts")

    def __init__(self, T: float, T_width: float, P: float, P_width: float) -> None:
        self.T, self.T_width, self.P, self.P_width = T, T_width, P, P_width
        self.coefficients: Array | None = None
        self.parts: tuple[int, int] | None = None
        self.children: dict[tuple[int, int], Tile] = {}
        self.cautions: tuple[str, ...] = ()
        self.is_gas = False

    @property
    def middle(self) -> float:
        return self.T + self.T_width / 2

    def child_place(self, T: Any, P: Any) -> tuple[Any, Any]:
        assert self.parts is not None
        return (T - self.T) * (self.parts[0] / self.T_width) // 1, (P - self.P) * (self.parts[1] / self.P_width) // 1

    def along_isobar(self, P: float) -> Array:
        """The coefficients of 1, (T - middle), (T - middle)^2 and on."""
        assert self.coefficients is not None
        powers = self.coefficients @ (2 * (P - self.P) / self.P_width - 1) ** _EXPONENTS
        return np.asarray(powers / P if self.is_gas else powers)

    def values(self, T: Array, P: Array) -> Array:
        assert self.coefficients is not None
        by_power = self.coefficients @ np.vander(2 * (P - self.P) / self.P_width - 1, _P_TERMS, increasing=True).T
        total = np.polynomial.polynomial.polyval(T - self.middle, by_power, tensor=False)
        return np.asarray(total / P if self.is_gas else total)


class Tiles:
    def __init__(self, problem: Problem, has_pressure: bool = True) -> None:
        """Without pressure, the tiles are for calls that leave P out, and are all looked up at one P."""
        self._problem, self._has_pressure = problem, has_pressure
        self._roots: dict[tuple[float, float], Tile] = {}
        self._count = 0

    @staticmethod
    def root_place(T: Any, P: Any) -> tuple[Any, Any]:
        """The corner of the root tile: a quarter of an octave in T, and an octave in P."""
        frexp, ldexp = (math.frexp, math.ldexp) if isinstance(T, float) else (np.frexp, np.ldexp)
        mantissa, exponent = frexp(T)
        return ldexp(mantissa * 8 // 1 / 8, exponent), ldexp(0.5, frexp(P)[1])

    def root(self, T: float, P: float) -> Tile:
        if self._count > _MOST_TILES:
            self._roots, self._count = {}, 0
        if (tile := self._roots.get((T, P))) is None:
            tile = self._roots[T, P] = self._built(Tile(T, math.ldexp(0.125, math.frexp(T)[1]), P, P))
        return tile

    def child(self, parent: Tile, i: int, j: int) -> Tile:
        if (tile := parent.children.get((i, j))) is None:
            assert parent.parts is not None
            T_width, P_width = parent.T_width / parent.parts[0], parent.P_width / parent.parts[1]
            tile = parent.children[i, j] = self._built(
                Tile(parent.T + i * T_width, T_width, parent.P + j * P_width, P_width)
            )
        return tile

    def leaf(self, T: float, P: float, narrowest: float = 0.0) -> Tile:
        tile = self.root(*self.root_place(T, P))
        while tile.parts and tile.T_width / tile.parts[0] >= narrowest:
            tile = self.child(tile, *tile.child_place(T, P))
        return tile

    def _built(self, tile: Tile) -> Tile:
        self._count += 1
        T = tile.middle + _T_NODES * tile.T_width / 2
        P = tile.P + (1 + _P_NODES) * tile.P_width / 2
        try:
            if self._has_pressure:
                outcome = self._problem.evaluate(StateArrays(np.repeat(T, len(P)), np.tile(P, len(T))))
            else:
                outcome = self._problem.evaluate(StateArrays(T))
        except DiffplugError:
            return tile
        if outcome.is_irregular or np.isnan(outcome.value).all():
            return tile
        halvings = self._halvings_for_edges(outcome)
        if not any(halvings):
            is_gas = self._has_pressure and outcome.phase[0] != LIQUID
            series = _T_SERIES @ (outcome.value.reshape(len(T), -1) * (P if is_gas else np.ones(len(P)))) @ _P_SERIES.T
            tails = np.array([np.abs(series[T_TERMS:]).max(), np.abs(series[:, _P_TERMS:]).max()]) / series[0, 0]
            # Halving a tile cuts a smooth function's tail by two to the power of the terms kept.
            halvings = [min(math.ceil(math.log2(max(tail / TOLERANCE, 1.0)) / 8), 3) for tail in tails]
            if not any(halvings):
                scales = (tile.T_width / 2) ** -np.arange(T_TERMS, dtype=float)
                tile.coefficients = scales[:, None] * (_T_POWERS @ series[:T_TERMS, :_P_TERMS] @ _P_POWERS.T)
                tile.cautions, tile.is_gas = tuple(outcome.cautions), bool(is_gas)
                return tile
        widths = tile.T_width / tile.T, tile.P_width / tile.P
        if all(width > _FINEST or not count for width, count in zip(widths, halvings, strict=True)):
            tile.parts = 2 ** halvings[0], 2 ** halvings[1]
        return tile

    @staticmethod
    def _halvings_for_edges(outcome: Outcome) -> list[int]:
        """Split across the edge of a phase, a warning or a failure, and wherever a narrow range may hide."""
        marks = np.array([outcome.phase, *outcome.cautions.values(), *outcome.failures.values()], dtype=np.int8)
        marks = marks.reshape(len(marks), len(_T_NODES), -1)
        halvings = [2 * bool(np.diff(marks, axis=axis).any()) for axis in (1, 2)]
        return [2, 1] if outcome.hides_a_range and not any(halvings) else halvings
