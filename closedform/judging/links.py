"""Evaluates the links of an identity at one point, and enters them in a tally."""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, Protocol

from closedform.arithmetic.context import Context
from closedform.arithmetic.exact import Exact, Rows, Value, plain
from closedform.claims.draw import Draw
from closedform.claims.model import Claim
from closedform.errors import Mismatch
from closedform.expression.domain import Domain
from closedform.expression.domain.uses import is_equation
from closedform.expression.evaluate import Evaluator, solve_with_flint
from closedform.expression.matrices import Matrix
from closedform.expression.tree import Cases, Compare, Node, Num
from closedform.judging import congruences, truth
from closedform.judging.tally import Lost, Tally, Where
from closedform.judging.values import Caller, lost, reading

# Of the matrices at one size, so many meet every oracle. The others are spared the slow ones.
_THOROUGH_MATRICES = 2

Point = Mapping[str, Any]
Reached = set[tuple[Cases, int]]


class Undecided(Exception):
    """A link neither holds nor fails, as when the balls neither part nor agree."""


class Links(Protocol):
    reached: Reached
    """The rows of cases that have given a value."""

    def compare(self, point: Point, at: Where, tally: Tally) -> None:
        """Raises ArithmeticError if a link has no value at `point`, after comparing those that have."""


def each_link(links: Sequence[Any], compare: Callable[[Any, int | None], None]) -> None:
    errors = []
    for number, link in enumerate(links, 1):
        try:
            compare(link, number if len(links) > 1 else None)
        except ArithmeticError as error:
            errors.append(error)
    if errors:
        raise errors[0]


class PythonLinks:
    def __init__(self, claim: Claim, ctx: Context | None, domain: Domain, draw: Draw, level: int) -> None:
        self.call, self.reals = Caller(claim, ctx, draw, level), domain.reals
        self.reached: Reached = set()

    def compare(self, point: Point, at: Where, tally: Tally) -> None:
        call = self.call
        links = call({**point, **{name: Fraction(point[name]) for name in self.reals}})
        tally.outcome.note = tally.outcome.note or call.note
        pairs: list[list[Value | Lost]] = (
            [[links, links]] if isinstance(links, Lost) else [list(map(call.read, x)) for x in links]
        )
        for number, (left, right) in enumerate(pairs, 1):
            tally.add(at, left, right, number if len(pairs) > 1 else None)


class LatexLinks:
    """Compiled once for all the points of a size, which lets inner sums be remembered between them."""

    def __init__(
        self, claim: Claim, ctx: Context, domain: Domain, draw: Callable[[str], Exact], names: Sequence[str]
    ) -> None:
        self.rounds, self.names, self.domain = bool(ctx.bits), names, domain
        self.oracles: list[list[str]] = []
        oracle = solve_with_flint if self.rounds else self._solve
        self.evaluator = Evaluator(ctx, domain.definitions, draw, oracle)
        self.reached = self.evaluator.reached
        self.links = [
            (link, [self.evaluator.result(side, names, domain.integers) for side in link.children[:2]])
            for link in claim.links
        ]
        self.of_polynomials = [x for x, _ in self.links if congruences.may_be_of_polynomials(x, domain)]

    def suspects(self, points: Sequence[tuple[int, ...]]) -> set[tuple[int, ...]]:
        """The quick way through many points: those that need a closer look. At the rest every link holds."""
        found = set()
        for link, (left, right) in self.links:
            assert isinstance(link, Compare)
            if link.modulus:
                return set(points)
            holds = operator.eq if is_equation(link) and not self.rounds else self._plain_test(link)
            for point in points:
                try:
                    if not holds(left(*point), right(*point)):
                        found.add(point)
                except (ArithmeticError, Mismatch):
                    found.add(point)
        return found

    def _plain_test(self, link: Compare) -> Callable[..., bool]:
        plain, compare = self.evaluator.plain, self.evaluator.compare
        return lambda left, right: (
            type(left) is not tuple and compare(link.relation, plain(left), plain(right))
        )

    def compare(self, point: Point, at: Where, tally: Tally) -> None:
        values = [point[name] for name in self.names]

        def one(item: tuple[Node, list[Callable[..., Any]]], number: int | None) -> None:
            link, sides = item
            assert isinstance(link, Compare)
            try:
                left, right = (side(*values) for side in sides)
            except ArithmeticError as error:
                if not self.rounds:
                    raise
                left = right = lost(error)
            if type(left) is Matrix or type(right) is Matrix:
                for (row, column), pair in _entries(link, left, right):
                    self._add(link, point, {**at, "row": row, "column": column}, pair, tally, number)
            else:
                self._add(link, point, at, (left, right), tally, number)

        each_link(self.links, one)

    def _add(
        self, link: Compare, point: Point, at: Where, sides: Iterable[Any], tally: Tally, number: int | None
    ) -> None:
        if any(type(side) is tuple for side in sides):
            raise link.place.refuse("sets are not compared; compare their sizes or a sum over them", Mismatch)
        left, right = (reading(side, self.rounds) for side in sides)
        if is_equation(link) or isinstance(left, Lost) or isinstance(right, Lost):
            tally.add(at, left, right, number)
            return
        modulus = self.evaluator.index(link.modulus, point) if link.modulus else None
        if not (self.rounds or self._is_comparable(link, plain(left), plain(right), modulus)):
            return
        if self.evaluator.compare(link.relation, plain(left), plain(right), modulus):
            tally.outcome.cases += 1
        elif not self.rounds:
            tally.refute(at, left, right, _why_not(link, plain(left), plain(right), modulus), number)
        else:  # how far the sides are from their exact values is all that rounding can tell
            exact = [self.evaluator.index(side, point) for side in (link.left, link.right)]
            off: tuple[Value, Any] = (left, exact[0]) if plain(left) != exact[0] else (right, exact[1])
            got, expected = off if "row" not in at else (left, right)
            tally.add(at, got, expected, number)

    def _is_comparable(self, link: Compare, left: Exact, right: Exact, modulus: Exact | None) -> bool:
        """Raises Undecided where the readings of a congruence part ways."""
        if link in self.of_polynomials and not congruences.is_plainly_true(link, left, right, modulus):
            raise Undecided(congruences.OF_POLYNOMIALS)
        if not (link.modulus and modulus and congruences.holds_by_numerator_only(left, right, modulus)):
            return True
        is_set = Compare("=", link.modulus, Num(modulus)) in self.domain.conditions
        varies = not is_set and bool(self.domain.names_in(link.modulus))
        if modulus in (1, -1):
            if varies:
                self.evaluator.assumptions.add(congruences.UNIT_MODULUS)
            return not varies
        if not (varies or congruences.has_residues(left, right, modulus)):
            raise Undecided(congruences.TWO_WAYS)
        self.evaluator.assumptions.add(congruences.BY_NUMERATOR)
        return True

    def _solve(self, kind: str, rows: Rows) -> Rows:
        answer, names = _solved(kind, tuple(map(tuple, rows)), len(self.oracles) >= _THOROUGH_MATRICES)
        self.oracles.append(names)
        return answer


@lru_cache(256)
def _solved(kind: str, rows: tuple[tuple[Exact, ...], ...], quick: bool) -> tuple[Rows, list[str]]:
    """Each exact backend asks the same."""
    return truth.solve(kind, list(map(list, rows)), 0, quick=quick)


def _entries(link: Compare, left: Any, right: Any) -> list[tuple[tuple[int, int], tuple[Any, Any]]]:
    """Each place with the two entries there. A side that is 0 is the zero matrix."""
    if link.relation != "=":
        raise link.place.refuse("matrices are only compared for equality or congruence", Mismatch)
    matrix = left if type(left) is Matrix else right
    rows, columns = matrix.shape
    grids = []
    for side in (left, right):
        if type(side) is not Matrix and side != 0:
            raise link.place.refuse("one side is a matrix, and the other a number", Mismatch)
        if type(side) is Matrix and side.shape != matrix.shape:
            raise Mismatch(
                "{}: one side is {} by {}, the other {} by {}".format(link.place, rows, columns, *side.shape)
            )
        grids.append(side.rows if type(side) is Matrix else [[0] * columns] * rows)
    return [
        ((i + matrix.first, j + matrix.first), (grids[0][i][j], grids[1][i][j]))
        for i, j in product(range(rows), range(columns))
    ]


def _why_not(link: Compare, left: Exact, right: Exact, modulus: Exact | None) -> str:
    if modulus is not None:
        if link.relation != "=":
            return f"the sides are congruent modulo {modulus}"
        if modulus in (1, -1):
            return "the sides do not differ by an integer"
        try:
            residues = [x.numerator * pow(x.denominator, -1, modulus) % modulus for x in (left, right)]  # type: ignore[arg-type]
        except (ValueError, TypeError):
            return f"the sides are not congruent modulo {modulus}"
        return "modulo {} the left side is {}, and the right side {}".format(modulus, *residues)
    if "divides" in link.relation:
        return f"the left side {'does not divide' if link.relation == 'divides' else 'divides'} the right"
    found = "equal to" if left == right else "less than" if left < right else "greater than"
    return f"the left side is {found} the right"
