"""Runs a multicomponent rule, and checks what it gives."""

import math
from dataclasses import dataclass, fields, replace

import numpy as np

from diffplug.contract.model import Rule
from diffplug.errors import DiffplugError
from diffplug.numerics import Array, Floats, Places, Where, every, identity


@dataclass
class Liquid:
    """What a rule sees. docs/plugins.md describes it."""

    T: Floats
    P: Floats
    x: Array
    solvent_fractions: Array
    dilute: Array
    factor: Array
    slopes: Array
    viscosities: Array
    viscosity: Floats
    MW: Array
    cas: list[str | None]
    classes: list[frozenset[str]]
    kinds: list[int]

    def with_labels(self) -> "Liquid":
        """Each component listed again, as a trace of its twin."""
        count = len(self.cas)
        order: Places = np.arange(2 * count) % count
        x, y = (np.concatenate([each, 0.0 * each], axis=-1) for each in (self.x, self.solvent_fractions))
        dilute, slopes = (each.take(order, -1).take(order, -2) for each in (self.dilute, self.slopes))
        factor = identity(2 * count) + x[..., None] * slopes
        listed = self.MW[order], 2 * self.cas, 2 * self.classes, 2 * self.kinds
        return Liquid(
            self.T, self.P, x, y, dilute, factor, slopes, self.viscosities.take(order, -1), self.viscosity, *listed
        )

    def at(self, state: int) -> "Liquid":
        return replace(self, **{each.name: getattr(self, each.name)[state] for each in fields(self)[:9]})


def by_rule(rule: Rule | None, liquid: Liquid) -> tuple[Array, Where]:
    """The Maxwell-Stefan matrices, and the states at which they are unsound. The diagonal has no meaning."""
    if rule is None:
        raise DiffplugError("No multicomponent rule is installed.")
    if rule.arrays or liquid.x.ndim == 1:
        matrix = _computed(rule, liquid)
    else:
        matrix = np.array([_computed(rule, liquid.at(state)) for state in range(len(liquid.x))])
    matrix = np.where(identity(len(liquid.cas)), 1.0, matrix)
    is_sound = abs(matrix / abs(matrix.swapaxes(-1, -2)) - 1.0) < 1e-9
    return matrix, False if every(is_sound) else ~is_sound.all(axis=(-1, -2))


def _computed(rule: Rule, liquid: Liquid) -> Array:
    shape = liquid.dilute.shape
    try:
        matrix = np.asarray(rule.compute(liquid), dtype=float)
    except Exception as error:
        raise DiffplugError(f"The rule {rule.name} raised {type(error).__name__}: {error}") from error
    if matrix.size != math.prod(shape):
        raise DiffplugError(f"The rule {rule.name} must return the shape of `dilute`, {shape}, not {matrix.shape}.")
    return matrix.reshape(shape)
