"""What diffuses in what, with the user's own property values."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from diffplug.contract.catalogue import PROPERTIES, ROLES, property_of
from diffplug.errors import DiffplugError
from diffplug.numerics import Array
from diffplug.resolver.compound import Compound, substance_of
from diffplug.resolver.given import checked
from diffplug.resolver.scopes import Blend, Fluid, Pure, States, Substance
from diffplug.units import numbers_in

Solvent = str | Compound | Mapping[Any, Any]

SUM_TOLERANCE = 1e-4
"""Mole fractions that miss a sum of one by less than this were rounded, and are scaled to it."""


@dataclass(frozen=True)
class System:
    solute: Substance
    solvents: tuple[Substance, ...]
    fractions: tuple[float, ...] = (1.0,)
    solvent_given: Mapping[str, Any] = field(default_factory=dict)
    """Values for a mixed solvent as a whole."""
    mixture_given: Mapping[str, Any] = field(default_factory=dict)

    @classmethod
    def of(cls, solute: str | Compound, solvent: Solvent, properties: Mapping[str, Any] | None = None) -> "System":
        given = sort_overrides(properties)
        first = substance_of(solute).overridden(given["solute"])
        shares = _solvent_shares(solvent)
        for each in shares:
            if each.identity.charge or (each.identity.ions and "salt" in each.classes):
                raise DiffplugError(
                    f"{each.name} is ionic, and can only be the solute. For several ions, use Electrolyte."
                )
        if len(shares) == 1:
            return cls(first, (next(iter(shares)).overridden(given["solvent"]),), mixture_given=given["mixture"])
        return cls(first, tuple(shares), tuple(shares.values()), given["solvent"], given["mixture"])

    def solvent_at(self, states: States) -> Fluid:
        components = [Pure(each, states) for each in self.solvents]
        if len(components) == 1:
            return components[0]
        return Blend(
            components, np.repeat(np.array(self.fractions)[:, None], len(states.T), axis=1), self.solvent_given
        )

    @property
    def solvent_name(self) -> str:
        if len(self.solvents) == 1:
            return str(self.solvents[0].identity)
        return " + ".join(f"{x:.4g} {each.identity}" for x, each in zip(self.fractions, self.solvents, strict=True))

    @cached_property
    def when_dilute(self) -> "System":
        """At infinite dilution the mixture is the solvent, so what was given for the one holds for the other."""
        shared = {
            name: value for name, value in self.mixture_given.items() if name in PROPERTIES and PROPERTIES[name].varies
        }
        if not shared:
            return self
        if len(self.solvents) > 1:
            return replace(self, solvent_given=shared | dict(self.solvent_given))
        return replace(self, solvents=(self.solvents[0].overridden(shared | dict(self.solvents[0].given)),))

    def overrides(self) -> list[tuple[str, Any]]:
        tables = [self.solute.given, *(each.given for each in self.solvents), self.solvent_given, self.mixture_given]
        return [item for table in tables for item in table.items()]

    def with_overrides(self, convert: Any) -> "System":
        """A copy in which `convert(property, value)` has replaced each of the user's arrays and functions."""

        def converted(table: Mapping[str, Any]) -> dict[str, Any]:
            return {name: convert(known_property(name), value) for name, value in table.items() if is_variable(value)}

        return replace(
            self,
            solute=self.solute.overridden(converted(self.solute.given)),
            solvents=tuple(each.overridden(converted(each.given)) for each in self.solvents),
            solvent_given={**self.solvent_given, **converted(self.solvent_given)},
            mixture_given={**self.mixture_given, **converted(self.mixture_given)},
        )


def known_property(name: str) -> Any:
    return PROPERTIES.get(name) or PROPERTIES[f"mixture.{name}"]


def is_variable(value: Any) -> bool:
    return callable(value) or isinstance(value, np.ndarray)


def sort_overrides(properties: Mapping[str, Any] | None) -> dict[str, dict[str, Any]]:
    """The user's values, checked, by role and name."""
    given: dict[str, dict[str, Any]] = {role: {} for role in ROLES}
    if properties is not None and not isinstance(properties, Mapping):
        raise DiffplugError('properties must be a dict, such as {"solvent.viscosity": 8.9e-4}.')
    for key, value in (properties or {}).items():
        wanted = property_of(key)
        role, _, name = key.partition(".")
        if key in ("mixture.x", "mixture.c"):
            raise DiffplugError(f"Give {name} as an argument, not as the property {key}.")
        given[role][name] = checked(value, wanted)
    return given


def _solvent_shares(solvent: Solvent) -> dict[Substance, float]:
    """Components at zero are dropped, and the rest sorted, so that neither can change the result."""
    if not isinstance(solvent, Mapping):
        return {substance_of(solvent): 1.0}
    shares: dict[Substance, float] = {}
    for name, x in zip(solvent, mole_fractions(list(solvent.values()), "The solvent's mole fractions"), strict=True):
        each = substance_of(name)
        if x > 0:
            shares[each] = shares.get(each, 0.0) + float(x)
    return dict(sorted(shares.items(), key=lambda item: item[0].name))


def mole_fractions(values: Sequence[Any], what: str) -> Array:
    x = numbers_in(values, "", what)
    if x.ndim != 1 or not len(x):
        raise DiffplugError(f"{what} must be one number for each component.")
    # Solvers hand over fractions such as -1e-17.
    if not (valid := (x >= -1e-12) & (x <= 1 + SUM_TOLERANCE)).all():
        raise DiffplugError(
            f"{what} must lie between 0 and 1, but element {np.argmin(valid)} is {x[np.argmin(valid)]:g}."
        )
    if abs(x.sum() - 1) > SUM_TOLERANCE:
        raise DiffplugError(f"{what} must sum to 1, not {x.sum():.6g}.")
    x = np.maximum(x, 0.0)
    return np.asarray(x / x.sum())
