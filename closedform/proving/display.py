"""A statement in plain text, as `verify` prints it. It is trusted, so it simplifies nothing."""

import json
import re
from collections.abc import Collection
from typing import Any, TypeAlias

from closedform.errors import UsageError

Formula: TypeAlias = Any
Data: TypeAlias = dict[str, Any]
Scope: TypeAlias = list[tuple[str, str]]
"""Each name that may be used, with its new one. A later pair hides an earlier one."""

_ARGUMENTS = dict.fromkeys(["floor", "factorial", "1/factorial"], 1)
_ARGUMENTS |= dict.fromkeys(["/", "^", "min", "max", "binomial", "rising", "q-rising", "both"], 2)
_WORDS = {
    *_ARGUMENTS,
    *"""P R sum prod cases delta qpochhammer reciprocal_factorial undefined
    and or not true false if otherwise with for""".split(),
}
_NOTES = {
    "1/factorial": "reciprocal_factorial(k) is 1 / factorial(k), and 0 for negative k",
    "product": "prod(k = a..b: f) is 1 if b < a",
    "P": "P(t = 1..m: f) is the product of f, and for negative m is 1 over that for t = (m + 1)..0",
    "R": "R(t = 1..m: f) is 1 over the product of f, and for negative m is that for t = (m + 1)..0",
    "both": "both(a, b) is a, which equals b",
}


class Renamed:
    """The same statement, in which each name has one meaning. Unlike the kernel, it reads dead branches."""

    def __init__(self, statement: Data) -> None:
        integers, parameters = (list(map(_checked, statement[key])) for key in ("integers", "parameters"))
        self.variables = integers + parameters
        self.q = statement["q"] if statement.get("q") in parameters else None
        self.indices, self.operations = set[str](), set[str]()
        self.sequences: dict[str, Data] = {}
        self.data: Data = {"integers": integers, "parameters": parameters, "q": self.q}
        scope = [(name, name) for name in self.variables]
        self.data["where"] = self._condition(statement["where"], scope)
        self.data["links"] = [self._values([a, b], scope) for a, b in statement["links"]]

    def _values(self, formulas: list[Formula], scope: Scope) -> list[Formula]:
        return [self._value(x, scope) for x in formulas]

    def _value(self, formula: Formula, scope: Scope) -> Formula:
        if isinstance(formula, list):
            self.operations.add(formula[0])
        match formula:
            case int():
                return int(formula)
            case str() if formula in dict(scope):
                return dict(scope)[formula]
            case ["+" | "*", only]:
                return self._value(only, scope)
            case ["+" | "*" as sign]:
                return 0 if sign == "+" else 1
            case ["q-rising", *_] if self.q is None:
                raise UsageError("the base of a q-symbol is not one of the parameters")
            case [name, *parts] if name in ("+", "*") or _ARGUMENTS.get(name) == len(parts):
                return [name, *self._values(parts, scope)]
            case ["if", test, a, b]:
                return ["if", self._condition(test, scope), *self._values([a, b], scope)]
            case ["undefined", str()]:
                return formula
            case ["sum", [*names], test, body]:
                inner, indices = self._binding(names, scope)
                return ["sum", indices, self._condition(test, inner), self._value(body, inner)]
            case ["product", name, low, high, body]:
                inner, (index,) = self._binding([name], scope)
                return ["product", index, *self._values([low, high], scope), self._value(body, inner)]
            case ["P" | "R" as side, name, step, length]:
                inner, (index,) = self._binding([name], scope)
                return [side, index, self._value(step, inner), self._value(length, scope)]
            case ["sequence", dict(definition), index]:
                return ["sequence", self._sequence(definition, scope), self._value(index, scope)]
        raise UsageError(f"{ascii(formula)[:60]} has no meaning where it stands")

    def _condition(self, formula: Formula, scope: Scope) -> Formula:
        match formula:
            case ["and" | "or", only]:
                return self._condition(only, scope)
            case ["and" | "or", *_] | ["not", _]:
                return [formula[0], *(self._condition(x, scope) for x in formula[1:])]
            case ["<=" | "<" | "=" as relation, a, b]:
                return [relation, *self._values([a, b], scope)]
        raise UsageError(f"{ascii(formula)[:60]} is not a condition")

    def _binding(self, names: list[str], scope: Scope) -> tuple[Scope, list[str]]:
        taken, indices = {*self.variables, *self.sequences, *(new for _, new in scope)}, []
        for name in names:
            indices.append(_fresh(name if _is_plain(name) else "t", taken))
            taken.add(indices[-1])
        self.indices.update(indices)
        return [*scope, *zip(names, indices)], indices

    def _sequence(self, s: Data, scope: Scope) -> Data:
        """A definition is printed apart, so it may not use an index of what is around it."""
        outer = [(name, new) for name, new in dict(scope).items() if new in self.variables]
        found: Data = {"name": _checked(s["name"])}
        if len(s) > 1:
            # Version 0.2.0 called every index #, and may have meant the outer one.
            if s["index"] == "#" and "#" in dict(scope) and uses("#", [s["weights"], s.get("plus")]):
                raise UsageError("two nested recurrences have one index, which is ambiguous; prove it again")
            if not (isinstance(s["start"], int) and 0 < len(s["first"]) == len(s["weights"])):
                raise UsageError("a recurrence needs a start, and as many first values as its order")
            inner, (index,) = self._binding([s["index"]], outer)
            found |= {"start": int(s["start"]), "first": self._values(s["first"], outer), "index": index}
            found |= {
                "weights": self._values(s["weights"], inner),
                "plus": self._value(s.get("plus", 0), inner),
            }
            found["two-sided"] = s.get("two-sided") is True
        label = next((label for label, known in self.sequences.items() if known == found), None)
        if label is None:
            stems = (name.partition("_")[0] for name in self.variables)  # or a_1 could pass for a term of a
            label = _fresh(found["name"], {*self.variables, *stems, *self.indices, *self.sequences})
            self.sequences[label] = found
        return found | {"name": label}


def sentence(statement: Data) -> str:
    renamed = Renamed(statement)
    data, text = renamed.data, _Text(renamed.q)
    integers, parameters = (", ".join(map(_quoted, data[key])) for key in ("integers", "parameters"))
    opening = f"For all integers {integers}" if integers else "For" if parameters else "Exactly"
    if data["where"] != ["and"]:
        opening += f" with {text.of(data['where'])}"
    if parameters:
        opening += f"{'' if opening == 'For' else ', and'} all {parameters} other than poles of the two sides"
    notes = [text.definition(s | {"name": label}) for label, s in renamed.sequences.items()]
    notes += [note for operation, note in _NOTES.items() if operation in renamed.operations]
    links = (f"    {text.of(['=', *link])}" for link in data["links"])
    return "\n".join([f"{opening}:", *links, *(f"Here {note}." for note in notes)])


class _Text:
    def __init__(self, q: str | None) -> None:
        self.q = q

    def of(self, formula: Formula) -> str:
        of, operand = self.of, self.operand
        match formula:
            case int():
                return str(formula)
            case str():
                return _quoted(formula)
            case ["and" | "or" as word]:
                return "true" if word == "and" else "false"
            case ["*", -1, x] if _negated(formula) is not None:
                return f"-{operand(x)}"
            case ["+", first, *rest]:
                terms = (f"+ {operand(x)}" if (y := _negated(x)) is None else f"- {operand(y)}" for x in rest)
                return " ".join([operand(first), *terms])
            case ["*" | "/" | "^" | "and" | "or" as sign, *parts]:
                return ("^" if sign == "^" else f" {sign} ").join(map(operand, parts))
            case ["<=" | "<" | "=" as relation, a, b]:
                return f"{of(a)} {relation} {of(b)}"
            case ["if", ["=", a, b], 1, 0]:
                return f"delta({of(a)}, {of(b)})"
            case ["if", test, a, b]:
                return f"cases({of(a)} if {of(test)}; {of(b)} otherwise)"
            case ["undefined", _]:
                return "undefined"
            case ["sum", [k], ["and", ["<=", low, i], ["<=", j, high]], body] if k == i == j and not uses(
                k, [low, high]
            ):
                return f"sum({k} = {operand(low)}..{operand(high)}: {of(body)})"
            case ["sum", names, test, body]:
                return f"sum({', '.join(names)} with {of(test)}: {of(body)})"
            case ["product", k, low, high, body]:
                return f"prod({k} = {operand(low)}..{operand(high)}: {of(body)})"
            case ["P" | "R" as side, t, step, length]:
                return f"{side}({t} = 1..{operand(length)}: {of(step)})"
            case ["sequence", s, index]:
                return f"{_quoted(s['name'])}[{of(index)}]"
            case ["q-rising", a, n]:
                return f"qpochhammer({of(a)}, {of(self.q)}, {of(n)})"
            case ["1/factorial", n]:
                return f"reciprocal_factorial({of(n)})"
        return f"{formula[0]}({', '.join(map(of, formula[1:]))})"

    def operand(self, formula: Formula) -> str:
        is_compound = isinstance(formula, list) and formula[0] in ("+", "*", "/", "^", "and", "or")
        return f"({self.of(formula)})" if is_compound or _negated(formula) is not None else self.of(formula)

    def definition(self, s: Data) -> str:
        if "weights" not in s:
            return f"{_quoted(s['name'])} is any sequence"
        t, first = s["index"], enumerate(s["first"], s["start"])
        terms = [["*", w, ["sequence", s, ["+", t, -k]]] for k, w in enumerate(s["weights"], 1)]
        lines = [["=", ["sequence", s, k], x] for k, x in first]
        if s["plus"] != 0:
            terms.append(s["plus"])
        lines.append(["=", ["sequence", s, t], ["+", *terms] if len(terms) > 1 else terms[0]])
        reach = f"every integer {t}" if s["two-sided"] else f"{t} >= {s['start'] + len(s['first'])}"
        return f"{'; '.join(map(self.of, lines))} for {reach}"


def uses(part: Formula, formula: Formula) -> bool:
    """`part` is a name, or how a list begins."""
    if not isinstance(formula, list):
        return bool(formula == part)
    return formula[: len(part)] == part or any(uses(part, x) for x in formula)


def _negated(formula: Formula) -> Formula:
    """x, if the formula is written -x."""
    match formula:
        case int() if formula < 0:
            return -formula
        case ["*", -1, str() | list() as x]:
            return x
    return None


def _checked(name: str) -> str:
    if not re.fullmatch(r"(?!\d)[\w#',]+(\(\w+\))?[\w',]*", name):
        raise UsageError(f"{name!r} cannot be the name of a variable")
    return name


def _is_plain(name: str) -> bool:
    return bool(re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*'*", name)) and name not in _WORDS


def _quoted(name: str) -> str:
    """So that no name can pass for a part of the formula."""
    return name if _is_plain(name) else json.dumps(name)


def _fresh(name: str, taken: Collection[str]) -> str:
    return _fresh(name + "'", taken) if name in taken else name
