"""Look-ups in the identifier tables that chemicals ships.

The files are searched as text. chemicals' own search indexes all 76,000 compounds on any miss (3 s, 170 MB), picks one
of several matches silently, and is replaced when thermosteam is imported.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_SMALL_FILES = (
    "Inorganic db.tsv",
    "chemical identifiers example user db.tsv",
    "chemical identifiers pubchem small.tsv",
    "Anion db.tsv",
    "Cation db.tsv",
)
_LARGE_FILE = "chemical identifiers pubchem large.tsv"
_COLUMNS = {"cas": 1, "formula": 2, "smiles": 4, "inchi_key": 6}
_FIRST_NAME_COLUMN = 7
_FOLDED = bytes(range(256)).lower().replace(b"\r", b"\t").replace(b"\n", b"\t")


@dataclass(frozen=True)
class Entry:
    cas: str
    formula: str
    smiles: str
    inchi_key: str
    name: str
    main_names: frozenset[str]
    is_monomer: bool = False
    """Whether its synonyms include those of its polymer."""

    @classmethod
    def of(cls, fields: list[str]) -> "Entry":
        iupac, common = fields[7], fields[8]
        is_monomer = sum("poly" in name for name in fields[_FIRST_NAME_COLUMN:]) > 2
        main_names = frozenset({iupac.lower(), common.lower()})
        return cls(fields[1], fields[2], fields[4], fields[6], common or iupac, main_names, is_monomer)


def _folder() -> Path:
    spec = find_spec("chemicals")
    assert spec is not None and spec.origin is not None
    return Path(spec.origin).parent


def _lines_with(needle: str, file: str, is_upper_case: bool = False) -> Iterator[list[str]]:
    """The lines that hold `needle` in any letter case, split into fields. A tab in it also matches a line's end.

    Where the table has it in upper case, the large one is searched as it is, in half the time.
    """
    fold = file in _SMALL_FILES or not is_upper_case
    wanted = (needle.lower() if fold else needle.upper()).encode(errors="replace")
    for original, folded in _small_blocks(file) if file in _SMALL_FILES else _blocks(file, fold):
        position = folded.find(wanted)
        while position >= 0:
            start, end = original.rfind(b"\n", 0, position + 1) + 1, original.find(b"\n", position + 1)
            yield original[start:end].decode().rstrip("\r").split("\t")
            position = folded.find(wanted, end + 1)


def _blocks(file: str, fold: bool = True) -> Iterator[tuple[bytes, bytes]]:
    """Whole lines, as they are and as they are searched. The large table is never in memory all at once."""
    with (_folder() / "Identifiers" / file).open("rb") as source:
        while block := source.read(1 << 20):
            block += source.readline()
            block += b"\n" * (not block.endswith(b"\n"))
            yield block, block.translate(_FOLDED) if fold else block


@cache
def _small_blocks(file: str) -> list[tuple[bytes, bytes]]:
    return list(_blocks(file))


@cache
def _small_index() -> dict[tuple[int, bytes], list[bytes]]:
    """The lines of the small tables by a column and its cell in lower case. A package asks for dozens of each."""
    lines: dict[tuple[int, bytes], list[bytes]] = {}
    cas, formula, name = _COLUMNS["cas"], _COLUMNS["formula"], _FIRST_NAME_COLUMN
    for block, _ in (each for file in _SMALL_FILES for each in _small_blocks(file)):
        for line in filter(None, block.split(b"\n")):
            cells = line.split(b"\t", name + 2)
            iupac, common = cells[name].lower(), cells[name + 1].strip().lower()
            for key in {(cas, cells[cas]), (formula, cells[formula].lower()), (name, iupac), (name, common)}:
                lines.setdefault(key, []).append(line)
    return lines


def _indexed(column: int, text: str) -> list[Entry]:
    found: dict[str, Entry] = {}
    for line in _small_index().get((column, text.lower().encode(errors="replace")), ()):
        entry = Entry.of(line.decode().rstrip("\r").split("\t"))
        found.setdefault(entry.cas, entry)
    return list(found.values())


def with_main_name(text: str) -> list[Entry]:
    """The entries of the small tables that have it as their IUPAC or common name."""
    return _indexed(_FIRST_NAME_COLUMN, text)


def search(column: str, text: str, *, large: bool) -> list[Entry]:
    """The entries whose `column`, or for "name" any name, is `text` in any letter case."""
    if column in ("cas", "formula") and not large:
        return _indexed(_COLUMNS[column], text)
    found: dict[str, Entry] = {}
    for file in (_LARGE_FILE,) if large else _SMALL_FILES:
        for fields in _lines_with(f"\t{text}\t", file, is_upper_case=column in ("cas", "inchi_key")):
            cells = fields[_FIRST_NAME_COLUMN:] if column == "name" else [fields[_COLUMNS[column]]]
            if text.lower() in map(str.lower, cells):
                found.setdefault(fields[1], Entry.of(fields))
    return list(found.values())


def search_all(column: str, text: str) -> list[Entry]:
    return search(column, text, large=False) or search(column, text, large=True)


def with_skeleton(inchi_key: str) -> list[Entry]:
    """The entries in the small tables with the same connectivity, whatever their stereochemistry."""
    lines = (fields for file in _SMALL_FILES for fields in _lines_with(f"\t{inchi_key[:14]}-", file))
    return [Entry.of(fields) for fields in lines]


@cache
def everyday_cas() -> frozenset[str]:
    """The 340 or so compounds of Perry's handbook tables."""
    table = _folder() / "Viscosity" / "Table 2-313 Viscosity of Inorganic and Organic Liquids.tsv"
    return frozenset(line.partition("\t")[0] for line in table.read_text(encoding="utf-8").splitlines()[1:])


@cache
def industrial_cas() -> frozenset[str]:
    """Those and the 2,000 or so of the DIPPR list."""
    return everyday_cas() | frozenset((_folder() / "Identifiers" / "dippr_2014.csv").read_text().split())


def most_common(entries: list[Entry]) -> list[Entry]:
    """The everyday compounds among these, or else the industrial ones, or else all."""
    for tier in (everyday_cas(), industrial_cas()):
        if chosen := [entry for entry in entries if entry.cas in tier]:
            return chosen
    return entries


def ending_in(suffix: str) -> Iterator[tuple[Entry, list[str]]]:
    """The industrial compounds with a name that ends in `suffix`, each with its names."""
    for file in _SMALL_FILES:
        for fields in _lines_with(f"{suffix}\t", file):
            if fields[1] in industrial_cas():
                yield Entry.of(fields), fields[_FIRST_NAME_COLUMN:]


@cache
def familiar_names() -> list[str]:
    """The main names of the industrial compounds, to offer for a typo."""
    names = set()
    for file in _SMALL_FILES:
        for line in (_folder() / "Identifiers" / file).read_text(encoding="utf-8").splitlines():
            fields = line.split("\t", 9)
            if fields[1] in industrial_cas():
                names.add(fields[8].lower())
    return sorted(names)
