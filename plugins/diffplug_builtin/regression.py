"""The form of our own correlations: a physical baseline times exp(sum of constants times terms).

plugins/calibration/correlations.py fits the constants.
"""

from typing import Any

import numpy as np

from diffplug_builtin.tables import json_of
from diffplug_builtin.units import AVOGADRO, BOLTZMANN

REFERENCE = "diffplug: fitted to the measurements that docs/accuracy.md lists"


def constants_of(model: str) -> Any:
    return json_of("regression.json")[model]


def corrected(model: str, baseline: Any, terms: dict[str, Any]) -> Any:
    constants = constants_of(model)
    return baseline * np.exp(sum(constants[name] * term for name, term in terms.items()))


def stokes_einstein(T: Any, viscosity: Any, volume: Any) -> Any:
    """For a sphere of this molar volume."""
    return BOLTZMANN * T / (6 * np.pi * viscosity * np.cbrt(3 * volume / (4 * np.pi * AVOGADRO)))
