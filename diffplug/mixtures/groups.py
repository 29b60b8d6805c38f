"""A mixture's states, worked out in groups of one phase, and their results gathered back into the user's shape."""

from collections.abc import Callable, Iterable, Sequence
from typing import Protocol

import numpy as np
from numpy.typing import DTypeLike

from diffplug.contract.properties import Value
from diffplug.mixtures import leaders, results
from diffplug.mixtures.fluids import blend
from diffplug.mixtures.mixing import Mixing
from diffplug.numerics import Array, Floats, Mask, Shaped, Words
from diffplug.reporting import mark, messages
from diffplug.resolver.scopes import Fluid
from diffplug.states import StateArrays


class Stream(Protocol):
    """What a simulator knows of the states, which takes the place of our own properties."""

    def prepare(self, mixing: Mixing) -> None:
        """Give the mixing what its coefficients depend on."""

    def values(self, mixing: Mixing) -> dict[str, Value]:
        """The rest of its properties."""

    def moved(self, T: Floats, P: Floats, zs: Array) -> "Stream": ...

    def sides(self, dT: Floats, dP: Floats) -> Array:
        """For each state, the side to which a step keeps its phase, or 0 if both do."""

    def frozen(self) -> "Stream":
        """With the values at these states, and no tie to the simulator."""


class Groups:
    """`T` is flat, or a number for one state. One that was given as plain numbers has no `states`."""

    def __init__(self, mixings: Iterable[Mixing], T: Floats, states: StateArrays | None, stream: Stream | None) -> None:
        self._T, self._states, self._stream = T, states, stream
        self.shape = states.shape if states else ()
        with np.errstate(all="ignore"):
            self.mixings = list(mixings)
            for each in self.mixings:
                if not each.failures:
                    if stream:
                        stream.prepare(each)
                    leaders.maxwell_stefan(each)

    def messages(self) -> list[str]:
        """One for each doubt that has come up so far. A refusal is raised."""
        failures: dict[str, Mask] = {}
        cautions: dict[str, Mask] = {}
        for each in self.mixings:
            if each.failures or each.cautions:
                index = each.state.index if self.shape else ...
                mark(failures, each.failures, index, np.size(self._T))
                mark(cautions, each.cautions, index, np.size(self._T))
        if not failures and not cautions:
            return []
        self._states = self._states or StateArrays.of(self._T)
        return messages(failures, cautions, self._states)

    def gathered(
        self, compute: Callable[[Mixing], object], axes: tuple[int, ...] = (), dtype: DTypeLike = float
    ) -> Shaped:
        """`axes` are those of one state's result."""
        with np.errstate(all="ignore"):
            if not self.shape:
                return compute(self.mixings[0])
            whole = np.empty((np.size(self._T), *axes), dtype)
            for each in self.mixings:
                whole[each.state.index] = compute(each)
        return whole.reshape(self.shape + axes)

    @property
    def phases(self) -> str | Words:
        return self.gathered(lambda each: each.state.phase, dtype="U13")

    def fluid(self, mixing: Mixing) -> Fluid:
        """The scope of the whole mixture's properties."""
        if not self._stream:
            return blend(mixing.fluids.own_pures, mixing.x, mixing.given)
        known = {
            name: each
            for name, each in self._stream.values(mixing).items()
            if name != "molar_volume" or "density" not in mixing.given
        }
        given = {name: each for name, each in mixing.given.items() if name != "viscosity" or name not in known}
        return blend(mixing.fluids.own_pures, mixing.x, known | given)

    def molar_volume(self) -> Floats:
        return self.gathered(lambda mixing: mixing.per_state(self.fluid(mixing).molar_volume))

    def inputs(self, count: int) -> dict[str, Value]:
        """For a list of `count` components."""
        found = {}
        with np.errstate(all="ignore"):
            fluids = [self.fluid(each) for each in self.mixings]
            for name in ("viscosity", "density"):
                if len(values := [each for fluid in fluids if (each := fluid.find(name))]) == len(fluids):
                    found[f"mixture.{name}"] = self._merged(values)
            factors = [each.slopes.derive(results.factor(each)) for each in self.mixings]
        return found | {"mixture.thermodynamic_factor": self._merged(factors, count - 1, count - 1)}

    def _merged(self, values: Sequence[Value], *axes: int) -> Value:
        of = dict(zip(self.mixings, values, strict=True))
        value = self.gathered(lambda each: of[each].value if axes else each.per_state(of[each].value), axes)
        error = self.gathered(lambda each: each.per_state(of[each].error))
        source = "; ".join(dict.fromkeys(each.source for each in values))
        value, error = (each if np.ndim(each) else float(each) for each in (value, error))
        return Value(value, source, error, unit=values[0].unit if values else "")
