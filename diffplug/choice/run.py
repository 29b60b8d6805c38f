"""One model on one batch of states: its inputs, its value, and the error to expect of it."""

from collections.abc import Iterator, Mapping
from copy import copy
from functools import lru_cache
from typing import Any, Generic, TypeVar

import numpy as np

from diffplug.choice.selection import DIFFUSIVITY_KEYS, Selection
from diffplug.choice.subject import Subject
from diffplug.contract.properties import Value
from diffplug.contract.registry import Plugin
from diffplug.errors import DiffplugError, Unavailable
from diffplug.notices import Notices
from diffplug.numerics import Array, Floats, Mask, every, once, some
from diffplug.resolver.given import GIVEN

PLAUSIBLE = (1e-30, 1e12)
"""Wide enough for a glassy polymer and for a vacuum, in m2/s."""
UNSOUND = "gave a value that is not a finite, positive diffusivity"
_NEGLIGIBLE_ERROR = 0.004
_PROBE = 1.01
"""An input's weight in the error is found by running the hook again with that input scaled by this."""

Input = TypeVar("Input")


class Fault(Exception):
    """A hook raised, or returned what is no number."""


class Declared(Mapping[str, Input], Generic[Input]):
    """What a hook sees of a compound, the mixture or its parameters: only what it declared."""

    def __init__(self, role: str, values: dict[str, Input]) -> None:
        self.__dict__.update(values)
        self._role, self._values = role, values

    def __getattr__(self, name: str) -> Input:
        where = "parameters" if self._role == "parameters" else "requires"
        raise AttributeError(f"{self._role}.{name} is not declared in the model's {where}")

    def __getitem__(self, name: str) -> Input:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)


class Run:
    """Raises `Unavailable` for a missing input, and `Fault` for a broken hook. An unsound value is NaN.

    `replaced` overrules some inputs by key.
    """

    def __init__(
        self, plugin: Plugin, subject: Subject, selection: Selection, replaced: Mapping[str, Array] | None = None
    ) -> None:
        self.plugin, self.model, self.subject = plugin, plugin.declared, subject
        self._T, self._P = subject.T, subject.P
        self._tuned = selection.tuned if selection.named is plugin else None
        try:
            own = plugin.own_properties
            self.inputs = {key: subject.fetch(key, own.get(key)) for key in _in_order_of_cost(plugin)}
            self.inputs.update(self._parameters(selection))
            self._values = {key: each.value for key, each in self.inputs.items()}
            self._values.update((key, value) for key, value in (replaced or {}).items() if key in self._values)
            self.own = self._call(self._values)
        except DiffplugError:
            raise
        except Exception as error:
            raise Fault(f"raised {type(error).__name__}: {error}") from error
        value = self.own.value * self._tuned.scale if self._tuned else self.own.value
        self.is_sound = (value > PLAUSIBLE[0]) & (value < PLAUSIBLE[1])
        self.value: Array = value if every(self.is_sound) else np.where(self.is_sound, value, np.nan)

    @property
    def cautions(self) -> Notices:
        found = Notices()
        for each in (*self.inputs.values(), self.own):
            if each.cautions:
                found.add_all(each.cautions)
        return found

    def among(self, rows: Mask) -> "Run":
        """Some pairs of a stack, for working out their errors."""

        def cut(each: Value) -> Value:
            return Value(rows_of(each.value, rows), each.source, rows_of(each.error, rows))

        part = copy(self)
        part._T, part._P, part.own = self._T[rows], self._P[rows], cut(self.own)
        part.inputs = {key: cut(each) for key, each in self.inputs.items()}
        part._values = {key: rows_of(value, rows) for key, value in self._values.items()}
        return part

    @once
    def input_errors(self) -> dict[str, Floats]:
        """By key, what the error of each input adds to the value's."""
        # A fit absorbs whatever is steadily wrong with the inputs.
        felt = 0.2 if self._tuned else np.where(np.equal(self.own.source, ""), 1.0, 0.5)
        return {key: felt * self._passed_on(key, each) for key, each in self.inputs.items()}

    @once
    def input_error(self) -> Array:
        return np.sqrt(sum(each**2 for each in self.input_errors.values()))

    def _passed_on(self, key: str, each: Value) -> Floats:
        error: Floats = each.error
        if key not in self._values:
            return error
        if not some(error > _NEGLIGIBLE_ERROR) or not isinstance(each.value, float | np.ndarray):
            return 0.0
        return self._sensitivity(key) * np.where(error > _NEGLIGIBLE_ERROR, error, 0.0)

    def _sensitivity(self, key: str) -> Array:
        try:
            moved = self._call(self._values | {key: self._values[key] * _PROBE}).value
        except Exception:
            moved = np.nan
        sensitivity = np.log(moved / self.own.value) / np.log(_PROBE)
        return np.where(np.isfinite(sensitivity), sensitivity, 1.0)

    def sensitivities(self) -> dict[str, float]:
        """For the inputs that are physical quantities. One that the host multiplies in counts in full."""
        found = {key: 1.0 for key, each in self.inputs.items() if key not in self._values and some(each.value != 1)}
        for key, value in self._values.items():
            if self.inputs[key].unit and isinstance(value, float | np.ndarray):
                found[key] = float(np.abs(self._sensitivity(key)).mean())
        return found

    def _parameters(self, selection: Selection) -> Iterator[tuple[str, Value]]:
        given = selection.parameters if selection.named is self.plugin else {}
        for name, parameter in self.model.parameters.items():
            key, unit = f"parameters.{name}", parameter.unit
            missing = f"it needs the parameter {name!r} ({unit or 'no unit'})"
            if name in given:
                yield key, Value(given[name], "fit" if self._tuned else GIVEN, unit=unit)
            elif isinstance(parameter.default, str):
                try:
                    yield key, self.subject.fetch(parameter.default, self.plugin.own_properties.get(parameter.default))
                except Unavailable as reason:
                    raise Unavailable(f"{missing}, as {reason}") from None
            elif parameter.default is not None or parameter.optional:
                yield key, Value(parameter.default, "the model's default", unit=unit)
            else:
                raise Unavailable(missing)

    def _call(self, values: Mapping[str, object]) -> Value:
        returned = call_hook(self.plugin, self._T, self._P, values)
        result, shape = np.asarray(returned.value), self._T.shape
        if result.dtype.kind not in "fiu":
            raise TypeError(f"the hook returned {result.tolist()!r:.40}, which is not a real number")
        result = result.astype(float, copy=False) if result.shape == shape else np.broadcast_to(result + 0.0, shape)
        source = "" if returned.source is None else returned.source
        return Value(result, source, returned.error, returned.cautions)


@lru_cache(maxsize=1024)
def _in_order_of_cost(plugin: Plugin) -> list[str]:
    """A table that lacks the pair should say so before a diffusivity is worked out in vain."""
    return sorted(plugin.declared.requires, key=lambda key: (key in DIFFUSIVITY_KEYS, key))


def call_hook(plugin: Plugin, T: Floats, P: Floats, values: Mapping[str, object]) -> Value:
    """`values` are by key, such as "solvent.viscosity" or "parameters.k12"."""
    by_role: dict[str, dict[str, Any]] = {"solute": {}, "solvent": {}, "mixture": {}, "parameters": {}}
    for key, value in values.items():
        role, _, name = key.partition(".")
        if role in by_role:
            by_role[role][name] = _private(value)
    arguments = {
        role: Declared(role, by_role[role]) if role in by_role else _private(T if role == "T" else P)
        for role in plugin.arguments
    }
    assert plugin.function is not None
    returned = plugin.function(**arguments)
    return returned if isinstance(returned, Value) else Value(returned, "")


def rows_of(value: Floats, rows: Mask) -> Floats:
    """What is the same for all pairs of a stack stays as it is."""
    return value[rows] if isinstance(value, np.ndarray) and value.ndim == 2 and len(value) == len(rows) else value


def _private(value: object) -> object:
    """A hook that changes an array in place must not change it for the next."""
    return value.copy() if type(value) is np.ndarray else value
