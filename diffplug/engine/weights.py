"""Shares out a result among candidates, continuously in their errors and their distances from their ranges."""

from typing import Any

import numpy as np

from diffplug.numerics import ramp

CLEARLY_WORSE = 1.2
"""A model whose expected error is this many times another's has no share beside it."""


def shares(remoteness: Any, errors: Any) -> Any:
    """Both are shaped (candidates, states). A state with no finite remoteness gets NaN.

    Each model has a gate: open inside its range and shut at the edge. Where no model is well inside, the edge moves out
    until the nearest one is. A model's weight is its gate, less what every better model's gate takes from it.
    """
    edge = np.maximum(remoteness.min(axis=0) + 1.0, 0.0)
    gates = ramp(edge - remoteness, 0.0, 1.0)
    beaten = ramp(errors[:, None] / errors[None], 1.0, CLEARLY_WORSE)
    weights = gates * (1.0 - gates[None] * beaten).prod(axis=1)
    return weights / weights.sum(axis=0)
