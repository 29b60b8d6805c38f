"""Structures through RDKit: reading them, and what identification needs of them."""

from collections import Counter
from typing import Any

MOST_ATOMS = 1000


def read(text: str) -> Any:
    """The molecule of a SMILES or an InChI, or None. RDKit's own messages are kept quiet."""
    from rdkit import Chem, rdBase

    if not text or not text.isascii() or any(character.isspace() for character in text):
        return None
    with rdBase.BlockLogs():
        molecule = Chem.MolFromInchi(text) if text.startswith("InChI=") else Chem.MolFromSmiles(text)
    if molecule is None or not 0 < molecule.GetNumAtoms() <= MOST_ATOMS:
        return None
    return molecule if all(atom.GetAtomicNum() for atom in molecule.GetAtoms()) else None


def canonical_smiles(molecule: Any) -> str:
    from rdkit import Chem

    return str(Chem.MolToSmiles(molecule))


def inchi_key(molecule: Any) -> str:
    from rdkit import Chem, rdBase

    with rdBase.BlockLogs():
        return str(Chem.MolToInchiKey(molecule))


def has_isotopes(molecule: Any) -> bool:
    return any(atom.GetIsotope() for atom in molecule.GetAtoms())


def fragments(molecule: Any) -> list[tuple[Counter[str], int]]:
    """The atoms and the charge of each separate part."""
    from rdkit import Chem

    parts = []
    for indices in Chem.GetMolFrags(molecule):
        members = [molecule.GetAtomWithIdx(index) for index in indices]
        atoms = Counter(_symbol(atom) for atom in members)
        atoms["H"] += sum(atom.GetTotalNumHs() for atom in members)
        parts.append((+atoms, sum(atom.GetFormalCharge() for atom in members)))
    return parts


def _symbol(atom: Any) -> str:
    return {("H", 2): "D", ("H", 3): "T"}.get((atom.GetSymbol(), atom.GetIsotope()), str(atom.GetSymbol()))
