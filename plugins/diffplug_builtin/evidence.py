"""Each model's measured error by class of system, as written by plugins/calibration/errors.py."""

from diffplug_builtin.tables import json_of


def measured_errors(model: str) -> dict[str, float]:
    return dict(json_of("evidence.json").get(model, {}))
