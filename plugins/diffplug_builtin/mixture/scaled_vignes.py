"""Vignes's rule with a power of the viscosity's excess and a power of the thermodynamic factor.

The full factor overstates the dip in D, because molecules that cluster also drag less on each other. Polyols in water
keep more of their mobility than the viscosity suggests.
"""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, LIMITS, VISCOSITIES, is_polyol_in_water
from diffplug_builtin.regression import REFERENCE, corrected


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="scaled_vignes",
        phases={"liquid"},
        requires=LIMITS | VISCOSITIES | {"mixture.thermodynamic_factor", "solute.classes", "solvent.classes"},
        valid=COOL_LIQUID,
        composition=True,
        error=0.2,
        errors=measured_errors("scaled_vignes"),
        equation="D = D0_12^x2 D0_21^x1 (mu/(mu_1^x1 mu_2^x2))^a G^b exp(4 x1 x2 c)",
        reference=REFERENCE,
        example=Example(
            "acetone", "benzene", 298.0, 3.35e-9, x=0.7808, tolerance=0.12, source="measured; not in the fit"
        ),
    )


def form(solute: Any, solvent: Any, mixture: Any) -> tuple[Any, dict[str, Any]]:
    x = mixture.x
    middle, log_mean = 4 * x * (1 - x), solute.liquid_viscosity**x * solvent.liquid_viscosity ** (1 - x)
    return mixture.dilute_solute ** (1 - x) * mixture.dilute_solvent**x, {
        "viscosity": np.log(mixture.viscosity / log_mean),
        "factor": np.log(mixture.thermodynamic_factor),
        "unlike": middle,
        "polyol": middle * is_polyol_in_water(solute.classes, solvent.classes),
    }


@hookimpl
def diffusivity(solute: Any, solvent: Any, mixture: Any) -> Any:
    return corrected("scaled_vignes", *form(solute, solvent, mixture))
