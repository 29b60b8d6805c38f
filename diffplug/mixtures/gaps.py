"""Stand-ins where a component makes no solvent of its own, such as a salt, or where a pair has no model."""

import numpy as np

from diffplug.numerics import VANISHING, Array, Floats, or_else, some


def mean_of_known(ln_values: Array, weights: Floats) -> Array:
    """Over the last axis, and NaN where none is known."""
    weights = np.where(np.isnan(ln_values), 0.0, weights + VANISHING)
    return (weights * or_else(ln_values)).sum(axis=-1, keepdims=True) / weights.sum(axis=-1, keepdims=True)


def as_the_others(ln_values: Array, weights: Floats, dissolved: Floats) -> Array:
    """Each missing value, and each other as far as it is `dissolved`, becomes the mean over the real solvents."""
    mean = mean_of_known(ln_values, weights)
    return np.where(np.isnan(ln_values), mean, ln_values + dissolved * (mean - ln_values))


def by_mass(ln_matrix: Array, masses: Array, power: float) -> Array:
    """A row that is missing altogether follows the others, as the molar mass to this power."""
    if not some(np.isnan(ln_matrix)):
        return ln_matrix
    sizes = power * np.log(or_else(masses, 1e5))[:, None]
    typical = mean_of_known(np.swapaxes(ln_matrix - sizes, -1, -2), 1.0).swapaxes(-1, -2)
    return or_else(np.where(np.isnan(ln_matrix), typical + sizes, ln_matrix), -20.0)
