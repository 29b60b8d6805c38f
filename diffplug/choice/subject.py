"""What a plan is run on: one system at some states, or several pairs stacked as rows."""

from collections.abc import Mapping, Sequence
from typing import Protocol

import numpy as np

from diffplug.contract.model import STATE_UNITS
from diffplug.contract.properties import Property, Value
from diffplug.errors import Unavailable
from diffplug.numerics import Array, Places
from diffplug.resolver.scopes import Fluid, Mixture


class Lacking(Unavailable):
    """Some pairs of a stack have no value for a property. `reasons` says why, by row."""

    def __init__(self, reasons: dict[int, str]) -> None:
        super().__init__(next(iter(reasons.values())))
        self.reasons = reasons


class Subject(Protocol):
    T: Array
    P: Array
    x: Array
    phase: str

    @property
    def first(self) -> Mixture:
        """The system itself, or the first of a stack."""

    @property
    def swapped(self) -> "Subject":
        """The same mixture of two compounds, with the solvent as the solute."""

    def fetch(self, key: str, own: Property | None = None) -> Value:
        """By a key such as "solvent.viscosity". `own` is the asking plugin's property of that name."""

    def moved(self, moves: Mapping[str, Array], forget: str = "") -> "Subject":
        """At another "T", "P" or "x". `forget` names a value of the user's to drop."""


class Systems(Subject, Protocol):
    """A subject that plans are made for, one a row."""

    @property
    def kinds(self) -> tuple[Sequence[Subject], Places]:
        """One system for each combination of chemical classes, and which of those each row is like."""

    def among(self, rows: Places) -> "Systems":
        """Some of its rows. One alone is a system, and no stack."""


class OneSystem(Mixture, Systems):
    """The part of `Subject` that all scopes of one system share."""

    @property
    def first(self) -> Mixture:
        return self

    @property
    def kinds(self) -> tuple[Sequence[Subject], Places]:
        return [self], np.zeros(1, dtype=int)

    def among(self, rows: Places) -> Systems:
        return self

    def fetch(self, key: str, own: Property | None = None) -> Value:
        if key in ("T", "P"):
            return Value(getattr(self, key), "given", unit=STATE_UNITS[key])
        role, _, name = key.rpartition(".")
        scope: Fluid = self.solute if role == "solute" else self.solvent if role == "solvent" else self
        return scope.get(name, own)
