"""Non-electrolytes in water."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import LIQUID_WATER
from diffplug_builtin.units import CM2_PER_S, CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="hayduk_laudie",
        phases={"liquid"},
        requires={"solute.boiling_volume", "solvent.viscosity"},
        solvents={"water"},
        valid=LIQUID_WATER,
        error=0.12,
        errors=measured_errors("hayduk_laudie"),
        equation="D = 13.26e-5 mu^-1.14 V_A^-0.589  [cm2/s, cP, cm3/mol]",
        reference="Hayduk and Laudie, AIChE J. 20, 611 (1974)",
        example=Example(
            "ethanol",
            "water",
            288.15,
            1.002e-9,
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
def diffusivity(solute: Any, solvent: Any) -> Any:
    return 13.26e-5 * (solvent.viscosity / CP) ** -1.14 * (solute.boiling_volume / CM3) ** -0.589 * CM2_PER_S
