import json
import tracemalloc
from fractions import Fraction
from pathlib import Path

import flint
import mpmath
import numpy
import pytest
import scipy.io
import sympy
from click.testing import CliRunner

from closedform import HarnessError, UsageError, determinant, inverse, matrix
from closedform.claims import answers
from closedform.commands.cli import main
from closedform.readers.matrices import read_matrix
from closedform.storage.files import write_text
from closedform.workers.memory import size_of
from closedform.writers.matrices import WRITERS, Origin


def test_entries_are_ordinary_integers():
    rows = inverse(30)
    corner = rows[-1][-1]
    assert {type(x) for row in rows for x in row} == {int}
    assert sympy.Matrix(rows)[-1, -1] == numpy.array(rows, dtype=object)[-1, -1] == Fraction(corner) == corner


def test_a_parameter():
    assert inverse(2, family="kolmogorov", kwargs={"t": 2}) == [
        [2, Fraction(-3, 2)],
        [Fraction(-3, 2), Fraction(3, 2)],
    ]


@pytest.mark.parametrize("n", [20, 140])
def test_verification_locates_a_wrong_entry(monkeypatch, n):
    rows = inverse(n)
    rows[4][4] += 1
    monkeypatch.setattr(answers, "closed_inverse", lambda *_: rows)
    with pytest.raises(HarnessError, match="1 wrong, first at i = 5, j = 5"):
        inverse(n, verify=True)


@pytest.mark.parametrize("n", [0, 2.0, "3", True, None])
def test_a_bad_n(n):
    with pytest.raises(UsageError, match="whole number"):
        inverse(n)


def test_the_memory_estimate_is_near_the_truth(monkeypatch):
    actual = size_of(inverse(400)) // 10**6
    monkeypatch.setenv("CLOSEDFORM_MEMORY_MB", str(actual))
    with pytest.raises(UsageError, match=r"the limit is n = 3[6-9]\d"):
        inverse(400)


@pytest.mark.parametrize("form", WRITERS)
def test_the_text_is_never_held_whole(form):
    rows, path = inverse(80), Path("saved")
    tracemalloc.start()
    write_text(path, WRITERS[form](rows, Origin("inverse", "factorial-hankel", 80, {})))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 4


def test_scipy_reads_our_matrix_market():
    write_text(Path("m.mtx"), WRITERS["mtx"]([[1, 2], [3, 4]], Origin("matrix", "pascal", 2, {})))
    assert scipy.io.mmread("m.mtx").tolist() == [[1, 2], [3, 4]]


@pytest.mark.parametrize(("n", "kind"), [(9, "i"), (10, "f"), (40, "f")])
def test_scipy_rounds_integers_past_64_bits_and_we_do_not(n, kind):
    rows, path = inverse(n), Path("m.mtx")
    write_text(path, WRITERS["mtx"](rows, Origin("inverse", "factorial-hankel", n, {})))
    array = scipy.io.mmread(path)
    assert array.dtype.kind == kind
    assert array.tolist() == numpy.array(rows, dtype=array.dtype).tolist()
    assert read_matrix(path).rows == rows


def test_long_integers_are_still_read_under_the_banner_integer(write):
    path = write("m.mtx", f"%%MatrixMarket matrix array integer general\n1 1\n{10**30 + 1}\n")
    assert read_matrix(Path(path)).rows == [[10**30 + 1]]


def run(line):
    return CliRunner().invoke(main, line.split())


@pytest.mark.parametrize(
    "given",
    [[1, 2, Fraction(7, 2)], "1,2,7/2", "[1 2 3.5]", numpy.array([1, 2, 3.5]), (1, sympy.S(2), "7/2")],
)
def test_a_vector_is_read_as_people_write_it(given):
    assert matrix(3, given, family="vandermonde")[1] == [1, 2, Fraction(7, 2)]


def test_parameters_come_in_order_or_by_name():
    wanted = [[3, 1], [Fraction(1, 10), 3]]
    assert matrix(2, 0.1, 3, family="forsythe") == wanted
    assert matrix(2, "1/10", family="forsythe", kwargs={"lambda": 3}) == wanted
    assert run("matrix 2 -1 --family forsythe --kwarg lambda=3 --format csv").stdout == "3,1\n-1,3\n"


def test_a_default_may_follow_another_parameter():
    assert matrix(2, [3, 5], family="invhess") == [[3, -3], [3, 5]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("inverse 3 1 --family kms", "kms at n = 3 with rho = 1 is singular"),
        ("inverse 3 --family clement", "clement at n = 3 is singular"),
        ("inverse 2 1,1 --family cauchy", "x = 1,1, y = x is singular"),
        ("determinant 2 1,-1 --family cauchy", "is undefined: an entry divides by 0"),
        ("matrix 3 1,2 --family cauchy", "needs 3 value(s) in x, and has 2"),
        ("matrix 6 --family hadamard", "it needs n a power of 2"),
        ("matrix 3 2 --family frank", "k must be a whole number from 0 to 1"),
        ("matrix 3 1e99999999 --family kms", "rho must be a rational number"),
        ("matrix 3 1 2 --family kms", "no parameter for '2'; it has rho"),
        ("matrix 3 1 --family kms --kwarg rho=2", "given twice"),
        ("matrix 3 --famly kms", "--famly"),
        ("inverse 2 0 --family kolmogorov", "must be positive"),
        ("determinant 900000", "MB of memory"),
        ("matrix 900000 --family minij", "MB of memory"),
        ("inverse 3 --format npy", "name a file with --output"),
        ("inverse 76 --output m.npy", "overflow: entry ("),
        ("determinant 3 1,2,4 --family circul --verify", "none to verify"),
    ],
)
def test_what_cannot_be_served_is_refused_with_its_cause(line, message):
    result = run(line)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
    assert not Path("m.npy").exists()


def test_flint_stands_in_and_says_so():
    with pytest.warns(UserWarning, match="no closed form here gives the inverse of andrews"):
        assert inverse(1, family="andrews", verify=True) == [[Fraction(1, 2)]]
    with pytest.warns(UserWarning, match="FLINT"):  # the closed form is for k = n-1
        assert inverse(3, 2, 1, family="triw")[0] == [1, -2, 4]
    assert "FLINT" in run("determinant 3 3,1,2 --family fiedler").stderr
    assert run("determinant 3 1,2,3 --family fiedler").output == "4\n"


@pytest.mark.parametrize("n", [5, 30])
def test_a_wrong_determinant_fails_verification(monkeypatch, n):
    right = determinant(n, verify=True)
    monkeypatch.setattr(answers, "closed_determinant", lambda *_: -right)
    with pytest.raises(HarnessError, match="fails verification"):
        determinant(n, verify=True)


def test_each_backend_gives_its_own_type():
    exact = inverse(12)
    assert inverse(12, backend="flint") == inverse(12, backend="flint", verify=True) == flint.fmpz_mat(exact)
    assert (matrix(12, backend="flint") * inverse(12, backend="flint")).det() == 1
    assert matrix(5, backend="sympy") * inverse(5, backend="sympy") == sympy.eye(5)
    assert determinant(2, backend="sympy") == sympy.Rational(-1, 12)
    assert inverse(12, backend="numpy").tolist() == [list(map(float, row)) for row in exact]
    third = matrix(2, family="hilbert", backend="mpmath:200")[1, 1]
    assert mpmath.mp.prec == 53
    with mpmath.workprec(200):
        assert third == mpmath.mpf(1) / 3
    with pytest.raises(UsageError, match="Did you mean 'numpy'"):
        matrix(2, backend="numpi")


def test_doubles_are_correctly_rounded_and_their_range_is_reported():
    # Rounding the numerator and the denominator first would give 1.
    ratio = Fraction(2**53 + 1, 2**53 - 1)
    assert (
        matrix(2, ratio * Fraction(10**400 + 1, 10**400), family="kms", backend="numpy")[0, 1] == 1 + 2**-52
    )
    assert numpy.isfinite(inverse(75, backend="numpy")).all()
    with pytest.raises(OverflowError, match="too large for a double"):
        inverse(76, backend="numpy")
    with pytest.warns(RuntimeWarning, match="underflow"):
        assert determinant(40, backend="numpy") == 0


def test_numpy_and_scipy_read_our_binary_files():
    for ending in ("npy", "mat"):
        assert run(f"matrix 3 --family frank --output a.{ending}").exit_code == 0
    wanted = [[3, 2, 1], [2, 2, 1], [0, 1, 1]]
    assert numpy.load("a.npy").tolist() == scipy.io.loadmat("a.mat")["matrix"].tolist() == wanted


@pytest.mark.parametrize("kind", ["matrix", "inverse"])
def test_a_saved_file_says_what_it_is(check, kind):
    run(f"{kind} 3 1,2,7/2 --family invhess --output a.json")
    (result,) = check("a.json")
    assert (result.verdict, result.subject.partition(" of ")[2]) == ("agrees", "invhess, x = 1,2,7/2, y = -x")
    saved = json.loads(Path("a.json").read_text())
    saved["parameters"]["x"] = "1,2,4"
    Path("a.json").write_text(json.dumps(saved))
    assert check("a.json")[0].verdict == "wrong"
