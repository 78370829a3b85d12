"""The ways to bring a Python formula."""

import pytest

import closedform
from closedform import UsageError

SEVERAL = """\
import closedform
from math import factorial
def row(n): return closedform.inverse(n)
def good(n, i, j): return row(n)[i - 1][j - 1]
def bad(n, i, j): return 0
def scaled(n, by=2): return [[by * x for x in line] for line in row(n)]
"""


def verdicts(*targets, **options):
    return {r.formula: r.verdict for r in closedform.check(*targets, **{"n": "1..3", "jobs": 1, **options})}


def test_a_file_and_what_it_leaves_out(write):
    results = closedform.check(write("several.py", SEVERAL), n="1..3")
    assert {r.formula: r.verdict for r in results} == {"good": "agrees", "bad": "wrong", "scaled": "wrong"}
    assert results.not_checked == ["several.py:row was taken for a helper; name it as a target to check it"]


def test_one_function_of_a_file_or_a_module(write):
    write("several.py", SEVERAL)
    assert verdicts("several.py:row") == {"row": "agrees"}
    assert verdicts("several:scaled", kwargs={"by": 1}) == {"scaled": "agrees"}


def test_a_folder_with_namesakes_and_a_package(write):
    write("all/one.py", "def det(n): return 1")
    write("all/pack/__init__.py", "ONE = 1")
    write("all/pack/two.py", "from . import ONE\ndef det(n): return ONE + 1")
    write("all/test_one.py", "raise SystemExit")
    assert verdicts("all", determinant_of="pascal") == {
        "all/one.py:det": "agrees",
        "all/pack/two.py:det": "wrong",
    }


def test_the_order_and_names_of_parameters(judged):
    lower = {"matrix_of": r"\binom{i}{j} + n"}

    def reordered(ctx, i, j, n):
        return ctx.binomial(i, j) + n

    def renamed(ctx, size, row, column):
        return ctx.binomial(row, column) + size

    assert [judged(f, **lower).verdict for f in (reordered, renamed)] == ["agrees", "agrees"]


@pytest.mark.parametrize(
    ("function", "options", "words"),
    [
        (lambda a, b: 1, {}, r"A formula takes \(n, i, j\) or \(n\)"),
        (lambda n, i, j: 1, {"determinant_of": "pascal"}, "function of n alone"),
        (lambda n: 1, {"inverse_of": "kolmogorov"}, "depends on t"),
        (lambda n: 1, {"kwargs": {"exact": True}}, "no parameter 'exact'"),
        (lambda n: 1, {"identity_for": r"m \ge 1"}, "its conditions are on"),
        (lambda n, matrix: matrix, {"matrix_of": "pascal"}, "is given the matrix"),
        ("closedform.formulas.gallery.hilbert:entry", {"matrix_of": "hilbert"}, "compared with itself"),
        (3, {}, "a target is a name"),
    ],
)
def test_a_function_that_does_not_fit_is_refused(check, function, options, words):
    with pytest.raises(UsageError, match=words):
        check(function, **options)


@pytest.mark.parametrize(
    "latex, subject",
    [
        (r"\sum_{k=1}^n k = \frac{n(n+1)}{2}", "identity"),
        (r"F_{n+2} = F_{n+1} + F_n", "identity"),
        (r"(i+j)^2 = i^2 + 2ij + j^2", "identity"),
        (r"i + j", "inverse of factorial-hankel"),
        (r"M_{ij} = i + j", "inverse of factorial-hankel"),
        (r"\det H = n!", "determinant of factorial-hankel"),
    ],
)
def test_the_subject_of_latex_with_no_flag(judged, latex, subject):
    assert judged(latex=latex, proofs=False).subject.startswith(subject)
