"""A model's declaration in words, for the command and the catalogue."""

import math

from diffplug.contract.catalogue import property_of
from diffplug.contract.model import STATE_UNITS, Model, Parameter


def describe_range(key: str, bounds: tuple[float, float] | str) -> str:
    if isinstance(bounds, str):
        return f"{key} as fitted for the pair"
    unit = STATE_UNITS[key] if key in STATE_UNITS else property_of(key).unit
    low, high = bounds
    span = (
        f"up to {high:.4g}"
        if low in (0, -math.inf)
        else f"from {low:.4g}"
        if high == math.inf
        else f"{low:.4g} to {high:.4g}"
    )
    return f"{key} {span} {unit}".strip()


def _describe_parameter(name: str, parameter: Parameter) -> str:
    default = parameter.default
    origin = f"default {default}" if default is not None else "optional" if parameter.optional else "required"
    return f"{name} ({', '.join(filter(None, (parameter.unit, parameter.about, origin)))})"


def describe(model: Model) -> dict[str, str]:
    uses = [f"{model.kind} at any composition"] * model.composition + ["mixed solvents"] * model.mixed_solvent
    domain = [", ".join(sorted(model.phases)), *uses]
    domain += [
        f"{role}: {', '.join(sorted(words))}"
        for role, words in (("solutes", model.solutes), ("solvents", model.solvents))
        if words
    ]
    domain += [describe_range(key, bounds) for key, bounds in model.valid.items()] + ["only when named"] * (
        not model.automatic
    )
    by_class = [f"{name} {error:.0%}" for name, error in sorted(model.errors.items())]
    fields = {
        "name": model.name,
        "equation": model.equation,
        "domain": "; ".join(domain),
        "inputs": ", ".join(sorted(model.requires)),
        "parameters": "; ".join(_describe_parameter(*item) for item in model.parameters.items()),
        "error": ", ".join([*by_class, f"{'otherwise ' * bool(by_class)}{model.error:.1%}"]),
        "source": model.reference,
    }
    return {label: text for label, text in fields.items() if text}
