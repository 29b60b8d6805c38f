"""Chapman-Enskog with Brokaw's correction for polar molecules."""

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
        name="brokaw",
        phases={"gas"},
        requires={NOVELTY.name}
        | {f"{role}.{name}" for role in ("solute", "solvent") for name in ("MW", "dipole", "boiling_volume", "Tb")},
        valid=DILUTE_GAS,
        error=0.12,
        errors=measured_errors("brokaw"),
        equation="Chapman-Enskog with Omega + 0.19 delta_AB^2/T*,  delta = 1940 dipole^2/(V_b T_b)",
        arrays=True,
        reference="Brokaw, Ind. Eng. Chem. Process Des. Dev. 8, 240 (1969)",
        example=Example(
            "water",
            "nitrogen",
            307.6,
            2.346e-5,
            properties={"solute.dipole": 1.85, "solvent.boiling_volume": 34.7e-6},
            source="computed independently",
        ),
    )


def _constants(compound: Any) -> tuple[Any, Any, Any]:
    volume = compound.boiling_volume / CM3
    delta = 1940 * compound.dipole**2 / (volume * compound.Tb)
    polarity = 1 + 1.3 * delta**2
    return delta, 1.18 * polarity * compound.Tb, np.cbrt(1.585 * volume / polarity)


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [NOVELTY]


@hookimpl
def diffusivity(T: Any, P: Any, solute: Any, solvent: Any, mixture: Any) -> Value:
    delta, energy, sigma = (np.sqrt(a * b) for a, b in zip(_constants(solute), _constants(solvent), strict=True))
    omega = collision_integral(T / energy) + 0.19 * delta**2 * energy / T
    D = kinetic_diffusivity(T, P, pair_mass(solute, solvent), sigma, omega)
    return predicted(D, T, mixture)
