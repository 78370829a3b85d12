"""Whole-number combinations of letters, or of anything else, as indices and limits are."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from closedform.expression.place import Place
from closedform.expression.tree import Add, Mul, Neg, Node, Num, combine, number, variable_name


@dataclass(frozen=True)
class Linear:
    constant: int = 0
    terms: Mapping[Node, int] = field(default_factory=dict)

    @staticmethod
    def of(node: Node) -> "Linear":
        match node:
            case Num(int(value)):
                return Linear(value)
            case Neg(operand):
                return Linear.of(operand) * -1
            case Add(terms):
                return sum(map(Linear.of, terms), Linear())
            case Mul((Num(int(scale)), other)):
                return Linear.of(other) * scale
        return Linear(0, {node: 1})

    def __add__(self, other: "Linear | int") -> "Linear":
        other = Linear(other) if isinstance(other, int) else other
        merged = {x: self.terms.get(x, 0) + other.terms.get(x, 0) for x in (*self.terms, *other.terms)}
        return Linear(self.constant + other.constant, {x: a for x, a in merged.items() if a})

    def __sub__(self, other: "Linear | int") -> "Linear":
        return self + other * -1

    def __mul__(self, scale: int) -> "Linear":
        return Linear(self.constant * scale, {x: a * scale for x, a in self.terms.items() if scale})

    def divided(self, divisor: int) -> "Linear | None":
        if any(a % divisor for a in (self.constant, *self.terms.values())):
            return None
        return Linear(self.constant // divisor, {x: a // divisor for x, a in self.terms.items()})

    @property
    def is_in_letters(self) -> bool:
        return all(map(variable_name, self.terms))

    def node(self, place: Place) -> Node:
        parts: list[Node] = []
        for atom, scale in self.terms.items():
            term = atom if abs(scale) == 1 else Mul((Num(abs(scale), place=place), atom), place=place)
            parts.append(term if scale > 0 else Neg(term, place=place))
        if self.constant != 0 or not parts:
            parts.append(number(self.constant, place))
        return combine(Add, sorted(parts, key=lambda part: isinstance(part, Neg)))


def tidied(node: Node) -> Node:
    """With n - 1 + 1 as n, after a substitution."""
    if isinstance(node, Add | Neg | Mul) and (form := Linear.of(node)).is_in_letters:
        return form.node(node.place)
    return node.map(tidied)
