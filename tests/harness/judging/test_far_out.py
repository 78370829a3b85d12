"""Claims that hold wherever one would first look."""

import math
from fractions import Fraction

import pytest


def first_failure(check, latex, conditions):
    result = check(latex=latex, identity_for=conditions, proofs=False)[0]
    return result.first_failure.at if result.verdict == "wrong" else result.verdict


@pytest.mark.parametrize(
    "latex, least, first",
    [
        (r"\ln \ln n < 3", 2, math.ceil(math.exp(math.exp(3)))),
        (r"\sqrt{n} < 1000", 0, 10**6),
        (r"\lfloor \log_{10} n \rfloor \le 6", 1, 10**7),
        (r"n^{10} \ge 1.01^n", 2, next(n for n in range(2, 10**4) if n**10 * 100**n < 101**n)),
        (r"\sigma(n) < 3n", 1, 120),
        (r"\sigma(n) < 4n", 1, 27720),
    ],
)
def test_one_integer_is_followed_far_out(check, latex, least, first):
    assert first_failure(check, latex, f"n \\ge {least}") == {"n": first}


@pytest.mark.parametrize(
    "latex", [r"\ln n < \sqrt{n}", r"2^n > n", r"\lfloor \log_2 n \rfloor < n", r"n! \le n^n"]
)
def test_what_holds_far_out_agrees(check, latex):
    assert first_failure(check, latex, r"n \ge 1") == "agrees"


def test_an_inequality_is_tried_where_it_is_tightest(check):
    x = Fraction(first_failure(check, r"\sin x + \cos x \le 1.414", r"x \in \mathbb{R}")["x"])
    assert math.sin(x) + math.cos(x) > 1.414
    assert first_failure(check, r"\sin x + \cos x \le 1.415", r"x \in \mathbb{R}") == "agrees"


def test_an_irrational_end_is_tried_only_if_it_is_included(check):
    assert first_failure(check, r"\sin x > 0", r"0 < x < \pi") == "agrees"
    assert first_failure(check, r"\sin x > 0", r"0 < x \le \pi") not in ("agrees", "unchecked")


def test_short_sums_count_as_work_so_that_a_search_for_cases_ends(check):
    result = check(latex=r"2 \mid n", identity_for=r"n \ge 1, \sum_{k=1}^n k [k \mid n] = 2n", proofs=False)[
        0
    ]
    assert [size.n for size in result.sizes if size.cases] == [6, 28]


@pytest.mark.parametrize(
    "latex, conditions, found",
    [
        (r"\sin x < 1", r"x \in \mathbb{R}", {"x": "π/2"}),
        (r"\sin x < 1", r"0 < x < \pi/2", "agrees"),
        (r"\cos x < 0", r"2 < x < 4", "agrees"),
        (r"e^x > x^e", "x > 0", "unchecked"),
        (r"e^x > x^e", "x > 3", "agrees"),
        (r"2^{p-1} \not\equiv 1 \pmod{p^2}", r"p \text{ prime}", {"p": 1093}),
        (r"\sum_{n=1}^\infty \frac{(-x)^n}{n} = -\ln(1+x)", r"0 \le x \le 1", "agrees"),
        (r"\sum_{n=1}^\infty \frac{x^n}{n} = -\ln(1-x)", r"|x| \le 1", "unchecked"),
        (r"x^2 \ne 2", r"x \in \mathbb{R}", "unchecked"),
        (r"x^2 \ne 2", r"x \in \mathbb{Q}", "agrees"),
        (r"z^2 + z + 1 \ne 0", r"z \in \mathbb{C}", "unchecked"),
        (r"|x|^2 e^z = x^2 e^z", r"z \in \mathbb{C}", "agrees"),
        (r"\bar z = 1/z", "|z| = 1", "agrees"),
        (r"\bar z = z", "|z| = 1", {"z": "i"}),
        (r"\sin A + \sin B > \sin C", r"A + B + C = \pi, A > 0, B > 0, C > 0", "agrees"),
        (r"\cos A + \cos B + \cos C \le 1.4", r"A + B + C = \pi, A > 0, B > 0, C > 0", {"A": "1", "B": "1"}),
        (r"\binom{2}{x} = 1", "|x| < 1", {"x": "1/2"}),
    ],
)
def test_points_that_samples_would_miss(check, latex, conditions, found):
    assert first_failure(check, latex, conditions) == found
