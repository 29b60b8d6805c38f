"""From Maxwell-Stefan coefficients to Fick's matrix, in any frame. The last component is eliminated."""

from functools import cache

import numpy as np

from diffplug.numerics import VANISHING, Array, across, applied, dot, identity, some


@cache
def off_diagonal(count: int) -> Array:
    return 1.0 - identity(count)


def both_ways(matrix: Array, x: Array) -> Array:
    """Symmetric, with each of a pair counting as it would in the other's dilute limit."""
    x = x + VANISHING
    half = np.log(matrix) * x[..., None, :]
    return np.exp((half + half.swapaxes(-1, -2)) / (x[..., None] + x[..., None, :]))


def molar_frame(maxwell_stefan: Array, x: Array, factor: Array) -> Array:
    """B^-1 G."""
    count = x.shape[-1]
    friction = off_diagonal(count) / maxwell_stefan
    B = identity(count) * applied(friction, x)[..., None] - x[..., None] * (friction - friction[..., -1:])
    return np.linalg.solve(B[..., :-1, :-1], factor)


def in_frame(fick: Array, x: Array, weights: Array, is_mass: bool) -> Array:
    """For fluxes against the velocity averaged with x_i weights_i: partial molar volumes, or molar masses.

    The volume frame's fluxes are molar, on concentration gradients. The mass frame's are in mass, on mass fractions.
    """
    weights = np.broadcast_to(weights, x.shape)
    gaps = (weights[..., :-1] - weights[..., -1:]) / across(dot(x, weights))
    change = identity(x.shape[-1] - 1) - x[..., :-1, None] * gaps[..., None, :]
    if is_mass:
        change = weights[..., :-1, None] * change
    return np.linalg.solve(change.swapaxes(-1, -2), (change @ fick).swapaxes(-1, -2)).swapaxes(-1, -2)


def effective(maxwell_stefan: Array, x: Array) -> Array:
    """Wilke's average, for diffusion through the stagnant rest. NaN for a component with no rest."""
    others = off_diagonal(x.shape[-1])
    return x.dot(others) / applied(others / maxwell_stefan, x)


def tracers(labelled: Array, x: Array) -> Array:
    """Each component's labelled molecules meet the friction of all components, their own included."""
    return 1.0 / applied(1.0 / labelled, x)


def exchanges(factor: Array, x: Array) -> Array:
    """For each component, the thermodynamic factor for trading it against the rest. It is 1 with no rest."""
    others = off_diagonal(x.shape[-1])
    return factor.diagonal(0, -2, -1) - applied(factor * others, x) / (x.dot(others) + VANISHING)


def with_tracers(labelled: Array, x: Array, wanted: Array) -> Array:
    """The matrix whose friction is this one's times t_i t_j, with t such that it has these tracer coefficients."""
    pulls, unit = x[..., None, :] / labelled, identity(x.shape[-1])
    ln_t = -np.log(pulls.sum(axis=-1) * wanted)
    ln_t -= 0.5 * across(dot(x, ln_t))
    for _ in range(30):
        t = np.exp(ln_t)
        totals = applied(pulls, t)
        misses = ln_t + np.log(totals * wanted)
        ln_t -= np.linalg.solve(unit + pulls * t[..., None, :] / totals[..., None], misses[..., None])[..., 0]
        # Newton's step has just squared the miss.
        if not some(abs(misses) > 1e-6):
            break
    return labelled * np.exp(-ln_t[..., None] - ln_t[..., None, :])
