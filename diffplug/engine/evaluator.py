"""Serves one problem by the quickest route for each call. All routes agree to rounding."""

import math
from bisect import bisect
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from diffplug.engine.arrays import Cubics, fill_from_tiles
from diffplug.engine.outcome import Outcome
from diffplug.engine.problem import Problem
from diffplug.engine.reporting import messages
from diffplug.engine.states import StateArrays
from diffplug.engine.tiles import Tile, Tiles
from diffplug.errors import Unavailable
from diffplug.numerics import ATMOSPHERE
from diffplug.resolver.scopes import States

Isobar = tuple[list[float], list[Any]]
"""Edges in T, and for the span after each edge a row: the middle T and the coefficients, highest power first."""

_MOST_ISOBARS, _MOST_EDGES = 64, 2000
_LONG_ARRAY, _VERY_LONG_ARRAY = 2000, 30_000
NO_SPANS: Isobar = ([], [None])


def with_span(isobar: Isobar, tile: Tile, row: Any) -> Isobar:
    """A new isobar with a row for the tile's range of T. The old one is left whole for threads that are reading it."""
    edges, rows = isobar if len(isobar[0]) < _MOST_EDGES else NO_SPANS
    place = bisect(edges, tile.T)
    if rows[place] is not None:
        return edges, rows
    return [*edges[:place], tile.T, tile.T + tile.T_width, *edges[place:]], [
        *rows[: place + 1],
        row,
        None,
        *rows[place + 1 :],
    ]


class Evaluator:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.isobars: dict[float | None, Isobar] = {}
        # A user's function may not give the same value twice.
        self._can_tabulate = not problem.has_variable_overrides
        self._tiles, self._tiles_without_pressure = Tiles(problem), Tiles(problem, has_pressure=False)
        self._cubics = lru_cache(maxsize=2)(Cubics)

    def states(self, T: Any, P: Any, x: Any, c: Any) -> StateArrays:
        return StateArrays.of(T, P, x, c, () if self._can_tabulate else self.problem.system.overrides())

    def values(self, states: StateArrays) -> tuple[Any, Any]:
        """The coefficients in the user's shape, and the warnings."""
        if self._can_tabulate and not states.has_composition:
            if not states.shape:
                if found := self.scalar(float(states.T[0]), None if states.P is None else float(states.P[0])):
                    return found
            elif states.size >= _LONG_ARRAY:
                return self._long_array(states)
        outcome = self.problem.evaluate(states)
        return states.shaped(outcome.value), messages(outcome, states)

    def tile(self, T: float, P: float | None) -> Tile | None:
        """The tile that serves a state, if it has a polynomial."""
        if not self._can_tabulate:
            return None
        tile = self._tiles_for(T, P).leaf(T, P or ATMOSPHERE)
        return None if tile.coefficients is None else tile

    def scalar(self, T: float, P: float | None) -> tuple[float, tuple[str, ...]] | None:
        """One value from its tile, which is also entered in `isobars` unless it has a warning."""
        if (tile := self.tile(T, P)) is None:
            return None
        powers = tile.along_isobar(P or ATMOSPHERE).tolist()[::-1]
        if not tile.cautions:
            if len(self.isobars) >= _MOST_ISOBARS:
                self.isobars.clear()
            self.isobars[P] = with_span(self.isobars.get(P, NO_SPANS), tile, (tile.middle, *powers))
        t, total = T - tile.middle, 0.0
        for coefficient in powers:
            total = total * t + coefficient
        return total, tile.cautions

    @cached_property
    def _surely_one_atmosphere_below(self) -> float:
        """Below this T, leaving P out is the same as giving 1 atm. It is the edge of a root tile."""
        T = np.array([(4 + quarter) * 2.0**octave for octave in range(-2, 12) for quarter in range(4)])
        solvent = self.problem.system.solvent_at(States(T, np.full(T.shape, ATMOSPHERE), "gas"))
        try:
            with np.errstate(all="ignore"):
                pressures = np.maximum(solvent.vapor_pressure, solvent._saturation_pressure)
        except Unavailable:
            return math.inf
        if not (pressures > ATMOSPHERE).any():
            return 0.0
        boiling = float(T[max(int(np.argmax(pressures > ATMOSPHERE)) - 1, 0)])
        is_gas_anyway = self.problem.phase in ("gas", "supercritical") or (self.problem.phase is None and boiling < 256)
        return math.inf if is_gas_anyway else boiling

    def _tiles_for(self, T: float, P: float | None) -> Tiles:
        return self._tiles_without_pressure if P is None and T >= self._surely_one_atmosphere_below else self._tiles

    def _long_array(self, states: StateArrays) -> tuple[Any, list[str]]:
        T, P = states.T, states.P
        tiles = self._tiles if P is not None else self._tiles_without_pressure
        if states.size >= _VERY_LONG_ARRAY and (P is None or not P.strides[0]):
            low, high = states.T_range
            cubics = self._cubics(
                tiles, max(math.floor(low), low / 2), math.ceil(high), ATMOSPHERE if P is None else float(P[0])
            )
            value, pending = cubics(T)
            if not len(pending):
                return states.shaped(value), []
        else:
            value, pending = None, np.arange(states.size)
        outcome = Outcome(states.size, value=value)
        fill_from_tiles(tiles, T, np.broadcast_to(ATMOSPHERE, T.shape) if P is None else P, pending, outcome)
        if len(pending := pending[np.isnan(outcome.value[pending])]):
            outcome.absorb(self.problem.evaluate(states.subset(pending)), pending)
        return states.shaped(outcome.value), messages(outcome, states)
