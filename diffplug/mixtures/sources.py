"""The models and the expected errors behind a mixture's dilute limits."""

from collections.abc import Mapping, Sequence
from itertools import product

import numpy as np

from diffplug.choice.domain import Regime
from diffplug.choice.result import LARGEST_ERROR
from diffplug.contract.registry import models
from diffplug.errors import Unavailable
from diffplug.mixtures.dense import pure_phases
from diffplug.mixtures.mixing import Mixing
from diffplug.mixtures.pair_tables import Limit
from diffplug.numerics import Floats, or_else
from diffplug.resolver.given import GIVEN

_UNKNOWN_ERROR = 0.5
_FILLED_IN = "as in the other solvents", LARGEST_ERROR


def limits_of(mixing: Mixing) -> list[tuple[Limit, Floats]]:
    """The solvents that these states rest on, with their shares."""
    found: list[tuple[Limit, Floats]] = []
    for regime, share in mixing.regimes:
        if regime is Regime.DENSE:
            found += [(limit, share * part) for limit, part in pure_phases(mixing.state)]
        else:
            found.append((Limit.LIQUID if regime is Regime.LIQUID else Limit.GAS, share))
    return found


def of_limits(
    mixing: Mixing, pairs: Mapping[tuple[int, int], Floats], limits: Sequence[tuple[Limit, Floats]]
) -> tuple[str, Floats]:
    """The models' names, and their mean error, for pairs of (solute, solvent) with weights."""
    names: dict[str, None] = {}
    error: Floats = 0.0
    for ((i, j), weight), (limit, share) in product(pairs.items(), limits):
        if not np.any(weight):
            continue
        try:
            result = mixing.components.tables.explained(limit, i, j, mixing.fluids.pures[j])
        except Unavailable:
            continue
        if result.parts:
            names |= dict.fromkeys(result.weights)
            error = error + weight * share * or_else(result.error, _UNKNOWN_ERROR)
    return " and ".join(names), error


def pair_sources(mixings: Sequence[Mixing], is_brief: bool = False) -> list[dict[str, object]]:
    """Over an array of states, all the models and the largest error.

    A salt is nobody's solvent, so its column lacks nothing. `is_brief` leaves out such gaps.
    """
    rows: list[dict[str, object]] = []
    substances = mixings[0].components.substances if mixings else ()
    for j, i in product(range(len(substances)), repeat=2):
        found = [_source(each, i, j) for each in mixings]
        if is_brief and substances[j].is_only_a_solute and not any(found):
            continue
        used, errors = zip(*(each or _FILLED_IN for each in found), strict=True)
        names = {"solute": substances[i].name, "solvent": substances[j].name}
        rows.append({**names, "model": ", ".join(dict.fromkeys(used)), "error": max(errors)})
    return rows


def leaders_used(mixings: Sequence[Mixing]) -> dict[str, str]:
    """The models that have led the theory, by the component or the pair that they spoke for."""
    used: dict[str, dict[str, None]] = {}
    for mixing in mixings:
        names, led = [each.name for each in mixing.components.substances], mixing.led
        runs = {f"{names[i]} in the mixture": result for i, result in led.labelled.items()}
        runs |= {f"{names[i]} with {names[j]}": pair.result for (i, j), pair in led.pairs.items()}
        for subject, result in runs.items():
            for model in result.weights:
                if model not in mixing.components.assumed:
                    used.setdefault(subject, {})[model] = None
    return {subject: ", ".join(models) for subject, models in used.items()}


def cited(mixings: Sequence[Mixing]) -> list[str]:
    """The same as lines of text, with the rule and the papers."""
    rows, rule = pair_sources(mixings), mixings[0].components.rule
    lines = [
        f"  {row['solute']} in {row['solvent']}: {row['model']}, expected error {row['error']:.0%}" for row in rows
    ]
    used = {row["model"] for row in rows}
    papers = [f"  {model.name}: {model.reference}" for model in models() if model.name in used]
    if rule and not mixings[0].is_ideal_gas:
        papers.append(f"  {rule.name}, the mixing rule: {rule.reference}")
    return ["The dilute limits behind them:", *lines, "Sources:", *papers]


def _source(mixing: Mixing, i: int, j: int) -> tuple[str, float] | None:
    if mixing.matrices.keys() & {"dilute", "maxwell_stefan"}:
        return GIVEN, 0.0
    limit, _ = max(limits_of(mixing), key=lambda each: float(np.mean(each[1])))
    try:
        with np.errstate(all="ignore"):
            result = mixing.components.tables.explained(limit, i, j, mixing.fluids.pures[j])
            return next(iter(result.weights)), float(or_else(result.error, LARGEST_ERROR).max())
    except (Unavailable, StopIteration):
        return None
