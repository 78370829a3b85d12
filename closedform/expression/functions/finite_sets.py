"""What a sum can run over. Each value is a tuple: of numbers, or of tuples of numbers."""

from collections.abc import Iterable, Iterator
from itertools import combinations, islice, permutations, product
from typing import Any

from closedform.arithmetic.context import Context
from closedform.errors import LimitError
from closedform.expression.functions.record import Function
from closedform.expression.limits import MAX_RANGE


def _listed(members: Iterable[Any]) -> tuple[Any, ...]:
    found = tuple(islice(members, MAX_RANGE + 1))
    if len(found) > MAX_RANGE:
        raise LimitError(f"this runs over more than the limit of {MAX_RANGE} members; lower --n")
    return found


def _subsets(ctx: Context, members: tuple[Any, ...]) -> tuple[Any, ...]:
    return _listed(part for size in range(len(members) + 1) for part in combinations(members, size))


def _increasing(ctx: Context, members: tuple[Any, ...], length: int) -> tuple[Any, ...]:
    return _listed(combinations(members, length)) if length >= 0 else ()


def _tuples(ctx: Context, members: tuple[Any, ...], length: int) -> tuple[Any, ...]:
    return _listed(product(members, repeat=length)) if length >= 0 else ()


def _compositions(total: int, parts: int, least: int) -> Iterator[tuple[int, ...]]:
    if parts <= 0:
        if total == parts == 0:
            yield ()
    elif parts == 1:
        if total >= least:
            yield (total,)
    else:
        for first in range(least, total - least * (parts - 1) + 1):
            yield from ((first, *rest) for rest in _compositions(total - first, parts - 1, least))


def _weighted(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """k_1 + 2 k_2 + ... + parts k_parts = total."""
    if parts <= 0:
        if total == 0:
            yield ()
    else:
        for last in range(total // parts + 1):
            yield from ((*rest, last) for rest in _weighted(total - parts * last, parts - 1))


RECORDS = [
    Function(
        name="set",
        title="a set of listed members",
        arguments="x*",
        value=lambda ctx, *members: tuple(sorted(set(members))),
    ),
    Function(
        name="interval",
        title="the integers from a to b",
        arguments="ii",
        value=lambda ctx, low, high: _listed(range(low, high + 1)),
        latex=r"\{#1, \dots, #2\}",
    ),
    Function(
        name="difference",
        title="the difference of two sets",
        arguments="xx",
        value=lambda ctx, a, b: tuple(x for x in a if x not in b),
    ),
    Function(name="subsets", title="the subsets of a set", arguments="x", value=_subsets),
    Function(
        name="permutations",
        title="the permutations of 1..n",
        value=lambda ctx, n: _listed(permutations(range(1, n + 1))),
    ),
    Function(name="tuples", title="the k-tuples from a set", arguments="xi", value=_tuples),
    Function(
        name="increasing", title="the increasing k-tuples from a set", arguments="xi", value=_increasing
    ),
    Function(
        name="compositions",
        title="the compositions of n into k parts of a least size",
        arguments="iii",
        value=lambda ctx, *shape: _listed(_compositions(*shape)),
    ),
    Function(
        name="multiplicities",
        title="the solutions of k_1 + 2 k_2 + ... + m k_m = n",
        arguments="ii",
        value=lambda ctx, *shape: _listed(_weighted(*shape)),
    ),
]
