"""A weak acid or base at a given `c`: the neutral pair's curve, raised by the share that diffuses as ions."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Property, Unavailable, Value, hookimpl
from diffplug_builtin.fluids.aqueous.weak import CONJUGATE_IONS, IS_BASE
from diffplug_builtin.solution.common import TEXTBOOK, association_constant, two_state

_ERROR_PER_KELVIN = 0.01
"""Of the degree of dissociation, as the pKa is that at 298.15 K."""


def _degree(mixture: Any) -> Value:
    if not mixture.c_is_given:
        raise Unavailable("a weak acid or base dissociates only when c is given")
    pKa = mixture.solute.get("pKa")
    degree = 2 / (1 + np.sqrt(1 + 4 * association_constant(pKa.value, mixture.solute.is_base) * mixture.c))
    return Value(degree, f"from the pKa ({pKa.source})", (1 - degree) * _ERROR_PER_KELVIN * np.abs(mixture.T - 298.15))


_DEGREE = Property("mixture.dissociated_fraction", "", _degree, "A weak acid's or base's share that is ions", True)


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="dissociation",
        phases={"liquid"},
        requires={
            _DEGREE.name,
            "mixture.c_is_given",  # It is read first, so that no ions are looked up in vain.
            "mixture.conjugate_ion_diffusivities",
            "mixture.dilute_solute",
            "mixture.x",
            "mixture.undissociated_diffusivity",
        },
        solvents={"water"},
        composition=True,
        error=0.03,
        equation="D = D_neutral(c) [D1 + D2 (q - 1)]/(q D2),  q = (1 + 4 K c)^0.5,  D1 of the ions, D2 of the molecule",
        reference=TEXTBOOK,
        example=Example(
            "acetic acid",
            "water",
            298.15,
            1.3171e-9,
            c=0.1,
            properties={
                "solute.pKa": 5.0,
                "mixture.dilute_solute": 1.2e-9,
                "mixture.undissociated_diffusivity": 1.2e-9,
            },
            tolerance=0.001,
            source="computed independently, with 1.95e-9 for the ions",
        ),
    )


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [_DEGREE, CONJUGATE_IONS, IS_BASE]


@hookimpl
def diffusivity(mixture: Any) -> Any:
    ions, molecule = 2 / (1 / mixture.conjugate_ion_diffusivities).sum(axis=0), mixture.dilute_solute
    q = 2 / mixture.dissociated_fraction - 1
    # There are no ions without water, so their effect fades out from a mole fraction of a half.
    dryness = np.maximum(2 * mixture.x - 1, 0.0)
    return mixture.undissociated_diffusivity * (two_state(ions, molecule, q) / molecule) ** (1 - dryness**3)
