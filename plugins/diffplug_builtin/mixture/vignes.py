"""The geometric mean of the two dilute limits. Poor for associating mixtures."""

from typing import Any

from diffplug import Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.mixture.common import COOL_LIQUID, LIMITS, acetone_example


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="vignes",
        phases={"liquid"},
        requires=LIMITS,
        valid=COOL_LIQUID,
        kind="maxwell_stefan",
        composition=True,
        error=0.35,
        errors=measured_errors("vignes"),
        equation="MS = D0_12^x2 D0_21^x1",
        reference="Vignes, Ind. Eng. Chem. Fundam. 5, 189 (1966)",
        example=acetone_example(3.303e-9, "Benitez, example 1.10"),
    )


@hookimpl
def diffusivity(mixture: Any) -> Any:
    return mixture.dilute_solute ** (1 - mixture.x) * mixture.dilute_solvent**mixture.x
