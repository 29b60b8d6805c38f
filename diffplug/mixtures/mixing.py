"""A mixture by the theory alone: the rule for a liquid, the dilute gas, and the bridge between them."""

from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from diffplug.choice.domain import Regime
from diffplug.choice.result import Result
from diffplug.contract.catalogue import known_property
from diffplug.contract.properties import Value
from diffplug.mixtures import dense, fick
from diffplug.mixtures.components import Components
from diffplug.mixtures.fluids import Fluids, blend, without_first
from diffplug.mixtures.limits import Limits, Readings
from diffplug.mixtures.rules import Liquid, by_rule
from diffplug.mixtures.salts import Coupling
from diffplug.numerics import Array, Floats, Places, Words, across, every, identity, once, some
from diffplug.resolver.given import GIVEN, Given, given_value
from diffplug.resolver.guards import Checked, Guards, in_other_units
from diffplug.resolver.mixing.thermodynamic_factor import consistent, exchange, slopes_behind, stable
from diffplug.resolver.phase import Settled
from diffplug.resolver.scopes import Fluid, Pure

Matrices = Mapping[str, Array]
"""The user's "dilute", "maxwell_stefan", "factor" and "partial_molar_volumes"."""
_LARGEST_GROUP = 2**17
"""The most states times pairs that are mixed at once, which bounds the memory."""


class PairAlone(NamedTuple):
    """Two components without the others: the leader's Fick coefficient, and our own Maxwell-Stefan one with its G."""

    result: Result
    by_theory: Floats
    factor: Floats


class Led:
    """Where leaders.py keeps what it has worked out for one mixing."""

    matrix: Array | None = None
    with_mobilities: Array | None = None
    """The same, before any pair's own model."""
    tracers: Array | None = None
    solvent: Fluid | None = None
    """The scope of the whole mixture, which all labelled molecules share."""

    def __init__(self) -> None:
        self.labelled: dict[int, Result] = {}
        self.pairs: dict[tuple[int, int], PairAlone] = {}


class Mixing:
    """States of one phase in which the same components are present. One state has no axis of states.

    `given` holds the user's values for the whole mixture. With `explain`, each run of a model keeps its reasons.
    """

    supplied_slopes: Callable[["Mixing"], Value | None] | None = None
    """Takes the place of our activity models."""

    def __init__(
        self,
        components: Components,
        state: Settled,
        given: Given,
        matrices: Matrices,
        readings: Readings | None = None,
        asked: tuple[int, ...] | None = None,
        explain: bool = False,
        is_direct: bool = False,
        own_pures: list[Pure] | None = None,
    ) -> None:
        self.components, self.state, self.x, self.given, self.matrices = components, state, state.x, given, matrices
        self.asked, self.explain = (0,) if components.is_pair and asked is None else asked, explain
        self.fluids = readings.fluids if readings else Fluids(state, given, own_pures)
        readings = readings or Readings(components, state, self.fluids, is_direct)
        self.limits = Limits(components, state, readings, self.asked, matrices.get("dilute"))
        self.cautions, self.failures = self.limits.cautions, self.limits.failures
        self.led = Led()

    def like(
        self, x: Array, given: Given, asked: tuple[int, ...] | None = None, explain: bool | None = None
    ) -> "Mixing":
        """At the same T and P. Slopes that were supplied still hold, as far as they can at this composition."""
        here, matrices = self.state, {name: each for name, each in self.matrices.items() if name != "factor"}
        is_same, explain = x is self.x, self.explain if explain is None else explain
        state = here if is_same else self.components.medium.as_named(here.T, here.P, x, here.phase, here.index)
        matrices = dict(self.matrices) if is_same else matrices
        other = Mixing(self.components, state, given, matrices, self.limits.readings, asked or self.asked, explain)
        if self.supplied_slopes or "factor" in self.matrices:
            other.supplied_slopes = lambda _: self.slopes.derive(consistent(self.slopes.value, x))
        return other

    def per_state(self, values: Floats) -> Floats:
        """A scope's array of one as the number that one state has."""
        return values[0] if self.x.ndim == 1 and isinstance(values, np.ndarray) and values.ndim else values

    @once
    def regimes(self) -> list[tuple[Regime, Floats]]:
        """The liquid or the gas, and the dense fluid, each with its share. One with none at any state is left out."""
        share, ordinary = self.state.dense_share, Regime.ordinary(self.state.phase)
        if not some(share > 0):
            return [(ordinary, 1.0)]
        return [(Regime.DENSE, 1.0)] if every(share == 1) else [(ordinary, 1.0 - share), (Regime.DENSE, share)]

    @property
    def liquid_share(self) -> Floats:
        regime, share = self.regimes[0]
        return share if regime is Regime.LIQUID else 0.0

    @property
    def is_ideal_gas(self) -> bool:
        return self.regimes[-1][0] is Regime.GAS

    def check_units(self) -> None:
        scopes = [self.fluids.own_pures[place] for place in self.state.present if self.components.has_overrides]
        is_plain = any(not isinstance(value, Value) for value in self.given.values())
        for each in (*scopes, self.fluids.as_given) if is_plain else scopes:
            self.cautions.add_all(dict(in_other_units(each)))

    def own(self, name: str, given: Given | None = None) -> Floats:
        """A value that was given for the mixture."""
        found = (given or self.given)[name]
        if isinstance(found, Value) and isinstance(found.value, float):
            return found.value
        return self.per_state(given_value(found, known_property(name), self.state.states).value)

    @once
    def _given_factor(self) -> Array | None:
        x, unit = self.x, identity(self.components.count)
        if "factor" in self.matrices:
            shift = self.matrices["factor"]
            return unit + shift - (shift * x[..., None, :]).sum(axis=-1, keepdims=True)
        if "thermodynamic_factor" not in self.given:
            return None
        # A pair's one number is the factor for trading its solute against its solvent.
        shift = (unit[0] - without_first(x))[..., None] * (unit[0] - x[..., :1])[..., None, :]
        return unit + across(self.own("thermodynamic_factor") - 1.0, 2) * shift

    @once
    def slopes(self) -> Value:
        """Q, with G = I + diag(x) Q."""
        if self._given_factor is not None:
            return Value(slopes_behind(self._given_factor, self.x), GIVEN)
        supplied = self.supplied_slopes and self.supplied_slopes(self)
        return stable(supplied or self.components.activity.slopes(self.state), self.x)

    @once
    def coupling(self) -> Coupling | None:
        salts = self.components.salts
        if salts is None or self.state.phase != "liquid" or "dilute" in self.matrices:
            return None
        if self.asked and all(place in self.asked for place in self.state.present) and len(self.asked) == 2:
            return None
        found = salts.coupling(self.state)
        for place, cautions in found.cautions.items():
            if place in (self.asked or self.state.present):
                self.cautions.add_all(cautions)
        return found

    @property
    def _own_factor(self) -> Array:
        if self._given_factor is not None:
            return self._given_factor.copy()
        return identity(self.components.count) + self.x[..., None] * self.slopes.value

    @property
    def factor(self) -> Array:
        """G, shaped (..., N, N). It is not kept, as that would add a quarter to the memory of many states."""
        if self.coupling is None or self._given_factor is not None:
            return self._own_factor
        return self.coupling.factor @ self._own_factor

    def exchange(self, place: int, others: Array) -> Floats:
        return exchange(self.factor, place, others)

    @once
    def _liquids(self) -> tuple[Array, Array]:
        """The dilute limits and the pure liquids' viscosities, after what the user gave for a pair."""
        (dilute, viscosities), given = self.limits.liquids, self.given
        if self.coupling:
            dilute = dilute * self.coupling.speeds[..., None]
        if not given or not self.components.is_pair:
            return dilute, viscosities
        dilute, viscosities = dilute.copy(), viscosities.copy()
        if "dilute_by_solvent" in given:
            dilute[..., 0, 1:] = self._by_solvent(given, "dilute_by_solvent")
        if "component_viscosities" in given.get("solvent", ()):
            viscosities[..., 1:] = self._by_solvent(given["solvent"], "component_viscosities")
        if "dilute_solvent" in given:
            dilute[..., 1:, 0] = across(self.own("dilute_solvent"))
        if "dilute_solute" in given:
            rest = {name: value for name, value in given.items() if name in ("dilute_by_solvent", "solvent")}
            alone = self.like(without_first(self.x), rest)
            ours = dilute[..., 0, 1] if self.components.count == 2 else alone.mobilities[..., 0]
            dilute[..., 0, 1:] *= across(self.own("dilute_solute") / ours)
        return dilute, viscosities

    def _by_solvent(self, given: Given, name: str) -> Array:
        rows = given_value(given[name], known_property(name), self.state.states).value
        return np.atleast_2d(rows).T.reshape(*self.x.shape[:-1], -1)

    @once
    def own_viscosity(self) -> Floats:
        """That of the liquids alone, with nothing dissolved in them."""
        fractions = self.state.solvent_fractions
        value = self.components.viscosity_rule.viscosity(fractions, self.state.T, self._liquids[1])
        chemistry = self.components.medium.chemistry
        if not chemistry.changes_viscosity:
            return value
        found = chemistry.viscosity(Value(value, ""), fractions, self.state.T)
        self.cautions.add_all(found.cautions)
        return found.value

    @property
    def _viscosity(self) -> Floats:
        """The same, after what was given. In a dense fluid that is no liquid's, and acts through the pure solvents."""
        ours, of_solvent = self.own_viscosity, self.given.get("solvent", ())
        if "viscosity" in self.given:
            is_solution = some(self.x * self.state.dissolved > 0)
            whole = blend(self.fluids.pures, self.x).find("viscosity") if is_solution else None
            return (
                ours * (self.own("viscosity") / (self.per_state(whole.value) if whole else ours)) ** self.liquid_share
            )
        if "viscosity" in of_solvent and (known := blend(self.fluids.pures, without_first(self.x)).find("viscosity")):
            # The viscosity of a pair's mixed solvent counts less as the solute takes over.
            ratio = self.own("viscosity", of_solvent) / self.per_state(known.value)
            return ours * ratio ** ((1.0 - self.x[..., 0]) * self.liquid_share)
        return ours

    def _as_liquid(self, is_labelled: bool) -> Array:
        components, state, count = self.components, self.state, self.components.count
        (dilute, viscosities), rule = self._liquids, components.rule
        if count == 1:
            return dilute
        # A rule may change what it is given, so it gets copies.
        liquid = Liquid(
            state.T,
            state.P,
            self.x.copy(),
            state.solvent_fractions.copy(),
            dilute.copy(),
            self._own_factor,
            self.slopes.value * across(state.cluster_share, 2),
            viscosities.copy(),
            self._viscosity,
            *components.listed,
        )
        matrix, is_unsound = by_rule(rule, liquid.with_labels() if is_labelled else liquid)
        if rule and some(is_unsound):
            text = f"The rule {rule.name} gave a matrix that is not finite, positive and symmetric."
            self.failures.add(text, is_unsound)
        if not is_labelled:
            return matrix
        return np.where(identity(count), matrix[..., count:, :count], matrix[..., :count, :count])

    @once
    def as_gas(self) -> Array:
        values, is_symmetric = self.limits.gases
        return values if is_symmetric else fick.both_ways(values, self.x)

    def _by_theory(self, is_labelled: bool) -> Array:
        (regime, share), state = self.regimes[0], self.state
        if not self.is_ideal_gas and not (self.components.is_pair and 0 not in state.present):
            self.cautions.add_all(self.slopes.cautions)
        if self.regimes[-1][0] is not Regime.DENSE or "dilute" in self.matrices:
            return self._as_liquid(is_labelled) if state.phase == "liquid" else self.as_gas
        liquid = self._as_liquid(is_labelled) if state.phase == "liquid" else None
        in_liquid = (lambda: self._as_liquid(is_labelled)) if liquid is None else (lambda: liquid)
        logarithm = dense.ln_bridged(self.components, state, self.limits, self.as_gas, in_liquid)
        if regime is not Regime.DENSE:
            logarithm += across(share, 2) * (np.log(self.as_gas if liquid is None else liquid) - logarithm)
        return np.exp(logarithm)

    @once
    def labelled(self) -> Array:
        """The Maxwell-Stefan matrix. Its diagonal is for a labelled molecule against its own kind."""
        return self._by_theory(is_labelled=True)

    @once
    def mobilities(self) -> Array:
        """Of each component's labelled molecules."""
        return fick.tracers(self.labelled, self.x)

    @once
    def by_theory(self) -> Array:
        """The same, but the diagonal has no meaning."""
        return self.labelled if "labelled" in vars(self) else self._by_theory(is_labelled=False)


def mixings(
    components: Components,
    T: Floats,
    P: Floats | None,
    x: Array,
    named: str | Words | None,
    given: Given,
    matrices: Matrices,
    index: Places | None = None,
    is_direct: bool = False,
    explain: bool = False,
) -> Iterator[Mixing]:
    """The states in groups of one phase and the same components, past the guards. A refused group has `failures`.

    `named` is a phase, None, or an array with one for each state.
    """
    if isinstance(T, np.ndarray):
        assert P is None or isinstance(P, np.ndarray)
        groups = _groups(components.guards, T, P, x, named, np.arange(len(x)) if index is None else index)
    else:
        groups = components.guards.settle(T, P, x, None if named is None else str(named))
    for state, refusals, doubts in groups:
        mixing = Mixing(components, state, given, matrices, explain=explain, is_direct=is_direct)
        mixing.failures.update(refusals)
        mixing.cautions.update(doubts)
        if components.has_fits:
            mixing.cautions.add_all(components.foreign_fits(state.phase == "gas"))
        if given or components.has_overrides:
            mixing.check_units()
        yield mixing


def _groups(
    guards: Guards, T: Array, P: Array | None, x: Array, named: str | Words | None, index: Places
) -> Iterator[Checked]:
    phases = np.broadcast_to(np.ravel(np.array(named, dtype=object)), len(x))
    size = max(_LARGEST_GROUP // x.shape[1] ** 2, 1)
    # In order of T, each group falls on few of the tables' tiles.
    groups = [np.argsort(T) if len(x) > size else np.arange(len(x))]
    is_present = x > 0
    by_phase = [phases == "liquid", phases == "gas"] if phases.strides[0] else []
    for marks in (*is_present.T[~is_present.all(axis=0)], *by_phase):
        groups = [part for each in groups for part in (each[marks[each]], each[~marks[each]]) if len(part)]
    for k in (each[start : start + size] for each in groups for start in range(0, len(each), size)):
        phase = phases[k[0]] and str(phases[k[0]])
        yield from guards.apart(T[k], None if P is None else P[k], x[k], phase, index[k])
