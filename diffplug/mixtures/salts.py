"""Salts that share ions. Each ion has its own mobility m, and the field between them keeps the current at zero.

With nu the ions in each salt and y the ions' amounts, the salts' Fick matrix is R^-1 H, where

    R = nu diag(1/(y m)) nu^T,    H = nu diag(1/y) nu^T

One salt gives Nernst and Haskell's value. A trace beside an excess of a common ion moves as its other ion.
"""

from typing import NamedTuple

import numpy as np

from diffplug.choice.dilute import Dilute
from diffplug.choice.selection import Selection
from diffplug.mixtures.fick import off_diagonal
from diffplug.mixtures.pair_tables import Limit, PairTables
from diffplug.notices import Notices
from diffplug.numerics import VANISHING, Array, identity, or_else
from diffplug.resolver.compound import substance_of, substance_of_identity
from diffplug.resolver.phase import Settled
from diffplug.resolver.scopes import Substance

_ABSENT = 1e-40
_TRACE = 1e-6
"""A salt with less than this share of each of its ions is not coupled, which keeps R regular for reciprocal salts."""
_SWAMPED, _UNLIKE = 5.0, 1.5
"""A salt is swamped by so many times its own charge in other ions. That matters if its two differ so in mobility."""


class Coupling(NamedTuple):
    speeds: Array
    """For each component, its main coefficient over that of the salt alone."""
    factor: Array
    """What multiplies the thermodynamic factor, so that the Fick matrix has the salts' cross terms."""
    cautions: dict[int, Notices]
    """By the place of the salt that they are about."""


class Salts:
    """For a list of components that holds water, a salt, and another salt or ion."""

    def __init__(self, substances: tuple[Substance, ...], selection: Selection) -> None:
        parts = [
            dict(each.identity.ions) or ({each.identity: 1} if each.identity.charge else {}) for each in substances
        ]
        ions = list(dict.fromkeys(ion for each in parts for ion in each))
        self._counts = np.array([[each.get(ion, 0) for ion in ions] for each in parts], dtype=float)
        self._charges = np.array([abs(ion.charge) for ion in ions], dtype=float)
        self._places = np.flatnonzero([bool(each.identity.ions) for each in substances])
        self._names = [substances[place].name for place in self._places]
        listed = (*map(substance_of_identity, ions), substance_of("water"))
        pairs = [Dilute(each, listed[-1], selection.bundled) for each in listed]
        self._table = PairTables(listed, lambda i, j: pairs[i]).table(Limit.LIQUID)

    @staticmethod
    def among(substances: tuple[Substance, ...]) -> bool:
        salts = sum(bool(each.identity.ions) for each in substances)
        ions = sum(bool(each.identity.charge) for each in substances)
        return salts > 0 and salts + ions > 1 and any("water" in each.classes for each in substances)

    def coupling(self, state: Settled) -> Coupling:
        places, counts, size = self._places, self._counts[self._places], len(self._charges)
        in_water = self._table.at(state.T, state.P)[0].reshape(*state.x.shape[:-1], -1, size + 1)[..., :size, -1]
        mobilities = or_else(in_water, 1e-9)
        amounts = state.x * state.dissolved
        x, y = amounts[..., places], amounts.dot(self._counts)
        # A salt that is not there meets the ions that are, and none of those of other absent salts.
        seen = y[..., None, :] + _ABSENT * counts + VANISHING
        hessian, friction = (counts / seen) @ counts.T, (counts / (seen * mobilities[..., None, :])) @ counts.T
        own_share = (x + _ABSENT) * hessian.diagonal(0, -2, -1)
        linked, is_absent = own_share / (own_share + _TRACE), x == 0
        links = linked[..., None] * linked[..., None, :] * ~(is_absent[..., None] & is_absent[..., None, :])
        links = np.where(identity(len(places)), 1.0, links) * (x + _ABSENT)[..., None]
        matrix = np.linalg.solve(friction * links, hessian * links)
        alone = counts.sum(axis=1) / (1.0 / mobilities).dot(counts.T)
        main = np.maximum(matrix.diagonal(0, -2, -1), 0.02 * alone)
        speeds, cross = np.ones(state.x.shape), np.zeros((*state.x.shape, state.x.shape[-1]))
        dissolved = state.dissolved[..., places]
        speeds[..., places] = (main / alone) ** dissolved
        # A gradient of one salt drives another only as far as that one is there.
        both = dissolved[..., None] * dissolved[..., None, :] * off_diagonal(len(places))
        cross[..., places[:, None], places] = both * matrix / main[..., None]
        cross -= state.solvent_fractions[..., None] * cross.sum(axis=-2, keepdims=True)
        cross -= (cross * state.x[..., None, :]).sum(axis=-1, keepdims=True)
        return Coupling(speeds, identity(state.x.shape[-1]) + cross, self._swamped(x, y, own_share, mobilities))

    def _swamped(self, x: Array, y: Array, own_share: Array, mobilities: Array) -> dict[int, Notices]:
        cautions, counts = {}, self._counts[self._places]
        has_no_common_ion = own_share > 0.75 * counts.sum(axis=1)
        is_minor = y.dot(self._charges)[..., None] > _SWAMPED * (x + 1e-7) * counts.dot(self._charges)
        for place, where in enumerate((has_no_common_ion & is_minor).T):
            if where.any():
                own = mobilities[..., counts[place] > 0]
                text = (
                    f"The ions of {self._names[place]} move apart in an excess of other salts. The value is for the "
                    "two together; ask for each ion's, or use Electrolyte."
                )
                is_unlike = own.max(axis=-1) > _UNLIKE * own.min(axis=-1)
                cautions[int(self._places[place])] = Notices({text: where & is_unlike})
        return cautions
