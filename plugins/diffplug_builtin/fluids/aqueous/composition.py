"""What a solution is made from: liquids, neutral salts and CO2, whether it was given as those or as ions."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from diffplug_builtin.fluids.aqueous.smooth import VANISHING, ramp
from diffplug_builtin.fluids.aqueous.structures import parent_amine

_AS_WATER_AND_CO2 = {"H2O": (1, 0), "CH2O3": (1, 1)}
"""What H+ gives with OH-, and with HCO3- or CO3-2."""


def wetness(is_water: Any, x: Any) -> Any:
    """From 0 to 1, how far there is water enough to hold each compound as a solute."""
    water = x.dot(is_water)[..., None]
    return ramp(water / (water + x + VANISHING), 0.2, 0.6)


@lru_cache(maxsize=1024)
def is_bound(compound: Any) -> bool:
    """Whether it is CO2, or an amine that has reacted."""
    return bool(compound.formula == "CO2" or ("amine" in compound.classes and parent_amine(compound)))


@dataclass
class Makeup:
    """Moles in one mole of the blend."""

    free: dict[Any, Any]
    """The liquids as they were given."""
    liquids: dict[Any, Any]
    """The same, with the amine and the water that the ions hold."""
    salts: dict[Any, Any]
    co2: Any
    mass: Any
    """Of all of it, in g."""
    has_leftovers: bool = False
    """Whether it lists ions, which may not balance, or a solute whose chemistry is another plugin's."""


_MAKEUPS: WeakKeyDictionary[Any, Makeup] = WeakKeyDictionary()


def makeup_of(blend: Any) -> Makeup:
    if (made := _MAKEUPS.get(blend)) is None:
        made = _MAKEUPS[blend] = _worked_out(blend)
    return made


def _worked_out(blend: Any) -> Makeup:
    water = zero = np.zeros(blend.T.shape)
    made, ions = Makeup({}, {}, {}, zero, zero), dict[Any, Any]()
    for liquid, x, is_dissolved in zip(blend.components, blend.fractions, blend.dissolved, strict=True):
        if not is_dissolved:
            _add(made.free, liquid, x)
    made.liquids.update(made.free)
    for each, x, is_dissolved in zip(blend.substances, blend.fractions, blend.dissolved, strict=True):
        made.mass = made.mass + x * each.MW
        if not is_dissolved:
            continue
        if each.ions:
            _add(made.salts, each, x)
        elif each.formula == "CO2":
            made.co2 = made.co2 + x
        elif "amine" in each.classes and (parent := parent_amine(each)):
            # RNH3+ is the amine and H+. RNHCOO- is the amine and HCO3-, less water.
            _add_liquid(made, parent.amine, x, blend)
            _add(ions, each.other("H+"), parent.protons * x)
            _add(ions, each.other("HCO3-"), parent.carbamates * x)
            water = water - parent.carbamates * x
            made.has_leftovers |= "ion" in each.classes
        else:
            made.has_leftovers = True
            if "ion" in each.classes:
                _add(ions, each, x)
    for pair, moles in _paired(ions) if ions else ():
        if products := _AS_WATER_AND_CO2.get(pair.formula):
            water, made.co2 = water + products[0] * moles, made.co2 + products[1] * moles
        else:
            _add(made.salts, pair, moles)
    if water is not zero:
        _add_liquid(made, blend.substances[0].other("water"), water, blend)
    return made


def _add(amounts: dict[Any, Any], key: Any, moles: Any) -> None:
    amounts[key] = amounts.get(key, 0.0) + moles


def _add_liquid(made: Makeup, compound: Any, moles: Any, blend: Any) -> None:
    listed = (each for each in made.free if (each.name, each.smiles) == (compound.name, compound.smiles))
    liquid = next(listed, None) or blend.other(compound)
    made.free.setdefault(liquid, np.zeros(moles.shape))
    made.liquids[liquid] = np.maximum(made.liquids.get(liquid, 0.0) + moles, 0.0)


def _paired(ions: dict[Any, Any]) -> list[tuple[Any, Any]]:
    """Each cation takes the anions in proportion to their equivalents. An imbalance is shared by the two sides."""
    equivalents = {ion: abs(ion.charge) * moles for ion, moles in ions.items()}
    mean = sum(equivalents.values()) / 2
    mean = np.where(mean > 0, mean, 1.0)
    paired = []
    for cation, anion in product(ions, repeat=2):
        if cation.charge > 0 > anion.charge:
            each = salt(cation, anion)
            charge = each.ions[0][1] * cation.charge
            paired.append((each, equivalents[cation] * (equivalents[anion] / mean) / charge))
    return paired


@lru_cache(maxsize=1024)
def salt(cation: Any, anion: Any) -> Any:
    return cation.salt_with(anion)


@lru_cache(maxsize=1024)
def anhydrous(compound: Any) -> Any:
    """The salt as its ions make it up, without any water of crystallisation."""
    ions = compound.ions
    return salt(ions[0][0], ions[1][0]) if len(ions) == 2 else compound
