"""Rewrites a tree that came from code into what a person would print. The value stays the same."""

from collections.abc import Iterator
from dataclasses import replace

from closedform.expression.tree import (
    Add,
    And,
    Cases,
    Compare,
    Iverson,
    Mul,
    Neg,
    Node,
    Num,
    Relation,
    combine,
    split_constant,
    with_constant,
)

_OPPOSITES: dict[Relation, Relation] = {"=": "!=", "!=": "=", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}


def tidy(node: Node) -> Node:
    """Nested cases become one list, and "x if c, else 0" inside a term becomes [c] x."""
    if not isinstance(node, Cases):
        return _inner(node)
    conditions, values = zip(*((And(parts), _inner(value)) for parts, value in _rows(node)))
    return replace(node, conditions=conditions, values=values)


def _rows(node: Node, *, nested: bool = False) -> Iterator[tuple[tuple[Node, ...], Node]]:
    """The first row that applies counts. A nested row also denies the one before it, which reads better."""
    if not isinstance(node, Cases):
        yield (), node
        return
    denied: tuple[Node, ...] = ()
    for condition, value in zip(node.conditions, node.values):
        parts = tuple(_conjuncts(condition))
        for inner, leaf in _rows(value, nested=nested or bool(parts)):
            yield (*denied, *parts, *inner), leaf
        match parts:
            case (Compare(relation) as only,) if nested and relation in _OPPOSITES:
                denied += (replace(only, relation=_OPPOSITES[relation]),)


def _conjuncts(node: Node) -> Iterator[Node]:
    yield from (y for x in node.parts for y in _conjuncts(x)) if isinstance(node, And) else [_inner(node)]


def _inner(node: Node) -> Node:
    match node:
        case Cases((And((condition,)), And(())), (value, Num(0))):
            bracket = Iverson(_inner(condition))
            return bracket if value == Num(1) else _inner(Mul((bracket, value)))
        case Cases():
            return tidy(node)
        case Add():
            terms = list(_terms(node))
            rest, constant = split_constant(Add(tuple(terms)))
            if len(terms) - len(rest) < 2:  # 1 - q stays in its order
                return combine(Add, terms)
            return with_constant(rest, constant, node.place)
    match node := node.map(_inner):
        case Mul((Neg(first), *others)):
            return Neg(_inner(Mul((first, *others))))
        case Mul(factors):
            return Mul(tuple(y for x in factors for y in (x.factors if isinstance(x, Mul) else (x,))))
    return node


def _terms(node: Node, negated: bool = False) -> Iterator[Node]:
    if isinstance(node, Add):
        for term in node.terms:
            yield from _terms(term, negated)
    elif isinstance(node, Neg):
        yield from _terms(node.operand, not negated)
    else:
        term = _inner(node)
        yield term if not negated else term.operand if isinstance(term, Neg) else Neg(term)
