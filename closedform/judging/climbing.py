"""Looks for the point at which an inequality is tightest, as a slip in a constant may show only there."""

import math
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from closedform.arithmetic.exact import simplest
from closedform.arithmetic.unsure import Unsure
from closedform.errors import UsageError
from closedform.expression.analysis.balls import enclose, is_real, precision
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.domain.reals import Sampler
from closedform.expression.tree import Compare

Point = Mapping[str, Any]

_BITS = 128
_STARTS, _MOVES, _SMALLEST_STEP = 3, 60, Fraction(1, 2**12)
_DISTANCES = [Fraction(10) ** power for power in (2, -3, 3, 5, -6, 9, -12, 18, -30, 40, 100)]


def failing_points(sampler: Sampler, tried: Sequence[Point]) -> Iterator[Point]:
    """Where a link seems to fail, near the points that were tried or far from them. The judge decides."""
    claim = sampler.domain.claim
    assert claim
    far = (
        sampler.admitted({**tried[0], name: simplest(sign * distance)})
        for name in sampler.names
        for distance in _DISTANCES
        for sign in (1, -1)
    )
    beyond = list(filter(None, far))
    for link in claim.tree.children:
        if isinstance(link, Compare) and link.relation in ("<", "<=", ">", ">="):
            climb = _Climb(sampler, link)
            yield from climb.failing(tried)
            yield from (point for point in beyond if climb.room(point) < 0)


def may_vanish(sampler: Sampler, tried: Sequence[Point]) -> bool:
    """Whether sides that must differ may be equal between the samples, as those of x^2 != 2 are."""
    domain = sampler.domain
    assert domain.claim
    for link in domain.claim.tree.children:
        if isinstance(link, Compare) and link.relation == "!=" and link.modulus is None:
            kinds = {domain.types[x] for x in domain.names_in(link) if x not in domain.fixed}
            rooms = map(_Climb(sampler, link).room, tried if "R" in kinds else ())
            is_crossed = len({room > 0 for room in rooms if room != math.inf}) > 1
            if is_crossed or "C" in kinds:
                return True
    return False


class _Climb:
    def __init__(self, sampler: Sampler, link: Compare) -> None:
        self.sampler, self.on = sampler, Calculus(sampler.domain.definitions, lambda _: 0)
        self.sides = link.children[:2] if link.relation in ("<", "<=") else link.children[1::-1]
        self.on.rounds = True

    def room(self, point: Point | None) -> float:
        """By how much of their size the sides are in order. Infinite where that cannot be told."""
        if point is None:
            return math.inf
        self.on.terms = 0
        with precision(_BITS), suppress(ArithmeticError, UsageError, Unsure, RecursionError):
            values = [self.on.value(side, point) for side in self.sides]
            if all(map(is_real, values)):
                less, more = (enclose(value).real for value in values)
                room = (more - less) / (abs(more) + abs(less))
                return float(room) if room > 0 or room < 0 else math.inf
        return math.inf

    def failing(self, points: Sequence[Point]) -> Iterator[Point]:
        ranked = sorted(((self.room(point), k) for k, point in enumerate(points)))
        for room, k in ranked[:_STARTS]:
            point, step = points[k], Fraction(1, 2)
            for _ in range(_MOVES // len(self.sampler.names)):
                if room < 0 or room == math.inf or step < _SMALLEST_STEP:
                    break
                best = min(self._around(point, step), key=lambda pair: pair[0])
                room, point, step = (
                    (best[0], best[1] or point, step) if best[0] < room else (room, point, step / 2)
                )
            if room < 0:
                yield point

    def _around(self, point: Point, step: Fraction) -> Iterator[tuple[float, Point | None]]:
        for name in self.sampler.names:
            for move in (step, -step):
                moved = self.sampler.admitted({**point, name: simplest(point[name] + move)})
                yield self.room(moved), moved
