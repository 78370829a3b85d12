"""Exact complex numbers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NoReturn

from closedform.arithmetic.exact import Exact, magnitude, simplest, text
from closedform.errors import NotRational, Undefined


@dataclass(frozen=True, slots=True)
class Gaussian:
    """Rational parts, of which the imaginary one is not 0: build it with `gaussian`.

    >>> print(1 / gaussian(1, 1), gaussian(0, 1) ** 2)
    1/2 - 1/2 i -1
    """

    real: Exact
    imag: Exact

    def __str__(self) -> str:
        size = magnitude(self.imag)
        unit = "i" if size == 1 else text(size) + (" " if size.denominator != 1 else "") + "i"
        if not self.real:
            return ("-" if self.imag < 0 else "") + unit
        return f"{text(self.real)} {'-' if self.imag < 0 else '+'} {unit}"

    def conjugate(self) -> "Gaussian":
        return Gaussian(self.real, -self.imag)

    def __neg__(self) -> "Gaussian":
        return Gaussian(-self.real, -self.imag)

    def __add__(self, other: Any) -> Any:
        if type(other) not in EXACT_TYPES:
            return NotImplemented
        return gaussian(self.real + other.real, self.imag + other.imag)

    def __mul__(self, other: Any) -> Any:
        if type(other) not in EXACT_TYPES:
            return NotImplemented
        a, b, c, d = self.real, self.imag, other.real, other.imag
        return gaussian(a * c - b * d, a * d + b * c) if d else gaussian(a * c, b * c)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: Any) -> Any:
        return other * self.conjugate() * (Fraction(1) / (self.real**2 + self.imag**2))

    def __pow__(self, exponent: int) -> Any:
        return whole_power(self, exponent)

    def __abs__(self) -> NoReturn:
        raise NotRational("the modulus of a complex number is a square root")

    def _unordered(self, *_: object) -> NoReturn:
        raise Undefined(f"{self} is not real")

    __lt__ = __le__ = __gt__ = __ge__ = __floor__ = __ceil__ = __mod__ = __rmod__ = _unordered


EXACT_TYPES = (int, Fraction, Gaussian)
IMAGINARY_UNIT = Gaussian(0, 1)


def gaussian(real: Exact, imag: Exact) -> Exact | Gaussian:
    return Gaussian(simplest(real), simplest(imag)) if imag else simplest(real)


def whole_power(base: Any, exponent: int) -> Any:
    """By repeated squaring, for anything that can be multiplied."""
    if exponent < 0:
        base, exponent = Fraction(1) / base, -exponent
    power = base if exponent else 1
    for bit in bin(exponent)[3:]:
        power = power * power * base if bit == "1" else power * power
    return power
