"""Helpers that the tests share."""

import csv
from pathlib import Path

import pytest

DATA = Path(__file__).parent / "data"


def close(expected, rel):
    """Like pytest.approx, whose absolute floor would swallow a diffusivity."""
    return pytest.approx(expected, rel=rel, abs=0)


def read_rows(path):
    """The rows of a CSV file: a name in tests/data, or a full path."""
    with (DATA / path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
