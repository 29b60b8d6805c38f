"""Chapman-Enskog with an empirical prefactor, and constants from the boiling point."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Property, Value, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.gas.kinetic_theory import DILUTE_GAS, collision_integral, kinetic_diffusivity, pair_mass
from diffplug_builtin.gas.novelty import NOVELTY, predicted
from diffplug_builtin.units import CM3


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="wilke_lee",
        phases={"gas"},
        requires={NOVELTY.name}
        | {f"{role}.{name}" for role in ("solute", "solvent") for name in ("MW", "boiling_volume", "Tb", "classes")},
        valid=DILUTE_GAS,
        error=0.09,
        errors=measured_errors("wilke_lee"),
        equation="D = 1e-3 (3.03 - 0.98/M_AB^0.5) T^1.5 / (P M_AB^0.5 sigma_AB^2 Omega)  [cm2/s, bar, angstrom]",
        arrays=True,
        reference="Wilke and Lee, Ind. Eng. Chem. 47, 1253 (1955)",
        example=Example(
            "allyl chloride",
            "air",
            298.0,
            9.92e-6,
            P=1e5,
            properties={"solute.boiling_volume": 87.5e-6, "solute.Tb": 318.3},
            source="Reid, Prausnitz and Poling, example 11-3",
        ),
    )


def _constants(compound: Any) -> tuple[Any, Any]:
    is_air = compound.classes >= {"air"}
    diameter, energy = 1.18 * np.cbrt(compound.boiling_volume / CM3), 1.15 * compound.Tb
    return np.where(is_air, 3.62, diameter), np.where(is_air, 97.0, energy)


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [NOVELTY]


@hookimpl
def diffusivity(T: Any, P: Any, solute: Any, solvent: Any, mixture: Any) -> Value:
    (sigma_A, energy_A), (sigma_B, energy_B) = _constants(solute), _constants(solvent)
    mass, omega = pair_mass(solute, solvent), collision_integral(T / np.sqrt(energy_A * energy_B))
    D = kinetic_diffusivity(T, P, mass, (sigma_A + sigma_B) / 2, omega, factor=1e-3 * (3.03 - 0.98 / mass**0.5))
    return predicted(D, T, mixture)
