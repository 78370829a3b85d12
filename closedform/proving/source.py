"""Translates a Python function's source into a tree. docs/proofs.md states the subset that is read."""

import ast
import builtins
import inspect
import math
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from types import FunctionType, ModuleType
from typing import Any

from closedform.expression.place import Place
from closedform.expression.tree import (
    Add,
    And,
    Cases,
    Compare,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Product,
    Range,
    Relation,
    Sum,
    Symbol,
    split_constant,
    with_constant,
)
from closedform.proving.located import definition_of
from closedform.proving.operations import (
    EITHER,
    INT,
    NUMBER,
    Method,
    Untranslatable,
    Value,
    Vector,
    applied,
    constant,
    may_be_undefined,
    operation,
)

__all__ = ["CONTEXT", "INT", "NUMBER", "Untranslatable", "Value", "Vector", "entry_of", "translate"]

CONTEXT = object()
_MAX_CALL_DEPTH = 8
_RELATIONS: dict[type[ast.cmpop], Relation] = {
    ast.Eq: "=",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
}


@dataclass
class Comprehension:
    source: ast.GeneratorExp | ast.ListComp
    frame: "_Frame"
    is_spent: bool = False


def translate(
    function: Callable[..., Any],
    arguments: Mapping[str, object],
    *,
    strict: bool = True,
    kept: dict[str, Any] | None = None,
) -> object:
    """What the function returns: a Value, a list of them, or a Comprehension.

    An argument is a Value, a Vector or CONTEXT. With `strict` the tree is undefined wherever the code
    would raise or give a float; without, it is only right where the code works. With `kept`, a helper
    called by one letter stays a symbol, and is noted there.
    """
    names = {
        x.name
        for given in arguments.values()
        if isinstance(given, Value)
        for x in given.node.walk()
        if isinstance(x, Symbol)
    }
    return _Frame(function, {}, frozenset(names), strict, kept).call(function, [], dict(arguments))


def entry_of(rows: object, n: Node, row: Node, column: Node) -> Node:
    """Of a list comprehension of list comprehensions, each over n values. Places count from 0."""
    sizes = []
    for place in (row, column):
        match rows:
            case Comprehension(ast.ListComp(item, [ast.comprehension(ast.Name(name), loop, [])]), frame):
                first, last = frame.limits(loop)
                sizes.append(Compare("=", plus(Add((last, Neg(first))), 1), n))
                rows = frame.knowing({name: Value(plus(Add((first, place)), 0), INT)}).read(item)
            case _:
                raise Untranslatable("a whole matrix is only read as two nested list comprehensions")
    if not isinstance(rows, Value):
        raise Untranslatable("an entry is not a number")
    return Cases((And(tuple(sizes)),), (rows.node,))


def plus(node: Node, more: int) -> Node:
    def flat(x: Node) -> Iterator[Node]:
        yield from (y for term in x.terms for y in flat(term)) if isinstance(x, Add) else [x]

    rest, total = split_constant(Add(tuple(flat(node))))
    return with_constant(rest, total + more, Place())


def _always_evaluated(node: Node) -> Iterator[Node]:
    yield node
    for child in () if isinstance(node, Cases | Sum | Product) else node.children:
        yield from _always_evaluated(child)


@dataclass(frozen=True)
class _Frame:
    function: Any
    names: Mapping[str, object]
    symbols: frozenset[str]
    """Those in use, which an index must not hide."""
    strict: bool
    kept: dict[str, FunctionType] | None = None
    depth: int = 0

    def knowing(self, names: Mapping[str, object]) -> "_Frame":
        return replace(self, names={**self.names, **names})

    def refuse(self, node: ast.AST) -> Untranslatable:
        text = ast.unparse(node).splitlines()[0]
        shown = text if len(text) < 40 else text[:37] + "..."
        return Untranslatable(
            f"`{shown}` (line {getattr(node, 'lineno', '?')}) is outside the translated subset of Python"
        )

    def call(self, function: Any, positional: list[object], keywords: dict[str, object]) -> object:
        if type(function) is not FunctionType:
            raise Untranslatable("it is not a plain Python function")
        if (definition := definition_of(function)) is None:
            raise Untranslatable(f"the source of {function.__code__.co_name} is not at hand")
        if self.depth > _MAX_CALL_DEPTH or inspect.isgeneratorfunction(function):
            raise Untranslatable(f"{function.__name__} is recursive, or a generator")
        try:
            given = inspect.signature(function, follow_wrapped=False).bind(*positional, **keywords)
        except TypeError as error:
            raise Untranslatable(f"{function.__name__} is called wrongly: {error}") from None
        given.apply_defaults()
        names = {name: _known(x) for name, x in given.arguments.items()}
        frame = replace(self, function=function, names=names, depth=self.depth + 1)
        body = definition.body if isinstance(definition.body, list) else [ast.Return(definition.body)]
        return self.after(list(names.values()), frame.run(body))  # type: ignore[arg-type]

    def after(self, evaluated: list[object], result: object) -> object:
        """Python has computed these values, so it fails where they do, even if they go unused."""
        risky = [
            x.node for x in evaluated if self.strict and isinstance(x, Value) and may_be_undefined(x.node)
        ]
        parts = result if isinstance(result, list) else [result]
        used = [y for x in parts if isinstance(x, Value) for y in _always_evaluated(x.node)]
        if not (unused := [Mul((Num(0), node)) for node in risky if node not in used]):
            return result
        if not parts or not isinstance(parts[0], Value):
            raise Untranslatable("a value is computed outside the comprehension that is returned")
        first = parts[0]._replace(node=Add((parts[0].node, *unused)))
        return [first, *parts[1:]] if isinstance(result, list) else first

    def run(self, statements: list[ast.stmt]) -> object:
        if not statements:
            raise Untranslatable(f"{self.function.__name__} may return nothing")
        first, *rest = statements
        match first:
            case ast.Return(ast.expr() as result):
                return self.read(result)
            case ast.Expr(ast.Constant()) | ast.Pass():
                return self.run(rest)
            case ast.Assign([target], source) | ast.AnnAssign(target, _, ast.expr() as source):
                if new := self.assigned(target, self.read(source), rest):
                    return self.after(list(new.values()), self.knowing(new).run(rest))
            case ast.If(test, body, otherwise):
                return self.either(test, self.run(body + rest), self.run(otherwise + rest))
        raise self.refuse(first)

    def assigned(self, target: ast.expr, found: object, rest: list[ast.stmt]) -> dict[str, object] | None:
        match target, found:
            case ast.Name(name), _ if name in self.names and Comprehension in map(type, self.names.values()):
                return None  # a generator that is still to run would see the new value
            case ast.Name(name), Comprehension(ast.ListComp()):
                return {name: found} if _used_next(name, rest) else None
            case ast.Name(name), Value() | Method() | Comprehension():
                return {name: found}
            case ast.Name(name), _ if callable(found):
                return {name: found}
            case ast.Tuple(targets), list(items) if len(targets) == len(items):
                parts = [self.assigned(x, item, rest) for x, item in zip(targets, items)]
                return dict(ChainMap(*filter(None, parts[::-1]))) if all(parts) else None
        return None

    def either(self, test: ast.expr, then: object, otherwise: object) -> object:
        if isinstance(then, list) and isinstance(otherwise, list) and len(then) == len(otherwise):
            return [self.either(test, a, b) for a, b in zip(then, otherwise)]
        if not (isinstance(then, Value) and isinstance(otherwise, Value)):
            raise self.refuse(test)
        node = Cases((And((self.condition(test),)), And()), (then.node, otherwise.node))
        return Value(node, then.kind if then.kind == otherwise.kind else EITHER)

    def condition(self, node: ast.expr) -> Node:
        match node:
            case ast.BoolOp(operator, parts):
                return (And if isinstance(operator, ast.And) else Or)(tuple(map(self.condition, parts)))
            case ast.UnaryOp(ast.Not(), part):
                return Not(self.condition(part))
            case ast.Compare(left, operators, rights) if all(type(x) in _RELATIONS for x in operators):
                sides = [self.value(x).node for x in (left, *rights)]
                links = tuple(
                    Compare(_RELATIONS[type(x)], a, b) for x, a, b in zip(operators, sides, sides[1:])
                )
                return links[0] if len(links) == 1 else And(links)
        return Compare("!=", self.value(node).node, Num(0))

    def value(self, node: ast.expr, kind: str = "") -> Value:
        found = self.read(node)
        if not isinstance(found, Value) or kind not in ("", found.kind):
            raise self.refuse(node)
        return found

    def read(self, node: ast.expr) -> object:
        match node:
            case ast.Constant(x) if type(x) is int:
                return constant(x)
            case ast.Name(name) if name in self.names:
                return self.names[name]
            case ast.Name(name) if name not in (
                *self.function.__code__.co_varnames,
                *self.function.__code__.co_cellvars,
            ):
                cells = dict(zip(self.function.__code__.co_freevars, self.function.__closure__ or ()))
                outer = self.function.__globals__.get(name, getattr(builtins, name, None))
                return _known(cells[name].cell_contents if name in cells else outer)
            case ast.Attribute(owner, name) if (found := self.read(owner)) is CONTEXT:
                return {"zero": constant(0, NUMBER), "one": constant(1, NUMBER)}.get(name, Method(name))
            case ast.Attribute(owner, name) if isinstance(found := self.read(owner), ModuleType):
                return _known(getattr(found, name, None))
            case ast.Tuple(items) | ast.List(items):
                return [self.read(item) for item in items]
            case ast.UnaryOp(ast.USub(), operand):
                inner = self.value(operand)
                return inner._replace(node=Neg(inner.node))
            case ast.BinOp(left, operator, right) if result := operation(
                operator, self.value(left), self.value(right), self.strict
            ):
                return result
            case ast.IfExp(test, then, otherwise):
                return self.either(test, self.read(then), self.read(otherwise))
            case ast.Subscript(owner, index) if (
                isinstance(found := self.read(owner), Vector) and not self.strict
            ):
                return Value(Symbol(found.name, (plus(self.value(index, INT).node, 1),), "_"))
            case ast.GeneratorExp() | ast.ListComp():
                return Comprehension(node, self)
            case ast.Call(callee, [ast.Compare() | ast.BoolOp() as test], []) if self.read(callee) is int:
                return self.either(test, constant(1), constant(0))
            case ast.Call(callee, positional, keywords) if all(x.arg for x in keywords):
                function, given = self.read(callee), list(map(self.read, positional))
                if isinstance(function, FunctionType):
                    if self.kept is not None and len(name := ast.unparse(callee)) == 1 and not keywords:
                        self.kept[name] = function
                        shown = [
                            Symbol(x.name) if isinstance(x, Vector) else x.node
                            for x in given
                            if isinstance(x, Value | Vector)
                        ]
                        return Value(Symbol(name, tuple(shown), "(" * len(shown)))
                    return self.call(function, given, {str(x.arg): self.read(x.value) for x in keywords})
                if not keywords and (result := self.applied(function, given)):
                    return result
        raise self.refuse(node)

    def applied(self, function: object, given: list[object]) -> Value | None:
        match function, given:
            case Method("sum" | "product") | builtins.sum | math.prod, [Comprehension() as terms]:
                node, kind = self.consumed(terms, Sum if function in (Method("sum"), sum) else Product)
                return Value(node, NUMBER if isinstance(function, Method) else INT if kind == INT else EITHER)
        values = [x for x in given if isinstance(x, Value)]
        return applied(function, values, self.strict) if len(values) == len(given) else None

    def limits(self, loop: ast.expr) -> tuple[Node, Node]:
        match loop:
            case ast.Call(callee, [*first, stop], []) if len(first) < 2 and self.read(callee) is range:
                return self.value(first[0], INT).node if first else Num(0), plus(
                    self.value(stop, INT).node, -1
                )
        raise self.refuse(loop)

    def consumed(self, terms: Comprehension, operator: type[Sum] | type[Product]) -> Value:
        if isinstance(terms.source, ast.GeneratorExp) and (
            terms.is_spent or terms.frame.symbols != self.symbols
        ):
            raise Untranslatable("a generator may be used twice")
        terms.is_spent = True
        return replace(terms.frame, symbols=self.symbols).over(
            terms.source.generators, terms.source.elt, operator
        )

    def over(
        self, loops: list[ast.comprehension], item: ast.expr, operator: type[Sum] | type[Product]
    ) -> Value:
        if not loops:
            return self.value(item)
        if not isinstance(target := loops[0].target, ast.Name):
            raise self.refuse(target)
        index = target.id
        while index in self.symbols:
            index += "'"
        inner = replace(self.knowing({target.id: Value(Symbol(index), INT)}), symbols=self.symbols | {index})
        where = And((Range(index, *self.limits(loops[0].iter)), *map(inner.condition, loops[0].ifs)))
        body = inner.over(loops[1:], item, operator)
        return Value(operator((index,), body.node, where), body.kind)


def _used_next(name: str, statements: list[ast.stmt]) -> bool:
    """A list is built at once, so it is only translated where the next thing is to return its total."""
    match statements:
        case [ast.Return(ast.expr() as result)]:
            nodes = list(ast.walk(result))
            is_plain = not any(isinstance(x, ast.IfExp | ast.comprehension) for x in nodes)
            return is_plain and any(isinstance(x, ast.Name) and x.id == name for x in nodes)
    return False


def _known(item: object) -> object:
    return constant(item) if type(item) is int or type(item) is Fraction else item
