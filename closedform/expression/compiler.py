"""Turns a tree into a Python function.

The source is made of fixed fragments and numbered names alone. Numbers, symbols and everything else that came
from the user reach it as arguments, so none of the user's text is ever executed.

What does not change in a loop is computed when it is first needed and then kept, so an empty sum still
computes nothing, and what was undefined stays so.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache, reduce
from itertools import count
from typing import Any, NamedTuple

from closedform.arithmetic.context import Number
from closedform.expression import sites
from closedform.expression.dependence import Variables
from closedform.expression.functions import FUNCTIONS
from closedform.expression.sites import Runtime, Site
from closedform.expression.tree import (
    Add,
    And,
    BigOperator,
    Call,
    Compare,
    Definition,
    Div,
    Element,
    Infinity,
    Iverson,
    Member,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Range,
    Sum,
    Symbol,
    combine,
    lines_of,
)

_OPERATORS = {"=": "==", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_CONDITIONS = (And, Or, Not, Compare, Range, Member, Element)
# Python's own compiler gives up on deep brackets and on very long sums.
_DEEPEST, _LONGEST = 16, 100


class Program(NamedTuple):
    build: Callable[..., Callable[..., Number]]
    sites: list[Site]

    def bound_to(self, runtime: Runtime) -> Callable[..., Number]:
        return self.build(*(site(runtime) for site in self.sites))


@lru_cache(4096)
def compiled(
    node: Node,
    places: object,
    variables: tuple[str, ...],
    integers: frozenset[str],
    definitions: tuple[tuple[str, tuple[Definition, ...]], ...],
    rounds: bool,
    remembers_all: bool,
) -> Program:
    """`places` only tells equal trees apart, as an error names where its node stands."""
    writer = _Writer(rounds, remembers_all)
    frame = _Frame(writer, Variables(variables, integers, dict(definitions), rounds))
    code = frame.condition(node) if isinstance(node, _CONDITIONS) else frame.value(node)
    lines = [*writer.lines, f"def main({frame.listed(variables)}):", f" return {code}", "return main"]
    arguments = ", ".join(f"c{k}" for k in range(len(writer.sites)))
    namespace: dict[str, Any] = {"__builtins__": {}}
    exec("\n ".join([f"def build({arguments}):", *lines]), namespace)
    return Program(namespace["build"], writer.sites)


class _Writer:
    def __init__(self, rounds: bool, remembers_all: bool) -> None:
        self.rounds, self.remembers_all = rounds, remembers_all
        self.sites: list[Site] = []
        self.lines: list[str] = []
        self.serial = count()

    def site(self, make: Site) -> str:
        self.sites.append(make)
        return f"c{len(self.sites) - 1}"

    def constant(self, value: object) -> str:
        return self.site(lambda _: value)

    def fresh(self) -> str:
        return f"t{next(self.serial)}"


class _Frame:
    """Writes the expressions of one generated function, which holds at most one loop."""

    def __init__(self, writer: _Writer, scope: Variables, index: str | None = None) -> None:
        self.writer, self.scope, self.site = writer, scope, writer.site
        self.names = {name: f"v{k}" for k, name in enumerate(scope.variables)}
        self.loop_index, self.depth = index, 0
        self.before_loop: list[str] = []

    def listed(self, variables: Iterable[str]) -> str:
        return "".join(f"{self.names[name]}, " for name in variables)

    def is_invariant(self, node: Node) -> bool:
        return self.loop_index is not None and self.loop_index not in self.scope.needed(node)

    def outside_loop(self, write: Callable[[Node], str], node: Node) -> str:
        index, self.loop_index = self.loop_index, None
        code = write(node)
        self.loop_index = index
        return code

    def value(self, node: Node) -> str:
        """A number of the backend, or a plain `int`."""
        if self.scope.is_polynomial(node):
            return self.polynomial(node)
        if self.is_invariant(node):
            kept = self.writer.fresh()
            self.before_loop.append(f"{kept} = None")
            return f"({kept} if {kept} is not None else ({kept} := {self.outside_loop(self.value, node)}))"
        if self.depth > _DEEPEST:
            return self.handed_back("value", node)
        self.depth += 1
        code = self.operation(node)
        self.depth -= 1
        return code

    def polynomial(self, node: Node) -> str:
        """In integers, where nothing can fail and the order does not matter."""
        match node:
            case Num(value):
                return str(value) if value < 2**30 else self.writer.constant(value)
            case Symbol(name) if name in self.names:
                return self.names[name]
        if self.is_invariant(node):
            kept = self.writer.fresh()
            self.before_loop.append(f"{kept} = {self.outside_loop(self.polynomial, node)}")
            return kept
        match node:
            case Symbol():
                return self.polynomial(lines_of(node, self.scope.definitions)[0].body)
            case Add(terms):
                still = [term for term in terms if self.is_invariant(term)]
                moving = [term for term in terms if not self.is_invariant(term)]
                return self.added([combine(Add, still), *moving] if still else moving, self.polynomial)
            case Mul(factors):
                return self.joined(operator.mul, "*", list(map(self.polynomial, factors)))
            case Pow(base, exponent):
                return f"({self.polynomial(base)} ** {self.polynomial(exponent)})"
        return f"(-{self.polynomial(node.children[0])})"

    def added(self, terms: Sequence[Node], write: Callable[[Node], str]) -> str:
        if len(terms) > _LONGEST:
            return self.joined(operator.add, "+", list(map(write, terms)))
        rest = (f" - {write(x.operand)}" if isinstance(x, Neg) else f" + {write(x)}" for x in terms[1:])
        return f"({write(terms[0])}{''.join(rest)})"

    def joined(self, function: object, sign: str, codes: list[str]) -> str:
        if len(codes) > _LONGEST:
            return f"{self.writer.constant(reduce)}({self.writer.constant(function)}, ({', '.join(codes)}))"
        return f"({f' {sign} '.join(codes)})"

    def index(self, node: Node) -> str:
        """An exact value, whatever the backend."""
        if self.scope.is_integer(node):
            return self.value(node)
        if isinstance(node, Symbol) and not node.args and node.name in self.names:
            return self.names[node.name]
        if self.writer.rounds:
            return self.handed_back("index", node)
        return f"{self.site(operator.attrgetter('plain'))}({self.value(node)})"

    def handed_back(self, method: str, node: Node) -> str:
        """Left to the evaluator, which compiles the parts on their own."""
        needed = self.scope.needed(node)
        return f"{self.site(sites.handed_back(method, node, needed))}({self.listed(needed)})"

    def operation(self, node: Node) -> str:
        match node:
            case Num(value):
                return self.site(lambda runtime: runtime.lift(value))
            case Symbol():
                return self.symbol(node)
            case Add(terms):
                return self.added(terms, self.value)
            case Neg(operand):
                return f"(-{self.value(operand)})"
            case Mul():
                return self.product(node)
            case Iverson(condition):
                return f"(1 if {self.condition(condition)} else 0)"
            case Call():
                return self.call(node)
            case Pow(Neg(Num(1)), exponent) if self.scope.is_integer(exponent):
                signs = self.site(lambda runtime: (runtime.ctx.sign(0), runtime.ctx.sign(1)))
                return f"{signs}[{self.value(exponent)} & 1]"
            case Pow(base, exponent):
                code = f"{self.site(sites.method('power', node))}({self.value(base)}, {self.index(exponent)})"
            case Div(top, bottom):
                code = f"{self.site(sites.method('divide', node))}({self.value(top)}, {self.divisor(bottom)})"
            case BigOperator((name,), _, And((Range(index) as limits, *_))) if name == index and not any(
                isinstance(part, Infinity) for part in limits.walk()
            ):
                indices = f"({self.index(limits.lower)}, {self.index(limits.upper)})"
                code = self.loop(node, self.site(sites.method("span", node)) + indices, is_integer=True)
            case BigOperator((name,), _, And((Element(Symbol(index, ()), members), *_))) if name == index:
                indices = f"{self.site(sites.method('members', node))}({self.index(members)})"
                code = self.loop(node, indices, is_integer=False)
            case _:
                code = self.handed_back("interpret", node)
        return self.remembered(node, code)

    def can_remember(self, keys: Iterable[Node]) -> bool:
        return self.writer.remembers_all or all(map(self.scope.is_integer, keys))

    def remembered(self, node: Node, code: str) -> str:
        """Looked up by the values that it depends on, if those are fewer than the variables around it."""
        keys = self.scope.keys(node)
        if len(keys) >= len(self.names) or not all(map(self.scope.is_integer, keys)):
            return code
        table, key, found = self.site(lambda _: sites.Memory()), self.writer.fresh(), self.writer.fresh()
        lookup = f"{table}.get({key} := ({''.join(f'{self.value(x)}, ' for x in keys)}))"
        return f"({found} if ({found} := {lookup}) is not None else {table}.keep({key}, {code}))"

    def tabled(self, make: Site, arguments: list[str], keys: Iterable[Node]) -> str:
        listed = "".join(f"{code}, " for code in arguments)
        if self.can_remember(keys):
            return f"{self.site(lambda runtime: sites.Memo(make(runtime)))}[({listed})]"
        return f"{self.site(make)}({listed})"

    def symbol(self, node: Symbol) -> str:
        if not node.args and node.name in self.names:
            return f"{self.site(operator.attrgetter('lift'))}({self.names[node.name]})"
        outer = self.scope.needed_by_name(node)
        arguments = [*map(self.index, node.args), *(self.names[name] for name in outer)]
        return self.tabled(sites.symbol(node, outer), arguments, [*node.args, *map(Symbol, outer)])

    def call(self, node: Call, *, as_divisor: bool = False) -> str:
        kinds = FUNCTIONS[node.function].kinds(len(node.args))
        arguments = [self.value(x) if kind == "v" else self.index(x) for kind, x in zip(kinds, node.args)]
        make = sites.call(node, as_divisor)
        if all(kind != "v" or self.scope.is_integer(x) for kind, x in zip(kinds, node.args)):
            return self.tabled(make, arguments, node.args)
        return self.remembered(node, f"{self.site(make)}({', '.join(arguments)})")

    def divisor(self, node: Node) -> str:
        """Here the factorial of a negative integer is a pole, whose reciprocal is 0."""
        if not any(sites.factorials_in_divisor(node)):
            return self.value(node)
        match node:
            case Mul(factors):
                return self.joined(operator.mul, "*", list(map(self.divisor, factors)))
            case Pow(base, exponent):
                return (
                    f"{self.site(sites.method('power', node))}({self.divisor(base)}, {self.index(exponent)})"
                )
        assert isinstance(node, Call)
        return self.call(node, as_divisor=True)

    def product(self, node: Mul) -> str:
        # Knuth's convention: a false bracket makes the product 0 even where the rest is undefined.
        guards = [self.condition(x.condition) for x in node.factors if isinstance(x, Iverson)]
        factors = [self.value(x) for x in node.factors if not isinstance(x, Iverson)] or ["1"]
        if sum(isinstance(x, Pow | BigOperator) and not isinstance(x, Sum) for x in node.factors) > 3:
            code = f"{self.site(sites.method('product', node))}(({', '.join(factors)},))"
        else:
            code = self.joined(operator.mul, "*", factors)
        return f"({code} if {' and '.join(guards)} else 0)" if guards else code

    def loop(self, node: BigOperator, indices: str, *, is_integer: bool) -> str:
        index, name = node.variables[0], self.writer.fresh()
        inside = And((node.body, *node.where.parts[1:]))
        outer = [variable for variable in self.scope.needed(inside) if variable != index]
        inner = _Frame(self.writer, self.scope.within(outer, index, is_integer), index)
        others = node.where.parts[1:]
        test = f"if {inner.condition(And(others))}: " if others else ""
        term = inner.value(node.body)
        is_sum = isinstance(node, Sum)
        body = [
            f"total = {self.site(lambda runtime: runtime.ctx.zero)}" if is_sum else "",
            *inner.before_loop,
            f"for {inner.names[index]} in indices:",
            f" {test}total = total + {term}" if is_sum else f" {test}yield {term}",
            "return total" if is_sum else "",
        ]
        self.writer.lines += [f"def {name}(indices, {inner.listed(outer)}):", *(f" {line}" for line in body)]
        code = f"{name}({indices}, {self.listed(outer)})"
        return code if is_sum else f"{self.site(sites.method('product', node))}({code})"

    def condition(self, node: Node) -> str:
        match node:
            case And(parts):
                return f"({' and '.join(map(self.condition, parts)) or 'True'})"
            case Or(parts):
                return f"({' or '.join(map(self.condition, parts))})"
            case Not(part):
                return f"(not {self.condition(part)})"
            case Range(name, lower, upper):
                variable = Symbol(name, place=node.place)
                return self.condition(And((Compare("<=", lower, variable), Compare("<=", variable, upper))))
            case Compare(relation, Neg(Infinity()), _) | Compare(relation, _, Infinity()):
                return str(relation in ("<", "<=", "!="))
            case Compare(relation, Infinity(), _) | Compare(relation, _, Neg(Infinity())):
                return str(relation in (">", ">=", "!="))
            case Compare(relation, left, right, None) if relation in _OPERATORS and all(
                map(self.scope.is_integer, (left, right))
            ):
                return f"({self.value(left)} {_OPERATORS[relation]} {self.value(right)})"
            case Compare(relation):
                test, first = "compare", self.writer.constant(relation)
            case Member(value, "Z" | "Q" | "R" | "C") if self.scope.is_polynomial(value):
                return "True"
            case Member(_, of):
                test, first = "member", self.writer.constant(of)
            case _:
                assert isinstance(node, Element), node
                return f"({self.index(node.value)} in {self.index(node.collection)})"
        return f"{self.site(sites.method(test, node))}({first}, {', '.join(map(self.index, node.children))})"
