"""Reads Cantera's solutions, pure fluids and arrays of states."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from diffplug.errors import DiffplugError
from diffplug.flowsheet.reading import Reading, one_of, remembered
from diffplug.flowsheet.species import Species, SpeciesList
from diffplug.numerics import BOLTZMANN, Array

_NO_FLUIDS = ("ideal-surface", "edge", "fixed-stoichiometry", "electron-cloud", "lattice", "compound-lattice")
_ONE_FLUID = ("pure-fluid", "liquid-water-IAPWS95")
_FLUIDS = ("ideal-gas", "Redlich-Kwong", "Peng-Robinson", "plasma", *_ONE_FLUID)
"""Any other model is for a condensed phase, which may as well be a solid."""
_NEARLY_ALL = 0.999


@contextmanager
def _borrowed(solution: Any) -> Iterator[Any]:
    state = solution.state
    try:
        yield solution
    finally:
        solution.state = state


def read(stream: Any, wanted: str | None) -> Reading | Any:
    """One reading, or for a SolutionArray an array of them."""
    kind = type(stream).__name__
    if kind == "SolutionArray":
        readings = np.empty(stream.shape, dtype=object)
        with _borrowed(stream._phase) as solution:
            T, density, Y = stream.TDY
            for place in np.ndindex(stream.shape):
                if solution.n_species == 1:
                    solution.TD = T[place], density[place]
                else:
                    solution.TDY = T[place], density[place], Y[place]
                readings[place] = read(solution, wanted)
        return readings
    if kind == "Quantity":
        return read(stream.phase, wanted)
    if not hasattr(type(stream), "species_names"):
        return None
    if (model := stream.thermo_model) in _NO_FLUIDS or (model not in _FLUIDS and stream.phase_of_matter == "solid"):
        raise DiffplugError(f"The stream holds no fluid: its model is {model}.")
    if model == "pure-fluid" and stream.phase_of_matter == "liquid-gas-mix" and 1e-9 < stream.Q < 1 - 1e-9:
        quality = one_of(wanted, [("liquid", 0.0), ("gas", 1.0)])
        with _borrowed(stream):
            stream.TQ = stream.T, quality
            return _solution(stream, model)
    return _solution(stream, model)


def _described(solution: Any) -> SpeciesList:
    def species(each: Any, mass: float) -> Species:
        constants, transport = {"MW": mass}, each.transport
        if hasattr(transport, "diameter"):
            constants |= {"lj_diameter": transport.diameter, "lj_energy": transport.well_depth / BOLTZMANN}
        # A pure fluid's one species may bear a formula that has isomers, and the phase the compound's name.
        is_named = solution.thermo_model == "pure-fluid"
        name = (
            {"HFC-134a": "R134a", "carbon-dioxide": "CO2"}.get(solution.name, solution.name) if is_named else each.name
        )
        return Species.of(name, constants, each.composition, is_of_a_mechanism=not is_named)

    # In a slice such as gas["O2", "N2"], the arrays follow the selection, and `species()` does not.
    selected = [solution.species(name) for name in solution.species_names]
    return SpeciesList(map(species, selected, solution.molecular_weights))


def _check(solution: Any, model: str, species: SpeciesList) -> None:
    if solution.selected_species and solution.X.sum() < _NEARLY_ALL:
        raise DiffplugError(
            f"This slice holds only {solution.X.sum():.1%} of the mixture, and its species diffuse through all of it. "
            "Pass the whole solution, and pick the entries by state.components."
        )
    if model not in _FLUIDS and not species.is_a_liquid(solution.X, solution.T):
        raise DiffplugError(
            f"The phase {solution.name!r} is condensed ({model}), and is made of no liquid that diffplug knows. "
            "Solids are not covered. For a liquid, use a PropertyPackage of its compounds."
        )


def _as_it_was(solution: Any, state: Array, getter: Callable[[], float]) -> float:
    """The solution may be at another state by the time that a property is needed."""
    with _borrowed(solution):
        solution.state = state
        return getter()


def _solution(solution: Any, model: str) -> Reading:
    volume, zs, state = solution.volume_mole / 1000, solution.X, solution.state
    count = len(zs)
    species = remembered((id(solution), *solution.selected_species, count), solution, lambda: _described(solution))
    _check(solution, model, species)

    def moved(T: float, P: float, zs: Array) -> Reading:
        with _borrowed(solution):
            solution.state = state
            if solution.n_species == 1:
                solution.TP = T, P
            else:
                solution.TPX = T, P, zs
            return _solution(solution, model)

    return Reading(
        "Cantera",
        species,
        solution.T,
        solution.P,
        zs,
        "gas" if model == "ideal-gas" or solution.density < 300 else "liquid",
        lambda: volume,
        partial(_as_it_was, solution, state, lambda: solution.viscosity),
        partial(_as_it_was, solution, state, lambda: solution.thermal_conductivity * volume * 1000 / solution.cp_mole),
        moved,
        lambda: np.zeros((count, count)) if model in ("ideal-gas", "ideal-condensed") else None,
        model,
        may_change_phase=model in _ONE_FLUID,
    )
