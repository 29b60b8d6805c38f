"""A correlation on the heats of vaporisation. Not for viscous or aqueous solvents."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ORDINARY_LIQUID
from diffplug_builtin.units import CM2_PER_S, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="king",
        phases={"liquid"},
        requires={
            "solute.boiling_volume",
            "solvent.boiling_volume",
            "solute.vaporization_enthalpy",
            "solvent.vaporization_enthalpy",
            "solvent.viscosity",
        },
        solvents={"not water"},
        valid=ORDINARY_LIQUID | {"solvent.viscosity": (1e-4, 5e-3)},
        error=0.2,
        errors=measured_errors("king"),
        equation="D = 4.4e-8 (T/mu) (V_B/V_A)^(1/6) (dH_B/dH_A)^(1/2)  [cm2/s, cP]",
        reference="King, Hsueh and Mao, J. Chem. Eng. Data 10, 348 (1965)",
        example=Example(
            "benzene",
            "acetone",
            298.15,
            3.90e-9,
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
    volumes = solvent.boiling_volume / solute.boiling_volume
    enthalpies = solvent.vaporization_enthalpy / solute.vaporization_enthalpy
    return 4.4e-8 * T / (solvent.viscosity / CP) * volumes ** (1 / 6) * enthalpies**0.5 * CM2_PER_S
