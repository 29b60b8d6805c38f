"""The phase of a list of compounds at any states. Fractions are shaped (..., compounds)."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.contract.catalogue import mixes, provides
from diffplug.contract.model import PHASES
from diffplug.errors import DiffplugError, Unavailable
from diffplug.numerics import ATMOSPHERE, VANISHING, Array, across, dot, every, larger, once, pick, ramp, smaller, some
from diffplug.resolver.chemistry import chemistry_of
from diffplug.resolver.mixing.pseudo_critical import Critical, one_fluid
from diffplug.resolver.pure.fluid import REAL_GAS, rough_nonideality
from diffplug.resolver.pure.peng_robinson import Root
from diffplug.resolver.scopes import HYPOTHETICAL_FROM, Fluid, Pure, States, Substance

GAS, LIQUID, SUPERCRITICAL = (PHASES.index(name) for name in ("gas", "liquid", "supercritical"))
TWO_PHASES = (
    "This composition looks to be part liquid and part vapour. The larger part's phase is used; name it with phase=."
)
BOILING_BRINE = "This solution would boil at this pressure. Its salts stay behind, so the result is for the liquid."
CROWDED = 0.07
"""Helium at 3 bar is past its critical point but is no dense fluid: that also takes this much `nonideality`."""

_HOT_LIQUID = (0.8, HYPOTHETICAL_FROM)
"""The range of T/Tc over which a liquid of like molecules comes to be treated as a dense fluid."""
_GAS_LADEN = (0.04, 0.15)
_EARLIER, _LATER = 0.34, 0.14
"""How far that range widens where a gas meets a heavy liquid, as the two treatments then differ most."""
_SALTY = 1e-5
"""The mole fraction of ions from which a mixture is a solution, and no dusty gas."""
_VAPOUR_FRACTIONS = np.array([0.15, 0.5, 0.9])


def checked_phase(phase: Any) -> str | None:
    if phase is not None and (not isinstance(phase, str) or phase not in PHASES):
        raise DiffplugError(f"phase must be 'gas', 'liquid' or 'supercritical', not {phase!r:.60}.")
    return phase


@dataclass
class Settled:
    """States of one phase. `index` gives their places in the user's arrays."""

    T: Any
    P: Any
    x: Any
    phase: str
    index: Any
    y: Any
    """The fractions among the compounds that are fluids of their own."""
    critical: Critical | None
    medium: "Medium"
    cautions: dict[str, Any] = field(default_factory=dict)
    root: Root | None = None
    cubic_slopes: Array | None = None
    """These two keep the equation of state's solution, which the activities and the densities both need."""

    @once
    def dense_share(self) -> Any:
        """How far the treatment of a dense fluid has taken over from that of a liquid, or of an ideal gas."""
        if self.critical is None:
            return 0.0 * self.T
        if self.phase != "liquid":
            return ramp(rough_nonideality(self.T, self.P, self.critical), *REAL_GAS)
        if not some((reduced := self.T / self.critical.Tc) > _HOT_LIQUID[0] - _EARLIER):
            return 0.0 * self.T
        unlike = self._variance**2 / (self._variance**2 + 0.01)
        return ramp(reduced, _HOT_LIQUID[0] - _EARLIER * unlike, _HOT_LIQUID[1] + _LATER * unlike)

    @once
    def _variance(self) -> Any:
        """Of the components' critical temperatures, relative to their mean. It is large where a gas meets a liquid."""
        each = self.medium.critical_temperatures
        return self.y.dot(each**2) / self.y.dot(each) ** 2 - 1.0

    @once
    def cluster_share(self) -> Any:
        """How far the mixture's nonideality comes from molecules that cluster, as in an ordinary liquid.

        In a gas-laden liquid or a dense fluid it comes from the density, which the friction already feels.
        """
        if self.critical is None:
            return 1.0
        return (self.phase == "liquid") * (1.0 - self.dense_share) * (1.0 - ramp(self._variance, *_GAS_LADEN))

    @once
    def present(self) -> tuple[int, ...]:
        return tuple((self.x if self.x.ndim == 1 else self.x.max(axis=0)).nonzero()[0].tolist())

    @once
    def dissolved(self) -> Any:
        """From 0 to 1, how far each compound is only a solute here."""
        medium = self.medium
        return 0.0 if medium.is_simple else medium.dissolved(self.x) if self.phase == "liquid" else medium.never_fluid

    @once
    def undissolved(self) -> Any:
        """The mole fraction that makes the fluid."""
        return 1.0 if self.medium.is_simple else dot(self.x, 1.0 - self.dissolved)

    @once
    def solvent_fractions(self) -> Any:
        """Of the compounds that make the fluid."""
        if self.medium.is_simple:
            return self.x
        amounts = self.x * (1.0 - self.dissolved) + VANISHING
        return amounts / amounts.sum(axis=-1, keepdims=True)

    @property
    def states(self) -> States:
        return States(np.atleast_1d(self.T), np.atleast_1d(self.P), self.phase, self.index)

    def subset(self, members: Any) -> "Settled":
        if every(members):
            return self
        cautions = {text: np.broadcast_to(where, self.T.shape)[members] for text, where in self.cautions.items()}
        critical = self.critical and Critical(*(each[members] for each in self.critical))
        T, P, x, index, y = (each[members] for each in (self.T, self.P, self.x, self.index, self.y))
        return Settled(T, P, x, self.phase, index, y, critical, self.medium, cautions)


def _ions_that_stay(compound: Substance) -> float:
    """For each formula unit, when its solution boils. Of the strong acids, sulfuric stays and hydrochloric does not."""
    is_fixed_acid = "strong_acid" in compound.classes and (Tb := compound.find("Tb")) and Tb.value > 500.0
    if "salt" in compound.classes or is_fixed_acid:
        return sum(count for _, count in compound.identity.ions)
    return float("ion" in compound.classes)


class Medium:
    """`tabulate(fluids)` may give a quicker function of T for the logarithms of their vapour pressures."""

    def __init__(self, substances: tuple[Substance, ...], tabulate: Callable[[Any], Any] | None = None) -> None:
        self.substances = substances
        classes = [each.classes for each in substances]
        self.never_fluid = np.array([each.is_only_a_solute for each in substances], dtype=float)
        is_fluid = [
            not (each.is_only_a_solute or each.is_always_liquid) and bool(each.find("Pc")) for each in substances
        ]
        self.places = np.flatnonzero(is_fluid)
        self.fluids = tuple(substances[place] for place in self.places)
        self._tabulated = tabulate(self.fluids) if tabulate and self.fluids else None
        self._one_fluid = one_fluid(tuple(each.plain for each in self.fluids)) if self.fluids else None
        self.critical_temperatures = np.array([each.Tc for each in self.fluids])
        self._always_liquid = np.array([each.is_always_liquid for each in substances], dtype=float)
        self.unknown = 1.0 - self.never_fluid - self._always_liquid - is_fluid
        self._ions = np.array([_ions_that_stay(each) for each in substances]) * any("water" in each for each in classes)
        self.chemistry = chemistry_of(tuple(each.plain for each in substances))
        self.may_dissolve = np.array(self.chemistry.dissolved) & (self.never_fluid == 0)
        """The molecules that are solutes at some compositions, and a fluid of their own at others."""
        self._has_shares = bool(self.may_dissolve.any())
        self.is_simple = all(is_fluid) and not self._has_shares
        """Whether every compound is always a fluid of its own."""

    def dissolved(self, x: Any) -> Any:
        """From 0 to 1, how far each compound is only a solute: it neither boils nor makes a liquid of its own."""
        if not self._has_shares:
            return self.never_fluid + 0.0 * x
        return np.maximum(self.never_fluid, self.chemistry.share(x))

    def polymer_fraction(self, x: Any) -> Any:
        """The mass fraction of macromolecules. One of unknown mass counts as 10 kg/mol."""
        return x.dot(self._masses * self._is_polymer) / x.dot(self._masses)

    @once
    def _masses(self) -> Array:
        return np.array([mass.value if (mass := each.find("MW")) else 1e4 for each in self.substances])

    @once
    def _is_polymer(self) -> Any:
        return np.array(["macromolecule" in each.classes and each.is_only_a_solute for each in self.substances])

    def as_named(self, T: Any, P: Any, x: Any, phase: str, index: Any = ...) -> Settled:
        """In this phase, whether it is stable or not."""
        y, critical = x, None
        if not self.is_simple:
            y = (x * (1.0 - self.dissolved(x)) if phase == "liquid" else x).take(self.places, -1) + VANISHING
            y = y / across(y.sum(axis=-1))
        if self._one_fluid:
            critical = self._one_fluid(y)
            if not self.is_simple:
                # What little else there is in a polymer, or in a fluid of unknown constants, sets no critical point.
                is_foreign = (self.polymer_fraction(x) > 0.5) | (x.dot(self.unknown + self._always_liquid) > 0.5)
                Tc = critical.Tc / (1.0 - smaller(x.dot(self._always_liquid), 0.9))
                critical = critical._replace(Tc=pick(is_foreign, 4.0 * T, Tc))
        return Settled(T, P, x, phase, index, y, critical, self)

    def settle(self, T: Any, P: Any, x: Any, named: str | None, index: Any = ...) -> list[Settled]:
        """The states by phase. A named liquid or gas stays so, unless it is past both its Tc and its Pc.

        With no P it is 1 atm, or saturation for a named liquid that would boil there.
        """
        state = self.as_named(T, 0.0 * T + ATMOSPHERE if P is None else P, x, named or "liquid", index)
        if named == "liquid":
            if P is None and state.critical:
                bubble = (state.y * self.vapour_pressures(state)).sum(axis=-1)
                state.P = larger(ATMOSPHERE, smaller(bubble, state.critical.Pc))
            if not state.critical or not some(state.T >= state.critical.Tc):
                return [state]
        if not named and not self.is_simple and some(x.dot(self.unknown) > 0.5):
            self._refuse_unknown(x)
        if state.critical is None:
            return [state]
        phases = self._phases(state, named)
        if not isinstance(phases, np.ndarray):
            return [self._relabelled(state, phases)]
        return [self._relabelled(state.subset(phases == each), each) for each in range(3) if some(phases == each)]

    def _relabelled(self, state: Settled, phase: int) -> Settled:
        if state.phase == PHASES[phase]:
            return state
        if self.is_simple:
            state.phase = PHASES[phase]
            return state
        moved = self.as_named(state.T, state.P, state.x, PHASES[phase], state.index)
        moved.cautions = state.cautions
        return moved

    def _refuse_unknown(self, x: Any) -> None:
        compound = self.substances[int(np.argmax((x * self.unknown).reshape(-1, len(self.unknown)).max(axis=0)))]
        try:
            compound.get("Pc")
        except Unavailable as missing:
            raise DiffplugError(
                f"The phase of {compound.name} cannot be found, as {missing}. Name it with phase=."
            ) from None

    def vapour_pressures(self, state: Settled) -> Any:
        if self._tabulated:
            return np.exp(self._tabulated(state.T))
        pressures = [Pure(each, state.states).vapor_pressure for each in self.fluids]
        return np.transpose(pressures).reshape(state.y.shape)

    def _phases(self, state: Settled, named: str | None) -> Any:
        """A mixture is judged by Raoult's law, with Wilson's extrapolation for dissolved gases."""
        critical = state.critical
        assert critical is not None
        Tr, Pr = state.T / critical.Tc, state.P / critical.Pc
        phases: Any = GAS
        if some(is_pressed := (Tr >= 1) & (Pr >= 1)):
            phases = pick(is_pressed & (rough_nonideality(state.T, state.P, critical) >= CROWDED), SUPERCRITICAL, GAS)
        if named in ("gas", "liquid"):
            return phases if named == "gas" else pick(is_pressed, phases, LIQUID)
        excess = self.vapour_pressures(state) / across(state.P) - 1.0
        if self.is_simple and not some(dot(state.y, excess) > 0):
            return pick(Tr < 1, LIQUID, phases)
        # Rachford and Rice's sum at three vapour fractions.
        sums = (state.y * excess)[..., None, :] @ (1.0 / (1.0 + excess[..., None] * _VAPOUR_FRACTIONS))
        if some(self._always_liquid):
            involatile = across(state.x.dot(self._always_liquid), 2)
            sums = (1.0 - involatile) * sums - involatile / (1.0 - _VAPOUR_FRACTIONS)
        boils, is_mostly_vapour, is_dry = sums[..., 0, :].T > 0
        has_two = boils & ~is_dry & ((Tr < 0.8) | (Pr < 0.5))
        # Raoult's law means nothing above the critical pressure.
        is_liquid = (Tr < 1) & (~is_mostly_vapour | (Pr >= 1))
        if not self.is_simple:
            ions, fluids = state.x.dot(self._ions), 1.0 - state.x.dot(self.never_fluid + self._always_liquid)
            # Beside a permanent gas the salts may be dust, so the usual rule holds.
            is_brine = (ions > _SALTY) & (Tr < 1) & (state.y.dot(self.critical_temperatures < 400.0) < 0.1)
            bubble = (state.y * (excess + 1.0)).sum(axis=-1) * fluids / (fluids + ions + VANISHING)
            if some(is_boiling := is_brine & (bubble > 1.01) & (Pr < 1) & (is_mostly_vapour | has_two)):
                state.cautions[BOILING_BRINE] = is_boiling
            has_two = has_two & ~is_brine
            is_liquid = is_liquid | is_brine | (self.polymer_fraction(state.x) > 0.5) | (fluids < 0.5)
        if not named and some(has_two):
            state.cautions[TWO_PHASES] = has_two
        return pick(is_liquid, LIQUID, phases)


medium_of = lru_cache(maxsize=512)(Medium)


@mixes("_as_mixture")
@provides("_as_mixture", varies=True)
def as_mixture(fluid: Fluid) -> Settled:
    return medium_of(fluid.substances).as_named(fluid.T, fluid.P, fluid.fractions.T, fluid.phase)


def dense_share(fluid: Fluid) -> Array:
    return fluid._as_mixture.dense_share + np.zeros(fluid.T.shape)  # type: ignore[no-any-return]


@mixes("unbound_fraction")
@provides("unbound_fraction", varies=True, signed=True)
def unbound_fraction(fluid: Fluid) -> Array:
    """Mole fraction of strong acid, or of CO2 beside an amine, that is too much for the water to hold as a solute"""
    medium, x = medium_of(fluid.substances), fluid.fractions.T
    if not medium.may_dissolve.any():
        return np.zeros(fluid.T.shape)
    return (x * (1.0 - medium.dissolved(x))).dot(medium.may_dissolve)  # type: ignore[no-any-return]
