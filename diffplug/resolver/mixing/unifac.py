"""Dortmund UNIFAC with thermo's groups and parameters, vectorised, with analytic composition derivatives."""

from functools import lru_cache
from itertools import permutations
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.numerics import Array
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
        self._energies = np.zeros((3, len(groups), len(groups)))
        self.missing: dict[tuple[int, int], str] = {}
        """For each pair of compounds with a missing interaction, the two main groups."""
        parameters = unifac.DOUFIP2016
        for (m, one), (n, other) in permutations(enumerate(groups), 2):
            if found := parameters.get(one.main_group_id, {}).get(other.main_group_id):
                self._energies[:, m, n] = found
            elif one.main_group_id != other.main_group_id:
                for i, j in zip(*np.nonzero(np.outer(counts[:, m], counts[:, n])), strict=True):
                    if i < j:
                        self.missing[int(i), int(j)] = f"{one.main_group} with {other.main_group}"

    def evaluate(self, x: Array, T: Array) -> tuple[Array, Array]:
        """For x shaped (states, compounds): ln(gamma), and the matrices n d ln(gamma_i)/dn_j."""
        a, b, c = self._energies
        kelvin = (T[:1] if (T == T[0]).all() else T)[:, None, None]
        psi = np.exp(np.clip(-a / kelvin - b - c * kelvin, -60.0, 60.0))
        areas, q = self._areas, self._q

        volume, power, area = (size / (x @ size)[:, None] for size in (self._r, self._r**0.75, q))
        ln_gamma = 1 - power + np.log(power) - 5 * q * (1 - volume / area + np.log(volume / area))
        slopes = _outer(1 - power) - 5 * (x @ q)[:, None, None] * _outer(volume - area)

        # With s_ik = sum_m(area_im psi_mk) and S_k their mole average, all derivatives are sums over the groups k.
        s = areas @ psi
        S, group_area = (x[:, None, :] @ s)[:, 0], x @ areas
        relative = s / S[:, None, :]
        mean_area = (x @ q)[:, None]
        ln_gamma += q - np.einsum("nik,nk->ni", relative, group_area)
        ln_gamma += (areas * np.log(relative * (mean_area / q)[:, :, None])).sum(axis=2)
        cross = areas @ relative.transpose(0, 2, 1)
        slopes += np.outer(q, q) / mean_area[:, :, None] - cross - cross.transpose(0, 2, 1)
        slopes += (relative * group_area[:, None, :]) @ relative.transpose(0, 2, 1)
        return ln_gamma, slopes


def _outer(rows: Any) -> Any:
    return rows[:, :, None] * rows[:, None, :]


@lru_cache(maxsize=256)
def unifac_for(substances: tuple[Substance, ...]) -> Unifac:
    with loading():
        return Unifac(substances)
