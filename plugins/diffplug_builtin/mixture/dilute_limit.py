"""The last resort for a weak solution of something that no mixing rule covers, such as a protein or a single ion."""

from typing import Any

from diffplug import Example, Model, hookimpl


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="dilute_limit",
        phases={"liquid"},
        requires={"mixture.dilute_solute"},
        solutes={"ion", "particle"},
        valid={"x": (0.0, 5e-3), "mixture.w": (0.0, 0.03)},
        composition=True,
        error=0.12,
        equation="D = D0",
        reference="The limit of infinite dilution",
        example=Example("Na+", "water", 298.15, 1.33e-9, c=1.0, source="textbook value"),
    )


@hookimpl
def diffusivity(mixture: Any) -> Any:
    return mixture.dilute_solute
