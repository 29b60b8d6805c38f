"""Steady fluxes across a film, with the Fick matrix and the density that hold at each point of it.

The profile is a polynomial on Chebyshev's points. Distance is stretched by c det(D)^(1/n), which takes up most of the
coefficients' change, so a few passes settle it. Each pass is one call for all the points.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, Protocol

import numpy as np
from numpy.polynomial import chebyshev
from scipy import linalg

from diffplug.contract.inputs import Numbers
from diffplug.contract.model import PHASES
from diffplug.errors import DiffplugError
from diffplug.mixtures.components import Components, Fractions, Stagnant
from diffplug.mixtures.groups import Groups
from diffplug.numerics import Array, Places, Shaped
from diffplug.reporting import in_general
from diffplug.resolver.compound import Compound
from diffplug.states import mole_fractions
from diffplug.units import numbers_in

_POINTS, _MOST_PASSES, _MOST_STEPS = (17, 33, 65, 129), 30, 50
_SETTLED, _RESOLVED, _TRACE = 1e-4, 1e-3, 1e-14
_MOST_UNKNOWNS = 4000
_SAME_SHARE = 0.05
_NO_CONVERGENCE = "The film did not converge. Its two ends may be too far apart for one phase, or for these weights."


class Points(Protocol):
    """The states at the film's points."""

    phase: Shaped
    _groups: Groups

    @property
    def warnings(self) -> list[str]: ...

    def fick(self) -> Array: ...


def fluxes(
    state_at: Callable[[Array], Points],
    components: Components,
    is_one_state: bool,
    ends: tuple[Fractions, Fractions],
    thickness: Numbers,
    stagnant: Stagnant,
    weights: Fractions,
) -> tuple[Array, list[str]]:
    """`PropertyPackage.film`, with its warnings."""
    start, end = (numbers_in(components.in_order(each), "", "A film's end") for each in ends)
    count, thickness = components.count, numbers_in(thickness, "m", "thickness")
    if start.shape != (count,) or end.shape != (count,) or count < 2 or not is_one_state:
        raise DiffplugError(f"A film has one T, one P and at each end {max(count, 2)} mole fractions.")
    start, end = (mole_fractions(each, "The mole fractions of a film's end") for each in (start, end))
    if thickness.ndim or not 0 < thickness < np.inf:
        raise DiffplugError(f"thickness must be one positive number in m, not {thickness}.")
    named: list[str | Compound] = []
    if stagnant is not None:
        named = list(stagnant) if isinstance(stagnant, Iterable) and not isinstance(stagnant, str) else [stagnant]
    if not all(isinstance(each, str | Compound) and each not in PHASES for each in named):
        raise DiffplugError(
            f"stagnant takes the names of components, not {stagnant!r:.40}. A phase is given as phase=."
        )
    if named and weights is not None:
        raise DiffplugError("Give stagnant or weights, not both.")
    sign = 1.0
    if places := sorted(set(map(components.place_of, named))):
        if len(places) == count:
            raise DiffplugError("Not every component can be stagnant.")
        if end[places].sum() > start[places].sum():
            start, end, sign = end, start, -1.0
        film = Film.with_stagnant(start, end, places)
    else:
        row = np.ones(count) if weights is None else numbers_in(components.in_order(weights), "", "weights")
        if row.shape != (count,) or not np.isfinite(row).all():
            raise DiffplugError(f"weights must be {count} finite numbers, one for each component.")
        film = Film.with_weights(start, end, row)
    try:
        with np.errstate(all="ignore"):
            found, warnings = film.fluxes(state_at)
    except DiffplugError as error:
        raise DiffplugError(in_general(error.args[0])) from None
    return sign * found / thickness + 0.0, warnings


class _Grid(NamedTuple):
    points: Array
    to_series: Array
    integral: Array
    """From the values at the points to their integrals from 0 to each point."""


@cache
def _grid(count: int) -> _Grid:
    points = -np.cos(np.linspace(0.0, np.pi, count))
    to_series = np.linalg.inv(chebyshev.chebvander(points, count - 1)).astype(float)
    integral = chebyshev.chebvander(points, count) @ chebyshev.chebint(to_series, lbnd=-1) / 2
    return _Grid((points + 1) / 2, to_series, integral)


@dataclass(frozen=True)
class Film:
    """`weights` has one row for each condition sum(weights * fluxes) = 0."""

    start: Array
    end: Array
    weights: Array
    matched: Places
    """The components that have their given fraction at the end. At the start all have."""

    @classmethod
    def with_weights(cls, start: Array, end: Array, weights: Array) -> "Film":
        if not weights.dot(start) * weights.dot(end) > 0:
            raise DiffplugError(
                "No finite fluxes fit these weights: sum(weights * zs) must have one sign at both ends."
            )
        return cls(start, end, weights[None] / np.abs(weights).max(), np.arange(len(start) - 1))

    @classmethod
    def with_stagnant(cls, start: Array, end: Array, places: list[int]) -> "Film":
        if not min(start[places].sum(), end[places].sum()) > 0:
            raise DiffplugError("A stagnant component must be present at both ends, or the fluxes are infinite.")
        return cls(start, end, np.eye(len(start))[places], np.delete(np.arange(len(start)), places))

    def fluxes(self, state_at: Callable[[Array], Points]) -> tuple[Array, list[str]]:
        """Times the thickness, and the warnings that go with them."""
        is_present, x = self.start + self.end > 0, self._guess(_grid(_POINTS[0]).points)
        found = np.full(len(self.start), np.inf)
        for count in (each for each in _POINTS if each * len(self.start) <= _MOST_UNKNOWNS):
            grid = _grid(count)
            x = chebyshev.chebval(2 * grid.points - 1, _grid(len(x)).to_series @ x).T.astype(float)
            for _ in range(_MOST_PASSES):
                zs = np.where(is_present, np.maximum(x, _TRACE), 0.0)
                state = state_at(zs / zs.sum(axis=1, keepdims=True))
                resistances, stretch = _coefficients(state)
                x, rates = self._profile(grid, resistances, x)
                before, found = found, rates * grid.integral[-1].dot(stretch)
                if np.abs(found - before).max() <= _SETTLED * np.abs(found).max() + 1e-12 * stretch.max():
                    break
            else:
                said = " ".join(map(in_general, state.warnings))
                raise DiffplugError(f"{_NO_CONVERGENCE} {said}".strip())
            series = np.abs(grid.to_series @ np.column_stack([stretch / stretch.mean(), x]))
            if series[-2:].max() < _RESOLVED:
                return np.where(is_present & (self._stagnant == 0), found, 0.0), self._warnings(state, x)
        raise DiffplugError(f"{_NO_CONVERGENCE} {' '.join(map(in_general, state.warnings))}".strip())

    @property
    def _stagnant(self) -> Array:
        return np.asarray(self.weights[np.count_nonzero(self.weights, axis=1) == 1].sum(axis=0))

    def _total_rate(self) -> float:
        """Exact if all the coefficients are equal."""
        weights = self.weights.sum(axis=0)
        return float(np.log(weights.dot(self.end) / weights.dot(self.start)))

    def _guess(self, points: Array) -> Array:
        rate = self._total_rate()
        along = np.expm1(rate * points) / np.expm1(rate) if abs(rate) > 1e-9 else points
        return self.start + np.outer(along, self.end - self.start)

    def _profile(self, grid: _Grid, resistances: Array, x: Array) -> tuple[Array, Array]:
        """Newton's method on dx/ds = -resistances (rates - x sum(rates)), with the resistances held."""
        count, size = resistances.shape[:2]
        full = np.vstack([np.eye(size), -np.ones(size)])
        summed = np.einsum("kl,lij->kilj", grid.integral, resistances).reshape(count * size, count * size)
        direct = summed.reshape(-1, count, size).sum(axis=1) @ np.eye(size, size + 1)
        inner, unknowns, total = count * size, np.append(x[:, :-1], np.zeros(size + 1)), self._total_rate()
        unknowns[inner:] = total * self.start
        # The conditions at the end and on the fluxes are linear, and so are the same at each step.
        jacobian = np.zeros((len(unknowns), len(unknowns)))
        jacobian[inner : inner + len(self.matched), inner - size : inner] = full[self.matched]
        jacobian[inner + len(self.matched) :, inner:] = self.weights
        wanted = np.append((self.end - np.eye(size + 1)[-1])[self.matched], np.zeros(len(self.weights)))
        for _ in range(_MOST_STEPS):
            profile, rates = unknowns[:inner], unknowns[inner:]
            carried = summed @ profile
            misses = profile - np.tile(self.start[:-1], count) + direct @ rates - carried * rates.sum()
            jacobian[:inner] = np.hstack([np.eye(inner) - summed * rates.sum(), direct - carried[:, None]])
            factors = linalg.lu_factor(jacobian, check_finite=False)
            step = linalg.lu_solve(factors, np.append(misses, jacobian[inner:] @ unknowns - wanted), check_finite=False)
            unknowns = unknowns - step / max(1.0, abs(step[inner:].sum()))
            if np.abs(step).max() < 1e-7:
                return unknowns[:inner].reshape(count, size) @ full.T + np.eye(size + 1)[-1], unknowns[inner:]
        raise DiffplugError(_NO_CONVERGENCE)

    def _warnings(self, state: Points, x: Array) -> list[str]:
        found = [f"Inside the film: {in_general(text)}" for text in state.warnings]
        if np.abs(x[-1] - self.end).max() > _SAME_SHARE:
            found.append(
                "Several stagnant components cannot have any proportions at both ends. They have yours at the end "
                "where they are most, and at the other they come out differently."
            )
        return found


def _coefficients(state: Points) -> tuple[Array, Array]:
    """At each point, the inverse Fick matrix scaled to a determinant of 1, and the stretch that makes up for it."""
    if {"liquid", "gas"} <= set(state.phase.tolist()):
        raise DiffplugError("The film crosses from liquid to gas. Take a film on each side, or give phase=.")
    matrices = state.fick()
    mean = np.exp(np.linalg.slogdet(matrices)[1] / matrices.shape[-1])
    return np.linalg.inv(matrices) * mean[:, None, None], mean / state._groups.molar_volume()
