"""Gover's factorial form, typed correctly. But (-1)**k is a float when k is negative."""

from fractions import Fraction
from math import factorial as F


def float_sign(n: int, i: int, j: int) -> float:
    total = sum(
        Fraction(
            F(n + i + j - k - 2) * F(n + k - 1) * (i + j - 2 * k - 1),
            F(i + j - k - 1) * F(k) * F(n + k - i - j + 1) * F(n - k),
        )
        for k in range(max(0, i + j - 1 - n), i)
    )
    return n * (-1) ** (n - i - j - 1) * total
