"""The Fick coefficient as a straight line in mass fraction between the two dilute limits."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, acetone_example


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="mass_linear",
        phases={"liquid"},
        requires={"mixture.w", "mixture.dilute_solute", "mixture.dilute_solvent"},
        valid=COOL_LIQUID,
        composition=True,
        error=0.6,
        errors=measured_errors("mass_linear"),
        equation="D = w2 D0_12 + w1 D0_21",
        reference="Alonso de Mezquia et al., J. Phys. Chem. B (2012)",
        example=acetone_example(3.766e-9),
    )


@hookimpl
def diffusivity(mixture: Any) -> Any:
    return (1 - mixture.w) * mixture.dilute_solute + mixture.w * mixture.dilute_solvent
