"""Fits a package's closed form to states drawn from all over its region, and searches out its worst error."""

from collections.abc import Callable
from contextlib import suppress
from itertools import combinations, permutations

import numpy as np

from diffplug.curves.series import Series, candidates, one_phase, warnings_of
from diffplug.errors import DiffplugError
from diffplug.mixtures import fick, leaders
from diffplug.mixtures.components import Components
from diffplug.mixtures.package_form import PackageForm, PairSeries
from diffplug.mixtures.region import Region, States
from diffplug.mixtures.results import WHICH_KIND, exchanges, kinds_differ
from diffplug.mixtures.sources import cited
from diffplug.mixtures.state import MixtureState
from diffplug.numerics import Array
from diffplug.reporting import emit, in_general

_GOOD_ENOUGH, _ROUGH = 0.008, 0.05
_MATRIX_STATES, _MOST_CONSTANTS = 2400, 3000
STAGES = 5
"""How often a fit reports its progress."""


class _Package:
    """The calls that the form stands for, with all that they said."""

    def __init__(
        self, components: Components, region: Region, phase: str | None, progress: Callable[[], object]
    ) -> None:
        self.components, self.region, self._named, self._progress = components, region, phase, progress
        self.warnings: list[str] = []
        self._phases: set[str] = set()
        self.kinds_differ = False

    def state(self, states: States) -> MixtureState:
        return MixtureState(self.components, *states, self._named, None, None)

    def matrices(self, states: States) -> dict[str, Array]:
        """By kind, those whose Wilke average is the effective coefficient."""
        count = self.components.count
        try:
            state = self.state(states)
            self.warnings += state.warnings
        except DiffplugError as error:
            raise DiffplugError(f"{in_general(error.args[0])} Narrow T, P or the composition.") from None
        self._phases |= set(state.phase.tolist())
        self.phase = one_phase(list(self._phases), "name the phase")
        plain = state._groups.gathered(leaders.maxwell_stefan, (count, count))
        factors = state._groups.gathered(exchanges, (count,))
        self.kinds_differ |= kinds_differ(factors)
        self._progress()
        return {"maxwell_stefan": plain, "fick": plain * factors[..., None]}

    def pure(self, place: int, states: States) -> tuple[list[float], float]:
        """The coefficients of a component's self-diffusion, and their worst miss. A filler where it is never alone."""
        region, (T, P) = self.region, (each[:200] for each in states[:2])
        if region.high[place] == 1 and not np.delete(region.low, place).any():
            with suppress(DiffplugError):
                state, series = self.state((T, P, np.eye(self.components.count)[place])), Series(region.T, region.P)
                target, design = np.log(state.effective("fick")[:, [place]]), series.design(T, P)
                row = series.solved(design, target, np.ones(target.shape), self.phase == "gas")[0]
                return row.tolist(), float(np.abs(np.expm1(design @ row - target[:, 0])).max())
        return [-20.0], 0.0


class _Fit:
    """The coefficients of one kind."""

    def __init__(self, package: _Package, is_symmetric: bool, states: States, matrices: Array) -> None:
        self._package, self._is_symmetric = package, is_symmetric
        self.pairs = list((combinations if is_symmetric else permutations)(range(package.components.count), 2))
        self._first, self._second = np.array(self.pairs, dtype=int).reshape(-1, 2).T
        self.series, emphasis = self._best_series(states, matrices), np.ones(len(matrices))
        for _ in range(4):
            # Leaning on the worst states evens the misses out.
            self.rows = self._solved(self.series, states, matrices, emphasis)
            misses = self.misses(self.series, self.rows, states, matrices)
            emphasis = emphasis * (0.3 + misses / (misses.max() + 1e-12)) ** 0.5
        self.worst = float(misses.max())

    def _solved(self, series: Series, states: States, matrices: Array, emphasis: Array) -> Array:
        """A pair counts as far as it holds back a component that it serves."""
        friction = fick.off_diagonal(matrices.shape[-1]) * states[2][:, None, :] / matrices
        shares = friction / np.maximum(friction.sum(axis=-1, keepdims=True), 1e-300)
        if self._is_symmetric:
            shares = np.maximum(shares, shares.swapaxes(1, 2))
        weights = (shares[:, self._first, self._second] + 0.01) * emphasis[:, None]
        targets = np.log(matrices[:, self._first, self._second])
        return series.solved(series.design(*states), targets, weights, self._package.phase == "gas")

    def misses(self, series: Series, rows: Array, states: States, matrices: Array) -> Array:
        """At each state, that of the worst component."""
        fitted, values = np.ones(matrices.shape), np.exp(np.minimum(series.design(*states) @ rows.T, 50.0))
        fitted[:, self._second, self._first] = values
        fitted[:, self._first, self._second] = values
        with np.errstate(all="ignore"):
            ratios = fick.effective(fitted, states[2]) / fick.effective(matrices, states[2])
        return np.asarray(np.abs(np.nan_to_num(ratios, nan=1.0) - 1).max(axis=1))

    def _best_series(self, states: States, matrices: Array) -> Series:
        region, sizes, attempts = self._package.region, _sizes(self._package.components), []
        (T, P, zs), half = states, len(matrices) * 2 // 3
        training, testing = (T[:half], P[:half], zs[:half]), (T[half:], P[half:], zs[half:])
        for choices in candidates(region.T, region.P, sizes):
            for series in choices:
                rows = self._solved(series, training, matrices[:half], np.ones(half))
                attempts.append((self.misses(series, rows, testing, matrices[half:]).max(), series))
            if min(each[0] for each in attempts) < _GOOD_ENOUGH:
                break
        return min(attempts, key=lambda each: each[0])[1]


def _whole_matrix(package: _Package, states: States) -> tuple[PairSeries | None, float]:
    """Every entry counts alike, where the effective coefficients hardly feel a pair of traces."""
    T, P, zs = (each[:_MATRIX_STATES] for each in states)
    first, second = np.triu_indices(package.components.count)
    targets = np.log(package.state((T, P, zs)).maxwell_stefan()[:, first, second])
    if not np.isfinite(targets).all():
        return None, np.nan
    attempts, is_training = [], np.arange(len(T)) % 4 > 0
    for choices in candidates(package.region.T, package.region.P, _sizes(package.components)):
        for series in choices:
            design, weights = series.design(T, P, zs), np.ones(targets[is_training].shape)
            for _ in range(3):
                rows = series.solved(design[is_training], targets[is_training], weights, package.phase == "gas")
                misses = np.abs(design @ rows.T - targets)
                weights = weights * (0.3 + misses[is_training] / (misses.max(axis=0) + 1e-12)) ** 0.5
            attempts.append((misses.max(), series, rows))
        if min(each[0] for each in attempts) < _GOOD_ENOUGH or rows.size > _MOST_CONSTANTS:
            break
    worst, series, rows = min(attempts, key=lambda each: each[0])
    pairs = zip(first.tolist(), second.tolist(), strict=True)
    return PairSeries(series, dict(zip(pairs, rows.tolist(), strict=True))), 1.2 * float(np.expm1(worst)) + 5e-4


def _sizes(components: Components) -> list[tuple[float, ...]]:
    masses = np.nan_to_num(components.masses, nan=1e3)
    return [tuple(((masses / masses.min()) ** power).tolist()) for power in (0.0, 0.5, 1.0)]


def fitted(
    components: Components, region: Region, phase: str | None, kind: str | None, progress: Callable[[], object]
) -> tuple[PackageForm, list[str]]:
    """The form, and the warnings that go with it. It holds both kinds, and its error is that of the worse."""
    package, random, count = _Package(components, region, phase, progress), np.random.default_rng(0), components.count
    size = int(np.clip(2e6 / count**2, 600, 6000))
    exact = package.matrices(states := region.drawn(size, random))
    is_ideal = np.array_equal(exact["fick"], exact["maxwell_stefan"])
    fits = {each: _Fit(package, each != "fick", states, exact[each]) for each in list(exact)[: 1 if is_ideal else 2]}
    worst, trials = max(each.worst for each in fits.values()), region.drawn(size, random)
    for reach in (0.1, 0.03, 0.01, 0.0):
        exact = package.matrices(trials)
        misses = np.max([fit.misses(fit.series, fit.rows, trials, exact[each]) for each, fit in fits.items()], axis=0)
        worst, places = max(worst, misses.max()), np.argsort(misses)[-20:]
        trials = region.near((trials[0][places], trials[1][places], trials[2][places]), reach, random)
    pures = [package.pure(place, states) for place in range(count)]
    alone = {(place, place): row for place, (row, _) in enumerate(pures)}
    by_kind = {
        each: PairSeries(fit.series, dict(zip(fit.pairs, fit.rows.tolist(), strict=True)) | alone)
        for each, fit in fits.items()
    }
    matrix, matrix_error = (None, np.nan) if components.ions else _whole_matrix(package, states)
    middle = package.state((states[0][:1], states[1][:1], states[2].mean(axis=0, keepdims=True)))
    worst = 1.1 * float(max(worst, *(miss for _, miss in pures))) + 5e-4
    warnings = warnings_of(package.warnings, worst, _ROUGH)
    form = PackageForm(
        components=list(components.labels),
        T=region.T,
        P=region.P,
        zs=list(zip(region.low.tolist(), region.high.tolist(), strict=True)),
        phase=package.phase,
        worst_error=worst,
        kind=kind,
        _by_kind={"fick": by_kind["maxwell_stefan"]} | by_kind,
        _identities=[str(each.identity) for each in components.substances],
        matrix_error=matrix_error,
        _matrix=matrix,
        _notes=(*cited(middle._groups.mixings), *(f"Warning: {text}" for text in warnings)),
    )
    if kind is None and package.kinds_differ:
        emit([WHICH_KIND], strict=False)
    return form, warnings
