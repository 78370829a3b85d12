import closedform


def negated(n):
    return [[-x for x in row] for row in closedform.inverse(n)]


def negated_too(n):
    return negated(n)


def pairwise(results):
    (found,) = (c for c in results.comparisons if c.oracle == "pairwise")
    return found


def test_the_odd_one_out_is_named(check):
    found = pairwise(check("habermann", "trench", negated, backend="flint", n="1..3"))
    assert "odd one out at n = 1: negated" in found.summary
    assert found.rows[0] == ["habermann", "-", "equal", "differ at n = 1"]


def test_a_majority_does_not_outvote_the_oracles(check):
    results = check(negated, negated_too, "habermann", backend="flint", n="1..3")
    assert [r.verdict for r in results] == ["wrong", "wrong", "agrees"]
    assert "reject negated, negated_too" in pairwise(results).summary


def test_a_formula_is_not_compared_with_itself(check):
    results = check("habermann", "habermann", backend="sympy", n=2)
    assert (len(results), results.comparisons) == (1, [])
