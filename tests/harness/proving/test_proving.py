"""Proofs in a run, and the commands."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

pytest.importorskip("islpy")

import closedform
from closedform.commands import proving
from closedform.proving import attempt
from closedform.proving.kernel.certificate import check as replay
from closedform.records.results import Proof
from closedform.running import proofs

HABERMANN = (
    r"(-1)^{n+i+j+1} (i-1)! j! \binom{n-1}{i-1} \binom{n+j-1}{j}"
    r"\sum_{k=0}^{i-1} \binom{n-i+k}{j-1} \binom{n+k-1}{k}"
)
ROW = {"latex": r"\sum_{k=0}^n \binom{n}{k} = 2^n", "identity_for": r"n \ge 0"}


def test_the_default_check_proves_the_theorem_and_that_the_forms_are_equal(check):
    results = check(backend="flint", n="1..2")
    proved = {r.formula: r.proof for r in results if r.evidence == "proved"}
    assert set(proved) == {"habermann", "gover-factorial", "gover-binomial"}
    assert "This is proved in the same run, for habermann." in proved["gover-binomial"].steps
    assert all(r.proof.reason for r in results if r.formula not in proved)
    assert proving.write_certificate(results, Path("all.json"))
    # The inner sum, the three inverses, and the two equalities, each once.
    assert len(replay(json.loads(Path("all.json").read_text()))) == 6


@pytest.mark.parametrize(
    "name",
    [
        "reflection",
        "chu-vandermonde",
        "first-lemma",
        "second-lemma",
        "hilbert-inverse",
        "kms-inverse",
        "frank-inverse",
    ],
)
def test_a_built_in_formula_is_proved(judged, name):
    assert judged(name, n="1..2").evidence == "proved"


def test_each_link_of_a_chain_must_be_proved(judged):
    chain = ROW | {"latex": ROW["latex"] + r" = \sum_{k=0}^n \binom{n+k}{k} 2^{-k}"}
    assert judged(**chain).evidence == "proved"
    assert judged(**chain | {"latex": chain["latex"] + r" = \gcd(2^n, 4^n)"}).evidence == "exact"


def test_an_entry_of_a_product_of_matrices_is_proved(judged):
    let = [r"A = \left(\binom{i}{j}\right)_{1 \le i,j \le n}"]
    result = judged(
        latex=r"(AA)_{il} = 2^{i-l} \binom{i}{l}", identity_for=r"1 \le i, l \le n", let=let, n="1..3"
    )
    assert (result.proof.reason, result.evidence) == ("", "proved")


def test_an_earlier_claim_serves_as_a_lemma(check, write, monkeypatch):
    row = r"\sum_{k=0}^n \binom{n}{k}^3"
    other = r"\sum_{k=0}^n \binom{n}{k}^2 \binom{2k}{n}"
    displays = [
        f"{row} = {other}",
        rf"\sum_{{n=0}}^m \frac{{1}}{{n+2}} {row} = \sum_{{n=0}}^m \frac{{1}}{{n+2}} {other}",
    ]
    marked = (f"% closedform identity-for: {v} \\ge 0\n\\[ {x} \\]\n" for v, x in zip("nm", displays))
    # Left to itself, the search would find the inner sums.
    monkeypatch.setattr("closedform.proving.search.Search._inner_sums", lambda *_: ())
    monkeypatch.setattr(attempt, "ROUTINE", replace(attempt.ROUTINE, steps=40))
    first, second = check(write("paper.tex", "".join(marked)), backend="flint", n="0..2")
    assert f"This is proved in the same run, for {first.formula}." in second.proof.steps


@pytest.mark.parametrize(
    ("lower", "is_proved"), [("j(n+1-i)", True), (r"j(n+1-i) + \delta_{i,j} \binom{n}{7 \cdot 11}", False)]
)
def test_cases_that_overlap_must_agree(judged, lower, is_proved):
    latex = rf"\frac{{1}}{{n+1}} \begin{{cases}} i(n+1-j) & i \le j \\ {lower} & i \ge j \end{{cases}}"
    result = judged(latex=latex, inverse_of="2[i=j]-[|i-j|=1]", n="1..3")
    assert (result.evidence == "proved") == is_proved


def test_a_late_term_is_found_even_if_the_search_gives_up(judged, monkeypatch):
    monkeypatch.setattr("closedform.proving.search.Search._ideas", lambda *_: ())
    latex = r"\sum_{k=0}^n \binom{n}{k} = 2^n + \binom{n}{9m+9}"
    result = judged(latex=latex, identity_for=r"n \ge 0, m \ge 5", n=None)
    assert (result.verdict, result.first_failure.at) == ("wrong", {"n": 54, "m": 5})


@pytest.mark.parametrize(
    ("inner", "first"),
    [
        ((r"b_0(x) = 1", r"b_m(x) = b_{m-1}(x) (1+ \binom{x-1}{7}\binom{x-8}{7})"), 15),
        ((r"b_0(x) = 1", r"b_m(x) = b_{m-1}(x) + \prod_{k=1}^{14} (x-k)"), 15),
    ],
)
def test_a_recurrence_does_not_capture_the_index_of_one_around_it(check, inner, first):
    let = [*inner, "a_0 = 1", "a_n = a_{n-1} b_1(n)"]
    results = check(latex="a_n = 1", let=let, identity_for=r"n \ge 0", backend="flint", thorough=True)
    assert (proving.exit_code(results), results[0].first_failure.at) == (1, {"n": first})


@pytest.mark.parametrize(("factor", "product"), [("b_3(1)", "8^n"), ("D_3", "2^n"), ("H_2", "(3/2)^n")])
def test_a_recurrence_within_another_is_proved(judged, factor, product):
    let = ["b_0(x) = 1", "b_m(x) = 2 x b_{m-1}(x)", "a_0 = 1", f"a_n = {factor} a_{{n-1}}"]
    result = judged(latex=f"a_n = {product}", let=let, identity_for=r"n \ge 0")
    assert result.proof.reason == ""


def slips_late(ctx, n, i, j):
    return ctx.sign(i - j) * ctx.binomial(i - 1, j - 1) + (1 if n == 3 * 7 and i == j else 0)


def test_a_late_slip_in_an_inverse_is_wrong(judged):
    result = judged(slips_late, inverse_of="lower-pascal", n=None)
    assert (result.verdict, result.first_failure.at) == ("wrong", {"n": 21, "i": 1, "j": 1})


PERIOD = 700


@pytest.mark.parametrize(
    ("function", "first"),
    [
        (lambda n: (n % 60, n), 60),
        (lambda n: (n // 500, 0), 500),
        (lambda n: (n % PERIOD, n), PERIOD),
        (lambda n: (n // (7 * 11), 0), 77),
        (lambda n: (sum(k // 120 for k in range(n + 1)), 0), 120),
    ],
)
def test_a_python_formula_is_wrong_at_its_smallest_counterexample(judged, function, first):
    result = judged(function, identity_for=r"n \ge 0", n=None)
    assert (result.verdict, result.first_failure.at) == ("wrong", {"n": first})


@pytest.mark.parametrize(
    "latex",
    [
        "D_n = n D_{n-1} + (-1)^n",
        r"D_n = n! \sum_{k=0}^n \frac{(-1)^k}{k!}",
        r"\sum_{k=0}^n \binom{n}{k} D_k = n!",
    ],
)
def test_the_derangement_numbers_are_within_reach(judged, latex):
    assert judged(latex=latex, identity_for=r"n \ge 1").proof.reason == ""


def test_sizes_that_were_asked_for_are_kept_to(judged):
    result = judged(slips_late, inverse_of="lower-pascal", n="1..4")
    assert (result.verdict, result.evidence) == ("agrees", "exact")
    assert result.proof.reason == "it fails at n = 21, which is outside the sizes asked for"


def test_a_proof_and_a_counterexample_together_are_a_harness_failure(check, monkeypatch):
    forged = attempt.Attempt(Proof(certificate={"format": 1}), [{"n": 21, "i": 1, "l": 1}])
    monkeypatch.setattr(attempt, "attempt", lambda *_: forged)
    with pytest.raises(closedform.HarnessError, match="is proved, and yet fails"):
        check(slips_late, inverse_of="lower-pascal", backend="flint", n="1..2")


def test_a_fault_in_translation_is_caught_by_evaluation(judged, monkeypatch):
    monkeypatch.setattr("closedform.proving.lowering.Lowering.value", lambda self, node: 0)
    result = judged(**ROW)
    assert (result.evidence, result.proof.reason) == ("exact", "its translation disagrees with its values")


def test_without_islpy_nothing_changes_but_the_reason(judged, monkeypatch):
    monkeypatch.setattr(proofs, "find_spec", lambda name: None)
    result = judged(**ROW)
    assert (result.verdict, result.evidence) == ("agrees", "exact")
    assert "proofs are not available" in result.proof.reason
    with pytest.raises(closedform.UsageError, match="islpy"):
        proving.verify(Path("any.json"), 60)


def test_no_proofs_means_no_try(judged):
    assert judged(**ROW, proofs=False).proof is None


@pytest.mark.parametrize(("right", "code"), [("2^n", 0), ("2^n + n", 1), (r"\gcd(2^n, 4^n)", 3)])
def test_the_exit_code_of_prove(check, right, code):
    results = check(**ROW | {"latex": ROW["latex"].replace("2^n", right)}, backend="flint", thorough=True)
    assert proving.exit_code(results) == code


def test_prove_writes_a_certificate_that_verify_accepts_until_it_is_changed(cli):
    proved = cli("prove", "--latex", HABERMANN, "--certificate", "proof.json", "--jobs", 1)
    assert (proved.returncode, "is proved" in proved.stdout) == (0, True)
    verified = cli("verify", "proof.json")
    assert verified.returncode == 0
    assert "= delta(i, l)" in verified.stdout and "proof.json proves 2 theorems." in verified.stdout
    text = Path("proof.json").read_text()
    Path("proof.json").write_text(text.replace('["=","i","l"],1,0]', '["=","i","l"],2,0]'))
    refused = cli("verify", "proof.json")
    assert (refused.returncode, "delta" in refused.stdout) == (1, False)


def test_what_is_not_json_proves_nothing(write):
    assert proving.verify(Path(write("a.json", "[" * 10**5)), 60)[1].startswith("it is not JSON")


def test_a_name_cannot_pass_for_a_formula():
    about = {
        "integers": ["n + 1"],
        "parameters": [],
        "indices": [],
        "where": ["and"],
        "links": [["n + 1", "n + 1"]],
    }
    statements, reason = proving.replayed({"format": 1, "theorems": [{"statement": about, "proof": []}]}, 60)
    assert (statements, reason) == ([], "'n + 1' cannot be the name of a variable")
