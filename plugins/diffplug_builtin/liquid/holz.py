"""Water's self-diffusion at ambient pressure."""

from typing import Any

from diffplug import Example, Model, hookimpl


@hookimpl
def diffusivity_model() -> Model:
    return Model(
        name="holz",
        phases={"liquid"},
        solutes={"water"},
        solvents={"water"},
        # Heavy water diffuses a fifth more slowly.
        valid={"T": (265.0, 383.0), "P": (0.0, 2e7), "solute.MW": (18.0, 18.1), "solvent.MW": (18.0, 18.1)},
        error=0.01,
        equation="D = 1.635e-8 (T/215.05 - 1)^2.063",
        reference="Holz, Heil and Sacco, Phys. Chem. Chem. Phys. 2, 4740 (2000)",
        example=Example("water", "water", 298.15, 2.299e-9, tolerance=0.001, source="the paper"),
    )


@hookimpl
def diffusivity(T: Any) -> Any:
    return 1.635e-8 * (T / 215.05 - 1) ** 2.063
