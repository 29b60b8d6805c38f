"""For a constant that was fitted at room temperature only."""

from typing import Any

import numpy as np

from diffplug import Value


def at_room_temperature(value: float, source: str, T: Any, error_per_kelvin: float = 0.002) -> Value:
    """The constant, with an error that grows away from 298.15 K."""
    return Value(value, source, error_per_kelvin * (np.hypot(T - 298.15, 3.0) - 3.0))
