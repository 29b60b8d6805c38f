"""The property package that a flowsheet holds."""

from bisect import bisect
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from diffplug.engine.phase import LIQUID, checked_phase, stable_phase
from diffplug.engine.reporting import emit
from diffplug.engine.states import StateArrays
from diffplug.errors import DiffplugError
from diffplug.mixtures.components import Components
from diffplug.mixtures.pair_matrix import evaluated
from diffplug.mixtures.state import MixtureState
from diffplug.numerics import ATMOSPHERE, PLAIN_NUMBERS, Array
from diffplug.resolver.compound import Compound
from diffplug.resolver.scopes import Pure, States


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
        model: Any = None,
        strict: bool = False,
        rule: str | None = None,
        pairs: Mapping[Any, Any] | None = None,
    ) -> None:
        listed = components if isinstance(components, str) or not isinstance(components, Iterable) else list(components)
        self._components, self._strict = Components(listed, model, rule, pairs), strict
        self._shape = len(self._components), len(self._components)
        self._isobars: dict[str | None, Any] = {}
        self._rebuild = partial(
            PropertyPackage, listed, model=model, strict=strict, rule=rule, pairs=pairs and dict(pairs)
        )

    @property
    def components(self) -> list[str]:
        """The compounds as they were understood."""
        return [each.name for each in self._components.substances]

    def binary(self, T: Any, P: Any = None, *, phase: str | None = None) -> Array:
        """N x N: [i, j] is i dilute in j, and the diagonal is self-diffusion. Arrays of states add leading axes."""
        if type(T) in PLAIN_NUMBERS:
            try:
                edges, rows = self._isobars[phase][P]
                row = rows[bisect(edges, T)]
                if not row[2]:
                    return evaluated(row, float(T), self._shape)
            except (KeyError, TypeError):
                pass
        states = StateArrays.of(T, P)
        if checked_phase(phase) is None:
            self._check_one_phase(states)
        matrix = self._components.matrix(phase)
        self._isobars[phase] = matrix.isobars
        pressures = [None] * states.size if states.P is None else states.P.tolist()
        results = [matrix.at(*state) for state in zip(states.T.tolist(), pressures, strict=True)]
        emit(dict.fromkeys(text for _, cautions in results for _, text in cautions), self._strict)
        return np.reshape([values for values, _ in results], states.shape + self._shape)

    def _check_one_phase(self, states: StateArrays) -> None:
        """Gas and supercritical agree, as no boundary lies between them."""
        scope = States(states.T, np.full(states.size, ATMOSPHERE) if states.P is None else states.P, "gas")
        is_liquid = np.array([stable_phase(Pure(each, scope))[0] == LIQUID for each in self._components.substances])
        if (disagree := np.asarray(is_liquid.any(axis=0) & ~is_liquid.all(axis=0))).any():
            column = is_liquid[:, np.argmax(disagree)]
            liquid, gas = self.components[np.argmax(column)], self.components[np.argmin(column)]
            raise DiffplugError(
                f"Here {liquid} is a liquid and {gas} is not. "
                f"Give phase='liquid' or phase='gas'.{states.elements(disagree)}"
            )

    def at(
        self,
        T: Any,
        P: Any,
        zs: Sequence[float] | Mapping[Any, float],
        phase: str | None = None,
        *,
        properties: Mapping[str, Any] | None = None,
    ) -> MixtureState:
        """The mixture at one state. `zs` are mole fractions, in the order of the components or by name."""
        return MixtureState(self._components, T, P, zs, phase, properties, self._strict)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._rebuild, ()

    def __repr__(self) -> str:
        return f"<PropertyPackage: {', '.join(self.components)}>"
