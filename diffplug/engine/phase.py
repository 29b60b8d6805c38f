"""Finds the phase, and how near a state is to the next, so that nothing steps where a phase's name changes."""

from typing import Any

import numpy as np

from diffplug.contract.model import PHASES
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import Mask
from diffplug.resolver.pure.fluid import NEAR_CRITICAL
from diffplug.resolver.scopes import Fluid

GAS, LIQUID, SUPERCRITICAL = (PHASES.index(name) for name in ("gas", "liquid", "supercritical"))
TWO_PHASES = (
    "This composition looks to be part liquid and part vapour. The larger part's phase is used; name it with phase=."
)

_CROWDED = 0.07
"""Helium at 3 bar is past its critical point but is no dense fluid: that also takes this much `nonideality`."""


def checked_phase(phase: Any) -> str | None:
    if phase is not None and (not isinstance(phase, str) or phase not in PHASES):
        raise DiffplugError(f"phase must be 'gas', 'liquid' or 'supercritical', not {phase!r:.60}.")
    return phase


def _compression(fluid: Fluid) -> Any:
    """Above 1 a fluid hotter than its Tc is called supercritical."""
    return np.minimum(fluid.reduced_pressure, fluid.nonideality / _CROWDED)


def stable_phase(fluid: Fluid) -> tuple[Any, Mask]:
    """The phase of each state, as an index into PHASES, and where a mixture seems to hold two.

    `fluid` is taken as a gas. A mixture is judged by Raoult's law, with Wilson's extrapolation for dissolved gases.
    """
    try:
        Tr, ratios = fluid.reduced_temperature, np.array([each.vapor_pressure for each in fluid.components]) / fluid.P
    except Unavailable as missing:
        raise DiffplugError(f"The phase of {fluid.name} cannot be found, as {missing}. Name it with phase=.") from None

    def vapour_exceeds(fraction: float) -> Mask:
        """The sign of the Rachford-Rice sum."""
        return np.asarray((fluid.fractions * (ratios - 1) / (1 + fraction * (ratios - 1))).sum(axis=0) > 0)

    is_liquid = (Tr < 1) & ~vapour_exceeds(0.5)
    if len(ratios) > 1:
        is_liquid |= (Tr < 1) & (fluid.reduced_pressure >= 1)  # Raoult's law means nothing at such a pressure.
    phases = np.where(is_liquid, LIQUID, GAS)
    if (Tr >= 1).any() and (fluid.reduced_pressure >= 1).any():
        phases[(Tr >= 1) & (_compression(fluid) >= 1)] = SUPERCRITICAL
    if len(ratios) == 1:
        return phases, np.zeros(phases.shape, dtype=bool)
    return phases, vapour_exceeds(0.15) & ~vapour_exceeds(0.9) & ((Tr < 0.8) | (fluid.reduced_pressure < 0.5))


def phase_to_evaluate(fluid: Fluid, named: str | None) -> tuple[Any, Mask]:
    """As `stable_phase`, but a named liquid stays liquid, and a named gas stays gas wherever it is below Tc."""
    nowhere = np.zeros(fluid.T.shape, dtype=bool)
    if named is None and "macromolecule" in fluid.classes:
        named = "liquid"
    if named is None:
        return stable_phase(fluid)
    if named == "liquid" or not fluid.find("vapor_pressure") or not fluid.find("Vc"):
        return np.full(fluid.T.shape, PHASES.index(named)), nowhere
    phases = stable_phase(fluid)[0]
    return np.where(phases == LIQUID, GAS, phases) if named == "gas" else phases, nowhere


def leaving(fluid: Fluid, phases: Any) -> Any:
    """From 0 to 1 as a state nears the line past which its phase is called something that is not among `phases`."""
    if len(phases) == len(PHASES) or not fluid.find("Tc") or not fluid.find("Vc"):
        return 0.0
    nearness: Any = 0.0
    if "supercritical" not in phases:
        start, end = NEAR_CRITICAL
        nearness = (
            (fluid.reduced_temperature - start) / (end - start)
            if fluid.phase == "liquid"
            else (_compression(fluid) - 0.7) / 0.3
        )
    elif fluid.phase == "supercritical":
        if "liquid" not in phases:
            nearness = (1.01 - fluid.reduced_temperature) / 0.01
        if "gas" not in phases:
            nearness = np.maximum(nearness, (1.1 - _compression(fluid)) / 0.1)
    return np.minimum(np.maximum(nearness, 0.0), 1.0)
