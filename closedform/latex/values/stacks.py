"""One thing above another in brackets: binomials and their relatives, and Legendre symbols."""

from closedform.expression.conventions import Convention
from closedform.expression.tree import (
    Add,
    Div,
    Mul,
    Neg,
    Node,
    Num,
    Product,
    Symbol,
    combine,
    free_names,
    variable_name,
)
from closedform.latex.dots.runs import Dots, has_dots, undotted, values_or_dots
from closedform.latex.layout.items import Group, group_of, has
from closedform.latex.layout.pieces import Piece
from closedform.latex.reader import Reader, call

_STACKED = {"(": "binomial", "[": "stirling1", "set": "stirling2", "angle": "eulerian"}
_BASES = frozenset("qptxz")


def stack_in(reader: Reader, group: Group) -> list[Group]:
    """The top and bottom of a binomial or the like."""
    if group.text == "binom":
        return group.arguments
    grid = group_of(group.only, "grid") if group.text in _STACKED else None
    rows = grid.cells() if grid else []
    is_stack = list(map(len, rows)) == [1, 1] and not reader.usage.has_matrix
    return [row[0] for row in rows] if is_stack else []


def read_stack(reader: Reader, group: Group, stack: list[Group], lower: Group | None) -> Node:
    name, top = _STACKED.get(group.text, "binomial"), reader.value(stack[0])
    if name == "binomial" and has(stack[1].items, "SEPARATOR") and not lower:
        return _multinomial(reader, top, values_or_dots(reader, stack[1]))
    bottom = reader.value(stack[1])
    if not lower and name == "stirling1" and "q" in reader.usage.letters:
        reader.assume("a stack in square brackets is a q-binomial")
        return call("qbinomial", top, bottom, Symbol("q", place=group.place))
    if not lower:
        if group.text in ("(", "["):
            reader.assume(Convention.COLUMN)
        return call(name, top, bottom)
    letters = free_names(base := reader.value(lower), {})
    if name not in ("binomial", "stirling1") or not letters <= _BASES:
        raise lower.place.refuse(
            "a subscript here is read only as the q of a q-binomial; define this with --let"
        )
    if "q" not in letters:
        reader.assume("a binomial with a subscript is a q-binomial")
    return call("qbinomial", top, bottom, base)


def _multinomial(reader: Reader, top: Node, parts: list[Node]) -> Node:
    if not has_dots(parts):
        return call("multinomial", top, *parts)
    below = undotted(reader, Product, [x if x == Dots() else call("factorial", x) for x in parts])
    return Div(call("factorial", top), combine(Mul, below), place=top.place)


def read_double(reader: Reader, group: Group, piece: Piece) -> Node | None:
    """A binomial in a second pair of round brackets counts multisets, if they are set tight."""
    inner = group_of(group.only, "binom", "(") if group.text in ("(", "multiset") else None
    stack = stack_in(reader, inner) if inner else []
    if stack and group.text == "multiset":
        top, bottom = map(reader.value, stack)
        return call("binomial", Add((top, bottom, Neg(Num(1))), place=top.place), bottom)
    if stack and piece.is_plain and not piece.operator:
        raise group.place.refuse(
            r"this may count multisets; write \left(\!\!\binom{n}{k}\!\!\right), or one pair"
        )
    return None


def factors_of(node: Node) -> tuple[Node, ...]:
    return node.factors if isinstance(node, Mul) else (node,)


def as_legendre(reader: Reader, fraction: Div, piece: Piece) -> Node:
    """A fraction in brackets that it would not need, where a prime is involved."""
    top, bottom, primes = fraction.numerator, fraction.denominator, reader.primes
    is_over_odd = variable_name(top) in primes and isinstance(bottom, Num) and bottom.value % 2 == 1
    if not (variable_name(bottom) in primes or is_over_odd) or (
        top == Num(1) and (piece.upper or reader.bound)
    ):
        if not piece.upper and set(map(variable_name, factors_of(bottom))) <= primes | reader.odd:
            reader.assume(Convention.QUOTIENT)
        return fraction
    reader.assume(Convention.LEGENDRE)
    return call("jacobi_symbol", top, bottom)
