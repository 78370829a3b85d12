"""The yardstick for `closedform check`: the same comparison as one would write it without closedform."""

import sys
from fractions import Fraction
from math import comb, factorial

import sympy


def choose(t: int, m: int) -> int:
    return comb(t, m) if m >= 0 else 0


def habermann(n: int, i: int, j: int) -> int:
    total = sum(comb(n - i + k, j - 1) * comb(n + k - 1, k) for k in range(i))
    scale = factorial(i - 1) * factorial(j) * comb(n - 1, i - 1) * comb(n + j - 1, j)
    return (-1) ** ((n + i + j + 1) % 2) * scale * total


def gover_factorial(n: int, i: int, j: int) -> Fraction | int:
    F = factorial
    total = sum(
        Fraction(
            F(n + i + j - k - 2) * F(n + k - 1) * (i + j - 2 * k - 1),
            F(i + j - k - 1) * F(k) * F(n + k - i - j + 1) * F(n - k),
        )
        for k in range(max(0, i + j - 1 - n), i)
    )
    return n * (-1) ** ((n - i - j - 1) % 2) * total


def gover_binomial(n: int, i: int, j: int) -> int:
    m = i + j - 1
    total = sum(
        comb(n + m - k - 1, n - k) * comb(n + k - 1, n + k - m) * (comb(m - 1, k) - choose(m - 1, k - 1))
        for k in range(max(0, m - n), i)
    )
    return (-1) ** ((n - m) % 2) * n * factorial(m - 1) * total


def sympy_inverse(n: int) -> sympy.Matrix:
    return sympy.Matrix(n, n, lambda i, j: sympy.Rational(1, factorial(i + j + 1))).inv()


if __name__ == "__main__":
    for n in range(1, int(sys.argv[1]) + 1):
        truth = [int(x) for x in sympy_inverse(n)]
        for entry in (habermann, gover_factorial, gover_binomial):
            assert [entry(n, i, j) for i in range(1, n + 1) for j in range(1, n + 1)] == truth
