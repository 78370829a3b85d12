"""The terms of a goal, and how similar ones are added.

A term is a sum, over its bound slots and where its guards hold, of a rational function times

    powers      b^e, for a nonzero b and a polynomial e with integer values
    products    P(L) = f(1) f(2) ... f(L), and its reciprocal R(L). The step f is nonzero, except perhaps
                at 0. Going down, R(L-1) = f(L) R(L) at every integer. So if f(0) = 0, as for the
                factorial, R is 0 below 0 and P is not defined there.
    sequences   s(L), for a sequence with a linear recurrence, or for an arbitrary one

Every term is defined, and every sum is finite, wherever its guards and the goal's domain hold.
"""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import prod
from typing import NamedTuple, TypeAlias

from closedform.proving.kernel.rational import (
    GENERATORS,
    MAX_DEGREE,
    ONE,
    RING,
    ZERO,
    Q,
    Rational,
    constant_term,
    factors,
    q_to,
)
from closedform.proving.kernel.regions import SLOTS, Linear, Moves, Refused, Region, moved, region, remembered

FACTORIAL, BASE_Q, MINUS_ONE = Rational(GENERATORS[0]), Rational(GENERATORS[Q]), -ONE
"""The step of the factorial, and two bases."""
MAX_TERMS = 2000


@dataclass(frozen=True, order=True)
class Sequence:
    """From `start` on: the `first` values, then s(t) = weights[0] s(t-1) + weights[1] s(t-2) + ... + plus."""

    unknown: str = ""
    """The name of an arbitrary sequence, which has nothing else."""
    start: int = 0
    first: tuple[Rational, ...] = ()
    weights: tuple[Rational, ...] = ()
    plus: Rational = ZERO
    two_sided: bool = False
    """The recurrence holds at every integer."""
    label: str = ""


Powers: TypeAlias = tuple[tuple[Rational, Rational], ...]
Products: TypeAlias = tuple[tuple[tuple[Rational, Linear], int], ...]
"""((f, L), e) is P(L)^e if e is positive, and R(L)^-e if not."""
Values: TypeAlias = tuple[tuple[Sequence, Linear], ...]
Kind: TypeAlias = tuple[Powers, tuple[tuple[tuple[Rational, tuple[int, ...]], int], ...]]


class Term(NamedTuple):
    coefficient: Rational
    powers: Powers = ()
    products: Products = ()
    values: Values = ()
    bound: tuple[int, ...] = ()
    guards: Region = ()

    @property
    def kind(self) -> Kind:
        """Terms of one kind differ by a rational factor and their sequences."""
        return self.powers, _net_exponents(self.products)

    @property
    def support(self) -> Region:
        """Outside this a reciprocal makes the term 0."""
        return tuple(length for (step, length), e in self.products if e < 0 and not at(step, Linear()))

    def scaled(self, factor: Rational) -> "Term":
        return self._replace(coefficient=self.coefficient * factor)

    def times(self, other: "Term") -> "Term":
        """Neither may use a slot that the other binds."""
        if not any(other[1:]):
            return self.scaled(other.coefficient)
        return term(
            self.coefficient * other.coefficient,
            self.powers + other.powers,
            self.products + other.products,
            self.values + other.values,
        )._replace(bound=tuple(sorted(self.bound + other.bound)), guards=region(self.guards, other.guards))

    def moved(self, moves: Moves) -> "Term":
        """Only where the moved guards leave some point: elsewhere the term need not be defined."""
        return term(
            self.coefficient.moved(moves),
            [(base.moved(moves), exponent.moved(moves)) for base, exponent in self.powers],
            [((step, length.moved(moves)), e) for (step, length), e in self.products],
            [(sequence, index.moved(moves)) for sequence, index in self.values],
        )._replace(bound=self.bound, guards=moved(self.guards, moves))

    def apart_from(self, taken: Iterable[int]) -> "Term":
        """With its bound slots renamed to the first that are not `taken`, which must hold its free ones."""
        fresh = unused(taken, len(self.bound)) if self.bound else ()
        if fresh == self.bound:
            return self
        return self.moved(tuple(zip(self.bound, map(Linear.of, fresh))))._replace(bound=fresh)


@remembered
def _net_exponents(products: Products) -> tuple[tuple[tuple[Rational, tuple[int, ...]], int], ...]:
    net: Counter[tuple[Rational, tuple[int, ...]]] = Counter()
    for (step, length), exponent in products:
        net[step, length.slopes] += exponent
    return tuple(item for item in net.items() if item[1])


def unused(taken: Iterable[int], count: int) -> tuple[int, ...]:
    free = sorted(set(range(1, SLOTS)).difference(taken))
    if len(free) < count:
        raise Refused(f"it needs more than {SLOTS - 1} integer variables")
    return tuple(free[:count])


def at(function: Rational, index: Linear) -> Rational:
    return function.moved(((0, index),))


def term(
    coefficient: Rational,
    powers: Iterable[tuple[Rational, Rational]] = (),
    products: Iterable[tuple[tuple[Rational, Linear], int]] = (),
    values: Iterable[tuple[Sequence, Linear]] = (),
) -> Term:
    """In normal form: equal factors are merged, and constant ones are in the coefficient."""
    factor, kept_powers = _normal_powers(tuple(powers))
    coefficient *= factor
    counts: Counter[tuple[Rational, Linear]] = Counter()
    for (step, length), count in products:
        if length.slots:
            counts[step, length] += count
        else:
            coefficient *= _quotient(step, Linear(), length.constant, count)
    kept_values = []
    for sequence, index in values:
        if index.slots or sequence.unknown:
            kept_values.append((sequence, index))
        else:
            coefficient *= _value(sequence, index.constant)
    kept_products = sorted(item for item in counts.items() if item[1])
    return Term(coefficient, kept_powers, tuple(kept_products), tuple(sorted(kept_values)))


@remembered
def _normal_powers(powers: Powers) -> tuple[Rational, Powers]:
    exponents: dict[Rational, Rational] = {}
    for base, exponent in powers:
        for prime, times in _primes(base):
            exponents[prime] = exponents.get(prime, ZERO) + exponent * Rational(times)
    reduced = {base: _reduced_power(base, exponent) for base, exponent in sorted(exponents.items())}
    factor = prod((factor for factor, _ in reduced.values()), start=ONE)
    return ONE if factor == ONE else factor, tuple((base, e) for base, (_, e) in reduced.items() if e)


def _primes(base: Rational) -> list[tuple[Rational, int]]:
    number, polynomials = factors(base)
    if not number or number.height_bits() > 100:
        raise Refused("the base of a power is 0, or too large")
    above = [(Rational(p), int(e)) for p, e in abs(number.p).factor()]
    below = [(Rational(p), -int(e)) for p, e in number.q.factor()]
    return ([(MINUS_ONE, 1)] if number < 0 else []) + above + below + list(polynomials)


def _reduced_power(base: Rational, exponent: Rational) -> tuple[Rational, Rational]:
    """A rational factor, and the exponent that is left."""
    if base == MINUS_ONE:
        exponent = Rational(RING.from_dict({m: c - 2 * (c / 2).floor() for m, c in exponent.top.terms()}))
    whole = int(constant_term(exponent.top).floor())
    factor, rest = base**whole, exponent - Rational(whole)
    for slot in rest.slots if base == BASE_Q else ():
        slope = int(constant_term(rest.top.derivative(slot)).floor())
        factor, rest = factor * q_to(Linear.of(slot).times(slope)), rest - Rational(slope * GENERATORS[slot])
    return factor, rest


@remembered
def _quotient(step: Rational, length: Linear, more: int, exponent: int) -> Rational:
    """(P(length + more) / P(length))^exponent, as a product of steps."""
    if abs(more) > MAX_DEGREE:
        raise Refused("the arguments of two factorials are too far apart")
    product = ONE
    for offset in range(min(more, 0) + 1, max(more, 0) + 1):
        product *= at(step, length.plus(offset))
    return product ** (exponent if more > 0 else -exponent)


@remembered
def _unrolled(sequence: Sequence, lowest: Linear, more: int) -> list[Rational]:
    """s(lowest + more) as a combination of s(lowest), s(lowest + 1), ..., and last of 1."""
    order = len(sequence.weights)
    if more > MAX_DEGREE:
        raise Refused("the indices of a sequence are too far apart")
    rows = [[Rational(int(j == k)) for j in range(order + 1)] for k in range(order)]
    for index in map(lowest.plus, range(order, more + 1)):
        row = [ZERO] * order + [at(sequence.plus, index)]
        for weight, earlier in zip(sequence.weights, reversed(rows)):
            row = [x + at(weight, index) * y for x, y in zip(row, earlier)]
        rows.append(row)
    return rows[more]


@remembered
def _value(sequence: Sequence, index: int) -> Rational:
    start, first, weights = sequence.start, sequence.first, sequence.weights
    if index < start - MAX_DEGREE or (index < start and not sequence.two_sided):
        raise Refused(f"a sequence is not known at {index}")
    while index < start:
        known = sum((w * x for w, x in zip(weights, first[-2::-1])), sequence.plus)
        start, first = start - 1, ((first[-1] - known) / weights[-1], *first[:-1])
    row = _unrolled(sequence, Linear(constant=start), index - start)
    return sum((weight * x for weight, x in zip(row, (*first, ONE))), ZERO)


def _lowered(one: Term, lowest: dict[tuple[Sequence, tuple[int, ...]], int]) -> Iterator[Term]:
    """Terms that add up to `one`, and use only the first few values of each sequence from its lowest."""
    for position, (sequence, index) in enumerate(one.values):
        base = Linear(index.slopes, lowest[sequence, index.slopes])
        if not sequence.unknown and index.constant - base.constant >= len(sequence.weights):
            others = one.values[:position] + one.values[position + 1 :]
            for k, weight in enumerate(_unrolled(sequence, base, index.constant - base.constant)):
                value = ((sequence, base.plus(k)),) if k < len(sequence.weights) else ()
                if weight:
                    yield from _lowered(
                        one.scaled(weight)._replace(values=tuple(sorted(others + value))), lowest
                    )
            return
    yield one


def coordinates(totals: list[list[Term]]) -> list[dict[Term, Rational]]:
    """Writes each total in base terms that they all share. All must be defined at the same points.

    A base has the shortest P and the longest R of its kind, so it too is defined there, and no
    denominator arises that could be 0.
    """
    lowest: dict[tuple[Sequence, tuple[int, ...]], int] = {}
    lengths: dict[Kind, dict[tuple[Rational, tuple[int, ...]], list[tuple[int, int]]]] = {}
    for one in (one for total in totals for one in total):
        for sequence, (slopes, constant) in one.values:
            lowest[sequence, slopes] = min(constant, lowest.get((sequence, slopes), constant))
        seen = lengths.setdefault(one.kind, {})
        for (step, (slopes, constant)), exponent in one.products:
            seen.setdefault((step, slopes), []).append((constant, exponent))
    result = []
    for total in totals:
        parts: dict[Term, Rational] = {}
        for one in total:
            net, seen, coefficient = dict(one.kind[1]), lengths[one.kind], one.coefficient
            shared = {
                key: min(c for c, e in found if e > 0) if net.get(key, 0) > 0 else max(found)[0]
                for key, found in seen.items()
            }
            for (step, (slopes, constant)), exponent in one.products:
                if more := constant - shared[step, slopes]:
                    coefficient *= _quotient(step, Linear(slopes, constant - more), more, exponent)
            products = tuple(
                ((step, Linear(slopes, shared[step, slopes])), e) for (step, slopes), e in net.items()
            )
            for piece in _lowered(Term(coefficient, one.powers, products, one.values), lowest):
                base = piece._replace(coefficient=ONE)
                parts[base] = parts[base] + piece.coefficient if base in parts else piece.coefficient
        result.append({base: coefficient for base, coefficient in parts.items() if coefficient})
    return result


def collected(terms: Iterable[Term]) -> list[Term]:
    """The same total, with similar terms of the same bound slots and guards added up."""
    groups: dict[tuple[tuple[int, ...], Region], list[Term]] = {}
    for count, one in enumerate(terms):
        if count > MAX_TERMS:
            raise Refused("there are too many terms")
        groups.setdefault((one.bound, one.guards), []).append(one)
    return [
        base._replace(coefficient=coefficient, bound=bound, guards=guards)
        for (bound, guards), group in groups.items()
        for base, coefficient in coordinates([group])[0].items()
    ]
