"""Critically evaluated fits for 70 pairs of simple gases (Tables 12 and 13 of the paper)."""

from typing import Any

import numpy as np

from diffplug import Example, Model, Property, Unavailable, Value, hookimpl
from diffplug_builtin.evidence import measured_errors
from diffplug_builtin.gas.kinetic_theory import DILUTE_GAS
from diffplug_builtin.tables import rows_of
from diffplug_builtin.units import ATM, CM2_PER_S

_GASES = {
    "7440-59-7": "He", "7440-01-9": "Ne", "7440-37-1": "Ar", "7439-90-9": "Kr", "7440-63-3": "Xe", "1333-74-0": "H2",
    "7782-39-0": "D2", "7727-37-9": "N2", "630-08-0": "CO", "7782-44-7": "O2", "132259-10-0": "air", "74-82-8": "CH4",
    "124-38-9": "CO2", "2551-62-4": "SF6", "7732-18-5": "H2O", "10024-97-2": "N2O", "74-98-6": "C3H8",
}  # fmt: skip
_REACH = 1.3
"""A little past its range a fit still beats any general correlation, as for water in freezing air. Its error grows."""
_GROUP_ERRORS = {"I": 0.005, "II": 0.01, "III": 0.02, "m": 0.02}


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="marrero_mason",
        phases={"gas"},
        requires={"mixture.marrero_mason"},
        valid=DILUTE_GAS | {"T": "mixture.marrero_mason_range"},
        error=0.03,
        errors=measured_errors("marrero_mason"),
        equation="P D = A T^s exp(-S/T - S'/T^2) / ln(phi/T)^2  [cm2/s, atm]; most pairs have no phi",
        reference="Marrero and Mason, J. Phys. Chem. Ref. Data 1, 3 (1972)",
        example=Example(
            "nitrogen", "CO2", 298.0, 1.649e-5, tolerance=0.001, source="computed independently; measured 1.65e-5"
        ),
    )


def _rows(mixture: Any) -> list[dict[str, str]]:
    pair = {_GASES.get(mixture.solute.cas), _GASES.get(mixture.solvent.cas)}
    if found := [row for row in rows_of("gas/marrero_mason.csv") if {row["first"], row["second"]} == pair]:
        return found
    raise Unavailable("Marrero and Mason did not fit this pair")


def _fit(row: dict[str, str], T: Any) -> Any:
    A, s, S, S2 = (float(row[name]) for name in ("A", "s", "S", "S2"))
    return A * T**s * np.exp(-S / T - S2 / T**2) / (np.log(float(row["phi"]) / T) ** 2 if row["phi"] else 1.0)


def _pressure_times_diffusivity(mixture: Any) -> Value:
    rows, T = _rows(mixture), mixture.T
    # Water has two fits, which meet at 450 K.
    value = (
        _fit(rows[0], T)
        if len(rows) == 1
        else np.where(T < float(rows[0]["T_high"]), _fit(rows[0], T), _fit(rows[1], T) * _joint(rows))
    )
    beyond = np.log(T / np.clip(T, float(rows[0]["T_low"]), float(rows[-1]["T_high"])))
    error = _GROUP_ERRORS[rows[0]["group"]] * np.sqrt(T / 300) + beyond**2
    return Value(value * CM2_PER_S * ATM, "Marrero and Mason's table", error)


def _joint(rows: list[dict[str, str]]) -> Any:
    T = float(rows[0]["T_high"])
    return _fit(rows[0], T) / _fit(rows[1], T)


def _range(mixture: Any) -> tuple[float, float]:
    rows = _rows(mixture)
    return float(rows[0]["T_low"]) / _REACH, float(rows[-1]["T_high"]) * _REACH


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [
        Property(
            "mixture.marrero_mason", "Pa m2/s", _pressure_times_diffusivity, "P D from the pair's fit", varies=True
        ),
        Property("mixture.marrero_mason_range", "K", _range, "The range of T of that fit, with some room"),
    ]


@hookimpl
def diffusivity(P: Any, mixture: Any) -> Any:
    return mixture.marrero_mason / P
