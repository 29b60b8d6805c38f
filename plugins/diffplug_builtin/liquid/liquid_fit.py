"""Our fits to the measurements of single systems, dilute or pure, one to a row of liquid_fit.csv.

    D = D0 (T/T0) (mu0/mu)^n exp[b w tanh(ln(T/T0)/w)],    w = 0.1 + ln(T_high/T_low)/2

With the D0 and n of the general correlation, and b = 0, this is that correlation. plugins/calibration/liquid_fits.py
moves the three from there as far as the measurements warrant, and writes the table.
"""

from functools import cache
from typing import Any

import numpy as np

from diffplug import Example, Model, Property, Unavailable, Value, hookimpl
from diffplug_builtin.liquid.fitted import above
from diffplug_builtin.liquid.labelled import table_entry
from diffplug_builtin.tables import columns_of, rows_of

TABLE = "liquid/liquid_fit.csv"
_CONSTANTS = ("D0", "n", "b", "T_low", "T_high", "mu_low", "mu_high", "error")


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="liquid_fit",
        phases={"liquid"},
        # The last is declared so that an estimate lists it, with its source and cautions.
        requires={"mixture.liquid_fit_constants", "mixture.liquid_fit_viscosity", "solvent.viscosity"},
        valid={"T": "mixture.liquid_fit_range"},
        error=0.015,
        equation="D = D0 (T/T0) (mu0/mu)^n exp[b w tanh(ln(T/T0)/w)]",
        arrays=True,
        reference="diffplug: fitted to the measurements of each system, which the estimate cites",
        example=Example("benzene", "hexane", 298.15, 4.7e-9, tolerance=0.03, source="Safi et al. (2007); in the fit"),
    )


def key_of(compound: Any) -> str | None:
    return compound.cas or compound.smiles  # type: ignore[no-any-return]


@cache
def _row_numbers() -> dict[tuple[str | None, str | None], int]:
    return {(row["solute_id"], row["solvent_id"]): number for number, row in enumerate(rows_of(TABLE), start=1)}


def _row_number(mixture: Any) -> int:
    if number := _row_numbers().get((key_of(mixture.solute), key_of(mixture.solvent))):
        return number
    raise Unavailable("this pair has no fit of its own")


def _constants(mixture: Any) -> Value:
    row = rows_of(TABLE)[_row_number(mixture) - 1]
    constants = {name: float(row[name]) for name in _CONSTANTS} | {"source": row["source"]}
    return table_entry(mixture, constants, f"{row['solute']} in {row['solvent']}", "our fit to this pair")


def _range(mixture: Any) -> tuple[float, float]:
    row = rows_of(TABLE)[_row_number(mixture) - 1]
    return float(row["T_low"]), float(row["T_high"])


def _viscosity(mixture: Any) -> Value:
    """The fit was made with this viscosity, so its error does not pass into D."""
    viscosity = mixture.solvent.get("viscosity")
    return Value(viscosity.value, viscosity.source)


@hookimpl
def diffusivity_properties() -> list[Property]:
    return [
        Property("mixture.liquid_fit", "", _row_number, "The pair's row in the table of our fits to single systems"),
        Property("mixture.liquid_fit_constants", "", _constants, "The constants of that fit, by name"),
        Property("mixture.liquid_fit_range", "K", _range, "The range of T of that fit"),
        Property("mixture.liquid_fit_viscosity", "Pa s", _viscosity, "The solvent's viscosity, as exact", varies=True),
    ]


def form(T: Any, viscosity: Any, k: dict[str, float]) -> Any:
    T0, mu0 = np.sqrt(k["T_low"] * k["T_high"]), np.sqrt(k["mu_low"] * k["mu_high"])
    w = 0.1 + np.log(k["T_high"] / k["T_low"]) / 2
    return k["D0"] * T / T0 * (mu0 / viscosity) ** k["n"] * np.exp(k["b"] * w * np.tanh(np.log(T / T0) / w))


@hookimpl
def diffusivity(T: Any, mixture: Any) -> Value:
    k, viscosity = columns_of(mixture.liquid_fit_constants), mixture.liquid_fit_viscosity
    beyond = above(viscosity, k["mu_high"]) + above(k["mu_low"], viscosity)
    return Value(form(T, viscosity, k), k["source"], np.hypot(k["error"], 0.06 * beyond**2 / (0.5 + beyond)))
