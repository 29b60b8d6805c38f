"""Dortmund UNIFAC with thermo's groups and parameters, vectorised, with analytic composition derivatives."""

from functools import lru_cache
from itertools import permutations

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.numerics import Array, Floats, across
from diffplug.resolver.libraries import loading
from diffplug.resolver.scopes import Substance


@provides("_unifac_groups")
def unifac_groups(compound: Substance) -> dict[int, int] | None:
    from thermo import unifac
    from thermo.group_contribution.group_contribution_base import smarts_fragment_priority

    if compound.cas and (assigned := unifac.UNIFAC_group_assignment_DDBST(compound.cas, "MODIFIED_UNIFAC")):
        return dict(assigned) if assigned.keys() <= unifac.DOUFSG.keys() else None
    if not compound.find("_molecule") or compound._molecule.GetNumAtoms() > 80:
        return None
    catalogue = [group for group in unifac.DOUFSG_SUBGROUPS if group.smarts]
    counts, _, _, succeeded, _ = smarts_fragment_priority(catalog=catalogue, rdkitmol=compound._molecule)
    return dict(counts) if succeeded and counts else None


class Unifac:
    """The model for a fixed list of compounds, all of which have groups."""

    def __init__(self, substances: tuple[Substance, ...]) -> None:
        from thermo import unifac

        assigned = [each._unifac_groups for each in substances]
        groups = [unifac.DOUFSG[number] for number in sorted({number for counts in assigned for number in counts})]
        counts = np.array([[each.get(group.group_id, 0) for group in groups] for each in assigned], dtype=float)
        self._areas = counts * [group.Q for group in groups]
        self._r, self._q = counts @ [group.R for group in groups], self._areas.sum(axis=1)
        self._powers = self._r**0.75
        self._energies = np.zeros((3, len(groups), len(groups)))
        self.missing: dict[tuple[int, int], str] = {}
        """For each pair of compounds with a missing interaction, the two main groups."""
        for (m, one), (n, other) in permutations(enumerate(groups), 2):
            if one.main_group_id == other.main_group_id:
                continue
            if found := unifac.DOUFIP2016.get(one.main_group_id, {}).get(other.main_group_id):
                self._energies[:, m, n] = found
            else:
                for i, j in zip(*np.nonzero(np.outer(counts[:, m], counts[:, n])), strict=True):
                    if i < j:
                        self.missing[int(i), int(j)] = f"{one.main_group} with {other.main_group}"

    def solved(self, x: Array, T: Floats) -> tuple[Array, Array]:
        """ln(gamma) and the matrices n d ln(gamma_i)/dn_j, for x shaped (..., compounds).

        With s_ik = sum_m(area_im psi_mk) and S_k their mole average, all derivatives are sums over the groups k.
        """
        (a, b, c), kelvin, q = self._energies, across(T, 2), self._q
        s = self._areas @ np.exp(np.minimum(np.maximum(a / -kelvin - b - c * kelvin, -60.0), 60.0))
        relative, areas, mean_area = s / (x[..., None, :] @ s), x.dot(self._areas), across(x.dot(q))
        volume, power = self._r / across(x.dot(self._r)), self._powers / across(x.dot(self._powers))
        area, spare = q / mean_area, 1.0 - power
        shape = volume - area
        ln_gamma = (
            spare + np.log(power) + 5.0 * mean_area * shape + q * (1.0 - 5.0 * np.log(volume) + 4.0 * np.log(area))
        )
        ln_gamma += (self._areas * np.log(relative) - relative * areas[..., None, :]).sum(axis=-1)
        half = (relative * (0.5 * areas)[..., None, :] - self._areas) @ relative.swapaxes(-1, -2)
        combinatorial = _outer(spare, spare) + _outer(area, q) - _outer(shape, 5.0 * mean_area * shape)
        return ln_gamma, half + half.swapaxes(-1, -2) + combinatorial


def _outer(one: Array, other: Array) -> Array:
    return one[..., :, None] * other[..., None, :]


@lru_cache(maxsize=256)
def unifac_for(substances: tuple[Substance, ...]) -> Unifac:
    with loading():
        return Unifac(substances)
