"""A second opinion on a statement: its formulas evaluated by their plain definitions, at a few points.

It shares no code with the kernel. A formula that has no value raises ArithmeticError.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from functools import partial
from math import ceil, floor, inf
from typing import Any, TypeAlias

Formula: TypeAlias = Any
Number: TypeAlias = int | Fraction
Values: TypeAlias = Mapping[str, Number]
Form: TypeAlias = list[Number]  # [c, a, b, ...] says that c + a x + b y + ... is at least 0
Choice: TypeAlias = Callable[[Any, Any], Iterable[int]]  # of integers between limits, which may be infinite

STEPS = 200_000
_DISTANCES = (0, 1, 2, 3, 5, 9, 20, 37)
_BITS_PER_STEP = 256


class OutOfReach(Exception):
    """It takes too many steps, or a sum has no evident limits."""


def value(formula: Formula, values: Values, q: str = "q") -> Number:
    return _Evaluator(STEPS, values.get(q)).value(formula, values)


def holds(condition: Formula, values: Values, q: str = "q") -> bool:
    return _Evaluator(STEPS, values.get(q)).holds(condition, values)


def counterexample(statement: dict[str, Any], steps: int = STEPS) -> dict[str, Number] | None:
    return next((point for point, is_true in trials(statement, steps) if not is_true), None)


def trials(statement: dict[str, Any], steps: int = STEPS) -> Iterator[tuple[dict[str, Number], bool]]:
    """Points of the domain, the smallest first, each with whether all links are defined and true there."""
    seeded, names, where = random.Random(0), list(statement["integers"]), statement["where"]
    generic = {name: Fraction(seeded.randrange(1010, 2018), 1009) for name in statement["parameters"]}
    on, seen = _Evaluator(steps, generic.get(statement.get("q"))), set[tuple[int, ...]]()

    def nearby(distance: int, is_corner: bool, low: Any, high: Any) -> list[int]:
        centre = min(max(low, 0), high)
        window = range(max(low, centre - distance), min(high, centre + distance) + 1)
        return [max(window, key=abs) if is_corner else seeded.choice(window)] if window else []

    with suppress(OutOfReach):
        forms = on.bounds(where, names, generic)
        for choice in (partial(nearby, d, is_corner) for d in _DISTANCES for is_corner in (True, False)):
            for place in set(on.points(forms, len(names), choice)) - seen:
                seen.add(place)
                point: dict[str, Number] = {**dict(zip(names, place)), **generic}
                try:
                    if on.holds(where, point):
                        yield point, all(on.holds(["=", *link], point) for link in statement["links"])
                except ArithmeticError:
                    yield point, False


def failure(point: Values) -> str:
    return "fails at " + ", ".join(f"{name} = {x}" for name, x in point.items()) if point else "is false"


def arbitrary(name: str, index: int) -> Number:
    return random.Random(f"{name} {index}").randrange(1, 10**6)


class _Evaluator:
    def __init__(self, steps: int, q: Number | None) -> None:
        self.steps, self.q = steps, q

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfReach

    def value(self, formula: Formula, at: Values) -> Number:
        self.spend(1)
        match formula:
            case int():
                return formula
            case str():
                return at[formula]
            case ["if", condition, then, otherwise]:
                return self.value(then if self.holds(condition, at) else otherwise, at)
            case ["sum", names, condition, body]:
                forms = self.bounds(condition, names, at) + self.support(body, names, at)
                points = ({**at, **dict(zip(names, x))} for x in self.points(forms, len(names), _all))
                return self.total(self.value(body, x) for x in points if self.holds(condition, x))
            case ["product", name, low, high, body]:
                indices = range(_whole(self.value(low, at)), _whole(self.value(high, at)) + 1)
                return self.product(self.value(body, {**at, name: k}) for k in indices)
            case ["P" | "R" as side, name, step, length]:
                return self.run(lambda t: self.value(step, {**at, name: t}), self.value(length, at), side)
            case ["sequence", definition, index]:
                return self.element(definition, _whole(self.value(index, at)), at)
            case ["undefined", reason]:
                raise ArithmeticError(reason)
        return self.apply(formula[0], [self.value(x, at) for x in formula[1:]])

    def apply(self, operation: str, arguments: list[Number]) -> Number:
        match operation, arguments:
            case "+", _:
                return self.total(arguments)
            case "*", _:
                return self.product(arguments)
            case "/", [a, b]:
                return Fraction(a, b)
            case "^", [a, n]:
                self.spend(abs(_whole(n)) * _bits(a) // _BITS_PER_STEP)
                return Fraction(a) ** _whole(n)
            case "floor", [a]:
                return floor(a)
            case "min" | "max", [a, b]:
                return min(a, b) if operation == "min" else max(a, b)
            case "both", [a, b]:
                if a != b:
                    raise ArithmeticError("two cases differ")
                return a
            case "factorial" | "1/factorial", [n]:
                return self.run(lambda t: t, n, "P" if operation == "factorial" else "R")
            case "binomial", [a, k]:
                return (
                    0 if _whole(k) < 0 else self.run(lambda t: a - t + 1, k) * self.run(lambda t: t, k, "R")
                )
            case "rising", [a, n]:
                return self.run(lambda t: a + t - 1, n)
            case "q-rising", [a, n] if (q := self.q) is not None:
                return self.run(lambda t: 1 - a * Fraction(q) ** (t - 1), n)
        raise ValueError(f"cannot evaluate {operation!r}")

    def holds(self, condition: Formula, at: Values) -> bool:
        match condition:
            case ["and" | "or" as word, *parts]:
                return (all if word == "and" else any)(self.holds(part, at) for part in parts)
            case ["not", part]:
                return not self.holds(part, at)
        relation, left, right = condition
        gap = self.value(right, at) - self.value(left, at)
        return {"=": gap == 0, "<": gap > 0, "<=": gap >= 0}[relation]

    def total(self, terms: Iterable[Number]) -> Number:
        result: Number = 0
        for x in terms:
            self.spend(_bits(result := result + x) // _BITS_PER_STEP)
        return result

    def product(self, factors: Iterable[Number]) -> Number:
        result: Number = 1
        for x in factors:
            self.spend(1 + _bits(result := result * x) // _BITS_PER_STEP)
        return result

    def run(self, f: Callable[[int], Number], length: Number, side: str = "P") -> Number:
        """P R = 1. P is f(1) ... f(n), but for negative n, R is f(n+1) ... f(0)."""
        n = _whole(length)
        result = self.product(map(f, range(min(n, 0) + 1, max(n, 0) + 1)))
        return result if (side == "P") == (n >= 0) else Fraction(1, result)

    def element(self, s: dict[str, Any], n: int, at: Values) -> Number:
        if "weights" not in s:
            return arbitrary(s["name"], n)
        known, order = {t: self.value(x, at) for t, x in enumerate(s["first"], s["start"])}, len(s["first"])

        def given(t: int, count: int) -> Number:
            """The right side of the recurrence at t, with only its first few weights."""
            plus, *weights = (self.value(x, {**at, s["index"]: t}) for x in [s.get("plus", 0), *s["weights"]])
            return self.total([plus, *(w * known[t - k] for k, w in enumerate(weights[:count], 1))])

        for t in range(s["start"] + order, n + 1):
            known[t] = given(t, order)
        for t in range(s["start"] + order - 1, n + order - 1, -1):
            if s.get("two-sided") is not True:
                raise ArithmeticError("a sequence is taken before its start")
            last = self.value(s["weights"][-1], {**at, s["index"]: t})
            known[t - order] = Fraction(known[t] - given(t, order - 1), last)
        return known[n]

    def bounds(self, condition: Formula, names: list[str], at: Values) -> list[Form]:
        """Some linear inequalities that follow from the condition. To miss one only costs time."""
        match condition:
            case ["and", *parts]:
                return [form for part in parts for form in self.bounds(part, names, at)]
            case ["=", a, b]:
                return self.bounds(["and", ["<=", a, b], ["<=", b, a]], names, at)
            case ["<=" | "<", a, b] if _degree(["+", a, b], names) <= 1:
                with suppress(ArithmeticError):
                    units = [
                        {**at, **{x: int(j == k) for j, x in enumerate(names)}} for k in range(-1, len(names))
                    ]
                    constant, *others = (self.value(b, x) - self.value(a, x) for x in units)
                    return [[constant, *(x - constant for x in others)]]
        return []

    def support(self, body: Formula, names: list[str], at: Values) -> list[Form]:
        """Some linear inequalities that hold wherever the body is not 0."""
        match body:
            case ["*", *parts]:
                return [form for part in parts for form in self.support(part, names, at)]
            case ["/", part, _]:
                return self.support(part, names, at)
            case ["^", part, int(n)] if n > 0:
                return self.support(part, names, at)
            case ["if", condition, part, 0]:
                return self.bounds(condition, names, at) + self.support(part, names, at)
            case ["1/factorial", n]:
                return self.bounds(["<=", 0, n], names, at)
            case ["binomial", a, k]:
                with suppress(ArithmeticError):
                    if not _degree(a, names) and _whole(self.value(a, at)) >= 0:
                        return self.bounds(["and", ["<=", 0, k], ["<=", k, a]], names, at)
                return self.bounds(["<=", 0, k], names, at)
        return []

    def points(self, forms: list[Form], count: int, choice: Choice) -> Iterator[tuple[int, ...]]:
        """Integer points, by eliminating the last variable. With `_all`, every one that the forms allow."""
        if not count:
            yield ()
            return
        lower, upper = [f for f in forms if f[count] > 0], [f for f in forms if f[count] < 0]
        self.spend(len(lower) * len(upper))
        pairs = [[y * a[count] - x * b[count] for x, y in zip(a, b)] for a in lower for b in upper]
        for point in self.points([f for f in forms if not f[count]] + pairs, count - 1, choice):
            self.spend(len(forms))
            low = max((ceil(_edge(f, point)) for f in lower), default=-inf)
            high = min((floor(_edge(f, point)) for f in upper), default=inf)
            for x in choice(low, high):
                self.spend(1)
                yield (*point, x)


def _all(low: Any, high: Any) -> range:
    if low == -inf or high == inf:
        raise OutOfReach
    return range(low, high + 1)


def _edge(form: Form, point: tuple[int, ...]) -> Fraction:
    """The value of the next variable that makes the form 0."""
    return Fraction(-sum(c * x for c, x in zip(form, (1, *point))), form[len(point) + 1])


def _degree(formula: Formula, names: list[str]) -> int:
    """In these names. What is not plainly a polynomial in them has 2."""
    match formula:
        case ["+", *parts]:
            return max((_degree(x, names) for x in parts), default=0)
        case ["*", *parts]:
            return sum(_degree(x, names) for x in parts)
        case ["/", top, bottom]:
            return _degree(top, names) + 2 * _degree(bottom, names)
        case list() | dict():
            parts = list(formula.values() if isinstance(formula, dict) else formula)
            return 2 if any(_degree(x, names) for x in parts) else 0
    return int(formula in names)


def _whole(x: Number) -> int:
    if x.denominator != 1:
        raise ArithmeticError("an index or exponent is not an integer")
    return x.numerator


def _bits(x: Number) -> int:
    return x.numerator.bit_length() + x.denominator.bit_length()
