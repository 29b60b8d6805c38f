"""Line-ups, tables and pickles change no result."""

import pickle
import re
import warnings
from types import SimpleNamespace

import cantera
import numpy as np
import pytest

import diffplug as dp
from columns import peng_robinson
from diffplug.contract.registry import REGISTRY
from support import close

pytestmark = pytest.mark.filterwarnings("ignore::diffplug.DiffplugWarning")
LIQUIDS = ["water", "methanol", "acetic acid", "benzene", "toluene", "hexane", "CO2"]
STATES = {"liquid": (280.0, 60e5), "gas": (700.0, 1e5), "supercritical": (680.0, 300e5)}


def one_by_one(names, T, P, **options):
    return np.array([[dp.diffusivity(i, j, [T], P, **options)[0] for j in names] for i in names])


@pytest.mark.parametrize("phase", STATES)
def test_pairs_in_line_ups_give_what_each_gives_alone(phase):
    assert dp.PropertyPackage(LIQUIDS).binary(*STATES[phase]) == close(one_by_one(LIQUIDS, *STATES[phase]), 1e-9)


def warnings_of(call):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        call()
    return {str(each.message) for each in caught if each.category is dp.DiffplugWarning}


@pytest.mark.parametrize("T", [300.0, 420.0])
def test_pairs_in_line_ups_are_warned_of_as_each_is_alone(T):
    cuts = [dp.Compound(f"cut {Tb}", MW=(Tb / 36) ** 2, Tb=Tb, density=500 + 0.6 * Tb) for Tb in (450, 550, 700)]
    names = ["toluene", "decane", "glycerol", *cuts]
    together = warnings_of(lambda: dp.PropertyPackage(names).binary(T, 20e5, phase="liquid"))
    alone = warnings_of(lambda: [dp.estimate(i, j, T, 20e5, phase="liquid") for i in names for j in names])
    assert together == alone
    assert 0 < sum("rough guess" in text for text in together) < len(names) ** 2


def test_many_states_come_back_in_the_users_order():
    package, random = (
        dp.PropertyPackage(["water", "methanol", "ethanol", "acetone", "THF", "MEK"]),
        np.random.default_rng(0),
    )
    T, zs = random.uniform(295.0, 320.0, 9000), random.dirichlet([4.0] * 6, 9000)
    found = package.at(T, 1e5, zs, "liquid").fick()
    for k in (0, 4321, 8999):
        assert found[k] == close(package.at(T[k], 1e5, zs[k], "liquid").fick(), 1e-6)
    T[4321] = 25.0
    with pytest.raises(dp.DiffplugError, match="4321"):
        package.at(T, 1e5, zs, "liquid")


@pytest.mark.parametrize("arrays", [True, False])
def test_a_third_partys_model_runs_once_for_all_pairs_if_it_says_so(arrays):
    shapes, names = [], ["hexane", "heptane", "octane", "nonane"]

    def hook(T, solute, solvent):
        shapes.append(np.shape(T))
        return 1e-14 * T / (solvent.viscosity * solute.MW**0.5)

    model = dp.Model(
        name="mine",
        phases={"liquid"},
        requires={"solute.MW", "solvent.viscosity"},
        error=0.1,
        reference="a test",
        arrays=arrays,
    )
    dp.register(SimpleNamespace(diffusivity_model=dp.hookimpl(lambda: model), diffusivity=dp.hookimpl(hook)))
    try:
        together = dp.PropertyPackage(names, model="mine").binary(300.0)
        assert set(shapes) == {(4, 1) if arrays else (1,)}
        assert together == close(one_by_one(names, 300.0, None, model="mine"), 1e-12)
    finally:
        dp.unregister("mine")


@pytest.mark.parametrize("name", [each.name for each in dp.models() if each.arrays])
def test_a_model_that_declares_arrays_gives_the_same_in_a_stack(name):
    model, names = REGISTRY.plugins()[name].declared, ["CO2", "benzene", "hexane", "methanol"]
    T, P, phase = (300.0, 80e5, "liquid") if "liquid" in model.phases else (600.0, 1e5, "gas")
    package = dp.PropertyPackage(names, model=[name, "wilke_chang", "fuller", "viscosity_bridge"])
    expected = one_by_one(names, T, P, phase=phase, model=[name, "wilke_chang", "fuller", "viscosity_bridge"])
    assert package.binary(T, P, phase=phase) == close(expected, 1e-9)


@pytest.mark.parametrize(
    ("names", "T", "P", "zs"),
    [
        (["propane", "butane", "hexane"], 380.0, 16e5, [0.1, 0.5, 0.4]),
        (["CO2", "MDEA", "water"], 320.0, 50e5, [0.03, 0.1, 0.87]),
        (["CO2", "NaCl", "CaCl2", "water"], 330.0, 150e5, [0.01, 0.03, 0.005, 0.955]),
    ],
)
def test_tables_change_no_result(names, T, P, zs):
    fresh, used = dp.PropertyPackage(names), dp.PropertyPackage(names)
    for step in range(1, 20):
        used.at(T + 0.01 * step, P, zs, "liquid")
    assert used.at(T, P, zs, "liquid").fick() == close(fresh.at(T, P, zs, "liquid").fick(), 1e-7)


def states():
    package = dp.PropertyPackage(
        ["ethanol", dp.Compound("cut", MW=200, Tb=520, density=830), "toluene"], rule="kooijman_taylor"
    )
    gas = cantera.Solution("h2o2.yaml")
    gas.TPX = 900.0, 2e5, "H2:2, O2:1, N2:3.76, OH:0.01"
    return [
        package.at(300.0, None, [0.1, 0.3, 0.6]),
        package.at([300.0, 310.0], 2e5, [0.1, 0.3, 0.6], "liquid", properties={"mixture.viscosity": 2e-3}),
        dp.PropertyPackage(["NaCl", "KCl", "water"]).at(300.0, 1e5, [0.01, 0.01, 0.98]),
        dp.from_stream(peng_robinson("propane", "butane").flash(VF=0.5, P=10e5, zs=[0.5, 0.5]), "liquid"),
        dp.from_stream(gas),
    ]


def test_a_state_pickles():
    for state in states():
        copy = pickle.loads(pickle.dumps(state))
        assert copy.fick() == close(state.fick(), 1e-7)
        assert copy.schmidt("fick") == close(state.schmidt("fick"), 1e-7)
        assert (copy.components, copy.warnings) == (state.components, state.warnings)


def test_a_printed_state_names_the_models_that_led():
    text = repr(dp.PropertyPackage(["CO2", "NaCl", "water"]).at(330.0, 150e5, [0.01, 0.03, 0.96], "liquid"))
    rows = dict(re.split(r"\s{2,}", line.strip(), maxsplit=1) for line in text.splitlines())
    assert rows["carbon dioxide in the mixture"] == "led by thickened_solvent"
    assert rows["sodium chloride with water"] == "led by measured_salts"
    assert "water in sodium chloride" not in rows


def test_a_rule_of_the_wrong_shape_is_told_the_right_one():
    rule = dp.Rule(name="flat", compute=lambda mixture: mixture.x, error=0.5, reference="none")
    dp.register(SimpleNamespace(diffusivity_rule=dp.hookimpl(lambda: rule)))
    try:
        with pytest.raises(dp.DiffplugError, match=r"must return the shape of `dilute`, \(2, 2\), not \(2,\)"):
            dp.PropertyPackage(["hexane", "heptane"], rule="flat").at(300.0, 1e5, [0.5, 0.5])
    finally:
        dp.unregister("flat")
