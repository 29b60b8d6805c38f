"""A weighted mean of Fuller, Chapman-Enskog and Wilke-Lee, with a correction for flexible molecules.

The three err in different ways, and all three miss that a chain sweeps a larger area than its volume suggests.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.gas import chapman_enskog, fuller, wilke_lee
from diffplug_builtin.gas.kinetic_theory import DILUTE_GAS
from diffplug_builtin.regression import REFERENCE, corrected

_INPUTS = (
    "MW",
    "fuller_volume",
    "lj_diameter",
    "lj_energy",
    "boiling_volume",
    "Tb",
    "classes",
    "rotatable_bonds",
    "acceptors",
    "carbon_fluorine_bonds",
)


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="gas_blend",
        phases={"gas"},
        requires={f"{role}.{name}" for role in ("solute", "solvent") for name in _INPUTS},
        valid=DILUTE_GAS,
        error=0.07,
        errors=measured_errors("gas_blend"),
        equation="ln(D/D_Fuller) = a + b ln(D_CE/D_Fuller) + c ln(D_WL/D_Fuller) + terms in flexibility and polarity",
        reference=REFERENCE,
        example=Example("benzene", "nitrogen", 311.3, 1.02e-5, tolerance=0.08, source="measured; not in the fit"),
    )


def form(T: Any, P: Any, solute: Any, solvent: Any) -> tuple[Any, dict[str, Any]]:
    baseline = fuller.diffusivity(T, P, solute, solvent)
    return baseline, {
        "one": 1.0,
        "chapman_enskog": np.log(chapman_enskog.diffusivity(T, P, solute, solvent) / baseline),
        "wilke_lee": np.log(wilke_lee.diffusivity(T, P, solute, solvent) / baseline),
        "flexible": np.log1p(np.minimum(solute.rotatable_bonds + solvent.rotatable_bonds, 12.0)),
        "acceptors": np.minimum(solute.acceptors + solvent.acceptors, 2.0),
        "fluorinated": np.minimum(solute.carbon_fluorine_bonds + solvent.carbon_fluorine_bonds, 1.0),
    }


@hookimpl
def diffusivity(T: Any, P: Any, solute: Any, solvent: Any) -> Any:
    return corrected("gas_blend", *form(T, P, solute, solvent))
