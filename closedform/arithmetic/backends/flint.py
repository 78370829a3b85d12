from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import cache

from closedform.arithmetic.context import TABLE_SIZE, Context, Number


class FlintContext(Context):
    """Exact: FLINT's rationals. The fastest backend."""

    name = "flint"

    def __init__(self) -> None:
        from flint import fmpq, fmpz

        self._fmpq, self._fmpz = fmpq, fmpz
        super().__init__()

    def number(self, value: int | Fraction) -> Number:
        return self._fmpq(value.numerator, value.denominator)

    def sum(self, terms: Iterable[Number]) -> Number:
        return sum(terms, self.zero)

    def compute_factorial(self, k: int) -> Number:
        return self.one * self._fmpz.fac_ui(k)

    def compute_binomial(self, t: int, m: int) -> Number:
        if t.bit_length() > 31:  # bin_uiui takes machine words
            return super().compute_binomial(t, m)
        return self.one * self._fmpz.bin_uiui(t, m)


class _Table(dict[Number, Number]):
    def __init__(self, compute: Callable[[Number], Number]) -> None:
        self.compute = compute

    def __missing__(self, key: Number) -> Number:
        if len(self) > TABLE_SIZE:
            self.clear()
        return self.setdefault(key, self.compute(key))


class _FlintIntegers(FlintContext):
    """About twice as fast, as no result needs a gcd. A division that leaves a remainder raises."""

    def __init__(self) -> None:
        super().__init__()
        # A cheaper call than that of a cached function. It refuses keywords, so only a shortcut may use it.
        self.factorial = _Table(self.factorial).__getitem__  # type: ignore[method-assign, assignment]

    def number(self, value: int | Fraction) -> Number:
        return self._fmpz(value.numerator) if value.denominator == 1 else super().number(value)


@cache
def shortcut(ctx: Context) -> Context:
    """A faster context that gives the same values or raises, in which case `ctx` takes over."""
    return _FlintIntegers() if type(ctx) is FlintContext else ctx
