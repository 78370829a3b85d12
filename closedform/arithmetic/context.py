"""The arithmetic that a formula is written against."""

import operator
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache, lru_cache, reduce
from typing import Any, ClassVar, TypeAlias

from closedform.arithmetic.exact import to_exact, whole
from closedform.errors import Undefined

Number: TypeAlias = Any
"""A backend's own number. It takes + - * / and comparisons, with its like and with `int`."""

TABLE_SIZE = 50_000
NAMED: dict[str, Callable[["Context", Sequence[Number]], Number]] = {}
"""The table of functions enters each of its records here, which makes it a method of every context."""


def _keep_small(table: Any) -> None:
    """Runs on a miss only. A size-limited cache would make every hit dearer."""
    if table.cache_info().currsize > TABLE_SIZE:
        table.cache_clear()


def _cached_by_rows(binomial: Callable[[Number, Number], Number]) -> Callable[[Number, Number], Number]:
    """Two look-ups by one number each are cheaper than `cache`, which builds and hashes a pair."""
    rows: dict[Number, dict[Number, Number]] = {}
    size = 0

    def cached(t: Number, m: Number) -> Number:
        nonlocal size
        try:
            return rows[t][m]
        except KeyError:
            pass
        if size > TABLE_SIZE:
            rows.clear()
            size = 0
        value = binomial(t, m)
        rows.setdefault(t, {})[m] = value
        size += 1
        return value

    return cached


class Context(ABC):
    """One backend. A subclass sets `name`, defines `number`, and sets `bits` if it rounds.

    >>> from closedform.arithmetic.backends.fraction import FractionContext
    >>> ctx = FractionContext()
    >>> print(ctx.sign(3) * ctx.binomial(-3, 2) / ctx.factorial(4))
    -1/4
    """

    name: ClassVar[str]
    bits: int | None = None

    quotient: Callable[[Number, Number], Number] = staticmethod(operator.truediv)
    """a / b, where b is known to divide a if both are integers."""

    def __init__(self) -> None:
        self.zero, self.one = self.number(0), self.number(1)
        self._signs = (self.one, self.number(-1))
        self.factorial = self._factorials = cache(self.factorial)  # type: ignore[method-assign]
        self.binomial = _cached_by_rows(self.binomial)  # type: ignore[method-assign, assignment]

    def __getattr__(self, name: str) -> Callable[..., Number]:
        if name not in NAMED:
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        function = lru_cache(TABLE_SIZE)(lambda *arguments: NAMED[name](self, arguments))
        setattr(self, name, function)
        return function

    @abstractmethod
    def number(self, value: int | Fraction) -> Number:
        """The nearest number of this backend."""

    def sign(self, k: Number) -> Number:
        """(-1)^k, for negative k too."""
        return self._signs[(k if type(k) is int else whole(k, "the power of -1")) & 1]

    def factorial(self, k: Number) -> Number:
        k = whole(k, "the argument of a factorial")
        if k < 0:
            raise Undefined(f"the factorial of {k}")
        _keep_small(self._factorials)
        return self.compute_factorial(k)

    def binomial(self, t: Number, m: Number) -> Number:
        """t(t-1)...(t-m+1)/m! for any rational t and integer m >= 0, and 0 for m < 0."""
        m = whole(m, "the lower argument of a binomial")
        if m < 0:
            return self.zero
        top = t if type(t) is int else to_exact(t)
        if not isinstance(top, int):
            return self._falling_quotient(self.number(top), m)
        if top < 0:
            return self.sign(m) * self.compute_binomial(m - top - 1, m)
        return self.compute_binomial(top, m) if m <= top else self.zero

    def power(self, x: Number, k: Number) -> Number:
        """x^k for an integer k, with 0^0 = 1."""
        k = whole(k, "an exponent")
        if k < 0 and x == 0:
            raise ZeroDivisionError("a negative power of 0")
        return own(self, x) ** k

    def sum(self, terms: Iterable[Number]) -> Number:
        # Not the built-in sum, which compensates floats from Python 3.12 on.
        return reduce(operator.add, terms, self.zero)

    def product(self, factors: Iterable[Number]) -> Number:
        return reduce(operator.mul, factors, self.one)

    def compute_factorial(self, k: int) -> Number:
        """For k >= 0. A backend may have a quicker way."""
        return self.product(range(2, k + 1))

    def compute_binomial(self, t: int, m: int) -> Number:
        """For 0 <= m <= t."""
        return self._falling_quotient(self.number(t), min(m, t - m))

    def _falling_quotient(self, t: Number, m: int) -> Number:
        value = self.one
        for k in range(m):
            value = self.quotient(value * (t - k), k + 1)
        return value


def own(ctx: Context, x: Number) -> Number:
    """A Python integer or fraction as a number of `ctx`; anything else as it is."""
    return ctx.number(x) if type(x) in (int, Fraction, bool) else x
