"""What is proved, and what never is."""

import json
import os
import random
from dataclasses import replace
from fractions import Fraction
from math import comb
from pathlib import Path

import pytest

pytest.importorskip("islpy")

from closedform.claims.latex_code import LatexCode
from closedform.expression.edits import edited
from closedform.judging.cases import judge
from closedform.proving import attempt, search
from closedform.records.options import Options
from closedform.running.plan import plan

CASES = json.loads((Path(__file__).parent.parent / "data" / "identities.json").read_text())
TRUE = CASES["classical"] + CASES["further"]
NEEDS_PROVE = "andrews-paule"
# All of them take a minute, so a plain run takes a seeded sample, and makes up for it with a blind search.
MUTATIONS_EACH = None if os.environ.get("CLOSEDFORM_ALL_MUTATIONS") else 4


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=[case["name"] for case in cases])


@pytest.fixture
def blind_search(monkeypatch):
    """A search that never evaluates a goal, so that only the kernel keeps a false one from a proof."""
    monkeypatch.setattr(search.Search, "refute", lambda self, goal: None)
    monkeypatch.setattr(attempt, "ROUTINE", search.Allowance(60, 2, ()))


@each(TRUE)
def test_it_is_proved(prove, case):
    assert prove(**case, thorough=case["name"] == NEEDS_PROVE).reason == ""


@each(CASES["false"])
def test_a_false_identity_is_not_proved(prove, case):
    assert prove(**case).certificate is None


@pytest.mark.parametrize(
    ("latex", "conditions", "at"),
    [
        (r"\sum_k (-1)^k \binom{n}{k}\binom{k}{35} = 0", r"n \ge 0", {"n": 35}),
        # No constant of these is near the failure, so that only the broken proof can find it.
        (r"\sum_{k=0}^n (-1)^k \binom{n}{k}\binom{k}{3m+9} = 0", r"n \ge 0, m \ge 9", {"n": 36, "m": 9}),
        (r"\sum_{k=0}^{n+9} \binom{2n-9}{k} = 2^{2n-9}", r"n \ge 5", {"n": 19}),
    ],
)
def test_a_late_failure_is_found_where_the_proof_breaks(check, latex, conditions, at):
    results = check(latex=latex, identity_for=conditions, backend=("flint", "float64"))
    assert [(r.verdict, r.first_failure.at, r.proof) for r in results] == [("wrong", at, None)] * 2
    assert results[0].first_failure.got != results[0].first_failure.expected
    assert results.exit_code == 1
    assert "35" in latex or check(latex=latex, identity_for=conditions, backend="flint", proofs=False)


@pytest.mark.parametrize(
    "latex",
    [
        r"\frac{n-77}{n-77} = 1",
        r"0 \cdot (77-n)! = 0",
        r"\binom{0}{n+1} (77-n)! = 0",
        r"\sum_{k=0}^n \frac{0}{k-77} = 0",
        r"0^{77-n} = 0^{77-n} \cdot 1",
        r"\operatorname{harmonic}(77-n) \cdot 0 = 0",
        r"\binom{5}{-n/2-1} = 0",
        r"\sum_{k=n/2}^{n} 0 = 0",
    ],
)
def test_what_is_undefined_at_an_integer_point_is_not_proved(prove, latex):
    assert prove(latex).certificate is None


def test_a_real_variable_is_not_proved_for_integers_alone(prove):
    latex = r"\lfloor x \rfloor = x"
    assert prove(latex, identity_for=r"x \in \mathbb{Z}").certificate
    assert not prove(latex, identity_for=r"x \ge 0, x \in \mathbb{R}").certificate


def test_a_proof_says_what_it_leaves_out(prove):
    proof = prove(r"\sum_{k=0}^n x^k = \frac{1-x^{n+1}}{1-x}", identity_for=r"n \ge 0, x \in \mathbb{Q}")
    assert proof.statement.startswith(r"For all integers $n$ with $0 \le n$, and all $x$ other than poles")


def test_the_prose_has_the_recurrence_the_certificate_and_the_base_case(prove):
    step = prove(r"\sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n}").steps[0]
    assert "$$-2 (2 n+1) E(n)+(n+1) E(n+1) = 0.$$" in step
    assert r"with the certificate $$G(k) = -\frac{(3 n-2 k+3)" in step
    assert step.endswith("the base case $n = 0$.")


@each(TRUE)
def test_no_false_mutation_is_proved(read, request, case):
    if MUTATIONS_EACH:
        request.getfixturevalue("blind_search")
    claim = read(**case)
    mutations = [expression for expression, _ in edited(claim.code.expression)]
    random.Random(case["name"]).shuffle(mutations)
    for mutant in (replace(claim, code=LatexCode(x)) for x in mutations[:MUTATIONS_EACH]):
        found = attempt.attempt(mutant, False, False)
        assert attempt.SEARCH_FAULT not in found.proof.reason
        if found.proof.certificate:
            planned = plan(mutant, Options())
            verdicts = {
                judge(mutant, "flint", planned.variable, n, None, Options()).verdict
                for n in planned.sizes[:6]
            }
            assert (verdicts, found.suspects) == ({"agrees"}, []), mutant.code.reading(mutant.shape)


def binomial(top, bottom):
    return (
        0
        if bottom < 0
        else comb(top, bottom)
        if top >= 0
        else (-1) ** bottom * comb(bottom - top - 1, bottom)
    )


def random_sum(rng):
    """Its LaTeX, and its value by brute force."""
    (a, b, c, d), (e, f, g) = (
        (rng.randint(*x) for x in ((0, 2), (-1, 1), (-2, 2), (-1, 1))),
        (rng.randint(0, 2) for _ in "efg"),
    )
    x, low = rng.choice((1, 1, -1, -1, 2)), rng.randint(-1, 1)
    latex = rf"\sum_{{k={low}}}^{{{e}n+{f}}} ({x})^k (k+{g}) \binom{{{a}n+({b})k+({c})}}{{k+({d})}}"

    def value(n):
        return sum(
            Fraction(x) ** k * (k + g) * binomial(a * n + b * k + c, k + d) for k in range(low, e * n + f + 1)
        )

    return latex, value


def test_a_guessed_right_side_is_proved_only_if_brute_force_agrees(prove, blind_search):
    rng, outcomes = random.Random(0), []
    for _ in range(70):
        latex, value = random_sum(rng)
        # The guess is (u + v n) r^n through the values at 1 and 2, with the r that also fits best at 3.
        guesses = [
            (2 * value(1) / r - value(2) / r**2, value(2) / r**2 - value(1) / r, r)
            for r in map(Fraction, (1, -1, 2, 3, 4))
        ]
        u, v, r = min(guesses, key=lambda x: abs((x[0] + 3 * x[1]) * x[2] ** 3 - value(3)))
        start = rng.randint(0, 2)
        proof = prove(f"{latex} = (({u}) + ({v}) n) ({r})^n", identity_for=rf"n \ge {start}")
        holds = all(value(n) == (u + v * n) * r**n for n in range(start, 25))
        outcomes.append((holds, bool(proof.certificate)))
    assert (False, True) not in outcomes
    assert outcomes.count((True, True)) >= 10 and outcomes.count((False, False)) >= 10
