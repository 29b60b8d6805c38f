"""The conformance kit: checks that a plugin keeps the contract. Every built-in model runs it.

from diffplug.testing import check_plugin

def test_conforms():
    check_plugin(my_plugin)
"""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from diffplug.choice.run import call_hook
from diffplug.contract.model import Example, Model
from diffplug.contract.registry import REGISTRY, Plugin, read_plugin
from diffplug.errors import DiffplugError, DiffplugWarning
from diffplug.mixtures.package import PropertyPackage
from diffplug.notices import Kind, kind_of
from diffplug.pairs.calls import estimate
from diffplug.pairs.estimates import Estimate
from diffplug.resolver.recipes import shares_of

__all__ = ["check_plugin"]

_ROUNDING = 1e-10
_STEP = 1e-4
_PLAUSIBLE = (1e-25, 1e-2)
_ORDINARY_SYSTEMS = [
    ("oxygen", "water", 298.15, None), ("ethanol", "water", 298.15, None), ("toluene", "hexane", 298.15, None),
    ("benzene", "ethanol", 298.15, None), ("decane", "heptane", 298.15, None), ("water", "water", 298.15, None),
    ("NaCl", "water", 298.15, None), ("Na+", "water", 298.15, None), ("CO2", "nitrogen", 298.15, None),
    ("benzene", "air", 298.15, None), ("naphthalene", "CO2", 313.15, 150e5), ("CO2", "water", 298.15, None),
    ("CO2", "hexane", 298.15, None),
]  # fmt: skip


def check_plugin(plugin: object, names: Iterable[str] = ()) -> None:
    """Raise AssertionError, with the reason, unless the plugin conforms. It may be a module, or a registered name.

    A model must reproduce its worked example, give finite positive values of a believable size, treat scalars
    and arrays alike, and be continuous in T. With no example, an ordinary system in its domain is used.
    A fluid must leave ordinary compounds as they are. Each of its `names` must be known, and work as a solvent if it
    is a liquid.
    """
    is_new = not any(each.namespace is plugin or each.name == plugin for each in REGISTRY.plugins().values())
    with warnings.catch_warnings(action="ignore", category=DiffplugWarning):
        before = _ordinary_values() if is_new else []
    with _registered(plugin) as loaded, warnings.catch_warnings():
        warnings.simplefilter("ignore", DiffplugWarning)
        try:
            if loaded.model:
                _check_model(loaded, loaded.model)
            if loaded.rule:
                _check_rule(loaded.name)
            if loaded.is_a_fluid:
                _check_fluid(loaded, names, before)
        except DiffplugError as error:
            raise AssertionError(f"{loaded.name}: {error}") from error


@contextmanager
def _registered(plugin: object) -> Iterator[Plugin]:
    known = REGISTRY.plugins()
    if found := next((each for each in known.values() if each.namespace is plugin or each.name == plugin), None):
        yield found
        return
    _require(
        not isinstance(plugin, str),
        f"No plugin named {plugin!r} is installed. After adding an entry point, install again.",
    )
    try:
        REGISTRY.register(plugin)
    except DiffplugError as error:
        raise AssertionError(str(error)) from error
    name = read_plugin(plugin, getattr(plugin, "__name__", type(plugin).__name__)).name
    try:
        yield REGISTRY.plugins()[name]
    finally:
        REGISTRY.unregister(name)


def _doubts(estimate: Any) -> list[str]:
    """A model may be rough, as long as it says so."""
    return [text for text in estimate.warnings if kind_of(text) is not Kind.WIDE]


def _require(condition: Any, message: str) -> None:
    if not condition:
        raise AssertionError(message)


def _run(model: Model, case: Example, T: Any) -> Estimate:
    return estimate(
        case.solute, case.solvent, T, case.P, x=case.x, c=case.c, phase=case.phase, model=model.name,
        kind="tracer" if model.kind == "tracer" else "fick", properties=case.properties, parameters=case.parameters,
    )  # fmt: skip


def _ordinary_case(model: Model) -> Example:
    reasons, bounds = [], model.valid.get("T", "")
    for solute, solvent, T, P in _ORDINARY_SYSTEMS:
        inside = (
            T
            if isinstance(bounds, str) or bounds[0] < T < bounds[1]
            else (bounds[0] + min(bounds[1], 1.1 * bounds[0])) / 2
        )
        case = Example(solute, solvent, inside, np.nan, P=P)
        try:
            if not _doubts(_run(model, case, inside)):
                return case
        except DiffplugError as error:
            # No model takes ions unless it says so, which is not this one's fault.
            reasons += [str(error)] * ("Na" not in solute)
    raise AssertionError(
        " ".join([f"{model.name} runs on no ordinary system.", *reasons[:1], "Give it an example if it is for others."])
    )


def _bundled_models() -> list[str]:
    return [name for name, each in REGISTRY.plugins().items() if each.is_bundled and each.model]


def _check_model(plugin: Plugin, model: Model) -> None:
    _require(model.reference.strip(), f"{model.name} cites no reference.")
    case = model.example or _ordinary_case(model)
    result = _run(model, case, case.T)
    exact = _run(model, case, [case.T]).value[0]  # An array is worked out in full, with no table.
    if model.example:
        _require(
            abs(exact / case.value - 1) <= case.tolerance,
            f"{model.name} gives {result.value:.5g} m2/s for its example, not {case.value:.5g}.",
        )
        _require(
            not _doubts(result), f"{model.name}'s example lies outside its own domain: {' '.join(_doubts(result))}"
        )
    else:
        usual = estimate(case.solute, case.solvent, case.T, case.P, model=_bundled_models()).value
        _require(
            0.02 < result.value / usual < 50,
            (
                f"{model.name} gives {result.value:.3g} m2/s for {case.solute} in {case.solvent}, "
                f"where {usual:.3g} is expected. Is it in SI?"
            ),
        )
    _require(_PLAUSIBLE[0] < result.value < _PLAUSIBLE[1], f"{model.name} gives {result.value:.3g} m2/s. Is it in SI?")
    _check_scalars(plugin, model, result)
    if model.arrays:
        _check_columns(plugin, model, result)
    _check_continuity(model, case, result)


def _check_scalars(plugin: Plugin, model: Model, result: Estimate) -> None:
    """The host passes arrays, but a hook must serve plain numbers too."""
    values = {f"parameters.{name}": None for name in model.parameters} | {
        key: each.value[:, None] if isinstance(each.value, np.ndarray) else each.value
        for key, each in result.inputs.items()
    }
    try:
        with np.errstate(all="ignore"):
            alone, together = (
                np.ravel(call_hook(plugin, shape(result.T), shape(result.P), values).value)[0]
                for shape in (float, np.atleast_1d)
            )
    except Exception as error:
        raise AssertionError(f"{model.name}'s hook fails on plain numbers: {error!r}") from error
    _require(abs(alone / together - 1) < _ROUNDING, f"{model.name} gives different values for a number and an array.")


def _check_columns(plugin: Plugin, model: Model, result: Estimate) -> None:
    """With `arrays`, each input has one row a pair."""
    values = {f"parameters.{name}": None for name in model.parameters} | {
        key: np.full((2, 1), each.value, dtype=float if isinstance(each.value, float) else object)
        for key, each in result.inputs.items()
    }
    try:
        with np.errstate(all="ignore"):
            call_hook(plugin, np.full((2, 1), result.T), np.full((2, 1), result.P), values)
    except Exception as error:
        raise AssertionError(f"{model.name} declares arrays, but fails on columns of inputs: {error!r}") from error


def _check_continuity(model: Model, case: Example, result: Estimate) -> None:
    """Over the declared range of T, or else near the example, wherever the model is in range and in the same phase."""
    bounds = model.valid.get("T", "")
    low, high = (
        (0.98 * case.T, 1.02 * case.T)
        if isinstance(bounds, str)
        else (max(bounds[0], 0.9 * case.T), min(bounds[1], 1.25 * case.T))
    )
    T = np.linspace(low, high, 33)
    swept = _run(model, case, T)
    _require(
        abs(swept.value[5] / _run(model, case, T[5:6]).value[0] - 1) < _ROUNDING,
        f"{model.name}'s value depends on the other elements of an array.",
    )
    for _ in range(5):
        jumps = np.abs(np.diff(np.log(swept.value))) * (swept.phase[1:] == swept.phase[:-1])
        place = int(np.argmax(np.abs(jumps - np.median(jumps)) * (jumps > 0)))
        jump, T = jumps[place], np.linspace(T[place], T[place + 1], 33)
        swept = _run(model, case, T)
    _require(jump < _STEP, f"{model.name} steps by {jump:.2%} at {T[0]:.3f} K.")


def _ordinary_values() -> list[float | None]:
    """By the bundled models, so that only a fluid can change them."""
    values: list[float | None] = []
    for solute, solvent, T, P in _ORDINARY_SYSTEMS[:10]:
        try:
            values.append(estimate(solute, solvent, [T], P, model=_automatic_models()).value[0])
        except DiffplugError:
            values.append(None)
    return values


def _automatic_models() -> list[str]:
    return [name for name in _bundled_models() if REGISTRY.plugins()[name].declared.automatic]


def _check_fluid(plugin: Plugin, names: Iterable[str], before: list[float | None]) -> None:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for system, was, now in zip(_ORDINARY_SYSTEMS, before, _ordinary_values(), strict=False):
            is_kept = was is None or (now is not None and abs(now / was - 1) < 1e-7)
            _require(is_kept, f"{plugin.name} changes the value for {system[0]} in {system[1]}.")
        for name in ("", "no such compound", "?" * 500):
            _require(not (plugin.compound and plugin.compound(name)), f"{plugin.name} takes {name!r:.20} for its own.")
        for name in names:
            _require(plugin.compound and plugin.compound(name), f"{plugin.name} does not know {name!r}.")
            if any(each.is_always_liquid for each in shares_of(name)):
                value = estimate("CO2", name, 313.15).value
                _require(1e-16 < value < 1e-7, f"CO2 in {name} gives {value:.3g} m2/s. Are its properties in SI?")
    faults = [str(each.message) for each in caught if plugin.name in str(each.message).split()[:3]]
    _require(not faults, " ".join(faults[:1]))


def _check_rule(name: str) -> None:
    components, zs = ["acetone", "benzene", "carbon tetrachloride"], [0.35, 0.4, 0.25]
    forward = PropertyPackage(components, rule=name).at(298.15, None, zs).maxwell_stefan()
    backward = PropertyPackage(components[::-1], rule=name).at(298.15, None, zs[::-1]).maxwell_stefan()[::-1, ::-1]
    _require(np.abs(forward / backward - 1).max() < 1e-7, f"The rule {name} depends on the order of the components.")
    package = PropertyPackage(components, rule=name)
    in_the_last = package.at(298.15, None, [0.0, 0.0, 1.0]).maxwell_stefan()[:2, 2] / package.binary(298.15)[:2, 2]
    _require(np.abs(in_the_last - 1).max() < 1e-6, f"The rule {name} does not reach the dilute limits.")
