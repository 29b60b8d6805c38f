"""A tracer coefficient: a labelled solute molecule is a dilute solute, with the whole mixture as its solvent."""

from typing import Any

from diffplug import Example, Model, hookimpl


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="labelled_molecule",
        phases={"gas", "liquid", "supercritical"},
        requires={"mixture.solute_tracer"},
        kind="tracer",
        composition=True,
        error=0.05,
        equation="D1* = the solute's coefficient at infinite dilution in a mixed solvent of the mixture's composition",
        reference="The definition of a tracer coefficient",
        example=Example(
            "water",
            "methanol",
            298.15,
            2.299e-9,
            x=1.0,
            tolerance=0.002,
            source="water's self-diffusion, Holz et al. (2000)",
        ),
    )


@hookimpl
def diffusivity(mixture: Any) -> Any:
    return mixture.solute_tracer
