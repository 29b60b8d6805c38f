import numpy as np
import pytest

import diffplug as dp
from support import close, read_rows

T = 298.15


@pytest.mark.parametrize("row", read_rows("textbook_ions.csv"), ids=lambda row: row["ion"])
def test_textbook_ions(row):
    assert dp.diffusivity(row["ion"], "water", T) == close(float(row["D_ion_m2_s"]), 0.03)


def test_the_proton_when_warm():
    assert dp.diffusivity("H+", "water", 308.15) == close(1.05e-8, 0.03)


def test_dilute_salts():
    assert dp.diffusivity("NaCl", "water", T) == close(1.611e-9, 0.01)
    assert dp.diffusivity("calcium chloride", "water", T) == close(1.336e-9, 0.01)


def test_sodium_chloride_follows_rard_and_miller():
    molality = np.array([0.01, 0.1, 1.0, 4.0])
    by_fraction = dp.estimate("NaCl", "water", T, x=molality / (molality + 55.508))
    assert by_fraction.value == close([1.554e-9, 1.486e-9, 1.482e-9, 1.580e-9], 0.04)
    assert by_fraction.inputs["mixture.thermodynamic_factor"].value == close([0.9551, 0.9169, 0.9745, 1.4088], 0.003)
    assert dp.diffusivity("NaCl", "water", T, c=by_fraction.inputs["mixture.c"].value) == close(by_fraction.value, 1e-9)


@pytest.mark.parametrize(
    "name",
    [
        "LiCl",
        "KBr",
        "NaNO3",
        "NH4Cl",
        "NaOH",
        "KOH",
        "HCl",
        "HNO3",
        "MgCl2",
        "BaCl2",
        "Na2SO4",
        "K2CO3",
        "sodium acetate",
    ],
)
def test_common_electrolytes_have_their_own_activity_and_viscosity(name):
    result = dp.estimate(name, "water", T, c=500.0)
    assert result.inputs["mixture.thermodynamic_factor"].source == "Pitzer"
    assert "Laliberte" in result.inputs["mixture.viscosity"].source
    assert 0.45 < result.value / dp.diffusivity(name, "water", T) < 1.1


@pytest.mark.parametrize(
    ("solute", "solvent", "options", "message"),
    [
        ("Na+", "water", {"model": "wilke_chang"}, "electrolyte"),
        ("NaCl", "hexane", {}, "only in water"),
        ("smiles=CCCCCCC(=O)[O-]", "water", {}, "no conductivity"),
        ("ethanol", "water", {"model": "nernst_einstein"}, "for ions"),
    ],
)
def test_ions_and_neutral_models_never_meet(solute, solvent, options, message):
    with pytest.raises(dp.DiffplugError, match=message):
        dp.diffusivity(solute, solvent, T, **options)


def test_tables_that_disagree_are_flagged():
    with pytest.warns(dp.DiffplugWarning, match="tables of conductivity differ"):
        dp.diffusivity("HPO4-2", "water", T)


def test_ion_pairing_is_flagged():
    with pytest.warns(dp.DiffplugWarning, match="ion pairs"):
        dp.diffusivity("CuSO4", "water", T, c=100.0)


def test_a_boiled_solvent_is_named_as_the_cause():
    with pytest.raises(dp.DiffplugError, match="water has boiled"):
        dp.diffusivity("NaCl", "water", 400.0)


def test_hydrogen_chloride_is_a_molecule_out_of_water():
    assert dp.estimate("HCl", "air", T).phase == "gas"
    assert dp.estimate("HCl", "water", T).model == "nernst_haskell"


@pytest.mark.parametrize(("weak", "ions"), [("acetic acid", ("H+", "acetate")), ("ammonia", ("NH4+", "OH-"))])
def test_a_weak_electrolyte_reaches_both_limits(weak, ions):
    dissociated = 2 / sum(1 / dp.diffusivity(ion, "water", T) for ion in ions)
    assert dp.diffusivity(weak, "water", T, c=1e-9) == close(dissociated, 1e-5)
    assert dp.diffusivity(weak, "water", T, model="weak_electrolyte") == close(dp.diffusivity(weak, "water", T), 1e-11)
    assert dp.diffusivity(weak, "water", T, x=1e-9) == close(dp.diffusivity(weak, "water", T), 1e-6)
    assert dp.diffusivity(weak, "water", T, c=1000.0) == close(dp.diffusivity(weak, "water", T), 0.01)


def associating(model, c, **parameters):
    return dp.diffusivity("caffeine", "water", T, c=c, model=model, parameters={"D1": 7e-10} | parameters)


def test_dimerization_reaches_both_limits():
    assert associating("dimerization", [1e-12, 100.0], K=1e6, D2=5e-10) == close([7e-10, 5e-10], 1e-4)


def test_micelles_reach_both_limits_and_the_textbook_form():
    n, cmc, Dm = 80, 0.5, 6e-11
    c = np.array([1e-3, 20.0, 100.0])
    values = associating("micelle", c, n=n, cmc=cmc, Dm=Dm)
    K = cmc ** (1 - n) / n
    assert values[0] == close(7e-10, 1e-9)
    assert values[1:] == close(Dm + 7e-10 * (n * K) ** (-1 / n) / (n * (c[1:] - cmc) ** (1 - 1 / n)), 1e-3)
    assert values[2] == close(Dm, 1e-3)
    assert associating("micelle", c, n=n, K=K, Dm=Dm) == close(values, 1e-9)


def test_isodesmic_matches_its_series_and_its_limits():
    D1, D2, D3, D4, u = 7e-10, 5e-10, 4.5e-10, 3e-10, 0.002
    series = (
        D1 - 4 * (D1 - D2) * u + (15 * D1 - 24 * D2 + 9 * D3) * u**2 - (56 * D1 - 112 * D2 + 72 * D3 - 16 * D4) * u**3
    )
    assert associating("isodesmic", 1.0, K=u, D2=D2, D3=D3, D4=D4) == close(series, 1e-8)
    assert associating("isodesmic", 0.0, K=1.0) == close(D1, 1e-12)
    y, sizes = 0.99, np.arange(1.0, 10_000)
    summed = D1 * (sizes ** (5 / 3) * y**sizes).sum() / (sizes**2 * y**sizes).sum()
    assert associating("isodesmic", 1.0, K=y / (1 - y) ** 2) == close(summed, 1e-9)


def test_a_missing_parameter_is_named_with_its_unit():
    with pytest.raises(dp.DiffplugError, match=r"'K' \(m3/mol\)"):
        associating("dimerization", 1.0, D2=5e-10)


def test_calibration_curves_are_chosen_by_themselves():
    assert dp.diffusivity("urea", "water", T, c=1000.0) == close(1.30644e-9, 1e-4)
    assert dp.diffusivity("sucrose", "water", T, c=50.0) == close(0.50955e-9, 1e-4)


def test_a_protein_from_its_mass():
    assert dp.diffusivity(dp.Compound("serum albumin", MW=66500), "water", 293.15) == close(5.98e-11, 0.05)


@pytest.mark.parametrize(("ions", "salt"), [({"Na+": 10, "Cl-": 10}, "NaCl"), ({"Ca+2": 5, "Cl-": 10}, "CaCl2")])
def test_one_salts_coupled_flux_is_nernst_haskell(ions, salt):
    solution, gradients = dp.Electrolyte(ions, T), np.array(list(ions.values())) * 100.0
    D = dp.diffusivity(salt, "water", T)
    assert solution.flux(gradients) == close(-D * gradients, 1e-10)
    assert solution.fick() == close(np.array([[D]]), 1e-10)


def test_several_ions_carry_no_current():
    solution, gradients = dp.Electrolyte({"H+": 1, "Na+": 10, "Cl-": 11}, T), [1e3, -2e2, 8e2]
    flux = solution.flux(gradients)
    assert abs(solution.charges @ flux) < 1e-12 * np.abs(flux).max()
    assert flux[:2] == close(-solution.fick() @ gradients[:2], 1e-12)
    assert solution.flux(gradients, 0.0) == close(-solution.diffusivities * gradients, 1e-12)
    # Henderson's junction potential for one 1-1 salt: (RT/F) (t- - t+) grad(ln c).
    sodium, chloride = solution.diffusivities[1:]
    expected = 0.025693 * (chloride - sodium) / (chloride + sodium) * 100
    assert dp.Electrolyte({"Na+": 10, "Cl-": 10}, T).potential_gradient([1e3, 1e3]) == close(expected, 1e-4)
    with pytest.raises(dp.DiffplugError, match="must balance"):
        dp.Electrolyte({"Na+": 10, "Cl-": 9}, T)
