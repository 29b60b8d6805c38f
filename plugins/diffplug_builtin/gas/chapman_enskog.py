"""Kinetic theory for Lennard-Jones molecules, with constants fitted to gas viscosity."""

from typing import Any

import numpy as np

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.gas.kinetic_theory import DILUTE_GAS, collision_integral, kinetic_diffusivity, pair_mass
from diffplug_builtin.units import ANGSTROM


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="chapman_enskog",
        phases={"gas"},
        requires={
            "solute.MW",
            "solvent.MW",
            "solute.lj_diameter",
            "solvent.lj_diameter",
            "solute.lj_energy",
            "solvent.lj_energy",
        },
        valid=DILUTE_GAS,
        error=0.08,
        errors=measured_errors("chapman_enskog"),
        equation="D = 0.0026635 T^1.5 / (P M_AB^0.5 sigma_AB^2 Omega)  [cm2/s, bar, angstrom]",
        reference="Hirschfelder, Curtiss and Bird, Molecular Theory of Gases and Liquids (1954)",
        example=Example("nitrogen", "CO2", 298.0, 1.55e-5, source="NeqSim, with the same constants"),
    )


@hookimpl
def diffusivity(T: Any, P: Any, solute: Any, solvent: Any) -> Any:
    sigma = (solute.lj_diameter + solvent.lj_diameter) / 2 / ANGSTROM
    omega = collision_integral(T / np.sqrt(solute.lj_energy * solvent.lj_energy))
    return kinetic_diffusivity(T, P, pair_mass(solute, solvent), sigma, omega)
