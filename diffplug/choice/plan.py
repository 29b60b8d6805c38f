"""One system's models in one regime, at any states: the carrier, times the ratio that its leaders have to it.

Inside a leader's range that gives the leader's value. Beyond its range of T, P, viscosity or composition the ratio
levels off at about its value on the edge, so that the carrier goes on from there with no corner. Beyond any other
range, and beyond all ranges in a dense fluid, whose carrier must still meet the gas and the liquid, it fades out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np

from diffplug.choice import domain
from diffplug.choice.domain import AMOUNTS, Range, Regime
from diffplug.choice.planning import Planner
from diffplug.choice.result import Part, Result
from diffplug.choice.role import Role
from diffplug.choice.run import UNSOUND, Fault, Run
from diffplug.choice.selection import is_built_on_others
from diffplug.choice.subject import Subject
from diffplug.choice.system_class import interval_factor
from diffplug.errors import Unavailable
from diffplug.notices import Kind, Notices
from diffplug.numerics import ATMOSPHERE, Array, Floats, Places, Where, every, once, pick, ramp, some

_VISCOSITY = "solvent.viscosity"
_REACH = {"T": 0.04, "P": 0.3, "x": 0.8, _VISCOSITY: 0.2}
"""How far inside an edge, as a logarithm, the ratio's trend is read."""
_SPAN_OF_T = {Regime.LIQUID: 0.2, Regime.GAS: 0.7, Regime.DENSE: 0.3}
_SPAN, _SPAN_OF_VISCOSITY = math.log(3.0), math.log(100.0)
"""Distances from a range are counted in these spans. One span on, a leader has faded, or given way to a nearer one."""
_ABOUT_AS_GOOD = math.log(1.2)
_ERROR_GROWTH = 1.5


@dataclass
class _Lead:
    role: Role
    run: Run
    ln_value: Array
    distance: Floats
    presence: Floats
    """1 but where the leader fades out."""


class Plan:
    """For these `rows` of a planner's systems, which have one line-up. By default it is for the first alone."""

    def __init__(self, planner: Planner, rows: Places | None = None) -> None:
        rows = np.zeros(1, dtype=int) if rows is None else rows
        self._planner, self._row, self._is_stacked = planner, int(rows[0]), len(rows) > 1
        self.selection, self.purpose, self.regime = planner.question
        self._subject, self._system_class = planner.subject.among(rows), planner.system_classes[self._row]
        self._cautions, self._obstacles = planner.doubts(self._row)

        def by_pair(numbers: Array) -> Floats:
            return numbers[:, None] if self._is_stacked else float(numbers[0])

        self._interval_factor = by_pair(np.array([interval_factor(name) for name in planner.system_classes[rows]]))
        roles = []
        for entrant in planner.cast(self._row):
            roles.append(role := entrant.role(self._subject))
            numbers = entrant.declared_error, planner.ranking_error(entrant), entrant.share
            role.declared_error, role.ranking_error, role.share = (by_pair(each[rows]) for each in numbers)
        self.carrier, self.leaders = roles[0] if roles else None, roles[1:]

    @property
    def is_assumed(self) -> bool:
        """Whether all that it would do is run a model whose value the caller already has."""
        is_alone = not (self.leaders or self._cautions or self.selection.named)
        return is_alone and self.carrier is not None and self.carrier.name in self._planner.assumed

    @once
    def edges(self) -> set[float]:
        return self._planner.edges(self._row)

    @once
    def _reasons(self) -> dict[str, str]:
        with np.errstate(all="ignore"):
            return self._planner.reasons(self._row)

    def evaluate(self, subject: Subject, explain: bool = False) -> Result:
        carrier = self.carrier
        result = Result(np.full(subject.T.shape, np.nan), Notices(self._cautions), list(self._obstacles))
        result.is_named = self.selection.named is not None
        if explain and not self._is_stacked:
            result.rejected = dict(self._reasons)
        if carrier is None:
            return result
        result.edges = set() if self._is_stacked else self.edges
        if not explain and (run := self._by_leader_alone(subject)):
            leader = self.leaders[0]
            result.parts.append(Part(run, 1.0, 1.0, leader.own_error(run), self._interval_factor, "", is_leader=True))
            result.cautions.add_all(run.cautions)
            result.value = run.value
            return result
        try:
            base = carrier.run(subject)
        except (Unavailable, Fault) as problem:
            return self._in_place_of_carrier(result, subject, problem, True, explain)
        result.value = base.value
        error, cautions = self._judged(carrier, base, result)
        leads = [lead for role in self.leaders if (lead := self._lead(role, base, subject, result))]
        rest, shown = self._follow(leads, base, error, result) if leads else (1.0, 1.0)
        result.parts.append(Part(base, rest, shown, error, self._interval_factor, self._system_class))
        result.cautions.add_all(cautions, shown > 0.5)
        if not every(base.is_sound) and some(is_missing := np.isnan(result.value)):
            return self._in_place_of_carrier(result, subject, Fault(UNSOUND), is_missing, explain)
        return result

    def _by_leader_alone(self, subject: Subject) -> Run | None:
        """Inside the ranges of a sole leader, the carrier has no part in the value and need not run."""
        if len(self.leaders) != 1 or self.regime is Regime.DENSE or not every(self.leaders[0].share == 1):
            return None
        leader = self.leaders[0]
        seen = leader.oriented(subject)
        try:
            if "viscosity" in subject.first.solvent.given:
                return None
            if any(some(limit.excludes(seen.fetch(limit.key).value)) for limit in leader.limits):
                return None
            run = leader.run(subject)
        except (Unavailable, Fault):
            return None
        return run if every(run.is_sound) else None

    def _in_place_of_carrier(
        self, result: Result, subject: Subject, problem: Exception, where: Where, explain: bool
    ) -> Result:
        assert self.carrier is not None
        if self._is_stacked:
            result.is_irregular = True
            return result
        name, is_fault, old = self.carrier.name, isinstance(problem, Fault), self._planner
        other = Plan(Planner(self._subject, old.question, old.assumed, old.barred | {name})).evaluate(subject, explain)
        whole = Result.joined([(pick(where, 0.0, 1.0), result), (pick(where, 1.0, 0.0), other)])
        cause = f"{name} cannot run: {problem}" if result.is_named else str(problem)
        whole.obstacles = [f"{name} {problem}" if is_fault else cause, *other.obstacles]
        whole.is_irregular = where is True
        whole.rejected[name] = f"it {problem}" if is_fault else str(problem)
        if is_fault and not result.is_named:
            whole.cautions.add(f"The model {name} {problem}. It was passed over.", where)
        return whole

    def _judged(self, role: Role, run: Run, result: Result) -> tuple[Floats, Notices]:
        """The carrier's error and cautions. Only a named model or a last resort has ranges to be outside of."""
        cautions, subject, tuned = run.cautions, run.subject, self.selection.tuned
        heeds_all = result.is_named or self.regime is Regime.DENSE
        growth: Floats = 1.0
        for limit in (*role.failed_ranges, *(role.ranges if heeds_all else role.limits)):
            try:
                value = subject.fetch(limit.key).value
            except Unavailable:
                continue
            growth = growth + _ERROR_GROWTH * limit.beyond(value) / self._span(limit.key)
            cautions.add(Kind.OUTSIDE_RANGE.of(model=role.name, reason=limit.text), limit.excludes(value))
            if limit.key not in ("T", *AMOUNTS):
                result.hides_a_range |= some(value < limit.low) and some(value > limit.high)
        if tuned:
            cautions.add_all(tuned.doubts(subject.first))
        elif subject.phase not in role.model.phases:
            growth = growth + 2.0
            cautions.add(Kind.OUTSIDE_DOMAIN.of(model=role.name, reason=f"it is not for the {subject.phase} phase"))
        return role.own_error(run) * growth, cautions

    def _span(self, key: str) -> float:
        return _SPAN_OF_T[self.regime] if key == "T" else _SPAN_OF_VISCOSITY if key == _VISCOSITY else _SPAN

    def _lead(self, role: Role, base: Run, subject: Subject, result: Result) -> _Lead | None:
        try:
            lead = self._placed(role, base, subject, result)
        except (Unavailable, Fault) as problem:
            result.rejected[role.name], result.is_irregular = str(problem), True
            result.cautions.add(f"The model {role.name} {problem}. It was passed over.", isinstance(problem, Fault))
            return None
        if lead and some(is_lost := np.isnan(lead.ln_value)):
            result.cautions.add(f"The model {role.name} {UNSOUND}. It was passed over.", is_lost & (lead.distance == 0))
            lead.presence, lead.distance = np.where(is_lost, 0.0, lead.presence), np.where(is_lost, 1e3, lead.distance)
        return lead

    def _placed(self, role: Role, base: Run, subject: Subject, result: Result) -> _Lead | None:
        """How far the states lie from a leader's ranges, and its value unless it has faded out."""
        seen, is_dense = role.oriented(subject), self.regime is Regime.DENSE
        fading = domain.off_its_phases(role.model.phases, subject) / _SPAN if is_dense else 0.0
        distance, outside = fading, []
        presence: Floats = 1.0
        mirrors: dict[str, tuple[Array, Array]] = {}
        for limit in (*(each for each in role.limits if each.key not in AMOUNTS), *role.amounts(seen)):
            value = mirrors[limit.key][0] if limit.key in mirrors else seen.fetch(limit.key).value
            if not some(limit.excludes(value)):
                continue
            beyond = limit.beyond(value) / self._span(limit.key)
            distance = np.hypot(distance, beyond)
            outside.append(limit)
            is_shared_input = limit.key == _VISCOSITY and _VISCOSITY in base.inputs.keys() & role.model.requires
            if limit.key == "x" or (not is_dense and (limit.key in ("T", "P") or is_shared_input)):
                mirrors[limit.key] = limit.mirrored(value, _REACH[limit.key])
            if limit.key == "x":
                presence = presence * _towards_the_ends(value, limit)
            elif limit.key not in ("T", "P") or is_dense:
                fading = np.hypot(fading, beyond)
        presence = presence * (1.0 - ramp(fading, 0.0, 1.0))
        if not self._is_stacked and every(distance > 0):
            ranges = f"outside its range: {', '.join(each.text for each in outside)}"
            result.rejected[role.name] = ranges if outside else f"it is not for the {subject.phase} phase"
        if not some(presence > 0):
            return None
        if "T" in mirrors and self.regime is Regime.LIQUID:
            _decompress(role, subject, mirrors)
        return _Lead(role, *self._carried_on(role, base, subject, mirrors), distance, presence)

    def _carried_on(
        self, role: Role, base: Run, subject: Subject, mirrors: dict[str, tuple[Array, Array]]
    ) -> tuple[Run, Array]:
        """A leader's run at the nearest states inside its ranges, and ln(D) as the carrier takes it on from there."""
        assert self.carrier is not None
        # A leader that cannot see the user's viscosity sets the level, and the carrier follows the viscosity.
        is_blind = _VISCOSITY in base.inputs.keys() - role.model.requires and not is_built_on_others(role.model)
        is_blind = is_blind and "viscosity" in subject.first.solvent.given
        if not mirrors and not is_blind:
            run = role.run(subject)
            return run, np.log(run.value)
        runs, logarithm = [], np.log(base.value)
        pinned = {key: edge for key, (edge, mirror) in mirrors.items() if edge is mirror}
        mirrors = {key: ends for key, ends in mirrors.items() if key not in pinned}
        for sides in product((0, 1), repeat=len(mirrors)):
            moves = pinned | {key: ends[side] for (key, ends), side in zip(mirrors.items(), sides, strict=True)}
            inputs = {_VISCOSITY: moves.pop(_VISCOSITY)} if _VISCOSITY in moves else None
            if "x" in moves and role.is_swapped:
                moves["x"] = 1.0 - moves["x"]
            there = subject.moved(moves, "viscosity" if is_blind else "")
            runs.append(role.run(there, inputs))
            # Twice the ratio on the edge, less that at the mirror image, for each variable that is outside.
            weight = math.prod(-1 if side else 2 for side in sides)
            logarithm = logarithm + weight * np.log(runs[-1].value / self.carrier.run(there, inputs).value)
        return runs[0], logarithm

    def _follow(self, leads: list[_Lead], base: Run, carriers_error: Floats, result: Result) -> tuple[Array, Array]:
        """Gives the leaders their weights. Returns what is left for the carrier, and its share of the value."""
        rest, shown, logarithm = np.ones(base.value.shape), np.ones(base.value.shape), np.zeros(base.value.shape)
        for lead, share in zip(leads, _shares(leads), strict=True):
            weight, name = share * lead.presence * lead.role.share, lead.role.name
            if not some(weight > 0):
                if not self._is_stacked:
                    result.rejected.setdefault(name, _beaten(lead.role, [each.role for each in leads]))
                continue
            own, inside = lead.role.own_error(lead.run), weight * (lead.distance == 0)
            error = own - np.maximum(carriers_error - own, 0.0) * np.expm1(-_ERROR_GROWTH * lead.distance)
            result.parts.append(
                Part(lead.run, weight, inside, error, self._interval_factor, self._system_class, is_leader=True)
            )
            result.cautions.add_all(lead.run.cautions, inside >= 0.5)
            if name in result.rejected:
                result.rejected[name] += "; the carrier goes on from its level"
            logarithm += np.where(weight > 0, weight * lead.ln_value, 0.0)
            rest, shown = rest - weight, shown - inside
        rest, shown = (np.where(each > 1e-12, each, 0.0) for each in (rest, shown))
        result.value = np.exp(logarithm + np.where(rest > 0, rest * np.log(base.value), 0.0))
        if not some(shown > 0):
            result.rejected[base.model.name] = "it carries, and would give the value beyond the leader's range"
        return rest, shown


def _decompress(role: Role, subject: Subject, mirrors: dict[str, tuple[Array, Array]]) -> None:
    """Far beyond a leader's range of T, a liquid's ratio is read at 1 atm, so that all calls share those states."""
    far = ramp(abs(np.log(subject.T / mirrors["T"][0])), 0.0, 2.0 * _REACH["T"])
    ambient = np.clip(ATMOSPHERE, *role.bounds("P"))
    if every(far == 1):
        mirrors["P"] = (ambient + 0.0 * far,) * 2
    elif "P" in mirrors:
        edge, mirror = mirrors["P"]
        mirrors["P"] = edge ** (1.0 - far) * ambient**far, mirror ** (1.0 - far) * ambient**far
    else:
        mirrors["P"] = (subject.P ** (1.0 - far) * ambient**far,) * 2


def _beaten(role: Role, leaders: list[Role]) -> str:
    best = min(leaders, key=lambda each: float(each.ranking_error))
    reason = f"{best.name} leads, with an own error of {best.ranking_error:.1%} against {role.ranking_error:.1%}"
    is_halved = not best.plugin.is_bundled and best.ranking_error < best.declared_error
    return f"{reason}, an installed plugin's counting half" if is_halved else reason


def _towards_the_ends(x: Array, limit: Range) -> Array:
    """From 1 at the edge of a range of composition to 0 at the pure compound, whose dilute limit must be met."""
    low, high = np.maximum(limit.low, 0.0), np.minimum(limit.high, 1.0)
    return np.where(x < low, ramp(x, 0.0, low), np.where(x > high, 1.0 - ramp(x, high, 1.0), 1.0))


def _shares(leads: list[_Lead]) -> Sequence[Floats]:
    """Of the leaders among themselves: constant among those in range, and none for one that is clearly worse."""
    if len(leads) == 1:
        return [1.0]
    zero = np.zeros(leads[0].ln_value.shape)
    distances = np.array([lead.distance + zero for lead in leads])
    gates = 1.0 - ramp(distances - distances.min(axis=0), 0.0, 1.0)
    errors = np.log([lead.role.ranking_error + zero[..., :1] for lead in leads])
    beaten = ramp(errors[:, None] - errors, 0.0, _ABOUT_AS_GOOD)
    shares = gates * (1.0 - gates * beaten).prod(axis=1)
    return list(shares / shares.sum(axis=0))
