"""The naive evaluator, and what becomes of a false statement that the kernel lets through."""

from fractions import Fraction

import pytest

from closedform import HarnessError
from closedform.commands import proving
from closedform.proving import naive

FIBONACCI = {"name": "F", "start": 0, "first": [0, 1], "index": "t", "weights": [1, 1]}
HARMONIC = {"name": "H", "start": 0, "first": [0], "index": "n", "weights": [1], "plus": ["/", 1, "n"]}
TRIANGLE = ["and", ["<=", 0, "j"], ["<", "j", "k"], ["<=", "k", "n"]]


def statement(left, right, where=("<=", 0, "n"), integers="n", parameters=""):
    names = {"integers": list(integers), "parameters": list(parameters), "indices": []}
    return names | {"where": list(where), "links": [[left, right]]}


def certificate(about):
    return {"format": 1, "theorems": [{"statement": about, "proof": []}]}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (["+", ["*"], ["+"], ["^", 0, 0], ["^", 2, -2]], Fraction(9, 4)),
        (["floor", ["/", -7, 2]], -4),
        (["both", ["min", "n", 9], ["max", "n", 1]], 4),
        (["+", ["factorial", "n"], ["1/factorial", -1], ["1/factorial", 2]], Fraction(49, 2)),
        (["+", ["binomial", -2, 3], ["binomial", -2, -3], ["binomial", 2, 3]], -4),
        (["rising", "n", -2], Fraction(1, 6)),
        (["q-rising", 2, 2], 5),
        (["q-rising", 2, -1], 3),
        (["sum", ["q"], ["=", "q", 7], ["q-rising", 2, 2]], 5),
        (["sum", ["j", "k"], TRIANGLE, 1], 10),
        (["sum", ["k"], ["and"], ["binomial", "n", ["+", "k", -1000]]], 16),
        (["sum", ["n"], ["and", ["<=", 1, "n"], ["<=", "n", 2]], "n"], 3),
        (["product", "n", 1, "n", "n"], 24),
        (["product", "k", 1, -1, 2], 1),
        (["P", "t", 2, -1], Fraction(1, 2)),
        (["R", "t", "t", -1], 0),
        (["P", "t", ["P", "u", ["+", "u", "t"], 1], 2], 6),
        (["sequence", FIBONACCI, 10], 55),
        (["sequence", FIBONACCI | {"two-sided": True}, -6], -8),
        (["sequence", HARMONIC, 3], Fraction(11, 6)),
        (["if", ["or", ["not", ["and"]], ["<", "n", 4]], ["undefined", "never"], 7], 7),
    ],
)
def test_a_value(formula, expected):
    assert naive.value(formula, {"n": 4, "q": 3}) == expected


@pytest.mark.parametrize(
    "formula",
    [
        ["factorial", -1],
        ["^", 4, ["/", 1, 2]],
        ["both", 1, 2],
        ["sequence", FIBONACCI, -1],
        ["undefined", ""],
    ],
)
def test_what_has_no_value(formula):
    with pytest.raises(ArithmeticError):
        naive.value(formula, {})


@pytest.mark.parametrize(
    "formula",
    [
        ["factorial", 10**9],
        ["^", 3, 10**12],
        ["sequence", FIBONACCI, 10**9],
        ["sum", ["k"], ["and", ["<=", 0, "k"], ["<=", "k", 10**9]], 0],
        ["sum", ["k"], ["and"], ["binomial", -1, "k"]],
    ],
)
def test_work_is_limited(formula):
    with pytest.raises(naive.OutOfReach):
        naive.value(formula, {})


@pytest.mark.parametrize(
    ("about", "point"),
    [
        (statement("n", "n"), None),
        (statement(["binomial", "n", 15], 0), {"n": 20}),
        (statement(["/", "n", "n"], 1), {"n": 0}),
        (statement("n", -1000, ["<=", "n", -1000]), {"n": -1001}),
        (statement("m", 50, ["and", ["<=", 50, "m"], ["<=", "m", "n"]], "nm"), {"n": 51, "m": 51}),
        (statement(["sequence", {"name": "a"}, "n"], ["sequence", {"name": "a"}, 0]), {"n": 1}),
        (statement(1, 2, ["and"], ""), {}),
    ],
)
def test_the_first_counterexample(about, point):
    assert naive.counterexample(about) == point


def test_parameters_are_generic():
    assert naive.counterexample(statement("x", "y", parameters="xy"))["x"].denominator > 1000


@pytest.fixture
def credulous_kernel(monkeypatch):
    pytest.importorskip("islpy")
    monkeypatch.setattr("closedform.proving.kernel.certificate.unsettled", lambda goals: [])


def test_verify_refuses_what_a_faulty_kernel_accepts(credulous_kernel):
    found = proving.replayed(certificate(statement(["^", "n", 2], "n")), 60)
    assert found == ([], "the kernel accepts theorem 1, but it fails at n = 2")


def test_in_a_run_that_is_a_harness_failure(credulous_kernel, prove):
    with pytest.raises(HarnessError, match="fails at n = 2"):
        prove("n^2 = n")


@pytest.mark.parametrize(("least", "is_evaluated"), [(0, True), (10**9, False)])
def test_verify_says_if_it_evaluated_no_point(least, is_evaluated):
    pytest.importorskip("islpy")
    about = statement(["factorial", "n"], ["factorial", "n"], ["<=", least, "n"])
    (text,), _ = proving.replayed(certificate(about), 60)
    assert ("could not be evaluated" not in text) == is_evaluated
