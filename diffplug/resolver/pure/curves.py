"""Vectorised stand-ins for thermo's scalar functions of temperature."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from types import FunctionType
from typing import Any

import numpy as np

from diffplug.numerics import Array
from diffplug.resolver.scopes import Substance

_DEGREE = 7
_NODES = -np.cos(np.pi * np.arange(_DEGREE + 1) / _DEGREE)
_FIT = np.linalg.inv(np.vander(_NODES))


class Curve:
    """ln(property) over a range of T, as polynomials on a fixed grid. It agrees with its function to 1e-5 or better."""

    def __init__(self, function: Callable[[float], float], low: float, high: float, source: str, error: float) -> None:
        self.low, self.high, self.source, self.error = low, high, source, error
        # Pieces of a power of two kelvin line up with the tables' tiles, and so cost them no accuracy.
        width = 2.0 ** math.floor(math.log2(high / 40.0))
        inner = np.arange(math.floor(low / width + 1.01), math.ceil(high / width - 0.01)) * width
        edges = np.concatenate([[low], inner, [high]])
        self._inner, self._middles, self._halves = inner, (edges[1:] + edges[:-1]) / 2, np.diff(edges) / 2
        nodes = np.clip(self._middles + np.outer(_NODES, self._halves), low, high)
        logarithms = [math.log(function(T)) for T in nodes.ravel().tolist()]
        self._coefficients = _FIT @ np.reshape(logarithms, nodes.shape)
        if not np.isfinite(self._coefficients).all():
            raise ValueError("the function is not finite over its range")
        self._edges = inner.tolist()
        self._pieces = list(
            zip(self._middles.tolist(), self._halves.tolist(), self._coefficients.T.tolist(), strict=True)
        )

    def __call__(self, T: Any) -> Any:
        """ln(property), held at its end values outside the range."""
        if not isinstance(T, np.ndarray) or T.size == 1:
            # One state, as a flowsheet asks: numpy's overhead would be most of the cost.
            held = min(max(T.item() if isinstance(T, np.ndarray) else T, self.low), self.high)
            middle, half, coefficients = self._pieces[bisect_left(self._edges, held)]
            scaled, value = (held - middle) / half, 0.0
            for term in coefficients:
                value = value * scaled + term
            return np.array([value]) if isinstance(T, np.ndarray) and T.ndim else np.float64(value)
        T = self.clip(T)
        piece = self._inner.searchsorted(T)
        t = (T - self._middles[piece]) / self._halves[piece]
        total = 0.0
        for coefficient in self._coefficients[:, piece]:
            total = total * t + coefficient
        return total

    def clip(self, T: Any) -> Any:
        return np.minimum(np.maximum(T, self.low), self.high)

    def covers(self, T: Array) -> bool:
        lowest, highest = (T.item(),) * 2 if T.size == 1 else (T.min(), T.max())
        return bool(self.low <= lowest and highest <= self.high)

    def end_slopes(self) -> tuple[float, float]:
        """d ln(property)/dT at the low and the high end."""
        low, high = (np.polyval(np.polyder(self._coefficients[:, end]), side) for end, side in ((0, -1.0), (-1, 1.0)))
        return float(low / self._halves[0]), float(high / self._halves[-1])

    def beyond(self, T: Array) -> Array:
        """How far outside the range each T lies, as a fraction of T."""
        return np.asarray(np.abs(T - self.clip(T)) / T)


@dataclass(frozen=True)
class ThermoMethods:
    """The methods of one thermo class that rest on measurements, the best first, with their expected errors."""

    class_name: str
    errors: dict[str, float]

    def curves(self, compound: Substance, highest: float) -> Iterator[Curve]:
        """A curve for each method that has this compound and gives positive numbers over its range."""
        if not compound.cas:
            return
        source = _without_coolprop(self.class_name)(CASRN=compound.cas)
        for method, error in self.errors.items():
            if method not in source.all_methods:
                continue
            low, high = source.T_limits[method]
            low, high = max(low, _coldest(compound, method)), min(high, highest)
            try:
                if high > 1.01 * low > 0:
                    yield Curve(lambda T, m=method: source.calculate(T, m), low, high, f"thermo ({method})", error)  # type: ignore[misc]
            except (ValueError, TypeError, ArithmeticError, RuntimeError):
                continue


def _coldest(compound: Substance, method: str) -> float:
    """VDI's equations come with no lower limit, and thermo's guess at one runs far into the solid."""
    if method != "VDI_PPDS":
        return 0.0
    melting = compound.find("Tm")
    return float(melting.value if melting else 0.4 * compound.Tc)


@cache
def _without_coolprop(class_name: str) -> Any:
    """One of thermo's classes, less the look for CoolProp, whose import takes seconds. thermo is left as it is."""
    import thermo

    usual = getattr(thermo, class_name)
    load = usual.load_all_methods
    names = load.__globals__ | {"has_CoolProp": lambda: False}
    quick = FunctionType(load.__code__, names, load.__name__, load.__defaults__, load.__closure__)
    return type(class_name, (usual,), {"load_all_methods": quick})


def first(curves: Iterator[Curve] | Sequence[Curve], is_sane: Callable[[Curve], bool]) -> Curve | None:
    return next((curve for curve in curves if is_sane(curve)), None)
