"""The mole fraction that goes with a concentration."""

from collections.abc import Callable

import numpy as np

from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import Array
from diffplug.resolver.scopes import Mixture


def mole_fraction_at(c: Array, mixture_at: Callable[[Array], Mixture]) -> Array:
    """Solves x = c V(x) by secants, which is exact in one step for additive volumes. NaN where no x gives c."""
    try:
        previous = np.zeros(c.shape)
        previous_excess = c * mixture_at(previous).molar_volume
        x = np.minimum(previous_excess, 0.5)
        if not mixture_at(x).find("molar_volume"):
            # A solute of unknown size is taken to add no volume.
            return np.asarray(previous_excess / (1.0 + previous_excess))
        for _ in range(50):
            excess = c * mixture_at(x).molar_volume - x
            is_solved = np.abs(excess) <= 1e-14 * x
            slope = np.where(excess == previous_excess, 0.0, (x - previous) / (excess - previous_excess))
            following = np.where(is_solved, x, np.where(slope > 0, 1.0, np.clip(x - excess * slope, 0.1 * x, 1.0)))
            if (following == x).all():
                break
            previous, previous_excess, x = x, excess, following
    except Unavailable as missing:
        raise DiffplugError(f"c cannot be turned into a mole fraction, as {missing}. Give x.") from None
    return np.where(np.abs(excess) <= 1e-9 * x, x, np.nan)
