import json

import pytest

import diffplug as dp
from diffplug.cli import main
from support import DATA, close


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(line):
        with pytest.raises(SystemExit) as stop:
            main(line.split() if isinstance(line, str) else line)
        return (stop.value.code, *capsys.readouterr())

    return command


def test_estimate(run):
    status, out, err = run("estimate oxygen water -T 25C -P 2bar --json")
    assert (status, err) == (0, "")
    assert json.loads(out) == dp.estimate("oxygen", "water", 298.15, 2e5).to_dict()
    assert json.loads(run("estimate O2 air -T -10C --json")[1])["T"] == close(263.15, 1e-12)
    assert "0.6 ethanol" in run("estimate benzene hexane:0.4+ethanol:0.6 -T 77F --why")[1]


def test_a_warning_is_one_line(run):
    status, _, err = run("estimate oxygen water -T 400")
    assert (status, err.count("\n"), err[:8]) == (0, 1, "warning:")


def test_compare_and_models(run):
    assert "chosen" in run("compare toluene hexane -T 25C")[1].splitlines()[3]
    assert all(model.name in run("models")[1] for model in dp.models()[:3])
    assert "7.4e-8" in run("models wilke_chang")[1]


@pytest.mark.parametrize(
    "line",
    [
        "estimate oxygn water -T 25C",
        "estimate oxygen water -T 25",
        "estimate oxygen water -T warm",
        "estimate oxygen water",
        "estimate oxygen water -T 25C -P 2parsec",
        "estimate oxygen water -T 25C --model none.json",
        "models nonesuch",
        "table missing.csv -o out.csv",
        "plot oxygen water -T 25C -o d.png",
        "plot oxygen water -T 20:30C -o no/d.png",
        "frobnicate",
    ],
)
def test_a_mistake_gets_one_line(run, line):
    status, out, err = run(line)
    assert status != 0
    assert (out, err.count("\n"), err[:6]) == ("", 1, "error:")


def test_table_fails_for_a_bad_row_but_writes_the_rest(run, tmp_path):
    (tmp_path / "in.csv").write_text("solute,solvent,T_K\noxygen,water,300\nnonesuch,water,300\n")
    status, _, err = run("table in.csv -o out.json")
    assert status == 1
    assert "line 3" in err
    assert json.loads((tmp_path / "out.json").read_text())[0]["D_m2_s"] == close(
        dp.diffusivity("oxygen", "water", 300), 1e-9
    )


def test_fit_then_estimate_then_plot(run, tmp_path):
    (tmp_path / "data.csv").write_text(
        "solute;solvent;T [°C];D [1e-9 m2/s]\nethanol;water;15;0,95\nethanol;water;25;1,24\nethanol;water;35;1,56\n",
        encoding="utf-8",
    )
    assert run("fit data.csv --model fractional_stokes_einstein -o fit.json")[0] == 0
    assert json.loads(run("estimate ethanol water -T 25C --model fit.json --json")[1])["value"] == close(1.24e-9, 0.01)
    assert run("plot ethanol water -T 10:40C --data data.csv -o d.png")[0] == 0
    assert (tmp_path / "d.png").read_bytes().startswith(b"\x89PNG")


def test_validate(run, tmp_path):
    status, out, _ = run(
        ["validate", str(DATA / "alonso_de_mezquia_2012.csv"), "--model", "vignes", "--json", "-o", "parity.png"]
    )
    scores = {row["model"]: row for row in json.loads(out)["scores"]}
    assert (status, scores["vignes"]["rows"], scores["automatic"]["systems"]) == (0, 41, 23)
    assert scores["automatic"]["mean"] < scores["vignes"]["mean"]
    assert (tmp_path / "parity.png").stat().st_size > 10_000


def test_a_plot_draws_what_the_calls_give():
    axes = dp.plot("toluene", "hexane", (260, 335), measurements=([298.15], [4.3e-9])).axes[0]
    lines = {line.get_label(): line for line in axes.lines}
    T, D = lines["automatic choice"].get_data()
    assert D * 1e-9 == close(dp.diffusivity("toluene", "hexane", T), 1e-9)
    solid = lines["chan_tang"].get_ydata()
    assert (solid[T < 273] != solid[T < 273]).all()
    assert (solid[T > 274] > 0).all()
    assert "measured" in lines
