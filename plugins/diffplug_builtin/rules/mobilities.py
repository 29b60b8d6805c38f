"""A liquid mixture from one quantity: the mobility M_i of a labelled molecule. docs/theory.md explains what follows.

    M_i mu^a = sum_j y_j D0_ij mu_j^a       y are the fractions among the solvents
    MS_ij = M_i M_j sum_k x_k/M_k           Darken's relation, for an ideal mixture
    R' = H^p R H^p,  p = (1 - b)/2          so that a pair has Fick = (x_2 M_1 + x_1 M_2) G^b

R and H are the friction and the thermodynamic factor as symmetric matrices, scaled by sqrt(x). In the code i runs down
and j across, and a friction is 1/MS. plugins/calibration/mixtures.py fits a and b.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from diffplug import Rule, hookimpl
from diffplug_builtin.mixture import own_pairs
from diffplug_builtin.mixture.scaled import bulk_of
from diffplug_builtin.regression import REFERENCE
from diffplug_builtin.rules.common import VANISHING
from diffplug_builtin.tables import json_of

CONSTANTS = "mixture/mobility.json"
_KNEE, _FLOOR = 0.25, 0.05
"""A friction below the first share of its ideal value is bent towards the second. No pair alone comes so low."""
_LEAST_FACTOR = 0.01
_IONIC = frozenset({"ion", "salt", "strong_acid"})


class _Fixed(NamedTuple):
    """What follows from the list of components alone."""

    bulk: Any
    """From 0 for a small molecule to 1 for what feels the whole viscosity: a large one or an ion. None if all are 0."""
    twins: Any
    fits: Any


@lru_cache(maxsize=256)
def _of_the_list(
    cas: tuple[str | None, ...], classes: tuple[frozenset[str], ...], kinds: tuple[int, ...], masses: bytes
) -> _Fixed:
    bulk = np.maximum(bulk_of(np.frombuffer(masses)), [not _IONIC.isdisjoint(each) for each in classes])
    return _Fixed(bulk[:, None] if bulk.any() else None, np.equal.outer(kinds, kinds) + 0.0, own_pairs.matrices(cas))


forget = _of_the_list.cache_clear
"""To be called after a change to the table of pairs."""


def mobilities(mixture: Any, power: Any) -> Any:
    relative = mixture.viscosities / np.asarray(mixture.viscosity)[..., None]
    return _applied(mixture.dilute * relative[..., None, :] ** power, mixture.solvent_fractions)


def _applied(matrix: Any, vector: Any) -> Any:
    return matrix.dot(vector) if vector.ndim == 1 else (matrix @ vector[..., None])[..., 0]


def _softening(x: Any, Q: Any, p: float) -> Any:
    """K, where H^p = I + sqrt(x) K sqrt(x) as H = I + sqrt(x) Q sqrt(x). No x is divided by."""
    if x.shape[-1] == 2:
        shift = x.T[0] * Q.T[0, 0] + x.T[1] * Q.T[1, 1]
        return Q * np.asarray(p + shift * _bend(shift, p))[..., None, None]
    scaled = Q * np.sqrt(x)[..., None, :]
    shifts, vectors = np.linalg.eigh(np.sqrt(x)[..., None] * scaled)
    directions = scaled @ vectors
    return p * Q + (directions * _bend(shifts, p)[..., None, :]) @ directions.swapaxes(-1, -2)


def _bend(shift: Any, p: float) -> Any:
    """((1 + s)^p - 1 - p s)/s^2. Near zero, where it has no digits left, it is taken a little way off."""
    s = np.maximum(np.copysign(np.maximum(abs(shift), 1e-5), shift), _LEAST_FACTOR - 1.0)
    return (np.expm1(p * np.log1p(s)) - p * s) / (s * s)


def _kept_positive(friction: Any, ideal: Any, x: Any, twins: Any) -> Any:
    """Near a split, a friction can come out negative. It is raised, and the others give up as much.

    So each labelled molecule keeps its mobility, but for what was added between twins, which no Fick matrix feels.
    """
    ratio = friction / ideal
    if not np.count_nonzero(ratio < _KNEE):
        return friction
    depth = np.maximum(_KNEE - ratio, 0.0) / (_KNEE - _FLOOR)
    added = ideal * (_KNEE - _FLOOR) * (depth - np.tanh(depth))
    pulls = (friction + added) * x[..., None, :]
    excess = (added * (1.0 - twins) * x[..., None, :]).sum(axis=-1) / pulls.sum(axis=-1)
    kept = 1.0 - excess
    # Scaling a row and a column both takes too much, and this is the shortfall.
    short = kept * (pulls * excess[..., None, :]).sum(axis=-1)
    share = short / ((x * short).sum(axis=-1, keepdims=True) + VANISHING)
    return (friction + added) * kept[..., None] * kept[..., None, :] + short[..., None] * share[..., None, :]


def maxwell_stefan(mixture: Any, k: Mapping[str, float]) -> Any:
    fixed = _of_the_list(tuple(mixture.cas), tuple(mixture.classes), tuple(mixture.kinds), mixture.MW.tobytes())
    x, a = mixture.x + VANISHING, k["viscosity"]
    drag = 1.0 / mobilities(mixture, a if fixed.bulk is None else a + (1.0 - a) * fixed.bulk)
    pulls = x * drag
    scale = 1.0 / pulls.sum(axis=-1)[..., None, None]
    ideal = drag[..., None] * drag[..., None, :] * scale
    if not fixed.fits and not np.count_nonzero(mixture.slopes):
        return 1.0 / ideal
    K = _softening(x, mixture.slopes, (1.0 - k["factor"]) / 2)
    # R is diag(drag) less a matrix of rank one. These are the terms of H^p R H^p that lie off the diagonal.
    softened = drag + _applied(K, pulls)
    friction = softened[..., None] * softened[..., None, :] * scale
    friction -= K * (drag[..., None] + drag[..., None, :]) + (K * pulls[..., None, :]) @ K
    if fixed.fits:
        amounts = x.dot(fixed.twins)
        change = friction * np.expm1(-own_pairs.correction(fixed.fits, amounts, mixture.T))
        # The friction between twins makes up for it, so that the mobilities stay.
        friction += change - fixed.twins * (_applied(change, x) / amounts)[..., None]
    friction = _kept_positive(friction, ideal, x, fixed.twins)
    return 2.0 / (friction + friction.swapaxes(-1, -2))


@hookimpl
def diffusivity_rule() -> Rule:
    return Rule(
        name="mobilities",
        compute=lambda mixture: maxwell_stefan(mixture, json_of(CONSTANTS)["constants"]),
        error=0.18,
        equation="M_i mu^a = sum_j y_j D0_ij mu_j^a,  MS_ij = M_i M_j sum_k(x_k/M_k),  R' = H^p R H^p,  p = (1 - b)/2",
        reference=f"Darken, Trans. AIME 175, 184 (1948); {REFERENCE}",
        arrays=True,
        reduces_to=("mobility",),
    )
