"""One conformance suite for every backend."""

import math
import subprocess
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from closedform.arithmetic.backends import flint
from closedform.arithmetic.exact import to_exact
from closedform.errors import Undefined
from closedform.plugins.registry import context, registry


@pytest.fixture(scope="module", params=[*registry().backends, "mpmath:200"])
def ctx(request):
    return context(request.param)


def assert_close(ctx, got, expected):
    assert abs(to_exact(got) - expected) <= (abs(expected) * Fraction(64, 2**ctx.bits) if ctx.bits else 0)


@pytest.mark.parametrize(
    ("t", "m", "expected"),
    [(-1, -1, 0), (-3, 2, 6), (0, -1, 0), (0, 0, 1), (3, 5, 0), (10, 3, 120), (-1, 3, -1)]
    + [(Fraction(1, 2), 2, Fraction(-1, 8)), (Fraction(-5, 2), 0, 1), (2**40, 1, 2**40)],
)
def test_the_binomial_convention(ctx, t, m, expected):
    assert to_exact(ctx.binomial(t, m)) == expected
    assert to_exact(ctx.binomial(ctx.number(t), ctx.number(m))) == expected


def test_signs_powers_and_empty_ranges(ctx):
    assert [to_exact(ctx.sign(k)) for k in range(-2, 3)] == [1, -1, 1, -1, 1]
    assert [to_exact(ctx.power(*xk)) for xk in [(0, 0), (2, -2), (-3, 3)]] == [1, Fraction(1, 4), -27]
    assert (to_exact(ctx.sum([])), to_exact(ctx.product([]))) == (0, 1)


def test_what_is_undefined_raises(ctx):
    half = ctx.number(Fraction(1, 2))
    for undefined in (lambda: ctx.factorial(-1), lambda: ctx.factorial(half), lambda: ctx.binomial(3, half)):
        with pytest.raises(Undefined):
            undefined()
    with pytest.raises(ZeroDivisionError):
        ctx.power(0, -1)


@given(st.integers(0, 40), st.integers(0, 40))
def test_factorials_and_binomials(ctx, t, m):
    assert_close(ctx, ctx.factorial(t), math.factorial(t))
    assert_close(ctx, ctx.binomial(t, m), math.comb(t, m))


@given(*[st.fractions(1, 1000, max_denominator=99)] * 2)
def test_arithmetic(ctx, a, b):
    x, y = ctx.number(a), ctx.number(b)
    assert_close(ctx, (x + y) * x / y, (a + b) * a / b)
    assert (x < y) == (a < b)


def test_an_inexact_backend_really_rounds(ctx):
    tiny = ctx.number(Fraction(1, 2 ** ((ctx.bits or 300) + 1)))
    assert (ctx.number(1) + tiny == 1) == bool(ctx.bits)


def test_flints_integers_hand_over_where_a_division_is_inexact(judged):
    def through_thirds(ctx, n, i, j):
        return ctx.number(i == j) / 3 * 3

    assert judged(through_thirds, inverse_of=r"\delta_{ij}", n=14).verdict == "agrees"


def test_a_full_table_starts_afresh(monkeypatch):
    monkeypatch.setattr("closedform.arithmetic.context.TABLE_SIZE", 5)
    monkeypatch.setattr(flint, "TABLE_SIZE", 5)
    ctx = flint.shortcut(flint.FlintContext())
    for t in [*range(12), *range(12)]:
        assert ctx.factorial(t) == math.factorial(t)
        assert [ctx.binomial(t, m) for m in range(4)] == [math.comb(t, m) for m in range(4)]


def test_the_users_sympy_is_left_alone_and_the_workers_is_not_flint(monkeypatch):
    monkeypatch.delenv("SYMPY_GROUND_TYPES")
    script = """
import os, closedform
def ground_types(ctx, n):
    from sympy.external.gmpy import GROUND_TYPES
    return ctx.number(int(GROUND_TYPES == "python"))
before = dict(os.environ)
assert closedform.check(ground_types, determinant_of="pascal", backend="sympy", n=2)
assert before == dict(os.environ)
from sympy.external.gmpy import GROUND_TYPES
print(GROUND_TYPES)
"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "flint"
