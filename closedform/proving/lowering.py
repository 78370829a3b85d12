"""From a tree to the kernel's formulas. It is trusted: the formula has the tree's value wherever the kernel
finds it defined, and the tree is then defined too.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from closedform.expression.functions import FUNCTIONS
from closedform.expression.tree import (
    Add,
    And,
    BigOperator,
    Call,
    Cases,
    Compare,
    Definition,
    Definitions,
    Div,
    Entry,
    Infinity,
    Iverson,
    MatrixOf,
    Member,
    Mul,
    Neg,
    Node,
    Not,
    Num,
    Or,
    Pow,
    Product,
    Range,
    Sum,
    Symbol,
    combine,
    free_names,
    lines_of,
    split_constant,
)
from closedform.proving.formulas import Formula, expanded, fresh, is_whole, minus, number, only_if, remainder
from closedform.proving.generic import Shortcut, shortcuts_in
from closedform.proving.operations import Untranslatable, may_be_undefined
from closedform.proving.recurrences import INDEX, Recursion, linear_recurrence

_LEAST_REGULAR = {"factorial": 0, "Gamma": 1}


@dataclass(frozen=True)
class Lowering:
    names: Mapping[str, Formula]
    """For every free symbol."""
    reserved: frozenset[str]
    """The names that those formulas may use, which no index may hide."""
    definitions: Definitions = field(default_factory=dict)
    q: str | None = None
    poles_vanish: bool = False
    """1/k! is 0 for k < 0."""
    sequences: frozenset[str] = frozenset()
    """The arbitrary ones, whose term a_0 is parsed as a symbol of its own."""
    inside: tuple[str, ...] = ()
    """The definitions and operators around this place."""
    shortcuts: list[Shortcut] = field(default_factory=list)
    """Gathers those of all that is lowered."""

    def knowing(self, names: Mapping[str, Formula], inside: str) -> "Lowering":
        return replace(self, names={**self.names, **names}, inside=(*self.inside, inside))

    def value(self, node: Node) -> Formula:
        match node:
            case Num(x):
                return number(x)
            case Neg(Num(x)):
                return number(-x)
            case Neg(operand):
                return ["*", -1, self.value(operand)]
            case Add(terms):
                return ["+", *map(self.value, terms)]
            case Mul(factors):
                tests = [self.condition(x.condition) for x in factors if isinstance(x, Iverson)]
                product = ["*", *(self.value(x) for x in factors if not isinstance(x, Iverson))]
                return ["if", ["and", *tests], product, 0] if tests else product
            case Div(top, bottom):
                return self._quotient(self.value(top), bottom)
            case Pow(base, exponent):
                return ["^", self.knowing({}, "^").value(base), self.value(exponent)]
            case Iverson(condition):
                return ["if", self.condition(condition), 1, 0]
            case Cases(conditions, values):
                return self._cases(list(zip(conditions, values)))
            case Symbol():
                return self._symbol(node)
            case Call():
                return self._call(node)
            case Entry(matrix, row, column):
                place = [self.value(row), self.value(column)]
                formula, first, last = self.entry(matrix, *place)
                inside = (test for x in place for test in (["<=", first, x], ["<=", x, last], is_whole(x)))
                return only_if(["and", *inside], formula, "an entry")
            case Sum():
                return self._sum(node)
            case Product((name,), body, And((Range(index, low, high),))) if name == index:
                inner, (fresh,) = self._binding(node)
                return ["product", fresh, self.value(low), self._upper(high), inner.value(body)]
        what = (
            "a matrix"
            if type(node).__name__ in ("Grid", "MatrixOf")
            else f"this {type(node).__name__.lower()}"
        )
        raise Untranslatable(f"{what} is beyond the prover")

    def condition(self, node: Node) -> Formula:
        match node:
            case And(parts) | Or(parts):
                return ["and" if isinstance(node, And) else "or", *map(self.condition, parts)]
            case Not(part):
                return ["not", self.condition(part)]
            case Range(name, low, high):
                return self.condition(
                    And((Compare("<=", low, Symbol(name)), Compare("<=", Symbol(name), high)))
                )
            case Compare("<" | "<=", Neg(Infinity()), _, None) | Compare("<" | "<=", _, Infinity(), None):
                return ["and"]
            case Compare(">" | ">=" as relation, left, right, None):
                return self.condition(Compare("<" if relation == ">" else "<=", right, left))
            case Compare("<" | "<=" as relation, left, right, None):
                return _at_most(relation, self.value(left), self.value(right))
            case Compare("!=" | "!divides" as relation):
                return ["not", self.condition(replace(node, relation="=" if relation == "!=" else "divides"))]
            case Compare("=", left, right, None):
                return ["=", self.value(left), self.value(right)]
            case Compare("=", left, right, Num(int(modulus))) if not any(
                isinstance(x, Div) for x in node.walk()
            ):
                return ["=", remainder(minus(self.value(left), self.value(right)), modulus), 0]
            case Compare("divides", Num(int(modulus)), right, None):
                return ["=", remainder(self.value(right), modulus), 0]
            case Member(x, "Z"):
                return is_whole(self.value(x))
        raise Untranslatable("a condition is not linear")

    def entry(self, matrix: Node, row: Formula, column: Formula) -> tuple[Formula, Formula, Formula]:
        """With the first and last index of the matrix."""
        match matrix:
            case Symbol(name, ()) if name not in (*self.names, *self.inside) and lines_of(
                matrix, self.definitions
            ):
                return self.knowing({}, name).entry(lines_of(matrix, self.definitions)[0].body, row, column)
            case MatrixOf(variables, body, first, last):
                formula = self.knowing(dict(zip(variables, (row, column))), "matrix").value(body)
                return formula, self.value(first), self.value(last)
            case Mul((left, *rest)):
                inner = replace(self, reserved=self.reserved | {k := fresh("k", self.reserved)})
                (a, first, last), (b, *limits) = (
                    inner.entry(*x) for x in ((left, row, k), (combine(Mul, rest), k, column))
                )
                if limits == [first, last]:
                    return ["sum", [k], ["and", ["<=", first, k], ["<=", k, last]], ["*", a, b]], first, last
        raise Untranslatable("of matrices, only entries of products of those given by a formula are read")

    def _quotient(self, top: Formula, bottom: Node) -> Formula:
        reciprocals, others = [], []
        for factor in _factors(bottom) if self.poles_vanish else [bottom]:
            base, times = (factor.base, factor.exponent) if isinstance(factor, Pow) else (factor, Num(1))
            match base, times:
                case Call(name, (x,)), Num(int(count)) if (
                    self.poles_vanish and name in _LEAST_REGULAR and count
                ):
                    reciprocals += [["1/factorial", minus(self.value(x), _LEAST_REGULAR[name])]] * count
                case _:
                    others.append(self.value(factor))
        above = ["*", top, *reciprocals] if reciprocals else top
        return ["/", above, others[0] if len(others) == 1 else ["*", *others]] if others else above

    def _cases(self, rows: list[tuple[And, Node]]) -> Formula:
        """Rows that overlap must agree there."""
        tested = [(self.condition(where), self.value(x)) for where, x in rows if where.parts]
        otherwise = [self.value(x) for where, x in rows if not where.parts]
        formula = otherwise[0] if len(otherwise) == 1 else ["undefined", "no case covers some point"]
        for k, (condition, x) in reversed(list(enumerate(tested))):
            for other, y in tested[k + 1 :]:
                x = ["if", other, ["both", x, y], x]
            formula = ["if", condition, x, formula]
        return formula

    def _symbol(self, node: Symbol) -> Formula:
        lines = lines_of(node, self.definitions)
        stem, _, place = node.name.rpartition("_")
        if not lines and place.isdigit() and stem in self.sequences:
            return ["sequence", {"name": stem}, int(place)]
        if not node.args and node.name in self.names:
            return self.names[node.name]
        if not lines and node.shape == "_":
            return ["sequence", {"name": node.name}, self.value(node.args[0])]
        if not lines or (key := f"{node.name} {node.shape}") in self.inside:
            raise Untranslatable(f"nothing that the prover can use is known of {node.name}")
        arguments = list(map(self.value, node.args))
        if found := linear_recurrence(node, lines):
            return self._recursive(node.name, found, arguments, key)
        formula: Formula = ["undefined", f"no definition gives {node.name} at some point"]
        for line in reversed(lines):
            formula = self._line(line, arguments, key, formula)
        checks = [["*", 0, x] for x, part in zip(arguments, node.args) if may_be_undefined(part)]
        return ["+", formula, *checks] if checks else formula

    def _recursive(self, name: str, found: Recursion, arguments: list[Formula], key: str) -> Formula:
        def at(index: Formula, node: Node) -> Formula:
            inner = self.knowing(
                {x: arguments[k] for k, x in found.fixed.items()} | {found.variable: index}, key
            )
            return replace(inner, reserved=self.reserved | {own, step, place}).value(node)

        own, step, place = (fresh(x, self.reserved) for x in (INDEX, "t", "k"))
        n = arguments[found.position]
        first = [
            self.knowing({x: arguments[k] for k, x in formals.items()}, key).value(body)
            for formals, body in found.first
        ]
        if len(first) > 1 or not any(
            isinstance(x, Call) or (isinstance(x, Pow) and not isinstance(x.exponent, Num))
            for x in found.plus.walk()
        ):
            weights = [at(own, weight) for weight in found.weights]
            return ["sequence", _sequence(name, found.start, first, own, weights, at(own, found.plus)), n]
        # Of order 1, and what is added is not rational: the solution by a summing factor.
        up_to_k, up_to_n = (
            ["product", step, found.start + 1, x, at(step, found.weights[0])] for x in (place, n)
        )
        limits = ["and", ["<=", found.start + 1, place], ["<=", place, n]]
        total = ["+", first[0], ["sum", [place], limits, ["/", at(place, found.plus), up_to_k]]]
        return only_if(["<=", found.start, n], ["*", up_to_n, total], name)

    def _line(self, line: Definition, arguments: list[Formula], key: str, otherwise: Formula) -> Formula:
        pairs = list(zip(line.formals, arguments))
        body = self.knowing({name: x for name, x in pairs if isinstance(name, str)}, key).value(line.body)
        tests = [["=", x, special] for special, x in pairs if isinstance(special, int)]
        return ["if", ["and", *tests], body, otherwise] if tests else body

    def _call(self, node: Call) -> Formula:
        record = FUNCTIONS[node.function]
        if record.rewrite:
            strict = replace(self, poles_vanish=False).knowing({}, record.name)
            first = self.value(node.args[0])
            return only_if(
                ["and", ["<=", 0, first], is_whole(first)],
                strict.value(record.rewrite(*node.args)),
                record.name,
            )
        arguments = list(map(self.value, node.args))
        if record.recurrence:
            weights, values = map(list, record.recurrence)
            label = record.letters[0].rstrip("_^(") if record.letters else record.name
            definition = _sequence(label, 0, values, INDEX, weights, 0)
            return ["sequence", definition | {"two-sided": True}, *arguments]
        if node.function == "hypergeometric":
            p, _, *rest, z = arguments
            self.shortcuts.append(Shortcut([*rest[:p], z], rest[p:], "sum" not in self.inside))
        return expanded(node.function, arguments, self.q, fresh("k", self.reserved))

    def _binding(self, node: BigOperator) -> tuple["Lowering", list[str]]:
        inner, indices = self.knowing({}, "sum"), []
        for name in node.variables:
            indices.append(fresh(name.replace(INDEX, "t"), inner.reserved))
            inner = replace(
                inner, names={**inner.names, name: indices[-1]}, reserved=inner.reserved | {indices[-1]}
            )
        return inner, indices

    def _upper(self, limit: Node) -> Formula:
        return ["floor", x] if _may_be_fraction(x := self.value(limit)) else x

    def _sum(self, node: Sum) -> Formula:
        inner, indices = self._binding(node)
        match node:
            case Sum((name,), body, And((Range(_, Num(int(low)), high),))) if (
                self.inside and self._is_harmonic(name, body) and not isinstance(high, Infinity)
            ):
                own = fresh(INDEX, self.reserved)
                plus = self.knowing({name: own}, "sum").value(body)
                definition = _sequence("H", low - 1, [0], own, [1], plus)
                return ["sequence", definition, ["max", self._upper(high), low - 1]]
        tests, whole = [], []
        for part in node.where.parts:
            if not isinstance(part, Range):
                tests.append(inner.condition(part))
                continue
            limits = self if part.children is node.outside else inner
            index = inner.value(Symbol(part.variable))
            if part.lower != Neg(Infinity()):
                tests.append(_at_most("<=", lower := limits.value(part.lower), index))
                whole += [is_whole(lower)] * _may_be_fraction(lower)
            if part.upper != Infinity():
                tests.append(_at_most("<=", index, limits.value(part.upper)))
        formula = ["sum", indices, ["and", *tests], summand := inner.value(node.body)]
        ranges = [x for x in node.where.parts if isinstance(x, Range)]
        if len(ranges) < len(indices) or any(isinstance(x, Infinity) for x in node.where.walk()):
            self.shortcuts.extend(shortcuts_in(summand))
        return only_if(["and", *whole], formula, "a lower limit") if whole else formula

    def _is_harmonic(self, index: str, body: Node) -> bool:
        """A rational function of the index alone, and no polynomial."""
        inverses = [
            x.denominator if isinstance(x, Div) else x.base
            for x in body.walk()
            if isinstance(x, Div) or (isinstance(x, Pow) and isinstance(x.exponent, Neg))
        ]
        is_rational = all(
            isinstance(x, Num | Add | Neg | Mul | Div)
            or x == Symbol(index)
            or (isinstance(x, Pow) and isinstance(self._constant(x.exponent), int))
            for x in body.walk()
            if not (isinstance(x, Symbol) and isinstance(self._constant(x), int))
        )
        return is_rational and any(index in free_names(x, {}) for x in inverses)

    def _constant(self, node: Node) -> Formula:
        if isinstance(node, Symbol) and not node.args:
            return self.names.get(node.name)
        rest, total = split_constant(node)
        return None if rest else total


def _sequence(
    label: str, start: int, first: list[Formula], index: str, weights: list[Formula], plus: Formula
) -> dict[str, Any]:
    return {"name": label, "start": start, "first": first, "index": index, "weights": weights, "plus": plus}


def _at_most(relation: str, left: Formula, right: Formula) -> Formula:
    """A maximum on the left, or a minimum on the right, is two conditions and needs no cases."""
    match left, right:
        case ["max", a, b], _:
            return ["and", _at_most(relation, a, right), _at_most(relation, b, right)]
        case _, ["min", a, b]:
            return ["and", _at_most(relation, left, a), _at_most(relation, left, b)]
    return [relation, left, right]


def _factors(node: Node) -> Iterator[Node]:
    yield from (x for factor in node.factors for x in _factors(factor)) if isinstance(node, Mul) else [node]


def _may_be_fraction(formula: Formula) -> bool:
    match formula:
        case ["floor", _] | int() | str():
            return False
        case ["+" | "*" | "min" | "max", *parts]:
            return any(map(_may_be_fraction, parts))
    return True
