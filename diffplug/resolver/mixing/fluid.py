"""A mixture's volume, viscosity and surface tension in any phase. Each tends to the pure component's value."""

from collections.abc import Callable
from itertools import compress
from typing import Any

import numpy as np

from diffplug.contract.catalogue import mixes, provides
from diffplug.contract.properties import Value
from diffplug.errors import Unavailable
from diffplug.numerics import some
from diffplug.resolver.chemistry import chemistry_of
from diffplug.resolver.compound import substance_of_identity
from diffplug.resolver.mixing.liquid_viscosity import liquid_viscosity
from diffplug.resolver.mixing.pseudo_critical import column
from diffplug.resolver.phase import dense_share
from diffplug.resolver.pure.equations_of_state import geometric_blend
from diffplug.resolver.pure.fluid import density, ideal_volume, volume_from_given_density
from diffplug.resolver.scopes import Blend, Fluid, Mixture

_TRACE, _MINOR = 1e-3, 0.3
"""The mass fractions up to which a component with no value is left out in silence, and with a warning."""


def leaving_out_gaps(name: str) -> Callable[[Callable[[Blend], Value]], Callable[[Blend], Value]]:
    """Enters a mixing rule. Where it fails for want of a minor component's value, the rest of the blend gives it."""

    def enter(rule: Callable[[Blend], Value]) -> Callable[[Blend], Value]:
        def with_gaps(blend: Blend) -> Value:
            try:
                return rule(blend)
            except Unavailable:
                if found := _of_the_rest(blend, name):
                    return found
                raise

        mixes(name)(with_gaps)
        return rule

    return enter


def _of_the_rest(blend: Blend, name: str) -> Value | None:
    liquids = [each.as_liquid if blend.phase == "liquid" else each for each in blend.components]
    is_dissolved = blend.dissolved
    lacking = np.array([not each.find(name) for each in liquids])
    if (lacking & ~np.array(is_dissolved)).any():
        lacking &= ~np.array(is_dissolved)
    masses = blend.fractions * [[mass.value if (mass := each.find("MW")) else 1e7] for each in blend.substances]
    share = masses[lacking].sum(axis=0) / masses.sum(axis=0)
    if not lacking.any() or share.max() > _MINOR:
        return None
    kept, fractions = list(compress(blend.components, ~lacking)), blend.fractions[~lacking]
    rest = (Blend(kept, fractions / fractions.sum(axis=0)) if len(kept) > 1 else kept[0]).get(name)
    names = " and ".join(each.name for each in compress(blend.components, lacking))
    caution = {f"The {name.replace('_', ' ')} leaves out {names}, for which none is known.": share > _TRACE}
    return Value(rest.value, rest.source, rest.error + 4.0 * share, {**rest.cautions, **caution})


def _unlike_share(blend: Blend) -> Any:
    """The chance that two molecules differ. A mixing rule's own error grows with it."""
    return 1.0 - (blend.fractions**2).sum(axis=0)


def _handed_over(blend: Blend, name: str, ordinary: Callable[[Blend], Value], scale: Callable[[Any], Any]) -> Value:
    """Near the critical point and in dense gases, the components at corresponding states (Teja and Rice, 1981)."""
    share = dense_share(blend)
    if not some(share):
        return ordinary(blend)
    values = [each.get(name) for each in blend._corresponding]
    logarithms = [
        value.derive(np.log(value.value / scale(each))) for each, value in zip(blend.components, values, strict=True)
    ]
    mean = blend.average(logarithms)
    unlike = _unlike_share(blend)
    source = f"corresponding states ({', '.join(sorted({value.source for value in values}))})"
    dense = Value(np.exp(mean.value) * scale(blend), source, mean.error + 0.15 * unlike, mean.cautions)
    return dense if (share == 1).all() else geometric_blend(ordinary(blend), dense, share)


def _refuse_solution(blend: Blend, name: str) -> None:
    """The general rules do not hold with a salt or an ion, so a plugin should have answered before them."""
    if blend.phase == "liquid" and any(blend.dissolved):
        solutes = [each for each in compress(blend.substances, blend.dissolved) if each.is_only_a_solute]
        if solutes:
            blend.liquids.get(name)  # If this is what the plugin lacked, it is the reason to give.
            raise Unavailable(f"no plugin gives the {name.replace('_', ' ')} of a solution of {solutes[0].name}")


def _ordinary_viscosity(blend: Blend) -> Value:
    return chemistry_of(blend.substances).viscosity(liquid_viscosity(blend), blend.fractions.T, blend.T)


def _ordinary_volume(blend: Blend) -> Value:
    if blend.phase != "liquid":
        return ideal_volume(blend)
    mean = blend.average([each.as_liquid.get("molar_volume") for each in blend.components])
    unlike = _unlike_share(blend)
    return Value(mean.value, "additive volumes", mean.error + 0.03 * unlike, mean.cautions)


@leaving_out_gaps("molar_volume")
def molar_volume(blend: Blend) -> Value:
    if given := volume_from_given_density(blend):
        return given
    _refuse_solution(blend, "molar_volume")
    return _handed_over(blend, "molar_volume", _ordinary_volume, lambda fluid: fluid.Vc)


leaving_out_gaps("density")(density)


@mixes("low_pressure_viscosity")
def low_pressure_viscosity(blend: Blend) -> Value:
    values = [each.get("low_pressure_viscosity") for each in blend.components]
    mu, M = np.array([value.value for value in values]), column(blend, "MW")
    mass_ratio = (M / M.T)[:, :, None]
    interaction = (1 + np.sqrt(mu[:, None] / mu) / mass_ratio**0.25) ** 2 / np.sqrt(8 * (1 + mass_ratio))
    mixed = (blend.fractions * mu / (interaction * blend.fractions).sum(axis=1)).sum(axis=0)
    return blend.average(values).derive(mixed, "Wilke's rule")


@leaving_out_gaps("viscosity")
def viscosity(blend: Blend) -> Value:
    _refuse_solution(blend, "viscosity")
    ordinary = _ordinary_viscosity if blend.phase == "liquid" else low_pressure_viscosity
    return _handed_over(blend, "viscosity", ordinary, lambda fluid: np.sqrt(fluid.Tc * fluid.MW) / fluid.Vc ** (2 / 3))


@mixes("surface_tension")
def surface_tension(blend: Blend) -> Value:
    if blend.phase != "liquid":
        raise Unavailable("only a liquid has a surface tension")
    liquids = [each.as_liquid for each in blend.components]
    values = [each.get("surface_tension") for each in liquids]
    volumes = blend.fractions * np.array([each.molar_volume for each in liquids])
    mixed = ((volumes * np.sqrt([value.value for value in values])).sum(axis=0) / volumes.sum(axis=0)) ** 2
    mean, unlike = blend.average(values), _unlike_share(blend)
    return Value(mixed, "Winterfeld-Scriven-Davis", mean.error + 0.2 * unlike, mean.cautions)


@mixes("mole_fractions")
@provides("mole_fractions", varies=True)
def mole_fractions(fluid: Fluid) -> Value:
    """Mole fractions of a mixed solvent, one row a component"""
    return Value(fluid.fractions, "given")


@mixes("component_viscosities")
@provides("component_viscosities", "Pa s", varies=True)
def component_viscosities(fluid: Fluid) -> Value:
    """Viscosity of each component of a mixed solvent as a pure liquid, one row a component"""
    return Value(np.array([each.as_liquid.viscosity for each in fluid.components]), "the pure liquids")


@mixes("liquid_viscosity")
@provides("liquid_viscosity", "Pa s", varies=True)
def viscosity_as_liquid(fluid: Fluid) -> Value:
    """Viscosity as a liquid, which for a dissolved gas or solid is a hypothetical one"""
    value = (fluid if isinstance(fluid, Blend) else fluid.components[0].as_liquid).get("viscosity")
    # The dilute limit that this goes with carries the same error and cautions, and the two largely cancel.
    return Value(value.value, value.source)


@provides("mixture.equimass_viscosity", "Pa s", varies=True)
def equimass_viscosity(mixture: Mixture) -> Value:
    """Viscosity of the mixture of equal masses of solute and solvent"""
    solute, solvent = mixture.solute, mixture.solvent
    return mixture.at_fraction(solvent.MW / (solute.MW + solvent.MW)).get("viscosity")


@provides("mixture.x", varies=True, signed=True)
def mole_fraction(mixture: Mixture) -> Value:
    """Mole fraction of the solute"""
    return Value(mixture.x, "given")


@provides("mixture.is_self", signed=True)
def is_self(mixture: Mixture) -> Value:
    """1 for self-diffusion, and 0 otherwise"""
    return Value(float(all(each.kind == mixture.substances[0].kind for each in mixture.substances)), "the names")


@provides("mixture.isotope_factor")
def isotope_factor(mixture: Mixture) -> Value:
    """D in a dilute gas over that of the unlabelled pair, by the root of the reduced mass"""
    pair = mixture.solute, mixture.solvent
    if all(each.parent == each.identity for each in mixture.components):
        return Value(1.0, "no label")
    plain = (
        sum(x * substance_of_identity(its.parent).MW for x, its in zip(each.fractions, each.components, strict=True))
        for each in pair
    )
    ratio = sum(1 / each.MW for each in pair) / sum(1 / mass for mass in plain)
    return Value(float(np.mean(ratio)) ** 0.5, "the molar masses")


@provides("mixture.w", varies=True, signed=True)
def mass_fraction(mixture: Mixture) -> Value:
    """Mass fraction of the solute"""
    return Value(mixture.x * mixture.solute.MW / mixture.MW, "from x")


@provides("mixture.c", "mol/m3", varies=True, signed=True)
def concentration(mixture: Mixture) -> Value:
    """Total concentration of the solute"""
    if not some(mixture.x):
        return Value(mixture.x, "infinite dilution")
    volume = mixture.get("molar_volume")
    return volume.derive(mixture.x / volume.value, "from x")


@provides("mixture.c_is_given", signed=True)
def c_is_given(mixture: Mixture) -> Value:
    """1 where the user gave `c`, 0 at infinite dilution, and no value where the user gave `x`"""
    if "c" not in mixture.given and some(mixture.x):
        raise Unavailable("a weak acid or base dissociates only when c is given")
    return Value(float("c" in mixture.given), "the call")


@provides("mixture.molality", "mol/kg", varies=True, signed=True)
def molality(mixture: Mixture) -> Value:
    """Moles of solute in a kilogram of solvent"""
    if some(mixture.x >= 1):
        raise Unavailable("there is no solvent")
    return Value(1000 * mixture.x / ((1 - mixture.x) * mixture.solvent.MW), "from x")


@provides("mixture.solvent_volume_fraction", varies=True)
def solvent_volume_fraction(mixture: Mixture) -> Value:
    """Share of the volume that the solvent would fill alone"""
    return Value((1 - mixture.x) * mixture.solvent.molar_volume / mixture.molar_volume, "from the densities")
