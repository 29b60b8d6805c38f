"""The salts and acids whose curves were measured: `scaled_gordon`, corrected by constants of their own.

plugins/calibration/salts.py fits the constants. Beyond the measurements the correction levels off.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, Property, Unavailable, Value, hookimpl
from diffplug_builtin.fluids.aqueous.smooth import held, unwrapped
from diffplug_builtin.solution import scaled_gordon
from diffplug_builtin.solution.common import IN_WATER
from diffplug_builtin.tables import json_of

_ERROR_PER_KELVIN, _ERROR_PER_RANGE = 0.001, 0.15


def terms(m: Any, T: Any, own: dict[str, Any]) -> Any:
    """Each is zero at infinite dilution."""
    u = held(m / own["molality"], 1.0, 0.15)
    warming = (held(held(unwrapped(T), own["T"][1], 20.0), own["T"][0], -20.0) - 298.15) / 100
    screening = np.sqrt(m) / (0.2 + np.sqrt(m))
    return np.array(np.broadcast_arrays(screening, np.tanh(m), u, u**2, u**3, screening * warming, u * warming))


def _curves() -> Any:
    return json_of("solution/salts.json")["measured_salts"]


def _curve_name(mixture: Any) -> Value:
    for name, own in _curves().items():
        if (mixture.solute.cas or mixture.solute.name) in own["known_as"]:
            return Value(name, own["source"])
    raise Unavailable(f"no measured curve is listed for {mixture.solute.name}")


_CURVE = Property("mixture.salt_curve", "", _curve_name, "The name of the solute's measured curve in water")


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="measured_salts",
        phases={"liquid"},
        requires=scaled_gordon.INPUTS | {_CURVE.name},
        solutes={"salt", "strong_acid"},
        solvents={"water"},
        valid=IN_WATER | scaled_gordon.WITH_WATER,
        composition=True,
        error=0.01,
        equation="D = D_scaled_gordon exp(a fitted function of m and T)",
        reference="diffplug: fitted to data for NaCl, KCl, LiCl, CaCl2, CdCl2 and H2SO4, which an estimate cites",
        example=Example(
            "CaCl2", "water", 298.15, 1.212e-9, x=1 / 56.508, tolerance=0.02, source="Rard and Miller (1979), 1 mol/kg"
        ),
    )


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [_CURVE]


@hookimpl
def diffusivity(T: Any, solvent: Any, mixture: Any) -> Value:
    own, m = _curves()[mixture.salt_curve], mixture.molality
    found = terms(m, T, own)
    D = scaled_gordon.diffusivity(T, solvent, mixture).value * np.exp(np.array(own["constants"]) @ found)
    kelvins = np.maximum(T - own["T"][1], 0.0) + np.maximum(own["T"][0] - T, 0.0)
    beyond = _ERROR_PER_KELVIN * kelvins + _ERROR_PER_RANGE * np.log(np.maximum(m / own["molality"], 1.0))
    return Value(D, own["source"], found[0] * np.hypot(own["error"], beyond))
