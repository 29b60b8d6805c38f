"""The thermodynamic factor G, which turns Maxwell-Stefan coefficients into Fick's. It is kept positive.

Activity models are fitted to values of gamma and are far less sure of its slope: they often split a miscible pair.
So an eigenvalue of G below KNEE is bent towards FLOOR, and one above it is the activity model's own.
"""

from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import Array
from diffplug.resolver.electrolytes import pitzer, solution
from diffplug.resolver.mixing.activity import SPLITS
from diffplug.resolver.scopes import Fluid, Mixture

KNEE, FLOOR = 0.3, 0.1
_ERROR_PER_LOG = 0.15


def kept_positive(factor: Any) -> Any:
    """Equal to `factor` from KNEE up, with two continuous derivatives there, and never below FLOOR."""
    depth = np.maximum(KNEE - factor, 0.0) / (KNEE - FLOOR)
    return np.where(factor >= KNEE, factor, KNEE - (KNEE - FLOOR) * np.tanh(depth))


def _with_splits(slopes: Value, value: Any, lowest: Any) -> Value:
    cautions = {**slopes.cautions, SPLITS: slopes.cautions.get(SPLITS, False) | (lowest <= 0)}
    source = slopes.source + (", kept positive" if (lowest < KNEE).any() else "")
    return Value(value, source, _ERROR_PER_LOG * (1 - kept_positive(np.minimum(lowest, 1.0))) ** 2, cautions)


@provides("mixture.thermodynamic_factor", varies=True)
def thermodynamic_factor(mixture: Mixture) -> Value:
    """1 + x d ln(gamma)/dx of the solute, kept positive"""
    x = mixture.x
    if not (x * (1 - x)).any():
        return Value(np.ones(x.shape), "infinite dilution")
    if solution.is_electrolyte(mixture):
        return pitzer.thermodynamic_factor(mixture)
    slopes = mixture.get("_activity_slopes")
    exchange = np.vstack([np.ones(x.shape), -mixture.solvent.fractions]).T
    factor = 1 + x * (1 - x) * np.einsum("ni,nij,nj->n", exchange, slopes.value, exchange)
    return _with_splits(slopes, kept_positive(factor), factor)


def factor_matrix(blend: Fluid) -> Value:
    """I + diag(x) Q at the blend's one state, N x N, with its eigenvalues kept positive."""
    slopes = blend.get("_activity_slopes")
    # Symmetric and true to Gibbs-Duhem whatever its source, or the eigenvalues below would not be those of G.
    projection = np.eye(len(blend.fractions)) - blend.fractions.T
    Q: Array = projection @ (slopes.value[0] + slopes.value[0].T) @ projection.T / 2
    root = np.sqrt(blend.fractions[:, 0])
    # diag(x) Q has the eigenvalues of this symmetric matrix, which lets us bend them without dividing by any x.
    shifts, vectors = np.linalg.eigh(root[:, None] * Q * root)
    bending = np.where(shifts < KNEE - 1, (kept_positive(1 + shifts) - 1) / np.minimum(shifts, KNEE - 1), 1.0)
    scaled = root[:, None] * vectors
    return _with_splits(slopes, np.eye(len(root)) + (scaled * bending) @ scaled.T @ Q, 1 + shifts[:1])
