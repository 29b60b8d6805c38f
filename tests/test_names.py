import pytest

import diffplug as dp
from diffplug.resolver.identity.names import identify
from support import close


@pytest.mark.parametrize(
    ("cas", "spellings"),
    [
        (
            "7732-18-5",
            ["water", "WATER", "  Water ", "H2O", "h2o", "H₂O", "smiles=O", "InChI=1S/H2O/h1H2", "water\u200b"],
        ),
        ("124-38-9", ["CO2", "co2", "CO₂", "Carbon  Dioxide", "carbon_dioxide", "O=C=O"]),
        ("64-17-5", ["EtOH", "CCO", "OCC", "C2H5OH", "smiles = C(C)O"]),
        ("71-43-2", ["C6H6", "c1ccccc1", "C1=CC=CC=C1"]),
        ("105-59-9", ["MDEA", "mdea"]),
        ("111-42-2", ["DEA"]),
        ("141-43-5", ["MEA"]),
        ("109-99-9", ["THF"]),
        ("107-21-1", ["MEG"]),
        ("74-82-8", ["C1", "CH4"]),
        ("124-18-5", ["nC10", "C10", "n-C10", "n-Decane"]),
        ("107-06-2", ["1,2-dichloroethane", "1, 2–dichloroethane"]),
        ("811-97-2", ["R134a", "R-134a", "HFC-134a"]),
        ("630-08-0", ["CO", "co"]),
        ("7440-48-4", ["Co"]),
        ("7647-14-5", ["NaCl", "nacl", "sodium chloride", "[Na+].[Cl-]"]),
    ],
)
def test_every_spelling_gives_one_compound(cas, spellings):
    assert {identify(text) for text in spellings} == {identify(cas)}
    assert identify(cas).cas == cas


@pytest.mark.parametrize(
    ("formula", "charge", "spellings"),
    [
        ("Ca", 2, ["Ca2+", "Ca+2", "Ca++", "Ca²⁺", "ca2+", "calcium ion", "[Ca+2]"]),
        ("O4S", -2, ["SO4-2", "SO4 2-", "SO₄²⁻", "SO42-", "SO4--", "SO4^2-", "sulfate", "Sulphate"]),
        ("CO3", -2, ["CO3 2-", "carbonate"]),
        ("H4N", 1, ["NH4+", "ammonium"]),
        ("NO3", -1, ["NO3-"]),
        ("C2H3O2", -1, ["acetate", "CH3COO-", "smiles=CC(=O)[O-]"]),
    ],
)
def test_ions_however_written(formula, charge, spellings):
    assert {(identify(text).formula, identify(text).charge) for text in spellings} == {(formula, charge)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        (" ", "empty"),
        ("C2H6O", "dimethyl ether.*ethanol"),
        ("xylene", "m-xylene.*o-xylene.*p-xylene"),
        ("C6H12O6", "glucose"),
        ("hexanes", "mixture"),
        ("PEG", "polymer"),
        ("TEA", "triethanolamine or triethylamine"),
        ("O", "O2"),
        ("tolulene", "Did you mean 'toluene'"),
        ("smiles=C1CC", "not a valid SMILES"),
        ("C" * 3000, "limited"),
        (42, "name or a diffplug.Compound"),
    ],
)
def test_unclear_names_are_refused(text, message):
    with pytest.raises(dp.DiffplugError, match=message):
        dp.diffusivity(text, "water", 298.15)


def test_estimate_shows_what_was_understood():
    assert dp.estimate("MDEA", "H2O", 298.15).solute == "n-methyldiethanolamine (105-59-9)"


def test_a_known_structure_is_that_compound():
    assert dp.diffusivity(dp.Compound("mine", smiles="Cc1ccccc1"), "hexane", 298.15) == dp.diffusivity(
        "toluene", "hexane", 298.15
    )


def test_a_label_that_happens_to_be_a_name_is_not_that_compound():
    assert dp.estimate(dp.Compound("C7", MW=66500), "water", 293.15).model == "young"
    assert dp.diffusivity(dp.Compound("P", radius=5e-8), "water", 298.15) == close(4.907e-12, 1e-3)


@pytest.mark.parametrize("solvent", ["water", "hexane", "air"])
def test_structure_alone_is_enough(solvent):
    ester, neighbour = dp.Compound("my ester", smiles="CCC(C)C(C)C(=O)OC(C)C(C)CC"), "methyl dodecanoate"
    assert dp.diffusivity(ester, solvent, 298.15) == close(dp.diffusivity(neighbour, solvent, 298.15), 0.25)


def test_a_petroleum_cut_behaves_as_the_paraffin_it_resembles():
    cut = dp.Compound("cut", MW=170.3, Tb=489.5, density=753.0)
    assert dp.diffusivity(cut, "hexane", 298.15) == close(2.73e-9, 0.15)  # Dodecane, measured.
    assert dp.diffusivity("benzene", cut, 298.15) == close(dp.diffusivity("benzene", "dodecane", 298.15), 0.2)
    assert dp.diffusivity(cut, "air", 400.0) == close(dp.diffusivity("dodecane", "air", 400.0), 0.25)
