"""What the compiler knows of a node beforehand: whether it is whole, and what it depends on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from closedform.expression.functions import FUNCTIONS
from closedform.expression.tree import (
    Add,
    Binder,
    Call,
    Definitions,
    Iverson,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Symbol,
    combine,
    free_names,
    lines_of,
)

_HIGHEST_POWER = 8


@dataclass(frozen=True)
class Variables:
    variables: tuple[str, ...]
    integers: frozenset[str]
    definitions: Definitions
    rounds: bool

    def within(self, outer: Sequence[str], index: str, is_integer: bool) -> "Variables":
        integers = self.integers.intersection(outer).union([index] if is_integer else [])
        return replace(self, variables=(*outer, index), integers=integers)

    def needed(self, node: Node) -> list[str]:
        """The variables that it may read. The sequence x_i may read a tuple x, or a variable x_1."""
        free = free_names(node, self.definitions)
        return [name for name in self.variables if name in free or name.partition("_")[0] + "_" in free]

    def needed_by_name(self, symbol: Symbol) -> list[str]:
        """Apart from what its arguments need."""
        return self.needed(symbol.map(lambda _: Num(0)))

    def is_polynomial(self, node: Node) -> bool:
        """With integer coefficients, in variables that are integers."""
        match node:
            case Num(value):
                return type(value) is int
            case Symbol(name, ()) if name in self.variables:
                return name in self.integers
            case Symbol(_, ()):
                lines = lines_of(node, self.definitions)
                return bool(lines) and replace(self, definitions={}).is_polynomial(lines[0].body)
            case Pow(Symbol() as base, Num(exponent)):  # a backend that rounds does so here
                return not self.rounds and exponent in range(_HIGHEST_POWER + 1) and self.is_polynomial(base)
        return isinstance(node, Add | Neg | Mul) and all(map(self.is_polynomial, node.children))

    def is_integer(self, node: Node) -> bool:
        """Whether its value, if it has one, is a plain `int` on every backend."""
        keeps_integers = isinstance(node, Add | Neg | Mul) or (
            isinstance(node, Call) and FUNCTIONS[node.function].is_whole
        )
        if keeps_integers:
            return all(map(self.is_integer, node.children))
        return isinstance(node, Iverson) or self.is_polynomial(node)

    def keys(self, node: Node) -> list[Node]:
        """Expressions whose values settle that of `node`: n-i+k, where n, i and k stand only so."""
        found = {key: self.needed(key) for key in self._parts(node, frozenset())}
        alone = {names[0] for names in found.values() if len(names) == 1}
        joint = [key for key, names in found.items() if not alone.issuperset(names)]
        return [*(Symbol(name) for name in self.variables if name in alone), *joint]

    def _parts(self, node: Node, bound: frozenset[str]) -> Iterator[Node]:
        def is_key(part: Node) -> bool:
            return self.is_polynomial(part) and bound.isdisjoint(self.needed(part))

        children = node.children
        if is_key(node):
            yield node
            return
        if isinstance(node, Symbol):
            yield from (Symbol(name) for name in self.needed_by_name(node) if name not in bound)
        elif isinstance(node, Binder):
            yield from (key for part in node.outside for key in self._parts(part, bound))
            bound |= set(node.variables)
        elif isinstance(node, Add) and not self.rounds and any(map(is_key, children)):
            yield combine(Add, filter(is_key, children))
            children = tuple(term for term in children if not is_key(term))
        yield from (key for child in children for key in self._parts(child, bound))
