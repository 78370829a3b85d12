import io
from dataclasses import replace

import pytest

from closedform.records.results import Diagnosis, Equation, Proof, Results
from closedform.writers.terminal import show


def printed(results, **options):
    screen = io.StringIO()
    show(results, screen, **options)
    return screen.getvalue().splitlines()


@pytest.fixture
def claim(judged):
    return lambda latex, **changes: replace(
        judged(latex=latex, identity_for="n > 0", proofs=False), **changes
    )


def test_a_line_for_each_pass_and_the_summary_last(claim):
    true = claim("n + n = 2n")
    passes = [replace(true, formula=f"eq{k}", location=f"a.tex:{k}") for k in range(1, 24)]
    lines = printed(Results(passes))
    assert lines[22].split()[:3] == ["a.tex:23:", "eq23", "agrees"]
    assert lines[23:] == ["", "All 23 formulas agree in exact arithmetic in every case checked."]
    assert sum("was read as" in line for line in printed(Results(passes), verbose=True)) == 23


@pytest.mark.parametrize(
    ("changes", "line", "headline"),
    [
        ({"evidence": "proved"}, "latex  proved  ", "checked, and is proved."),
        ({"evidence": "series", "precision": 24}, "agrees to order 24", "latex agrees to order 24 in"),
        ({"evidence": "numerical", "precision": 60}, "agrees to 60 digits", "latex agrees to 60 digits in"),
        ({"assumptions": ["n is whole"]}, "assuming: n is whole", "in exact arithmetic"),
        ({"restriction": "n ≥ 2"}, "agrees, only for n ≥ 2", "only for n ≥ 2"),
    ],
)
def test_evidence_stands_beside_the_verdict(claim, changes, line, headline):
    first, reading, *_, last = printed(Results([claim("n + n = 2n", **changes)]))
    assert line in first
    assert "read as" in reading
    assert headline in last


def test_only_verbose_says_why_there_is_no_proof(claim):
    results = Results([claim("n = n + 0", proof=Proof("it is too long"))])
    assert ["too long" in str(printed(results, verbose=verbose)) for verbose in (False, True)] == [
        False,
        True,
    ]


def test_the_headline_names_let_for_unknown_symbols(claim):
    lines = printed(Results([claim("c = n^3", diagnosis=[Diagnosis("unknown-symbols", "c is free")])]))
    assert lines[0].startswith("latex is wrong with c drawn freely")
    assert "--let" in lines[-1]


def test_a_documents_findings_and_count(claim):
    equations = [
        Equation("a.tex", 2, "eq", "checked", "wrong"),
        Equation("a.tex", 5, None, "skipped", reason="c is unknown", mark="% closedform let: c = 1"),
        Equation("a.tex", 9, None, "definition"),
    ]
    lines = printed(Results([claim("n = 1", formula="eq", location="a.tex:2")], equations=equations))
    assert [line for line in lines if line.startswith("a.tex")] == [
        "a.tex:2: eq is wrong, first at n = 2.",
        "a.tex:5: skipped: c is unknown",
    ]
    assert lines[-1] == "Checked 1 of 3 displays: 1 wrong; 1 definition, 1 skipped."
