"""Corresponding states for P D in a compressed gas. Some codes have 3.39031 for B at Pr = 3; the paper's is 2.39031."""

from typing import Any

import numpy as np

from diffplug import Model, hookimpl
from diffplug_builtin.dense.common import COMPRESSED, methane_example
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.tables import rows_of


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="takahashi",
        phases={"gas", "supercritical"},
        requires={"mixture.low_pressure_diffusivity", "solvent.reduced_temperature", "solvent.reduced_pressure"},
        valid=COMPRESSED | {"solvent.reduced_temperature": (1.1, 5.0), "solvent.reduced_pressure": (0.0, 5.0)},
        error=0.12,
        errors={"dense_gas": 0.08} | measured_errors("takahashi"),
        equation="D P/(D P)0 = F0 (1 - A Tr^-B) (1 - C Tr^-E), interpolated in Pr",
        reference="Takahashi, J. Chem. Eng. Japan 7, 417 (1974)",
        example=methane_example(9.01e-8),
    )


@hookimpl
def diffusivity(solvent: Any, mixture: Any) -> Any:
    Tr, Pr = solvent.reduced_temperature, solvent.reduced_pressure
    rows = [{name: float(cell) for name, cell in row.items()} for row in rows_of("dense/takahashi.csv")]
    pressures = [0.0, *(row["Pr"] for row in rows)]
    factors = [1.0, *(r["F0"] * (1 - r["A"] * Tr ** -r["B"]) * (1 - r["C"] * Tr ** -r["E"]) for r in rows)]
    tents = np.eye(len(pressures))
    return mixture.low_pressure_diffusivity * sum(
        np.interp(Pr, pressures, tent) * factor for tent, factor in zip(tents, factors, strict=True)
    )
