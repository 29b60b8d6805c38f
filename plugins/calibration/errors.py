"""Fits our correlations, then derives every model's expected errors and the intervals from systems left out of the fit."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

import diffplug as dp
from calibration import correlations, datasets
from calibration.common import BUILTIN, FOLDS, RESULTS, fold_of, measured_folder, write_json
from diffplug.batches import problem_of
from diffplug.contract.registry import REGISTRY
from diffplug.engine.choice import INTERVAL_FACTORS
from diffplug.evidence.scoring import AUTOMATIC, predictions, scores
from diffplug.files.cases import Case

_BAD_SYSTEM = 0.7
"""A system that is further off than this counts as this far: it is more likely a bad row than a bad model."""
_PRIOR_SYSTEMS = 2.0
"""A model's declared error counts as this many systems, which steadies a class that has few."""
_PRIOR_FACTOR = 2.2


def cross_validated(files: dict[str, list[Case]], models: list[str] | None) -> pd.DataFrame:
    """Predictions for every row, each made with constants fitted without its system."""
    training = files | {"published_fits": datasets.from_published_fits()}
    folds = {
        name: fold_of(correlations.system_key(problem_of(case.question)) for case in cases if case.question)
        for name, cases in files.items()
    }
    tables = []
    for fold in range(FOLDS):
        correlations.use_fit(training, fold)
        for name, cases in files.items():
            if left_out := [case for case, its_fold in zip(cases, folds[name], strict=True) if its_fold == fold]:
                tables.append(predictions(left_out, models).assign(file=name))
    write_json(BUILTIN / "regression.json", correlations.use_fit(training, FOLDS))
    return pd.concat(tables, ignore_index=True)


def own_errors(table: pd.DataFrame) -> dict[str, dict[str, float]]:
    """Each model's error by class, less the part that its inputs explain: the host adds that back."""
    declared = {model.name: model.error for model in dp.models()}
    usable = table[(table.model != AUTOMATIC) & table.in_range & table.predicted.notna()]
    systems = usable.groupby(["model", "class", "system"]).agg(miss=("miss", "mean"), inputs=("input_error", "mean"))
    errors: dict[str, dict[str, float]] = {}
    for (model, system_class), rows in systems.groupby(["model", "class"]):
        misses, trials = np.minimum(rows.miss, _BAD_SYSTEM), np.linspace(0.3, 1.0, 71)
        # The error of its own that, with each system's input error, gives the mean miss that was seen.
        totals = [np.hypot(share * misses.mean(), rows.inputs).mean() for share in trials]
        own = np.interp(misses.mean(), totals, trials) * misses.mean()
        errors.setdefault(model, {})[system_class] = float(
            (len(rows) * own + _PRIOR_SYSTEMS * declared[model]) / (len(rows) + _PRIOR_SYSTEMS)
        )
    return errors


def interval_factors(table: pd.DataFrame) -> dict[str, float]:
    """By class, the multiple of ln(1 + error) that holds 90 % of the misses, with each system weighing the same."""
    factors = {}
    for system_class, rows in table[table.predicted.notna()].groupby("class"):
        needed = (np.abs(np.log(rows.predicted / rows.measured)) / np.log1p(rows.error)).sort_values()
        weights = 1.0 / rows.system.map(rows.system.value_counts())[needed.index]
        found, count = np.interp(0.9, weights.cumsum() / weights.sum(), needed), rows.system.nunique()
        factors[system_class] = float(
            (count * found + 2 * _PRIOR_SYSTEMS * _PRIOR_FACTOR) / (count + 2 * _PRIOR_SYSTEMS)
        )
    return factors


def summary(table: pd.DataFrame) -> dict[str, Any]:
    automatic = table[table.model == AUTOMATIC]
    in_water = automatic["class"].isin(["aqueous", "gas_in_water"])
    sets = automatic.file.where(automatic.file != "liquid_dilute", np.where(in_water, "dilute_water", "dilute_organic"))
    by_set = scores(automatic.assign(set=sets), ["set"]).set_index("set")
    by_set["answered"] = automatic.predicted.notna().groupby(sets).mean()
    by_class = {
        system_class: rows.set_index("model")[["systems", "mean", "median"]].T.to_dict("list")
        for system_class, rows in scores(table).groupby("class")
    }
    answered = automatic[automatic.predicted.notna()]
    return {"sets": by_set.T.to_dict(), "covered": float(answered.covered.mean()), "classes": by_class}


def main() -> None:
    folder = measured_folder(__doc__)
    warnings.simplefilter("ignore", dp.DiffplugWarning)
    files = datasets.load(folder)
    # Twice: a rule for mixtures is built on the automatic dilute values, which the first round changes.
    for _ in range(2):
        _declare(own_errors(cross_validated(files, None)))
    table = cross_validated(files, None)
    automatic = table.model == AUTOMATIC
    factors = interval_factors(table[automatic])
    write_json(INTERVAL_FACTORS, factors)
    spread = table["class"].map(factors) * np.log1p(table.error)
    table["covered"] = np.abs(np.log(table.predicted / table.measured)) <= spread
    write_json(RESULTS / "accuracy.json", summary(table))
    print(pd.DataFrame(summary(table)["sets"]).T.round(3))


def _declare(errors: dict[str, dict[str, float]]) -> None:
    """Write the errors of the models that read them, and put them to use."""
    readers = {
        name: plugin for name, plugin in REGISTRY.plugins().items() if hasattr(plugin.namespace, "measured_errors")
    }
    errors = {name: by_class for name, by_class in errors.items() if name in readers}
    write_json(BUILTIN / "evidence.json", errors)
    for name, by_class in errors.items():
        readers[name].declared.errors.update(by_class)  # type: ignore[attr-defined]


if __name__ == "__main__":
    main()
