"""Recognises a user's definition as a linear recurrence with its first values."""

from typing import NamedTuple

from closedform.expression.tree import Add, Definition, Div, Mul, Neg, Node, Num, Symbol, split_constant
from closedform.proving.operations import Untranslatable

INDEX = "#"
"""The running index inside a definition. No user's variable can have this name."""


class Recursion(NamedTuple):
    position: int
    """Of the argument that steps."""
    variable: str
    fixed: dict[int, str]
    """The other formals, by position."""
    start: int
    first: list[tuple[dict[int, str], Node]]
    weights: list[Add]
    plus: Node


def linear_recurrence(symbol: Symbol, lines: list[Definition]) -> Recursion | None:
    """None if the last line does not use the symbol itself."""
    *special, general = lines

    def is_own(node: Node) -> bool:
        return isinstance(node, Symbol) and (node.name, node.shape) == (symbol.name, symbol.shape)

    if not any(map(is_own, general.body.walk())):
        return None
    beyond = Untranslatable(
        f"{symbol.name} is not given by a linear recurrence in one index and its first values"
    )
    places = {k for line in special for k, formal in enumerate(line.formals) if isinstance(formal, int)}
    formals = {k: name for k, name in enumerate(general.formals) if isinstance(name, str)}
    if len(places) != 1 or len(formals) < len(general.formals):
        raise beyond
    [position] = places
    index = formals.pop(position)

    def parts(node: Node) -> list[tuple[int, Node]]:
        """Weights, each with how far back its value is. That is 0 for what multiplies no value."""
        owners = [k for k, child in enumerate(node.children) if any(map(is_own, child.walk()))]
        match node:
            case Symbol(_, args) if is_own(node):
                rest, offset = split_constant(args[position])
                others_stay = all(args[k] == Symbol(name) for k, name in formals.items())
                if others_stay and rest == [Symbol(index)] and offset in range(-len(special), 0):
                    return [(-int(offset), Num(1))]
            case _ if not owners:
                return [(0, node)]
            case Add(terms):
                return [part for term in terms for part in parts(term)]
            case Neg() | Mul() | Div() if len(owners) == 1 and (owners == [0] or isinstance(node, Mul)):
                [k], children = owners, node.children
                return [
                    (back, node.with_children([*children[:k], x, *children[k + 1 :]]))
                    for back, x in parts(children[k])
                ]
        raise beyond

    values = {line.formals[position]: line for line in special}
    start = min(key for key in values if isinstance(key, int))
    if set(values) != set(range(start, start + len(special))):
        raise beyond
    first = [values[start + k] for k in range(len(special))]
    found = parts(general.body)
    plus, *weights = (Add((Num(0), *(x for back, x in found if back == k))) for k in range(len(special) + 1))
    known = [({k: x for k, x in enumerate(line.formals) if isinstance(x, str)}, line.body) for line in first]
    return Recursion(position, index, formals, start, known, weights, plus)
