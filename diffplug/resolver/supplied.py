"""Plugins' values for properties that the resolver has too. The one with the lowest error serves a compound."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from diffplug.contract.properties import Property, Value
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import every

Source = tuple[str, Property] | None
"""A plugin's name and its property, or None for the resolver's own."""


def from_plugin(source: tuple[str, Property], scope: object, shape: tuple[int, ...] | None) -> Value | None:
    """None where the plugin has no value. A broken one gives NaN with a caution, so that the caller can pass it on."""
    plugin, supplied = source
    try:
        if (found := supplied.compute(scope)) is None:
            return None
        found = found if isinstance(found, Value) else Value(found, supplied.source or plugin, supplied.error)
        numbers = np.asarray(found.value, dtype=float)
        if not every(np.isfinite(numbers)) or not (supplied.signed or every(numbers > 0)):
            raise ValueError("the value is not finite and positive")
        value = float(numbers) if shape is None else numbers + np.zeros(shape)
        return Value(value, found.source, found.error, found.cautions, supplied.unit)
    except Unavailable:
        return None
    except DiffplugError:
        raise
    except Exception as error:
        text = f"The plugin {plugin} raised {type(error).__name__}: {error} in {supplied.name}. It was passed over."
        return Value(np.nan, plugin, np.inf, {text: True})


def first_value(sources: list[Source], value_of: Callable[[Source], Value | None]) -> Value:
    """The first source that has a value gives it, with the cautions of the broken ones before it."""
    faults: dict[str, bool] = {}
    missing = Unavailable("no plugin has a value")
    for source in sources:
        try:
            found = value_of(source)
        except Unavailable as reason:
            missing = reason
            continue
        if found and found.error is np.inf:
            faults |= found.cautions
        elif found:
            return replace(found, cautions={**faults, **found.cautions}) if faults else found
    raise Unavailable(" ".join([str(missing), *faults]).rstrip("."))


def ranked(sources: list[Source], value_of: Callable[[Source], Value | None]) -> list[Source]:
    """By their errors at one state, so that no curve steps from one to another. Broken ones go first, to be seen."""
    offers = {source: value_of(source) for source in sources if source}
    if not any(offers.values()):
        return sources

    def error(source: Source) -> float:
        try:
            found = offers[source] if source else value_of(None)
        except Unavailable:
            return np.inf
        if found and found.error is np.inf:
            return -1.0
        return float(np.mean(found.error)) if found else source[1].error if source else np.inf

    return sorted(sources, key=error)
