"""Series, products, derivatives and integrals."""

from fractions import Fraction

import pytest

from closedform.arithmetic.gaussian import gaussian
from closedform.expression.analysis.balls import enclose, precision
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.analysis.germs import Far

THIRD = Fraction(1, 3)
ENCLOSED = [
    r"\sum_{k=1}^\infty \frac{1}{k^2} = \frac{\pi^2}{6}",
    r"\sum_{k=0}^\infty \frac{(-1)^k}{2k+1} = \frac{\pi}{4}",
    r"\sum_{k=1}^\infty \frac{\sin k}{k} = \frac{\pi-1}{2}",
    r"\sum_{k=0}^\infty \frac{(-1)^{\lfloor k/2 \rfloor}}{2k+1} = \frac{\pi\sqrt2}{4}",
    r"\sum_{k=1}^\infty \frac{H_k}{(k+1)^2} = \zeta(3)",
    r"\sum_{k=1}^\infty \left(\frac1k - \ln\left(1+\frac1k\right)\right) = \gamma",
    r"\sum_{k=0}^\infty \binom{2k}{k} \frac{1}{4^k (2k+1)} = \frac{\pi}{2}",
    r"\sum_{k=0}^\infty \frac{1}{F_{2k+1}+1} = \frac{\sqrt5}{2}",
    r"\sum_{k=-\infty}^\infty \frac{1}{k^2+1} = \pi \coth\pi",
    r"\prod_{k=1}^\infty \frac{4k^2}{4k^2-1} = \frac{\pi}{2}",
    r"{}_3F_2(1,1,1;2,2;1) = \frac{\pi^2}{6}",
    r"\int_0^1 t^3 (1-t)^2 \, dt = \frac{1}{60}",
    r"\int_0^\infty e^{-x^2} dx = \frac{\sqrt\pi}{2}",
    r"\int_0^\infty \frac{\sin x}{x} dx = \frac{\pi}{2}",
    r"\int_0^{\pi/2} \ln(\sin x) \, dx = -\frac{\pi \ln 2}{2}",
    r"\int_0^\infty \frac{x^{-1/3}}{1+x} dx = \frac{2\pi}{\sqrt3}",
    r"\int_{-1}^2 |x| \lfloor x \rfloor \, dx = 1",
    r"\int_0^1 \sqrt{(3x-1)^2} \, dx = \frac{5}{6}",
    r"\int_0^1 ((7x-2)^2)^{3/2} \, dx = \frac{641}{28}",
    r"\int_0^1 (-1)^x \, dx = \frac{2i}{\pi}",
]


@pytest.mark.parametrize("latex", ENCLOSED)
def test_a_bound_on_the_error_tells_the_value_from_a_near_miss(finding, latex):
    found = finding(latex)
    assert (found.status, found.evidence, found.assumptions) == ("holds", "numerical", ())
    assert finding(latex + " + 10^{-55}").status == "fails"


@pytest.mark.parametrize(
    "latex",
    [
        r"\sum_{k=0}^\infty (-1)^k = \frac12",
        r"\sum_{k=1}^\infty k = -\frac{1}{12}",
        r"\sum_{k=0}^\infty 2^k = -1",
        r"\sum_{k=1}^\infty \frac1k = \gamma",
        r"\sum_{k=0}^\infty (-1)^{\lfloor k/2 \rfloor} = 0",
        r"\sum_{k=0}^\infty \frac{k!}{10^{30k}} = 1",
        r"\int_{-1}^1 \frac{dx}{x^2} = -2",
    ],
)
def test_what_diverges_has_no_value(finding, latex):
    found = finding(latex)
    assert found.status == "fails"
    assert "diverges" in found.message


@pytest.mark.parametrize("value", [r"\frac12", "0.8333333334"])
def test_a_root_is_not_continued_past_its_branch_point(finding, value):
    assert finding(r"\int_0^1 \sqrt{(3x-1)^2} \, dx = " + value).status == "fails"


def test_a_series_of_zeros(finding):
    assert finding(r"\sum_{k=1}^\infty \frac{0^k}{k^2} = 0").status == "holds"
    assert finding(r"\pi = \sum_{k=1}^\infty \frac{0^k}{k^2}").status == "fails"


def test_a_rough_bound_refutes_but_does_not_confirm(finding):
    assert finding(r"\sum_{k=1}^\infty \frac{\mu(k)}{k^2} = \frac{6}{\pi^2}").status == "undecided"
    assert finding(r"\sum_{k=1}^\infty \frac{\mu(k)}{k^2} = \frac{5}{\pi^2}").status == "fails"


def test_an_estimate_confirms_but_does_not_refute(finding):
    series = r"\sum_{k=0}^\infty \frac{19}{20^k} \sum_{j=0}^k \binom{k}{j}"
    assert "estimated" in finding(series + r" = \frac{190}{9}").assumptions[0]
    found = finding(series + " = 3")
    assert (found.status, found.is_suspect) == ("undecided", True)


@pytest.mark.parametrize(
    "term",
    [
        lambda on, k: on.call("binomial", 2 * k, k) / on.power(4, k),
        lambda on, k: on.call("rising", gaussian(THIRD, 2), k) / on.call("factorial", k),
        lambda on, k: on.call("harmonic_of_order", k, 3) * on.call("harmonic", k),
        lambda on, k: on.call("atan", on.divide(5, k * k + 1)) + on.call("cos", k),
        lambda on, k: on.power(1 + on.divide(7, k), k),
        lambda on, k: on.divide(1, on.call("fibonacci", k) + 1),
        lambda on, k: on.call("zeta", k) - 1,
        lambda on, k: on.call("bernoulli", 2 * k),
        lambda on, k: on.call("erfc", on.divide(k, 8)),
        lambda on, k: on.call("qpochhammer", 3, Fraction(1, 2), k),
        lambda on, k: on.call("floor", on.call("sqrt", k)),
    ],
)
@pytest.mark.parametrize("length", [2, 6])
def test_a_germ_encloses_the_terms(term, length):
    on = Calculus({}, None)
    with precision(512):
        germ = term(on, Far(64, length, True).k)
        for k in (64, 65, 200):
            expansion = sum(
                mode.at(k) * enclose(x) / k**j for mode, xs in germ.terms for j, x in enumerate(xs)
            )
            bound = sum(abs(mode.at(k)) * x for mode, x in germ.errors)
            assert abs(enclose(term(on, k)) - expansion) < bound * 1.000001


@pytest.mark.parametrize(
    "latex",
    [
        r"\sum_{n \ge 0} \binom{2n}{n} x^n = \frac{1}{\sqrt{1-4x}}",
        r"\sum_{n \ge 0} \binom{n}{20} x^n = \frac{x^{20}}{(1-x)^{21}}",
        r"\sum_{n \ge 0} p(n) x^n = \prod_{k \ge 1} \frac{1}{1-x^k}",
        r"\sum_{k=-\infty}^\infty (-1)^k x^{k(3k-1)/2} = \prod_{k=1}^\infty (1-x^k)",
        r"\frac{d}{dx} \sum_{n \ge 0} x^n = \sum_{n \ge 1} n x^{n-1}",
        r"\int_0^x \frac{dt}{1+t^2} = \sum_{n \ge 0} \frac{(-1)^n x^{2n+1}}{2n+1}",
    ],
)
def test_a_generating_function_is_compared_exactly(finding, latex):
    found = finding(latex, x=Fraction(1, 5))
    assert (found.status, found.evidence, found.precision) == ("holds", "series", 24)
    found = finding(latex + " + x^{23}", x=Fraction(1, 5))
    assert (found.status, found.at) == ("fails", {"coefficient": "x^23"})


def test_a_series_must_converge_on_the_stated_domain(finding):
    geometric = r"\sum_{n \ge 0} x^n = \frac{1}{1-x}"
    assert (
        finding(geometric, x=-1).message
        == "the sides are equal as power series in x, but the series diverges"
    )
    assert finding(geometric).assumptions == ("the series is formal in x",)


def test_two_divergent_sides_agree_only_formally(finding):
    euler = r"\sum_{k \ge 0} k! x^k = 1 + x \sum_{k \ge 0} (k+1)! x^k"
    assert finding(euler).status == "holds"
    found = finding(euler, x=1)
    assert (found.status, found.message) == ("undecided", "both sides diverge")


def test_far_from_0_the_value_counts_and_not_the_coefficients(finding):
    assert finding(r"\sum_{n \ge 0} \frac{x^{2^n}}{1-x^{2^{n+1}}} = \frac{1}{1-x}", x=3).status == "holds"
    assert finding(r"\sum_{n \ge 0} \frac{x^{2^n}}{1-x^{2^{n+1}}} = \frac{x}{1-x}", x=3).status != "holds"


@pytest.mark.parametrize(
    ("latex", "evidence"),
    [
        (r"\frac{d^5}{dx^5} (x^2-1)^5 = 2^5 \, 5! \, P_5(x)", "exact"),
        (r"[t^6] \frac{1}{(1-xt)^3} = 28 x^6", "exact"),
        (r"[t^0] (t + x/t)^6 = 20 x^3", "exact"),
        (r"\frac{d}{dx} x^x = x^x (1 + \ln x)", "numerical"),
        (r"\frac{d}{dx} \int_0^{x^2} \cos t \, dt = 2x \cos(x^2)", "numerical"),
        (r"\frac{d}{dx} \int_0^1 t^x \, dt = -\frac{1}{(x+1)^2}", "numerical"),
    ],
)
def test_derivatives_and_coefficients(finding, latex, evidence):
    found = finding(latex, x=THIRD)
    assert (found.status, found.evidence) == ("holds", evidence)
    assert finding(latex + " + 10^{-40}", x=THIRD).status == "fails"


def test_a_corner_has_no_derivative(finding):
    with pytest.raises(ArithmeticError):
        finding(r"\frac{d}{dx} |x| = 1", x=0)
