"""Exact values: reading them from any library's numbers, and writing them at any length."""

import math
import numbers
import operator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, cast

from closedform.errors import Undefined

Exact: TypeAlias = int | Fraction
Rows: TypeAlias = list[list[Exact]]

DOUBLE_BITS = 53
# The least that Python's limit on str(int) can be set to is 640 digits.
_SHORT_DIGITS = 600


class Approximate(NamedTuple):
    """The exact value of an inexact number. `slack` is the error its printed form allows."""

    value: Exact
    bits: float
    slack: Exact = 0
    radius: Exact = 0
    """Of a ball."""


Value: TypeAlias = Exact | Approximate


@numbers.Rational.register
class _Reduced(NamedTuple):
    """Fraction takes a Rational as it is, without the gcd, which is slow on long numbers."""

    numerator: int
    denominator: int


def quotient(numerator: Any, denominator: Any) -> Exact:
    if denominator == 1:
        return int(numerator)
    return simplest(Fraction(int(numerator), int(denominator)))


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def read(number: Any) -> Value:
    """Converts without rounding. Anything but a finite real number raises."""
    kind = type(number)
    if kind is int or kind is Approximate:
        return number  # type: ignore[no-any-return]
    if kind.__name__ == "fmpz":
        return int(number)
    if kind.__name__ == "fmpq":
        return (
            int(number.p)
            if number.q == 1
            else Fraction(cast(Fraction, _Reduced(int(number.p), int(number.q))))
        )
    if kind is bool or kind.__name__ in ("bool", "bool_"):
        raise TypeError(f"got the truth value {number}, not a number")
    if hasattr(number, "denominator") and isinstance(getattr(number, "is_Rational", True), bool):
        return quotient(number.numerator, number.denominator)
    if kind.__name__ == "ndarray" and number.ndim == 0:
        return read(number[()])
    if hasattr(kind, "__index__") and not hasattr(number, "__len__"):
        return operator.index(number)
    if hasattr(number, "as_integer_ratio"):
        try:
            return Approximate(quotient(*number.as_integer_ratio()), _precision(number))
        except (OverflowError, ValueError):
            raise Undefined(f"got {number}") from None
    if kind.__name__ in ("mpf", "Float"):
        negative, mantissa, exponent, _ = number._mpf_
        if exponent and not mantissa:
            raise Undefined(f"got {number}")
        return Approximate(_binary(-mantissa if negative else mantissa, exponent), _precision(number))
    if kind.__name__ in ("arb", "arf"):
        if not number.is_finite():
            raise Undefined(f"got {number}")
        middle = number.mid() if kind.__name__ == "arb" else number
        radius = _binary(*number.rad().man_exp()) if kind.__name__ == "arb" else 0
        return Approximate(_binary(*middle.man_exp()), DOUBLE_BITS, 0, radius)
    if (
        isinstance(number, complex) or kind.__name__ in ("complex64", "clongdouble", "mpc", "acb")
    ) and number.imag == 0:
        return read(number.real)
    if getattr(number, "is_number", False):
        return _read_sympy_expression(number)
    raise TypeError(f"got {'None' if number is None else 'type ' + kind.__name__}, not a real number")


def _read_sympy_expression(expression: Any) -> Value:
    value = expression.doit().simplify()
    if value.is_Rational or value.is_Float:
        return read(value)
    raise Undefined(f"got {value}, which is not a rational number")


def _binary(mantissa: Any, exponent: Any) -> Exact:
    return simplest(int(mantissa) * Fraction(2) ** int(exponent))


def _precision(number: Any) -> float:
    if hasattr(number, "context"):
        return float(number.context.prec)
    if isinstance(number, Decimal):
        return max(DOUBLE_BITS, len(number.as_tuple().digits) * math.log2(10))
    return float(getattr(number, "_prec", DOUBLE_BITS))


def plain(value: Value) -> Exact:
    return value.value if isinstance(value, Approximate) else value


def to_exact(number: Any) -> Exact:
    return plain(read(number))


def whole(number: Any, role: str) -> int:
    value = number if type(number) is int else to_exact(number)
    if not isinstance(value, int):
        raise Undefined(f"{role} must be an integer, and is {text(value)}")
    return value


def text(value: Exact) -> str:
    """`str(value)`, but fast and free of Python's limit on digits."""
    if value.denominator != 1:
        return f"{text(value.numerator)}/{text(value.denominator)}"
    if value.numerator.bit_length() < 3 * _SHORT_DIGITS:
        return str(value.numerator)
    from flint import fmpz

    return str(fmpz(value.numerator))


def parse_integer(digits: str) -> int:
    if len(digits) < _SHORT_DIGITS:
        return int(digits)
    from flint import fmpz

    return int(fmpz(digits.lstrip("+")))


def log10(value: Exact) -> float:
    """log10 |value|, for values far outside the range of a float."""
    return math.log10(abs(value.numerator)) - math.log10(value.denominator)


def magnitude(value: Exact) -> Exact:
    return -value if value < 0 else value


def bit_size(value: Exact) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def decimal_text(value: Exact, digits: int | None = None) -> str:
    """Rounded to so many significant digits, or in full for a value whose decimal expansion ends."""
    if value == 0 or (digits is None and value.denominator == 1):
        return text(value)
    places = value.denominator.bit_length() if digits is None else digits - 1 - math.floor(log10(value))
    figures = text(round(magnitude(value) * Fraction(10) ** places))
    exponent, sign = len(figures) - places - 1, ("-" if value < 0 else "")
    if digits is None:
        figures = figures.rstrip("0")
        if exponent >= -4:
            figures, point = "0" * -exponent + figures, max(exponent, 0) + 1
            return f"{sign}{figures[:point]}.{figures[point:]}"
    return f"{sign}{figures[0]}.{figures[1:] or 0}e{exponent:+d}"
