"""Three correlations: for water, for pairs of n-alkanes, and for other solvents."""

from typing import Any

from diffplug import Example, Model, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ASSOCIATION_INPUTS, ORDINARY_LIQUID, associated_sizes
from diffplug_builtin.units import CM2_PER_S, CM3, CP


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="hayduk_minhas",
        phases={"liquid"},
        requires=ASSOCIATION_INPUTS,
        # The form for water turns negative at 651 cm3/mol.
        valid=ORDINARY_LIQUID | {"solute.boiling_volume": (1e-5, 5e-4)},
        error=0.17,
        errors=measured_errors("hayduk_minhas"),
        equation=(
            "In water, D = 1.25e-8 (V_A^-0.19 - 0.292) T^1.52 mu^(9.58/V_A - 1.12); two more forms  "
            "[cm2/s, cP, cm3/mol]"
        ),
        reference="Hayduk and Minhas, Can. J. Chem. Eng. 60, 295 (1982)",
        example=Example(
            "ethylbenzene",
            "water",
            293.0,
            6.97e-10,
            properties={"solute.boiling_volume": 139.5e-6, "solvent.viscosity": 1e-3},
            tolerance=0.003,
            source="polykin",
        ),
    )


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any) -> Any:
    mu, volume = solvent.viscosity / CP, solute.boiling_volume / CM3
    if "water" in solvent.classes:
        return 1.25e-8 * (volume**-0.19 - 0.292) * T**1.52 * mu ** (9.58 / volume - 1.12) * CM2_PER_S
    if "n_alkane" in solute.classes & solvent.classes:
        return 13.3e-8 * T**1.47 * mu ** (10.2 / volume - 0.791) / volume**0.71 * CM2_PER_S
    _, V_B, parachor_A, parachor_B = associated_sizes(solute, solvent)
    return 1.55e-8 * T**1.29 * parachor_B**0.5 / (parachor_A**0.42 * mu**0.92 * V_B**0.23) * CM2_PER_S
