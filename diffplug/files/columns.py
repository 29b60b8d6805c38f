"""What a header row means."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from diffplug.errors import DiffplugError
from diffplug.files.quantities import EXAMPLE_HEADERS, conversion

QUANTITY_OF = {"T": "T", "P": "P", "x": "x", "c": "c", "D": "D", "x_cosolvent": "x"}
_TEXT_COLUMNS = ("solute", "solvent", "cosolvent", "solute_id", "solvent_id", "cosolvent_id", "phase", "model", "kind")
_NUMBER_NAMES = {
    "x_cosolvent": "x cosolvent",
    "T": "temperature|temp|t",
    "P": "pressure|press|p",
    "x": "x solute|mole fraction|x",
    "c": "concentration|conc|c",
    "D": "diffusion coefficient|diffusivity|d",
}


@dataclass(frozen=True)
class Column:
    place: int
    unit: tuple[float, float] | None = None


def _words(cell: Any) -> str:
    text = unicodedata.normalize("NFKC", str(cell).replace("º", "°")) if cell is not None else ""
    text = "".join(c for c in text[:100] if unicodedata.category(c) != "Cf")
    return " ".join(text.replace("_", " ").lstrip("#").split()).rstrip(":*").strip()


def _text_key(words: str) -> str | None:
    squeezed = re.sub(r"[ -]", "", words.casefold()).removesuffix("name")
    return next((key for key in _TEXT_COLUMNS if key.replace("_", "") == squeezed), None)


def _number_key(words: str) -> tuple[str, str] | None:
    """The key, and the text after the name."""
    for key, names in _NUMBER_NAMES.items():
        if match := re.fullmatch(rf"(?i)(?:{names.replace(' ', '[ -]?')})\.?(?:(?![a-z0-9])(.*)|(k|pa|bar))", words):
            return key, (match[1] or match[2] or "").strip()
    return None


def is_header(cells: Sequence[Any], required: Sequence[str]) -> bool:
    """Whether a row names at least two of the required columns. A title above the header names none."""
    keys = {_text_key(words) or (_number_key(words) or [""])[0] for words in map(_words, cells)}
    return len({key.removesuffix("_id") for key in keys}.intersection(required)) >= 2


def read_header(cells: Sequence[Any], required: Sequence[str], optional: Sequence[str]) -> dict[str, Column]:
    columns: dict[str, Column] = {}
    unread: dict[str, str] = {}
    for place, words in enumerate(map(_words, cells)):
        key, unit = _text_key(words), None
        if not key and (found := _number_key(words)):
            key, suffix = found
            typed = re.sub(r"(?i)^(?:in |[/,-] ?)", "", suffix).strip("()[]{} ")
            unit = conversion(QUANTITY_OF[key], typed)
            if typed and unit is None:
                # T_boil beside T_K is one of the user's own columns. Alone, it may be a unit that we do not know.
                if key in ("T", "P", "D") or suffix[0] in "([{/" or re.match("(?i)m?mol|m?g|ppm|wt", typed):
                    unread[key] = str(cells[place])
                continue
        if key not in (*required, *optional):
            continue
        assert key is not None
        if key in columns:
            raise DiffplugError(
                f"Two columns give {key}: {cells[columns[key].place]!r} and {cells[place]!r}. Rename one."
            )
        columns[key] = Column(place, unit)
    for key, title in unread.items():
        if key not in columns and key in (*required, *optional):
            example = EXAMPLE_HEADERS.get(key, "x, a mole fraction")
            raise DiffplugError(
                f"The unit of the column {title!r} is not one that diffplug knows. "
                f"Write it as in {example}, or rename the column."
            )
    if missing := [key for key in required if key not in columns and f"{key}_id" not in columns]:
        raise DiffplugError(
            f"There is no column for {' or '.join(missing)}. The header has: {', '.join(map(str, cells))[:200]}."
        )
    return columns
