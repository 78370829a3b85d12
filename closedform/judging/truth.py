"""Asks the oracles for the right answer, and holds them to agreeing with each other."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from closedform.arithmetic.exact import Rows
from closedform.claims.answers import closed_inverse
from closedform.claims.draw import Draw
from closedform.claims.families import drawn
from closedform.claims.model import Subject
from closedform.errors import HarnessError, LimitError, Undefined
from closedform.plugins.kinds import DETERMINANT, INVERSE, MATRIX, Oracle, Question
from closedform.plugins.registry import registry
from closedform.workers.inside import describe

# Above this n, sending a matrix between processes costs more than checking it where it is.
SHARED_N = 128
_SINGULAR: Rows = []


@dataclass
class Settled:
    """The truth at one n, for one choice of the parameters."""

    draw: Draw
    answer: Rows | None = None
    oracles: list[str] = field(default_factory=list)
    problem: str = ""
    """Why there is no right answer at all."""


def is_shared(subject: Subject, n: int) -> bool:
    return not subject.is_analytic and (n <= SHARED_N or subject.kind == DETERMINANT)


def question_for(subject: Subject, n: int, draw: Draw, seed: int) -> Question:
    family = subject.family
    return Question(subject.kind, subject.matrix(n, draw), family.properties if family else (), seed)


def establish_each(subject: Subject, sizes: Sequence[int], seed: int) -> list[list[Settled]]:
    return [establish(subject, n, seed) for n in sizes]


def establish(subject: Subject, n: int, seed: int, *, quick: bool = False) -> list[Settled]:
    """`quick` leaves out the oracles that only reach small sizes; it serves explanations, not verdicts."""
    return [establish_one(subject, n, draw, seed, quick=quick) for draw in subject.draws(n, seed)]


def establish_one(subject: Subject, n: int, draw: Draw, seed: int, *, quick: bool = False) -> Settled:
    if subject.is_analytic:
        return Settled(draw)
    oracles = _oracles(quick)
    if subject.kind == DETERMINANT and not any(
        n <= max(o.routine_n, o.max_n) and _solves(o) for o in oracles
    ):
        return Settled(draw)
    try:
        question = question_for(subject, n, draw, seed)
    except ArithmeticError as error:
        return Settled(draw, problem=f"the matrix itself is {describe(error)}")
    if subject.kind == MATRIX:
        return Settled(draw, question.matrix, ["definition"])
    answer, names = _settle(question, oracles, lambda: _proposal(subject, n, draw))
    if answer == _SINGULAR:
        return Settled(draw, oracles=names, problem="the matrix is singular, so it has no inverse")
    return Settled(draw, answer, names)


def solve(kind: str, rows: Rows, seed: int, *, quick: bool = False) -> tuple[Rows, list[str]]:
    """The oracles' inverse or determinant of any square matrix, and their names."""
    answer, names = _settle(Question(kind, rows, (), seed), _oracles(quick), lambda: None)
    if answer is None:
        raise LimitError(f"no oracle reaches a matrix of size {len(rows)}; lower --n")
    if answer == _SINGULAR:
        raise Undefined("the inverse of a singular matrix")
    return answer, names


def _oracles(quick: bool) -> list[Oracle]:
    return [o for o in registry().oracles.values() if not quick or o.routine_n != Oracle.routine_n]


def _proposal(subject: Subject, n: int, draw: Draw) -> Rows | None:
    """The family's own fast inverse. It is never trusted: it counts only once an oracle has accepted it."""
    family = subject.family
    if family and family.fast_inverse and subject.kind == INVERSE:
        with suppress(Exception):
            return closed_inverse(family, n, drawn(family, n, draw))
    return None


def _solves(oracle: Oracle) -> bool:
    return type(oracle).solve is not Oracle.solve


def _settle(
    question: Question, oracles: list[Oracle], propose: Callable[[], Rows | None]
) -> tuple[Rows | None, list[str]]:
    n = question.n
    solutions = _solutions(question, [o for o in oracles if n <= o.routine_n])
    if not solutions:
        proposal = propose()
        if proposal is not None and len(proposal) == n:
            accepted, names = vouch(question, proposal, oracles)
            if accepted:
                return proposal, names
        solutions = _solutions(question, [o for o in oracles if o.routine_n < n <= o.max_n])
    if not solutions:
        return None, []
    first, answer = next(iter(solutions.items()))
    dissent = [name for name, solution in solutions.items() if solution != answer]
    opinions = {} if dissent or answer == _SINGULAR else _opinions(question, answer, oracles)
    if dissent := dissent or [name for name, accepts in opinions.items() if not accepts]:
        raise _disagreement(question, [first], dissent)
    return answer, sorted([*solutions, *opinions])


def _solutions(question: Question, oracles: list[Oracle]) -> dict[str, Rows]:
    solutions = {}
    for oracle in oracles:
        try:
            solution = oracle.solve(question)
        except ZeroDivisionError:
            solution = _SINGULAR
        if solution is not None:
            solutions[oracle.name] = solution
    return solutions


def _opinions(question: Question, answer: Rows, oracles: list[Oracle]) -> dict[str, bool]:
    """Of the oracles that test an answer: all the routine ones, and one more if none was conclusive."""
    opinions: dict[str, bool] = {}
    settled = False
    for oracle in sorted(oracles, key=lambda o: question.n > o.routine_n):
        asked = question.n <= oracle.routine_n or (question.n <= oracle.max_n and not settled)
        if asked and not _solves(oracle) and (opinion := oracle.accepts(question, answer)) is not None:
            opinions[oracle.name] = opinion
            settled |= oracle.conclusive
    return opinions


def vouch(
    question: Question, answer: Rows, oracles: list[Oracle] | None = None
) -> tuple[bool | None, list[str]]:
    """Whether `answer` is right, with no other answer to compare it with; None if no oracle can say."""
    known = registry().oracles
    opinions = _opinions(question, answer, oracles or list(known.values()))
    convinced = [name for name, accepts in opinions.items() if accepts and known[name].conclusive]
    opposed = [name for name, accepts in opinions.items() if not accepts]
    if convinced and opposed:
        raise _disagreement(question, convinced, opposed)
    return (False, sorted(opposed)) if opposed else (True if convinced else None, sorted(opinions))


def _disagreement(question: Question, some: list[str], others: list[str]) -> HarnessError:
    return HarnessError(
        f"the oracles disagree about the {question.kind} at n = {question.n}: {', '.join(some)} against "
        f"{', '.join(others)}. No formula was judged."
    )
