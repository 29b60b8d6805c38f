"""A trace solute in a mixed solvent, from its coefficient in each pure one."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Value, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="perkins_geankoplis",
        phases={"liquid"},
        requires={
            "mixture.dilute_by_solvent",
            "solvent.mole_fractions",
            "solvent.component_viscosities",
            "solvent.viscosity",
        },
        valid=COOL_LIQUID,
        mixed_solvent=True,
        # scaled_solvents scores better, and is what a trace component in a package tends to.
        automatic=False,
        error=0.1,
        errors=measured_errors("perkins_geankoplis"),
        equation="D mu^0.8 = sum_j x_j D0_j mu_j^0.8",
        reference="Perkins and Geankoplis, Chem. Eng. Sci. 24, 1035 (1969)",
        example=Example(
            "acetic acid",
            {"ethanol": 0.207, "water": 0.793},
            298.0,
            5.89e-10,
            properties={
                "mixture.dilute_by_solvent": Value(np.array([[0.995e-9], [1.317e-9]]), "measured"),
                "solvent.component_viscosities": Value(np.array([[1.043e-3], [0.894e-3]]), "measured"),
                "solvent.viscosity": 2.35e-3,
            },
            tolerance=0.003,
            source="Benitez, example 1.13",
        ),
    )


@hookimpl
def diffusivity(solvent: Any, mixture: Any) -> Any:
    terms = solvent.mole_fractions * mixture.dilute_by_solvent * solvent.component_viscosities**0.8
    return terms.sum(axis=0) / solvent.viscosity**0.8
