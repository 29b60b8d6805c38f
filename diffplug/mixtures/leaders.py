"""The theory carries a mixture. Two kinds of model lead it where they hold.

A model of a solute in a mixed solvent is a better mobility: the friction is scaled until a labelled molecule has it.
A model of one pair at any composition scales that pair's friction, as far as the two make up the mixture.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from diffplug.choice.plan import Plan
from diffplug.choice.result import Result
from diffplug.choice.selection import Purpose
from diffplug.contract.catalogue import PROPERTIES
from diffplug.mixtures import fick
from diffplug.mixtures.components import Components
from diffplug.mixtures.mixing import Mixing, PairAlone
from diffplug.mixtures.view import View, plan_for
from diffplug.numerics import VANISHING, Array, Floats, across, identity, or_else, ramp, some

_NEARLY_BINARY = (0.5, 1.0)
"""The share of the mixture over which a model of one pair comes to lead."""


class _Lead(NamedTuple):
    solute: int
    solvent: int
    weight: Floats


def maxwell_stefan(mixing: Mixing) -> Array:
    """Shaped (..., N, N). The diagonal has no meaning."""
    components = mixing.components
    if "maxwell_stefan" in mixing.matrices:
        return np.broadcast_to(mixing.matrices["maxwell_stefan"], (*mixing.x.shape, components.count))
    if mixing.state.phase != "liquid" and components.count > 2 and components.has_no_leaders_in_gases:
        return mixing.by_theory
    if mixing.led.matrix is None:
        matrix = _with_mobilities(mixing)
        for lead in _led_pairs(mixing, Purpose.COMPOSITION):
            matrix = _with_pair(mixing, matrix, lead)
        mixing.led.matrix = matrix
    return mixing.led.matrix


def tracers(mixing: Mixing) -> Array:
    """Shaped (..., N)."""
    if mixing.led.tracers is None:
        values = mixing.mobilities.copy()
        for place in _led_mobilities(mixing):
            values[..., place] *= _mobility_ratio(mixing, place, True)
        for lead in _led_pairs(mixing, Purpose.TRACER):
            for i, j in (lead[:2], lead[1::-1]):
                alone = _alone(mixing, i, j)
                ratio = alone.result(Purpose.TRACER).value / as_labelled(alone.mixing, i).value
                values[..., i] *= mixing.per_state(or_else(ratio, 1.0)) ** lead.weight
        mixing.led.tracers = values
    return mixing.led.tracers


def as_labelled(mixing: Mixing, place: int) -> Result:
    """One component as a labelled, dilute solute in the whole mixture."""
    if place not in mixing.led.labelled:
        view = View.labelled(mixing, place, mixing.led.solvent)
        mixing.led.solvent = view.solvent
        mixing.led.labelled[place] = view.result(Purpose.MIXED_SOLVENT, mixing.components.of_mobilities)
    return mixing.led.labelled[place]


def account(mixing: Mixing, place: int, others: Array | None = None) -> Result:
    """The models, inputs and error behind one component's coefficient among the rest."""
    components, present = mixing.components, mixing.state.present
    rest = [j for j in present if j != place] if others is None else np.flatnonzero(others).tolist()
    if not rest or (place not in present and (others is None or len(rest) > 1)):
        return _credited(components, as_labelled(mixing, place))
    if len(rest) == 1:
        return _credited(components, _as_pair(mixing, *_oriented(components, place, rest[0])).result)
    view = View.of(mixing, place, others)
    view.matrix = behind(view)
    if components.medium.never_fluid[place]:
        carried = as_labelled(mixing, place)
    else:
        carried = view.result(Purpose.COMPOSITION, components.theory_alone)
    shares = [
        (np.atleast_1d(weight * view.others[..., i + j - place]), _as_pair(mixing, i, j).result)
        for i, j, weight in _led_pairs(mixing, Purpose.COMPOSITION)
        if place in (i, j)
    ]
    whole = Result.joined([(1.0 - sum(share for share, _ in shares), carried), *shares])
    return _credited(components, replace(whole, background=carried.background))


def behind(view: View) -> Array:
    """The matrix that a model of the view's composition builds on: all leads but that model's own."""
    return maxwell_stefan(view.mixing) if len(view.solvents) > 1 else _with_mobilities(view.mixing)


def _credited(components: Components, result: Result) -> Result:
    """Another rule than ours gives the value of the model that only passes it on."""
    rule = components.rule
    if rule and not rule.reduces_to and "mixture.by_mobilities" in result.inputs and len(result.weights) == 1:
        return replace(result, credited_to=rule.name)
    return result


def _mobility_plans(mixing: Mixing, place: int) -> Iterator[Plan]:
    components, selection = mixing.components, mixing.components.of_mobilities
    for regime, _ in mixing.regimes:
        yield plan_for(components, place, mixing.state.present, Purpose.MIXED_SOLVENT, regime, {}, selection)


def _led_mobilities(mixing: Mixing) -> list[int]:
    components, present = mixing.components, mixing.state.present
    if (key := (present, mixing.asked, *(regime for regime, _ in mixing.regimes))) not in components.with_leaders:
        places = range(components.count) if mixing.asked is None else sorted({*mixing.asked, *present})
        is_open = len(present) > 1 and not components.medium.never_fluid[list(present)].all()
        is_open = is_open and components.can_lead(Purpose.MIXED_SOLVENT, mixing.regimes[0][0])
        components.with_leaders[key] = [
            place
            for place in places
            if is_open and any(plan.carrier and not plan.is_assumed for plan in _mobility_plans(mixing, place))
        ]
    return components.with_leaders[key]


def _mobility_ratio(mixing: Mixing, place: int, counts: bool) -> Floats:
    """The leader's over the theory's. Its doubts are passed on if it `counts`."""
    result = as_labelled(mixing, place)
    if counts:
        mixing.cautions.add_all(result.cautions)
    return or_else(mixing.per_state(result.value) / mixing.mobilities.T[place], 1.0)


def _with_mobilities(mixing: Mixing) -> Array:
    if not (places := _led_mobilities(mixing)):
        return mixing.by_theory
    if mixing.led.with_mobilities is None:
        wanted = mixing.mobilities.copy()
        for place in places:
            if some((weight := _mobility_weight(mixing, place)) > 0):
                counts = (mixing.asked is None or place in mixing.asked) and some(weight >= 0.5)
                wanted[..., place] *= _mobility_ratio(mixing, place, counts) ** weight
        mixing.led.with_mobilities = fick.with_tracers(mixing.labelled, mixing.x, wanted)
    return mixing.led.with_mobilities


def _mobility_weight(mixing: Mixing, place: int) -> Floats:
    """A model that corrects the theory's mobility always leads. Another speaks only for a trace in a mixed solvent."""
    plans = [plan for plan in _mobility_plans(mixing, place) if plan.carrier]
    if all(not plan.selection.named for plan in plans) and all(
        "mixture.dilute_in_liquids" in role.model.requires for plan in plans for role in plan.leaders
    ):
        return 1.0
    own, rest = mixing.x[..., place], mixing.x * fick.off_diagonal(mixing.components.count)[place]
    mixed = (rest * rest.dot(fick.off_diagonal(mixing.components.count))).sum(axis=-1)
    return mixed / (mixed + own + VANISHING)


def _is_users(components: Components, i: int, j: int) -> bool:
    own = components.own.get((i, j))
    return bool(not components.is_pair and own and own.named and own.named.declared.composition)


def _oriented(components: Components, i: int, j: int) -> tuple[int, int]:
    """The solute first: as the user named the pair, or else the one that is an electrolyte or a macromolecule."""
    named = [pair for pair, own in components.own.items() if own.named and own.named.declared.composition]
    if as_named := next((pair for pair in named if pair in ((i, j), (j, i))), None):
        return as_named

    def rank(place: int) -> tuple[bool, bool, int]:
        solute = components.substances[place]
        is_large = "macromolecule" in solute.classes and not components.is_pair
        return bool(solute.identity.ions or solute.identity.charge), is_large, -place

    return (i, j) if rank(i) > rank(j) else (j, i)


def _partners(mixing: Mixing, major: int, purpose: Purpose) -> list[int]:
    """The components whose pair with this one has a leader."""
    components, regimes = mixing.components, [regime for regime, _ in mixing.regimes]
    if (key := (major, purpose, *regimes, *mixing.given)) not in components.with_leaders:
        components.with_leaders[key] = found = []
        is_open = components.count == 2 or components.can_lead(purpose, regimes[0])
        for other in range(components.count) if is_open else ():
            if other == major or (components.count > 2 and {major, other} & {*components.ions}):
                continue
            i, j = _oriented(components, major, other)
            plans = [plan_for(components, i, (j,), purpose, regime, _for_two(mixing)) for regime in regimes]
            if any(_leads(plan) or (components.count == 2 and not plan.carrier) for plan in plans):
                found.append(other)
    return components.with_leaders[key]


def _leads(plan: Plan) -> bool:
    if plan.purpose is Purpose.TRACER:
        return bool(plan.leaders or (plan.carrier and not plan.carrier.plugin.is_bundled))
    return bool(plan.carrier) and not plan.is_assumed


def _led_pairs(mixing: Mixing, purpose: Purpose) -> list[_Lead]:
    """The user's own pairs always lead. Twins count as one component, for which the first that is present stands."""
    components, present = mixing.components, mixing.state.present
    if components.count <= 2:
        return (
            [_Lead(*_oriented(components, 0, 1), 1.0)]
            if components.count == 2 and _partners(mixing, 0, purpose)
            else []
        )
    leads = {}
    amounts = mixing.x.dot(components.twins)
    is_major = (amounts if amounts.ndim == 1 else amounts.max(axis=0)) > _NEARLY_BINARY[0] / 2
    for major in is_major.nonzero()[0].tolist():
        for other in _partners(mixing, major, purpose):
            firsts = {components.kinds[place]: place for place in reversed(present)}
            is_own_kind = firsts.get(components.kinds[major]) == major and firsts.get(components.kinds[other]) == other
            weight = ramp(amounts[..., major] + amounts[..., other], *_NEARLY_BINARY)
            # A pair call reads only the row of its solute, which comes first.
            if is_own_kind and some(weight > 0) and (0 in (major, other) or not components.is_pair):
                leads[_oriented(components, major, other)] = weight
    for i, j in components.own if purpose is Purpose.COMPOSITION else ():
        if i != j and _is_users(components, i, j):
            leads[_oriented(components, i, j)] = 1.0
    return [_Lead(*pair, weight) for pair, weight in leads.items()]


def _for_two(mixing: Mixing) -> dict[str, object]:
    """What was given for the mixture holds for a pair that is nearly the whole of it."""
    return {name: value for name, value in mixing.given.items() if mixing.components.count == 2 or name in PROPERTIES}


def _alone(mixing: Mixing, i: int, j: int) -> View:
    """The pair in the proportion that it has in the mixture."""
    components, unit = mixing.components, identity(mixing.components.count)
    if components.count > 2 and mixing.state.present != (min(i, j), max(i, j)):
        is_users = _is_users(components, i, j)
        amounts = mixing.x if is_users else mixing.x.dot(components.twins)
        x = (amounts + VANISHING * across(amounts[..., i] + amounts[..., j] == 0)) * (unit[i] + unit[j])
        mixing = mixing.like(x / x.sum(axis=-1, keepdims=True), {} if is_users else _for_two(mixing), (i, j))
        if is_users:
            mixing.supplied_slopes = None
    return View(mixing, i, unit[j], mixing.x[..., i], None if i == 0 or not components.is_pair else _swapped(mixing))


def _swapped(mixing: Mixing) -> dict[str, object]:
    """A pair's values, where its solvent is taken as the solute."""
    return {name: value for name, value in mixing.given.items() if name in (*PROPERTIES, "thermodynamic_factor")}


def _as_pair(mixing: Mixing, i: int, j: int) -> PairAlone:
    if (i, j) not in mixing.led.pairs:
        view = _alone(mixing, i, j)
        view.matrix = behind(view)
        factor = view.mixing.exchange(i, view.others)
        mixing.led.pairs[i, j] = PairAlone(view.result(Purpose.COMPOSITION), view.matrix[..., i, j], factor)
    return mixing.led.pairs[i, j]


def _with_pair(mixing: Mixing, matrix: Array, lead: _Lead) -> Array:
    components, (i, j, weight) = mixing.components, lead
    result, ours, factor = _as_pair(mixing, i, j)
    value = mixing.per_state(result.value) / factor
    mixing.cautions.add_all(result.cautions, weight >= 0.5)
    if len(mixing.state.present) <= 2 and some(is_missing := np.isnan(value)):
        names = components.substances[i].name, components.substances[j].name
        mixing.failures.add(result.failure(*names, mixing.state.phase), is_missing)
    # A leader's ratio to the theory for the two alone keeps a third component's effect. The user's value stands.
    is_users = _is_users(components, i, j)
    ratio = or_else(value / (matrix[..., i, j] if is_users else ours), 1.0) ** weight
    members = identity(components.count) if is_users or components.count == 2 else components.twins
    block = np.outer(members[i], members[j])
    return matrix * across(ratio, 2) ** (block + block.T)
