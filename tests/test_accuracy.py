"""Regression tests: the automatic choice must not get worse than it is. docs/accuracy.md has the left-out figures."""

from calibration import datasets
from diffplug.evidence.scoring import predictions, scores

ON_THE_PAPERS = {
    "chan_tang_2013": 0.030,
    "alonso_de_mezquia_2012": 0.050,
    "textbook_water": 0.075,
    "textbook_nonaqueous": 0.125,
}
ON_THE_MEASUREMENTS = {
    "gas": 0.045, "gas_handbook": 0.068, "liquid_dilute": 0.072, "mixed_solvent": 0.058, "supercritical": 0.048,
    "concentrated": 0.20, "electrolyte": 0.058, "tracer_in_mixture": 0.32, "self": 0.12,
}  # fmt: skip


def check(files, limits):
    for name, limit in limits.items():
        table = predictions(files[name], [])
        summary = scores(table, ["model"]).iloc[0]
        assert table.predicted.notna().mean() >= 0.97, name
        assert summary["median" if name == "self" else "mean"] <= limit, name


def test_on_the_papers_tables():
    check(datasets.load(None), ON_THE_PAPERS)


def test_on_the_measured_files(measured):
    check(datasets.load(measured), ON_THE_MEASUREMENTS)
