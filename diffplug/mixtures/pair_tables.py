"""Every component dilute in every other, run by line-ups and kept in tables. Row i N + j is i in j."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from diffplug.choice.dilute import Dilute, Route
from diffplug.choice.line_ups import Pairs
from diffplug.choice.result import Result
from diffplug.curves.tiles import Sample, Table
from diffplug.errors import Unavailable
from diffplug.notices import Kind, Notices
from diffplug.numerics import (
    ATMOSPHERE,
    Array,
    Floats,
    Index,
    Places,
    Where,
    across,
    once,
    ramp,
    soft_floor,
    some,
)
from diffplug.resolver.guards import guards_of, in_other_units
from diffplug.resolver.phase import Settled
from diffplug.resolver.pure.fluid import NEAR_CRITICAL, WILSON
from diffplug.resolver.scopes import HYPOTHETICAL_CAP, HYPOTHETICAL_FROM, Pure, States, Substance

_FLATTENING = 64.0
"""A vapour pressure spans too many decades for a polynomial, so its root of this order is tabulated."""
_CALLS_FOR_LIQUIDS, _CALLS_FOR_GASES = 8, 3
"""What the first tiles cost, in calls of the models at one state."""
_HYPOTHETICAL = (0.35, 0.8)
"""How far past saturation, in ln(P), a pure solvent comes to be left out of a dense mixture."""
HELD = HYPOTHETICAL_FROM, 2 * HYPOTHETICAL_CAP - HYPOTHETICAL_FROM
"""The T/Tc between which a stand-in liquid stops following T."""


class Limit(Enum):
    """The solvents that a mixture needs its components' values in, each with a phase and a route."""

    LIQUID = "liquid", Route.ACTUAL, "a liquid, or its stand-in held below Tc; the last row has the viscosities"
    GAS = "gas", Route.RAREFIED, "a dilute gas"
    DENSE_LIQUID = "liquid", Route.ACTUAL, "a liquid at the actual T, which may be near or past its Tc"
    DENSE_GAS = "gas", Route.DENSE, "a compressed gas"

    __hash__ = object.__hash__  # Enum's own is slow, and limits are keys at every state.

    def __init__(self, phase: str, route: Route, _about: str) -> None:
        self.phase, self.route = phase, route


_JOINTS: dict[Limit | None, tuple[float, ...]] = {
    Limit.LIQUID: HELD,
    Limit.DENSE_LIQUID: (*HELD, *NEAR_CRITICAL, 1.0),
}
"""The T/Tc at which a solvent's own properties have a joint."""


class _Batch(NamedTuple):
    """Some rows of a table as pairs. A pair of gases may serve two rows."""

    pairs: Pairs
    columns: list[int]
    """The component that each of the pairs' solvents is."""
    places: Places
    pair_of: Places
    """For each of those places in the sample, the number of its pair."""


class PairTables:
    """With `is_mutual`, the models give a dilute gas the same value whichever of a pair is called the solute."""

    def __init__(
        self, substances: tuple[Substance, ...], dilute: Callable[[int, int], Dilute], is_mutual: bool = False
    ) -> None:
        self.is_mutual = is_mutual
        self._substances, self._count, self._dilute = substances, len(substances), dilute
        self._is_liquid = [each.is_always_liquid or not each.classes & {"ion", "salt"} for each in substances]
        self._tables: dict[object, Table] = {}
        self._batch = lru_cache(maxsize=256)(self._new_batch)

    def table(self, limit: Limit) -> Table:
        if limit not in self._tables:
            rows = self._count * (self._count + (limit is Limit.LIQUID))

            def function(T: Array, P: Array, rows: Sequence[int]) -> Sample:
                states = States(T, P, limit.phase)
                return self.sample(limit, [Pure(each, states) for each in self._substances], rows)

            if limit is Limit.GAS:
                self._tables[limit] = Table(function, rows, flat_below=np.inf, price=_CALLS_FOR_GASES)
            else:
                # A dense solvent's saturation line cuts across any tile that is wide in P.
                unseen = (5, 3) if limit is Limit.LIQUID else (5, 6)
                self._tables[limit] = Table(function, rows, price=_CALLS_FOR_LIQUIDS, unseen=unseen)
        return self._tables[limit]

    def _solvent(self, limit: Limit, column: int, pure: Pure) -> Pure:
        if limit is Limit.LIQUID:
            if not self._is_liquid[column]:
                raise Unavailable(f"{pure.name} is no liquid")
            return pure.as_liquid
        if limit is not Limit.GAS and np.isnan(self._critical[0, column]):
            raise Unavailable(f"{pure.name} has no critical point")
        return pure if pure.phase == limit.phase else pure.at(phase=limit.phase)

    def explained(self, limit: Limit, i: int, j: int, pure: Pure) -> Result:
        """The run behind one entry, for its models and its error."""
        return self._dilute(i, j).at(self._solvent(limit, j, pure), explain=True).result(limit.route)

    def relevance(self, limit: Limit, T: Floats, P: Floats) -> Array:
        """For each pure solvent in a dense mixture: 1 near the states where it can exist in that phase, else 0.

        Far from them its value is a guess with the bumps of its own critical point, which the mixture does not have.
        A cold liquid is left out too, as the bridge already gives its value.
        """
        Tc, ln_Pc, slope = self._critical
        Tr = across(T) / Tc
        ln_saturation, ln_P = slope - slope / Tr, np.log(across(P)) - ln_Pc
        if limit is Limit.DENSE_LIQUID:
            not_boiling = ln_P + soft_floor(-ln_saturation, 0.0, 0.05)
            return np.where(Tr > HYPOTHETICAL_FROM, ramp(not_boiling, -_HYPOTHETICAL[1], -_HYPOTHETICAL[0]), 0.0)
        condensing = ln_P - ln_saturation - 3.0 * WILSON * soft_floor(np.log(Tr), 0.0, 0.01)
        return np.where(Tr > 0, ramp(condensing, _HYPOTHETICAL[1], _HYPOTHETICAL[0]), 0.0)

    @once
    def _critical(self) -> Array:
        """Tc, ln(Pc), and the slope of Wilson's vapour pressure. NaN for what is no fluid."""
        found = [[each.find(name) for name in ("Tc", "Pc", "omega")] for each in self._substances]
        Tc, Pc, omega = np.array([[each.value if all(row) and each else np.nan for each in row] for row in found]).T
        return np.array([Tc, np.log(Pc), WILSON * (1.0 + omega)])

    def sample(self, limit: Limit, pures: Sequence[Pure], rows: Sequence[int], is_whole: bool = False) -> Sample:
        """Unless `is_whole`, a dense solvent's values are 1 if it has no relevance at any of the states."""
        count, T = self._count, pures[0].T
        sample = Sample(np.full((len(rows), len(T)), np.nan), joints=partial(self._joints, limit))
        numbers, solvents, is_needed = np.asarray(rows), dict[int, Pure](), np.ones(count, dtype=bool)
        with np.errstate(all="ignore"):
            if limit in (Limit.DENSE_LIQUID, Limit.DENSE_GAS) and not is_whole:
                is_needed &= self.relevance(limit, T, pures[0].P).any(axis=0)
                sample.values[~is_needed[numbers % count]] = 1.0
            for j in set((numbers % count).tolist()).intersection(np.flatnonzero(is_needed).tolist()):
                try:
                    solvents[j] = self._solvent(limit, j, pures[j])
                except Unavailable as missing:
                    for row in numbers[numbers % count == j].tolist():
                        self._note(sample, row, Result(T * np.nan, obstacles=[str(missing)]), limit.phase)
            if batch := self._batch(tuple(rows), frozenset(solvents), self.is_mutual and limit is Limit.GAS):
                chosen = [solvents.get(j) or self._solvent(limit, j, pures[j]) for j in batch.columns]
                self._enter(sample, numbers, batch, batch.pairs.results(limit.route, chosen), limit.phase)
            if limit is Limit.LIQUID:
                self._finish_liquids(sample, numbers, solvents, T)
        return sample

    def _new_batch(self, rows: tuple[int, ...], columns: frozenset[int], is_mutual: bool) -> _Batch | None:
        wanted = {}
        for place, row in enumerate(rows):
            i, j = divmod(row, self._count)
            if i < self._count and j in columns:
                wanted[place] = (j, i) if is_mutual and j < i else (i, j)
        if not wanted:
            return None
        numbers = {pair: number for number, pair in enumerate(dict.fromkeys(wanted.values()))}
        pairs, solvents = Pairs([self._dilute(*pair) for pair in numbers]), {self._substances[j]: j for _, j in numbers}
        pair_of = np.array([numbers[pair] for pair in wanted.values()])
        return _Batch(pairs, [solvents[each] for each in pairs.solvents], np.array(list(wanted)), pair_of)

    def _enter(
        self,
        sample: Sample,
        rows: Places,
        batch: _Batch,
        results: Iterator[tuple[Places, Result]],
        phase: str,
        index: Index = ...,
    ) -> None:
        values = np.empty((len(batch.pairs.pairs), sample.values[0, index].size))
        for members, result in results:
            values[members], is_wide = result.value, result.is_wide()
            is_special = result.is_irregular or result.hides_a_range or some(np.isnan(result.value))
            if not (result.cautions or is_special or some(is_wide)):
                continue
            shape = len(members), values.shape[1]
            masks = {text: np.broadcast_to(where, shape) for text, where in (*result.cautions.items(), ("", is_wide))}
            is_noted = np.any([where.any(axis=1) for where in masks.values()], axis=0) | is_special
            for place in np.flatnonzero(is_noted).tolist():
                own = Notices({text: where[place] for text, where in masks.items() if some(where[place])})
                one = Result(values[members[place]], own, result.obstacles)
                one.is_irregular, one.hides_a_range = result.is_irregular, result.hides_a_range
                for row in rows[batch.places[batch.pair_of == members[place]]].tolist():
                    self._note(sample, row, one, phase, index)
        sample.values[batch.places[:, None], np.arange(sample.values.shape[1])[index]] = values[batch.pair_of]

    def _note(self, sample: Sample, row: int, result: Result, phase: str, index: Index = ...) -> None:
        """An empty caution marks where the interval is wide."""
        i, j = divmod(row, self._count)
        solute, solvent = self._substances[i if i < self._count else j].name, self._substances[j].name
        is_missing = np.isnan(result.value)
        found: dict[str, Where] = {
            text or Kind.WIDE.of(solute=solute, solvent=solvent): where & ~is_missing
            for text, where in result.cautions.items()
        }
        if is_missing.any():
            found[result.failure(solute, solvent, phase)] = is_missing
        for text, where in found.items():
            sample.note(row, text, where, index)
        if result.is_irregular:
            sample.irregular.add(row)
        if result.hides_a_range:
            sample.unsure.add(row)

    def _finish_liquids(self, sample: Sample, rows: Places, liquids: dict[int, Pure], T: Array) -> None:
        """Adds the viscosities. From a stand-in's lower temperature, D rises as the molecules' speed does."""
        speeds = np.ones((self._count, len(T)))
        for j, liquid in liquids.items():
            speeds[j] = np.sqrt(T / liquid.T)
        sample.values *= speeds[rows % self._count]
        for place in np.flatnonzero(rows >= self._count**2).tolist():
            row = int(rows[place])
            if row % self._count in liquids:
                try:
                    viscosity = liquids[row % self._count].get("viscosity")
                    result = Result(viscosity.value, Notices(viscosity.cautions))
                except Unavailable as missing:
                    result = Result(T * np.nan, obstacles=[str(missing)])
                sample.values[place] = result.value
                if result.cautions or result.obstacles:
                    self._note(sample, row, result, "liquid")

    def _joints(self, limit: Limit | None, row: int) -> list[float]:
        i, j = divmod(row, self._count)
        if limit is Limit.GAS and self.is_mutual:
            i, j = min(i, j), max(i, j)
        joints = (
            [edge for planner, k in self._dilute(i, j).seats.values() for edge in planner.edges(k)]
            if i < self._count
            else []
        )
        return joints + [Tr * float(self._critical[0, j]) for Tr in _JOINTS.get(limit, ())]

    @once
    def viscosity_errors(self) -> Table:
        """One more than the expected error of each liquid's viscosity."""

        def function(T: Array, P: Array, rows: Sequence[int]) -> Sample:
            sample = Sample(np.full((len(rows), len(T)), 2.0))
            for place, row in enumerate(rows):
                liquid = Pure(self._substances[row], States(T, P, "liquid")).as_liquid
                if viscosity := liquid.find("_liquid_viscosity"):
                    with np.errstate(all="ignore"):
                        sample.values[place] = 1.0 + viscosity.value(liquid.T).error
            return sample

        return Table(function, self._count, has_pressure=False)

    def ln_vapour_pressures(self, fluids: tuple[Substance, ...]) -> Callable[[Floats], Array]:
        def function(T: Array, P: Array, rows: Sequence[int]) -> Sample:
            pressures = [Pure(fluids[row], States(T, P, "gas")).vapor_pressure for row in rows]
            return Sample(np.maximum(pressures, 1e-100) ** (1 / _FLATTENING))

        table = Table(function, len(fluids), has_pressure=False)
        return lambda T: _FLATTENING * np.log(table.at(T, 0.0 * T + ATMOSPHERE)[0])

    def binaries(self, named: str | None, has_pressure: bool) -> Table:
        """Each pair as a call for it alone gives it, in the solvent's own phase."""
        if (key := (named, has_pressure)) not in self._tables:
            function = partial(self._as_pairs, named, has_pressure)
            self._tables[key] = Table(function, self._count**2, has_pressure=has_pressure, price=_CALLS_FOR_LIQUIDS)
        return self._tables[key]

    def _as_pairs(self, named: str | None, has_pressure: bool, T: Array, P: Array, rows: Sequence[int]) -> Sample:
        sample, numbers = (
            Sample(np.full((len(rows), len(T)), np.nan), joints=partial(self._joints, None)),
            np.array(rows),
        )
        for j in set((numbers % self._count).tolist()):
            batch, is_liquid = self._batch(tuple(rows), frozenset([j]), False), np.zeros(len(T), dtype=bool)
            assert batch is not None
            column = numbers[batch.places].tolist()
            with np.errstate(all="ignore"):
                for state, solvent, refusals, doubts in as_solvent(
                    self._substances[j], T, P if has_pressure else None, named
                ):
                    is_liquid[state.index] = state.phase == "liquid"
                    if solvent:
                        results = batch.pairs.results(Route.ACTUAL, [solvent])
                        self._enter(sample, numbers, batch, results, state.phase, state.index)
                    for text, where in (doubts if solvent else refusals).items():
                        for row in column:
                            sample.note(row, text, where, state.index)
            if 0 < is_liquid.sum() < len(T):
                sample.notes |= {(row, ""): is_liquid for row in column}
        return sample


def as_solvent(
    substance: Substance, T: Array, P: Array | None, named: str | None, index: Places | None = None
) -> Iterator[tuple[Settled, Pure | None, Notices, Notices]]:
    """A pure solvent's states by phase, with the refusals and the doubts. Refused states have no scope."""
    index = np.arange(len(T)) if index is None else index
    for state, refusals, doubts in guards_of(substance).apart(T, P, np.ones((len(T), 1)), named, index):
        solvent = None if refusals else Pure(substance, state.states)
        if solvent and solvent.given:
            doubts.add_all(dict(in_other_units(solvent)))
        yield state, solvent, refusals, doubts
