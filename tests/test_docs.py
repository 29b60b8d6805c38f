"""Runs every example in the manual, and checks that the generated pages are current."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from calibration.pages import PAGES

ROOT = Path(__file__).parents[1]
MANUAL = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in MANUAL if "```" in page.read_text(encoding="utf-8")], ids=lambda page: page.name
)
def test_examples_run_without_a_warning(page, tmp_path):
    code, commands = [], []
    for name, language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            (tmp_path / name).write_text(text, encoding="utf-8")
        elif language == "python":
            code.append(text)
        elif language == "console":
            commands += [["-m", *shlex.split(line[2:])] for line in text.splitlines() if line.startswith("$ ")]
    (tmp_path / "examples.py").write_text("\n".join(code), encoding="utf-8")
    for arguments in (*commands, ["examples.py"]):
        environment = os.environ | {"PYTHONUTF8": "1"}
        finished = subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
        )
        assert finished.returncode == 0, finished.stderr
        assert not re.search("DiffplugWarning|^warning:", finished.stderr, re.MULTILINE), finished.stderr


@pytest.mark.parametrize("name", PAGES)
def test_generated_pages_are_current(name):
    assert (ROOT / "docs" / name).read_text(encoding="utf-8") == PAGES[name](), "Run: python -m calibration.pages"


@pytest.mark.parametrize("page", MANUAL, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
