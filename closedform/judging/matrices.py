"""Judges a claim about a matrix at one n."""

import copy
import hashlib
import marshal
from collections.abc import Callable, Iterable
from functools import cache, partial
from itertools import chain, product

from closedform.arithmetic import modular
from closedform.arithmetic.exact import Exact, Rows, magnitude, plain, text
from closedform.claims.draw import TRIALS, Draw
from closedform.claims.model import Claim, Subject
from closedform.expression.tree import (
    Add,
    Call,
    Compare,
    Entry,
    MatrixOf,
    Neg,
    Node,
    Num,
    Pow,
    Symbol,
    number,
    substitute,
)
from closedform.judging import truth
from closedform.judging.balls import BALLS, enter
from closedform.judging.coverage import SPECIAL_TERMS, Coverage
from closedform.judging.links import Reached, Undecided
from closedform.judging.screening import refute_sparse
from closedform.judging.special import special_draws
from closedform.judging.tally import BAD, FINE, Lost, Tally, failure_at, tolerance_of
from closedform.judging.truth import Settled
from closedform.judging.values import (
    AtPole,
    Misbehaved,
    Place,
    Values,
    blamed,
    claimed_places,
    context_for,
    produce,
)
from closedform.plugins.kinds import DETERMINANT, INVERSE, MATRIX
from closedform.records.options import Options
from closedform.records.results import Outcome
from closedform.records.verdicts import UNCHECKED
from closedform.workers.inside import deadline

MAP_SIDE = 40
_DIGEST_CHUNK = 1024

_last_truth: dict[str, Settled] = {}


def own_draws(claim: Claim, trials: list[Settled], n: int, seed: int) -> list[tuple[Draw, Settled]]:
    """A formula may have parameters that its matrix lacks. It must hold whatever they are."""
    if claim.parameters and len(trials) == 1:
        values, integers = trials[0].draw.values, claim.subject.integers
        return [
            (Draw.for_trial(k, f"{seed} {n}", values, integers=integers), trials[0]) for k in range(TRIALS)
        ]
    return [(copy.deepcopy(trial.draw), trial) for trial in trials]


def judge_matrix(
    claim: Claim, backend: str, n: int, trials: list[Settled] | None, options: Options
) -> Outcome:
    """With no `trials`, the matrix is too large to send and the oracles are asked here."""
    if refuted := refute_sparse(claim, n, tolerance_of(options), options):
        return refuted
    size = _Size(claim, backend, n, options)
    outcome, digest = size.tally.outcome, ""
    open_trials = trials or [Settled(draw) for draw in claim.subject.draws(n, options.seed)]
    try:
        for draw, trial in own_draws(claim, open_trials, n, options.seed):
            size.attempt(draw, trial if trials else None, draw.is_special, partial(_integers_of, draw))
        digest = size.digest.hexdigest()[:16]
        for draw, pole in special_draws(
            claim, n, options.seed, generic=size.tally.rounds, slow=size.in_balls
        ):
            if size.tally.is_wrong:
                break
            size.attempt(draw, size.quick_truth(draw), True, pole)
    except Undecided as reason:
        if not size.tally.is_wrong:
            return Outcome.without_comparison(n, UNCHECKED, str(reason))
    if size.undefined and not outcome.cases:
        raise size.undefined[0]
    outcome.digest = "" if outcome.sampled or claim.condition.parts else digest
    if size.marks and claim.subject.kind != DETERMINANT:
        outcome.map = _map(size.marks, n)
    if outcome.cases and claim.formula:
        search = Coverage(claim.domain(), bool(options.sizes))
        outcome.unreached = search.unreached_rows(claim.formula, size.reached)
    return size.tally.finished()


def _integers_of(draw: Draw) -> str:
    named = (f"{name} = {text(x)}" for name, x in draw.values.items() if name in draw.integers)
    return ", ".join(named) or SPECIAL_TERMS


class _Size:
    def __init__(self, claim: Claim, backend: str, n: int, options: Options) -> None:
        self.claim, self.n, self.options, self.ctx = claim, n, options, context_for(backend)
        self.in_balls = backend == BALLS and claim.formula is not None
        self.tally, self.digest = Tally(n, self.ctx, tolerance_of(options)), hashlib.sha256()
        self.marks: dict[Place, str] = {}
        self.reached: Reached = set()
        self.undefined: list[Misbehaved] = []

    def attempt(self, draw: Draw, trial: Settled | None, may_be_pole: bool, pole: Callable[[], str]) -> None:
        outcome = self.tally.outcome
        self.tally.parameters = draw.values
        try:
            if claimed_places(self.claim, draw, self.n) != []:
                (self._in_balls if self.in_balls else self._exactly)(draw, trial)
        except Misbehaved as error:
            if not (isinstance(error, AtPole) and (may_be_pole or (self.in_balls and self.claim.parameters))):
                raise
            self.undefined.append(error)
            outcome.passed_over = list(dict.fromkeys([*outcome.passed_over, pole()]))

    def quick_truth(self, draw: Draw) -> Settled | None:
        subject, seed = self.claim.subject, self.options.seed
        return (
            None
            if subject.is_analytic
            else truth.establish_one(subject, self.n, copy.deepcopy(draw), seed, quick=True)
        )

    def _require_matrix(self, draw: Draw, trial: Settled) -> Settled:
        if trial.problem:
            raise AtPole(trial.problem, {"n": self.n}, draw.values)
        return trial

    def _answer(self, draw: Draw, trial: Settled | None) -> Rows | None:
        trial = self._require_matrix(draw, trial or _truth_here(self.claim, self.n, draw, self.options.seed))
        if trial.answer is not None:
            outcome = self.tally.outcome
            outcome.oracles = sorted({*trial.oracles, *(outcome.oracles if outcome.cases else ())})
        return trial.answer

    def _exactly(self, draw: Draw, trial: Settled | None) -> None:
        claim, n, seed, tally = self.claim, self.n, self.options.seed, self.tally
        outcome, question = tally.outcome, None
        if trial is None:
            try:
                question = truth.question_for(claim.subject, n, draw, seed)
            except ArithmeticError:
                self._answer(draw, None)
        elif self._answer(draw, trial) is None:
            raise Undecided("no oracle reaches this size")
        got = produce(claim, self.ctx, draw, n, self.options)
        outcome.note = got.note
        outcome.sampled |= got.spots is not None and not claim.condition.parts
        if got.evaluator:
            self.reached |= got.evaluator.reached
            outcome.assumptions = sorted({*outcome.assumptions, *got.evaluator.assumptions})
        _absorb(self.digest, got)
        accepted = None
        if question and question.kind == INVERSE and not got.spots and not tally.rounds and _is_exact(got):
            accepted, outcome.oracles = truth.vouch(question, got.rows())
        if accepted:
            outcome.cases += n * n
        elif answer := self._answer(draw, trial):
            self.marks |= _compare(claim, got, answer, tally)
        elif accepted is False and question:
            self.marks |= _locate(claim, got, question.matrix, tally)
        else:
            raise Undecided("no oracle can give single entries at this size")

    def _in_balls(self, draw: Draw, trial: Settled | None) -> None:
        """Against the oracles' answer; or, for a matrix that is not rational, against its own enclosure."""
        claim, n, subject = self.claim, self.n, self.claim.subject
        formula, answer = claim.formula, None
        assert formula
        if subject.is_analytic:
            self.tally.outcome.oracles = ["definition"]
        elif (answer := self._answer(draw, trial)) is None:
            raise Undecided("no oracle reaches this size")
        side = 1 if subject.kind == DETERMINANT else n
        definitions = {
            **formula.definitions,
            **(subject.expression.definitions if subject.expression else {}),
        }
        at: dict[str, Exact] = {}
        with blamed(claim, lambda: at, lambda: draw.values), deadline(self.options.timeout):
            for i, j in claimed_places(claim, draw, n) or product(range(side), range(side)):
                at = _where(claim, n, (i, j))
                right = (
                    number(answer[i][j], formula.tree.place)
                    if answer
                    else _as_tree(subject, formula.variables)
                )
                point = dict(zip(formula.variables, at.values()))
                if not enter(
                    Compare("=", formula.tree, right), definitions, point, draw, at, self.tally, self.reached
                ):
                    self.marks[i, j] = BAD


def _as_tree(subject: Subject, variables: tuple[str, ...]) -> Node:
    """What a formula in these variables should equal."""
    assert subject.expression
    entry, place = subject.expression, tuple(map(Symbol, variables[1:]))
    if subject.kind == MATRIX:
        return substitute(entry.tree, dict(zip(entry.variables[1:], place)))
    last = Add((Symbol("n"), number(subject.base - 1, entry.tree.place)))
    matrix = MatrixOf(entry.variables[1:], entry.tree, Num(subject.base), last)
    return Call("det", (matrix,)) if subject.kind == DETERMINANT else Entry(Pow(matrix, Neg(Num(1))), *place)


def _truth_here(claim: Claim, n: int, draw: Draw, seed: int) -> Settled:
    key = f"{claim.subject!r} {draw.seed}"
    if key not in _last_truth:
        _last_truth.clear()
        _last_truth[key] = truth.establish_one(claim.subject, n, copy.deepcopy(draw), seed)
    return _last_truth[key]


def _is_exact(got: Values) -> bool:
    return not any(issubclass(kind, tuple) for kind in set(map(type, got.values)))


def _absorb(digest: "hashlib._Hash", got: Values) -> None:
    for start in range(0, len(got.values), _DIGEST_CHUNK):
        chunk = (
            x if type(x) is int else str(x) if type(x) is Lost else _portable(plain(x))
            for x in got.values[start : start + _DIGEST_CHUNK]
        )
        digest.update(marshal.dumps(list(chunk), 2))  # version 2 does not depend on which objects are shared


def _portable(value: Exact) -> object:
    return value if isinstance(value, int) else (value.numerator, value.denominator)


def _where(claim: Claim, n: int, place: Place) -> dict[str, Exact]:
    if claim.subject.kind == DETERMINANT:
        return {"n": n}
    return {"n": n, "i": place[0] + claim.base, "j": place[1] + claim.base}


def _compare(claim: Claim, got: Values, answer: Rows, tally: Tally) -> dict[Place, str]:
    expected = [answer[i][j] for i, j in got.spots] if got.spots else list(chain.from_iterable(answer))
    if got.values == expected:
        tally.outcome.cases += len(expected)
        return {}
    tally.scale = cache(lambda: max(map(magnitude, expected)) or 1)
    marks = {}
    for place, value, right in zip(got.places(), got.values, expected, strict=True):
        if (mark := tally.add(_where(claim, got.n, place), value, right)) != FINE:
            marks[place] = mark
    return marks


def _locate(claim: Claim, got: Values, matrix: Rows, tally: Tally) -> dict[Place, str]:
    outcome, wrong = tally.outcome, modular.locate(matrix, got.rows())
    outcome.cases += len(got.values)
    outcome.failing += len(wrong)
    if not tally.is_wrong:
        at = _where(claim, got.n, wrong[0]) if wrong else {"n": got.n}
        tally.is_wrong = True
        outcome.first = failure_at(
            at, tally.parameters, "M H is not I; the right value is out of reach at this size"
        )
        outcome.first.got = text(got.values[wrong[0][0] * got.n + wrong[0][1]]) if wrong else None
    return dict.fromkeys(wrong, BAD)


def _map(marks: dict[Place, str], n: int) -> list[str]:
    """One character for each entry, or for each block of entries in a large matrix."""
    side = min(n, MAP_SIDE)
    cells = [[FINE] * side for _ in range(side)]
    ordered: Iterable[tuple[Place, str]] = sorted(marks.items(), key=lambda item: item[1] == BAD)
    for (i, j), mark in ordered:
        cells[i * side // n][j * side // n] = mark
    return ["".join(row) for row in cells]
