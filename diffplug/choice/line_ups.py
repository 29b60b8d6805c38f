"""Runs many pairs at once. Those whose plans have the same line-up of models are stacked, one row a pair."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

import numpy as np

from diffplug.choice.dilute import (
    Dilute,
    DiluteSubject,
    Dilution,
    PlanKey,
    Route,
    relative_mobility,
    saturated,
)
from diffplug.choice.domain import Regime, depends_on_state
from diffplug.choice.plan import Plan
from diffplug.choice.planning import Planner
from diffplug.choice.result import Result
from diffplug.choice.selection import Selection
from diffplug.choice.subject import Lacking, Subject, Systems
from diffplug.choice.trial_states import on_trial, trial_states
from diffplug.contract.catalogue import PROPERTIES
from diffplug.contract.model import STATE_UNITS
from diffplug.contract.properties import Property, Value
from diffplug.errors import Unavailable
from diffplug.notices import Notices
from diffplug.numerics import Array, Places, column, once, some
from diffplug.resolver.given import States
from diffplug.resolver.scopes import Pure, Substance

Listed = TypeVar("Listed")
_HOT_MOBILITY, _HOT_VISCOSITY = "mixture.hot_liquid_mobility", "mixture.hot_liquid_viscosity"


class Pairs:
    """A fixed list of pairs, with what holds at every state. `solvent_of` gives each one's place in `solvents`."""

    def __init__(self, pairs: Sequence[Dilute]) -> None:
        self.pairs = pairs
        self.solvents, self.solvent_of = _distinct([pair.solvent for pair in pairs])
        self.constants: dict[str, Value] = {}
        self._plans: dict[PlanKey, Plan] = {}
        self._line_ups: dict[Hashable, list[tuple[Places, Pairs]]] = {}

    @once
    def solutes(self) -> tuple[list[Substance], Places]:
        return _distinct([pair.solute for pair in self.pairs])

    def plan(self, key: PlanKey) -> Plan:
        """For pairs that have one line-up."""
        if key not in self._plans:
            shared = self.pairs[0].shared_key(key)
            planners, rows = zip(*(pair.seats[shared] for pair in self.pairs), strict=True)
            self._plans[key] = Plan(planners[0], np.array(rows))
        return self._plans[key]

    def results(self, route: Route, solvents: Sequence[Pure]) -> Iterator[tuple[Places, Result]]:
        """For the rows of each line-up, with `solvents` in the order of ours. A row that is alone has no such axis."""
        by_substance = dict(zip(self.solvents, solvents, strict=True))
        needs = tuple(route.plans_for(each) for each in solvents)
        is_own = tuple(bool(each.given) and each.given is not each.substance.given for each in solvents)
        if (needs, is_own) not in self._line_ups:
            self._line_ups[needs, is_own] = self._by_line_up(needs, is_own)
        for rows, alike in self._line_ups[needs, is_own]:
            keys = needs[self.solvent_of[rows[0]]]
            if len(rows) > 1:
                stack = Stack(alike, [by_substance[each] for each in alike.solvents], alike.solvent_of)
                result = stack.by_plans(keys)
                if not result.is_irregular and not np.isnan(result.value).any():
                    yield rows, result
                    continue
            # Alone, a pair can say what went wrong, and turn to its next best model.
            for row, pair in zip(rows[:, None], alike.pairs, strict=True):
                yield row, pair.at(by_substance[pair.solvent]).by_plans(keys)

    def _by_line_up(self, needs: Sequence[tuple[PlanKey, ...]], is_own: Sequence[bool]) -> list[tuple[Places, "Pairs"]]:
        places = self.solvent_of.tolist()
        line_ups: list[tuple[Hashable, ...]] = [() for _ in places]
        for key in dict.fromkeys(key for keys in needs for key in keys):
            rows = [row for row, place in enumerate(places) if key in needs[place]]
            for row, line_up in zip(rows, _line_ups([self.pairs[row] for row in rows], key), strict=True):
                line_ups[row] += (line_up,)
        groups: dict[Hashable, list[int]] = {}
        for row, (place, found) in enumerate(zip(places, line_ups, strict=True)):
            groups.setdefault(row if None in found or is_own[place] else (needs[place], found), []).append(row)
        return [(np.array(rows), pairs_of(tuple(self.pairs[row] for row in rows))) for rows in groups.values()]

    def values(self, route: Route, solvents: Sequence[Pure]) -> Value:
        """Shaped (pairs, states)."""
        values, cautions = np.empty((len(self.pairs), len(solvents[0].T))), Notices()
        for rows, result in self.results(route, solvents):
            values[rows] = result.as_input(False).value
            for text, where in result.cautions.items():
                mask = np.zeros(values.shape, dtype=bool)
                mask[rows] = where
                cautions.add(text, mask)
        return Value(values, "", 0.0, cautions)

    def find_hot_liquids(self) -> None:
        """Gives the pairs their `hot_liquid_mobility`, in one run for each line-up."""
        lacking = dict.fromkeys(pair.for_hot_liquid for pair in self.pairs)
        if not (pairs := [pair for pair in lacking if pair.hot_liquid_mobility is None]):
            return
        together = Pairs(pairs)
        hot = [saturated(each) for each in together.solvents]
        in_gas, stack = together.values(Route.RAREFIED, hot).value, Stack(together, hot, together.solvent_of)
        try:
            scales = relative_mobility(np.ones(in_gas.shape), in_gas, stack).ravel()
        except Lacking as missing:
            raise Unavailable(str(missing)) from None  # Its rows are not those of the caller's stack.
        for rows, result in together.results(Route.ACTUAL, hot):
            liquid = result.as_input(True)
            for row, value, error in zip(rows, liquid.value.ravel(), liquid.error.ravel(), strict=True):
                # A stack's shares are means over its rows, so the source is left to a run of the pair alone.
                pairs[row].hot_liquid_mobility = Value(float(value * scales[row]), "the liquid's plan", float(error))


pairs_of = lru_cache(maxsize=2048)(Pairs)


def _distinct(items: Sequence[Listed]) -> tuple[list[Listed], Places]:
    """Each item once, and the place among those of each that was listed."""
    places = {each: place for place, each in enumerate(dict.fromkeys(items))}
    return list(places), np.array([places[each] for each in items])


def _line_ups(pairs: Sequence[Dilute], key: PlanKey) -> list[Hashable]:
    """None for a pair that must run alone. Those that have no plan yet are planned together."""
    shared, waiting = {}, dict[Selection, dict[Dilute, None]]()
    for pair in pairs:
        if pair.selection not in shared:
            shared[pair.selection] = pair.shared_key(key)
        if shared[pair.selection] not in pair.seats and pair.is_plain and not pair.has_no_plan(key):
            waiting.setdefault(pair.selection, {})[pair] = None
    for selection, (first, *others) in waiting.items():
        subject = Trials(Pairs([first, *others]), key[0]) if others else first.trial(key[0])
        planner = Planner(subject, first.question(shared[selection]))
        for row, pair in enumerate([first, *others]):
            pair.seats[shared[selection]] = planner, row
    seats = (pair.seats.get(shared[pair.selection]) for pair in pairs)
    return [seat and (found := seat[0].line_ups[seat[1]]) and (seat[0], found) for seat in seats]


class Stack(DiluteSubject):
    """Pairs at some states, shaped (pairs, states). Row k has the solvent `solvents[solvent_of[k]]`."""

    def __init__(self, pairs: Pairs, solvents: Sequence[Pure], solvent_of: Places) -> None:
        self._pairs, self._solvents, self._solvent_of = pairs, solvents, solvent_of
        self.T = np.array([each.T for each in solvents])[solvent_of]
        self.P = np.array([each.P for each in solvents])[solvent_of]
        self.x, self.phase = np.zeros(self.T.shape), solvents[0].phase
        self._known: dict[str, Value] = {}

    def plan(self, key: PlanKey) -> Plan:
        return self._pairs.plan(key)

    def as_dilute_gas(self) -> "Stack":
        return Stack(self._pairs, [each._as_dilute_gas for each in self._solvents], self._solvent_of)

    def _row(self, row: int) -> Dilution:
        return self._pairs.pairs[row].at(self._solvents[self._solvent_of[row]])

    @once
    def first(self) -> Dilution:
        return self._row(0)

    @once
    def _rows(self) -> list[Dilution]:
        return [self._row(row) for row in range(len(self.T))]

    @property
    def swapped(self) -> Subject:
        return self.first.swapped

    def moved(self, moves: Mapping[str, Array], forget: str = "") -> "Stack":
        T, P = (np.broadcast_to(moves.get(key, now), now.shape) for key, now in (("T", self.T), ("P", self.P)))
        keys = np.column_stack([self._pairs.solvent_of, T, P])
        listed = keys.view(f"V{keys.itemsize * keys.shape[1]}").ravel().tolist()
        rows = {key: row for row, key in enumerate(listed)}
        places = {key: place for place, key in enumerate(rows)}
        at = _solvent_at if T.shape[1] == 1 else _solvent_at.__wrapped__
        solvents = [at(self._pairs.pairs[k].solvent, T[k].tobytes(), P[k].tobytes(), self.phase) for k in rows.values()]
        return Stack(self._pairs, solvents, np.array([places[key] for key in listed]))

    def fetch(self, key: str, own: Property | None = None) -> Value:
        if key in ("T", "P"):
            return Value(getattr(self, key), "given", unit=STATE_UNITS[key])
        if found := self._known.get(key) or self._pairs.constants.get(key):
            return found
        is_constant = key in (_HOT_MOBILITY, _HOT_VISCOSITY) or not (own.varies if own else depends_on_state(key))
        found = (self._pairs.constants if is_constant else self._known)[key] = self._gathered(key, own, is_constant)
        return found

    def _gathered(self, key: str, own: Property | None, is_constant: bool) -> Value:
        role, _, name = key.rpartition(".")
        # At infinite dilution the mixture is the solvent.
        is_solvents = role == "solvent" or (role == "mixture" and name in PROPERTIES and key not in PROPERTIES)
        if is_solvents:
            return _stacked(self._solvents, lambda each: each.get(name, own), is_constant, self._solvent_of)
        if role == "solute" and is_constant:
            solutes, solute_of = self._pairs.solutes
            return _stacked(solutes, lambda each: each.get(name, own), True, solute_of)
        if key == "mixture.low_pressure_diffusivity" and self._solvent_of is self._pairs.solvent_of:
            return self._pairs.values(Route.RAREFIED, self._solvents)
        rows, pairs = np.arange(len(self.T)), self._pairs.pairs
        if key == _HOT_MOBILITY:
            self._pairs.find_hot_liquids()
        # A pair's constants stay known in the scope of its first trial.
        scopes = (
            [next(iter(pair.trials.values()), None) or pair.trial(Regime.GAS) for pair in pairs]
            if is_constant
            else self._rows
        )
        return _stacked(scopes, lambda each: each.fetch(key, own), is_constant, rows)


class Trials(Stack):
    """The pairs at the states where their models are tried."""

    def __init__(self, pairs: Pairs, regime: Regime) -> None:
        solvents = [on_trial(each, trial_states(each, regime)) for each in pairs.solvents]
        super().__init__(pairs, solvents, pairs.solvent_of)
        self._regime = regime

    def _row(self, row: int) -> Dilution:
        return self._pairs.pairs[row].trial(self._regime)

    @once
    def kinds(self) -> tuple[Sequence[Subject], Places]:
        (solutes, solute_of), solvents = self._pairs.solutes, self._pairs.solvents
        classes = [(each.classes, bool(each.identity.ions or each.identity.charge)) for each in (*solutes, *solvents)]
        alike, twins = _distinct(classes)[1], _distinct([each.kind for each in (*solutes, *solvents)])[1]
        solvent_of = len(solutes) + self._pairs.solvent_of
        codes = 2 * (alike[solute_of] * len(alike) + alike[solvent_of]) + (twins[solute_of] == twins[solvent_of])
        _, examples, kind_of = np.unique(codes, return_index=True, return_inverse=True)
        return [self._row(row) for row in examples], kind_of

    def among(self, rows: Places) -> Systems:
        if len(rows) in (1, len(self.T)):
            return self._row(int(rows[0])) if len(rows) == 1 else self
        return Trials(pairs_of(tuple([self._pairs.pairs[row] for row in rows.tolist()])), self._regime)


@lru_cache(maxsize=4096)
def _solvent_at(substance: Substance, T: bytes, P: bytes, phase: str) -> Pure:
    """Far beyond a leader's range, every call comes back to the same states on its edge."""
    return Pure(substance, States(np.frombuffer(T), np.frombuffer(P), phase))


def _stacked(scopes: Sequence[Listed], read: Callable[[Listed], Value], is_constant: bool, places: Places) -> Value:
    """Row k is read from `scopes[places[k]]`. A constant that is no number becomes a column of objects."""
    values, missing = [], {}
    for place, each in enumerate(scopes):
        try:
            values.append(read(each))
        except Unavailable as reason:
            missing[place] = str(reason)
    if missing:
        raise Lacking({row: missing[place] for row, place in enumerate(places.tolist()) if place in missing})
    bare = [each.value for each in values]
    if all(isinstance(each, float | int | np.number) for each in bare):
        value = column(bare)
    elif is_constant:
        value = np.fromiter(bare, dtype=object, count=len(bare))[:, None]
    elif (value := np.array(np.broadcast_arrays(*bare))).ndim != 2:
        raise Unavailable("a property with several rows cannot be stacked")
    errors, cautions = np.zeros(value.shape), Notices()
    for place, found in enumerate(values):
        errors[place] = found.error
        for text, where in found.cautions.items():
            if some(where):
                cautions.add(text, (places == place)[:, None] & where)
    return Value(value[places], values[0].source, errors[places] if errors.any() else 0.0, cautions, values[0].unit)
