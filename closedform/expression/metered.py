"""Counts work, so that a search can stop at the same place on every machine."""

from typing import Any

from closedform.arithmetic.context import Number
from closedform.expression.evaluate import Evaluator
from closedform.expression.functions.record import Function
from closedform.expression.tree import NumberSet

_BITS_OF_A_TERM = 256


def _length(x: Number) -> int:
    if not hasattr(x, "denominator"):
        return 0
    return (int(x.numerator.bit_length()) + int(x.denominator.bit_length())) // _BITS_OF_A_TERM


class Metered(Evaluator):
    work = 0
    """The terms of all its values so far. A long number counts as many."""

    def count_terms(self, count: int) -> None:
        self.work += count
        super().count_terms(count)

    def span(self, lower: Any, upper: Any) -> range:
        before = self.work
        indices = super().span(lower, upper)
        self.work = before + len(indices)  # a short sum starts without count_terms
        return indices

    def power(self, base: Number, exponent: Any, **how: bool) -> Number:
        return self._counted(super().power(base, exponent, **how))

    def apply(self, function: Function, *arguments: Any) -> Number:
        return self._counted(super().apply(function, *arguments))

    def member(self, of: NumberSet, x: Any) -> bool:
        self.work += (8 * _length(x)) ** 3 * (of == "P")
        return super().member(of, x)

    def _counted(self, value: Number) -> Number:
        self.work += _length(value) ** 2
        return value
