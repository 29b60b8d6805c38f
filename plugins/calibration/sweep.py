"""Asks for 2,000 compounds from chemicals' database, each in water, hexane and air, and counts the answers."""

import random
import warnings
from collections import Counter

from chemicals.identifiers import get_pubchem_db

import diffplug as dp
from calibration.common import RESULTS, write_json

COMPOUNDS = 2000
PLAUSIBLE = {"water": (5e-11, 1.1e-8), "hexane": (2e-10, 2e-8), "air": (5e-7, 1e-4)}
_ORGANIC_ELEMENTS = {"C", "H", "O", "N", "S", "P", "F", "Cl", "Br", "I", "Si"}


def outcome(cas: str, solvent: str) -> str:
    """Any exception but ours ends the sweep."""
    try:
        result = dp.estimate(cas, solvent, [298.15])
    except dp.DiffplugError:
        return "refused"
    low, high = PLAUSIBLE[solvent]
    if not low < result.value[0] < high or any("passed over" in text for text in result.warnings):
        raise AssertionError(f"{cas} in {solvent}:\n{result}")
    return "answered"


def main() -> None:
    from chemicals.elements import simple_formula_parser

    warnings.simplefilter("ignore", dp.DiffplugWarning)
    entries = sorted(get_pubchem_db(), key=lambda entry: entry.CAS)
    everything, organics = Counter[str](), Counter[str]()
    for entry in random.Random(0).sample(entries, COMPOUNDS):
        atoms = simple_formula_parser(entry.formula)
        is_neutral_organic = (
            "C" in atoms and atoms.keys() <= _ORGANIC_ELEMENTS and not entry.charge and "." not in entry.smiles
        )
        for solvent in PLAUSIBLE:
            result = outcome(entry.CASs, solvent)
            everything[result] += 1
            organics[result] += is_neutral_organic
    summary = {
        "compounds": COMPOUNDS,
        "answered": everything["answered"] / everything.total(),
        "neutral_organics": organics.total() // len(PLAUSIBLE),
        "organics_answered": organics["answered"] / organics.total(),
    }
    write_json(RESULTS / "sweep.json", summary)
    print(summary)


if __name__ == "__main__":
    main()
