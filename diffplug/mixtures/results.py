"""What a state offers, for one group of states. Matrices of N-1 rows have the last component eliminated."""

from collections.abc import Callable

import numpy as np

from diffplug.choice.result import LARGEST_ERROR, Result
from diffplug.errors import DiffplugError
from diffplug.mixtures import fick, leaders
from diffplug.mixtures.mixing import Mixing
from diffplug.numerics import Array, or_else, some
from diffplug.resolver.mixing.activity import partial_molar_volumes
from diffplug.resolver.scopes import Blend

_KINDS_DIFFER = 1.25
WHICH_KIND = (
    "Here the two kinds of effective coefficient differ by over 25 %. This is the Maxwell-Stefan kind, which leaves "
    "out the thermodynamic factor. For a flux from a concentration difference give kind='fick', or else "
    "kind='maxwell_stefan'."
)


def checked_kind(kind: object) -> str | None:
    if kind is not None and (not isinstance(kind, str) or kind not in ("fick", "maxwell_stefan")):
        raise DiffplugError(f"kind must be 'fick' or 'maxwell_stefan', not {kind!r:.40}.")
    return kind


def kinds_differ(factors: Array) -> bool:
    return bool(factors.max() > _KINDS_DIFFER or factors.min() < 1 / _KINDS_DIFFER)


def is_ideal(mixing: Mixing) -> bool:
    return mixing.is_ideal_gas and "factor" not in mixing.matrices and mixing.supplied_slopes is None


def exchanges(mixing: Mixing) -> Array:
    """Each effective coefficient of Fick's kind over that of Maxwell and Stefan's."""
    with np.errstate(all="ignore"):
        return fick.exchanges(mixing.factor, mixing.x)


def factor(mixing: Mixing) -> Array:
    whole = mixing.factor
    return whole[..., :-1, :-1] - whole[..., :-1, -1:]


def maxwell_stefan(mixing: Mixing) -> Array:
    """With the tracer coefficients on its diagonal."""
    matrix = leaders.maxwell_stefan(mixing)
    matrix = (matrix + matrix.swapaxes(-1, -2)) / 2
    return np.where(fick.off_diagonal(mixing.components.count), matrix, leaders.tracers(mixing)[..., None])


def fick_matrix(mixing: Mixing, frame: str) -> Array:
    molar = fick.molar_frame(leaders.maxwell_stefan(mixing), mixing.x, factor(mixing))
    if frame == "molar":
        return molar
    if frame == "mass":
        masses = np.array([each.MW for each in mixing.components.substances])
        return fick.in_frame(molar, mixing.x, masses, is_mass=True)
    if (volumes := mixing.matrices.get("partial_molar_volumes")) is None:
        whole = Blend(mixing.fluids.own_pures, np.atleast_2d(mixing.x).T)
        volumes = partial_molar_volumes(whole, np.atleast_1d(mixing.state.dense_share)).reshape(mixing.x.shape)
    return fick.in_frame(molar, mixing.x, volumes, is_mass=False)


def effective(mixing: Mixing, kind: str | None) -> Array:
    values = fick.effective(leaders.maxwell_stefan(mixing), mixing.x)
    if kind == "fick" and not is_ideal(mixing):
        values = values * exchanges(mixing)
    return np.where(is_alone, leaders.tracers(mixing), values) if some(is_alone := np.isnan(values)) else values


def spreads(plain: Mixing, of: str) -> Array:
    """The 90 % interval of "effective", "tracer" or "maxwell_stefan" is the value times or over exp(spread)."""
    mixing, count = plain.like(plain.x, plain.given, explain=True), plain.components.count

    def by_component(account: Callable[[Mixing, int], Result]) -> Array:
        found = np.transpose([account(mixing, place).spread for place in range(count)]).reshape(mixing.x.shape)
        return or_else(found, 2.0 * np.log1p(LARGEST_ERROR))

    if of == "tracer":
        return by_component(leaders.as_labelled)
    each = np.zeros(mixing.x.shape) if "maxwell_stefan" in mixing.matrices else by_component(leaders.account)
    if of == "effective":
        return each
    pairs = np.log(fick.both_ways(np.exp(each)[..., None] * np.ones(count), mixing.x))
    return np.where(fick.off_diagonal(count), pairs, by_component(leaders.as_labelled)[..., None])
