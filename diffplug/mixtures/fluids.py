"""The scopes of a mixture and of its components at its states, with the values that the user gave for it."""

from collections.abc import Sequence

import numpy as np

from diffplug.contract.catalogue import PROPERTIES
from diffplug.contract.properties import Value
from diffplug.numerics import VANISHING, Array, once, ramp
from diffplug.resolver.given import GIVEN, Given
from diffplug.resolver.phase import Settled
from diffplug.resolver.scopes import Blend, Fluid, Pure

_OF_THE_SOLVENT = ("viscosity", "density", "molar_volume", "surface_tension")


def blend(pures: Sequence[Pure], fractions: Array, given: Given | None = None) -> Fluid:
    """The scope of those of the components that these fractions hold."""
    kept = (fractions if fractions.ndim == 1 else fractions.max(axis=0)).nonzero()[0].tolist()
    if len(kept) > 1:
        return Blend([pures[place] for place in kept], np.atleast_2d(fractions).T[kept], given)
    alone = pures[kept[0]]
    shared = {name: value for name, value in (given or {}).items() if name in PROPERTIES and PROPERTIES[name].varies}
    return Pure(alone.substance, alone.states, shared | dict(alone.given)) if shared else alone


def without_first(x: Array) -> Array:
    """The solvent of a pair call."""
    rest = x + VANISHING
    rest[..., 0] = 0.0
    return rest / rest.sum(axis=-1, keepdims=True)


class Fluids:
    """`given` is for the whole mixture. Under "solvent" it may hold values for a pair's mixed solvent."""

    def __init__(self, state: Settled, given: Given, own_pures: list[Pure] | None = None) -> None:
        self._state, self.given = state, given
        if own_pures:
            self.own_pures = own_pures

    @once
    def own_pures(self) -> list[Pure]:
        states = self._state.states
        return [Pure(each, states) for each in self._state.medium.substances]

    @once
    def _described(self) -> tuple[Given, Array]:
        """The user's values and the fractions that they are for."""
        if "solvent" not in self.given or not self.given.keys().isdisjoint(_OF_THE_SOLVENT):
            return self.given, self._state.x
        return self.given["solvent"], without_first(self._state.x)

    @once
    def as_given(self) -> Fluid:
        given, x = self._described
        return blend(self.own_pures, x, given)

    @once
    def corrected(self) -> dict[int, Pure]:
        """As a mixture becomes one solvent, what the user gave for it becomes that solvent's own."""
        if not self.given:
            return {}
        given, x = self._described
        names = [name for name in _OF_THE_SOLVENT if name in given and not isinstance(given[name], Value)]
        ours, corrected = blend(self.own_pures, x), {}
        for place, weight in enumerate(ramp(np.atleast_2d(x), 0.5, 1.0).T if names else ()):
            own = self.own_pures[place]
            if weight.any():
                values = {name: self._nearer(own, ours, name, weight) for name in names if name not in own.given}
                corrected[place] = Pure(own.substance, own.states, {**own.given, **values})
        return corrected

    def _nearer(self, own: Pure, ours: Fluid, name: str, weight: Array) -> Value:
        wanted, known = self.as_given.get(name).value, ours.find(name)
        return Value(own.get(name).value * (wanted / known.value) ** weight if known else wanted, GIVEN)

    @once
    def pures(self) -> list[Pure]:
        return [self.corrected.get(place, own) for place, own in enumerate(self.own_pures)]
