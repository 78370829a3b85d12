import pytest
from closedform.formulas.factorial_hankel.habermann import habermann


def off_at_20(ctx, n, i, j):
    return habermann(ctx, n, i, j) + (1 if n == 20 and i == j == 1 else 0)


def off_from_20(ctx, n, i, j):
    return habermann(ctx, n, i, j) + ctx.sign(n) * ctx.binomial(n, 20)


def long_sum(ctx, n, i, j):
    return habermann(ctx, n, i, j) + ctx.sum(0 for _ in range(n))


def two_faced(ctx, n, i, j):
    return habermann(ctx, n, i, j) * (1 if isinstance(n, int) else 2)


def findings(results):
    (found,) = (c for c in results.comparisons if c.oracle == "all-n")
    return [row[2] for row in found.rows]


def test_the_three_closed_forms_are_proved_equal(check):
    results = check("habermann", "gover-factorial", "gover-binomial", backend="sympy", n=1)
    assert findings(results) == ["proved at all 64 entries"] * 3


@pytest.mark.parametrize(
    ("rival", "finding", "code"),
    [
        (off_at_20, "differ at entry (1, 1), at n = 20", 1),
        (off_from_20, "differ at entry (1, 1), for infinitely many n", 1),
        (long_sum, "not proved at 64 of 64", 0),
        (two_faced, "not proved at 64 of 64", 0),
    ],
)
def test_what_small_cases_cannot_show(check, rival, finding, code):
    results = check("habermann", rival, backend="sympy", n="1..4")
    assert [r.verdict for r in results] == ["agrees", "agrees"]
    assert findings(results)[0].startswith(finding)
    assert results.exit_code == code


def test_a_difference_that_is_a_known_failure_is_accepted(check):
    options = {"backend": "sympy", "n": 20, "baseline": "b.json"}
    results = check("habermann", off_at_20, update_baseline=True, **options)
    assert (results[1].verdict, results.exit_code) == ("wrong", 0)
    assert findings(results)[0].startswith("differ")
