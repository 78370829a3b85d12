r"""Lists of values, such as `0, 2, 4, \dots, 2n`, as conditions on what is among them."""

from itertools import pairwise

from closedform.expression.linear import Linear
from closedform.expression.tree import (
    Add,
    And,
    Infinity,
    Member,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Symbol,
    combine,
    number,
)
from closedform.latex.dots.patterns import generic
from closedform.latex.dots.runs import Dots
from closedform.latex.reader import call
from closedform.latex.values.chains import relation

ENDLESS = (Infinity(), Neg(Infinity()))


def among(value: Node, points: list[Node]) -> list[Node]:
    if Dots() in points:
        return _in_steps(value, points)
    bounds = [relation(">=", value, call("min", *points)), relation("<=", value, call("max", *points))]
    return [*(bounds if points[1:] else ()), equal_to_one(value, points)]


def equal_to_one(value: Node, points: list[Node]) -> Node:
    return combine(Or, [relation("=", value, point) for point in points])


def not_among(value: Node, points: list[Node]) -> list[Node]:
    if Dots() not in points:
        return [relation("!=", value, point) for point in points if point not in ENDLESS]
    # Whether it is whole is asked first, as it may be complex.
    offset = value if isinstance(points[0], Num | Neg | Dots) else Add((value, Neg(points[0])))
    return [Not(And((Member(offset, "Z"), *among(value, points))), place=value.place)]


def _in_steps(value: Node, points: list[Node]) -> list[Node]:
    has_no_first, has_no_last = points[0] == Dots(), points[-1] == Dots()
    head = points[::-1] if has_no_first and not has_no_last else points[has_no_first:]
    at = head.index(Dots()) if Dots() in head else 0
    head, tail = head[:at], [x for x in head[at + 1 :] if x not in ENDLESS]
    steps = [Linear.of(b) - Linear.of(a) for part in (head, tail) for a, b in pairwise(part)]
    falls = head and tail and isinstance(tail[0], Num) and generic(Linear.of(head[0])) > tail[0].value
    step = steps[0].constant if steps else -1 if falls or has_no_first else 1
    if not head or not step or Dots() in tail or any(x != Linear(step) for x in steps):
        raise value.place.refuse(r"this list does not go in equal steps; write bounds with \le")
    start, stop = (">=", "<=") if step > 0 else ("<=", ">=")
    links: list[Node] = [] if has_no_first and has_no_last else [relation(start, value, head[0])]
    links += [relation(stop, value, end) for end in tail[-1:]]
    if abs(step) != 1:
        links.append(relation("=", value, head[0], number(abs(step), value.place)))
    return links or [Member(value, "Z", place=value.place)]


def each_term(operands: list[Node]) -> list[Node]:
    r"""With `x_1, \dots, x_n` as the one term x_i."""
    names = {x.name if isinstance(x, Symbol) and x.shape == "_" else "" for x in operands if x != Dots()}
    if Dots() not in operands or len(names) != 1 or not all(names):
        return operands
    return [Symbol(names.pop(), (Symbol("i"),), "_", place=operands[0].place)]
