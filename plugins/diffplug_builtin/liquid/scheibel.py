"""Wilke-Chang with the solvent's volume in place of an association factor."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ORDINARY_LIQUID
from diffplug_builtin.units import CM2_PER_S, CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="scheibel",
        phases={"liquid"},
        requires={
            "solute.boiling_volume",
            "solvent.boiling_volume",
            "solvent.viscosity",
            "solvent.classes",
            "solvent.MW",
        },
        valid=ORDINARY_LIQUID,
        error=0.22,
        errors=measured_errors("scheibel"),
        equation=(
            "D = K T / (mu V_A^(1/3)),  K = 8.2e-8 [1 + (3 V_B/V_A)^(2/3)], constant for small solutes  "
            "[cm2/s, cP, cm3/mol]"
        ),
        reference="Scheibel, Ind. Eng. Chem. 46, 2007 (1954)",
        example=Example(
            "ethanol",
            "water",
            288.15,
            1.011e-9,
            properties={
                "solute.boiling_volume": 62.6e-6,
                "solvent.boiling_volume": 18.8e-6,
                "solvent.viscosity": 1.138e-3,
            },
            tolerance=0.002,
            source="computed independently",
        ),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    V_A, V_B = solute.boiling_volume / CM3, solvent.boiling_volume / CM3
    is_benzene = "flat_aromatic" in solvent.classes and np.all(solvent.MW < 79)
    smallest, K_small = (
        (1.0, 25.2e-8) if "water" in solvent.classes else (2.0, 18.9e-8) if is_benzene else (2.5, 17.5e-8)
    )
    K = np.where(V_A < smallest * V_B, K_small, 8.2e-8 * (1 + (3 * V_B / V_A) ** (2 / 3)))
    return K * T / (solvent.viscosity / CP * np.cbrt(V_A)) * CM2_PER_S
