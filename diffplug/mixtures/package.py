"""The property package that a flowsheet holds."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from diffplug.choice.selection import ModelChoice, Selection
from diffplug.contract.inputs import Numbers
from diffplug.curves.isobars import Isobars, evaluated
from diffplug.curves.series import spans
from diffplug.errors import DiffplugError
from diffplug.mixtures.components import Components, Fractions, Stagnant, find_rule
from diffplug.mixtures.form_fitting import fitted
from diffplug.mixtures.package_form import PackageForm
from diffplug.mixtures.region import Region
from diffplug.mixtures.results import checked_kind
from diffplug.mixtures.state import MixtureState, film_fluxes
from diffplug.numerics import ATMOSPHERE, PLAIN_NUMBERS, Array, Shaped
from diffplug.reporting import emit, messages
from diffplug.resolver.compound import Compound, substance_of
from diffplug.resolver.guards import guards_of
from diffplug.resolver.phase import checked_phase
from diffplug.resolver.scopes import Substance
from diffplug.states import StateArrays, is_plain_state

MOST_COMPONENTS = 200


class PropertyPackage:
    """The diffusion coefficients of a fixed list of components.

    model: a name, or a list of names to choose among, for every pair.
    rule: the multicomponent rule for liquids. `diffplug models` lists them.
    pairs: {(solute, solvent): a model's name or a fit} for pairs of your own.
    """

    def __init__(
        self,
        components: Iterable[str | Compound],
        *,
        model: ModelChoice = None,
        strict: bool = False,
        rule: str | None = None,
        pairs: Mapping[Any, Any] | None = None,
    ) -> None:
        listed = list(components) if isinstance(components, Iterable) and not isinstance(components, str) else []
        substances, selection = _substances(listed), Selection.of(model)
        self._components = Components(substances, selection, find_rule(rule, bundled_only=model is not None))
        self._components.labels = [each if isinstance(each, str) else each.name for each in listed]
        self._components.own = _own_selections(self._components, pairs or {})
        self._strict, self._shape = strict, (len(listed), len(listed))
        self._isobars: dict[str | None, Isobars] = defaultdict(Isobars)
        self._is_one_phase: dict[Any, bool] = {}
        self._rebuild = partial(
            PropertyPackage, listed, model=model, strict=strict, rule=rule, pairs=pairs and dict(pairs)
        )

    @property
    def components(self) -> list[str]:
        """The compounds as they were understood."""
        return [each.name for each in self._components.substances]

    def binary(self, T: Shaped, P: Shaped = None, *, phase: str | None = None) -> Array:
        """N x N: [i, j] is i dilute in j, and the diagonal is self-diffusion. Arrays of states add leading axes."""
        if type(T) in PLAIN_NUMBERS:
            try:
                edges, rows = self._isobars[phase][P]
                return evaluated(rows[bisect(edges, T)], float(T)).reshape(self._shape)
            except (KeyError, TypeError):
                pass
        table = self._components.tables.binaries(checked_phase(phase), P is not None)
        if is_plain_state(T, P) and self._components.is_tabulated:
            tile = table.leaf(T, P or ATMOSPHERE)
            if tile and not tile.notes and not tile.direct:
                if not phase and tile not in self._is_one_phase:
                    self._check_one_phase(StateArrays.of(T, P))
                    self._is_one_phase[tile] = True
                return evaluated(self._isobars[phase].row(tile, P), float(T)).reshape(self._shape)
        states = StateArrays.of(T, P)
        if not phase:
            self._check_one_phase(states)
        pressures = np.full(states.size, ATMOSPHERE) if states.P is None else states.P
        values, notes = table.many(states.T, pressures, 1 if self._components.is_tabulated else states.size + 1)
        failures: dict[str, Any] = {}
        cautions: dict[str, Any] = {}
        for (row, text), where in notes.items():
            found = failures if np.isnan(values[where, row]).all() else cautions
            found[text] = found.get(text, False) | where
        emit(messages(failures, cautions, states), self._strict)
        return values.reshape(states.shape + self._shape)

    def _check_one_phase(self, states: StateArrays) -> None:
        """Gas and supercritical agree, as no boundary lies between them."""
        is_liquid = np.zeros((self._shape[0], states.size), dtype=bool)
        for place, each in enumerate(self._components.substances):
            alone = np.ones((states.size, 1))
            for state in guards_of(each).medium.settle(states.T, states.P, alone, None, np.arange(states.size)):
                is_liquid[place, state.index] = state.phase == "liquid"
        if (disagree := np.asarray(is_liquid.any(axis=0) & ~is_liquid.all(axis=0))).any():
            column = is_liquid[:, np.argmax(disagree)]
            liquid, gas = self.components[np.argmax(column)], self.components[np.argmin(column)]
            raise DiffplugError(
                f"Here {liquid} is a liquid and {gas} is not. "
                f"Give phase='liquid' or phase='gas'.{states.elements(disagree)}"
            )

    def at(
        self,
        T: Numbers,
        P: Numbers | None,
        zs: Fractions,
        phase: str | None = None,
        *,
        properties: Mapping[str, Any] | None = None,
    ) -> MixtureState:
        """The mixture at one state or many. `zs` are mole fractions, by name or in the order of the components.

        T and P broadcast with all but the last axis of `zs`.
        """
        return MixtureState(self._components, T, P, zs, checked_phase(phase), properties, self._strict)

    def film(
        self,
        T: Numbers,
        P: Numbers | None,
        zs_start: Fractions,
        zs_end: Fractions,
        thickness: Numbers,
        stagnant: Stagnant = None,
        weights: Fractions = None,
        phase: str | None = None,
    ) -> Array:
        """The N steady fluxes in mol/(m2 s) from start to end, across a film of this thickness in m.

        They sum to 0, unless some components are `stagnant`, or sum(`weights` * fluxes) = 0, as with latent heats.
        """
        state, ends = (T, P, checked_phase(phase)), (zs_start, zs_end)
        return film_fluxes(self._components, state, ends, thickness, stagnant, weights, self._strict)

    def closed_form(
        self,
        T: Numbers,
        P: Numbers = ATMOSPHERE,
        phase: str | None = None,
        *,
        zs: Fractions = None,
        kind: str | None = None,
    ) -> PackageForm:
        """The effective coefficients as equations over T=(low, high), at one P or over a range, with their worst error.

        `zs` narrows the compositions: a range (low, high) for each component, in order or by name, or rows of mole
        fractions to span. `kind` is as for `MixtureState.effective`.
        """
        return self._closed_form(T, P, phase, zs, kind, lambda: None)

    def _closed_form(
        self, T: Numbers, P: Numbers, phase: str | None, zs: Fractions, kind: str | None, progress: Callable[[], object]
    ) -> PackageForm:
        region = Region.of(self._components, *spans(T, P), zs)
        form, warnings = fitted(self._components, region, checked_phase(phase), checked_kind(kind), progress)
        emit(warnings, self._strict)
        return form

    def __reduce__(self) -> tuple[Any, ...]:
        return self._rebuild, ()

    def __repr__(self) -> str:
        return f"<PropertyPackage: {', '.join(self.components)}>"


def _substances(listed: list[str | Compound]) -> tuple[Substance, ...]:
    if not 0 < len(listed) <= MOST_COMPONENTS:
        raise DiffplugError(f"A package takes a list of 1 to {MOST_COMPONENTS} components.")
    substances, seen = tuple(map(substance_of, listed)), dict[Any, Any]()
    for name, each in zip(listed, substances, strict=True):
        if each.identity in seen:
            raise DiffplugError(f"{each.identity} is listed twice, as {seen[each.identity]!r} and {name!r}.")
        if any(isinstance(value, np.ndarray) for value in each.given.values()):
            raise DiffplugError(
                f"In a package, each property of {each.name} must be one number or a function of (T, P)."
            )
        seen[each.identity] = name
    return substances


def _own_selections(components: Components, pairs: Mapping[Any, Any]) -> dict[tuple[int, int], Selection]:
    """A model's name serves both directions. So does a fit, if it is for a gas or for a finite concentration."""
    as_given: dict[tuple[int, int], Selection] = {}
    both_ways, whole = as_given.copy(), components.selection
    if tuned := whole.tuned:
        names = [str(each.identity) for each in components.substances]
        for i, j in ((i, j) for i in range(len(names)) for j in range(len(names)) if tuned.is_for(names[i], names[j])):
            as_given[i, j] = whole
            both_ways |= {(i, i): whole.bundled, (j, j): whole.bundled, (j, i): whole.reversed()}
    for key, model in pairs.items():
        if not isinstance(key, tuple) or len(key) != 2:
            raise DiffplugError(f"A key of pairs is (solute, solvent), not {key!r:.60}.")
        i, j = map(components.place_of, key)
        as_given[i, j] = selection = Selection.of(model)
        if selection.reversed() is selection:
            both_ways[j, i] = selection
    return as_given | {key: each for key, each in both_ways.items() if key not in as_given}
