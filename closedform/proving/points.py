"""Small points of a region, and the value of a goal at one. It shares no arithmetic with the kernel."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import prod
from typing import Any, TypeAlias

from flint import fmpq, fmpz

from closedform.proving.kernel import terms
from closedform.proving.kernel.rational import PARAMETERS, Rational
from closedform.proving.kernel.regions import SLOTS, Linear, Region, hyperplane, is_empty, region

Point: TypeAlias = tuple[int, ...]
"""A value for each slot."""

GENERIC = [
    fmpq(3 * p + 17 + 5 * k, p) for k, p in enumerate((101, 103, 107, 109, 113, 127, 131, 137, 139, 149, 151))
]
"""Values for q and the other parameters. No small combination of them is an integer."""
assert len(GENERIC) == PARAMETERS + 1
_OFFSETS = (
    (0,) * SLOTS,
    (0, 5, 3, 2, 1, 2, 1, 3, 1, 2, 1),
    (0, 4, 1, 3, 2, 1, 2, 1, 2, 1, 3),
    (0, 2, 2, 1, 0, 1, 0, 1, 0, 1, 0),
)
_MAX_LENGTH, _MAX_SUMMANDS = 5000, 3000


class TooLarge(Exception):
    pass


def at(form: Linear, point: Sequence[int]) -> int:
    return sum(slope * x for slope, x in zip(form.slopes, point)) + form.constant


def nearest(points: Region, slots: Iterable[int], target: Sequence[int]) -> Point:
    """A point of a region that is not empty: each slot in turn is as near to its target as it can be."""
    chosen = [0] * SLOTS
    for slot in sorted(slots):
        offset = Linear.of(slot).plus(-target[slot])
        low, high = -1, 0
        while _none_within(points, offset, high):
            low, high = high, 2 * high + 1
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if _none_within(points, offset, middle) else (low, middle)
        distance = -high if high and is_empty(region(points, hyperplane(offset.plus(-high)))) else high
        points, chosen[slot] = region(points, hyperplane(offset.plus(-distance))), target[slot] + distance
    return tuple(chosen)


def _none_within(points: Region, offset: Linear, radius: int) -> bool:
    return is_empty(region(points, [offset.plus(radius), offset.times(-1).plus(radius)]))


def samples(points: Region, slots: Iterable[int], count: int) -> list[Point]:
    """The smallest point, which lies on the boundary, and a few near it."""
    slots = sorted(slots)
    least = nearest(points, slots, _OFFSETS[0])
    others = (
        nearest(points, slots, [x + d for x, d in zip(least, offsets)]) for offsets in _OFFSETS[1:count]
    )
    return list(dict.fromkeys([least, *others]))


def projected(points: Region, slot: int) -> Region:
    """A region without the slot that holds every point that some value of the slot extends."""
    lower, upper = ([c for c in points if c.slopes[slot] * sign > 0] for sign in (1, -1))
    pairs = (a.times(-b.slopes[slot]).plus(b, a.slopes[slot]) for a in lower for b in upper)
    return region((c for c in points if not c.slopes[slot]), pairs)


def _extensions(point: Point, bound: tuple[int, ...], guards: Region) -> Iterator[Point]:
    if not bound:
        if all(at(guard, point) >= 0 for guard in guards):
            yield point
        return
    *outer, slot = bound
    for partial in _extensions(point, tuple(outer), projected(guards, slot)):
        start = _with(partial, slot, 0)
        low = max(-(at(c, start) // c.slopes[slot]) for c in guards if c.slopes[slot] > 0)
        high = min(at(c, start) // -c.slopes[slot] for c in guards if c.slopes[slot] < 0)
        yield from (_with(partial, slot, x) for x in range(low, high + 1))


def _with(point: Point, slot: int, value: int) -> Point:
    return (*point[:slot], value, *point[slot + 1 :])


class Valuation:
    """Evaluates terms, with the parameters at their generic values."""

    def __init__(self) -> None:
        self.arbitrary: dict[str, Any] = {}
        """The values that it has given to terms of arbitrary sequences, as "a_3"."""
        self.tables: dict[object, dict[int, Any]] = {}

    def total(self, parts: Iterable[terms.Term], point: Point) -> Any:
        total, count = fmpq(0), 0
        for one in parts:
            for inner in _extensions(point, one.bound, one.guards):
                if (count := count + 1) > _MAX_SUMMANDS or max(map(abs, inner)) > _MAX_LENGTH:
                    raise TooLarge
                total += self._summand(one, inner)
        return total

    def _summand(self, one: terms.Term, point: Point) -> Any:
        return (
            _rational(one.coefficient, point)
            * prod(_rational(base, point) ** int(_rational(exponent, point)) for base, exponent in one.powers)
            * prod(self._product(step, at(length, point), e) for (step, length), e in one.products)
            * prod(self._element(sequence, at(index, point)) for sequence, index in one.values)
        )

    def _product(self, step: Rational, length: int, exponent: int) -> Any:
        if abs(length) > _MAX_LENGTH:
            raise TooLarge
        if step == terms.FACTORIAL and length >= 0:
            return fmpq(fmpz.fac_ui(length)) ** exponent
        table = self.tables.setdefault(step, {0: fmpq(1)})  # of the reciprocal
        for k in range(max(table) + 1, length + 1):
            table[k] = table[k - 1] / _of_index(step, k)
        for k in range(min(table), length, -1):
            table[k - 1] = table[k] * _of_index(step, k)
        return table[length] ** -exponent

    def _element(self, s: terms.Sequence, index: int) -> Any:
        if s.unknown:
            value = fmpq(pow(sum(map(ord, s.unknown)) + 7 * index + 1000, 11, 10007), 157)
            return self.arbitrary.setdefault(f"{s.unknown}_{index}", value)
        if abs(index) > _MAX_LENGTH:
            raise TooLarge
        table = self.tables.setdefault(s, {s.start + k: _of_index(x, 0) for k, x in enumerate(s.first)})
        for k in range(max(table) + 1, index + 1):
            table[k] = _of_index(s.plus, k) + sum(
                _of_index(w, k) * table[k - j] for j, w in enumerate(s.weights, 1)
            )
        for k in range(min(table) - 1, index - 1, -1):
            *weights, last = (_of_index(w, 0) for w in s.weights)
            top = k + len(s.weights)
            known = _of_index(s.plus, 0) + sum(w * table[top - j] for j, w in enumerate(weights, 1))
            table[k] = (table[top] - known) / last
        return table[index]


def _of_index(function: Rational, index: int) -> Any:
    return _rational(function, (index,) + (0,) * (SLOTS - 1))


def _rational(function: Rational, point: Point) -> Any:
    if not function.variables:
        return function.number
    values: Mapping[int, Any] = {
        v: point[v]
        if v < SLOTS
        else GENERIC[0] ** point[v - SLOTS]
        if v < 2 * SLOTS
        else GENERIC[v - 2 * SLOTS]
        for v in function.variables
    }
    top, bottom = (side.subs(values).leading_coefficient() for side in (function.top, function.bottom))
    return top / bottom
