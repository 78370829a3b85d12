"""Finds the family that a formula's values belong to, if it is another than the one claimed."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from closedform.arithmetic.exact import Approximate, Exact, Rows, Value, magnitude, plain, to_exact
from closedform.claims import answers, families
from closedform.claims.model import Subject
from closedform.judging import truth
from closedform.judging.tally import is_close
from closedform.plugins.kinds import DETERMINANT, INVERSE, MATRIX, Family
from closedform.plugins.parameters import kinds_of
from closedform.plugins.registry import context, registry

# Confirming a family costs its whole inverse at the smallest n of the run.
_LARGEST_N = 64
# Smaller matrices tell too few families apart.
_TELLING_N = 3


class Position(NamedTuple):
    """i and j count from 1."""

    n: int
    i: int
    j: int
    got: Value
    expected: Exact
    answer: Rows


def lookalike(
    cells: Sequence[Position], names: Iterable[str], is_determinant: bool, rtol: float, seed: int
) -> str | None:
    """Each family is taken at its defaults. One entry or one row rules out nearly all, with no oracle."""
    if cells[0].n > _LARGEST_N:
        return None
    sizes = sorted({cell.n for cell in cells})
    n = min([n for n in sizes if _TELLING_N <= n <= _LARGEST_N] or sizes)
    # Empty for a formula that claims only a part of the first row; the oracles then rule the others out.
    first = {cell.j: cell.got for cell in cells if cell.n == n and cell.i == 1}
    row = list(first.values()) if is_determinant or len(first) == n else []
    for kind, name in product([DETERMINANT] if is_determinant else [INVERSE, MATRIX], names):
        family = registry().families[name]
        defaults = {key: families.default(value) for key, value in kinds_of(family.parameters).items()}
        other = Subject(kind, name, fixed=defaults)
        has_sizes = not family.sizes or all(map(family.sizes.function, sizes))
        if has_sizes and (not row or _may_be(kind, family, n, row, rtol)) and _is(other, cells, rtol, seed):
            return f"this is the matrix {name} itself" if kind == MATRIX else f"this is the {other}"
    return None


def _may_be(kind: str, family: Family, n: int, row: Sequence[Value], rtol: float) -> bool:
    arguments = families.resolved(family, n, {})
    at = families.definition(family, n, arguments, context("fraction"))
    try:
        if kind == DETERMINANT:
            value = answers.closed_determinant(family, n, arguments)
            return value is None or is_close(row[0], value, rtol)
        if kind == MATRIX:
            return all(is_close(x, to_exact(at(1, j)), rtol) for j, x in enumerate(row, 1))
        column = [to_exact(at(i, 1)) for i in range(1, n + 1)]
    except ArithmeticError:
        return False
    errors = (
        2 * (x.slack + Fraction(rtol) * (magnitude(x.value) + 1)) * magnitude(a)
        for x, a in zip(row, column)
        if isinstance(x, Approximate)
    )
    return magnitude(sum(plain(x) * a for x, a in zip(row, column)) - 1) <= sum(errors)


def _is(other: Subject, cells: Sequence[Position], rtol: float, seed: int) -> bool:
    answer: Callable[[int], Rows | None] = cache(
        lambda n: truth.establish(other, n, seed, quick=True)[0].answer
    )
    return all(
        (rows := answer(cell.n)) and is_close(cell.got, rows[cell.i - 1][cell.j - 1], rtol) for cell in cells
    )
