"""Ions however they are written, and the ions that a salt gives."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from math import gcd

from diffplug.errors import DiffplugError
from diffplug.resolver.identity import molecules, organic_ions
from diffplug.resolver.identity.formulas import NON_METALS, atomic_weights, atoms_of, hill, recased, times
from diffplug.resolver.identity.record import Identity
from diffplug.resolver.tables import table

Ions = tuple[tuple[Identity, int], ...]

NAMES = {
    "proton": "H+", "hydronium": "H+", "ammonium": "NH4+", "hydroxide": "OH-", "fluoride": "F-", "chloride": "Cl-",
    "bromide": "Br-", "iodide": "I-", "triiodide": "I3-", "nitrate": "NO3-", "nitrite": "NO2-", "sulfate": "SO4-2",
    "bisulfate": "HSO4-", "hydrogen sulfate": "HSO4-", "sulfite": "SO3-2", "bisulfite": "HSO3-", "sulfide": "S-2",
    "hydrogen sulfite": "HSO3-", "bisulfide": "HS-", "hydrosulfide": "HS-", "thiosulfate": "S2O3-2",
    "carbonate": "CO3-2", "bicarbonate": "HCO3-", "hydrogen carbonate": "HCO3-", "phosphate": "PO4-3",
    "hydrogen phosphate": "HPO4-2", "dihydrogen phosphate": "H2PO4-", "perchlorate": "ClO4-", "chlorate": "ClO3-",
    "chlorite": "ClO2-", "hypochlorite": "ClO-", "bromate": "BrO3-", "iodate": "IO3-", "cyanide": "CN-",
    "thiocyanate": "SCN-", "azide": "N3-", "permanganate": "MnO4-", "chromate": "CrO4-2", "dichromate": "Cr2O7-2",
    "formate": "HCO2-", "acetate": "CH3CO2-", "propionate": "C2H5CO2-", "propanoate": "C2H5CO2-", "oxalate": "C2O4-2",
    "benzoate": "C6H5CO2-", "ferricyanide": "Fe(CN)6-3", "ferrocyanide": "Fe(CN)6-4", "hexafluorophosphate": "PF6-",
    "tetraphenylborate": "B(C6H5)4-", "tetramethylammonium": "N(CH3)4+", "tetraethylammonium": "N(C2H5)4+",
    "tetrapropylammonium": "N(C3H7)4+", "tetrabutylammonium": "N(C4H9)4+", "methylammonium": "CH3NH3+",
    "ferrous": "Fe+2", "ferric": "Fe+3", "cupric": "Cu+2", "cuprous": "Cu+", "uranyl": "UO2+2",
}  # fmt: skip
STRONG_ACIDS = frozenset({"ClH", "BrH", "HI", "HNO3", "ClHO4", "ClHO3", "H2O4S", "CH4O3S"})
ALWAYS_IONIC = frozenset({"Li", "Na", "K", "Rb", "Cs", "Mg", "Ca", "Sr", "Ba"})

_GROUPS = {"Me": "(CH3)", "Et": "(C2H5)", "Bu": "(C4H9)", "Ph": "(C6H5)", "Pr4": "(C3H7)4", "OAc": "(CH3CO2)"}
_ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
_OXIDATION_STATE = r"([a-z]+) ?\((i{1,3}|iv|vi{0,2})\)"
_STRUCTURES = {
    "Me4N+": "C[N+](C)(C)C", "Et4N+": "CC[N+](CC)(CC)CC", "Pr4N+": "CCC[N+](CCC)(CCC)CCC", "CH3NH3+": "C[NH3+]",
    "Bu4N+": "CCCC[N+](CCCC)(CCCC)CCCC", "HCO2-": "O=C[O-]", "CH3CO2-": "CC(=O)[O-]", "C2H5CO2-": "CCC(=O)[O-]",
    "PhCO2-": "O=C([O-])c1ccccc1", "PhSO3-": "O=S(=O)([O-])c1ccccc1", "CH3SO3-": "CS(=O)(=O)[O-]",
}  # fmt: skip
"""Those of thermo's ions that could be taken for an isomer."""


@cache
def tabulated() -> dict[tuple[str, int], Identity]:
    """The ions of thermo's two tables, by Hill formula and charge."""
    from thermo import electrochem

    ions: dict[tuple[str, int], Identity] = {}
    for rows in (electrochem.CRC_ion_conductivities, electrochem.Marcus_ion_conductivities):
        for cas, written in zip(rows.index, rows["Formula"], strict=True):
            body, sign, size = re.split(r"([+-])(?=\d?$)", written)
            charge = int(f"{sign}{size or 1}")
            if atoms := atoms_of(_spelt_out(body)):
                identity = Identity(written, cas, _STRUCTURES.get(written), hill(atoms), charge)
                ions.setdefault((hill(atoms), charge), identity)
    ions["H3O", 1] = ions["H", 1]
    return ions


@cache
def organic() -> dict[tuple[str, int], list[Identity]]:
    """The further organic ions that have a name, by Hill formula and charge."""
    ions: dict[tuple[str, int], list[Identity]] = {}
    for name, smiles in organic_ions.named().items():
        ((atoms, charge),) = molecules.fragments(molecules.read(smiles))
        ions.setdefault((hill(atoms), charge), []).append(Identity(name, None, smiles, hill(atoms), charge))
    return ions


def listed(formula: str, charge: int, smiles: str | None = None) -> Identity | None:
    """The listed ion with this structure. Where no structure is known, the first with this formula."""
    isomers = [tabulated()[formula, charge]] if (formula, charge) in tabulated() else []
    if re.match("C(?![a-z])", formula) and (smiles or not isomers):
        isomers += organic().get((formula, charge), [])
    for ion in isomers:
        own = ion.smiles
        if not smiles or not own or organic_ions.skeleton(own) == organic_ions.skeleton(smiles):
            return ion
    return None


def ion_of(atoms: Counter[str], charge: int, name: str | None = None, smiles: str | None = None) -> Identity:
    # A structure that no table lists has its SMILES for a name.
    smiles = smiles or (name if name and molecules.read(name) else None)
    if known := listed(hill(atoms), charge, smiles):
        return known
    written = f"{hill(atoms)}{'+' if charge > 0 else '-'}{abs(charge) if abs(charge) > 1 else ''}"
    return Identity(name or written, None, smiles, hill(atoms), charge)


def ion_with_structure(smiles: str, name: str | None = None) -> Identity:
    ((atoms, charge),) = molecules.fragments(molecules.read(smiles))
    return ion_of(atoms, charge, name, smiles)


def read_ion(text: str) -> Identity | None:
    """The ion that a text names, or None if it does not look like one."""
    word = re.sub(r" (cat|an)?ion$", "", text.lower().replace("sulph", "sulf"))
    if word in NAMES:
        text = NAMES[word]
    elif structure := organic_ions.structure_named(word):
        return ion_with_structure(structure[1], structure[0])
    elif (word != text.lower() or re.fullmatch(_OXIDATION_STATE, word)) and (metal := _metal_ion(word)):
        return metal
    candidates = []
    for body, charge in _readings(text):
        exact = atoms_of(_spelt_out(body))
        spellings = [exact] if exact else []
        spellings += [atoms for formula in recased(body) if (atoms := atoms_of(formula))]
        candidates += [ion_of(atoms, charge) for atoms in spellings]
    return next((ion for ion in candidates if ion.cas), candidates[0] if candidates else None)


def _spelt_out(body: str) -> str:
    for short, full in _GROUPS.items():
        body = body.replace(short, full)
    return body


def _readings(text: str) -> Iterator[tuple[str, int]]:
    """Each way to split a text into formula and charge, the likelier first: Ca2+ is Ca(+2), but NH4+ is NH4(+1)."""
    text = re.sub(r"\s*\^?[({\[](\d?[+-]+\d?)[)}\]]$", r"^\1", text.removesuffix("(aq)").strip())
    match = re.fullmatch(r"(.+?)([ ^_]*)(\d?)(\++|-+)(\d?)", text)
    if not match:
        return
    body, gap, before, signs, after = match.groups()
    sign = 1 if signs[0] == "+" else -1
    if after or len(signs) > 1 or not before:
        yield body + before, sign * int(after or len(signs))
    elif gap:
        yield body, sign * int(before)
    else:
        both = [(body, sign * int(before)), (body + before, sign)]
        is_one_metal = body.capitalize() in atomic_weights().keys() - NON_METALS - {"No", "Nh"}
        yield from both if is_one_metal or body[-1] in "]0123456789" else reversed(both)


def _metal_ion(word: str) -> Identity | None:
    """The ion of "sodium", "iron(iii)" or "fe(iii)"."""
    from chemicals.elements import periodic_table

    word = word.replace("aluminum", "aluminium")
    state = re.fullmatch(_OXIDATION_STATE, word)
    names = {e.name.lower(): e.symbol for e in periodic_table} | {e.symbol.lower(): e.symbol for e in periodic_table}
    if not (symbol := names.get(state[1] if state else word)):
        return None
    if state:
        if state[2] not in _ROMAN or symbol in NON_METALS | {"As", "Sb"}:
            raise DiffplugError(
                f"{symbol}({state[2].upper()}) is an oxidation state that has no bare ion. Name the species, "
                "as in CrO4-2."
            )
        return ion_of(Counter({symbol: 1}), _ROMAN[state[2]])
    ions = [ion for (formula, charge), ion in tabulated().items() if formula == symbol and charge > 0]
    if len(ions) > 1:
        raise DiffplugError(f"{word!r} has several ions: {', '.join(ion.name for ion in ions)}. Name the one you mean.")
    return ions[0] if ions else None


def salt_named(text: str) -> Counter[str] | None:
    """The atoms of a salt named by its two ions, as in "lithium perchlorate"."""
    first, _, rest = re.sub(r" \(", "(", text.lower().replace("sulph", "sulf")).partition(" ")
    if rest not in NAMES and rest not in table("organic_ions")["ions"]:
        return None
    cation, anion = read_ion(f"{first} ion"), read_ion(rest)
    if not cation or not anion or not cation.charge > 0 > anion.charge:
        return None
    unit = _neutral_unit(cation, anion)
    # Methylammonium formate has the atoms of ammonium acetate.
    return _atoms(unit) if ions_in(_atoms(unit)) == unit else None


def ions_in(atoms: Counter[str]) -> Ions:
    """The two listed ions that make up these atoms, or nothing."""
    known = [*tabulated().values(), *(isomers[0] for isomers in (organic().values() if "C" in atoms else ()))]
    inside = [ion for ion in known if _ion_atoms(ion) <= atoms]
    # The acid's hydrogen belongs to the anion in NaHCO3, and a metal is never taken for part of an anion if it need not
    # be.
    cations = sorted(
        (ion for ion in inside if ion.charge > 0), key=lambda ion: (ion.formula == "H", len(ion.formula or ""))
    )
    for cation in cations:
        for anion in (ion for ion in inside if ion.charge < 0):
            if _atoms(unit := _neutral_unit(cation, anion)) == atoms:
                return unit
    return ()


def with_ions(identity: Identity, fragments: list[tuple[Counter[str], int]]) -> Identity:
    """A neutral compound, with its ions if it is a salt or a strong acid. `fragments` are its structure's parts."""
    atoms = atoms_of(identity.formula or "") or Counter()
    if hill(atoms) == "H2O4S":
        return replace(identity, ions=_neutral_unit(ion_of(Counter(H=1), 1), ion_of(Counter(S=1, O=4), -2)))
    charged = [(part, charge) for part, charge in fragments if charge]
    is_metallic = len(atoms) > 1 and not NON_METALS.issuperset(atoms)
    if not (charged or is_metallic or hill(atoms) in STRONG_ACIDS):
        return identity
    if len(fragments) > 1:
        waters = sum(hill(part) == "H2O" for part, _ in fragments)
        atoms = atoms - times(Counter(H=2, O=1), waters)
    # The tables also write covalent compounds, such as TiCl4 and ferrocene, as ions.
    drawn = _as_drawn(identity.smiles) if charged and (NON_METALS | ALWAYS_IONIC).issuperset(atoms) else ()
    # A formula cannot tell an organic salt from its isomers.
    is_organic = "C" in atoms and len(drawn) == 2 and _atoms(drawn) == atoms
    ions = drawn if is_organic else ions_in(atoms) or drawn
    if not ions and ALWAYS_IONIC.intersection(atoms):
        raise DiffplugError(f"{identity} looks like a salt, but its ions are not known. Name the ions one by one.")
    return replace(identity, ions=tuple(sorted(ions, key=lambda pair: -pair[0].charge)))


def _as_drawn(smiles: str | None) -> Ions:
    parts = (ion_with_structure(part) for part in (smiles or "").split(".") if part)
    return tuple(Counter(ion for ion in parts if ion.charge).items())


def salt_of(cation: Identity, anion: Identity) -> Identity:
    unit = _neutral_unit(cation, anion)
    return Identity(salt_formula(unit), None, None, hill(_atoms(unit)), ions=unit)


def salt_formula(ions: Ions) -> str:
    if not all(re.search(r"[+-]\d?$", ion.name) for ion, _ in ions):
        return " ".join(ion.name for ion, _ in ions)
    bodies = [(re.sub(r"[+-]\d?$", "", ion.name), count) for ion, count in ions]
    return "".join(
        body if count == 1 else f"{body}{count}" if body in atomic_weights() else f"({body}){count}"
        for body, count in bodies
    )


def _neutral_unit(cation: Identity, anion: Identity) -> Ions:
    common = gcd(cation.charge, anion.charge)
    return (cation, -anion.charge // common), (anion, cation.charge // common)


@cache
def _ion_atoms(ion: Identity) -> Counter[str]:
    return atoms_of(ion.formula or "") or Counter()


def _atoms(ions: Ions) -> Counter[str]:
    return sum((times(_ion_atoms(ion), count) for ion, count in ions), Counter())
