"""Each model's measured error by class of system, as written by plugins/calibration."""

import json
from functools import cache
from importlib.resources import files


@cache
def _table() -> dict[str, dict[str, float]]:
    table: dict[str, dict[str, float]] = json.loads(files("diffplug_builtin").joinpath("evidence.json").read_text())
    return table


def measured_errors(model: str) -> dict[str, float]:
    return _table().get(model, {})
