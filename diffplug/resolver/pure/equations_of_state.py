"""Dense-fluid volume and viscosity: CoolProp's reference equations, or else Peng-Robinson with Jossi-Stiel-Thodos."""

from functools import cache, lru_cache
from typing import Any

import numpy as np

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import ATMOSPHERE, GAS_CONSTANT, Array, every, pick, ramp, soft_cap, some
from diffplug.resolver.identity.record import AIR_CAS
from diffplug.resolver.libraries import LOCK
from diffplug.resolver.pure.peng_robinson import peng_robinson
from diffplug.resolver.scopes import Pure, States, Substance

_MEETING = 0.92, 1.6
"""The T/Tc and P/Pc at which the estimates are made to meet the liquid's curves."""


class ReferenceFluid:
    """One of CoolProp's fluids. Past saturation the liquid stays saturated, and the vapour is compressed ideally."""

    def __init__(self, name: str) -> None:
        from CoolProp import CoolProp

        self._library = CoolProp
        self._state, self._saturated = CoolProp.AbstractState("HEOS", name), CoolProp.AbstractState("HEOS", name)
        # An imposed phase makes CoolProp evaluate the equation as it stands, with no stability test.
        self._state.specify_phase(CoolProp.iphase_gas)
        self.Tmin, self.Tmax, self.Pmax = self._state.Tmin(), self._state.Tmax(), self._state.pmax()
        self._Tc, self._critical_density = self._state.T_critical(), self._state.rhomolar_critical()
        self.has_viscosity = bool(CoolProp.get_fluid_param_string(name, "BibTeX-VISCOSITY"))
        # One state is often asked for by two properties, and a table's saturated states differ only in P.
        self._point = lru_cache(maxsize=512)(self._solved)
        self._last: tuple[float, float, float] | None = None
        """The P, density and slope of the last solution on this isotherm, from which the next sets out."""

    def solve(self, T: Array, P: Array, is_liquid: bool) -> tuple[Array, Array]:
        """Molar volume and viscosity; NaN where CoolProp has none."""
        solved, before = [], np.nan
        with LOCK:
            for kelvin, pascal in zip(np.maximum(T, self.Tmin).tolist(), P.tolist(), strict=True):
                if kelvin != before:
                    before, self._last = kelvin, None
                    low, high, lowest, highest = self._bracket(kelvin, is_liquid)
                held = lowest if pascal < lowest else highest if pascal > highest else pascal
                volume, viscosity = self._point(kelvin, held, low, high)
                solved.append((volume * (held / pascal if held < pascal else 1.0), viscosity))
        volumes, viscosities = np.array(solved).T
        return volumes, viscosities

    def _bracket(self, T: float, is_liquid: bool) -> tuple[float, float, float, float]:
        """The phase's range of density, and of P."""
        densest = 4.5 * self._critical_density
        if T >= self._Tc * (1 - 1e-9):
            return 0.0, densest, 0.0, np.inf
        try:
            self._saturated.update(self._library.QT_INPUTS, 0.0 if is_liquid else 1.0, T)
        except ValueError:
            return np.nan, np.nan, 0.0, np.inf
        edge, saturation = self._saturated.rhomolar(), self._saturated.p()
        if is_liquid:
            return edge * (1 - 1e-7), max(densest, 1.3 * edge), saturation, np.inf
        return 0.0, edge * (1 + 1e-7), 0.0, saturation

    def _solved(self, T: float, P: float, low: float, high: float) -> tuple[float, float]:
        try:
            density = self._density(T, P, low, high) if low < high else np.nan
        except ValueError:
            return np.nan, np.nan
        try:
            viscosity = self._state.viscosity() if self.has_viscosity and density > 0 else np.nan
        except ValueError:
            viscosity = np.nan
        return 1.0 / density, viscosity if viscosity > 0 else np.nan

    def _density(self, T: float, P: float, low: float, high: float) -> float:
        """Newton's method inside a bracket. CoolProp's own solver stops too early for smooth derivatives."""
        state, library = self._state, self._library
        inputs, slope_of = library.DmolarT_INPUTS, (library.iP, library.iDmolar, library.iT)
        density = low * 1.02 if low else min(P / (GAS_CONSTANT * T), 0.5 * high)
        if self._last and low < (guess := self._last[1] + (P - self._last[0]) / self._last[2]) < high:
            density = guess
        for _ in range(100):
            state.update(inputs, density, T)
            excess, slope = state.p() - P, state.first_partial_deriv(*slope_of)
            step = excess / slope if slope > 0 else np.inf
            if abs(step) < 1e-9 * density:
                # The next step would be lost in rounding.
                if abs(step) > 1e-14 * density:
                    state.update(inputs, density - step, T)
                self._last = P, density - step, slope
                return float(density - step)
            if high - low < 1e-14 * density:
                break
            low, high = (
                (low, density) if excess > 0 or slope <= 0 < density - 2 * self._critical_density else (density, high)
            )
            density = density - step if low < density - step < high else 0.5 * (low + high)
        return density


@cache
def _coolprop_names() -> dict[str, str]:
    from CoolProp import CoolProp

    names = CoolProp.get_global_param_string("FluidsList").split(",")
    return {CoolProp.get_fluid_param_string(name, "CAS"): name for name in names} | {AIR_CAS: "Air"}


@provides("_reference_fluid")
def reference_fluid(compound: Substance) -> ReferenceFluid | None:
    if not compound.cas or {"Tc", "Pc", "Vc", "omega"} & compound.given.keys():
        return None
    name = _coolprop_names().get(compound.cas)
    return ReferenceFluid(name) if name else None


def _cubic_volume(fluid: Pure, P: Array) -> Array:
    pressure = np.maximum(P, fluid.vapor_pressure) if fluid.phase == "liquid" else P
    volume, density = _cubic(fluid.substance, np.maximum(fluid.T, 0.35 * fluid.Tc), pressure, fluid.phase)
    return np.asarray(volume * np.exp(fluid._cubic_correction * np.tanh(density)))


def _cubic(compound: Substance, T: Array, P: Array, phase: str) -> tuple[Any, Any]:
    root = peng_robinson((compound.plain,)).solved(np.ones((len(T), 1)), T, P, phase)
    return root.molar_volume, root.reduced_density


@provides("_cubic_correction")
def cubic_correction(compound: Substance) -> float:
    """Makes the cubic's volume meet the liquid's where it takes over from it. It is far too large for a polar fluid."""
    if not compound.find("_saturated_volume") or not compound.find("_vapour_pressure"):
        return 0.0
    liquid = _at_meeting(compound)
    volume, density = _cubic(compound, liquid.T, liquid.P, "liquid")
    wanted = compound._saturated_volume(liquid.T).value * liquid._rough_compression("molar_volume").value
    return float(np.clip(np.log(wanted / volume) / np.tanh(density), -0.7, 0.4)[0])


def _at_meeting(compound: Substance) -> Pure:
    T, P = np.multiply(_MEETING, [compound.Tc, compound.Pc])[:, None]
    return Pure(compound.plain, States(T, P, "liquid"))


def _jossi_stiel_thodos(fluid: Pure, volume: Array) -> Any:
    """The viscosity in excess of the dilute gas's."""
    reduced_density = soft_cap(fluid.Vc / volume, 2.8, 3.2)
    series = np.polyval([0.0093324, -0.040758, 0.058533, 0.023364, 0.1023], reduced_density)
    scale = 1e-3 * fluid.MW**0.5 * (fluid.Pc / ATMOSPHERE) ** (2 / 3) / fluid.Tc ** (1 / 6)
    return scale * (series**4 - 0.1023**4)


@provides("_excess_viscosity_scale")
def excess_viscosity_scale(compound: Substance) -> float:
    """Makes Jossi, Stiel and Thodos's viscosity meet the liquid's where it takes over from it."""
    if not compound.find("_liquid_viscosity"):
        return 1.0
    liquid = _at_meeting(compound)
    wanted = compound._liquid_viscosity(liquid.T).value * liquid._rough_compression("viscosity").value
    excess = wanted - liquid.low_pressure_viscosity
    return float(np.clip(excess / _jossi_stiel_thodos(liquid, liquid._reference_state[0].value), 0.4, 4.0)[0])


def geometric_blend(first: Value, second: Value, share: Any) -> Value:
    """`first` where the share is 0 and `second` where it is 1. Neither need be finite where it has no share."""
    if not some(share):
        return first
    if every(share == 1):
        return second
    value = pick(share < 1, first.value, 1.0) ** (1 - share) * pick(share > 0, second.value, 1.0) ** share
    cautions = {text: where & (share < 0.5) for text, where in first.cautions.items()}
    cautions |= {text: where & (share >= 0.5) for text, where in second.cautions.items()}
    error = first.error * (1 - share) + second.error * share
    return Value(value, f"{first.source}; {second.source}", error, cautions)


@provides("_reference_state", varies=True)
def reference_state(fluid: Pure) -> tuple[Value, Value, Any]:
    """The molar volume, CoolProp's viscosity, and how far an estimate must take the place of that."""
    is_liquid = fluid.phase == "liquid"
    # A liquid that is named above Tc is the fluid at no less than Pc, where its saturation line ended.
    P = np.where(fluid.T > fluid.Tc, np.maximum(fluid.P, fluid.Pc), fluid.P) if is_liquid else fluid.P
    volume = viscosity = Value(np.full(P.shape, np.nan), "")
    off_reference: Any = 1.0
    if found := fluid.find("_reference_fluid"):
        reference: ReferenceFluid = found.value
        # Just above our Tc the state may be below CoolProp's own, and there a supercritical fluid is its liquid.
        volumes, viscosities = reference.solve(fluid.T, P, fluid.phase != "gas")
        volume, viscosity = Value(volumes, "CoolProp", 0.003), Value(viscosities, "CoolProp", 0.03)
        overshoot = np.maximum(fluid.T / reference.Tmax, P / reference.Pmax)
        off_reference = np.where(np.isnan(volumes), 1.0, ramp(overshoot, 1.2, 1.8))
    if some(off_reference):
        volume = geometric_blend(volume, Value(_cubic_volume(fluid, P), "Peng-Robinson", 0.08), off_reference)
    return volume, viscosity, np.where(np.isnan(viscosity.value), 1.0, off_reference)


@provides("_dense_state", varies=True)
def dense_state(fluid: Pure) -> dict[str, Value]:
    """Molar volume and viscosity from an equation of state."""
    volume, viscosity, off_reference = fluid._reference_state
    if some(off_reference):
        excess = fluid._excess_viscosity_scale * _jossi_stiel_thodos(fluid, volume.value)
        estimate = Value(fluid.low_pressure_viscosity + excess, "Jossi-Stiel-Thodos", 0.1 + volume.error)
        viscosity = geometric_blend(viscosity, estimate, off_reference)
    return {"molar_volume": volume, "viscosity": viscosity}
