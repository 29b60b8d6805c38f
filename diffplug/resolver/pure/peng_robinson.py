"""Peng and Robinson's equation, Ind. Eng. Chem. Fundam. 15, 59 (1976), on arrays.

The residual Gibbs energy is the minimum over Z of Z - ln(Z - B) - A f(Z, B), and the composition enters only through
B, which is linear in it, and A, which is quadratic. All derivatives follow from that.
"""

from functools import lru_cache
from math import pi, sqrt
from typing import Any

import numpy as np

from diffplug.numerics import GAS_CONSTANT, Array, Floats, across, dot, every, larger, pick, smaller, some
from diffplug.resolver.pure.interaction import interaction_parameters
from diffplug.resolver.scopes import Substance

_CRITICAL_A, _CRITICAL_B, _CRITICAL_Z = 0.45723552892138218, 0.07779607390388846, 0.30740130869870386
_CRITICAL_VOLUME = _CRITICAL_Z / _CRITICAL_B
_ISOCHORE_SLOPE = _CRITICAL_A / _CRITICAL_B**2 / (_CRITICAL_VOLUME**2 + 2 * _CRITICAL_VOLUME - 1)
_ROOT_TWO = sqrt(2.0)


class Equation:
    def __init__(self, substances: tuple[Substance, ...]) -> None:
        Tc, Pc, omega = np.array([[each.Tc, each.Pc, each.omega] for each in substances]).T
        kappa, scale = 0.37464 + 1.54226 * omega - 0.26992 * omega**2, Tc * np.sqrt(_CRITICAL_A / Pc)
        self.sizes, self.cold, self.decay = _CRITICAL_B * Tc / Pc, scale * (1 + kappa), scale * kappa / np.sqrt(Tc)
        kij = interaction_parameters(substances)
        self.unlike = 1.0 - kij if kij.any() else None

    def solved(self, x: Any, T: Any, P: Any, phase: str) -> "Root":
        return Root(self, x, T, P, phase)

    def each_alone(self, T: Array, P: Floats, phase: str) -> "Volume":
        """For T and P shaped (..., compounds)."""
        return Volume((self.cold - self.decay * T**0.5) ** 2, self.sizes, T, P, phase)


peng_robinson = lru_cache(maxsize=256)(Equation)


class Volume:
    """A phase that could not exist at P is taken at the nearest pressure where it surely can."""

    def __init__(self, attraction: Any, size: Any, T: Any, P: Any, phase: str) -> None:
        self._attraction, self._size, self._is_gas = attraction, size, phase == "gas"
        cohesion, B = attraction / (size * T), size * P / T
        self._free_B, relative = B, cohesion * _CRITICAL_B / _CRITICAL_A
        # The critical isochore runs between the two spinodals.
        depth = _ISOCHORE_SLOPE * (relative - 1.0)
        if phase == "liquid":
            B = larger(B, _CRITICAL_B * pick(depth > 0, 1.0 - depth, relative))
        elif phase == "gas":
            B = pick(depth > 0, smaller(B, _CRITICAL_B / (1.0 + abs(depth))), B)
        self.A, self.B = cohesion * B, B
        self.Z = _compressibility(self.A, B, phase == "liquid")

    @property
    def molar_volume(self) -> Any:
        return self.Z / (self._free_B if self._is_gas else self.B) * self._size * GAS_CONSTANT

    @property
    def reduced_density(self) -> Any:
        return _CRITICAL_VOLUME * self.B / self.Z


class Root(Volume):
    """A mixture, with the derivatives by its composition."""

    def __init__(self, equation: Equation, x: Any, T: Any, P: Any, phase: str) -> None:
        self._equation, self._x, self._T = equation, x, T
        self._roots = np.abs(equation.cold - equation.decay * across(T**0.5))
        weighted = x * self._roots
        partners = across(weighted.sum(axis=-1)) if equation.unlike is None else weighted.dot(equation.unlike)
        self._attractions = self._roots * partners
        super().__init__(dot(x, self._attractions), x.dot(equation.sizes), T, P, phase)

    def _terms(self) -> tuple[Any, ...]:
        """f, -1/f_Z and B f_BZ, then the energy's second derivatives by Z and Z, Z and ln(B), Z and ln(A)/2."""
        A, B, Z = self.A, self.B, self.Z
        f = np.log1p(2 * _ROOT_TWO * B / (Z + (1 - _ROOT_TWO) * B)) / (2 * _ROOT_TWO * B)
        q, free = Z * Z + 2 * B * Z - B * B, (Z - B) ** -2
        f_ZZ = 2 * (Z + B) / (q * q)
        f_BZ = 2 / q - Z * f_ZZ
        return f, q, f_BZ, larger(free - A * f_ZZ, 1e-9), -B * free - A * f_BZ, 2 * A / q

    def _gaps(self) -> tuple[Any, Any]:
        return self._equation.sizes / across(self._size) - 1.0, self._attractions / across(self._attraction) - 1.0

    def slopes(self) -> Any:
        """n d ln(phi_i)/dn_j at constant T and P."""
        A, B, Z = self.A, self.B, self.Z
        f, q, f_BZ, by_ZZ, by_BZ, by_AZ = self._terms()
        f_B = Z / q - f
        sizes = (B / (Z - B)) ** 2 + A * (2 * f_B + Z * f_BZ) - by_BZ**2 / by_ZZ
        crossed, attractions = -2 * A * f_B - by_BZ * by_AZ / by_ZZ, -2 * A * f - by_AZ**2 / by_ZZ
        size, attraction = self._gaps()
        # Transposed, the states lead and the two gaps come last.
        gaps = np.array([size.T, attraction.T]).T
        slopes = gaps @ np.array([[sizes, crossed], [crossed, attractions]]).T @ gaps.swapaxes(-1, -2)
        if self._equation.unlike is None:
            return slopes
        roots, whole = self._roots / across(self._attraction**0.5), 1.0 + attraction
        unlike = roots[..., None] * roots[..., None, :] * self._equation.unlike - whole[..., None] * whole[..., None, :]
        return slopes - across(2 * A * f, 2) * unlike

    def relative_volumes(self) -> Any:
        """Each partial molar volume over the mixture's."""
        *_, by_ZZ, by_BZ, by_AZ = self._terms()
        size, attraction = self._gaps()
        return 1.0 - (size * across(by_BZ) + attraction * across(by_AZ)) / across(by_ZZ * self.Z)

    def heat_capacity_departure(self) -> Any:
        f, q, _, by_ZZ, *_ = self._terms()
        fall = self._x.dot(self._equation.decay) * self._T**0.5 / dot(self._x, self._roots)
        pressure_rise = 1 / (self.Z - self.B) + self.A * fall / q
        return GAS_CONSTANT * (self.A * f * fall * (fall + 1) / 2 + pressure_rise**2 / by_ZZ - 1)


def _compressibility(A: Any, B: Any, is_liquid: bool) -> Any:
    """The least root above B, or the greatest."""
    b, c, d = B - 1, A - B * (3 * B + 2), B * (B * (B + 1) - A)
    p, q = c / 3 - b * b / 9, b * (b * b / 27 - c / 6) + d / 2
    gap = q * q + p * p * p
    has_three, root = gap < 0, abs(gap) ** 0.5
    Z = 0.0 if every(has_three) else np.cbrt(root - q) - np.cbrt(root + q) - b / 3
    if some(has_three):
        radius, angle = 2 * abs(p) ** 0.5, np.arctan2(root, -q) / 3
        chosen = radius * np.cos(angle) - b / 3
        if is_liquid:
            least = radius * np.cos(angle + 2 * pi / 3) - b / 3
            chosen = pick(least > B, least, chosen)
        Z = pick(has_three, chosen, Z)
    # A liquid's root at a low pressure is small, and needs its digits back.
    slope = (3 * Z + 2 * b) * Z + c
    return Z - (((Z + b) * Z + c) * Z + d) * slope / (slope * slope + 1e-20)
