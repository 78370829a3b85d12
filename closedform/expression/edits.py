"""Every single edit that could undo a slip in a formula, likeliest first."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from closedform.expression.conventions import Convention
from closedform.expression.functions import FUNCTIONS, finite_sets
from closedform.expression.printing import latex
from closedform.expression.tree import (
    Add,
    And,
    Binder,
    Call,
    Cases,
    Compare,
    Element,
    Expression,
    Infinity,
    Member,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Range,
    Symbol,
    split_constant,
    tuple_variables,
    variable_name,
    with_constant,
)

_OFF_BY_ONE, _SIGN, _VARIABLE = range(3)
_DOTS = (Convention.DOTS, Convention.ENDLESS_DOTS, Convention.FEW_TERMS)


class _Edit(NamedTuple):
    rank: int
    tree: Node
    old: Node
    new: Node


def edited(expression: Expression) -> Iterator[tuple[Expression, str]]:
    """Each edited expression, with a phrase that says what changed."""
    scope, definitions = frozenset(expression.variables), expression.definitions
    found = [(edit, replace(expression, tree=edit.tree)) for edit in _edits(expression.tree, scope, False)]
    written = frozenset(x.name for x in expression.nodes if isinstance(x, Symbol) and x.place.origin)
    binders = (node for node in expression.tree.walk() if isinstance(node, Binder))
    sets = {name for node in binders for name in tuple_variables(node)}
    for name, lines in definitions.items():
        for k, line in enumerate(lines):
            for edit in _edits(line.body, scope | written.intersection(line.formals), True):
                changed = (*lines[:k], replace(line, body=edit.tree), *lines[k + 1 :])
                found.append((edit, replace(expression, definitions={**definitions, name: changed})))
    for edit, result in sorted(found, key=lambda pair: pair[0].rank):
        is_value = not (_is_set(edit.old) or isinstance(edit.old, Cases))
        if is_value and sets.isdisjoint(map(variable_name, (edit.old, edit.new))):
            yield result, _phrase(edit, expression.tree.place.origin)


def _is_set(node: Node) -> bool:
    return isinstance(node, Call) and FUNCTIONS[node.function] in finite_sets.RECORDS


def _phrase(edit: _Edit, origin: str) -> str:
    place = f"line {edit.old.place.line}, column {edit.old.place.column}"
    if origin and edit.old.place.origin != origin:
        place = str(edit.old.place)
    if edit.rank == _SIGN and not isinstance(edit.old, Add):
        return f"the sign of the expression at {place} is changed"
    return f"`{latex(edit.old).strip()}` is `{latex(edit.new).strip()}` ({place})"


def _negated(node: Node) -> Node:
    return node.operand if isinstance(node, Neg) else Neg(node, place=node.place)


def _shifted(node: Node, step: int) -> Node:
    rest, constant = split_constant(node)
    return with_constant(rest, constant + step, node.place)


def _with_child(node: Node, k: int, child: Node) -> Node:
    return node.with_children((*node.children[:k], child, *node.children[k + 1 :]))


def _replacements(
    node: Node, scope: frozenset[str], is_index: bool, is_term: bool
) -> Iterator[tuple[int, Node]]:
    if isinstance(node, And | Or | Not | Compare | Range | Member | Element | Infinity):
        return
    if not is_term and (is_index or isinstance(node, Add | Num | Symbol)):
        yield from ((_OFF_BY_ONE, _shifted(node, step)) for step in (1, -1))
    if isinstance(node, Add):
        yield from ((_SIGN, _with_child(node, k, _negated(term))) for k, term in enumerate(node.terms))
    elif not is_term:
        yield _SIGN, _negated(node)
    if isinstance(node, Symbol) and not node.args:
        yield from ((_VARIABLE, replace(node, name=other)) for other in sorted(scope - {node.name}))


def _edits(node: Node, scope: frozenset[str], is_index: bool, is_term: bool = False) -> Iterator[_Edit]:
    for rank, new in _replacements(node, scope, is_index, is_term) if node.place.origin else ():
        yield _Edit(rank, new, node, new)
    if node.rests_on in _DOTS:  # its index, limits and term are ours
        return
    inner = scope | set(node.variables) if isinstance(node, Binder) else scope
    order = list(enumerate(node.children))
    for k, child in order[1:] + order[:1] if isinstance(node, Binder) else order:  # limits before the body
        if isinstance(node, Element) or (
            isinstance(node, Call) and node.function == "hypergeometric" and k < 2
        ):
            continue
        as_index = isinstance(node, Call | Symbol | Range) or (isinstance(node, Pow) and k == 1)
        for edit in _edits(
            child, inner, as_index, isinstance(node, Add) or (isinstance(node, Neg) and is_term)
        ):
            yield edit._replace(tree=_with_child(node, k, edit.tree))
