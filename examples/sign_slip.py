"""Habermann's formula with a slip: the sign has lost its n."""

from math import comb, factorial


def sign_slip(n: int, i: int, j: int) -> int:
    total = sum(comb(n - i + k, j - 1) * comb(n + k - 1, k) for k in range(i))
    return (-1) ** (i + j) * factorial(i - 1) * factorial(j) * comb(n - 1, i - 1) * comb(n + j - 1, j) * total
