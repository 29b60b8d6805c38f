"""A correlation on the parachors, with rules for water, acids and alcohols."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ASSOCIATION_INPUTS, ORDINARY_LIQUID, associated_sizes
from diffplug_builtin.units import CM2_PER_S, CP, PARACHOR


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="tyn_calus",
        phases={"liquid"},
        requires=ASSOCIATION_INPUTS,
        valid=ORDINARY_LIQUID | {"solvent.viscosity": (1e-4, 2e-2)},
        error=0.17,
        errors=measured_errors("tyn_calus"),
        equation="D = 8.93e-8 (V_A/V_B^2)^(1/6) (Par_B/Par_A)^0.6 T/mu  [cm2/s, cP, cm3/mol]",
        reference="Tyn and Calus, J. Chem. Eng. Data 20, 106 (1975)",
        example=Example(
            "acetic acid",
            "acetone",
            313.15,
            3.99e-9,
            properties={
                "solute.boiling_volume": 63.9e-6,
                "solvent.boiling_volume": 77.5e-6,
                "solute.parachor": 131.4 * PARACHOR,
                "solvent.parachor": 161.6 * PARACHOR,
                "solvent.viscosity": 0.275e-3,
            },
            tolerance=0.003,
            source="computed independently; measured 4.04e-9",
        ),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    V_A, V_B, parachor_A, parachor_B = associated_sizes(solute, solvent)
    return (
        8.93e-8
        * (V_A / V_B**2) ** (1 / 6)
        * (parachor_B / parachor_A) ** 0.6
        * T
        / (solvent.viscosity / CP)
        * CM2_PER_S
    )
