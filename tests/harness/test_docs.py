"""Runs the examples in the manual and in docstrings."""

import doctest
import importlib
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import closedform

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"^```(python|console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:[^$].*\n)*)", re.MULTILINE)


def run_console(block):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    for command, shown in COMMAND.findall(block):
        run = subprocess.run(
            command, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path}
        )
        pattern = "".join(
            "(?s:.*?)" if line == "..." else "^" + re.escape(line).replace(r"\.\.\.", ".*") + "\n"
            for line in shown.splitlines()
        )
        assert re.search(pattern, run.stdout + run.stderr, re.MULTILINE), run
        assert shown or run.returncode == 0, run


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name)
def test_examples(page):
    shutil.copytree(ROOT / "examples", "examples")
    for language, block in BLOCK.findall(page.read_text()):
        if language == "python":
            Path(block.split()[1]).write_text(block)
        elif language == "console":
            run_console(block)
        else:
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0


def test_links_lead_somewhere():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\(([\w./-]+)[#)]", page.read_text())]
    assert links
    assert [link for page, link in links if not (page.parent / link).exists()] == []


def test_docstrings():
    folder = closedform.__path__[:1]
    names = [
        module.name for module in pkgutil.walk_packages(folder, "closedform.") if "__" not in module.name
    ]
    failed, tried = map(sum, zip(*(doctest.testmod(importlib.import_module(name)) for name in names)))
    assert failed == 0 < tried
