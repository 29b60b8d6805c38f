"""Fits the constants of our own correlations, to all systems and to each cross-validation fold."""

import inspect
from collections.abc import Iterator
from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

import diffplug as dp
from calibration.common import FOLDS, fold_of, robust_ridge, weights_by
from diffplug.batches import grouped, problem_of, states_of
from diffplug.contract.model import PHASES
from diffplug.engine import domain
from diffplug.engine.candidate import Declared
from diffplug.files.cases import Case
from diffplug.resolver.scopes import Mixture, States

MODELS = {
    "gas_blend": "gas", "aqueous_friction": "liquid", "aqueous_gas": "liquid", "organic_friction": "liquid",
    "self_friction": "liquid", "self_packing": "liquid", "co2_friction": "dense",
}  # fmt: skip
RIDGE = 1e-3
TRUST = {"published_fits": 0.45, "textbook_water": 0.7, "textbook_nonaqueous": 0.7, "gas_handbook": 0.8}
_SELF_ROWS_AMONG_PAIRS = 0.5
_GUESSED_VISCOSITY = 0.1


@dataclass
class Rows:
    terms: dict[str, Any]
    target: Any
    trust: Any
    system: str


def system_key(problem: Any) -> str:
    """The same for a pair in either order and at any composition, so that a whole system leaves a fit together."""
    return " ".join(sorted({each.name for each in (problem.system.solute, *problem.system.solvents)}))


def _mixtures(files: dict[str, list[Case]]) -> Iterator[tuple[Mixture, Any, float, str]]:
    """Each group of dilute measurements in one solvent and one phase, with its values, trust and system."""
    for name, cases in files.items():
        for question, places in grouped(cases):
            members = [cases[place] for place in places]
            problem, states = problem_of(question), states_of(members)
            if states.has_composition or question.cosolvent:
                continue
            outcome = problem.evaluate(states, explain=True)
            for phase in set(outcome.phase.tolist()):
                used = outcome.phase == phase
                scope = States(states.T[used], outcome.pressure[used], PHASES[phase])
                measured = np.array([case.D for case in members])[used]
                yield (
                    problem.mixture(scope, np.zeros(used.sum()), {}),
                    measured,
                    TRUST.get(name, 1.0),
                    system_key(problem),
                )


def _rows_for(model: dp.Model, form: Any, mixture: Mixture, measured: Any, trust: float, system: str) -> Rows | None:
    if (
        mixture.phase not in model.phases
        or domain.class_mismatch(model, mixture)
        or domain.ionic_mismatch(model, mixture)
    ):
        return None
    try:
        inputs = {key: domain.fetch(mixture, key) for key in model.requires}
        used = np.ones(len(measured), dtype=bool)
        for key, (low, high) in model.valid.items():  # type: ignore[misc]
            used &= (domain.fetch(mixture, key).value >= low) & (domain.fetch(mixture, key).value <= high)
    except dp.Unavailable:
        return None
    arguments = {
        role: Declared(
            role, {key.partition(".")[2]: each.value for key, each in inputs.items() if key.startswith(role)}
        )
        for role in ("solute", "solvent")
    } | {"T": mixture.T, "P": mixture.P}
    baseline, terms = form(*(arguments[name] for name in inspect.signature(form).parameters))
    if "solvent.viscosity" in inputs:
        trust = trust / np.hypot(1.0, inputs["solvent.viscosity"].error / _GUESSED_VISCOSITY)
    if mixture.is_self and "mixture.is_self" not in model.valid:
        trust = trust * _SELF_ROWS_AMONG_PAIRS

    def kept(values: Any) -> Any:
        return np.broadcast_to(values, used.shape)[used]

    return Rows(
        {name: kept(term) for name, term in terms.items()}, kept(np.log(measured / baseline)), kept(trust), system
    )


def fit_all(files: dict[str, list[Case]]) -> list[dict[str, dict[str, float]]]:
    """The constants with each fold left out in turn, and last those from all systems."""
    fits: list[dict[str, dict[str, float]]] = [{} for _ in range(FOLDS + 1)]
    declarations, mixtures = {model.name: model for model in dp.models()}, list(_mixtures(files))
    for name, family in MODELS.items():
        form = import_module(f"diffplug_builtin.{family}.{name}").form
        parts = [rows for each in mixtures if (rows := _rows_for(declarations[name], form, *each))]
        design = np.vstack([np.column_stack(list(part.terms.values())) for part in parts])
        target, trust = (np.concatenate([getattr(part, field) for part in parts]) for field in ("target", "trust"))
        systems = np.array([part.system for part in parts for _ in part.target])
        weights, folds = weights_by(systems) * trust, fold_of(systems)
        for fold, fit in enumerate(fits):
            used = folds != fold
            constants = robust_ridge(design[used], target[used], weights[used], RIDGE)
            fit[name] = dict(zip(parts[0].terms, constants.tolist(), strict=True))
    return fits
