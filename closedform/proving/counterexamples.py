"""Looks for a point at which an identity's own code fails. The judges then have the last word."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import islice, product

from closedform.arithmetic.exact import Exact, to_exact
from closedform.claims.draw import Draw
from closedform.claims.model import Claim
from closedform.errors import UsageError
from closedform.proving import naive, points
from closedform.proving.formulas import Formula
from closedform.proving.generic import parts_of
from closedform.proving.kernel.certificate import Statement
from closedform.proving.kernel.rational import Q
from closedform.proving.kernel.regions import SLOTS
from closedform.proving.kernel.translate import polynomial
from closedform.proving.statements import Translation

# By how deeply the sums nest: how far out a constant is visited, and how many values are tried one by one.
_REACH, _SCANNED = (30_000, 3000, 100, 40), (5000, 250, 50, 20)
_SMALL, _MOST_CONSTANTS, _MOST_SPECIAL, _NAIVE_STEPS = 12, 4, 400, 20_000

Point = dict[str, int]


def named(about: Statement, point: points.Point) -> Point:
    return dict(zip(about.integers, point[1:]))


def generic_draw(about: Statement, claim: Claim, more: Mapping[str, Exact]) -> Draw:
    generic = {
        name: to_exact(points.GENERIC[min(about.names[name].variables) - Q]) for name in about.parameters
    }
    fixed = {name: x for name, x in claim.subject.fixed.items() if isinstance(x, int | Fraction)}
    return Draw("", {**fixed, **generic, **more}, (1,))


def _depth(formula: Formula) -> int:
    if not isinstance(formula, list):
        return 0
    return (formula[:1] in (["sum"], ["product"], ["sequence"])) + max(map(_depth, formula), default=0)


class Probe:
    def __init__(self, reading: Translation, claim: Claim) -> None:
        self.reading, self.about, self.claim, self.domain = reading, reading.statement, claim, claim.domain()
        self.depth = min(_depth(self.about.links) + bool(self.about.parameters), len(_REACH) - 1)
        self.tests: dict[tuple[str, ...], Callable[..., bool]] = {}

    def fails(self, point: Point) -> bool:
        """Whether it is a point of the domain, at which two sides have values that differ."""
        known = {**self.domain.fixed, **point}
        if (names := tuple(known)) not in self.tests:
            conditions = [x for x in self.domain.conditions if self.domain.names_in(x) <= set(names)]
            self.tests[names] = self.domain.test(conditions, names)
        try:
            if not self.tests[names](*known.values()):
                return False
            sides = self.reading.evaluate(point, generic_draw(self.about, self.claim, point))
        except (ArithmeticError, UsageError, ValueError):
            return False
        return sides[::2] != sides[1::2]

    def _near(self, targets: list[int]) -> Iterator[Point]:
        """Where one variable, or each, is as near to a target as it can be."""
        slots = range(1, len(self.about.integers) + 1)
        for target, domain, moved in product(targets, self.about.domains[:2], [*zip(slots), slots]):
            place = [target * (slot in moved) for slot in range(SLOTS)]
            yield named(self.about, points.nearest(domain.points, domain.taken, place))

    def at_constants(self) -> list[Point]:
        numbers = (polynomial(x, {}) for x in parts_of(self.about.links))
        sizes = {abs(int(x.leading_coefficient())) for x in numbers if x}
        constants = sorted(x for x in sizes if _SMALL <= x <= _REACH[self.depth])[:_MOST_CONSTANTS]
        near = self._near([sign * (c + step) for c in constants for step in (0, 1) for sign in (1, -1)])
        return list(islice(filter(self.fails, _distinct(near)), 1))

    def further_out(self) -> list[Point]:
        """Where the statement fails, which is known even if the kernel cannot read it."""
        failures = (point for point, is_true in naive.trials(self.about.data, _NAIVE_STEPS) if not is_true)
        return [{name: int(point[name]) for name in self.about.integers} for point in failures]

    def at_special_values(self, parameters: list[str]) -> list[Point]:
        if not parameters:
            return []
        values = sorted(islice(product((-1, -2, -3, -4, 0), repeat=len(parameters)), _MOST_SPECIAL), key=min)
        places = list(_distinct(self._near(list(range(6)))))
        tried = (place | dict(zip(parameters, x)) for place in places for x in reversed(values))
        return list(islice(filter(self.fails, islice(tried, 5 * _MOST_SPECIAL)), 1))

    def smaller(self, suspects: list[Point]) -> list[Point]:
        """The first of them that fails, with each variable in turn brought as near to 0 as it still does."""
        near = (x for x in suspects if max(map(abs, x.values()), default=0) <= _REACH[self.depth])
        if (point := next(filter(self.fails, near), None)) is None:
            return []
        for name in self.about.integers:
            sign, count = (1 if point[name] > 0 else -1), min(abs(point[name]), _SCANNED[self.depth])
            point = next(filter(self.fails, [point | {name: sign * x} for x in range(count)]), point)
        return [point]


def _distinct(found: Iterator[Point]) -> Iterator[Point]:
    return map(dict, dict.fromkeys(tuple(point.items()) for point in found))
