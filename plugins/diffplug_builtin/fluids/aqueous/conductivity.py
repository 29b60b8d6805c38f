"""Limiting ionic conductivities in water, and their change with temperature."""

from functools import cache
from typing import Any

import numpy as np

from diffplug import Value
from diffplug_builtin.fluids.aqueous.ion_size import estimated_conductivity
from diffplug_builtin.tables import json_of
from diffplug_builtin.units import FARADAY, GAS_CONSTANT

# Limiting coefficients at 298.15 K in 1e-9 m2/s, from "Diffusion: a general treatment of molecules and ions".
_TEXTBOOK = {
    "H+": 9.31, "Li+": 1.03, "Na+": 1.33, "K+": 1.96, "Rb+": 2.07, "Cs+": 2.06, "Ag+": 1.65, "NH4+": 1.96,
    "Bu4N+": 0.52, "Ca+2": 0.79, "Mg+2": 0.71, "La+3": 0.62, "OH-": 5.28, "F-": 1.47, "Cl-": 2.03, "Br-": 2.08,
    "I-": 2.05, "NO3-": 1.90, "CH3CO2-": 1.09, "C2H5CO2-": 0.95, "B(C6H5)4-": 0.53, "SO4-2": 1.06, "CO3-2": 0.92,
}  # fmt: skip
# The same from phreeqc.dat (USGS, December 2025), for ions on which thermo's tables disagree with it or each other.
_PHREEQC = {"PO4-3": 0.612, "H2PO4-": 0.846, "HSO4-": 1.22, "S-2": 0.731}
# d in exp(d/T - d/298.15) mu(298.15 K)/mu(T), in K, from phreeqc.dat (USGS, December 2025).
_WARMING = {
    "H+": 838, "Li+": -14, "Na+": 75, "K+": 254, "Mg+2": -28, "Ca+2": 34, "OH-": 478, "F-": -36, "Cl-": 216, "Br-": 208,
    "NO3-": 104, "HCO3-": -250, "CO3-2": -91, "SO4-2": -64.6, "NH4+": 203, "Sr+2": 18, "Ba+2": 174,
}  # fmt: skip
_LAG = 0.25
"""That expression follows the conductivity, and D has a further factor of T. KCl at 298-423 K shows T^(1 - _LAG)."""
ROOM_TEMPERATURE, _ROOM_VISCOSITY = 298.15, 0.890016677154e-3
"""The second is water's, on the curve that diffplug uses."""
_PER_DIFFUSIVITY = FARADAY**2 / (GAS_CONSTANT * ROOM_TEMPERATURE)


@cache
def _thermos_tables() -> dict[str, dict[str, float]]:
    """By CAS number and source: the CRC Handbook's in S m2 per equivalent, and Marcus's in S cm2 per mole."""
    from thermo import electrochem

    ions: dict[str, dict[str, float]] = {}
    for source, rows in (
        ("CRC Handbook", electrochem.CRC_ion_conductivities),
        ("Marcus", electrochem.Marcus_ion_conductivities),
    ):
        for cas, value in zip(rows.index, rows.iloc[:, -1], strict=True):
            ions.setdefault(cas, {}).setdefault(source, value)
    return ions


def tabulated(ion: Any) -> dict[str, float]:
    """In S m2/mol at 298.15 K, by source."""
    if values := _thermos_tables().get(ion.cas):
        return {source: each * (1e-4 if source == "Marcus" else abs(ion.charge)) for source, each in values.items()}
    value = json_of("fluids/aqueous/organic_conductivities.json")["ions"].get(ion.name)
    return {"Lange's Handbook": value * 1e-4 * abs(ion.charge)} if value else {}


def at_room_temperature(ion: Any) -> Value | None:
    if "ion" not in ion.classes:
        return None
    if not (known := tabulated(ion)):
        return estimated_conductivity(ion)
    source, value = next(iter(known.items()))
    if ion.name in _PHREEQC:
        return Value(_PHREEQC[ion.name] * 1e-9 * ion.charge**2 * _PER_DIFFUSIVITY, "phreeqc.dat", 0.05)
    if not ion.cas:
        return Value(value, source, 0.03)
    if ion.name in _TEXTBOOK:
        textbook = _TEXTBOOK[ion.name] * 1e-9 * ion.charge**2 * _PER_DIFFUSIVITY
        # Where the two agree, thermo's table has more digits.
        if abs(value / textbook - 1) < 0.01:
            return Value(value, f"thermo ({source})", 0.005)
        return Value(textbook, "textbook table", 0.02)
    spread = max(known.values()) / min(known.values()) - 1
    caution = f"The two tables of conductivity differ by {spread:.0%} for {ion.name}. The {source}'s value is used."
    return Value(value, f"thermo ({source})", max(0.02, spread / 2), {caution: spread > 0.1})


def conductivity_at(ion: Any, water: Any) -> Value:
    """In water, or by Walden's rule in a solvent that holds it."""
    return carried_to(water, ion.get("conductivity"), ion.charge, ion.name)


def carried_to(water: Any, at_room: Value, charge: float, name: str) -> Value:
    diffusivity = at_room.value / (charge**2 * _PER_DIFFUSIVITY)
    # Among the ions with a tabulated d, the slow ones have one near zero and the fast ones near 200 K.
    warming = _WARMING[name] if name in _WARMING else np.interp(diffusivity, [1.1e-9, 2e-9], [-50.0, 200.0])
    viscosity, cooling = water.get("viscosity"), 1 / water.T - 1 / ROOM_TEMPERATURE
    factor = np.exp(warming * cooling) * _ROOM_VISCOSITY / viscosity.value * (ROOM_TEMPERATURE / water.T) ** _LAG
    error = np.hypot(at_room.error, (30.0 if name in _WARMING else 120.0) * cooling)
    return Value(at_room.value * factor, at_room.source, error, {**at_room.cautions, **viscosity.cautions})


def stacked_conductivities(ions: list[Any], water: Any) -> Value:
    values = [conductivity_at(ion, water) for ion in ions]
    cautions = {text: where for value in values for text, where in value.cautions.items()}
    source = ", ".join(f"{ion.name}: {value.source}" for ion, value in zip(ions, values, strict=True))
    return Value(
        np.array([value.value for value in values]),
        source,
        sum(value.error for value in values) / len(values),
        cautions,
    )


def ion_conductivities(mixture: Any) -> Value | None:
    """Of a pair's solute, one row an ion."""
    solute, solvent = mixture.solute, mixture.solvent
    waters = [place for place, each in enumerate(solvent.substances) if "water" in each.classes]
    if not waters or not ("ion" in solute.classes or len(solute.ions) == 2):
        return None
    found = stacked_conductivities([ion for ion, _ in solute.ions] or [solute], solvent)
    if "water" in solvent.classes:
        return found
    # Walden's rule is the less sure, the further the solvent is from water.
    dryness = 1 - solvent.fractions[waters].sum(axis=0) * solvent.components[waters[0]].MW / solvent.MW
    doubt = 0.4 * dryness + solvent.get("viscosity").error
    caution = f"Ionic conductivities are known only in water, and {solvent.name} is mostly something else."
    return Value(found.value, found.source, np.hypot(found.error, doubt), {**found.cautions, caution: dryness > 0.7})
