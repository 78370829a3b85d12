"""Whether two trees say the same in other letters, so that comparing them would show nothing."""

from collections.abc import Sequence
from dataclasses import replace

from closedform.expression.linear import tidied
from closedform.expression.tree import (
    Binder,
    Cases,
    Compare,
    Definition,
    Definitions,
    Node,
    Range,
    Symbol,
    lines_of,
    substitute,
)


def _canonical(node: Node, depth: int = 0) -> Node:
    """With each bound variable named by its depth."""
    if not isinstance(node, Binder):
        return node.map(lambda child: _canonical(child, depth))
    names = {name: f"#{depth}.{k}" for k, name in enumerate(node.variables)}

    def renamed(part: Node) -> Node:
        if isinstance(part, Range):
            part = replace(part, variable=names.get(part.variable, part.variable))
        elif isinstance(part, Symbol) and not part.args:
            part = replace(part, name=names.get(part.name, part.name))
        return part.map(renamed)

    inner = node.map(lambda child: renamed(_canonical(child, depth + 1)))
    return replace(inner, variables=tuple(names.values()))


def is_same(first: Node, second: Node) -> bool:
    return _canonical(tidied(first)) == _canonical(tidied(second))


def _applied(line: Definition, arguments: Sequence[Node]) -> Node:
    return substitute(
        line.body, {x: value for x, value in zip(line.formals, arguments) if isinstance(x, str)}
    )


def is_same_line(first: Definition, second: Definition) -> bool:
    """Whatever they call their formals."""
    arguments = [Symbol(f"#{k}") for k in range(len(first.formals))]
    return first.values == second.values and is_same(_applied(first, arguments), _applied(second, arguments))


def only_unfolds(link: Node, definitions: Definitions) -> bool:
    """Whether it is a definition, with other letters put in."""

    def unfolds(side: Node, other: Node) -> bool:
        if not isinstance(side, Symbol) or not side.args and not lines_of(side, definitions):
            return False
        general = (x for x in lines_of(side, definitions) if not any(v is not None for v in x.values))
        bodies = [_applied(line, side.args) for line in general]
        bodies += [value for body in bodies if isinstance(body, Cases) for value in body.values]
        return any(is_same(body, other) for body in bodies)

    if not isinstance(link, Compare) or link.relation != "=":
        return False
    return unfolds(link.left, link.right) or unfolds(link.right, link.left)
