"""Chemical formulas: atoms from text, and text from atoms."""

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache

_TOKEN = re.compile(r"([A-Z][a-z]?|[(\[]|[)\]])([1-9]\d{0,3})?")
NON_METALS = frozenset("H D T He B C N O F Ne Si P S Cl Ar Ge As Se Br Kr Sb Te I Xe At Rn".split())


@cache
def atomic_weights() -> dict[str, float]:
    from chemicals.elements import periodic_table

    return {element.symbol: element.MW for element in periodic_table} | {"D": 2.014102, "T": 3.016049}


def atoms_of(formula: str) -> Counter[str] | None:
    """The atoms of a formula such as Ca(NO3)2, or None if the text is not one."""
    groups: list[Counter[str]] = [Counter()]
    position = 0
    while match := _TOKEN.match(formula, position):
        symbol, count, position = match[1], int(match[2] or 1), match.end()
        if symbol in "([" and not match[2]:
            groups.append(Counter())
        elif symbol in ")]" and len(groups) > 1:
            groups[-2].update(times(groups[-1], count))
            groups.pop()
        elif symbol in atomic_weights():
            groups[-1][symbol] += count
        else:
            return None
    return groups[0] if position == len(formula) and len(groups) == 1 and groups[0] else None


def times(atoms: Mapping[str, int], count: int) -> Counter[str]:
    return Counter({symbol: number * count for symbol, number in atoms.items()})


def hill(atoms: Mapping[str, int]) -> str:
    first = ("C", "H") if "C" in atoms else ()
    order = sorted(atoms, key=lambda symbol: (first.index(symbol) if symbol in first else 2, symbol))
    return "".join(f"{symbol}{atoms[symbol] if atoms[symbol] > 1 else ''}" for symbol in order)


def recased(text: str) -> list[str]:
    """Every way to read a short text as a formula when its letter case is ignored."""
    if len(text) > 14 or not re.fullmatch(r"[A-Za-z0-9()\[\]]+", text):
        return []

    def readings(rest: str) -> list[str]:
        if not rest:
            return [""]
        if not rest[0].isalpha():
            return [rest[0] + tail for tail in readings(rest[1:])]
        heads = dict.fromkeys((rest[:1].upper(), rest[:2].capitalize()))
        return [head + tail for head in heads if head in atomic_weights() for tail in readings(rest[len(head) :])]

    return [formula for formula in readings(text) if atoms_of(formula)]
