"""The viscosity of a liquid mixture.

    ln(mu) = sum_i y_i ln(mu_i) + sum_(i<j) z_i z_j [theta (A + B d + C d^2) + (1 - theta) E],   d = z_i - z_j

y and z are fractions weighted by size, and theta = (298 K/T)^3. A, B, C and E are fitted for the pairs that have data,
and otherwise predicted from the two structures. plugins/calibration/mixture_viscosity.py fits both. A third liquid
counts in d as far as it is like i or j, so that splitting one in two changes nothing.
"""

from functools import lru_cache
from itertools import combinations, combinations_with_replacement
from math import dist, exp, log, sqrt, tanh
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import ROOM_TEMPERATURE, across, dot, soft_cap
from diffplug.resolver.compound import substance_of
from diffplug.resolver.constants.volumes import CM3
from diffplug.resolver.scopes import Blend, Substance, major_cautions
from diffplug.resolver.tables import table

SOURCE = "the pure liquids, with excess terms for each pair"
_BASE_SIZE_POWER, _EXCESS_SIZE_POWER = 0.33, 0.6
_UNLIKE = 0.4
"""The distance between two liquids' traits at which they are no longer alike. A judgement, and no fit."""
_SUCROSE, _WATER, _SUGARS_HYDROXYLS = "57-50-1", "7732-18-5", 4
_INORGANIC_ERROR, _SOLID_ERROR = 0.7, 0.4
"""In water, where the prediction was fitted to organic liquids. Judged from its misses on ammonia, H2O2 and urea."""


@provides("_mixing_traits")
def traits(compound: Substance) -> dict[str, float]:
    units = compound.vdw_volume / CM3 / 10.0
    has_structure = compound.find("_molecule") is not None
    groups, atoms = (compound._groups, compound._atoms) if has_structure else ({}, {})
    viscosity = compound._liquid_viscosity(np.array([min(ROOM_TEMPERATURE, 0.88 * compound.Tc)])).value[0]
    amines = sum(groups.get(f"{kind}_amine", 0) for kind in ("primary", "secondary", "tertiary"))
    return {
        "size": tanh(log(units / 6.0) / 2),
        "thickness": tanh(log(viscosity / 1e-3) / 4),
        "hydroxyl": 1.5 * sqrt(compound.hydroxyls / units),
        "acceptor": 2.0 * (compound.acceptors - min(compound.hydroxyls, compound.acceptors)) / units,
        "amine": min(3.0 * amines / units, 1.5),  # No measured liquid has more than ethylenediamine.
        "acid": 3.0 * (groups.get("acid", 0) + groups.get("phenol", 0)) / units,
        "aromatic": 0.6 * compound.aromatic_fraction,
        "ring": 0.8 * groups.get("ring_atom", 0) / units,
        "halogen": 0.7 * sum(atoms.get(symbol, 0) for symbol in ("F", "Cl", "Br", "I")) / units,
    }


def features(first: Substance, second: Substance) -> tuple[str, dict[str, tuple[int, float]]]:
    """The family of a pair, and its features: each adds to one of A, B, C, E (0 to 3). Water, if any, is second."""
    one = first._mixing_traits
    if "water" in second.classes:
        terms = {"one": 1.0, **one, "hydroxyl_thickness": one["hydroxyl"] * one["thickness"]}
        return "aqueous", {
            f"{letter}:{name}": (slot, value) for slot, letter in enumerate("ABCE") for name, value in terms.items()
        }
    gaps = {name: value - second._mixing_traits[name] for name, value in one.items()}
    found = {f"A:{p}*{q}": (0, gaps[p] * gaps[q]) for p, q in combinations_with_replacement(gaps, 2)}
    found |= {f"B:{p}*|{q}|": (1, gaps[p] * abs(gaps[q])) for p in gaps for q in ("size", "thickness", "hydroxyl")}
    found |= {f"E:{p}^2": (3, gaps[p] ** 2) for p in gaps}
    return "organic", found


def is_in_order(first: Substance, second: Substance) -> bool:
    return ("water" in first.classes, first.cas or "") <= ("water" in second.classes, second.cas or "")


def _predicted(first: Substance, second: Substance) -> tuple[str, Any]:
    family, terms = features(first, second)
    constants = np.zeros(4)
    for name, (slot, value) in terms.items():
        constants[slot] += table("mixture_viscosity")[family][name] * value
    return family, constants


def _pair_constants(first: Substance, second: Substance) -> tuple[Any, float]:
    """A, B, C, E and the expected error at equal fractions."""
    if first.kind == second.kind:
        return np.zeros(4), 0.0
    if not is_in_order(first, second):
        constants, error = _pair_constants(second, first)
        return constants * [1, -1, 1, 1], error
    fitted = table("mixture_viscosity")
    if known := fitted["pairs"].get(f"{first.parent.cas} {second.parent.cas}"):
        return np.array(known[:4]), known[4]
    if not first.find("_mixing_traits") or not second.find("_mixing_traits"):
        return np.zeros(4), 0.3
    family, constants = _predicted(first, second)
    if family == "aqueous" and first.hydroxyls >= _SUGARS_HYDROXYLS:
        # No sugar was among the pairs behind the prediction, so each is corrected as sucrose is.
        constants += fitted["pairs"][f"{_SUCROSE} {_WATER}"][:4] - _predicted(substance_of(_SUCROSE), second)[1]
    are_alike = all(each.classes >= {"hydrocarbon"} for each in (first, second))
    error = fitted["errors"]["hydrocarbons" if are_alike else family]
    if family == "aqueous" and first.find("_molecule"):
        is_solid = "polyol" not in first.classes and (Tm := first.find("Tm")) and Tm.value > 390.0
        error = _INORGANIC_ERROR if not first._atoms["C"] else _SOLID_ERROR if is_solid else error
    return constants, error


def weighted_fractions(fractions: Any, sizes: Any) -> tuple[Any, Any]:
    """y and z, one row a component."""
    y, z = fractions * sizes**_BASE_SIZE_POWER, fractions * sizes**_EXCESS_SIZE_POWER
    return y / y.sum(axis=0), z / z.sum(axis=0)


def _theta(T: Any) -> Any:
    return soft_cap((ROOM_TEMPERATURE / T) ** 3, 1.6, 2.2)


def excess_terms(z_first: Any, z_second: Any, T: Any) -> Any:
    """What multiplies A, B, C and E."""
    theta, gap, product = _theta(T), z_first - z_second, z_first * z_second
    return np.array([product * theta, product * theta * gap, product * theta * gap**2, product * (1 - theta)])


class ViscosityRule:
    """For a fixed list of liquids. Fractions are shaped (..., liquids)."""

    def __init__(self, substances: tuple[Substance, ...]) -> None:
        sizes = np.array([_size(each) for each in substances])
        self._base_sizes, self._excess_sizes = sizes**_BASE_SIZE_POWER, sizes**_EXCESS_SIZE_POWER
        pairs = list(combinations(range(len(substances)), 2))
        found = [_pair_constants(substances[i], substances[j]) for i, j in pairs]
        self._first, self._second = np.array(pairs, dtype=int).reshape(-1, 2).T
        self._constants = tuple(np.array([constants for constants, _ in found]).reshape(-1, 4).T.copy())
        self._errors = np.array([error for _, error in found])
        alike = _likeness(substances)
        apart = np.maximum(1.0 - alike[self._first, self._second], 1e-12)
        self._sides = (alike[:, self._first] - alike[:, self._second]) / apart
        """For each liquid and pair: 1 if it is like the first of the two, -1 if like the second, and 0 if neither."""

    def _of_pairs(self, x: Any) -> tuple[Any, Any]:
        """z_i z_j and d."""
        z = x * self._excess_sizes / across(x.dot(self._excess_sizes))
        return z.take(self._first, -1) * z.take(self._second, -1), z.dot(self._sides)

    def _mean(self, x: Any, values: Any) -> Any:
        return dot(x * self._base_sizes, values) / x.dot(self._base_sizes)

    def viscosity(self, x: Any, T: Any, viscosities: Any) -> Any:
        (product, gap), (A, B, C, E), theta = self._of_pairs(x), self._constants, _theta(T)
        excess = theta * dot(product, A + gap * (B + gap * C)) + (1 - theta) * product.dot(E)
        return np.exp(self._mean(x, np.log(viscosities)) + excess)

    def error(self, x: Any, errors: Any) -> Any:
        return self._mean(x, errors) + 4 * self._of_pairs(x)[0].dot(self._errors)


viscosity_rule = lru_cache(maxsize=256)(ViscosityRule)


def _likeness(substances: tuple[Substance, ...]) -> Any:
    """1 for twins, near it for isomers, and near 0 for liquids of different families."""
    found = [each.find("_mixing_traits") for each in substances]
    alike = np.eye(len(substances))
    for (i, one), (j, other) in combinations(enumerate(found), 2):
        if substances[i].kind == substances[j].kind:
            alike[i, j] = alike[j, i] = 1.0
        elif one and other:
            alike[i, j] = alike[j, i] = exp(-dist(one.value.values(), other.value.values()) / _UNLIKE)
    return alike


def _size(compound: Substance) -> float:
    """The van der Waals volume, or that of a typical organic compound of this mass."""
    volume, mass = compound.find("vdw_volume"), compound.find("MW")
    return float(volume.value if volume else 0.65 * CM3 * (mass.value if mass else 100.0))


def liquid_viscosity(blend: Blend) -> Value:
    values = [each.as_liquid.get("viscosity") for each in blend.components]
    errors = np.array([value.error + 0.0 * blend.T for value in values])
    rule, x = viscosity_rule(blend.substances), blend.fractions.T
    return Value(
        rule.viscosity(x, blend.T, np.array([value.value for value in values]).T),
        SOURCE,
        rule.error(x, errors.T),
        major_cautions(values, blend.fractions),
    )
