"""Composition derivatives of the activity or fugacity coefficients: Q_ij = n d ln(gamma_i)/dn_j, one matrix a state."""

from functools import lru_cache
from itertools import combinations
from typing import Any

import numpy as np

from diffplug.contract.catalogue import mixes, provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import Array
from diffplug.resolver.libraries import loading
from diffplug.resolver.mixing import nrtl
from diffplug.resolver.mixing.fluid import dense_share
from diffplug.resolver.mixing.unifac import unifac_for
from diffplug.resolver.scopes import Blend, Fluid, Substance

_NOTICEABLE = 0.02
"""A gap in the activity model is warned of where the product of the two mole fractions exceeds this."""
SPLITS = "The activity model says that this mixture splits into two phases. The result is for one phase."
_TINY = 1e-200
_TRACE = 1e-12
"""thermo's derivatives of a cubic are wrong for a mole fraction of exactly zero."""


class LiquidActivity:
    """Dortmund UNIFAC, with each pair that has NRTL parameters corrected to them.

    Correcting pair by pair, and not choosing one model for the mixture, means that a trace of a new component changes
    nothing.
    """

    def __init__(self, substances: tuple[Substance, ...]) -> None:
        self._grouped = np.array([i for i, each in enumerate(substances) if each.find("_unifac_groups")], dtype=int)
        self._unifac = unifac_for(tuple(substances[i] for i in self._grouped)) if len(self._grouped) > 1 else None
        places = {int(index): place for place, index in enumerate(self._grouped)}
        fitted, self._gaps, notes = {}, {}, []
        for (i, one), (j, other) in combinations(enumerate(substances), 2):
            if {"water", "polyol"} <= one.classes ^ other.classes:
                fitted[i, j] = (0.0, 0.0, 0.3)
                notes.append(
                    f"{one.name} with {other.name} is taken as ideal, "
                    "as the models are far too low for polyols in water"
                )
            elif parameters := nrtl.pair_parameters(one.cas, other.cas):
                fitted[i, j] = parameters
            elif ungrouped := [each.name for index, each in ((i, one), (j, other)) if index not in places]:
                if one.identity != other.identity:
                    self._gaps[i, j] = (
                        f"{one.name} with {other.name} is taken as ideal: UNIFAC has no groups for {ungrouped[0]}"
                    )
            elif self._unifac and (groups := self._unifac.missing.get((places[i], places[j]))):
                self._gaps[i, j] = f"{one.name} with {other.name} lacks UNIFAC's parameters for {groups}"
        self._pairs = np.array(list(fitted), dtype=int).reshape(-1, 2).T
        self._parameters = np.array(list(fitted.values())).reshape(-1, 3).T
        is_all_fitted = len(fitted) == len(substances) * (len(substances) - 1) // 2
        models = ["NRTL (ChemSep)"] * (len(fitted) > len(notes)) + ["Dortmund UNIFAC"] * bool(
            self._unifac and not is_all_fitted
        )
        self._source = "; ".join([" and ".join(models) or "ideal mixing", *notes, *self._gaps.values()])

    def slopes(self, x: Array, T: Array) -> Value:
        """For x shaped (states, compounds)."""
        ln_gamma, slopes = self._predicted(x, T)
        if self._pairs.size:
            ln_gamma[:, self._pairs.ravel()] = 0.0  # These are UNIFAC's, which the fitted pairs overrule.
            slopes += self._correction(x, T)
        cautions: dict[str, Any] = {
            f"The thermodynamic factor is uncertain: {gap}. Give mixture.thermodynamic_factor if you know it.": x[:, i]
            * x[:, j]
            > _NOTICEABLE
            for (i, j), gap in self._gaps.items()
        }
        # An activity well above that of the pure liquid is a split that no eigenvalue shows yet.
        cautions[SPLITS] = (x * np.exp(np.minimum(ln_gamma, 50.0)) > 1.5).any(axis=1)
        return Value(slopes, self._source, 0.0, cautions)

    def _predicted(self, x: Array, T: Array) -> tuple[Array, Array]:
        ln_gamma, slopes = np.zeros(x.shape), np.zeros((*x.shape, x.shape[1]))
        if self._unifac:
            known = self._grouped
            part = x[:, known] + _TINY
            total = part.sum(axis=1, keepdims=True)
            logarithms, matrices = self._unifac.evaluate(part / total, T)
            ln_gamma[:, known] = logarithms * total
            slopes[:, known[:, None], known] = matrices * total[:, :, None]
        return ln_gamma, slopes

    def _correction(self, x: Array, T: Array) -> Any:
        first, second = self._pairs
        pairs = np.arange(len(first))
        total = x[:, first] + x[:, second] + _TINY
        share = (x[:, first] + _TINY / 2) / total
        binary, direction = np.zeros((2, len(T), len(pairs), x.shape[1]))
        binary[:, pairs, first], binary[:, pairs, second] = share, 1 - share
        direction[:, pairs, first], direction[:, pairs, second] = 1 - share, -share
        predicted = self._predicted(binary.reshape(-1, x.shape[1]), np.repeat(T, len(pairs)))[1].reshape(
            *binary.shape, -1
        )
        curvature = (
            predicted[:, pairs, first, first]
            + predicted[:, pairs, second, second]
            - 2 * predicted[:, pairs, first, second]
        )
        change = (nrtl.curvature(share, T[:, None], *self._parameters) - curvature) * total
        return direction.transpose(0, 2, 1) @ (change[:, :, None] * direction)


@lru_cache(maxsize=256)
def _liquid_activity(substances: tuple[Substance, ...]) -> LiquidActivity:
    with loading():
        return LiquidActivity(substances)


def cubic_phases(blend: Blend) -> list[tuple[Any, float]]:
    """thermo's Peng-Robinson mixture at each state, with the compressibility of the blend's phase."""
    from thermo import PRMIX

    constants = {
        key: [getattr(each, name) for each in blend.components]
        for key, name in (("Tcs", "Tc"), ("Pcs", "Pc"), ("omegas", "omega"))
    }
    is_liquid = blend.phase == "liquid"
    held = (np.maximum if is_liquid else np.minimum)(blend.P, blend._saturation_pressure)
    pressures = np.where(blend.reduced_temperature < 1, held, blend.P)
    phases = []
    for T, P, x in zip(blend.T.tolist(), pressures.tolist(), (blend.fractions.T + _TRACE).tolist(), strict=True):
        equation = PRMIX(T=T, P=P, zs=x, **constants)
        roots = [getattr(equation, name) for name in ("Z_l", "Z_g") if hasattr(equation, name)]
        phases.append((equation, roots[0] if is_liquid else roots[-1]))
    return phases


def _cubic_slopes(blend: Blend) -> Array:
    try:
        return np.array([equation.dlnphis_dns(Z) for equation, Z in cubic_phases(blend)])
    except (ValueError, ArithmeticError) as error:
        raise Unavailable(f"the Peng-Robinson equation has no solution for {blend.name} here") from error


@mixes("_activity_slopes")
@provides("_activity_slopes", varies=True)
def activity_slopes(blend: Fluid) -> Value:
    count = len(blend.components)
    if not isinstance(blend, Blend):
        return Value(np.zeros((len(blend.T), 1, 1)), "a pure fluid")
    share = dense_share(blend)
    if blend.phase == "liquid" and (share < 1).any():
        ordinary = _liquid_activity(blend.substances).slopes(blend.fractions.T, blend.T)
    else:
        ordinary = Value(np.zeros((len(share), count, count)), "ideal gas")
    if not share.any():
        return ordinary
    weight = share[:, None, None]
    source = "Peng-Robinson (thermo), with no interaction parameters" + (
        f"; {ordinary.source}" if (share < 1).any() else ""
    )
    cautions = {text: where & (share < 0.5) for text, where in ordinary.cautions.items()}
    return Value((1 - weight) * ordinary.value + weight * _cubic_slopes(blend), source, 0.0, cautions)


def partial_molar_volumes(blend: Fluid) -> Array:
    """Shaped (components, states). Additive in a liquid, equal in an ideal gas, and from the cubic in a dense fluid."""
    share = dense_share(blend)
    relative = np.ones(blend.fractions.shape)
    if isinstance(blend, Blend):
        if blend.phase == "liquid":
            relative = np.array([each.as_liquid.molar_volume for each in blend.components])
            relative /= (blend.fractions * relative).sum(axis=0)
        if share.any():
            dense = np.array([equation.dnV_dns(Z) for equation, Z in cubic_phases(blend)]).T
            relative = (1 - share) * relative + share * dense / (blend.fractions * dense).sum(axis=0)
    return np.asarray(relative * blend.molar_volume)
