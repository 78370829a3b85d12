"""The kernel's formulas in LaTeX, tidied for a report. `display` prints a statement to the letter."""

from itertools import count
from typing import Any

from closedform.expression import printing
from closedform.expression.place import Place
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Cases,
    Compare,
    Definition,
    Div,
    Iverson,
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
    number,
    substitute,
)
from closedform.proving.display import Formula, Renamed, uses
from closedform.proving.recurrences import INDEX

_ONE = Num(1)


class Typeset:
    """Keeps the definitions of the sequences that it has met."""

    def __init__(self, statement: dict[str, Any]) -> None:
        self.statement, self.sequences = statement, list[tuple[dict[str, Any], str]]()
        self.clamped: dict[str, int] = {}
        """Sequences that keep their first value before their start."""
        used = [statement["integers"], statement["parameters"], statement["links"]]
        self.index = next(x for k in count() for letter in "tsu" if not uses(x := letter + "'" * k, used))

    def tree(self, formula: Formula) -> Node:
        match formula:
            case int():
                return number(formula, Place())
            case str():
                return Symbol(formula)
            case ["+", *parts]:
                terms = [y for x in map(self.tree, parts) for y in (x.terms if isinstance(x, Add) else [x])]
                return combine(Add, [x for x in terms if x != Num(0)] or [Num(0)])
            case ["*", *parts]:
                return self._fraction(parts, [])
            case ["/", top, bottom]:
                return self._fraction([top], [self.tree(bottom)])
            case ["1/factorial" | "R", *_] | ["^", ["1/factorial" | "R", *_], int()]:
                return self._fraction([formula], [])
            case ["^", base, exponent]:
                return Pow(self.tree(base), self.tree(exponent))
            case ["if", _, value, ["undefined", _]] | ["if", ["and"], value, _]:
                return self.tree(value)  # the kernel has seen that the condition holds
            case ["if", _, ["both", value, _], same] if value == same:
                return self.tree(value)
            case ["both", value, _]:
                return self.tree(value)
            case ["if", ["=", a, b], 1, 0]:
                return Call("delta", (self.tree(a), self.tree(b)))
            case ["if", test, 1, 0]:
                return Iverson(self.condition(test))
            case ["if", test, then, otherwise]:
                return Cases((And((self.condition(test),)), And()), (self.tree(then), self.tree(otherwise)))
            case ["sum", [name], ["and", ["<=", low, index], ["<=", same, high]], body] if (
                name == index == same and not uses(name, [low, high])
            ):
                return Sum((name,), self.tree(body), And((Range(name, self.tree(low), self.tree(high)),)))
            case ["sum", names, test, body]:
                return Sum(tuple(names), self.tree(body), And(_conjuncts(self.condition(test))))
            case ["product", name, low, high, body]:
                return Product((name,), self.tree(body), And((Range(name, self.tree(low), self.tree(high)),)))
            case ["P", name, step, length]:
                index = self.index if name == INDEX else name
                body = substitute(self.tree(step), {name: Symbol(index)})
                return Product((index,), body, And((Range(index, _ONE, self.tree(length)),)))
            case ["sequence", {"start": start} as known, ["max", index, least]] if (
                least == start and not known.get("two-sided")
            ):
                self.clamped[label := self._label(known)] = start
                return Symbol(label, (self.tree(index),), "_")
            case ["sequence", definition, index]:
                return Symbol(self._label(definition), (self.tree(index),), "_")
            case ["q-rising", a, n]:
                return Call("qpochhammer", (self.tree(a), Symbol(self.statement.get("q", "q")), self.tree(n)))
            case ["undefined", _]:
                return Symbol("undefined")
        return Call(formula[0], tuple(map(self.tree, formula[1:])))

    def _fraction(self, parts: list[Formula], below: list[Node]) -> Node:
        above: list[Node] = []
        sign, pending = 1, list(parts)
        while pending:
            part, times = pending.pop(0), 1
            if (
                isinstance(part, list)
                and part[0] == "^"
                and isinstance(part[1], list)
                and part[1][0] in ("1/factorial", "R")
                and isinstance(part[2], int)
            ):
                _, part, times = part
            match part:
                case ["*", *more]:
                    pending[:0] = more
                case ["1/factorial" | "R" as name, *arguments]:
                    factor = self.tree(["P" if name == "R" else "factorial", *arguments])
                    below.append(factor if times == 1 else Pow(factor, self.tree(times)))
                case int():
                    sign *= -1 if part < 0 else 1
                    if abs(part) != 1:
                        above.append(Num(abs(part)))
                case _:
                    above.append(self.tree(part))
        node = combine(Mul, above or [_ONE])
        node = (
            Div(node, combine(Mul, [y for x in below for y in (x.factors if isinstance(x, Mul) else [x])]))
            if below
            else node
        )
        return node if sign > 0 else Neg(node)

    def condition(self, formula: Formula) -> Node:
        match formula:
            case ["and", *parts]:
                return And(tuple(map(self.condition, parts)))
            case ["or"]:
                return Compare("=", Num(0), _ONE)
            case ["or", *parts]:
                # A list inside "or" is printed in brackets, as the negation of the negation.
                return Or(
                    tuple(Not(Not(x)) if len(_conjuncts(x)) != 1 else x for x in map(self.condition, parts))
                )
            case ["not", ["=", a, b]]:
                return Compare("!=", self.tree(a), self.tree(b))
            case ["not", part]:
                return Not(self.condition(part))
        return Compare(formula[0], self.tree(formula[1]), self.tree(formula[2]))

    def _label(self, definition: dict[str, Any]) -> str:
        essence = {"two-sided": False, "plus": 0} | definition
        for known, given in self.sequences:
            if known == essence:
                return given
        label: str = definition["name"]
        while any(label == other for _, other in self.sequences):
            label += "'"
        self.sequences.append((essence, label))
        return label

    def definitions(self) -> dict[str, tuple[Definition, ...]]:
        found = {}
        for known, label in self.sequences:  # which grows if one definition uses another
            if "weights" not in known:
                continue
            index, weights, plus = known["index"], map(self.tree, known["weights"]), self.tree(known["plus"])
            terms: list[Node] = []
            for k, weight in enumerate(weights, 1):
                earlier = Symbol(label, (Add((Symbol(index), Neg(Num(k)))),), "_")
                if weight != Num(0):
                    terms.append(earlier if weight == _ONE else Mul((weight, earlier)))
            if plus != Num(0) or not terms:
                terms.append(plus)
            first = (
                Definition((known["start"] + k,), "_", self.tree(x)) for k, x in enumerate(known["first"])
            )
            found[label] = (*first, Definition((index,), "_", combine(Add, terms)))
        return found

    def latex(self, formula: Formula) -> str:
        return printing.latex(self.tree(formula))

    def conditions(self, formula: Formula) -> str:
        return ", ".join(map(printing.latex, _conjuncts(self.condition(formula))))


def sentence(statement: dict[str, Any]) -> str:
    renamed = Renamed(statement)
    data, typeset = renamed.data, Typeset(renamed.data)
    links = [f"$${printing.latex(Compare('=', *map(typeset.tree, link)))}$$" for link in data["links"]]
    integers, parameters = (", ".join(map(typeset.latex, data[key])) for key in ("integers", "parameters"))
    opening = f"For all integers ${integers}$" if integers else "For" if parameters else "Exactly"
    if where := typeset.conditions(data["where"]):
        opening += f" with ${where}$"
    if parameters:
        opening += (
            f"{'' if opening == 'For' else ', and'} all ${parameters}$ other than poles of the two sides"
        )
    notes = [f"${line}$" for line in printing.definitions_latex(typeset.definitions())]
    notes += [
        f"${typeset.latex(label)}$ is any sequence" for s, label in typeset.sequences if "weights" not in s
    ]
    notes += [
        f"${typeset.latex(label)}$ is constant below {start}" for label, start in typeset.clamped.items()
    ]
    if "1/factorial" in renamed.operations:
        notes.append("$1/k! = 0$ for negative $k$")
    if renamed.operations & {"P", "R"}:
        notes.append("a product from 1 to a negative k is 1 over that from k + 1 to 0")
    text = " ".join([f"{opening}:", *links])
    return f"{text} Here {'; '.join(notes)}." if notes else text


def _conjuncts(node: Node) -> tuple[Node, ...]:
    return tuple(x for part in node.parts for x in _conjuncts(part)) if isinstance(node, And) else (node,)
