"""The thermodynamic factor G = I + diag(x) Q, which turns Maxwell-Stefan coefficients into Fick's. It is kept positive.

Activity models are fitted to values of gamma and are far less sure of its slope: they often split a miscible pair.
So an eigenvalue of G below KNEE is bent towards FLOOR, and one above it is the activity model's own.
"""

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import VANISHING, Array, Floats, across, dot, identity, larger, pick, smaller, some
from diffplug.resolver.mixing.activity import SPLITS, activity
from diffplug.resolver.phase import medium_of
from diffplug.resolver.scopes import Mixture

KNEE, FLOOR = 0.3, 0.1
_ERROR_PER_LOG = 0.15


def kept_positive(factor: Floats) -> Floats:
    """Equal to `factor` from KNEE up, with two continuous derivatives there, and never below FLOOR."""
    depth = larger(KNEE - factor, 0.0) / (KNEE - FLOOR)
    return pick(factor >= KNEE, factor, KNEE - (KNEE - FLOOR) * np.tanh(depth))


def consistent(Q: Array, x: Array) -> Array:
    """Another library's slopes, made symmetric and true to Gibbs-Duhem."""
    projection = identity(x.shape[-1]) - x[..., None, :]
    return projection @ (Q + Q.swapaxes(-1, -2)) @ projection.swapaxes(-1, -2) / 2


def slopes_behind(factor: Array, x: Array) -> Array:
    """The symmetric Q that comes nearest to giving a user's N x N factor."""
    shift, amounts = factor - identity(x.shape[-1]), x + 1e-30
    return consistent((shift + shift.swapaxes(-1, -2)) / (amounts[..., None] + amounts[..., None, :]), x)


def stable(slopes: Value, x: Array) -> Value:
    """The slopes, changed only along the directions in which G would fall below KNEE."""
    Q = slopes.value
    shift, flat = x[..., None] * Q, (*x.shape[:-1], -1)
    # No eigenvalue of the shift is larger than the root of this trace, so most states need no more work.
    is_strong = dot(shift.reshape(flat), shift.swapaxes(-1, -2).reshape(flat)) > (1 - KNEE) ** 2
    if not some(is_strong):
        return slopes
    if x.shape[-1] == 2:
        # The trace is a pair's one eigenvalue.
        lowest = 1.0 + shift[..., 0, 0] + shift[..., 1, 1]
        below = smaller(lowest, KNEE)
        Q = Q * across((kept_positive(below) - 1.0) / (below - 1.0), 2)
    else:
        # diag(x) Q has the eigenvalues of this symmetric matrix, which lets us bend them without dividing by any x.
        scaled = Q * np.sqrt(x + VANISHING)[..., None, :]
        shifts, vectors = np.linalg.eigh(np.sqrt(x + VANISHING)[..., None] * scaled)
        lowest = 1.0 + shifts[..., 0]
        if some(lowest < KNEE):
            below, directions = np.minimum(shifts, KNEE - 1.0), scaled @ vectors
            bending = (kept_positive(1.0 + below) - 1.0 - below) / below**2
            Q = Q + (directions * bending[..., None, :]) @ directions.swapaxes(-1, -2)
    cautions = {**slopes.cautions, SPLITS: slopes.cautions.get(SPLITS, False) | (lowest <= 0)}
    error = slopes.error + _ERROR_PER_LOG * (1 - kept_positive(smaller(lowest, 1.0))) ** 2
    return Value(Q, slopes.source + (", kept positive" if some(lowest < KNEE) else ""), error, cautions)


def exchange(factor: Array, place: int, others: Array) -> Floats:
    """The factor for trading one component against others in these proportions."""
    row = factor[..., place, :]
    return row.T[place] - dot(row, others)


@provides("mixture.thermodynamic_factor", varies=True)
def thermodynamic_factor(mixture: Mixture) -> Value:
    """1 + x d ln(gamma)/dx of the solute, kept positive"""
    x = mixture.fractions.T
    state = medium_of(mixture.substances).as_named(mixture.T, mixture.P, x, mixture.phase)
    slopes = stable(activity(mixture.substances).slopes(state), x)
    others = np.vstack([0.0 * mixture.x, mixture.solvent.fractions]).T
    return slopes.derive(exchange(identity(x.shape[-1]) + x[..., None] * slopes.value, 0, others))
