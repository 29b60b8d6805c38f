"""Numbers and pint quantities as float arrays in our units."""

import re
from typing import Any

import numpy as np

from diffplug.errors import DiffplugError
from diffplug.numerics import PLAIN_NUMBERS, Array

_FLOATS = PLAIN_NUMBERS - {int}


def numbers_in(value: Any, unit: str, what: str) -> Array:
    """`value` as an array. A quantity is converted to `unit`, written as in "m3/mol"; a bare number is taken as is."""
    if type(value) is list and set(map(type, value)) <= _FLOATS:
        return np.array(value)
    if hasattr(value, "pint") and hasattr(value.pint, "quantity"):
        value = value.pint.quantity
    if hasattr(value, "m_as"):
        try:
            value = value.m_as(re.sub(r"(?<=[A-Za-z])(\d)", r"**\1", unit))
        except Exception:
            raise DiffplugError(
                f"{what} is in {value.units}, which cannot be converted to {unit or 'a pure number'}."
            ) from None
    elif hasattr(value, "unit") and hasattr(value, "to"):
        raise DiffplugError(f"{what} carries a unit that diffplug cannot read. Use pint, or plain numbers in {unit}.")
    elif isinstance(value, list | tuple) and value and not set(map(type, value)) <= {float, int}:
        value = [numbers_in(item, unit, what) for item in value]
    try:
        # numpy.ma is slow to import, and no plain array or number needs it.
        if isinstance(value, np.ndarray) and type(value) is not np.ndarray and np.ma.isMaskedArray(value):
            value = np.ma.filled(value.astype(float), np.nan)
        array = np.asarray(value)
        if value is None or array.dtype.kind not in "fiuO":
            raise TypeError
        return array.astype(float, copy=False)
    except (TypeError, ValueError, OverflowError):
        expected = f"a number in {unit}" if unit else "a number"
        raise DiffplugError(f"{what} must be {expected}, or an array of them, not {value!r:.60}.") from None
