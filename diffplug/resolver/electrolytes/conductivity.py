"""Limiting ionic conductivities in water, and their change with temperature."""

from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import FARADAY, GAS_CONSTANT, ROOM_TEMPERATURE
from diffplug.resolver.compound import substance_of, substance_of_identity
from diffplug.resolver.identity.ions import tabulated
from diffplug.resolver.scopes import Fluid, Mixture, Substance

# Limiting coefficients at 298.15 K in 1e-9 m2/s, from "Diffusion: a general treatment of molecules and ions".
_TEXTBOOK = {
    "H+": 9.31, "Li+": 1.03, "Na+": 1.33, "K+": 1.96, "Rb+": 2.07, "Cs+": 2.06, "Ag+": 1.65, "NH4+": 1.96,
    "Bu4N+": 0.52, "Ca+2": 0.79, "Mg+2": 0.71, "La+3": 0.62, "OH-": 5.28, "F-": 1.47, "Cl-": 2.03, "Br-": 2.08,
    "I-": 2.05, "NO3-": 1.90, "CH3CO2-": 1.09, "C2H5CO2-": 0.95, "B(C6H5)4-": 0.53, "SO4-2": 1.06, "CO3-2": 0.92,
}  # fmt: skip
# d in exp(d/T - d/298.15) mu(298.15 K)/mu(T), in K, from phreeqc.dat (USGS, December 2025).
_WARMING = {
    "H+": 838, "Li+": -14, "Na+": 75, "K+": 254, "Mg+2": -28, "Ca+2": 34, "OH-": 478, "F-": -36, "Cl-": 216, "Br-": 208,
    "NO3-": 104, "HCO3-": -250, "CO3-2": -91, "SO4-2": -64.6,
}  # fmt: skip
_LAG = 0.25
"""That expression follows the conductivity, and D has a further factor of T. KCl at 298-423 K shows T^(1 - _LAG)."""
_PER_DIFFUSIVITY = FARADAY**2 / (GAS_CONSTANT * ROOM_TEMPERATURE)


@provides("charge", signed=True)
def charge(compound: Substance) -> Value:
    """Charge number"""
    return Value(float(compound.identity.charge), "formula")


@provides("conductivity", "S m2/mol")
def conductivity(ion: Substance) -> Value:
    """Limiting molar conductivity of an ion in water at 298.15 K"""
    known = tabulated().get((ion.identity.formula or "", ion.identity.charge))
    if known is None:
        raise Unavailable(f"no conductivity is tabulated for {ion.name}; give it as the ion's property 'conductivity'")
    source, value = next(iter(known.conductivities.items()))
    if ion.name in _TEXTBOOK:
        textbook = _TEXTBOOK[ion.name] * 1e-9 * ion.charge**2 * _PER_DIFFUSIVITY
        # Where the two agree, thermo's table has more digits.
        if abs(value / textbook - 1) < 0.01:
            return Value(value, f"thermo ({source})", 0.005)
        return Value(textbook, "textbook table", 0.02)
    spread = max(known.conductivities.values()) / min(known.conductivities.values()) - 1
    caution = f"The two tables of conductivity differ by {spread:.0%} for {ion.name}. The {source}'s value is used."
    return Value(value, f"thermo ({source})", max(0.02, spread / 2), {caution: spread > 0.1})


def conductivity_at(ion: Substance, water: Fluid) -> Value:
    at_room = ion.get("conductivity")
    diffusivity = at_room.value / (ion.charge**2 * _PER_DIFFUSIVITY)
    # Among the ions with a tabulated d, the slow ones have one near zero and the fast ones near 200 K.
    warming = _WARMING.get(ion.name, np.interp(diffusivity, [1.1e-9, 2e-9], [-50.0, 200.0]))
    viscosity, cooling = water.get("viscosity"), 1 / water.T - 1 / ROOM_TEMPERATURE
    room_viscosity = substance_of("water")._liquid_viscosity(np.array([ROOM_TEMPERATURE]))
    factor = np.exp(warming * cooling) * room_viscosity.value / viscosity.value * (ROOM_TEMPERATURE / water.T) ** _LAG
    error = np.hypot(at_room.error, (30.0 if ion.name in _WARMING else 120.0) * cooling)
    return Value(at_room.value * factor, at_room.source, error, {**at_room.cautions, **viscosity.cautions})


def stacked_conductivities(ions: list[Substance], water: Fluid) -> Value:
    values = [conductivity_at(ion, water) for ion in ions]
    cautions = {text: where for value in values for text, where in value.cautions.items()}
    source = ", ".join(f"{ion.name}: {value.source}" for ion, value in zip(ions, values, strict=True))
    return Value(
        np.array([value.value for value in values]), source, np.mean([v.error for v in values], axis=0), cautions
    )


def _ions(mixture: Mixture) -> list[Substance]:
    solute = mixture.solute
    if "water" not in mixture.solvent.classes:
        raise Unavailable("ionic conductivities are known only in water")
    if solute.identity.charge:
        return [solute.substance]
    if len(solute.identity.ions) != 2:
        raise Unavailable(f"{solute.name} does not give one kind of cation and one of anion")
    return [substance_of_identity(ion) for ion, _ in solute.identity.ions]


@provides("mixture.ion_conductivities", "S m2/mol", varies=True)
def ion_conductivities(mixture: Mixture) -> Value:
    """Limiting molar conductivity at T of the solute's ions, one row an ion, the cation first"""
    return stacked_conductivities(_ions(mixture), mixture.solvent)


@provides("mixture.ion_charges", signed=True)
def ion_charges(mixture: Mixture) -> Any:
    """Charge numbers of the solute's ions, the cation first"""
    return Value(tuple(ion.charge for ion in _ions(mixture)), "formula")
