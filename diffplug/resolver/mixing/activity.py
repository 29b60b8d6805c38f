"""Composition derivatives of the activity or fugacity coefficients: Q_ij = n d ln(gamma_i)/dn_j, one matrix a state.

In a liquid each model serves its own part of the mixture, so that a trace of a new component changes nothing:

    Q = UNIFAC(liquids) - UNIFAC(water and polyols) + PR(all) - PR(liquids) + what plugins add, as for salts

Near the critical point, and in a dense gas, Peng-Robinson takes over altogether.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations

import numpy as np

from diffplug.contract.properties import Value
from diffplug.notices import Notices
from diffplug.numerics import VANISHING, Array, Floats, Places, across, every, once, ramp, some
from diffplug.resolver.chemistry import chemistry_of
from diffplug.resolver.mixing.unifac import Unifac, unifac_for
from diffplug.resolver.phase import Settled
from diffplug.resolver.pure.peng_robinson import Equation, Root, peng_robinson
from diffplug.resolver.scopes import Blend, Substance

SPLITS = "The activity model says that this mixture splits into two phases. The result is for one phase."
_NOTICEABLE = 0.02
"""A gap in the activity model is warned of where the product of the two mole fractions exceeds this."""
_WATERY = (0.1, 0.5)
"""The mole fractions of water and polyols between which the cubic stops speaking for dissolved gases."""
_CUBIC = "Peng-Robinson with ChemSep's kij"
_POLYOLS = "water with polyols is taken as ideal, as the models are far too low there"


def _of_part(x: Array, places: Places, slopes: Callable[[Array], Array]) -> Array:
    """The slopes of some components taken alone, weighted by their share of the mixture."""
    if len(places) == x.shape[-1]:
        return slopes(x)
    part, whole = x.take(places, -1) + VANISHING, np.zeros((*x.shape, x.shape[-1]))
    total = part.sum(axis=-1)
    whole[..., places[:, None], places] = slopes(part / across(total)) * across(total, 2)
    return whole


class Activity:
    """For a fixed list of compounds."""

    def __init__(self, substances: tuple[Substance, ...]) -> None:
        self._substances, self._chemistry = substances, chemistry_of(substances)
        self.fluids = self._places(lambda each: bool(each.find("Pc") and each.find("omega")))
        """The compounds that an equation of state can describe."""

    def _places(self, test: Callable[[Substance], bool]) -> Places:
        return np.flatnonzero([test(each) for each in self._substances])

    def _some(self, places: Places) -> tuple[Substance, ...]:
        return tuple(self._substances[place] for place in places)

    @once
    def equation(self) -> Equation:
        return peng_robinson(self._some(self.fluids))

    @once
    def _gases(self) -> Places:
        """Dissolved gases and cuts, which are left to the cubic."""
        found = self._places(lambda each: "light_gas" in each.classes or each.is_nameless)
        return np.intersect1d(found, self.fluids)

    @once
    def _liquids(self) -> Places:
        return np.setdiff1d(self.fluids, self._gases)

    @once
    def _grouped(self) -> Places:
        molecules = np.setdiff1d(self._places(lambda each: not each.classes & {"ion", "salt"}), self._gases)
        return molecules[[bool(each.find("_unifac_groups")) for each in self._some(molecules)]]

    @once
    def _unifac(self) -> Unifac:
        return unifac_for(self._some(self._grouped))

    @once
    def _water(self) -> Array:
        return np.array([float("water" in each.classes) for each in self._substances])

    @once
    def _watery(self) -> Places:
        return np.intersect1d(self._places(lambda each: bool(each.classes & {"water", "polyol"})), self._grouped)

    @once
    def _gaps(self) -> dict[tuple[int, int], str]:
        """The pairs that no model covers, and why. Those with a gas are gaps only in a watery liquid."""
        grouped, gaps = self._grouped.tolist(), {}
        missing = self._unifac.missing if len(grouped) > 1 else {}
        for (i, one), (j, other) in combinations(enumerate(self._substances), 2):
            classes, names = one.classes | other.classes, f"{one.name} with {other.name}"
            is_acid_in_water = {"strong_acid", "water"} <= classes
            has_solid_salt = any(each.classes & {"ion", "salt"} and each.is_only_a_solute for each in (one, other))
            if has_solid_salt or is_acid_in_water or one.kind == other.kind or self._has_gas(i, j):
                continue
            if i not in grouped or j not in grouped:
                gaps[i, j] = (
                    f"{names} is taken as ideal: UNIFAC has no groups for {(other if i in grouped else one).name}"
                )
            elif groups := missing.get((grouped.index(i), grouped.index(j))):
                gaps[i, j] = f"{names} lacks UNIFAC's parameters for {groups}"
        return gaps

    def _has_gas(self, i: int, j: int) -> bool:
        return (i in self._gases and j in self.fluids) or (j in self._gases and i in self.fluids)

    def _source(self, uses_cubic: bool, added: list[Value]) -> str:
        models = ["Dortmund UNIFAC"] * (len(self._grouped) > max(len(self._watery), 1))
        models += [f"{_CUBIC} for gases and cuts"] * uses_cubic + [each.source for each in added if each.source]
        return "; ".join([" and ".join(models) or "ideal mixing", *self._notes])

    @once
    def _notes(self) -> list[str]:
        return [_POLYOLS] * bool(len(self._watery) > self._water.sum() > 0) + [*self._gaps.values()]

    def root(self, state: Settled) -> Root:
        """Of the cubic, for the compounds that it can describe."""
        if state.root is None:
            x = state.x
            if len(self.fluids) < x.shape[-1]:
                x = x.take(self.fluids, -1) + VANISHING
                x = x / across(x.sum(axis=-1))
            state.root = self.equation.solved(x, state.T, state.P, state.phase)
        return state.root

    def slopes(self, state: Settled) -> Value:
        share = state.dense_share
        if every(share == 1):
            return Value(self._by_cubic(state), _CUBIC)
        if state.phase == "liquid":
            ordinary = self._in_liquid(state)
        else:
            ordinary = Value(np.zeros((*state.x.shape, state.x.shape[-1])), "ideal gas")
        if not some(share > 0):
            return ordinary
        slopes = ordinary.value + across(share, 2) * (self._by_cubic(state) - ordinary.value)
        cautions = {text: where & (share < 0.5) for text, where in ordinary.cautions.items()}
        return Value(slopes, f"{_CUBIC}; {ordinary.source}", (1.0 - share) * ordinary.error, cautions)

    def _by_cubic(self, state: Settled) -> Array:
        if state.cubic_slopes is None:
            state.cubic_slopes = _of_part(state.x, self.fluids, lambda _: self.root(state).slopes())
        return state.cubic_slopes

    def _in_liquid(self, state: Settled) -> Value:
        x, cautions = state.x, Notices()
        for (i, j), gap in self._gaps.items():
            cautions.add(_uncertain(gap), x.T[i] * x.T[j] > _NOTICEABLE)
        slopes = self._by_unifac(x, state.T, cautions)
        of_gases = self._of_gases(state, cautions) if len(self._gases) and len(self.fluids) > 1 else None
        if of_gases is not None:
            slopes += of_gases
        error: Floats = 0.0
        added = self._chemistry.slopes(x, state.T)
        for found in added:
            slopes, error = slopes + found.value, error + found.error
            cautions.add_all(found.cautions)
        return Value(slopes, self._source(of_gases is not None, added), error, cautions)

    def _by_unifac(self, x: Array, T: Floats, cautions: Notices) -> Array:
        grouped, watery = self._grouped, self._watery
        if len(grouped) <= max(len(watery), 1):
            return np.zeros((*x.shape, x.shape[-1]))
        amounts = x.take(grouped, -1) + VANISHING
        total = across(amounts.sum(axis=-1))
        ln_gamma, among_grouped = self._unifac.solved(amounts / total, T)
        slopes = _of_part(x, grouped, lambda _: among_grouped)
        if len(watery) > 1:
            slopes -= _of_part(x, watery, lambda part: unifac_for(self._some(watery)).solved(part, T)[1])
        # An activity well above that of the pure liquid is a split that no eigenvalue shows yet.
        ln_gamma *= total
        if len(watery) > 1:
            ln_gamma *= np.where(np.isin(grouped, watery), total - across(x.take(watery, -1).sum(axis=-1)), 1.0)
        if some(is_split := ln_gamma > np.log(1.5 / amounts)):
            cautions.add(SPLITS, is_split.any(axis=-1))
        return slopes

    def _of_gases(self, state: Settled, cautions: Notices) -> Array | None:
        x, trust = state.x, 1.0
        if len(self._watery):
            trust = 1.0 - ramp(watery := x.take(self._watery, -1).sum(axis=-1), *_WATERY)
            free = (x * (1.0 - state.dissolved)).take(self._gases, -1).sum(axis=-1)
            gap = "a gas or a cut in water or a polyol is taken as ideal"
            cautions.add(_uncertain(gap), (trust < 0.5) & (free * watery > _NOTICEABLE))
            if not some(trust > 0):
                return None
        slopes = self._by_cubic(state)
        if len(self._liquids) > 1:
            equation = peng_robinson(self._some(self._liquids))
            slopes = slopes - _of_part(
                x, self._liquids, lambda part: equation.solved(part, state.T, state.P, "liquid").slopes()
            )
        return across(trust, 2) * slopes


activity = lru_cache(maxsize=256)(Activity)


def _uncertain(gap: str) -> str:
    return f"The thermodynamic factor is uncertain: {gap}. Give mixture.thermodynamic_factor if you know it."


def partial_molar_volumes(blend: Blend, share: Array) -> Array:
    """Over the mixture's, shaped (states, components). Additive in a liquid, and from the cubic in a dense fluid."""
    share, x = share[:, None], blend.fractions.T
    relative = np.ones(x.shape)
    if blend.phase == "liquid":
        # What forms no liquid, such as a salt, is given a typical volume for its mass.
        found = [each.as_liquid.find("molar_volume") for each in blend.components]
        for place, (each, volume) in enumerate(zip(blend.components, found, strict=True)):
            relative[:, place] = volume.value if volume else 3e-7 * (mass.value if (mass := each.find("MW")) else 1e7)
        relative /= (x * relative).sum(axis=1, keepdims=True)
    if share.any():
        known, dense = activity(blend.substances).fluids, relative.copy()
        part = x[:, known] / x[:, known].sum(axis=1, keepdims=True)
        dense[:, known] = (
            activity(blend.substances).equation.solved(part, blend.T, blend.P, blend.phase).relative_volumes()
        )
        relative = (1 - share) * relative + share * dense
    return relative
