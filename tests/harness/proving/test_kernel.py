"""Each rule is seen to refuse, and a certificate does not survive a change."""

import copy
import random
import subprocess
import sys

import pytest

pytest.importorskip("islpy")

from closedform.proving import points
from closedform.proving.kernel.certificate import Statement, apply, check, unsettled
from closedform.proving.kernel.regions import Refused

NATURAL = ["<=", 0, "n"]
ROW = ["sum", ["k"], ["and", ["<=", 0, "k"], ["<=", "k", "n"]], ["binomial", "n", "k"]]
POWER = ["^", 2, "n"]


def statement(left, right, where=NATURAL, integers=("n",), parameters=()):
    return {
        "integers": list(integers),
        "parameters": list(parameters),
        "indices": ["k", "j"],
        "where": where,
        "links": [[left, right]],
    }


def theorems(*pairs):
    return {"format": 1, "theorems": [{"statement": about, "proof": proof} for about, proof in pairs]}


def recurrence(*coefficients, along="n", sums=()):
    return {"rule": "recurrence", "along": along, "coefficients": list(coefficients), "sums": list(sums)}


def telescope(certificate, core=("k", ["+", "n", ["*", -1, "k"]]), index="k"):
    return {"terms": [0], "core": list(core), "certificates": {index: certificate}}


def lemma(**changes):
    return {
        "rule": "lemma",
        "number": 0,
        "link": 0,
        "at": {"n": "n"},
        "times": 1,
        "over": [],
        "where": [],
    } | changes


def left_by(step, about=None):
    about = Statement(about or statement(ROW, POWER))
    (goal,) = unsettled(about.goals())
    return unsettled(apply(step, goal, about, [Statement(statement(ROW, POWER))]))


@pytest.mark.parametrize(
    ("step", "reason"),
    [
        ({"rule": "split", "on": "k"}, "a variable that the goal does not have"),
        ({"rule": "split", "on": ["*", "n", "n"]}, "not linear"),
        ({"rule": "residues", "of": "n", "modulo": 0}, "a modulus must be"),
        ({"rule": "residues", "of": "k", "modulo": 2}, "a variable that the goal does not have"),
        ({"rule": "reindex", "term": 0, "to": {"k": ["*", 2, "k"]}}, "the same points"),
        ({"rule": "reindex", "term": 0, "to": {"n": "n"}}, "the same points"),
        (
            {"rule": "reindex", "term": 0, "to": {"k": ["+", "k", "j"]}},
            "a variable that the goal does not have",
        ),
        (recurrence(-2, 1, along=["*", -1, "n"]), "no beginning"),
        (recurrence(-2, 1, along=0), "no beginning"),
        (recurrence(1, 0), "leading coefficient"),
        (recurrence(), "polynomial coefficients"),
        (recurrence(1, "k"), "a variable that the goal does not have"),
        (recurrence(-2, 1, sums=[telescope(["/", 1, "k"])]), "a denominator may be 0"),
        (recurrence(-2, 1, sums=[telescope(["factorial", ["+", "n", ["*", -1, "k"]]])]), "undefined"),
        (recurrence(-2, 1, sums=[telescope(1, core=["k"])]), "infinitely many"),
        (recurrence(-2, 1, sums=[telescope(1, index="n")]), "an index that the sum does not have"),
        (lemma(at={"n": ["+", "n", -1]}), "outside its domain"),
        (lemma(at={"n": "k"}), "values that it does not allow"),
        (lemma(times=["/", 1, "n"]), "a denominator may be 0"),
        (lemma(over=["j"], where=["j"]), "infinitely many"),
        ({"rule": "trust me"}, "not one of the rules"),
    ],
)
def test_a_rule_refuses(step, reason):
    with pytest.raises(Refused, match=reason):
        left_by(step)


def test_a_lemma_settles_its_own_statement():
    assert left_by(lemma()) == []


def test_an_integer_of_a_lemma_is_not_taken_at_a_parameter():
    with pytest.raises(Refused, match="not linear"):
        left_by(lemma(at={"n": "x"}), statement(ROW, POWER, parameters="x"))


def test_a_zero_of_the_leading_coefficient_is_a_base_case():
    late = ["+", "n", -35]
    bases = left_by(recurrence(["*", -1, late], late), statement(1, 0))
    assert [base.origin[1].constant for base in bases] == [0, 36]


def test_a_leading_coefficient_with_zeros_on_a_curve_is_refused():
    about = statement(1, 0, ["and", NATURAL, ["<=", 0, "m"]], "nm")
    curve = ["+", ["^", "n", 2], ["*", -61, ["^", "m", 2]], -1]
    with pytest.raises(Refused, match="leading coefficient"):
        left_by(recurrence(1, curve), about)
    assert left_by(recurrence(1, ["+", ["^", "n", 2], ["*", 61, ["^", "m", 2]], 1]), about)


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        (["factorial", ["+", "n", -1]], "a factorial is undefined"),
        (["factorial", ["/", "n", 2]], "not an integer"),
        (["/", 1, ["binomial", 7, "n"]], "a quotient is undefined"),
        (["/", 1, ["+", ["^", 2, "n"], -8]], "not a single hypergeometric term"),
        (["^", "n", ["+", "n", -1]], "0 has a negative power"),
        (["rising", ["*", -1, "x"], ["*", 2, "x"]], "not linear"),
        (["^", 2, ["^", 2, "n"]], "not a rational function"),
        (["sum", ["k"], ["<=", 0, "k"], 1], "infinitely many"),
        (["P", "t", ["+", "t", -5], "n"], "a factor of a product may be 0"),
        (["P", "t", ["+", "t", "n"], "n"], "a second integer variable"),
        (
            ["sequence", {"name": "a", "start": 1, "first": [1], "index": "t", "weights": [2]}, "n"],
            "undefined",
        ),
        (
            ["sequence", {"name": "a", "start": 0, "first": [], "index": "t", "weights": [2]}, "n"],
            "first values",
        ),
        (["^", ["+", "n", 1], 10**9], "too large"),
        (["^", 3, 10**12], "too large"),
        (["factorial", 10**9], "too far apart"),
        (["__import__", "os"], "cannot read"),
        ("m", "cannot read"),
        (0.5, "cannot read"),
    ],
)
def test_a_formula_that_may_be_undefined_is_not_even_equal_to_itself(formula, reason):
    with pytest.raises(Refused, match=reason):
        check(theorems((statement(formula, formula, parameters="x"), [])))


@pytest.mark.parametrize(
    ("certificate", "reason"),
    [
        (theorems(), "no theorem"),
        (theorems((statement(1, 1), [])) | {"format": 2}, "format 2"),
        (theorems((statement(1, 0), [])), "do not settle"),
        (theorems((statement(1, 0, ["<", "n", "n"]), [])), "no point"),
        (theorems((statement(1, 1) | {"links": []}, [])), "claims nothing"),
        (theorems((statement("n", "n", parameters="n"), [])), "a name of its own"),
        (theorems((statement(1, 0), [lemma(then=[])])), "malformed"),
        ([], "malformed"),
    ],
)
def test_a_certificate_is_refused(certificate, reason):
    with pytest.raises(Refused, match=reason):
        check(certificate)


def test_a_floor_and_the_index_of_an_earlier_sum_stay_apart():
    count = ["sum", ["k"], ["and", ["<=", 1, "k"], ["<=", "k", "n"]], 1]
    with pytest.raises(Refused, match="do not settle"):
        check(theorems((statement(["+", count, ["*", 0, ["floor", ["/", "n", 2]]]], 1, ["<=", 2, "n"]), [])))


def test_the_index_of_a_recurrence_does_not_reach_its_first_values():
    s = {"name": "a", "start": 0, "first": [["if", ["<=", 1, "n"], 2, 3]], "index": "n", "weights": [1]}
    with pytest.raises(Refused, match="has cases"):
        check(theorems((statement(["sequence", s, 0], 2), [])))


def places(data, path=()):
    yield path, data
    for key, part in (
        data.items() if isinstance(data, dict) else enumerate(data) if isinstance(data, list) else ()
    ):
        yield from places(part, (*path, key))


def holds_at_samples(about):
    cases = ((goal, point) for goal in about.goals() for point in points.samples(goal.domain, goal.taken, 4))
    return all(points.Valuation().total(goal.terms, point) == 0 for goal, point in cases)


def changed(data, path, value):
    data = copy.deepcopy(data)
    inner = data
    for key in path[:-1]:
        inner = inner[key]
    inner[path[-1]] = value
    return data


@pytest.mark.parametrize(
    "latex",
    [
        r"\sum_{k=0}^n \binom{n}{k}^2 = \binom{2n}{n}",
        r"\sum_{k=1}^n \operatorname{harmonic}(k) = (n+1) \operatorname{harmonic}(n) - n",
        r"\sum_{i=0}^n \sum_{j=0}^i \binom{n}{i} \binom{i}{j} = 3^n",
    ],
)
def test_a_change_that_breaks_the_argument_is_refused(prove, latex):
    certificate = prove(latex).certificate
    check(certificate)
    changes = []
    for path, part in places(certificate):
        is_argument = {"coefficients", "certificates", "times", "links"} & set(path)
        is_value = type(part) is int or part == "n"
        if is_argument and is_value and not {"weights", "plus", "start"} & set(path):
            changes.append((path, ["+", part, 1]))
        elif path[-1:] in (("then",), ("proof",)) and part:
            changes.append((path, part[:-1]))
    random.Random(0).shuffle(changes)
    accepted = []
    for path, value in changes[:60]:
        try:
            statements = check(changed(certificate, path, value))
        except Refused:
            continue
        # A limit may move to where the summand is 0: the statement is then as true as before.
        accepted += [path] * ("statement" not in path or not all(map(holds_at_samples, statements)))
    assert len(changes) > 12 and accepted == []


def test_verifying_imports_nothing_of_the_search():
    script = """if True:
        import sys
        from closedform.commands.proving import replayed
        replayed({"format": 1, "theorems": []}, 60)
        print(*(x.split(".")[2] for x in sys.modules if x.startswith("closedform.proving.")))
    """
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True)
    assert set(loaded.split()) == {"kernel", "display", "naive"}
