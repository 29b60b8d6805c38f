"""Reads one phase out of another library's stream. The libraries are known by their objects, and never imported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from diffplug.errors import DiffplugError
from diffplug.numerics import Array
from diffplug.resolver.compound import Compound, familiar_with_atoms

_TRACE = 1e-12


@dataclass
class Reading:
    """The callables may fail or give None: a stream need not know all its properties."""

    library: str
    compounds: list[tuple[str | Compound, ...]]
    """For each component, the ways to name it, the surest first."""
    T: float
    P: float
    zs: Array
    phase: str
    molar_volume: Callable[[], Any]
    viscosity: Callable[[], Any]
    thermal_diffusivity: Callable[[], Any]
    activity_slopes: Callable[[], Any] = lambda: None
    activity_model: str = ""


def read(stream: Any, phase: str | None) -> Reading:
    libraries = {kind.__module__.partition(".")[0] for kind in type(stream).__mro__}
    if "thermosteam" in libraries:
        return _thermosteam(stream, phase)
    if "cantera" in libraries and hasattr(stream, "species_names"):
        return _cantera(stream, phase)
    if "thermo" in libraries:
        if hasattr(stream, "phases") and hasattr(stream, "betas"):
            present = [each for each, beta in zip(stream.phases, stream.betas, strict=True) if beta > 0]
            chosen = _one_of(phase, [(_name_of(each), each) for each in present if not each.is_solid], "result.liquid0")
            return _thermo_phase(chosen, stream.constants)
        if hasattr(stream, "is_liquid"):
            return _thermo_phase(_one_of(phase, [(_name_of(stream), stream)]), getattr(stream, "constants", None))
        if hasattr(stream, "CASs") and hasattr(stream, "xs"):
            return _thermo_mixture(stream, phase)
    raise DiffplugError(
        f"from_stream reads the streams of thermo, thermosteam and Cantera, not a {type(stream).__name__}."
    )


def _name_of(phase: Any) -> str:
    assigned = getattr(phase, "assigned_phase", None)
    return "liquid" if (assigned == "l" if assigned else phase.is_liquid) else "gas"


def _one_of(wanted: str | None, present: list[tuple[str, Any]], example: str = "") -> Any:
    names = [name for name, _ in present]
    if not present:
        raise DiffplugError("The stream is empty, or holds no fluid.")
    matches = [
        each for name, each in present if wanted in (None, name) or (wanted == "supercritical" and len(present) == 1)
    ]
    if not matches:
        raise DiffplugError(f"The stream has no {wanted} phase; it is {' and '.join(names)}.")
    if len(matches) > 1 and wanted is None and len(set(names)) > 1:
        raise DiffplugError("The stream has two phases. Say which with phase='liquid' or phase='gas'.")
    if len(matches) > 1:
        raise DiffplugError(f"The stream has two liquid phases. Pass the one that you mean, such as {example}.")
    return matches[0]


def _thermo_phase(phase: Any, constants: Any) -> Reading:
    if constants is None:
        raise DiffplugError("This phase does not know its chemicals. Pass a flash result, or one of its phases.")
    zs, excess = np.array(phase.zs), getattr(phase, "GibbsExcessModel", None)

    def slopes() -> Any:
        # At a fraction of exactly zero, UNIQUAC's derivative raises and a cubic's is wrong.
        present = ((zs + _TRACE) / (zs + _TRACE).sum()).tolist()
        if excess is not None:
            model = excess.to_T_xs(phase.T, present)
            return np.array(model.dgammas_dns()) / np.array(model.gammas())[:, None]
        if hasattr(phase, "eos_mix"):
            return phase.to(T=phase.T, P=phase.P, zs=present).dlnphis_dns()
        return np.zeros((len(zs), len(zs)))

    model = type(excess or getattr(phase, "eos_mix", phase)).__name__
    compounds: list[Any] = list(zip(constants.CASs, constants.names or constants.CASs, strict=True))
    return Reading(
        "thermo", compounds, phase.T, phase.P, zs, _name_of(phase), phase.V, phase.mu, phase.alpha, slopes, model
    )


def _thermo_mixture(stream: Any, wanted: str | None) -> Reading:
    both = [("liquid", ("l", stream.xs)), ("gas", ("g", stream.ys))]
    present = {"l": both[:1], "g": both[1:], "l/g": both, "two-phase": both}.get(stream.phase, [])
    letter, fractions = _one_of(wanted, present)
    zs = np.array(stream.zs if len(present) == 1 else fractions)
    name = "liquid" if letter == "l" else "gas"

    def of_phase(attribute: str) -> float:
        # The stream's own Vml and mul are for the overall composition.
        masses = zs * stream.MWs
        return float(
            getattr(stream, f"{attribute}{name.capitalize()}Mixture")(
                stream.T, stream.P, zs.tolist(), (masses / masses.sum()).tolist()
            )
        )

    def heat() -> float:
        return of_phase("ThermalConductivity") * of_phase("Volume") / of_phase("HeatCapacity")

    compounds: list[Any] = list(zip(stream.CASs, stream.names, strict=True))
    return Reading(
        "thermo",
        compounds,
        stream.T,
        stream.P,
        zs,
        name,
        lambda: of_phase("Volume"),
        lambda: of_phase("Viscosity"),
        heat,
    )


def _thermosteam(stream: Any, wanted: str | None) -> Reading:
    parts = [stream[letter] for letter in stream.phases] if len(stream.phases) > 1 else [stream]
    names = {"l": "liquid", "L": "liquid", "g": "gas"}
    part = _one_of(
        wanted, [(names[each.phase], each) for each in parts if each.phase in names and each.F_mol > 0], "stream['L']"
    )
    zs, chemicals = (
        np.array(part.z_mol.to_array() if hasattr(part.z_mol, "to_array") else part.z_mol, dtype=float),
        part.chemicals.tuple,
    )

    def slopes() -> Any:
        if part.phase == "g":
            return None
        gammas = part.thermo.Gamma(chemicals)
        return _by_differences(lambda x: gammas(x, part.T), zs)

    compounds: list[Any] = [(each.CAS, each.ID) for each in chemicals]
    return Reading(
        "thermosteam", compounds, part.T, part.P, zs, names[part.phase], lambda: part.V, lambda: part.mu,
        lambda: part.kappa * part.V / part.Cn, slopes, part.thermo.Gamma.__name__,
    )  # fmt: skip


def _by_differences(gammas: Callable[[Array], Any], zs: Array, step: float = 1e-6) -> Array:
    """n d ln(gamma_i)/dn_j, from adding a little of each component."""

    def logarithms(moles: Array) -> Any:
        return np.log(gammas((moles + _TRACE) / (moles + _TRACE).sum()))

    base = logarithms(zs)
    return np.array(
        [
            (4 * logarithms(zs + step * unit) - logarithms(zs + 2 * step * unit) - 3 * base) / (2 * step)
            for unit in np.eye(len(zs))
        ]
    ).T


def _cantera(solution: Any, wanted: str | None) -> Reading:
    matter = solution.phase_of_matter
    if matter == "liquid-gas-mix":
        raise DiffplugError("The stream has two phases. Set its vapour fraction Q to 0 or 1.")
    if matter in ("gas", "liquid"):
        name = _one_of(wanted, [(matter, matter)])
    else:
        name = wanted or (
            "supercritical" if matter == "supercritical" else "liquid" if solution.density > 300 else "gas"
        )
    compounds = []
    for species, mass in zip(solution.species(), solution.molecular_weights, strict=True):
        transport = species.transport
        constants = (
            (transport.diameter, transport.well_depth / 1.380649e-23) if hasattr(transport, "diameter") else None
        )
        compounds.append(_species(species.name, tuple(species.composition.items()), float(mass), constants))
    is_ideal = solution.thermo_model in ("ideal-gas", "ideal-condensed")
    return Reading(
        "Cantera", compounds, solution.T, solution.P, np.array(solution.X), name, lambda: solution.volume_mole / 1000,
        lambda: solution.viscosity, lambda: solution.thermal_conductivity / (solution.density * solution.cp_mass),
        lambda: np.zeros((solution.n_species,) * 2) if is_ideal else None, solution.thermo_model,
    )  # fmt: skip


@lru_cache(maxsize=2048)
def _species(
    name: str, atoms: Any, mass: float, lennard_jones: tuple[float, float] | None
) -> tuple[str | Compound, ...]:
    """A mechanism's names are its own, so the atoms must agree. A radical has only the mechanism's constants."""
    counts: Mapping[str, int] = {symbol.capitalize(): round(number) for symbol, number in atoms}
    known = familiar_with_atoms(name, counts)
    constants: dict[str, Any] = dict(zip(("lj_diameter", "lj_energy"), lennard_jones or (), strict=False))
    return (*([known] if known else []), Compound._unlisted(name, MW=mass, **constants))
