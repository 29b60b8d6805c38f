"""Property values that the user gives: a number, an array or a function of (T, P)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from diffplug.contract.properties import Property, Value
from diffplug.errors import DiffplugError
from diffplug.numerics import Array
from diffplug.units import numbers_in

if TYPE_CHECKING:
    from diffplug.resolver.scopes import States

GIVEN = "given by the user"


@dataclass(frozen=True, eq=False)
class PerElement:
    """An array of values, broadcast against the call's other arrays and flattened."""

    values: Array


def checked(given: Any, wanted: Property) -> Any:
    """A user's value as a float, an array or a function in the property's unit, or an error that says what is wrong."""
    if callable(given) or isinstance(given, Value):
        return given
    if wanted.name == "classes":
        return frozenset([given] if isinstance(given, str) else given)
    numbers = numbers_in(given, wanted.unit, wanted.name)
    bad = ~np.isfinite(numbers) if wanted.signed else ~(np.isfinite(numbers) & (numbers > 0))
    if bad.any():
        need = "finite" if wanted.signed else "finite and positive"
        raise DiffplugError(f"The property {wanted.name} must be {need}, not {numbers[bad].flat[0]:g}.")
    return numbers if numbers.ndim else float(numbers)


def given_value(given: Any, wanted: Property, states: "States | None") -> Value:
    if isinstance(given, Value):
        return Value(given.value, given.source, given.error, given.cautions, wanted.unit)
    if states is not None:
        if isinstance(given, PerElement):
            given = given.values[states.index]
        elif callable(given):
            given = call_given(given, wanted, states.T, states.P)
        if wanted.varies and isinstance(given, float):
            given = np.full(states.T.shape, given)
    return Value(given, GIVEN, unit=wanted.unit)


def call_given(function: Any, wanted: Property, T: Array, P: Array) -> Array:
    """A user's function of (T, P) at each state. One that takes only scalars, as thermo's do, is called per element."""
    try:
        return np.broadcast_to(checked(function(T, P), wanted), T.shape)
    except Exception:
        pass
    try:
        results = [function(*state) for state in zip(T.tolist(), P.tolist(), strict=True)]
    except Exception as error:
        raise DiffplugError(f"The function given for {wanted.name} raised {type(error).__name__}: {error}") from error
    return np.array([checked(result, wanted) for result in results], dtype=float).reshape(T.shape)
