"""Small inputs that once got a false verdict, by kind. Their labels are model-labelled."""

import json
from pathlib import Path

import pytest

from closedform import UsageError

CASES = json.loads((Path(__file__).parent / "data" / "verdicts.json").read_text())
ALLOWED = {
    "agrees": {"agrees"},
    "wrong": {"wrong"},
    "flagged": {"wrong", "suspect"},
    "no-pass": {"wrong", "error", "unchecked", "suspect", "skipped"},
    "no-blame": {"agrees", "unchecked", "suspect", "skipped", "definition"},
}
ANCHOR = "\\[ \\sum_{k=1}^n 1 = n \\]\n\n"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_verdict(check, write, case):
    options = {key: value for key, value in case.items() if key not in ("name", "expect")}
    if "file" in case:
        results = check(write(case["file"], case["text"].encode()), write("other.tex", ANCHOR), proofs=False)
        equation = [x for x in results.equations if (x.file, x.line) == (case["file"], case["line"])][-1]
        found = "suspect" if equation.suspect else equation.verdict or equation.status
    else:
        try:
            found = check(**options, proofs=False)[0].verdict
        except UsageError:
            found = "unchecked"
    assert found in ALLOWED[case["expect"]]
