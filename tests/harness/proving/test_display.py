"""`verify` prints the statement that was proved, and no other prints like it."""

import json
import os
import random

import pytest

pytest.importorskip("islpy")

from closedform import UsageError
from closedform.commands.proving import replayed
from closedform.proving import display, typeset

FACTOR = int(os.environ.get("CLOSEDFORM_EXAMPLES_FACTOR", 1))
FALSE, TRUE = ["<", 0, 0], ["<=", 0, 0]
ODD_NAME = "k = 1..1: 1) + sum(k"


def statement(left, right=None, **more):
    about = {"integers": ["n"], "parameters": [], "indices": [], "where": ["<=", 0, "n"]}
    return about | {"links": [[left, left if right is None else right]]} | more


def verified(about):
    statements, reason = replayed({"format": 1, "theorems": [{"statement": about, "proof": []}]}, 60)
    return reason or statements[0]


def up_to(name, high, body):
    return ["sum", [name], ["and", ["<=", 1, name], ["<=", name, high]], body]


def element(name, weight, index="t", at=1):
    return ["sequence", {"name": name, "start": 0, "first": [1], "index": index, "weights": [weight]}, at]


@pytest.mark.parametrize(
    ("about", "shown"),
    [
        (statement(up_to(ODD_NAME, 1, 0), 0), "sum(t = 1..1: 0) = 0"),
        (statement(["product", ODD_NAME, 1, 1, 1], 1), "prod(t = 1..1: 1) = 1"),
        (statement(up_to("n", 2, up_to("n", 2, "n")), 6), "sum(n' = 1..2: sum(n'' = 1..2: n'')) = 6"),
        (statement(up_to("k", 1, up_to("k", 1, up_to("k", 1, 0))), 0), "sum(k' = 1..1: sum(k'' = 1..1: 0))"),
        (statement(up_to("floor", 1, "floor"), 1), "sum(t = 1..1: t) = 1"),
        (
            statement(["if", ["and", FALSE, ["and", ["or", FALSE, TRUE]]], 1, 0], 0),
            "cases(1 if 0 < 0 and (0 < 0 or 0 <= 0); 0 otherwise) = 0",
        ),
        (
            statement(up_to("q", 1, ["q-rising", 2, 0]), 1, parameters=["q"], q="q"),
            "sum(q' = 1..1: qpochhammer(2, q, 0)) = 1",
        ),
        (statement(element("a", 2), 2, parameters=["a_1"]), "a'[1] = 2"),
        (statement(["P", "t", 2, -1], ["/", 1, 2]), "P(t = 1..(-1): 2) = 1 / 2\nHere P(t = 1..m: f) is"),
        (statement("mathbf(x)", parameters=["mathbf(x)"]), '"mathbf(x)" = "mathbf(x)"'),
        (
            statement(element("a", element("a", 3)), 3),
            "a'[1] = 3\nHere a[0] = 1; a[t] = 3 * a[t - 1] for t >= 1.",
        ),
        (statement(element("a", element("b", 3, "#"), "#"), 3), "a[t] = b[1] * a[t - 1]"),
        (statement(element("a", ["P", "#", "#", 3], "#"), 6), "a[t] = P(t' = 1..3: t') * a[t - 1]"),
    ],
)
def test_what_is_printed(about, shown):
    assert shown in verified(about)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (["sum", ["k"], ["or"], ["0) + 1 + abs", 1]], "has no meaning"),
        (["if", TRUE, 0, "m"], "has no meaning"),
        (["if", TRUE, 0, ["floor", 1, 2]], "has no meaning"),
        (["if", ["or", TRUE, ["+", 1, 2]], 0, 0], "is not a condition"),
        (["q-rising", 2, "n"], "not one of the parameters"),
        (up_to("k", 2, element("a", ["+", 2, ["*", 0, "k"]])), "has no meaning"),
        (element("a", element("b", "#", "#"), "#"), "ambiguous"),
    ],
)
def test_what_the_kernel_accepts_but_cannot_be_printed_is_refused(formula, reason):
    assert reason in verified(statement(formula))


def test_a_report_defines_a_sequence_that_only_another_uses():
    assert "$b_{t} = 3 b_{t-1}$" in typeset.sentence(statement(element("a", element("b", 3)), 3))


def test_the_stored_certificates_verify(root):
    statements, reason = replayed(json.loads((root / "reports/certificates.json").read_text()), 600)
    assert reason == "" and not any("could not be evaluated" in text for text in statements)


def small(seeded, size):
    """Of few parts and names, so that many nearly agree."""

    def value(size):
        if size <= 0:
            return pick([-1, 0, 1, "n", "q", "t", "a_1"])
        a, b, name = value(size - 1), value(size - 2), pick(["n", "q", "t", "a", "#"])
        return pick(
            [
                *([pick("+*"), a], [pick("+*/^"), *pick([(a, b), (b, a)])], [pick("+*"), a, b, value(0)]),
                *(["if", condition(size), pick([1, b]), 0], [pick(["both", "q-rising"]), a, b]),
                *([pick(["factorial", "1/factorial"]), a], [pick("PR"), name, a, b], up_to(name, b, a)),
                *(["product", name, 1, b, a], ["sum", [name], condition(size - 1), b]),
                *(element(pick("an"), a, name, b), ["sequence", {"name": pick("an")}, a]),
            ]
        )

    def condition(size):
        if size <= 0 or seeded.random() < 0.3:
            return [pick("<="), 0, "n"]
        word = pick(["and", "or", "and", "or", "not"])
        return [word, *(condition(size - 1) for _ in range(1 if word == "not" else pick([0, 1, 2, 2])))]

    pick = seeded.choice
    return pick([value(size), ["if", condition(size + 1), 1, 0]])


def essence(formula, bound, arbitrary):
    """With bound names numbered, and a list of one part taken for that part."""

    def inner(x, *names):
        return essence(x, (*bound, *names), arbitrary)

    match formula:
        case str() if formula in bound:
            return ["bound", bound[::-1].index(formula)]
        case ["+" | "*" | "and" | "or", only]:
            return inner(only)
        case ["sum", [k], test, body]:
            return ["sum", inner(test, k), inner(body, k)]
        case ["product", k, low, high, body]:
            return ["product", inner(low), inner(high), inner(body, k)]
        case ["P" | "R" as side, t, step, length]:
            return [side, inner(step, t), inner(length)]
        case ["sequence", {"weights": [weight], "index": t}, index]:
            return ["recurrence", inner(weight, t), inner(index)]
        case ["sequence", {"name": name}, index]:
            return ["arbitrary", arbitrary.setdefault(name, len(arbitrary)), inner(index)]
        case [operation, *parts]:
            return [operation, *map(inner, parts)]
    return formula


def test_different_statements_print_differently():
    seeded, printed = random.Random(0), {}
    for _ in range(15_000 * FACTOR):
        formula = small(seeded, seeded.choice([1, 2, 2, 3]))
        try:
            text = display.sentence(statement(formula, 0, parameters=["q", "a_1"], q="q"))
        except UsageError:
            continue
        assert printed.setdefault(text, essence(formula, (), {})) == essence(formula, (), {}), text
    assert len(printed) > 3000
