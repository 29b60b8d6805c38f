"""Run in an environment of its own: importing thermosteam patches thermo for the whole process."""

import json
import subprocess
import sys
from importlib.util import find_spec

import pytest

import diffplug as dp
from support import close

if not find_spec("thermosteam"):
    pytest.skip("thermosteam is not installed", allow_module_level=True)

import thermosteam as tmo


@pytest.fixture(scope="module", autouse=True)
def chemicals():
    tmo.settings.set_thermo(["Ethanol", "Water", "Methanol"])


def test_a_stream_brings_its_activity_model_but_not_its_wrong_viscosity():
    stream = tmo.Stream(None, Ethanol=3, Water=7, T=298.15)
    state = dp.from_stream(stream)
    G = state.thermodynamic_factor()
    assert G[0, 0] - G[0, 1] == close(0.373, 0.02)
    assert state.inputs["mixture.density"].value == close(stream.rho, 1e-3)
    assert state.inputs["mixture.viscosity"].value == close(2.4e-3, 0.05)
    assert "not the stream's" in state.inputs["mixture.viscosity"].source


def test_two_phases_and_empty_streams():
    stream = tmo.Stream(None, Ethanol=3, Water=7)
    stream.vle(V=0.5, P=101325)
    with pytest.raises(dp.DiffplugError, match="two phases"):
        dp.from_stream(stream)
    assert dp.from_stream(stream, "gas").zs[0] > 0.3 > dp.from_stream(stream, "liquid").zs[0]
    with pytest.raises(dp.DiffplugError, match="empty"):
        dp.from_stream(tmo.Stream(None))


def test_its_patches_change_none_of_our_numbers():
    cases = [
        ["sucrose", "water", 310.0],
        ["oxygen", "hexane", 300.0],
        ["MDEA", "NMP", 320.0],
        ["water", "air", 300.0],
        ["NaCl", "water", 300.0],
        ["benzene", "CO2", 320.0, 150e5],
    ]
    code = f"import diffplug as dp; print([dp.diffusivity(*case) for case in {cases}])"
    unpatched = json.loads(
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    )
    assert [dp.diffusivity(*case) for case in cases] == close(unpatched, 1e-10)
