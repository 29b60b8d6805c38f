"""From Maxwell-Stefan coefficients to Fick's matrix, in any frame. The last component is eliminated."""

import numpy as np

from diffplug.numerics import Array


def molar_frame(maxwell_stefan: Array, x: Array, factor: Array) -> Array:
    """B^-1 G."""
    friction = 1 / maxwell_stefan
    np.fill_diagonal(friction, 0.0)
    B = np.diag(friction @ x) - x[:, None] * (friction - friction[:, -1:])
    return np.asarray(np.linalg.solve(B[:-1, :-1], factor))


def in_frame(fick: Array, x: Array, weights: Array, is_mass: bool) -> Array:
    """For fluxes against the velocity averaged with x_i weights_i: partial molar volumes, or molar masses.

    The volume frame's fluxes are molar, on concentration gradients. The mass frame's are in mass, on mass fractions.
    """
    change = np.eye(len(x) - 1) - np.outer(x[:-1], weights[:-1] - weights[-1]) / (x @ weights)
    if is_mass:
        change = weights[:-1, None] * change
    return np.asarray(np.linalg.solve(change.T, (change @ fick).T).T)


def effective(maxwell_stefan: Array, x: Array) -> Array:
    """Wilke's average, for diffusion through the stagnant rest. NaN for a component with no rest."""
    others = x * (1 - np.eye(len(x)))
    with np.errstate(invalid="ignore"):
        return np.asarray(others.sum(axis=1) / (others / maxwell_stefan).sum(axis=1))
