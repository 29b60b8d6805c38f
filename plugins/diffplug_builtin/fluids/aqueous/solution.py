"""The viscosity and volume of a liquid that holds salts, strong acids, ions, or CO2 with an amine."""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from diffplug import Property, Unavailable, Value
from diffplug_builtin.fluids.aqueous import amine_viscosity, laliberte, saturation
from diffplug_builtin.fluids.aqueous.composition import Makeup, makeup_of, wetness
from diffplug_builtin.fluids.aqueous.smooth import VANISHING, unwrapped

_MOST_FREE_CO2 = 0.04
"""Water holds about this mole fraction at 500 bar."""


def viscosity(blend: Any) -> Value:
    base, made = blend.liquids.get("viscosity"), makeup_of(blend)
    parts = [_ln_restored(blend, "viscosity"), *_ln_co2(made, blend), *_ln_salts(made, unwrapped(blend.T))]
    return Value(
        base.value * np.exp(sum(part.value for part in parts)),
        "; ".join(part.source for part in (base, *parts) if part.source),
        base.error + sum(part.error for part in parts),
        {text: where for part in (base, *parts) for text, where in part.cautions.items()},
    )


def molar_volume(blend: Any) -> Value:
    base, made = blend.liquids.get("molar_volume"), makeup_of(blend)
    volume = base.value * np.exp(_ln_restored(blend, "molar_volume").value) * _moles_of_liquid(made, blend)
    sources, error = [base.source], np.zeros(blend.T.shape)
    if _holds_co2(made):
        bound, excess = _split_co2(made)
        volume = volume + amine_viscosity.BOUND_VOLUME * bound
        if excess.any():
            volume = volume + excess * blend.other("CO2").as_liquid.molar_volume
        sources.append("the CO2 taken as bound by the amine")
        error = 5e-6 * bound
    masses, whole, T = _salt_masses(made), unwrapped(made.mass), unwrapped(blend.T)
    if masses:
        salts = laliberte.salt_volume({each: mass / whole for each, mass in masses.items()}, T)
        volume, error = volume + salts.value * whole / 1000, error + salts.error * whole / 1000
        sources.append(salts.source)
    if made.has_leftovers:
        # Ions that found no partner, and unknown solutes, count as their mass of water.
        volume = volume + 1e-6 * (made.mass - _mass(made.liquids) - sum(masses.values()) - 44.0095 * made.co2)
    cautions = {**base.cautions, **saturation.cautions(masses, _mass(made.liquids), T)}
    # A salt that shrinks water would have no volume at all without it.
    volume = np.maximum(volume, 1e-7 * made.mass)
    return Value(volume, "; ".join(sources), base.error + error / volume, cautions)


def _moles_of_liquid(made: Makeup, blend: Any) -> Any:
    """Written so as to be exactly 1 where nothing is dissolved."""
    gone = blend.fractions[list(blend.dissolved)].sum(axis=0)
    return np.asarray(1 - gone + sum(made.liquids[each] - made.free[each] for each in made.free))


def _mass(liquids: dict[Any, Any]) -> Any:
    return sum(unwrapped(moles) * each.MW for each, moles in liquids.items())


def _salt_masses(made: Makeup) -> dict[Any, Any]:
    return {each: unwrapped(moles) * each.MW for each, moles in made.salts.items()}


def _ln_restored(blend: Any, name: str) -> Value:
    """The change when the amine that is held as ions joins the liquids."""
    made = makeup_of(blend)
    if all(made.liquids[each] is moles for each, moles in made.free.items()):
        return Value(0.0, "")
    free, whole = blend.mixed(made.free).get(name), blend.mixed(made.liquids).get(name)
    logarithm = np.log(whole.value / free.value)
    return Value(logarithm, "", np.abs(whole.error - free.error), whole.cautions)


def _holds_co2(made: Makeup) -> bool:
    return bool(np.count_nonzero(made.co2))


def _split_co2(made: Makeup) -> tuple[Any, Any]:
    bound = amine_viscosity.bound_co2(made.liquids, made.co2)
    return bound, made.co2 - bound


def _ln_co2(made: Makeup, blend: Any) -> list[Value]:
    if not _holds_co2(made):
        return []
    bound, excess = _split_co2(made)
    parts = [amine_viscosity.ln_loading_factor(made.liquids, bound)]
    if excess.any():
        # What no amine binds acts as it does in water alone.
        water, co2 = blend.other("water"), blend.other("CO2")
        carbonated = blend.mixed({water: np.asarray(sum(made.liquids.values())), co2: excess})
        caution = "There is far more CO2 than the amine can bind or the water dissolve. A loading is in mol/mol."
        logarithm = np.where(excess > 0, np.log(carbonated.viscosity / water.viscosity), 0.0)
        parts.append(Value(logarithm, "", 0.0, {caution: excess > _MOST_FREE_CO2}))
    return parts


def _ln_salts(made: Makeup, T: Any) -> list[Value]:
    if not (masses := _salt_masses(made)):
        return []
    liquids, whole = _mass(made.liquids), unwrapped(made.mass)
    water = _mass({each: moles for each, moles in made.liquids.items() if "water" in each.classes})
    in_water = laliberte.ln_viscosity_factor({each: mass / whole for each, mass in masses.items()}, T)
    salinity, dryness = sum(masses.values()) / whole, (liquids - water) / (liquids + VANISHING)
    caution = "The salts' effect on the viscosity is that in water, but this solvent is mostly something else."
    cautions = {**in_water.cautions, **saturation.cautions(masses, liquids, T)}
    cautions[caution] = (dryness > 0.6) & (salinity > 0.01)
    return [Value(in_water.value, in_water.source, in_water.error + 2 * dryness * salinity, cautions)]


_THICKENINGS: WeakKeyDictionary[Any, Value] = WeakKeyDictionary()
"""By solvent, as all the solutes of a package share one."""


def _thickening(mixture: Any) -> Value:
    if (found := _THICKENINGS.get(mixture.solvent)) is None:
        found = _THICKENINGS[mixture.solvent] = _thickening_of(mixture.solvent)
    return found


def _thickening_of(solvent: Any) -> Value:
    if solvent.phase != "liquid" or not any(solvent.dissolved):
        raise Unavailable(f"{solvent.name} holds no salt, ion, strong acid or bound CO2")
    whole, base = solvent.get("viscosity"), solvent.liquids.get("viscosity")
    by_amine = np.exp(_ln_restored(solvent, "viscosity").value) + np.zeros(solvent.T.shape)
    rows = np.array([by_amine, (whole.value / base.value / by_amine) ** _share_as_solutes(solvent)])
    return Value(rows, whole.source, np.maximum(whole.error - base.error, 0.0), whole.cautions)


def _share_as_solutes(solvent: Any) -> Any:
    """As an acid becomes the solvent of its water, the theory counts its viscosity, which must not count twice."""
    is_acid = [("strong_acid" in each.classes) for each in solvent.components]
    if not any(is_acid):
        return 1.0
    is_water = np.array([float("water" in each.classes) for each in solvent.components])
    return wetness(is_water, solvent.fractions.T)[..., is_acid].min(axis=-1)


THICKENING = Property(
    "mixture.thickening",
    "",
    _thickening,
    "Two rows of factors on the solvent's viscosity: from the amine held as ions, and from salts and bound CO2",
    varies=True,
)
