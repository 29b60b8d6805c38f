"""Lennard-Jones constants fitted to gas viscosity, as Chapman-Enskog theory needs.

chemicals' default set was fitted to diffusion in dense fluids, and is up to 41 % off in a dilute gas.
"""

from diffplug.contract.catalogue import provides
from diffplug.contract.properties import Value
from diffplug.numerics import ATMOSPHERE
from diffplug.resolver.identity.record import AIR_CAS
from diffplug.resolver.scopes import Substance

_SOURCE = "viscosity fit (Poling et al. 2001)"
_ESTIMATE = "Tee, Gotoh and Stewart, from Tc, Pc and omega"


def _tabulated(compound: Substance) -> tuple[float, float] | None:
    """Diameter in angstrom and well depth in K."""
    if compound.cas == AIR_CAS:
        return 3.711, 78.6
    from chemicals.lennard_jones import LJ_data_Poling as table

    if compound.cas not in table.index:
        return None
    return float(table.at[compound.cas, "molecular_diameter"]), float(table.at[compound.cas, "Stockmayer"])


@provides("lj_diameter", "m")
def diameter(compound: Substance) -> Value:
    """Lennard-Jones diameter, fitted to gas viscosity"""
    if found := _tabulated(compound):
        return Value(found[0] * 1e-10, _SOURCE)
    reduced = 2.3551 - 0.0874 * compound.omega
    return Value(reduced * (compound.Tc * ATMOSPHERE / compound.Pc) ** (1 / 3) * 1e-10, _ESTIMATE, 0.05)


@provides("lj_energy", "K")
def energy(compound: Substance) -> Value:
    """Lennard-Jones well depth over Boltzmann's constant, fitted to gas viscosity"""
    if found := _tabulated(compound):
        return Value(found[1], _SOURCE)
    return Value((0.7915 + 0.1693 * compound.omega) * compound.Tc, _ESTIMATE, 0.15)
