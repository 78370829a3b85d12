from fractions import Fraction

import pytest
from closedform.formulas.factorial_hankel.habermann import habermann

import closedform


def test_one_entry_off_by_one_at_1000_is_located():
    def off_by_one(n):
        rows = closedform.inverse(n)
        rows[616][282] += 1
        return rows

    (result,) = closedform.check(off_by_one, n=1000, timeout=600)
    failure = result.first_failure
    assert (result.verdict, result.failing, failure.at) == ("wrong", 1, {"n": 1000, "i": 617, "j": 283})
    assert failure.got != failure.expected
    assert "randomised" in result.oracles


def test_a_wrong_entry_is_located_where_no_oracle_has_the_inverse(judged):
    def off(n):
        rows = [[Fraction(int(i == j), i + 1) for j in range(n)] for i in range(n)]
        rows[7][200] = 1
        return rows

    result = judged(off, inverse_of=r"i \delta_{ij}", n=210)
    assert (result.verdict, result.first_failure.at) == ("wrong", {"n": 210, "i": 8, "j": 201})


def test_a_slow_entry_formula_is_sampled_and_says_so(check):
    (result,) = check("habermann", n=300, backend="fraction", timeout=3, report="r.md")
    assert result.verdict == "agrees"
    assert 4 <= result.sampled == result.cases < 100
    with open("r.md") as report:
        assert f"only a sample of {result.cases} entries at n = 300" in report.read()


@pytest.mark.parametrize("corner", [(1, 1), (1, 300), (300, 1), (300, 300)])
def test_a_sample_holds_the_corners(judged, corner):
    def slipped(ctx, n, i, j):
        return habermann(ctx, n, i, j) + int((i, j) == corner)

    assert judged(slipped, n=300, timeout=1).first_failure.at == dict(zip("nij", (300, *corner)))
