"""Reads a name, CAS number, formula, SMILES or InChI. What could mean several compounds is refused."""

import re
import unicodedata
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from typing import Any

from diffplug.errors import DiffplugError, suggestion
from diffplug.resolver.identity import aliases, condensed, database, ions, isotopes, molecules, spellings
from diffplug.resolver.identity.database import Entry
from diffplug.resolver.identity.formulas import NON_METALS, atomic_weights, atoms_of, hill, recased
from diffplug.resolver.identity.record import AIR_CAS, Identity
from diffplug.resolver.libraries import loading

LONGEST_NAME = 2000
_LONGEST_TABLE_NAME = 500
AIR = Identity("air", AIR_CAS)

_GREEK = {"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "ε": "epsilon"}
_LOCANTS = r"(?:(?:cis|trans)-)?(?:\d+(?:,\d+)*|[omp])-"
_LONE_ATOMS = {
    "H": "'H2' or 'H+'", "O": "'O2'", "N": "'N2' or an ion", "C": "'methane'", "S": "'H2S' or an ion",
    "P": "its compound or ion", "B": "its compound or ion",
    **{halogen: f"'{halogen}2' or '{halogen}-'" for halogen in ("F", "Cl", "Br", "I")},
}  # fmt: skip
_COUNTER_IONS = re.compile(r"(?i)ide\b|ate\b|salt|sodium|potassium|lithium|calcium|ammonium|\b(?:hcl|na|cl)\b")
_SMALLEST_DYE = 12
"""Carbon atoms."""


class UnknownCompound(DiffplugError):
    """No compound has this name, as opposed to several."""


@lru_cache(maxsize=4096)
def identify(typed: str) -> Identity:
    if len(typed) > LONGEST_NAME:
        raise DiffplugError(f"A compound's name or structure is limited to {LONGEST_NAME} characters.")
    text = _tidied(typed)
    if not text:
        raise DiffplugError("A compound's name is empty.")
    with loading():
        return _identify(text)


def _tidied(typed: str) -> str:
    # A superscript starts the charge: SO₄²⁻ must not collapse to SO42-.
    text = re.sub("([⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻]+)$", r"^\1", typed.strip().lstrip("~"))
    text = unicodedata.normalize("NFKC", text).translate(str.maketrans(_GREEK))
    text = re.sub("[\u2010-\u2015\u2212]", "-", text).replace("′", "'").replace("’", "'")
    text = " ".join("".join(c for c in text if unicodedata.category(c) not in ("Cf", "Cs")).split())
    return re.sub(r"(?<=\d) ?, ?(?=\d)", ",", re.sub(r"(?<=\w) ?- ?(?=[A-Za-z]{2})", "-", text))


def _identify(text: str) -> Identity:
    lower = text.lower()
    if lower in ("air", "dry air", AIR_CAS):
        return AIR
    if reason := aliases.REFUSED.get(text) or aliases.REFUSED.get(lower):
        raise UnknownCompound(f"{text!r} {reason}.")
    if not (len(text) == 2 and text in atomic_weights()) and (expanded := aliases.expand(text)):
        return _identify(expanded)
    if prefixed := re.fullmatch(r"(?i)(smiles|inchi) ?= ?(.*)", text):
        return _from_structure_text(prefixed[2] if prefixed[1].lower() == "smiles" else f"InChI={prefixed[2]}")
    if re.fullmatch(r"\d{2,10}-\d\d-\d", text):
        return _from_cas(text.lstrip("0"))
    if key := re.fullmatch(r"(?i)(?:inchikey=)?([a-z]{14}-[a-z]{10}-[a-z])", text):
        return _one_of(text, database.search_all("inchi_key", key[1]))
    if text.capitalize() in _LONE_ATOMS:
        raise DiffplugError(
            f"{text!r} is a lone atom. Write {_LONE_ATOMS[text.capitalize()]}, or smiles=[{text.capitalize()}]."
        )
    if atom := re.fullmatch(r"(?i)elemental (\w+)|(\w+) ?\((?:0|elemental)\)|([a-z]{2})0", text):
        return _identify(atom[1] or atom[2] or atom[3])
    # FeII is an oxidation state, though it spells an iodide.
    if (oxidised := re.fullmatch("([A-Z][a-z])(II|III|IV|VI)", text)) and oxidised[1] in atomic_weights():
        return _identify(f"{oxidised[1]}({oxidised[2]})")
    if spellings.is_polymer(text) or spellings.is_family(text):
        raise UnknownCompound(f"{text!r:.80} {spellings.POLYMER if spellings.is_polymer(text) else spellings.FAMILY}.")
    for reader in _READERS:
        if found := reader(text):
            return _as_dye(text, found)
    raise _unknown(text)


def _as_dye(text: str, found: Identity) -> Identity:
    """A dye is sold as a salt but named for its coloured ion, which is what moves in a buffer."""
    if len(found.ions) != 2 or _COUNTER_IONS.search(text) or not re.search("[a-z]{4}", text.lower()) or "." in text:
        return found
    ion = max((ion for ion, _ in found.ions), key=lambda ion: (atoms_of(ion.formula or "") or Counter())["C"])
    is_dye = (atoms_of(ion.formula or "") or Counter())["C"] >= _SMALLEST_DYE and "c1" in (ion.smiles or "")
    return replace(ion, name=f"{found.name} ion") if is_dye else found


def _known(text: str) -> Identity | None:
    with suppress(UnknownCompound):
        return _identify(text)
    return None


def _read_condensed(text: str) -> Identity | None:
    smiles = condensed.smiles_of(text)
    return _from_structure_text(smiles) if smiles else None


def _read_inverted(text: str) -> Identity | None:
    return next(filter(None, map(_known, spellings.uninverted(text))), None)


def _read_with_aside(text: str) -> Identity | None:
    """An abbreviation in brackets is the author's own. A second name there must be the same compound's."""
    if not (parts := spellings.with_aside(text)):
        return None
    name, aside = parts
    if not aside or spellings.is_abbreviation(aside):
        return _identify(name)
    if not (second := _known(aside)):
        return None
    try:
        first = _identify(name)
    except DiffplugError:
        return None if spellings.is_polymer(name) or spellings.is_family(name) else second
    if first != second:
        raise DiffplugError(f"{text!r} names two compounds: {first} and {second}. Name the one you mean.")
    return first


def _read_labelled(text: str) -> Identity | None:
    def smiles_of(parent: str) -> str | None:
        with suppress(DiffplugError):
            return _identify(parent).smiles
        return None

    molecule = isotopes.labelled_structure(text, smiles_of)
    return _from_structure(molecule) if molecule else None


@lru_cache(maxsize=4096)
def parent_of(identity: Identity) -> Identity:
    """The compound whose data stand for this one's: the unlabelled one, or the racemate of a rare enantiomer."""
    smiles = identity.smiles or ""
    if identity.charge or identity.ions or not re.search(r"\[\d|@", smiles):
        return identity
    with loading():
        molecule = molecules.read(smiles)
        if molecules.has_isotopes(molecule):
            # Hydrogen and helium are so light that their isotopes are other fluids.
            is_light = all(atom.GetAtomicNum() <= 2 for atom in molecule.GetAtoms())
            return identity if is_light else parent_of(_from_structure(isotopes.unlabelled(molecule)))
        if len(re.findall("@+", smiles)) == 1 and identity.cas not in database.industrial_cas():
            alike = _familiar(database.with_skeleton(molecules.inchi_key(molecule)))
            racemates = [entry for entry in alike if "UHFFFAOY" in entry.inchi_key]
            return _from_entry(racemates[0]) if racemates else identity
    return identity


def _unknown(text: str) -> UnknownCompound:
    hint = suggestion(text, [*database.familiar_names(), *ions.NAMES, "air"])
    return UnknownCompound(
        f"Unknown compound {text!r:.80}.{hint or ' Try its CAS number, or smiles=... for its structure.'}"
    )


def _from_cas(cas: str) -> Identity:
    if entries := database.search_all("cas", cas):
        return _from_entry(entries[0])
    if ion := next((ion for ion in ions.tabulated().values() if ion.cas == cas), None):
        return ion
    # Withdrawn numbers are listed among the names.
    return _one_of(cas, database.search_all("name", cas))


def _from_structure_text(text: str) -> Identity:
    molecule = molecules.read(text)
    if molecule is None:
        raise DiffplugError(f"{text!r:.80} is not a valid SMILES or InChI of at most {molecules.MOST_ATOMS} atoms.")
    return _from_structure(molecule)


def _from_structure(molecule: Any) -> Identity:
    key, smiles = molecules.inchi_key(molecule), molecules.canonical_smiles(molecule)
    entries = []
    if key:
        entries = database.search("inchi_key", key, large=False)
        # Stereochemistry that the user or the table left out hardly changes the data, unless it tells two entries
        # apart.
        if not entries and not molecules.has_isotopes(molecule):
            alike = [
                entry
                for entry in database.with_skeleton(key)
                if entry.inchi_key[-1] == key[-1] and "[2H]" not in entry.smiles
            ]
            alike = database.most_common(alike)
            is_unspecified = "UHFFFAOY" in key or all("UHFFFAOY" in entry.inchi_key for entry in alike)
            entries = alike if is_unspecified and len({entry.cas for entry in alike}) == 1 else []
        entries = entries or database.search("inchi_key", key, large=True)
    if entries:
        return _from_entry(database.most_common(entries)[0])
    name, labels = smiles, smiles.count("[2H]")
    if labels and labels == len(re.findall(r"\[\d", smiles)) and molecule.GetNumHeavyAtoms():
        parent = _from_structure(isotopes.unlabelled(molecule))
        name = f"{parent.name}-d{labels}" if parent.cas else smiles
    return _completed(Identity(name, None, smiles), molecule)


def _from_entry(entry: Entry) -> Identity:
    # Another table may list the same number under another name; every route must end at one Identity.
    entry = (database.search("cas", entry.cas, large=False) or [entry])[0]
    if re.search(r"[+-]\d*$", entry.formula) and (ion := ions.read_ion(entry.formula)):
        if (drawn := molecules.read(entry.smiles)) and [z for _, z in molecules.fragments(drawn)] == [ion.charge]:
            return ions.ion_with_structure(molecules.canonical_smiles(drawn), entry.name)
        return ion if ion.cas else Identity(entry.name, entry.cas, None, ion.formula, ion.charge)
    molecule = molecules.read(entry.smiles)
    if molecule is None:
        return ions.with_ions(Identity(entry.name, entry.cas, None, entry.formula), [])
    return _completed(Identity(entry.name, entry.cas, molecules.canonical_smiles(molecule)), molecule)


def _completed(identity: Identity, molecule: Any) -> Identity:
    parts = molecules.fragments(molecule)
    atoms = sum((part for part, _ in parts), Counter[str]())
    if charge := sum(charge for _, charge in parts):
        return ions.ion_of(atoms, charge, identity.name, identity.smiles)
    identity = ions.with_ions(Identity(identity.name, identity.cas, identity.smiles, hill(atoms)), parts)
    if len(parts) > 1 and not identity.ions and NON_METALS.issuperset(atoms):
        raise DiffplugError(f"{identity} is several separate molecules. Name the one that diffuses.")
    return identity


def _one_of(text: str, entries: list[Entry]) -> Identity:
    if not entries:
        raise _unknown(text)
    # Entries of one structure, such as ortho and para hydrogen, are no choice to put to the user.
    distinct = list({entry.inchi_key or entry.cas: entry for entry in reversed(database.most_common(entries))}.values())
    if len(distinct) > 1:
        listed = sorted(f"{entry.name} ({entry.cas})" for entry in distinct)
        more = f" and {len(listed) - 8} more" if len(listed) > 8 else ""
        raise DiffplugError(f"{text!r} fits several compounds: {', '.join(listed[:8])}{more}. Name the one you mean.")
    return _from_entry(distinct[0])


def _with_formula(formula: str, *, large: bool = False) -> list[Entry]:
    wanted = hill(atoms_of(formula) or {})
    return [entry for entry in database.search("formula", wanted, large=large) if entry.formula == wanted]


def _read_formula(text: str) -> Identity | None:
    """A formula as written; in another letter case only if that gives a familiar compound or a salt."""
    text = re.sub(r" ?\((aq|g|l|s)\)$", "", text)
    if atoms := atoms_of(text):
        symbols = re.findall("[A-Z][a-z]?", text)
        if len(symbols) > len(set(symbols)) and molecules.read(text):
            return None  # CCO and OO are structures.
        if salt := _salt(text, atoms):
            return salt
        entries = [entry for entry in _with_formula(text) if _is_written_so(text, entry)]
        if len(symbols) > len(set(symbols)) and (named := database.search("name", text, large=False)):
            entries = [entry for entry in entries if entry in named] or entries
        if entries and (_familiar(entries) or not molecules.read(text)):
            return _one_of(text, entries)
    if (len(text) > 4 and text.isalpha()) or molecules.read(text) or text in atomic_weights():
        return None
    readings = recased(text)
    entries = [entry for formula in readings for entry in _familiar(_with_formula(formula))]
    if familiar := [entry for entry in entries if _is_written_so(text.upper(), entry)]:
        return _one_of(text, familiar)
    # No one writes a salt with a bare symbol twice, as IPdI for the abbreviation IPDI.
    readings = [each for each in readings if not each.isalpha() or max((atoms_of(each) or {"": 1}).values()) == 1]
    salts = {salt for formula in readings if (salt := _salt(formula, atoms_of(formula) or Counter()))}
    return salts.pop() if len(salts) == 1 else None


def _is_written_so(text: str, entry: Entry) -> bool:
    """Bare capitals may spell a formula by chance. They count only for a familiar compound that people write so."""
    if not re.fullmatch("[A-Z]+", text):
        return True
    is_usual = text == entry.formula.upper() or text[0] == "H" or entry in database.search("name", text, large=False)
    return is_usual and entry.cas in database.industrial_cas()


def _familiar(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if entry.cas in database.industrial_cas()]


def _salt(name: str, atoms: Counter[str]) -> Identity | None:
    if NON_METALS.issuperset(atoms) and "NH4" not in name and "ammonium" not in name:
        return None
    if not (parts := ions.ions_in(atoms)):
        return None
    # Of the metals, only K, V, W, U and Y are bare capitals, and only potassium's salts are written so.
    if re.fullmatch("[A-Z]+", name) and not name.startswith("K"):
        return None
    for entry in database.most_common(_with_formula(hill(atoms))):
        if (known := _from_entry(entry)).ions == parts:
            return known
    return Identity(ions.salt_formula(parts), None, None, hill(atoms), ions=parts)


def _read_main_name(text: str) -> Identity | None:
    _refuse_isomers(text)
    entries = database.with_main_name(text)
    if text.lower() in _element_names():
        entries = [entry for entry in entries if len(atoms_of(entry.formula) or ()) == 1]
    return _from_entry(database.most_common(entries)[0]) if entries else None


def _refuse_isomers(text: str) -> None:
    """A name that the common compounds bear only with a locant, as xylene, does not say which of them."""
    if not re.fullmatch("[a-z ]+", lower := text.lower()) or _familiar(database.with_main_name(text)):
        return
    located = re.compile(_LOCANTS + re.escape(lower))
    isomers = {
        e.cas: e for e, names in database.ending_in(f"-{lower}") if any(located.fullmatch(n.lower()) for n in names)
    }
    if len(isomers) > 1 and len({entry.formula for entry in isomers.values()}) == 1:
        listed = ", ".join(sorted(f"{entry.name} ({entry.cas})" for entry in isomers.values()))
        raise DiffplugError(f"{text!r} fits several isomers: {listed}. Name the one you mean.")


def _read_smiles(text: str) -> Identity | None:
    molecule = molecules.read(text)
    found = _from_structure(molecule) if molecule else None
    # Abbreviations such as CS, COC and PCB are valid SMILES too, so bare capitals need a chain of carbon.
    is_chain = "CC" in text or text in ("OO", "NN")
    return None if re.fullmatch("[A-Z]{2,5}", text) and not (is_chain and found and found.cas) else found


def _read_other_name(text: str) -> Identity | None:
    if not re.search("[A-Za-z]{2}", text) or len(text) > _LONGEST_TABLE_NAME:
        return None
    for large in (False, True):
        for spelling in spellings.respelt(text):
            entries = database.search("name", spelling, large=large)
            if spelling.lower() in _element_names():
                entries = [entry for entry in entries if len(atoms_of(entry.formula) or ()) == 1]
            if main := [entry for entry in entries if spelling.lower() in entry.main_names]:
                return _from_entry(database.most_common(main)[0])
            if entries := [entry for entry in entries if _is_safe_synonym(spelling, entry)]:
                return _one_of(text, entries) if _familiar(entries) else _from_entry(entries[0])
    if (atoms := ions.salt_named(text)) and (salt := _salt(text.lower(), atoms)):
        return salt
    if hydrate := re.fullmatch(
        r"(?i)(.+?)(?: ?[.·*] ?\d* ?H2O| (?:mono|di|tri|tetra|penta|hexa|hepta|deca)hydrate)", text
    ):
        return _identify(hydrate[1])
    if text.lower().startswith("n-"):
        is_straight = re.fullmatch("(?i)n-(?:[a-z]+ane|[a-z]+anol|[a-z]+anal|[a-z]+yl ?[a-z]+|[a-z]+ic acid)", text)
        return _known(f"1-{text[2:]}" if text.lower().endswith("anol") else text[2:]) if is_straight else None
    return None


def _is_safe_synonym(text: str, entry: Entry) -> bool:
    """The tables list stray acronyms, formulas and an acid's anion among a compound's names."""
    is_anion_of_acid = re.fullmatch("[a-z]+ate", text.lower()) and entry.name.endswith("acid")
    is_bare_formula = (atoms := atoms_of(text)) and hill(atoms) == text
    is_polymers = entry.is_monomer and not spellings.is_systematic(text)
    return len(text) > 4 and not (is_anion_of_acid or is_bare_formula or is_polymers)


@cache
def _element_names() -> set[str]:
    from chemicals.elements import periodic_table

    return {each.name.lower() for each in periodic_table} | {"sulphur"}


def _read_rare_formula(text: str) -> Identity | None:
    entries = _with_formula(text, large=True) if atoms_of(text) and not re.fullmatch("[A-Z]+", text) else []
    return _one_of(text, entries) if entries else None


_READERS = (
    ions.read_ion, _read_labelled, _read_condensed, _read_formula, _read_main_name, _read_smiles, _read_other_name,
    _read_rare_formula, _read_with_aside, _read_inverted,
)  # fmt: skip
