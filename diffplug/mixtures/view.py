"""A mixture seen as one solute in a solvent: the scope that the models of pairs and of mixed solvents are run on."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from diffplug.choice.domain import Regime
from diffplug.choice.plan import Plan
from diffplug.choice.planning import Planner
from diffplug.choice.result import Result
from diffplug.choice.role import Question
from diffplug.choice.selection import Purpose, Selection, is_built_on_others
from diffplug.choice.subject import OneSystem
from diffplug.choice.trial_states import nominal, on_trial, trial_states
from diffplug.contract.catalogue import PROPERTIES
from diffplug.contract.properties import Property, Value
from diffplug.errors import Unavailable
from diffplug.mixtures import fick, sources
from diffplug.mixtures.components import Components
from diffplug.mixtures.fluids import blend
from diffplug.mixtures.mixing import Mixing
from diffplug.mixtures.pair_tables import Limit
from diffplug.notices import Notices, as_notice
from diffplug.numerics import Array, Floats, across, dot, every, identity, once, ramp, some
from diffplug.resolver.given import GIVEN, Given
from diffplug.resolver.scopes import HYPOTHETICAL_FROM, MAJOR_FRACTION, Blend, Fluid, Mixture, Pure

_TRIAL_FRACTION = 0.01
_BARELY_MIXED = 0.04
"""Below this chance that two solvent molecules differ, a model that knows no dilute limits gives way to them."""
_FELT = 0.5
"""About the power of the viscosity that a mobility follows."""


class _MixedLiquid(Blend):
    """Takes its components' viscosities from the mixing, which has stand-ins for those that make no liquid."""

    def __init__(self, plain: Blend, mixing: Mixing, places: list[int]) -> None:
        super().__init__(plain.components, plain.fractions, plain.given)
        self._mixing, self._places = mixing, places

    def _derive(self, name: str, wanted: Property) -> Value:
        if name == "component_viscosities":
            viscosities = np.atleast_2d(self._mixing.limits.liquids[1])
            return Value(viscosities.T[self._places], "the pure liquids", unit=wanted.unit)
        return super()._derive(name, wanted)


class View(OneSystem):
    """Component `place` at the mole fraction `x` in a solvent of these `others`, which are shaped as the mixing's x.

    `mixing` is at the composition that they make together. `matrix` is the one to take `by_mobilities` from, if it is
    not the theory's own.
    """

    def __init__(
        self,
        mixing: Mixing,
        place: int,
        others: Array,
        x: Floats,
        given: Given | None = None,
        solvent: Fluid | None = None,
    ) -> None:
        self.mixing, self.place, self.others = mixing, place, others + np.zeros(mixing.x.shape)
        self.matrix: Array | None = None
        self._cited: list[str] = []
        weights, x = self.others.reshape(-1, others.shape[-1]).T, x + np.zeros(mixing.fluids.own_pures[0].T.shape)
        is_solvent = weights[:, 0] > 0 if len(x) == 1 else weights.any(axis=1)
        self.solvents: list[int] = np.asarray(is_solvent).nonzero()[0].tolist()
        self._weights = weights[is_solvent]
        given = dict(mixing.given if given is None else given)
        of_solvent = given.pop("solvent", {})
        if solvent is None:
            # At infinite dilution the mixture is the solvent.
            shared = {} if some(x) or len(self.solvents) == 1 else _of_any_fluid(given)
            solvent = blend(mixing.fluids.pures, self.others, {**shared, **of_solvent})
            if isinstance(solvent, Blend) and solvent.phase == "liquid":
                solvent = _MixedLiquid(solvent, mixing, self.solvents)
        super().__init__(mixing.fluids.pures[place], solvent, x, given)

    @classmethod
    def of(cls, mixing: Mixing, place: int, others: Array | None = None) -> "View":
        """The component among the rest. `others` is needed where there may be no rest."""
        if others is None:
            others = mixing.x * fick.off_diagonal(mixing.components.count)[place]
            others = others / others.sum(axis=-1, keepdims=True)
        return cls(mixing, place, others, mixing.x[..., place])

    @classmethod
    def labelled(cls, mixing: Mixing, place: int, solvent: Fluid | None = None) -> "View":
        """A component at infinite dilution in the whole mixture, itself included."""
        given = _of_any_fluid(mixing.given)
        if mixing.components.is_pair and 0 not in mixing.state.present:
            given = dict(mixing.given) if place == 0 else given | {"solvent": mixing.given.get("solvent", {})}
        return cls(mixing, place, mixing.x, 0.0, given, solvent)

    def _derive(self, name: str, wanted: Property) -> Value:
        if name != "thermodynamic_factor":
            return super()._derive(name, wanted)
        if not some(self.x):
            return Value(np.ones(self.x.shape), "infinite dilution")
        return self.mixing.slopes.derive(np.atleast_1d(self.mixing.exchange(self.place, self.others)))

    def moved(self, moves: Mapping[str, Array], forget: str = "") -> "View":
        """The user's values for the mixture hold only at its own composition."""
        given = {} if "x" in moves else {name: value for name, value in self.fixed().items() if name != forget}
        if isinstance(self.solvent, Blend):
            given["solvent"] = {name: value for name, value in self.solvent.fixed().items() if name != forget}
        here, x = self.mixing, self.mixing.per_state(moves.get("x", self.x))
        whole = across(x) * identity(here.components.count)[self.place] + (1.0 - across(x)) * self.others
        T, P = (here.per_state(moves.get(key, now)) for key, now in (("T", self.T), ("P", self.P)))
        state = here.components.medium.as_named(T, P, whole, self.phase, self.states.index)
        states, pures = state.states, here.fluids.own_pures if forget else here.fluids.pures
        mixing = Mixing(
            here.components,
            state,
            given,
            here.matrices,
            None if forget or moves.keys() - {"x"} else here.limits.readings,
            here.asked,
            here.explain,
            here.limits.readings.is_direct or bool(here.fluids.corrected),
            [Pure(each.substance, states, each.fixed()) for each in pures],
        )
        view = View(mixing, self.place, self.others, x)
        if "c" in self.given:
            view.given = {**view.given, "c": Mixture(view.solute, view.solvent, view.x).get("c")}
        return view

    @once
    def swapped(self) -> "View":
        given = {name: each for name, each in self.given.items() if name in (*PROPERTIES, "thermodynamic_factor")}
        view = View(self.mixing, self.solvents[0], identity(self.others.shape[-1])[self.place], 1.0 - self.x, given)
        view.matrix = self.matrix
        return view

    def plans(self, purpose: Purpose, selection: Selection | None = None) -> list[Plan]:
        mixing, given = self.mixing, {**self.mixing.given, **self.given}
        return [
            plan_for(mixing.components, self.place, tuple(self.solvents), purpose, regime, given, selection)
            for regime, _ in mixing.regimes
        ]

    def result(self, purpose: Purpose, selection: Selection | None = None) -> Result:
        """By the plans for this purpose."""
        mixing = self.mixing
        if purpose is Purpose.MIXED_SOLVENT and len(self.solvents) == 1:
            named = mixing.components.selection_for(self.place, self.solvents[0]).named
            if not named or not named.declared.mixed_solvent:
                return self._in_one_solvent()
        results = [self._tied(plan, plan.evaluate(self, mixing.explain)) for plan in self.plans(purpose, selection)]
        whole = Result.joined([(share, each) for (_, share), each in zip(mixing.regimes, results, strict=True)])
        if mixing.explain and "mixture.by_mobilities" in whole.inputs:
            whole.background = self._background()
        whole.cited = self._cited
        return whole

    def _background(self) -> dict[str, Value]:
        """What the theory's value was made from."""
        keys = ["mixture.dilute_by_solvent", "solvent.viscosity", "solvent.mole_fractions"]
        if some(self.x):
            keys = ["mixture.dilute_solute", "mixture.dilute_solvent", "mixture.viscosity", "mixture.x"]
        found = {}
        for key in keys:
            with suppress(Unavailable):
                found[key] = self.fetch(key)
        return found

    def _tied(self, plan: Plan, result: Result) -> Result:
        """As a mixed solvent becomes a pure one, the value must become that solvent's."""
        is_automatic = plan.purpose is Purpose.MIXED_SOLVENT and not result.is_named
        if is_automatic and any(not is_built_on_others(role.model) for role in plan.leaders):
            weight = ramp(1.0 - (self._weights**2).sum(axis=0), 0.0, _BARELY_MIXED)
            result.value = result.value**weight * self._through(self.mixing.labelled) ** (1.0 - weight)
        return result

    def _through(self, matrix: Array) -> Array:
        """Wilke's average over the solvent."""
        return np.atleast_1d(1.0 / dot(self.others, 1.0 / matrix[..., self.place, :]))

    def _in_one_solvent(self) -> Result:
        mixing, i, j = self.mixing, self.place, self.solvents[0]
        result = mixing.components.dilute(i, j).at(mixing.fluids.pures[j], mixing.explain).result()
        if "dilute" in mixing.matrices:
            result.value = mixing.matrices["dilute"][i, j] + 0.0 * self.x
        return result

    def _explained(self, value: Array, limits: list[tuple[Limit, Floats]], reversed_share: Floats) -> Value:
        """With the sources and the mean error of the dilute limits behind a value, and the mixing's cautions."""
        mixing = self.mixing
        for text, where in mixing.failures.items():
            if np.all(where):
                raise Unavailable(as_notice(text).fields["reason"].rstrip("."))
        if "dilute" in mixing.matrices or not mixing.explain:
            return Value(value, GIVEN if "dilute" in mixing.matrices else "", 0.0, mixing.cautions)
        shares = {
            (self.place, j): (1.0 - reversed_share) * each for j, each in zip(self.solvents, self._weights, strict=True)
        }
        if np.any(reversed_share):
            shares |= {
                (j, self.place): reversed_share * each for j, each in zip(self.solvents, self._weights, strict=True)
            }
        return Value(value, *sources.of_limits(mixing, shares, limits), mixing.cautions)

    def supply_by_mobilities(self) -> Value:
        mixing = self.mixing
        if some(self.x) and mixing.components.medium.never_fluid[self.place]:
            raise Unavailable(f"{self.solute.name} forms no liquid of its own")
        return self._by_theory(mixing.labelled if self.matrix is None else self.matrix)

    def _by_theory(self, matrix: Array) -> Value:
        mixing = self.mixing
        found = self._explained(self._through(matrix), sources.limits_of(mixing) if mixing.explain else [], self.x)
        if not mixing.explain or not np.any(mixing.liquid_share):
            return found
        fractions, is_ours = mixing.state.solvent_fractions, "viscosity" not in {**self.given, **self.solvent.given}
        of_excess = mixing.components.viscosity_rule.error(fractions, 0.0 * fractions) * is_ours
        return replace(found, error=np.hypot(found.error, _FELT * mixing.liquid_share * of_excess))

    def supply_dilute_in_liquids(self) -> Value:
        # What was given for the whole solution reaches the solute through the thickening.
        mixing = self.mixing.like(self.mixing.x, {}) if self.mixing.given else self.mixing
        if not every(mixing.state.undissolved > 0):
            raise Unavailable(f"{self.solvent.name} holds no liquid")
        return self._by_theory(mixing.labelled)

    def _limits(self, is_reversed: bool) -> Value:
        """One row a solvent."""
        mixing, pairs = self.mixing, [(j, self.place) if is_reversed else (self.place, j) for j in self.solvents]
        if self.phase == "liquid":
            rows = np.array([np.atleast_1d(mixing.limits.liquids[0][..., i, j]) for i, j in pairs])
            return self._explained(rows, [(Limit.LIQUID, 1.0)], float(is_reversed))
        runs = (mixing.components.dilute(i, j).at(mixing.fluids.pures[j], mixing.explain).result() for i, j in pairs)
        found = [each.as_input(mixing.explain) for each in runs]
        return self._mean(found).derive(np.array([each.value for each in found]))

    def _mean(self, values: list[Value]) -> Value:
        """Geometric, over the solvents."""
        cautions, shares = Notices(), list(zip(values, self._weights, strict=True))
        for each, weight in shares:
            cautions.add_all(each.cautions, weight >= MAJOR_FRACTION)
        source = " and ".join(dict.fromkeys(each.source for each in values if each.source))
        mean = np.prod([each.value**weight for each, weight in shares], axis=0)
        return Value(mean, source, sum(weight * each.error for each, weight in shares), cautions)

    def supply_dilute_by_solvent(self) -> Value:
        return self._limits(is_reversed=False)

    def supply_dilute_solute(self) -> Value:
        if len(self.solvents) == 1:
            found = self._limits(is_reversed=False)
            return found.derive(found.value[0])
        alone = self.moved({"x": 0.0 * self.x}) if some(self.x) else self
        return alone.result(Purpose.MIXED_SOLVENT, self.mixing.components.of_mobilities).as_input(self.mixing.explain)

    def supply_dilute_solvent(self) -> Value:
        if self.mixing.components.medium.never_fluid[self.place]:
            raise Unavailable(f"{self.solute.name} forms no liquid for the solvent to diffuse in")
        found = self._limits(is_reversed=True)
        return found.derive((found.value**self._weights).prod(axis=0))

    def supply_undissociated_diffusivity(self) -> Value:
        given = {name: value for name, value in self.mixing.given.items() if name != "c"}
        neutral = View(self.mixing.like(self.mixing.x, given), self.place, self.others, self.x)
        result = neutral.result(Purpose.COMPOSITION)
        self._cited = result.measurements
        return result.as_input(self.mixing.explain)

    def _tracer(self, place: int) -> Value:
        mixing = self.mixing
        if mixing.components.substances[place].identity.ions and np.all(mixing.state.dissolved[..., place] > 0.5):
            raise Unavailable("a salt has no one tracer coefficient; ask for each ion's")
        result = View.labelled(mixing, place).result(Purpose.MIXED_SOLVENT, mixing.components.of_mobilities)
        return result.as_input(mixing.explain)

    def supply_solute_tracer(self) -> Value:
        return self._tracer(self.place)

    def supply_solvent_tracer(self) -> Value:
        return self._mean([self._tracer(j) for j in self.solvents])

    def supply_low_pressure_diffusivity(self) -> Value:
        return self._explained(self._through(self.mixing.as_gas), [(Limit.GAS, 1.0)], self.x)

    def supply_density_factor(self) -> Value:
        mixing = self.mixing
        if mixing.is_ideal_gas and self.matrix is None:
            return Value(np.ones(self.x.shape), "dilute gas")
        whole = self._by_theory(mixing.labelled if self.matrix is None else self.matrix)
        error = whole.error * (1.0 if self.phase == "liquid" else mixing.state.dense_share)
        return Value(whole.value / self._through(mixing.as_gas), whole.source, error, whole.cautions)


def _of_any_fluid(given: Given) -> dict[str, object]:
    """Without the values that are for one solute in its solvent."""
    return {name: value for name, value in given.items() if name in PROPERTIES}


def plan_for(
    components: Components,
    place: int,
    solvents: tuple[int, ...],
    purpose: Purpose,
    regime: Regime,
    given: Given,
    selection: Selection | None = None,
) -> Plan:
    """Made once for a solute among these solvents, in whatever proportions."""
    names = tuple(
        name for name, each in given.items() if name == "c" or not isinstance(each, Value) or each.source == GIVEN
    )
    if (key := (place, solvents, purpose, regime, names, selection)) not in components.plans:
        is_own = (components.is_pair and place == 0) or len(solvents) == 1
        selection = selection or (components.selection_for(place, solvents[0]) if is_own else components.selection)
        is_trace = purpose is Purpose.MIXED_SOLVENT
        assumed = components.assumed if is_trace or not components.medium.never_fluid[place] else ()
        x, nominated = 0.0 if is_trace else _TRIAL_FRACTION, {name: given[name] for name in names}
        trial = _trial(components, place, solvents, x, regime, nominated)
        components.plans[key] = Plan(Planner(trial, Question(selection.answering(purpose), purpose, regime), assumed))
    return components.plans[key]


def _trial(
    components: Components, place: int, solvents: tuple[int, ...], x: float, regime: Regime, given: Given
) -> View:
    medium, others = components.medium, np.zeros((1, components.count))
    main = max(solvents, key=lambda j: Tc.value if (Tc := components.substances[j].find("Tc")) else 0.0)
    states = trial_states(components.substances[main], regime)
    is_minor = (medium.never_fluid + medium.may_dissolve) > 0
    if regime is Regime.LIQUID:
        # With much of a gas it would be no ordinary liquid.
        is_minor |= HYPOTHETICAL_FROM * components.critical_temperatures < states.T
    others[0, list(solvents)] = np.where(is_minor[list(solvents)], 0.002, 1.0)
    # At a salt's mole fraction, a macromolecule would be most of the mass.
    others[0, [j for j in solvents if "macromolecule" in components.substances[j].classes]] *= 1e-9
    others /= others.sum()
    whole = (1.0 - x) * others + x * identity(components.count)[place]
    state = medium.as_named(states.T, states.P, whole, states.phase, states.index)
    pures = [on_trial(each, states) for each in components.substances]
    mixing = Mixing(components, state, {}, {}, asked=(place,), is_direct=True, own_pures=pures)
    plain = View(mixing, place, others, x)
    if not given:
        return plain
    of_pair = nominal({name: value for name, value in given.items() if name != "solvent"}, plain)
    return View(mixing, place, others, x, {**of_pair, "solvent": nominal(given.get("solvent", {}), plain.solvent)})
