"""Whole claims with known outcomes, two of them slips that were published."""

import json
from pathlib import Path

import pytest

CASES = json.loads((Path(__file__).parent.parent / "data" / "latex-cases.json").read_text())
HABERMANN = CASES[0]["args"][1]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_known_outcomes(check, case):
    options = {
        flag[2:].replace("-", "_"): value for flag, value in zip(case["args"][::2], case["args"][1::2])
    }
    results = check(**{**options, "base": int(options.get("base", 1)), "n": "1..6"})
    for result in results:
        is_rounding = result.backend in ("mpmath", "float64") and result.verdict == "rounded"
        assert ("agrees" if is_rounding else result.verdict) == case["verdict"]
        if "first_n" in case:
            assert result.first_failure.at["n"] == case["first_n"]
        if "diagnosis" in case:
            assert case["diagnosis"] in [d.kind for d in result.diagnosis]
    assert len(results) == 5


def test_the_first_broken_link_is_named(judged):
    result = judged(
        latex=r"\sum_{k=1}^n k = \frac{n(n+1)}{2} = \binom{n}{2} = \frac{n^2-n}2", identity_for="n>0"
    )
    assert (result.first_broken_link, result.first_failure.link) == (2, 2)


def test_each_form_of_an_entry_is_judged(check):
    results = check(latex=r"M_{ij} = \delta_{ij} = 1", inverse_of=r"A_{ij} = \delta_{ij}", backend="flint")
    assert [result.verdict for result in results] == ["agrees", "wrong"]


def test_a_typo_shows_as_a_parameter(judged):
    result = judged(latex=r"(1-\rho^2)^{n-1} + r - r x_n / x_n", determinant_of=r"\rho^{|i-j|}")
    assert result.parameters == ["r", "rho", "x_k"]


def test_the_reading_is_shown_and_rendered(judged):
    result = judged(latex="n(-1)^i j + 2", report="r.md")
    assert result.reading == ["entry(i, j) = (n * ((-1)^i) * j) + 2"]
    assert "```math\nM_{i,j} = n" in Path("r.md").read_text()


@pytest.mark.parametrize(
    ("right", "slipped", "words"),
    [
        (r"\binom{n-1}{i-1}", r"\binom{n-1}{i-2}", "holds if `i-2` is `i-1`"),
        ("_{k=0}^{i-1}", "_{k=1}^{i-1}", "holds if `1` is `0`"),
        ("_{k=0}^{i-1}", "_{k=0}^{i}", "holds if `i` is `i-1`"),
        ("{n-i+k}", "{n-i-k}", "holds if `n-i-k` is `n-i+k`"),
        (r"\,j!", r"\,i!", "holds if `i` is `j`"),
    ],
)
def test_repairs(judged, right, slipped, words):
    result = judged(latex=HABERMANN.replace(right, slipped))
    assert result.diagnosis[-1].kind == "repair"
    assert words in result.diagnosis[-1].text


def test_a_repair_of_an_identity(judged):
    result = judged(latex=r"\sum_{k=1}^n k = \binom{n}{2}", identity_for=r"n \ge 1")
    assert "holds if" in result.diagnosis[0].text


def test_no_repair_for_two_slips(judged):
    twice = HABERMANN.replace("{n-1}{i-1}", "{n-1}{i-2}").replace("{n+k-1}", "{n+k}")
    assert judged(latex=twice).diagnosis == []


def test_a_repair_must_hold_beyond_the_sizes_it_was_found_on(judged):
    assert judged(latex=r"2 + \binom{n}{7}", determinant_of="pascal").diagnosis[-1].kind != "repair"
