"""The two sides of a generating function, coefficient by coefficient."""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from typing import Any

from closedform.arithmetic.unsure import Unsure
from closedform.errors import UsageError
from closedform.expression.analysis.balls import Ball, Value, plain, precision, size
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.analysis.series import Series, TooShort
from closedform.expression.analysis.sums import may_be_endless
from closedform.expression.names import is_sequence
from closedform.expression.tree import (
    BigOperator,
    Call,
    Definitions,
    Div,
    Node,
    Pow,
    Sum,
    Symbol,
    free_names,
    reached,
)
from closedform.judging.findings import Pair

ORDER = 24
_NEAR_TERM, _FAR_TERM, _TERM_BITS = 200, 1000, 96
_LENGTHS = (ORDER + 8, 3 * ORDER)

Sides = Callable[[Calculus, Mapping[str, Value]], list[Pair]]
"""Takes the values that replace those of the point."""


def choices(link: Node, definitions: Definitions) -> list[list[str]]:
    """The variables in which it may be a power series: each that a term raises to its index, then all."""
    raised: dict[str, None] = {}
    for node in filter(may_be_endless, reached(link, definitions)):
        assert isinstance(node, BigOperator)
        for part in (x for x in reached(node.body, definitions) if isinstance(x, Pow)):
            if not free_names(part.exponent, definitions).isdisjoint(node.variables):
                raised |= dict.fromkeys(sorted(free_names(part.base, definitions) - set(node.variables)))
    outer = sorted(name for name in free_names(link, definitions) if not is_sequence(name))
    # The variable of a definition F(x), or of an integral, has another name outside.
    names = [name for name in raised if name in outer] or (outer if raised else [])
    return [*([name] for name in names), *([names] if len(names) > 1 else [])]


def is_plain(link: Node, definitions: Definitions, names: Collection[str]) -> bool:
    """Whether each term is a polynomial in the variables. Only then does a series have one disc."""
    bodies = (x.children[0] for x in reached(link, definitions) if may_be_endless(x))
    parts = (part for body in bodies for part in reached(body, definitions))
    others = (x.denominator if isinstance(x, Div) else x for x in parts if isinstance(x, Div | Call))
    return all(free_names(x, definitions).isdisjoint(names) for x in others)


def terms_shrink(
    link: Node, definitions: Definitions, point: Mapping[str, Value], draw: Callable[[str], Value]
) -> bool:
    """Whether each outermost series has terms that fall faster than 1/k^2, far out. It is no proof."""
    on = Calculus(definitions, draw)

    def largest(node: BigOperator, start: int) -> Any:
        terms = (
            on.value(node.body, {**point, **dict.fromkeys(node.variables, k)})
            for k in range(start, start + 12)
        )
        return max(size(plain(term if isinstance(node, Sum) else term - 1)).upper() for term in terms)

    def shrinks(node: Node) -> bool:
        if not (isinstance(node, BigOperator) and may_be_endless(node)):
            return all(map(shrinks, node.children)) and not any(
                map(may_be_endless, reached(node, definitions)) if isinstance(node, Symbol) else ()
            )
        near, far = largest(node, _NEAR_TERM), largest(node, _FAR_TERM)
        return bool(far == 0 or far < near * _NEAR_TERM**2 / _FAR_TERM**2)

    with precision(_TERM_BITS), on.rounding(), suppress(ArithmeticError, UsageError, Unsure, RecursionError):
        return shrinks(link)
    return False


def _slope(position: int) -> int:
    """1, -15, 293, ...: far apart, so that no simple relation holds between the variables."""
    return int((-17) ** position) + 2 * position


def coefficients(sides: Sides, names: list[str], on: Calculus) -> list[Pair]:
    """Several variables are multiples of the first, so that terms are compared by their total degree."""
    slopes = {name: _slope(k) for k, name in enumerate(names)}
    line = "".join(f", {name} = {slopes[name]}{names[0]}" for name in names[1:])
    for length in _LENGTHS:
        t = Series.around(0, length)
        try:
            with on.formally():
                pairs = sides(on, {name: t * slope for name, slope in slopes.items()})
        except TooShort:
            continue
        found = []
        for left, right, at in pairs:
            series = [x for x in (left, right) if t.is_like(x)]
            known = min((x.known for x in series), default=length)
            if known <= ORDER:
                break
            least = min(x.low if t.is_like(x) else 0 if x else known for x in (left, right))
            found += [
                Pair(t.part_of(left, k), t.part_of(right, k), {**at, "coefficient": f"{names[0]}^{k}{line}"})
                for k in range(least, min(known, least + length))
            ]
        else:
            on.met_balls = any(type(x) is Ball for pair in found for x in pair)
            return found
    raise Unsure("too many terms of a power series cancel")
