"""A package's effective coefficients as equations, for solvers that cannot call back into Python."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from diffplug.curves import expressions
from diffplug.curves.series import MIXING_TERMS, STATE_TERMS, Function, Series, Term, summed
from diffplug.curves.source import HeldState, Program, Routine
from diffplug.errors import DiffplugError
from diffplug.mixtures.components import Fractions
from diffplug.mixtures.results import checked_kind

_ALONE = 1e-30
"""Keeps a pure component's coefficient from being 0/0."""
_EQUATION = (
    f"D_i = (sum(z_j) + {_ALONE})/(sum(z_j/MS_ij) + {_ALONE}/MS_ii) over j other than i, with "
    f"ln(MS_ij) = {STATE_TERMS} + {MIXING_TERMS}. Each pair lists A to G and then the terms' coefficients. SI units"
)
_OF_FICKS_KIND = ". Here MS_ij holds the thermodynamic factor of i, and so differs from MS_ji"


class PairSeries(NamedTuple):
    """The logarithm of one coefficient a pair. A symmetric set lists only i <= j."""

    series: Series
    rows: dict[tuple[int, int], list[float]]

    def frictions(self, T: Term, P: Term, zs: list[Term], exp: Function, log: Function) -> list[list[Term]]:
        terms, count = self.series.terms(T, P, zs, log), len(zs)
        found = {pair: exp(-summed(row, terms[: len(row)])) for pair, row in self.rows.items()}
        return [[found[(i, j) if (i, j) in found else (j, i)] for j in range(count)] for i in range(count)]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PackageForm:
    """Wilke's average over fitted coefficients of the pairs, good to `worst_error` over `T`, `P` and `zs`."""

    components: list[str]
    """As the user named them."""
    T: tuple[float, float]
    P: tuple[float, float]
    zs: list[tuple[float, float]]
    phase: str
    worst_error: float
    kind: str | None = None
    """What `effective` gives. With none it is the Maxwell-Stefan kind, but IDAES gets Fick's."""
    _by_kind: dict[str, PairSeries]
    _identities: list[str]
    matrix_error: float = np.nan
    """The worst error of `maxwell_stefan`."""
    _matrix: PairSeries | None = None
    """Its diagonal is the tracer coefficients. There is none with single ions."""
    _notes: tuple[str, ...] = ()
    """The sources and warnings that exported code states."""

    def effective(
        self,
        T: Term,
        P: Term,
        zs: Fractions,
        exp: Function = np.exp,
        log: Function = np.log,
        *,
        kind: str | None = None,
    ) -> Term:
        """One number or expression for each component, in m2/s. It does not check the ranges.

        `zs` is in the order of the components, or by name. An array's last axis is that of the components.
        """
        count, fractions = len(self.components), self._fractions(zs)
        pairs = self._by_kind[checked_kind(kind) or self.kind or "maxwell_stefan"]
        friction, values = pairs.frictions(T, self.P[0] if P is None else P, fractions, exp, log), []
        for i in range(count):
            rest = [j for j in range(count) if j != i]
            resistance = sum(fractions[j] * friction[i][j] for j in rest) + _ALONE * friction[i][i]
            values.append((sum(fractions[j] for j in rest) + _ALONE) / resistance)
        is_numeric = all(isinstance(each, float | np.ndarray) for each in values)
        return np.stack(np.broadcast_arrays(*values), axis=-1) if is_numeric else values

    def maxwell_stefan(self, T: Term, P: Term, zs: Fractions, exp: Function = np.exp, log: Function = np.log) -> Term:
        """N x N in m2/s, as a state gives it, or lists of expressions. It does not check the ranges."""
        if self._matrix is None:
            raise DiffplugError("A Maxwell-Stefan matrix has no meaning with single ions. List whole salts.")
        frictions = self._matrix.frictions(T, self.P[0] if P is None else P, fractions := self._fractions(zs), exp, log)
        rows = [[1.0 / each for each in row] for row in frictions]
        values = [each for row in rows for each in row]
        if not all(isinstance(each, float | np.ndarray) for each in values):
            return rows
        flat = np.stack(np.broadcast_arrays(*values, *fractions)[: len(values)], axis=-1)
        return flat.reshape(*flat.shape[:-1], len(rows), -1)

    def source(self, language: str, name: str = "diffplug") -> str:
        """Code in "c", "fortran", "python" or "modelica": the effective coefficients of Fick's kind, and the matrix."""
        return self._program().source(language, name)

    def _program(self) -> Program:
        state = HeldState(self.T, self.P, self.zs, self.phase == "gas")
        arguments = state.T, state.P, state.zs, expressions.exp, expressions.log
        effective = [each * state.scale for each in self.effective(*arguments, kind="fick")]
        about = f"{len(effective)} values, as effective('fick'): for a flux from a concentration gradient"
        functions = [Routine("effective", about, effective)]
        facts = [f"Worst error against diffplug's own values: effective {self.worst_error:.1%}."]
        if self._matrix:
            matrix = [each * state.scale for row in self.maxwell_stefan(*arguments) for each in row]
            about = f"The symmetric {len(effective)} x {len(effective)} matrix, with tracer values on its diagonal"
            functions.append(Routine("maxwell_stefan", about, matrix, is_matrix=True))
            facts.append(f"That of the Maxwell-Stefan matrix is {self.matrix_error:.1%}.")
        spans = [self.T, self.P, *self.zs]
        return Program.of(self.components, self.phase, spans, [*functions, state.outside], [*facts, *self._notes])

    def _fractions(self, zs: Term) -> list[Term]:
        count = len(self.components)
        if isinstance(zs, Mapping) and all(isinstance(name, str) for name in zs):
            if unknown := [name for name in zs if name not in self.components]:
                raise DiffplugError(f"{unknown[0]!r} is not one of {', '.join(self.components)}.")
            return [zs.get(name, 0.0) for name in self.components]
        if isinstance(zs, list | tuple) and zs and all(isinstance(row, list | tuple) for row in zs):
            zs = np.array(zs)
        # CasADi's vectors have a shape but no length, and Pyomo's variables have values.
        listed = (
            list(np.moveaxis(zs, -1, 0))
            if isinstance(zs, np.ndarray) and zs.ndim
            else [zs[k] for k in range(zs.numel())]
            if hasattr(zs, "numel")
            else list(zs.values() if callable(getattr(zs, "values", None)) else zs if hasattr(zs, "__iter__") else [zs])
        )
        if len(listed) != count:
            raise DiffplugError(f"zs has {len(listed)} fractions for {count} components.")
        return listed

    def to_dict(self) -> dict[str, Any]:
        fields = {name: value for name, value in vars(self).items() if name[0] != "_" and name != "matrix_error"}
        series, rows = self._by_kind[self.kind or "maxwell_stefan"]
        pairs = [{"pair": list(pair), "coefficients": list(row)} for pair, row in rows.items()]
        terms = {"sizes": list(series.sizes), "terms": [list(each) for each in series.powers]}
        return {"equation": _EQUATION + _OF_FICKS_KIND * (self.kind == "fick"), **fields, **terms, "pairs": pairs}

    def __repr__(self) -> str:
        return f"<PackageForm: {', '.join(self.components)}; {self.phase}, within {self.worst_error:.1%}>"
