"""A dense mixture: one bridge from the dilute gas to the liquid, on the mixture's own density.

    ln(c MS) = (1 - g) ln(c D)_gas + g ln(c MS)_liquid + u_i + u_j - sum_k w_k u_k,    u_i = sum_k w_k delta_ik

The liquid is that of the components' stand-ins, and g says how like it the mixture is. delta_ik is what this bridge
misses for i dilute in pure k, so that every dilute limit is met. The densities are Peng and Robinson's.
"""

from collections.abc import Callable, Iterator

import numpy as np

from diffplug.mixtures import gaps
from diffplug.mixtures.components import Components
from diffplug.mixtures.limits import Limits
from diffplug.mixtures.pair_tables import Limit
from diffplug.numerics import (
    GAS_CONSTANT,
    VANISHING,
    Array,
    Floats,
    across,
    applied,
    dot,
    every,
    larger,
    or_else,
    ramp,
    soft_cap,
    some,
)
from diffplug.resolver.phase import Settled
from diffplug.resolver.pure.fluid import WILSON

_CONDENSING = (0.6, 1.4)
"""The reduced densities between which a fluid begins to count as a liquid."""


def _liquid_likeness(reduced_density: Floats, volume: Floats, liquid_volume: Floats) -> Floats:
    if not some(reduced_density > _CONDENSING[0]):
        return 0.0
    condensed = 1.0 if every(reduced_density >= _CONDENSING[1]) else ramp(reduced_density, *_CONDENSING)
    return condensed * soft_cap((liquid_volume / volume) ** 2, 1.0, 1.2)


def pure_phases(state: Settled) -> Iterator[tuple[Limit, Floats]]:
    """How the pure solvents are taken, with weights. None may boil while the mixture does not.

    So they are liquids in a liquid, and gases in a gas. A supercritical mixture passes from the one to the other.
    """
    as_liquid: Floats = float(state.phase == "liquid")
    if state.phase == "supercritical":
        assert state.critical is not None
        pressed, heated = np.log(state.P / state.critical.Pc), WILSON * np.log(state.T / state.critical.Tc)
        as_liquid = ramp(pressed / larger(pressed + heated, VANISHING), 0.3, 0.7)
    if some(as_liquid > 0):
        yield Limit.DENSE_LIQUID, as_liquid
    if some(as_liquid < 1):
        yield Limit.DENSE_GAS, 1.0 - as_liquid


def ln_bridged(
    components: Components, state: Settled, limits: Limits, in_gas: Array, in_liquid: Callable[[], Array]
) -> Array:
    """ln(MS), from the mixture's Maxwell-Stefan matrices as a dilute gas and as a liquid."""
    fluids, root, ideal = components.activity.fluids, components.activity.root(state), GAS_CONSTANT * state.T / state.P
    x = state.x.take(fluids, -1) + VANISHING
    weights = x * components.critical_volumes / across(x.dot(components.critical_volumes))
    misses = np.zeros(state.x.shape)
    for limit, share in pure_phases(state):
        table = components.tables.volumes(components.dense_fluids, limit.phase)
        volumes = limits.readings.plain(table).reshape(*x.shape[:-1], 3, -1)
        found, counts = (each.take(fluids, -1) for each in limits.in_dense(limit, state.dense_share * share >= 0.5))
        if not some(counts):
            continue
        counts = counts[..., None, :]
        delta = np.where(counts > 0, counts * (np.log(found) - _ln_of_pures(components, limits, volumes, ideal)), 0.0)
        if some(np.isnan(delta)):
            delta = or_else(gaps.as_the_others(delta, weights[..., None, :], 0.0))
        misses = misses + across(share) * applied(delta, weights)
    volume, liquid_volume = root.molar_volume, dot(x, volumes[..., 0, :]) / x.sum(axis=-1)
    logarithm = np.log(in_gas * across(volume / ideal, 2))
    if some((likeness := _liquid_likeness(root.reduced_density, volume, liquid_volume)) > 0):
        logarithm += across(likeness, 2) * (np.log(in_liquid() * across(volume / liquid_volume, 2)) - logarithm)
    logarithm += misses[..., None] + (misses - across(dot(misses.take(fluids, -1), weights)))[..., None, :]
    if state.phase == "liquid" and some(limits.lacks_gas):
        lacks = np.asarray(limits.lacks_gas)
        return np.where(lacks[..., None] | lacks[..., None, :], np.log(in_liquid()), logarithm)
    return logarithm


def _ln_of_pures(components: Components, limits: Limits, volumes: Array, ideal: Floats) -> Array:
    """The same bridge for each component dilute in each pure fluid."""
    fluids = components.activity.fluids
    liquid_volume, volume, reduced_density = volumes[..., 0:1, :], volumes[..., 1:2, :], volumes[..., 2:3, :]
    logarithm = np.log(limits.readings.of(Limit.GAS)[0].take(fluids, -1) * (volume / across(ideal, 2)))
    if some((likeness := _liquid_likeness(reduced_density, volume, liquid_volume)) > 0):
        logarithm += likeness * (np.log(limits.liquids[0].take(fluids, -1) * (volume / liquid_volume)) - logarithm)
    return logarithm
