"""A gas or another neutral solute in an ionic liquid. A small one hops between the ions, far faster than they flow.

    D = D_SE(V) [1 + (V0/V)^p (mu/50 mPa s)^theta]

V is the van der Waals volume. A large solute tends to Stokes-Einstein. plugins/calibration/ionic_liquids.py fits V0, p
and theta to gases and refrigerants. No liquid solute was among the measurements.

The declared error is only a floor. An estimate states the whole one, as docs/accuracy.md scores it.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, Value, hookimpl
from diffplug_builtin.regression import REFERENCE, stokes_einstein
from diffplug_builtin.tables import json_of
from diffplug_builtin.units import CM3, CP

CONSTANTS = "liquid/ionic_liquid_friction.json"
_OF_SOLUTE = ("vdw_volume", "donors", "carbon_fluorine_bonds", "classes")
_PER_DONOR = 10 * CM3
"""A judgement of what an OH or NH group adds as it clings to the anions. It makes water slower than CO2."""
_UNMEASURED_ERROR = 0.6
"""A judgement, for liquids and solids."""


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="ionic_liquid_friction",
        phases={"liquid"},
        requires={"solvent.viscosity", *(f"solute.{name}" for name in _OF_SOLUTE)},
        solvents={"ionic_liquid"},
        # The hook states the whole error. This floor ranks the model before those made for molecular solvents.
        error=0.01,
        equation="D = D_SE(V) [1 + (V0/V)^p (mu/50 mPa s)^theta]",
        reference=REFERENCE,
        example=Example(
            "CO2",
            "[emim][Tf2N]",
            298.15,
            3.84e-10,
            properties={"solvent.viscosity": 0.05},
            tolerance=0.05,
            source="by hand: 17.9 times the 2.14e-11 of a sphere of 21.4 cm3/mol",
        ),
    )


def is_simple(gas: Any) -> bool:
    """Such as CO2, H2 and H2S. Laboratories differ far more on the refrigerants."""
    return bool(gas.vdw_volume < 32 * CM3 and not gas.carbon_fluorine_bonds)


def friction(T: Any, viscosity: Any, volume: Any, k: dict[str, float]) -> Any:
    hopping = (k["volume"] * CM3 / volume) ** k["steepness"] * (viscosity / (50 * CP)) ** k["theta"]
    return stokes_einstein(T, viscosity, volume) * (1 + hopping)


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Value:
    k, is_gas = json_of(CONSTANTS), "light_gas" in solute.classes
    D = friction(T, solvent.viscosity, solute.vdw_volume + _PER_DONOR * solute.donors, k)
    error = k["error_of_simple_gases" if is_simple(solute) else "error_of_other_gases"]
    # The fit saw 10 to 800 mPa s.
    beyond = np.maximum(np.abs(np.log(solvent.viscosity / (90 * CP))) - np.log(9), 0.0)
    return Value(D, "", -np.hypot(error if is_gas and not solute.donors else _UNMEASURED_ERROR, 0.2 * beyond))
