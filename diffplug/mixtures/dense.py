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
from diffplug.mixtures.pure_fluids import Alone, liquid_likeness
from diffplug.numerics import (
    GAS_CONSTANT,
    VANISHING,
    Array,
    Floats,
    Places,
    across,
    applied,
    dot,
    larger,
    or_else,
    ramp,
    some,
)
from diffplug.resolver.phase import Settled
from diffplug.resolver.pure.fluid import WILSON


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
        alone = components.pure_fluids(limit).at(state.T, state.P, limits.readings.is_direct)
        found, counts = limits.in_dense(limit, alone.relevance, state.dense_share * share >= 0.5)
        if not some(counts := counts.take(fluids, -1)[..., None, :]):
            continue
        delta = np.where(counts > 0, counts * _ln_missed(found, alone, limits, fluids), 0.0)
        if some(np.isnan(delta)):
            delta = or_else(gaps.as_the_others(delta, weights[..., None, :], 0.0))
        misses = misses + across(share) * applied(delta, weights)
    # The stand-ins are the same for either limit.
    volume, liquid_volume = root.molar_volume, dot(x, alone.liquid_volume) / x.sum(axis=-1)
    logarithm = np.log(in_gas * across(volume / ideal, 2))
    if some((likeness := liquid_likeness(root.reduced_density, volume, liquid_volume)) > 0):
        logarithm += across(likeness, 2) * (np.log(in_liquid() * across(volume / liquid_volume, 2)) - logarithm)
    logarithm += misses[..., None] + (misses - across(dot(misses.take(fluids, -1), weights)))[..., None, :]
    if state.phase == "liquid" and some(limits.lacks_gas):
        lacks = np.asarray(limits.lacks_gas)
        return np.where(lacks[..., None] | lacks[..., None, :], np.log(in_liquid()), logarithm)
    return logarithm


def _ln_missed(found: Array, alone: Alone, limits: Limits, fluids: Places) -> Array:
    """delta: each component's value in each pure fluid, over what the same bridge gives there."""
    bridged = limits.readings.of(Limit.GAS)[0].take(fluids, -1)
    if some(alone.likeness):
        bridged *= (limits.liquids[0].take(fluids, -1) / bridged) ** alone.likeness[..., None, :]
    return np.log(found.take(fluids, -1) / (bridged * alone.scale[..., None, :]))
