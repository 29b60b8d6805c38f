"""Which models the user allows: all, a list, one by name, or a fit."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import Any

import numpy as np

from diffplug.contract.model import PHASES, Model
from diffplug.contract.registry import REGISTRY, Plugin
from diffplug.errors import DiffplugError, suggestion
from diffplug.units import numbers_in

DIFFUSIVITY_KEYS: set[str] = set()
"""The properties that are themselves results of a choice. limits.py fills this in."""


class Stage(Enum):
    """The questions that a model can answer. A later one is built on answers to earlier ones."""

    LOW_PRESSURE = "a dilute gas"
    DILUTE = "infinite dilution in one solvent"
    MIXED_SOLVENT = "infinite dilution in a mixed solvent"
    COMPOSITION = "a finite concentration"


def is_built_on_others(model: Model) -> bool:
    defaults = (parameter.default for parameter in model.parameters.values())
    return not DIFFUSIVITY_KEYS.isdisjoint([*model.requires, *defaults])


def serves(model: Model, stage: Stage) -> bool:
    if stage is Stage.COMPOSITION:
        return model.composition
    if stage is Stage.MIXED_SOLVENT:
        return model.mixed_solvent
    if stage is Stage.LOW_PRESSURE:
        return "gas" in model.phases and not model.mixed_solvent and not is_built_on_others(model)
    return not model.mixed_solvent and not (model.composition and is_built_on_others(model))


@dataclass(frozen=True, kw_only=True)
class Tuned:
    """A model with constants fitted to the user's data, as the engine sees it."""

    model: str
    parameters: Mapping[str, Any]
    scale: float
    expected_error: float
    ranges: Mapping[str, tuple[float, float]]
    solutes: tuple[str, ...]
    solvent: str


@dataclass(frozen=True, eq=False)
class Selection:
    everything: tuple[Plugin, ...]
    allowed: tuple[Plugin, ...]
    named: Plugin | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)
    tuned: Tuned | None = None

    @classmethod
    def of(cls, model: Any = None, parameters: Mapping[str, Any] | None = None) -> "Selection":
        known = {name: plugin for name, plugin in REGISTRY.plugins().items() if plugin.model}
        everything = tuple(known.values())
        tuned: Tuned | None = model._tuned() if hasattr(model, "_tuned") else None
        if tuned:
            model, parameters = tuned.model, {**tuned.parameters, **(parameters or {})}
        elif isinstance(model, Model):
            model = model.name
        if isinstance(model, str):
            plugin = _find(model, known)
            return cls(everything, (plugin,), plugin, _checked_parameters(plugin.declared, parameters or {}), tuned)
        if parameters:
            raise DiffplugError("parameters are one model's own constants, so they need model='its name'.")
        if model is None:
            return cls(everything, everything)
        if not isinstance(model, Sequence | set | frozenset) or not model:
            raise DiffplugError(f"model must be a name, a list of names or a fit, not {model!r:.60}.")
        listed = {_find(name, known) for name in model}
        return cls(everything, tuple(plugin for plugin in everything if plugin in listed))

    @cached_property
    def bundled(self) -> "Selection":
        """The automatic choice that no newly installed plugin can change."""
        return Selection(self.everything, tuple(plugin for plugin in self.everything if plugin.is_bundled))

    def answering(self, stage: Stage) -> "Selection":
        """The selection for one stage. Where the user named no model for it, the bundled ones serve."""
        if self.named is None:
            return self if self.by_stage[stage] else self.bundled
        model = self.named.declared
        if stage is Stage.COMPOSITION:
            return self if model.composition else self.bundled
        if stage is Stage.LOW_PRESSURE:
            return self if serves(model, stage) and "supercritical" not in model.phases else self.bundled
        if stage is Stage.MIXED_SOLVENT and model.mixed_solvent:
            return self
        return self.bundled if model.composition or model.mixed_solvent else self

    @cached_property
    def by_stage_and_phase(self) -> dict[tuple[Stage, str], list[Plugin]]:
        return {
            (stage, phase): [each for each in plugins if phase in each.declared.phases]
            for stage, plugins in self.by_stage.items()
            for phase in PHASES
        }

    @cached_property
    def by_stage(self) -> dict[Stage, list[Plugin]]:
        return {stage: [plugin for plugin in self.allowed if serves(plugin.declared, stage)] for stage in Stage}


def _find(name: Any, known: Mapping[str, Plugin]) -> Plugin:
    if isinstance(name, str) and name in known:
        return known[name]
    raise DiffplugError(
        f"Unknown model {name!r:.60}.{suggestion(str(name), known) or ' diffplug.models() lists them.'}"
    )


def _checked_parameters(model: Model, given: Mapping[str, Any]) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise DiffplugError("parameters must be a dict from name to value.")
    values: dict[str, Any] = {}
    for name, value in given.items():
        if name not in model.parameters:
            known = f"It has {', '.join(model.parameters)}." if model.parameters else "It has none."
            raise DiffplugError(f"{model.name} has no parameter {name!r}. {known}")
        parameter = model.parameters[name]
        numbers, (low, high) = numbers_in(value, parameter.unit, f"The parameter {name}"), parameter.bounds
        if not (np.isfinite(numbers) & (numbers >= low) & (numbers <= high)).all():
            limits = (
                "finite" if (low, high) == (-math.inf, math.inf) else f"between {low:g} and {high:g} {parameter.unit}"
            )
            raise DiffplugError(f"The parameter {name} of {model.name} must be {limits.strip()}, not {value}.")
        if numbers.ndim:
            raise DiffplugError(f"The parameter {name} of {model.name} must be one number.")
        values[name] = float(numbers)
    return values
