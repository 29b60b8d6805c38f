"""Dortmund UNIFAC with thermo's groups and parameters, vectorised, with analytic composition derivatives."""

from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.numerics import Array, across, applied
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

    def group_sums(self, T: Any) -> Any:
        """s_ik = sum_m(area_im psi_mk). With S_k their mole average, all derivatives are sums over the groups k."""
        a, b, c = self._energies
        kelvin = across(T, 2)
        return self._areas @ np.exp(np.minimum(np.maximum(a / -kelvin - b - c * kelvin, -60.0), 60.0))

    def slopes(self, x: Array, s: Array) -> Any:
        """The matrices n d ln(gamma_i)/dn_j, for x shaped (..., compounds)."""
        q, mean_area = self._q, across(x.dot(self._q))
        relative = s / (x[..., None, :] @ s)
        half = (relative * (0.5 * x.dot(self._areas))[..., None, :] - self._areas) @ relative.swapaxes(-1, -2)
        area, root = q / mean_area, mean_area**0.5
        shape = (self._r / across(x.dot(self._r)) - area) * root
        power = 1 - self._powers / across(x.dot(self._powers))
        return half + half.swapaxes(-1, -2) + _outer(power) + _outer(area * root) - 5 * _outer(shape)

    def ln_gamma(self, x: Array, s: Array) -> Any:
        q, mean_area = self._q, across(x.dot(self._q))
        relative = s / (x[..., None, :] @ s)
        power = self._powers / across(x.dot(self._powers))
        shape = self._r / across(x.dot(self._r)) * mean_area / q
        residual = q - applied(relative, x.dot(self._areas)) + (self._areas * np.log(relative)).sum(axis=-1)
        return 1 - power + np.log(power) - 5 * q * (1 - shape + np.log(shape)) + residual + q * np.log(mean_area / q)


def _outer(rows: Any) -> Any:
    return rows[..., :, None] * rows[..., None, :]


@lru_cache(maxsize=256)
def unifac_for(substances: tuple[Substance, ...]) -> Unifac:
    with loading():
        return Unifac(substances)
