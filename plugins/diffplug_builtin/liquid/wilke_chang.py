"""The textbook correlation, with Hayduk and Laudie's 2.26 for water and Kooijman's rule for water as the solute."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Parameter, Property, Value, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.liquid.common import ORDINARY_LIQUID
from diffplug_builtin.units import CM2_PER_S, CM3, CP

_ASSOCIATION = {"7732-18-5": 2.26, "7789-20-0": 2.26, "67-56-1": 1.9, "64-17-5": 1.5}  # water, D2O, methanol, ethanol


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="wilke_chang",
        phases={"liquid"},
        requires={"solute.boiling_volume", "solute.classes", "solvent.classes", "solvent.MW", "solvent.viscosity"},
        valid=ORDINARY_LIQUID,
        parameters={
            "phi": Parameter(
                default="mixture.solvent_association", bounds=(0.01, 100.0), about="the solvent's association factor"
            )
        },
        error=0.2,
        errors=measured_errors("wilke_chang"),
        equation="D = 7.4e-8 (phi M_B)^0.5 T / (mu V_A^0.6)  [cm2/s, cP, cm3/mol]",
        reference="Wilke and Chang, AIChE J. 1, 264 (1955)",
        example=Example(
            "ethylbenzene",
            "water",
            293.0,
            7.7e-10,
            properties={"solute.boiling_volume": 139.5e-6, "solvent.viscosity": 1e-3},
            parameters={"phi": 2.6},
            source="Reid, Prausnitz and Poling, example 11-5",
        ),
    )


def _of_compound(compound: Any) -> float:
    return _ASSOCIATION.get(compound.cas, 1.0)


def _of_solvent(mixture: Any) -> Value:
    """In a mixed solvent, phi M is the mole average."""
    solvent = mixture.solvent
    product = sum(
        x * each.association_factor * each.MW for x, each in zip(solvent.fractions, solvent.components, strict=True)
    )
    return Value(product / solvent.MW, "Wilke and Chang; Hayduk and Laudie for water")


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [
        Property("association_factor", "", _of_compound, "Wilke and Chang's phi", source="Wilke and Chang"),
        Property(
            "mixture.solvent_association", "", _of_solvent, "The solvent's phi, averaged for a mixed one", varies=True
        ),
    ]


@hookimpl
def diffusivity(T: Any, solute: Any, solvent: Any, parameters: Any) -> Any:
    is_clustered = "water" in solute.classes and "water" not in solvent.classes
    volume = solute.boiling_volume / CM3 * (4.5 if is_clustered else 1.0)
    return 7.4e-8 * np.sqrt(parameters.phi * solvent.MW) * T / (solvent.viscosity / CP * volume**0.6) * CM2_PER_S
