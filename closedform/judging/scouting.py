"""Looks past the usual sizes for a counterexample to a claim in one integer."""

import math
from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction

from closedform.arithmetic.unsure import Unsure
from closedform.errors import UsageError
from closedform.expression.analysis.balls import Ball, Value, enclose, plain, precision
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.domain import Domain
from closedform.expression.domain.uses import is_equation, is_inequality, is_irrational
from closedform.expression.functions import basic, elementary
from closedform.expression.metered import Metered
from closedform.expression.tree import Binder, Call, Cases, Compare, Iverson, MatrixOf, Node, tuple_variables

_NEAR, _FAR, _FURTHEST = 3000, 2**12, 2**62
_LONG_DENOMINATOR, _RICH_IN_DIVISORS = 300, [math.lcm(*range(1, k)) for k in (10, 12, 14, 18, 20, 24)]
_BITS = 192
# In terms computed: near the usual sizes, at growing distances, and in closing in on the first failure.
_NEAR_WORK, _INEQUALITY_WORK, _FAR_WORK, _BISECTION_WORK = 5_000, 30_000, 35_000, 300_000
_WORK_OF_A_POINT = 10
# An equation of these alone that holds at the first dozen sizes hardly ever fails later.
_REGULAR = ("binomial", "factorial", "rising", "falling")
_STEPS = ("floor", "ceil", "min", "max", "sgn", "abs", "fractional_part")
_OF_DIVISORS = ("divisor_sum", "divisor_sigma", "divisor_count", "totient")
_CHEAP = {*_REGULAR, "harmonic", "Gamma", *(f.name for f in (*basic.RECORDS, *elementary.RECORDS))}
"""In balls, whatever the size of their arguments."""


class _Scout(Metered, Calculus):
    """Keeps to balls once it rounds, as long fractions would cost more than they are worth."""

    def divide(self, numerator: Value, denominator: Value) -> Value:
        quotient = super().divide(numerator, denominator)
        if self.rounds and type(quotient) is Fraction and quotient.denominator > _LONG_DENOMINATOR:
            return self.inexact(Ball(enclose(plain(quotient))))
        return quotient


def late_failure(domain: Domain, sizes: list[int]) -> int | None:
    """A size beyond `sizes` at which the claim certainly fails: the first, as far as can be told."""
    claim = domain.claim
    if not (claim and sizes and len(domain.types) == len(domain.integers) == 1) or domain.sequences:
        return None
    nodes = list(claim.nodes)
    has_steps = any(map(_is_step, nodes))
    goes_far = has_steps or is_inequality(claim)
    is_erratic = any(map(_is_erratic, nodes)) and not any(map(is_irrational, nodes))
    if not (goes_far or is_erratic) or any(map(_is_exponential, nodes)):
        return None
    is_cheap = all(x.function in _CHEAP for x in nodes if isinstance(x, Call))
    search, start = _Search(domain), min(sizes, key=abs)
    near = (start + sign * step for step in range(_NEAR + 1) for sign in (1, -1))
    with precision(_BITS):
        work = _INEQUALITY_WORK if is_inequality(claim) else _NEAR_WORK
        found = search.first((n for n in near if n not in sizes), work)
        if found is not None or not goes_far:
            return found
        if any(isinstance(x, Call) and x.function in _OF_DIVISORS for x in nodes) and (
            found := search.first(_RICH_IN_DIVISORS, _FAR_WORK)
        ):
            return found
        search.scout.rounds = True
        for sign in (1, -1):
            search.holding = sign * abs(start)
            distances = (x for x in _growing(has_steps, _FURTHEST if is_cheap else _FAR) if x > abs(start))
            if (found := search.first((sign * x for x in distances), _FAR_WORK)) is not None:
                return search.bisected(found)
    return None


def _is_step(node: Node) -> bool:
    if isinstance(node, Cases):  # but not those that only say where a recurrence starts
        return any(condition.place.origin for condition in node.conditions)
    return isinstance(node, Iverson) or (isinstance(node, Call) and node.function in _STEPS)


def _is_exponential(node: Node) -> bool:
    return isinstance(node, MatrixOf) or (isinstance(node, Binder) and bool(tuple_variables(node)))


def _is_erratic(node: Node) -> bool:
    if isinstance(node, Compare):
        return not is_equation(node)
    return isinstance(node, Call) and node.function not in _REGULAR


def _growing(has_steps: bool, furthest: int) -> list[int]:
    """Around powers of 2 and of 10, where a logarithm steps."""
    bases, offsets = ((2, 10), (-1, 0, 1)) if has_steps else ((2,), (1,))
    powers = {base**k for base in bases for k in range(2, furthest.bit_length()) if base**k <= furthest}
    return sorted(power + offset for power in powers for offset in offsets)


class _Search:
    def __init__(self, domain: Domain) -> None:
        assert domain.claim
        self.domain, self.scout = domain, _Scout(domain.definitions, lambda _: 0)
        self.admits = domain.test(domain.conditions, domain.integers)
        self.links = [
            self.scout.function(x, domain.integers, domain.integers) for x in domain.claim.tree.children
        ]
        self.holding = 0
        """The last size that did not fail."""

    @property
    def work(self) -> int:
        return self.scout.work + self.domain.evaluator.work

    def fails(self, n: int) -> bool:
        """Raises LimitError where it is too large even for balls."""
        for link in self.links if self.admits(n) else ():
            self.scout.terms, self.scout.work = 0, self.scout.work + _WORK_OF_A_POINT
            with suppress(ArithmeticError, Unsure):
                if not link(n):
                    return True
        return False

    def first(self, sizes: Iterable[int], work: int) -> int | None:
        most = self.work + work
        with suppress(UsageError, RecursionError):
            for n in sizes:
                if self.work > most:
                    break
                if self.fails(n):
                    return n
                self.holding = n
        return None

    def bisected(self, failing: int) -> int:
        most, holding = self.work + _BISECTION_WORK, self.holding
        with suppress(UsageError, RecursionError):
            while abs(failing - holding) > 1 and self.work <= most:
                middle = (failing + holding) // 2
                holding, failing = (holding, middle) if self.fails(middle) else (middle, failing)
        return failing
