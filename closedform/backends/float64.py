from fractions import Fraction

from closedform.context import Context, Number
from closedform.exact import DOUBLE_BITS


class Float64Context(Context):
    """IEEE doubles, rounding at every step, factorials and binomials included."""

    name = "float64"
    bits = DOUBLE_BITS
    _rank = 5

    def number(self, value: int | Fraction) -> Number:
        return float(value)
