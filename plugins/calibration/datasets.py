"""The measurements that the scripts fit to and score on."""

from itertools import product
from pathlib import Path

import numpy as np

import diffplug as dp
from calibration.common import PAPERS
from diffplug.evidence.measurements import read_measurements
from diffplug.files.cases import Case, Question
from diffplug.resolver.compound import substance_of
from diffplug.resolver.scopes import Pure, States
from diffplug_builtin.tables import rows_of

MEASURED = (
    "gas",
    "gas_handbook",
    "liquid_dilute",
    "mixed_solvent",
    "supercritical",
    "self",
    "concentrated",
    "tracer_in_mixture",
    "electrolyte",
)
PUBLISHED = ("chan_tang_2013", "alonso_de_mezquia_2012", "textbook_water", "textbook_nonaqueous")
_DOUBT = 7
"""The column of textbook_water.csv that marks a row as unsound."""


def load(folder: Path | None) -> dict[str, list[Case]]:
    """Each file's rows. With no folder, only the papers' tables."""
    files = {name: read_measurements(folder / f"{name}.csv") for name in MEASURED} if folder else {}
    files |= {name: read_measurements(PAPERS / f"{name}.csv") for name in PUBLISHED}
    files["textbook_water"] = [case for case in files["textbook_water"] if case.cells[1] and not case.cells[_DOUBT]]
    if folder:
        files["tracer_in_mixture"] = [
            case._replace(question=case.question._replace(kind="tracer"))
            for case in files["tracer_in_mixture"]
            if case.question
        ]
    return files


def from_published_fits() -> list[Case]:
    """Points on Marrero and Mason's and Liu's fits to measurements. They widen a fit's base and are never scored."""
    cases = []
    gases = {"H2O": "water", "C3H8": "propane"}
    for row in rows_of("gas/marrero_mason.csv"):
        first, second = [gases.get(row[side], row[side]) for side in ("first", "second")]
        low, high = max(float(row["T_low"]), 250.0), min(float(row["T_high"]), 1000.0)
        for T in np.linspace(low + 1, high - 1, 3).tolist():
            D = dp.diffusivity(first, second, T, 1e4, phase="gas", model="marrero_mason")
            cases.append(Case(0, [], Question(first, second, phase="gas"), T, 1e4, D=D))
    for row in rows_of("dense/liu_1997_binary.csv"):
        if (
            row["k12_energy"]
            and float(row["aad_energy"]) < 8
            and (int(row["points"]) >= 10 or float(row["Tr_min"]) < 0.9)
        ):
            cases += _on_liu_fit(row)
    return cases


def _on_liu_fit(row: dict[str, str]) -> list[Case]:
    solute = row["solute_id"] if row["solute_id"][0].isdigit() else row["solute"]
    solvent, cases = substance_of(row["solvent_id"]), []
    for Tr, P in product(np.linspace(float(row["Tr_min"]), float(row["Tr_max"]), 3).tolist(), (30e5, 110e5, 200e5)):
        T, phase = Tr * solvent.Tc, "liquid" if Tr < 1 else "supercritical"
        if (Tr < 0.9) != (P < 50e5):
            continue
        density = Pure(solvent, States(np.array([T]), np.array([P]), phase)).reduced_density[0]
        if 0.97 * float(row["rho_r_min"]) < density < 1.03 * float(row["rho_r_max"]):
            D = dp.Pair(solute, row["solvent_id"], model="tlsm_energy")._quiet_estimate([T], P, None, None).value[0]
            cases.append(Case(0, [], Question(solute, row["solvent_id"]), T, P, D=D))
    return cases
