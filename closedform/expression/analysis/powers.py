"""Powers and roots, which stay exact where they can."""

from fractions import Fraction
from typing import Any

from closedform.arithmetic.exact import magnitude
from closedform.arithmetic.gaussian import EXACT_TYPES, IMAGINARY_UNIT, Gaussian
from closedform.expression.analysis.balls import (
    AROUND_PATH,
    ONE,
    Ball,
    Multiple,
    Value,
    enclose,
    is_real,
    plain,
    sign,
    size,
    variation,
)
from closedform.expression.analysis.germs import Germ
from closedform.expression.analysis.modes import Mode
from closedform.expression.analysis.series import Series
from closedform.expression.functions.analytic import Analytic, avoids
from closedform.expression.functions.factorials import FEW_FACTORS
from closedform.expression.functions.record import flint
from closedform.expression.limits import limit_size

ODD_ROOTS = ("an odd root of a negative number is real", "roots are principal values")
_RATIONAL = (int, Fraction)
_HIGHEST_ODD_ROOT = 9
_POWER = Analytic(name="power", ball=pow, is_holomorphic=lambda z, _: avoids(z, high=0))
_EXPONENTIAL = Analytic(name="power", ball=pow)
"""A power is entire in its exponent, so a base that stays where it is may lie on the cut."""


def power(on: Any, base: Value, exponent: Value, is_radical: bool) -> Value:
    if type(exponent) is int:
        return _whole_power(base, exponent)
    if base == 0 and not sign(getattr(exponent, "real", exponent)) > 0:
        raise ZeroDivisionError("a power of 0 whose exponent is not positive")
    if base in (0, 1):
        return base
    if type(exponent) is Fraction and exponent.denominator % 2:
        is_root = is_radical or exponent.denominator <= _HIGHEST_ODD_ROOT
        if is_root and is_negative(base) and on.is_usual(ODD_ROOTS):
            return on.ctx.sign(exponent.numerator) * on.power(-base, exponent)
    if type(exponent) is Germ and (value := _growing_power(on, base, exponent)) is not None:
        return value
    if not {Germ, Series}.isdisjoint((type(base), type(exponent))):
        return on.call("exp", exponent * on.call("log", base))
    if (root := _exact_power(base, exponent)) is not None:
        return on.noted((base, exponent), root)
    return on.on_balls(_POWER if variation([base]) == AROUND_PATH else _EXPONENTIAL, (base, exponent))


def is_long(base: Value, exponent: Value) -> bool:
    """Whether an exact power is too dear for one term among thousands."""
    if type(exponent) is not int or type(base) not in EXACT_TYPES or base in (0, 1, -1):
        return False
    return abs(exponent) > (FEW_FACTORS**2 if type(base) is int else FEW_FACTORS)


def _whole_power(base: Value, exponent: int) -> Value:
    if type(base) is Gaussian:
        if base.real == 0 and abs(base.imag) == 1:
            return base ** (exponent % 4)
        limit_size(magnitude(base.real) + magnitude(base.imag), exponent)
    return base**exponent


def _growing_power(on: Any, base: Value, exponent: Germ) -> Value:
    polynomial = exponent.polynomial() or []
    is_discrete = exponent.far.is_discrete
    if base == -1 and is_discrete and len(polynomial) > 2 and all(type(x) in _RATIONAL for x in polynomial):
        return on.power(-1, exponent % 2)
    if type(base) is Ball and base.varies and base.z.contains(0) and on.is_whole(exponent) and exponent > 0:
        return on.power(Ball(flint().acb(size(base))), exponent).roughly()
    if base != -1 and is_negative(base):
        return on.power(-1, exponent) * on.power(-base, exponent)
    if is_discrete and type(base) in EXACT_TYPES and len(polynomial) == 2 and type(polynomial[1]) is int:
        mode = Mode(base=plain(on.power(base, polynomial[1])))
        if type(mode.base) in EXACT_TYPES:
            return Germ(exponent.far, [(mode, [on.power(base, polynomial[0])])])
    return None


def is_negative(x: Value) -> bool:
    if type(x) is Series:
        return is_negative(x.constant)
    if type(x) is Germ:
        return x.is_real and x.split()[0].is_positive and x.sign() < 0
    if type(x) is Ball:
        return x.sign() < 0 if x.varies else is_real(x) and bool(x.z.real < 0)
    return is_real(x) and x < 0


def _exact_power(base: Value, exponent: Value) -> Value:
    if type(base) not in _RATIONAL or type(exponent) is not Fraction:
        return None
    degree, parts = exponent.denominator, abs(base).as_integer_ratio()
    if (base < 0 and degree != 2) or degree > max(*parts, 2).bit_length():
        return None
    top, bottom = (int(flint().fmpz(part).root(degree)) for part in parts)
    if (top**degree, bottom**degree) != parts:
        return None
    limit_size(max(top, bottom), exponent.numerator)
    turn = IMAGINARY_UNIT ** (exponent.numerator % 4) if base < 0 else 1
    return plain(Fraction(top, bottom) ** exponent.numerator * turn)


def logarithm(x: Value) -> Ball:
    """Of a positive rational, as a multiple of that of its deepest rational root."""
    unit, times = (x, 1) if x > 1 else (plain(ONE / x), -1)
    degree = 2
    while all(part == 1 or flint().fmpz(part).is_perfect_power() for part in unit.as_integer_ratio()):
        if degree > unit.numerator.bit_length():
            break
        root = _exact_power(unit, Fraction(1, degree))
        unit, times, degree = (unit, times, degree + 1) if root is None else (root, times * degree, degree)
    return Ball(enclose(x).log(), multiple=Multiple(times, unit))
