"""The volume and viscosity of one electrolyte in water: Laliberte's fits through thermo, or typical values."""

from functools import cache
from typing import Any, TypeGuard

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import soft_cap
from diffplug.resolver.identity.formulas import atoms_of, hill
from diffplug.resolver.scopes import Fluid, Mixture, Substance

_SOURCE = "Laliberte (2009)"


def is_electrolyte(fluid: Fluid) -> TypeGuard[Mixture]:
    """Whether this is an ion or a salt in any solvent, or a strong acid in liquid water."""
    if not isinstance(fluid, Mixture):
        return False
    identity = fluid.solute.identity
    if not identity.ions and not identity.charge:
        return False
    return "strong_acid" not in fluid.solute.classes or (fluid.phase == "liquid" and "water" in fluid.solvent.classes)


@cache
def _fits() -> dict[str, Any]:
    from thermo import electrochem

    rows = (row for _, row in electrochem.Laliberte_data.iterrows())
    return {hill(atoms): row for row in rows if (atoms := atoms_of(row["Formula"]))}


def _fit(compound: Substance, columns: list[str]) -> list[float] | None:
    row = _fits().get(compound.identity.formula or "")
    return None if row is None or row[columns].isna().any() else [float(value) for value in row[columns]]


@provides("_laliberte_density")
def density_fit(compound: Substance) -> list[float] | None:
    return _fit(compound, ["c0", "c1", "c2", "c3", "c4", "Min T", "Max T", "Max w"])


@provides("_laliberte_viscosity")
def viscosity_fit(compound: Substance) -> list[float] | None:
    return _fit(compound, ["v1", "v2", "v3", "v4", "v5", "v6", "Min T.1", "Max T.1", "Max w.1"])


def _held(mixture: Mixture, coldest: float, hottest: float, strongest: float) -> tuple[Any, Any]:
    """Celsius temperature and mass fraction, kept near a fit's range: beyond it the fits can diverge."""
    celsius = soft_cap(
        soft_cap(mixture.T - 273.15, hottest + 1, hottest + 10), max(coldest - 1, 1.0), max(coldest - 10, 0.0)
    )
    return celsius, soft_cap(mixture.w, strongest, 1.2 * strongest)


@provides("mixture.molality", "mol/kg", varies=True, signed=True)
def molality(mixture: Mixture) -> Value:
    """Moles of solute in a kilogram of solvent"""
    if (mixture.x >= 1).any():
        raise Unavailable("there is no solvent")
    return Value(1000 * mixture.x / ((1 - mixture.x) * mixture.solvent.MW), "from x")


@provides("mixture.solvent_volume_fraction", varies=True)
def solvent_volume_fraction(mixture: Mixture) -> Value:
    """Share of the volume that the solvent would fill alone"""
    return Value((1 - mixture.x) * mixture.solvent.molar_volume / mixture.molar_volume, "from the densities")


def molar_volume(mixture: Mixture) -> Value:
    if fit := mixture.solute.find("_laliberte_density"):
        c0, c1, c2, c3, c4, *limits = fit.value
        celsius, w = _held(mixture, *limits)
        per_kilogram = (w + c2 + c3 * celsius) / ((c0 * w + c1) * np.exp(1e-6 * (celsius + c4) ** 2))
        source, error = _SOURCE, 0.003
    else:
        per_kilogram, source, error = 2.5e-4, "a typical apparent volume", 0.2 * mixture.w
    solute_volume = per_kilogram * mixture.solute.MW / 1000
    return Value(mixture.x * solute_volume + (1 - mixture.x) * mixture.solvent.molar_volume, source, error)


def viscosity(mixture: Mixture) -> Value:
    water, w = mixture.solvent.get("viscosity"), mixture.w
    if fit := mixture.solute.find("_laliberte_viscosity"):
        v1, v2, v3, v4, v5, v6, *limits = fit.value
        celsius, held = _held(mixture, *limits)
        held = np.maximum(held, 1e-12)
        own = np.exp((v1 * held**v2 + v3) / (v4 * celsius + 1)) / (v5 * held**v6 + 1)
        # The salt's effect is taken against water at the temperature where its fit was held.
        reference = 1e3 * mixture.solvent._liquid_viscosity(celsius + 273.15).value
        if (own > 0).all():
            caution = (
                f"The viscosity of the {mixture.solute.name} solution is extrapolated beyond {limits[2]:.0%} by mass."
            )
            error = water.error + 0.1 * w + 2 * (w - np.minimum(held, w))
            return Value(water.value * (own / reference) ** w, _SOURCE, error, {caution: w > 1.1 * limits[2]})
    strength = sum(count * ion.charge**2 for ion, count in mixture.solute.identity.ions) / 2 * mixture.molality
    caution = f"No viscosity is known for solutions of {mixture.solute.name}; a typical rise is assumed."
    return Value(
        water.value * np.exp(0.09 * np.minimum(strength, 30.0)),
        "typical of salts",
        water.error + 0.08 * strength,
        {caution: strength > 0.5},
    )
