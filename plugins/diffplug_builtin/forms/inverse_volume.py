"""A form to fit for several like solutes in one solvent at one temperature."""

from typing import Any

from diffplug import Example, Model, Parameter, hookimpl


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="inverse_volume",
        phases={"liquid", "supercritical"},
        requires={"solute.vdw_volume"},
        automatic=False,
        parameters={"slope": Parameter("s mol/m5", guess=4e12), "intercept": Parameter("s/m2", guess=2e8)},
        error=0.05,
        equation="1/D = slope V + intercept, with V the solute's van der Waals volume",
        reference="Chan and Tang, J. Chem. Phys. 138, 224503 (2013)",
        example=Example(
            "benzene",
            "hexane",
            300.0,
            4e-9,
            properties={"solute.vdw_volume": 5e-5},
            parameters={"slope": 3e12, "intercept": 1e8},
            tolerance=1e-9,
            source="by hand",
        ),
    )


@hookimpl
def diffusivity(solute: Any, parameters: Any) -> Any:
    return 1 / (parameters.slope * solute.vdw_volume + parameters.intercept)
