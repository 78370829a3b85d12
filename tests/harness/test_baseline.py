import json
import math
from pathlib import Path

import pytest

from closedform import UsageError, formula


def version(values):
    """A determinant of Pascal's matrix, always under one name: 1, except where `values` says otherwise."""

    @formula(determinant_of="pascal", name="mine")
    def mine(n):
        return values.get(n, 1)

    return mine


@pytest.fixture
def against(check):
    def compare(old, new, **options):
        assert check(version(old), n="1..5", baseline="b.json", update_baseline=True).exit_code == 0
        stored = Path("b.json").read_bytes()
        results = check(version(new), baseline="b.json", report="r.md", **{"n": "1..5", **options})
        assert Path("b.json").read_bytes() == stored
        return results

    return compare


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ({}, {4: 2}, "at n = 4: was agrees, now wrong"),
        ({4: 2}, {3: 2, 4: 2}, "at n = 3: was agrees, now wrong"),
        ({2: 2}, {2: 2, 5: 2}, "at n = 5: was agrees, now wrong"),
        ({4: 2}, {4: None}, "was wrong, now error"),
        ({4: 1 + 1e-15}, {4: 1 + 1e-13}, "lost digits, from 14.9 to 13.0"),
        ({}, {4: 1 + 1e-15}, "was agrees, now rounded"),
    ],
)
def test_regressions(against, old, new, words):
    assert against(old, new).exit_code == 1
    assert words in Path("r.md").read_text()


def test_a_known_failure_is_accepted(against):
    results = against({4: 2}, {4: 2})
    assert (results.exit_code, results[0].verdict, len(results.baseline.accepted)) == (0, "wrong", 1)


def test_an_improvement_is_pointed_out(against):
    assert against({4: 2}, {}).exit_code == 0
    assert "Improved: mine (determinant of pascal, as-written) at n = 4" in Path("r.md").read_text()


def test_a_last_bit_is_no_regression(against):
    assert against({4: 1.0}, {4: math.nextafter(1, 2)}).exit_code == 0


def test_with_exact_even_a_last_bit_is_one(against):
    results = against({4: 1.0}, {4: math.nextafter(1, 2)}, exact=True)
    assert "at n = 4: was agrees, now rounded" in results.baseline.regressions[0]


def test_a_failure_at_an_added_size_is_one(against):
    assert against({4: 2}, {4: 2}, n="1..7").exit_code == 0
    assert "at n = 7: wrong" in against({4: 2}, {4: 2, 7: 2}, n="1..7").baseline.regressions[0]


def test_other_samples_excuse_rounding_and_never_a_new_failure(check):
    claim = {"identity_for": r"n \ge 1", "backend": "float64", "baseline": "b.json", "exact": True}
    true, lossy = r"(x+1)^n = (1+x)^{n-1} (1+x)", r"(x+1)^n + 10^9 - 10^9 = (1+x)^n"
    check(latex=true, update_baseline=True, **claim)
    assert "lost digits" in str(check(latex=lossy, **claim).baseline.regressions)
    resampled = check(latex=true, seed=1, **claim)
    assert resampled.exit_code == 0
    assert "other samples" in resampled.baseline.notes[0]
    assert check(latex=true + "+ [n = 3]", seed=1, **claim).exit_code == 1


def test_a_display_that_an_earlier_release_did_not_split(check, write):
    old = {"formula": "latex", "subject": "identity for n > 0 and n <= 3", "backend": "flint", "sizes": []}
    write("b.json", json.dumps({"format": 1, "results": [old]}))
    rows = r"\begin{gather} n + n = %s \\ n^3 + 11n = 6n^2 + 6 \quad (n \le 3) \end{gather}"
    run = {"identity_for": "n > 0", "backend": "flint", "baseline": "b.json", "proofs": False}
    assert [check(latex=rows % side, **run).exit_code for side in ("2n", "3n")] == [0, 1]


def test_fewer_sizes_are_a_regression(against):
    assert against({}, {}, n="1..3").exit_code == 1


def test_a_formula_that_vanished_or_is_new_and_wrong(check):
    options = {"n": "1..3", "backend": "flint", "baseline": "b.json"}
    check("trench", "habermann", update_baseline=True, **options)
    assert "habermann (inverse of factorial-hankel, flint) has vanished" in (
        check("trench", **options).baseline.regressions
    )
    assert check("trench", "habermann", "gauss", **options).exit_code == 0
    assert check("trench", "habermann", version({2: 5}), **options).exit_code == 1


def test_unchecked_never_passes_through_a_baseline(check):
    options = {"latex": "n = n", "identity_for": r"3 \le n \le 2", "baseline": "b.json"}
    assert check(update_baseline=True, **options).exit_code == 3
    assert check(**options).exit_code == 3


def test_a_baseline_whose_digits_are_nan_is_refused(check):
    check(version({1: 1.0}), n=1, baseline="b.json", update_baseline=True)
    Path("b.json").write_text(Path("b.json").read_text().replace("15.95", "NaN"))
    with pytest.raises(UsageError, match="nan digits"):
        check(version({1: 1.0}), n=1, baseline="b.json")


@pytest.mark.parametrize("content", ["", "[]", "{}", '{"format": 2}', '{"format": 1, "results": [{}]}'])
def test_a_file_that_is_no_baseline_is_refused_and_kept(check, write, content):
    with pytest.raises(UsageError, match="b.json"):
        check("trench", baseline=write("b.json", content), update_baseline=True)
    assert Path("b.json").read_text() == content
