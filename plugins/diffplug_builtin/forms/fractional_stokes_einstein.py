"""A form to fit for one solute over temperatures or solvents. For flat aromatics t is 0.712."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Parameter, hookimpl


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="fractional_stokes_einstein",
        phases={"liquid", "supercritical"},
        requires={"solvent.viscosity"},
        automatic=False,
        parameters={
            "A": Parameter("m2/(s K) (Pa s)^t", bounds=(0.0, np.inf), guess=3e-14),
            "t": Parameter(default=0.712, bounds=(-1.0, 3.0)),
        },
        error=0.05,
        equation="D/T = A mu^-t",
        reference="Chan and Tang, J. Chem. Phys. 138, 224503 (2013)",
        example=Example(
            "benzene",
            "hexane",
            300.0,
            3e-9,
            properties={"solvent.viscosity": 1e-4},
            parameters={"A": 1e-13, "t": 0.5},
            tolerance=1e-9,
            source="by hand",
        ),
    )


@hookimpl
def diffusivity(T: Any, solvent: Any, parameters: Any) -> Any:
    return parameters.A * T * solvent.viscosity**-parameters.t
