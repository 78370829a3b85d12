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
BLOCK = re.compile(r"^```(python|latex|console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:[^$].*\n)*)", re.MULTILINE)


def shell(command):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return subprocess.run(
        command, shell=True, capture_output=True, text=True, env={**os.environ, "PATH": path}
    )


def run_console(block):
    for command, shown in COMMAND.findall(block):
        run = shell(command)
        shown, _, code = (
            shown.removesuffix("]\n").partition("[exit ") if "[exit " in shown else (shown, "", 0)
        )
        pattern = "".join(
            "(?s:.*?)" if line == "..." else "^" + re.escape(line).replace(r"\.\.\.", ".*") + "\n"
            for line in shown.splitlines()
        )
        assert re.search(pattern, run.stdout + run.stderr, re.MULTILINE), run
        assert run.returncode == int(code), run


@pytest.mark.parametrize("page", [p for p in PAGES if BLOCK.search(p.read_text())], ids=lambda p: p.name)
def test_examples(page):
    shutil.copytree(ROOT / "examples", "examples")
    for language, block in BLOCK.findall(page.read_text()):
        if language in ("python", "latex"):
            Path(block.split()[1]).write_text(block)
        elif language == "console":
            run_console(block)
        else:
            example = doctest.DocTestParser().get_doctest(block, {}, page.name, None, 0)
            assert doctest.DocTestRunner().run(example).failed == 0


def test_the_readmes_list_of_commands():
    shutil.copytree(ROOT / "examples", "examples")
    commands = re.findall(
        r"^closedform (?:check|prove|verify|matrix|inverse).*", PAGES[0].read_text(), re.MULTILINE
    )
    assert {x: shell(x).returncode for x in commands} == {x: int("slip" in x) for x in commands} != {}


def test_the_pre_commit_hook_fails_on_a_wrong_paper():
    entry = re.search(r"entry: (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())[1]
    Path("true.tex").write_text(r"For $n \ge 1$, \[ \sum_{k=1}^n (2k-1) = n^2. \]")
    Path("false.tex").write_text(r"For $n \ge 1$, \[ \sum_{k=1}^n (2k+1) = n^2. \]")
    assert [shell(f"{entry} {name}.tex").returncode for name in ("true", "false")] == [0, 1]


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
