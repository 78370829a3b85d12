"""A proof is for generic parameters, and must not speak for values that it leaves out."""

import pytest

pytest.importorskip("islpy")

SERIES = r"{}_2F_1(-n,b;b;1) = 0"
QUOTIENT = r"\frac{q^n-8192}{q^n-8192} = 1"


@pytest.mark.parametrize(
    "condition", ["q = 2", "q - 2 = 0", "2q = 4", r"q \in \{2, 1/3\}", r"2 \le q \le 2", "q^2 = 4"]
)
def test_a_pole_at_the_only_values_claimed_is_not_left_out(prove, condition):
    assert not prove(QUOTIENT, identity_for=rf"n \ge 0, {condition}").proved


@pytest.mark.parametrize("condition", ["x = 1/3, y = 2/3", "x + y = 1", "y = 1 - x, x = t^2"])
def test_a_parameter_that_an_equation_gives_is_substituted(prove, condition):
    latex = r"\sum_{k=0}^n \binom{n}{k} x^k y^{n-k} = 1"
    assert prove(latex, identity_for=rf"n \ge 0, {condition}").proved
    assert not prove(latex + " + x", identity_for=rf"n \ge 0, {condition}").proved


@pytest.mark.parametrize(
    ("latex", "where", "at"),
    [
        (SERIES, r"n \ge 1, b = -120", 121),
        (SERIES, r"n \ge 1, b \in \mathbb{R}", 1),
        (r"{}_2F_1(-n,b;2b;2) = 0", r"n \ge 1, n \text{ odd}, b \in \mathbb{R}", 1),
    ],
)
def test_a_series_that_ends_before_its_pole_is_wrong(judged, latex, where, at):
    result = judged(latex=latex, identity_for=where, n=None)
    assert (result.verdict, result.first_failure.at["n"]) == ("wrong", at)
    assert "b" in {**result.first_failure.at, **result.first_failure.parameters}


def test_a_parameter_with_no_stated_range_is_not_blamed_for_that(judged):
    result = judged(latex=SERIES, identity_for=r"n \ge 1")
    assert (result.verdict, result.evidence) == ("agrees", "exact")
    assert result.proof.reason.endswith("it fails at n = 1, b = 0")


@pytest.mark.parametrize(
    "latex",
    [
        r"{}_2F_1(-n,b;c;z) = (1-z)^n {}_2F_1(-n,c-b;c;\frac{z}{z-1})",
        r"{}_1F_1(-n;b;b) = \sum_{k=0}^n \binom{n}{k} \frac{(-b)^k}{(b)_k}",
        r"\sum_k \binom{n}{k} \frac{x-k}{x-k} \binom{x}{k} = \binom{x+n}{n}",
        r"\sum_{k \ge 0} \binom{n}{k} \frac{(x)_k}{(x)_k} = 2^n",
    ],
)
def test_a_zero_that_may_hide_a_pole_is_not_proved(prove, latex):
    assert "at special values" in prove(latex).reason


@pytest.mark.parametrize(
    ("latex", "where"),
    [
        (r"{}_2F_1(-n,b;c;1) = \frac{(c-b)_n}{(c)_n}", r"n \ge 0"),
        (r"{}_3F_2(-n,a,b;c,1+a+b-c-n;1) = \frac{(c-a)_n (c-b)_n}{(c)_n (c-a-b)_n}", r"n \ge 0"),
        (r"{}_2F_1(-n,a;1+a+n;-1) = \frac{(1+a)_n}{(1+a/2)_n}", r"n \ge 0"),
        (SERIES, r"n \ge 1, b > 0"),
        (r"\sum_k \binom{n}{k} \binom{x}{k} = \binom{x+n}{n}", r"n \ge 0, 0 \le x \le 1"),
    ],
)
def test_a_zero_that_hides_none_is(prove, latex, where):
    assert prove(latex, identity_for=where).reason == ""


@pytest.mark.parametrize(
    ("latex", "has_poles"),
    [
        (r"\sum_{k=0}^n x^k = \frac{1-x^{n+1}}{1-x}", True),
        (r"x^{n-3} x^3 = x^n", True),
        (r"\sum_{k=0}^n \binom{n}{k} x^{n-k} = (1+x)^n", False),
    ],
)
def test_poles_that_are_left_out_are_among_the_assumptions(judged, latex, has_poles):
    result = judged(latex=latex, identity_for=r"n \ge 0")
    assert result.proof.proved
    assert any("the proof leaves out any values of x" in x for x in result.assumptions) == has_poles


@pytest.mark.parametrize(
    ("latex", "let", "has_poles"),
    [
        (r"\frac{(25;q)_{n+3}}{(25;q)_{n+2}} = 1-25q^{n+2}", (), True),
        (r"(25;q)_{n+3} (25;q)_{n+2}^{-1} = 1-25q^{n+2}", (), True),
        (r"(25;q)_{n-2} = (25;q)_{n-3} (1-25q^{n-3})", (), True),
        (r"\frac{a_n}{a_0} = 2^n", ("a_0 = q", "a_n = 2 a_{n-1}"), True),
        (r"(25;q)_{n+3} = (25;q)_{n+2} (1-25q^{n+2})", (), False),
        (r"\binom{n+2}{2}_q = \binom{n+2}{n}_q", (), False),
    ],
)
def test_a_pole_in_a_parameter_that_the_divisor_does_not_name(prove, latex, let, has_poles):
    proof = prove(latex, identity_for=r"n \ge 0, 0.1 < q < 1", let=let)
    assert proof.proved
    assert bool(proof.leaves_out) == has_poles
