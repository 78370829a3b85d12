"""Where a claim is tried."""

import math

import pytest

from closedform import UsageError, formula
from closedform.judging.congruences import BY_NUMERATOR, UNIT_MODULUS

R, XY = r"x \in \mathbb{R}", r"x, y \in \mathbb{R}"
GIVEN_UP = "the search for more values of n was given up, as too costly"
XYZ = r"x, y, z \in \mathbb{R}"


def counterexample(result):
    assert result.verdict == "wrong", result
    return {**result.first_failure.at, **result.first_failure.parameters}


@pytest.mark.parametrize(
    ("latex", "conditions", "simplest"),
    [
        (r"|x+y| = |x|+|y|", XY, {"x": "1", "y": "-1"}),
        (r"[x > 0][y < 0][z > 0] = 0", XYZ, {"x": "1", "y": "-1", "z": "1"}),
        (r"[x = 2][y = 5][z = -7] = 0", XYZ, {"x": "2", "y": "5", "z": "-7"}),
        (r"[x \ne y] = 1", XY, {"x": "0", "y": "0"}),
        (r"[3x + y \ne 17] = 1", r"x, y > 5/2", None),
        (r"\lfloor x + 1/2 \rfloor = \lceil x - 1/2 \rceil", R, {"x": "1/2"}),
        (r"\min(x, 30) = x", R, None),
        (r"x^2 - 100x + 2499.99 \ge 0", R, {"x": "50"}),
        (r"x = 1", r"1000 < x < 1000.001", None),
        (r"x = y", r"100 < x < y < 101", None),
        (r"\min(n, 30) = n", r"n \ge 1", {"n": 31}),
        (r"\min(m, 30) + n = m + n", r"n \ge 1, m \ge 0", {"n": 1, "m": 31}),
        (r"\max(n, -50) = n", r"n \in \mathbb{Z}", {"n": -51}),
        (r"\sum_{k=1}^n 1 = \min(n, 1000)", r"n \ge 1", {"n": 1001}),
        (r"\sum_{k=0}^{30} \binom{n}{k} = 2^n", r"n \ge 0", {"n": 31}),
        (
            r"\sum_{k=0}^n k \binom{n}{k} p^k q^{n-k} = nq",
            r"n \ge 0, p + q = 1",
            {"n": 1, "p": "0", "q": "1"},
        ),
        (r"xy = 0", r"x^2 + y^2 = 1", None),
        (r"x + \frac{49}{x} > 14", "x > 0", {"x": "7"}),
        (r"\lceil 7x \rceil = \lfloor 7x \rfloor + 1", "1/5 < x < 1/2", None),
        (r"2^n < 1000000", r"n \ge 0", {"n": 20}),
        (r"2^n < 10^{200}", r"n \ge 0", {"n": 665}),
        (r"\sigma(n) < 3n", r"n \ge 1", {"n": 120}),
        (r"\sum_{k=1}^n \frac1k < 6", r"n \ge 1", {"n": 227}),
        (r"\varphi(n) = n-1", r"n \ge 3, n \text{ odd}, 3 \nmid n, 5 \nmid n", {"n": 49}),
        (r"\frac n2 \equiv 0 \pmod 1", r"n \ge 1", {"n": 1}),
        (r"\frac n2 \equiv 0 \pmod m", r"n \ge 1, m = 1", {"n": 1, "m": 1}),
        (r"x \equiv \lfloor x \rfloor \pmod 1", "x > 0", {"x": "1/2"}),
        (r"\sum_{k=0}^n \lfloor k/120 \rfloor = 0", r"n \ge 0", {"n": 120}),
        (r"\sum_{k=0}^n (k \bmod 365) = \frac{n(n+1)}{2}", r"n \ge 0", {"n": 365}),
        (r"g_n \le 1000n", r"n \ge 1", None),
        (r"g_n \ge -1000n", r"n \ge 1", None),
        (r"1000 n g_n \ge 1", r"n \ge 1, g_i > 0", None),
        (r"|a_1 + a_2| = |a_1| + |a_2|", "n = 1", None),
        (r"\sum_{k=1}^n [a_k = 0] = 0", r"n \ge 1", {"n": 1, "a_1": "0"}),
    ],
)
def test_a_false_claim_is_found_out(sampled, latex, conditions, simplest):
    found = counterexample(sampled(latex, conditions))
    assert simplest in (None, found)


@pytest.mark.parametrize(
    ("latex", "conditions", "assumptions"),
    [
        (r"\max(x,y) = \frac{x+y+|x-y|}{2}", XY, []),
        (r"\sum_{k=0}^{n-1} \lfloor x + k/n \rfloor = \lfloor nx \rfloor", rf"n \ge 1, {R}", []),
        (r"\sum_{k=0}^n x^k = \frac{1-x^{n+1}}{1-x}", r"n \ge 0", ["poles are passed over at x = 1"]),
        (r"\frac{x^2-y^2}{x-y} = x+y", XY, ["poles are passed over at x - y = 0"]),
        (r"\sum_{k=0}^n \binom{n}{k} p^k q^{n-k} = 1", r"n \ge 0, p + q = 1", ["p, q are real"]),
        (r"x^4 - y^4 = x^2 - y^2", rf"{XY}, x^2 + y^2 = 1", []),
        (r"\sum_{k=0}^n \binom{k}{m} = \binom{n+1}{m+1}", r"n \ge 0", ["m is an integer ≥ 0"]),
        (r"\sum_{k=m}^n 1 = n - m + 1", r"n \ge 1", ["m is an integer ≥ 0", "m ≤ n"]),
        (r"\frac{m!}{m} = (m-1)!", "n = 1", ["m is an integer ≥ 0", "poles are passed over at m = 0"]),
        (r"\lfloor a/2 \rfloor + \lceil a/2 \rceil = a", r"a \ge 0", ["a is an integer"]),
        (r"(1+x)^r \ge 1 + rx", r"r \ge 1, x > -1", ["r is an integer", "x is real"]),
        (r"(-1)^{2s} = 1", "s > 0", ["s is an integer"]),
        (r"\frac{n(n+1)}2 \equiv 0 \pmod 1", r"n \ge 1", []),
        (r"\frac n2 \equiv 0 \pmod n", r"n \ge 1, n \text{ odd}", [UNIT_MODULUS, BY_NUMERATOR]),
        (r"n^2 = n", r"n \ge 1, \sum_{k=1}^n k^2 = n^3", [GIVEN_UP]),
        (r"n^2 = n", r"n \ge 1, 2^{2^n} = 4", [GIVEN_UP]),
        (r"x^2 \ne -2", R, ["only rational values of x are tried"]),
        (r"|d| = d", r"n \ge 1, d \mid n", ["d is a positive divisor"]),
        (r"(z+1)^2 = z^2 + 2z + 1", r"z \in \mathbb{C}", []),
        (
            r"n = \begin{cases} 1 & n = 0 \\ n & n > 0 \end{cases}",
            r"n \ge 1",
            ["the row for n = 0 is never reached"],
        ),
        (r"|x| = x", rf"n \ge 1, {R}, 0 < x < 5 - n", ["the domain has no point at n = 5..12"]),
    ],
)
def test_a_true_claim_agrees_and_says_on_what(sampled, latex, conditions, assumptions):
    result = sampled(latex, conditions)
    assert (result.verdict, result.evidence, result.assumptions) == ("agrees", "exact", assumptions)


@pytest.mark.parametrize(
    ("latex", "conditions", "why"),
    [
        (r"x = \begin{cases} 0 & x^2 = 2 \\ x & \text{otherwise} \end{cases}", R, "the row for x^2 = 2"),
        (r"x = 0", r"x = 0 \lor x^2 = 2", "the branch x^2 = 2"),
        (r"xy = 0", r"x^3 + y^3 = 1", "too few solutions"),
        (r"\sum_{k=1}^n 1 = \min(n, 10^{7})", r"n \ge 1", "changes near n = 10000001"),
        (r"\alpha^2 \ge \alpha", r"n = 4, 0 < \alpha < n", r"\alpha \in \mathbb{Z} or"),
        (r"\frac12 \equiv \frac12 + \frac{2n}{3} \pmod 2", r"n \ge 1", "shares a factor"),
        (r"[n]_q \equiv 0 \pmod{\Phi_n(q)}", r"n \ge 2", "polynomials"),
        (r"x - 1 \mid x^n - 1", rf"n \ge 1, {R}", "polynomials"),
        (r"a^2 \ge a", r"a \ge 0", r"a \in \mathbb{Z} or a \in \mathbb{R}"),
    ],
)
def test_what_the_samples_cannot_settle_is_unchecked(sampled, latex, conditions, why):
    result = sampled(latex, conditions)
    assert result.verdict == "unchecked"
    assert why in result.first_failure.message


@pytest.mark.parametrize(
    ("latex", "conditions"),
    [
        (r"\frac{n}{n} = 1", r"n \ge 0"),
        (r"\frac{x}{n} = \frac{2x}{2n}", rf"n \ge 0, {R}"),
        (r"\frac{1}{x-x} = 1", R),
        (r"\begin{cases} x & x > 0 \end{cases} = |x|", R),
    ],
)
def test_what_is_undefined_at_an_integer_or_on_an_interval_is_no_pole(sampled, latex, conditions):
    assert sampled(latex, conditions).verdict == "error"


@pytest.mark.parametrize("conditions", [r"0 \le p \le 1", "|p| < 1", "0 < p < 2"])
def test_bounds_do_not_make_an_integer(sampled, conditions):
    assert counterexample(sampled("p^3 = p", conditions)) == {"p": "1/2"}


def test_a_branch_that_the_sizes_leave_out_is_named(sampled):
    result = sampled("n = 0", r"n = 0 \lor n \ge 20", n="0..5")
    assert (result.verdict, result.assumptions) == ("agrees", ["the branch n ≥ 20 is never reached"])


def test_a_row_that_the_sizes_leave_out_is_named(sampled):
    coprime = r"\begin{cases} 1 & \gcd(i,j) = 1 \\ \gcd(i,j) & \text{otherwise} \end{cases}"
    result = sampled(coprime, matrix_of=r"\gcd(i,j)", n=1)
    assert (result.verdict, result.assumptions) == ("agrees", ['the row "otherwise" is never reached'])
    assert sampled(coprime, matrix_of=r"\gcd(i,j)").assumptions == []


def test_primes_are_followed_as_far_as_integers_are(sampled):
    result = sampled(r"2^p \equiv 2 \pmod{p}", r"p \ge 5, p \text{ prime}")
    assert [size.n for size in result.sizes] == [5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43]


def test_sizes_past_a_limit_are_left_out_unless_they_were_asked_for(sampled):
    claim = r"\sum_{\sigma \in S_n} 1 = n!", r"n \ge 1"
    assert sampled(*claim).assumptions == ["n = 9..12 is left out, as past the limits"]
    with pytest.raises(UsageError, match="limit"):
        sampled(*claim, n=9)


@pytest.mark.parametrize(
    ("latex", "conditions", "kwargs", "verdict"),
    [
        ("x^2 = x", R, {"x": 1}, "agrees"),
        ("x^2 = x", R, {"x": "1/2"}, "wrong"),
        ("mn = 2n", r"m, n \ge 0", {"m": 2}, "agrees"),
        ("n = 40", r"n \ge 0", {"n": 40}, "agrees"),
        (r"x^m = x \cdot x", "n = 1", {"m": 2}, "agrees"),
        ("|x| = x", "x > 0", {"x": -1}, "unchecked"),
        (r"\frac{x}{x} = 1", R, {"x": 0}, "error"),
    ],
)
def test_any_variable_can_be_fixed(sampled, latex, conditions, kwargs, verdict):
    assert sampled(latex, conditions, kwargs=kwargs).verdict == verdict


def test_a_pole_costs_an_inexact_backend_no_digits(sampled):
    result = sampled(r"\frac{9x^2-1}{3x-1} = 3x+1", R, backend="float64")
    assert (result.verdict, result.assumptions) == ("rounded", ["poles are passed over at x = 1/3"])
    assert result.digits > 10


def test_complex_variables(sampled):
    plane = r"z \in \mathbb{C}"
    assert counterexample(sampled("|z|^2 = z^2", plane, backend="arb")) == {"z": "i"}
    assert sampled("z^2 = 1", f"{plane}, |z| = 1", backend="arb").verdict == "wrong"
    assert (
        sampled(r"\sqrt{z^2} = z", rf"{plane}, \operatorname{{Re}}(z) > 0", backend="arb").verdict == "agrees"
    )
    assert (
        sampled(r"\sqrt{z^2} = z", rf"{plane}, \operatorname{{Re}}(z) \ge 0", backend="arb").verdict
        == "wrong"
    )


@pytest.mark.parametrize(
    ("latex", "conditions", "verdict"),
    [
        (r"(1+x)^\alpha \ge 1+\alpha x", r"x > -1, \alpha > 0", "unchecked"),
        (r"(1+x)^\alpha \ge 1+\alpha x", "x > -1", "unchecked"),
        (r"(1+x)^\alpha \ge 1+\alpha x", r"x > -1, \alpha > 1", "agrees"),
        (r"(1+x)^\alpha \le 1+\alpha x", r"x > -1, \alpha > 1", "wrong"),
        (r"(a+b)^p \ge a^p+b^p", "a, b > 0, p > 0", "unchecked"),
        (r"2^t \ge 1+t", r"t \ge 0", "unchecked"),
        (r"x^{2r} \ge 0", f"r > 0, {R}", "unchecked"),
    ],
)
def test_an_inequality_is_tried_between_the_integers_of_an_exponent(sampled, latex, conditions, verdict):
    assert sampled(latex, conditions, backend="arb").verdict == verdict


@pytest.mark.parametrize(
    "side", [r"\sum_{k \le n} k", r"\prod_{k \le 9} k", r"\sum_{i+j \le n} 1", r"\sum_{i \ne j} x_i x_j"]
)
@pytest.mark.parametrize("backend", ["flint", "arb"])
def test_a_lower_limit_is_not_guessed(sampled, side, backend):
    with pytest.raises(UsageError, match="no lower limit"):
        sampled(f"{side} = n", r"n \ge 1", backend=backend)


def test_a_sum_may_be_said_to_have_no_start(sampled):
    assert sampled(r"\sum_{k=-\infty}^n 2^k = 2^{n+1}", r"n \ge 1", backend="arb", n=2).verdict == "agrees"


def test_an_exponent_of_e_stays_real(sampled):
    assert sampled(r"e^{2\pi i a} = 1", "n = 1", backend="arb").verdict == "wrong"
    assert sampled(r"e^{2\pi i m} = 1", "n = 1", backend="arb").verdict == "agrees"


def test_an_irrational_value_of_a_variable(sampled):
    conditions = r"n \ge 1, \theta = \pi/n"
    assert sampled(r"\cos(n\theta) = -1", conditions, backend="arb").verdict == "agrees"
    assert sampled(r"\cos(n\theta) = 1", conditions, backend="arb").verdict == "wrong"


def test_conditions_on_every_term(sampled):
    harmonic_mean = r"\sum_{k=1}^n a_k \cdot \sum_{j=1}^n \frac{1}{a_j} \ge n^2"
    assert sampled(harmonic_mean, r"n \ge 1, a_i > 0").verdict == "agrees"
    assert sampled(harmonic_mean, r"n \ge 1").verdict == "wrong"


def test_python_identities_meet_the_same_samples(sampled):
    @formula(identity_for=XY)
    def triangle(x, y):
        return abs(x + y), abs(x) + abs(y)

    @formula(identity_for=r"n \ge 1")
    def capped(n):
        return min(n, 30), n

    @formula(identity_for=r"0 \le p \le 1")
    def whole(p):
        return math.floor(p), p

    @formula(identity_for=rf"n \ge 0, {R}")
    def geometric(n, x):
        return sum(x**k for k in range(n + 1)), (1 - x ** (n + 1)) / (1 - x)

    assert counterexample(sampled(triangle)) == {"x": "1", "y": "-1"}
    assert counterexample(sampled(capped)) == {"n": 31}
    assert counterexample(sampled(whole)) == {"p": "1/2"}
    assert sampled(geometric).assumptions == ["poles are passed over at x = 1"]
    assert sampled(triangle, kwargs={"y": 0}).verdict == "agrees"


@pytest.mark.parametrize(
    ("conditions", "shown"),
    [
        (r"n \ge 1, 1 \le i, l \le n, 0 \le k \le i-1", "n ≥ 1, 1 ≤ i, l ≤ n, 0 ≤ k ≤ i - 1"),
        (r"n \ge 0, x, y \in \mathbb{R}, |x| < 1/2", "n ≥ 0, x, y ∈ ℝ, |x| < 1/2"),
        (r"n \in \{1, 2, 5\}, \rho > 2n", "n ∈ {1, 2, 5}, ρ > 2n"),
        (r"n \ge 1, n \text{ odd}, p \text{ prime}", "n ≥ 1, n odd, p prime"),
    ],
)
def test_conditions_are_shown_as_people_write_them(sampled, conditions, shown):
    assert sampled("n + n = 2n", conditions, n=1).conditions == shown


@pytest.mark.parametrize(
    ("latex", "entry", "verdict"),
    [
        (r"\lceil x \rceil^n", r"(\lfloor x \rfloor + 1) \delta_{ij}", "wrong"),
        (r"x^n", r"|x| \delta_{ij}", "wrong"),
        (r"x^n, \quad 5 < x < 6", r"|x| \delta_{ij}", "agrees"),
        (r"(1 - \rho |\rho|)^{n-1}", "kms", "wrong"),
        (r"(1 - |\rho|^2)^{n-1}", "kms", "agrees"),
        (r"\prod_{k=0}^{n-1} k! \, (k+m)!", "(i+j+m-2)!", "agrees"),
        (r"\min(n, 20)", r"i^{[i=n]} \delta_{ij}", "wrong"),
    ],
)
def test_the_parameters_of_a_matrix(sampled, latex, entry, verdict):
    assert sampled(latex, determinant_of=entry).verdict == verdict


def test_a_special_value_of_a_definition_is_visited(sampled):
    lets = ["a_0 = 1", "a_{15} = 2", "a_{n} = a_{n-1}"]
    assert counterexample(sampled("a_n = 1", r"n \ge 0", let=lets)) == {"n": 15}


def test_an_entry_that_changes_too_far_out_is_unchecked(sampled):
    result = sampled(r"\min(i,j,150)", matrix_of="minij")
    assert (result.verdict, "n = 151" in result.first_failure.message) == ("unchecked", True)


def test_a_formula_for_one_triangle(sampled):
    second_difference = {"inverse_of": "2[i=j] - [|i-j|=1]", "n": "1..4"}
    result = sampled(r"\frac{i(n+1-j)}{n+1}, \quad i \le j", **second_difference)
    assert (result.verdict, result.cases, result.sampled) == ("agrees", 20, 0)
    assert result.assumptions == ["only where i ≤ j"]
    other = sampled(r"\frac{i(n+1-j)}{n+1}, \quad i \ge j", **second_difference)
    assert counterexample(other) == {"n": 2, "i": 2, "j": 1}
    assert sampled(r"0, \quad i > n", **second_difference).verdict == "unchecked"
