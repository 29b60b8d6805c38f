"""Two power laws, one for water and one for organic solvents."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ORDINARY_LIQUID
from diffplug_builtin.units import CM2_PER_S, CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="siddiqi_lucas",
        phases={"liquid"},
        requires={"solute.boiling_volume", "solvent.boiling_volume", "solvent.viscosity", "solvent.classes"},
        valid=ORDINARY_LIQUID,
        error=0.2,
        errors=measured_errors("siddiqi_lucas"),
        equation=(
            "D = 9.89e-8 T mu^-0.907 V_A^-0.45 V_B^0.265; in water, 2.98e-7 T mu^-1.026 V_A^-0.5473  "
            "[cm2/s, cP, cm3/mol]"
        ),
        reference="Siddiqi and Lucas, Can. J. Chem. Eng. 64, 839 (1986)",
        example=Example(
            "benzene",
            "acetone",
            298.15,
            3.41e-9,
            properties={
                "solute.boiling_volume": 96.0e-6,
                "solvent.boiling_volume": 77.5e-6,
                "solvent.viscosity": 0.316e-3,
            },
            tolerance=0.003,
            source="computed independently",
        ),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    mu, V_A, V_B = solvent.viscosity / CP, solute.boiling_volume / CM3, solvent.boiling_volume / CM3
    if "water" in solvent.classes:
        return 2.98e-7 * T * mu**-1.026 * V_A**-0.5473 * CM2_PER_S
    return 9.89e-8 * T * mu**-0.907 * V_A**-0.45 * V_B**0.265 * CM2_PER_S
