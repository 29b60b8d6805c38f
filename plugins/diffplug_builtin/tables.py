"""Reads the tables that lie beside the models."""

import csv
import json
from functools import cache
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parent


@cache
def rows_of(path: str) -> list[dict[str, str]]:
    with (_FOLDER / path).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


@cache
def json_of(path: str) -> Any:
    return json.loads((_FOLDER / path).read_text(encoding="utf-8"))
