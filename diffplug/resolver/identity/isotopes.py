"""Labelled compounds: their usual names, and the structure with and without the label."""

import re
from collections.abc import Callable
from typing import Any

from diffplug.resolver.identity import molecules
from diffplug.resolver.identity.formulas import atoms_of

_STRUCTURES = {
    "HDO": "[2H]O", "HOD": "[2H]O", "DHO": "[2H]O", "HTO": "[3H]O", "T2O": "[3H]O[3H]", "tritiated water": "[3H]O",
    "H2(18O)": "[18OH2]", "H218O": "[18OH2]", "H2 18O": "[18OH2]", "H2-18O": "[18OH2]", "H217O": "[17OH2]",
    "HD": "[2H][H]", "MeOD": "[2H]OC([2H])([2H])[2H]",
}  # fmt: skip
_PARENTS = {
    "(CH3)2SO": "DMSO", "CH3SOCH3": "DMSO", "(CH3)2CO": "acetone", "C5H5N": "pyridine", "C6H5CH3": "toluene",
    "C7H8": "toluene", "C4H8O": "THF", "C6H12": "cyclohexane", "CF3COOH": "TFA", "CH3NO2": "nitromethane",
}  # fmt: skip


def labelled_structure(text: str, smiles_of: Callable[[str], str | None]) -> Any:
    """The molecule for a name such as CDCl3, DMSO-d6 or "deuterated benzene", or None."""
    if text in _STRUCTURES or text.lower() in _STRUCTURES:
        return molecules.read(_STRUCTURES.get(text) or _STRUCTURES[text.lower()])
    if (numbered := re.fullmatch(r"([1-9]\d{0,2})(([A-Z][a-z]?)\w*)", text)) and atoms_of(numbered[2]):
        molecule = molecules.read(smiles_of(numbered[2]) or "")
        return molecule and _of_mass(molecule, numbered[3], int(numbered[1]))
    count, is_exchanged = None, False
    if named := re.fullmatch(r"(?i)(.{3,}?)[- ]\(?d(\d*)\)?", text):
        parent, count = named[1], int(named[2] or 1)
    elif named := re.fullmatch(r"(?i)(?:d(\d+)-|(?:per)?deuter(?:ated |i?o-?))(.{3,})", text):
        parent, count = named[2], int(named[1]) if named[1] else None
    elif (atoms := atoms_of(text)) and atoms["D"] and atoms["C"]:
        plain = re.sub("D(?![a-z])", "H", text)
        parent, count, is_exchanged = _PARENTS.get(plain, plain), atoms["D"], bool(re.search("[ON]D", text))
    else:
        return None
    molecule = molecules.read(smiles_of(parent) or "")
    return molecule and _deuterated(molecule, count, is_exchanged)


def _of_mass(molecule: Any, symbol: str, mass: int) -> Any:
    """As in 13CO2, 15N2 or 129Xe. A number far from the element's mass, as in 2NaCl, is no label."""
    atoms = [atom for atom in molecule.GetAtoms() if atom.GetSymbol() == symbol]
    if not atoms or abs(mass - atoms[0].GetMass()) > 2.1 + 0.04 * mass or symbol == "H":
        return None
    for atom in atoms:
        atom.SetIsotope(mass)
    return molecule


def _deuterated(molecule: Any, count: int | None, is_exchanged: bool) -> Any:
    """Which hydrogens they are hardly matters to diffusion. Those on carbon go first, unless the name says OD."""
    from rdkit import Chem, rdBase

    whole = Chem.AddHs(molecule)
    hydrogens = [atom for atom in whole.GetAtoms() if atom.GetAtomicNum() == 1 and atom.GetDegree()]
    hydrogens.sort(key=lambda atom: (atom.GetNeighbors()[0].GetSymbol() == "C") == is_exchanged)
    if not 0 < (count or len(hydrogens)) <= len(hydrogens):
        return None
    for atom in hydrogens[:count]:
        atom.SetIsotope(2)
    with rdBase.BlockLogs():
        return Chem.RemoveHs(whole)


def unlabelled(molecule: Any) -> Any:
    from rdkit import Chem, rdBase

    plain = Chem.Mol(molecule)
    for atom in plain.GetAtoms():
        atom.SetIsotope(0)
    with rdBase.BlockLogs():
        return Chem.RemoveHs(plain)


def excess_mass(molecule: Any) -> float:
    """What isotopes of elements other than hydrogen add to the mass of the formula."""
    from rdkit import Chem

    labelled = (atom for atom in molecule.GetAtoms() if atom.GetIsotope() and atom.GetAtomicNum() > 1)
    return float(sum(atom.GetMass() - Chem.GetPeriodicTable().GetAtomicWeight(atom.GetSymbol()) for atom in labelled))
