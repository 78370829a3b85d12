"""From a formula to terms, with the check that it is defined. docs/proofs.md lists the operations.

A formula is an integer, a name, or a list of an operation and its arguments. Its value is a list of cases:
disjoint scopes that make up the scope it was given, each with terms that add up to the formula there.
A floor brings a new slot, which the constraints of its case determine.
"""

import json
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from closedform.proving.kernel.expansions import EXPANSIONS, Formula, power_of, product_of
from closedform.proving.kernel.rational import (
    ONE,
    RING,
    ZERO,
    Polynomial,
    Rational,
    from_linear,
    multiplied,
    q_to,
    raised,
    to_linear,
    zeros,
)
from closedform.proving.kernel.regions import (
    Linear,
    Refused,
    Region,
    equality_in,
    hyperplane,
    implies,
    is_empty,
    is_finite,
    moved,
    region,
    remembered,
)
from closedform.proving.kernel.terms import (
    BASE_Q,
    FACTORIAL,
    MAX_TERMS,
    Sequence,
    Term,
    at,
    collected,
    term,
    unused,
)

MAX_CASES = 200
_INDEX = Linear.of(0)


class Scope(NamedTuple):
    names: Mapping[str, Rational]
    points: Region
    taken: frozenset[int]

    def where(self, *constraints: Linear) -> "Scope":
        return self._replace(points=region(self.points, constraints))

    def binding(self, names: list[str]) -> tuple["Scope", tuple[int, ...]]:
        slots = unused(self.taken, len(names))
        values = {name: from_linear(Linear.of(slot)) for name, slot in zip(names, slots)}
        return Scope({**self.names, **values}, self.points, self.taken.union(slots)), slots


Cases: TypeAlias = list[tuple[Scope, list[Term]]]


def value(formula: Formula, scope: Scope) -> Cases:
    if (plain := polynomial(formula, scope.names)) is not None:
        formula = Rational(plain)
    match formula:
        case Rational():
            return [(scope, ([Term(formula)] if formula else []))]
        case str() if formula in scope.names:
            return value(scope.names[formula], scope)
        case ["+", *parts]:
            return [(s, [one for terms in each for one in terms]) for s, each in _each(parts, scope, _same)]
        case ["*", *parts]:
            return [(s, product(each, s)) for s, each in _each(parts, scope, _same)]
        case ["/", top, bottom]:
            cases = _each([top, bottom], scope, _same)
            return [(s, product([above, [_reciprocal(below, s)]], s)) for s, (above, below) in cases]
        case ["^", base, exponent]:
            return [c for s, (e,) in _each([exponent], scope, rational) for c in _power(base, e, s)]
        case ["power", Rational() as base, Rational() as exponent]:
            _require_nonzero(base, scope, "the base of a power")
            return [(scope, [term(ONE, powers=[(base, exponent)])])]
        case ["if", condition, then, otherwise]:
            return _limited(
                c for s, true in holds(condition, scope) for c in value(then if true else otherwise, s)
            )
        case ["both", first, second]:
            return [(s, _agreeing(a, b, s)) for s, (a, b) in _each([first, second], scope, _same)]
        case ["floor", argument]:
            return [_floor(x, s) for s, (x,) in _each([argument], scope, rational)]
        case ["sum", [*names], condition, body]:
            return [(scope, _sum(names, condition, body, scope))]
        case ["product", str(name), low, high, body]:
            limits = _each([low, high], scope, integer)
            return [c for s, (a, b) in limits for c in value(_product(name, a, b, body, s), s)]
        case ["P" | "R" as side, str(name), step, length]:
            f = _closed(step, 0) if isinstance(step, Rational) else _of_index(name, step, scope)
            f = f if step is FACTORIAL else _step(f)
            return [(s, [_steps(side, f, n, s)]) for s, (n,) in _each([length], scope, integer)]
        case ["sequence", dict(definition), index]:
            sequence = _sequence(definition, scope)
            return [(s, [_element(sequence, n, s)]) for s, (n,) in _each([index], scope, integer)]
        case [str(name), *arguments] if name in EXPANSIONS:
            cases = _each(arguments, scope, rational)
            return _limited(c for s, each in cases for c in value(EXPANSIONS[name](*each), s))
        case ["undefined", str(reason)]:
            raise Refused(reason, scope.points)
    raise Refused(f"cannot read {str(formula)[:60]}")


def holds(condition: Formula, scope: Scope) -> list[tuple[Scope, bool]]:
    """Disjoint scopes that make up `scope`, each with the truth of the condition there."""
    match condition:
        case ["and", *parts]:
            cases = [(scope, True)]
            for part in parts:
                cases = _limited(c for s, true in cases for c in (holds(part, s) if true else [(s, False)]))
            return cases
        case ["not", part]:
            return [(s, not true) for s, true in holds(part, scope)]
        case ["or", *parts]:
            return holds(["not", ["and", *(["not", part] for part in parts)]], scope)
        case ["=", left, right]:
            return holds(["and", ["<=", left, right], ["<=", right, left]], scope)
        case ["<", left, right]:
            return holds(["not", ["<=", right, left]], scope)
        case ["<=", left, right]:
            forms = [(s, _linear(b - a)[0]) for s, (a, b) in _each([left, right], scope, rational)]
            sides = [(s.where(f if true else f.negation()), true) for s, f in forms for true in (True, False)]
            return [(s, true) for s, true in sides if not is_empty(s.points)]
    raise Refused(f"cannot read the condition {str(condition)[:60]}")


def flat_value(formula: Formula, scope: Scope, outer: frozenset[int]) -> list[Term]:
    """Remembered, as the search and then the check ask for the same."""
    return _flat_value(json.dumps(formula), tuple(scope.names.items()), scope.points, scope.taken, outer)


@remembered
def _flat_value(
    text: str, names: Any, points: Region, taken: frozenset[int], outer: frozenset[int]
) -> list[Term]:
    return (
        []
        if is_empty(points)
        else flattened(value(json.loads(text), Scope(dict(names), points, taken)), outer)
    )


def flattened(cases: Cases, outer: frozenset[int]) -> list[Term]:
    """One list of terms for all the cases, summed over the slots that they have beyond `outer`."""
    return [
        one._replace(
            bound=tuple(sorted({*one.bound, *scope.taken - outer})), guards=region(one.guards, scope.points)
        )
        for scope, terms in cases
        for one in (one.apart_from(scope.taken) for one in terms)
    ]


def polynomial(formula: Formula, names: Mapping[str, Rational]) -> Polynomial:
    """None unless it is plainly a polynomial."""
    match formula:
        case int():
            return RING.constant(int(formula))
        case str() if formula in names and names[formula].bottom.is_one():
            return names[formula].top
        case ["^", base, int(exponent)] if exponent >= 0:
            return None if (inner := polynomial(base, names)) is None else raised(inner, exponent)
        case ["^", str(base), str(name)] if names.get(base) == BASE_Q and name in names:
            form, divisor = to_linear(names[name]) or (Linear(), 0)
            return q_to(form).top if divisor == 1 and q_to(form).bottom.is_one() else None
        case ["+" | "*" as operation, *parts]:
            total = RING.constant(int(operation == "*"))
            for part in parts:
                if (inner := polynomial(part, names)) is None:
                    return None
                total = multiplied(total, inner) if operation == "*" else total + inner
            return total
    return None


def product(factors: list[list[Term]], scope: Scope) -> list[Term]:
    total, *others = factors or [[Term(ONE)]]
    for factor in others:
        if len(total) * len(factor) > MAX_TERMS:
            raise Refused("there are too many terms")
        lefts = [a.apart_from(scope.taken) for a in total]
        total = [a.times(b.apart_from(scope.taken.union(a.bound))) for a in lefts for b in factor]
    return total


def rational(terms: list[Term]) -> Rational:
    only = terms[0] if len(terms) == 1 and not any(terms[0][1:]) else _single(terms, "an argument")
    if any(only[1:]):
        raise Refused("an argument or exponent is not a rational function")
    return only.coefficient


def integer(terms: list[Term]) -> Linear:
    form, divisor = _linear(rational(terms))
    if divisor != 1:
        raise Refused("an index or limit may not be an integer")
    return form


def _same(terms: list[Term]) -> list[Term]:
    return terms


def _limited(cases: Iterable[Any]) -> list[Any]:
    kept = []
    for case in cases:
        kept.append(case)
        if len(kept) > MAX_CASES:
            raise Refused("there are too many cases")
    return kept


def _each(
    parts: list[Formula], scope: Scope, read: Callable[[list[Term]], Any]
) -> list[tuple[Scope, list[Any]]]:
    cases: list[tuple[Scope, list[Any]]] = [(scope, [])]
    for part in parts:
        cases = _limited((s, [*so_far, read(terms)]) for t, so_far in cases for s, terms in value(part, t))
    return cases


def _linear(x: Rational) -> tuple[Linear, int]:
    if (found := to_linear(x)) is None:
        raise Refused("an index, limit or condition is not linear in the integer variables")
    return found


def _single(terms: list[Term], role: str) -> Term:
    only, *others = collected(terms) or [Term(ZERO)]
    if others or only.bound or only.guards or only.values:
        raise Refused(f"{role} is not a single hypergeometric term")
    return only


def _require(constraint: Linear, scope: Scope, what: str) -> None:
    if not implies(scope.points, constraint):
        raise Refused(f"{what} is undefined at some point", scope.where(constraint.negation()).points)


def _require_nonzero(x: Rational, scope: Scope, what: str) -> None:
    if (planes := zeros(x, scope.points)) != ():
        raise Refused(f"{what} may be 0", scope.where(*(hyperplane(planes[0]) if planes else ())).points)


def _agreeing(first: list[Term], second: list[Term], scope: Scope) -> list[Term]:
    """Two values for one place, which must plainly be equal."""
    difference, points = first + [one.scaled(-ONE) for one in second], scope.points
    while (moves := equality_in(points)) and not any(one.bound or one.guards for one in difference):
        difference, points = [one.moved(moves) for one in difference], moved(points, moves)
    if collected(difference):
        raise Refused("two cases overlap, and may differ there", scope.points)
    return first


def _reciprocal(terms: list[Term], scope: Scope) -> Term:
    only = _single(terms, "a denominator")
    _require_nonzero(only.coefficient, scope, "a denominator")
    for constraint in only.support:
        _require(constraint, scope, "a quotient")
    powers, products = [(b, -e) for b, e in only.powers], [(key, -e) for key, e in only.products]
    return term(only.coefficient**-1, powers, products)


def _power(base: Formula, exponent: Rational, scope: Scope) -> Cases:
    count = exponent.number
    if count is not None and count.q == 1 and abs(count) <= MAX_CASES:
        cases = value(base if count >= 0 else ["/", 1, base], scope)
        return [(s, product([collected(terms)] * abs(int(count)), s)) for s, terms in cases]
    return [
        case
        for s, terms in value(base, scope)
        for case in value(power_of(_single(terms, "the base of a power"), exponent, s.points), s)
    ]


def _floor(x: Rational, scope: Scope) -> tuple[Scope, list[Term]]:
    form, divisor = _linear(x)
    if divisor == 1 or not form.slots:
        return value(from_linear(Linear(form.slopes, form.constant // divisor)), scope)[0]
    (slot,) = unused(scope.taken, 1)
    scope, rest = scope._replace(taken=scope.taken | {slot}), form.plus(Linear.of(slot), -divisor)
    return scope.where(rest, rest.negation().plus(divisor)), [Term(from_linear(Linear.of(slot)))]


def _sum(names: list[str], condition: Formula, body: Formula, scope: Scope) -> list[Term]:
    ranges = [s for s, true in holds(condition, scope.binding(names)[0]) if true]
    terms = []
    for one in flattened([case for s in ranges for case in value(body, s)], scope.taken):
        if not is_finite(one.guards, one.bound):
            one = one._replace(guards=region(one.guards, one.support))
        if not (is_empty(one.guards) or is_finite(one.guards, one.bound)):
            raise Refused("a sum may have infinitely many terms")
        if not is_empty(one.guards):
            terms.append(one)
    return terms


def _product(name: str, low: Linear, high: Linear, body: Formula, scope: Scope) -> Formula:
    inner, (slot,) = scope.binding([name])
    inner = inner.where(Linear.of(slot).plus(low, -1), high.plus(Linear.of(slot), -1))
    if is_empty(inner.points):
        return 1
    (within, terms), *others = value(body, inner)
    if others or within.taken != inner.taken:
        raise Refused("the factor of a product has cases")
    closed = product_of(_single(terms, "the factor of a product"), slot, low, high)
    return ["if", ["<=", from_linear(low.plus(-1)), from_linear(high)], closed, 1]


def _of_index(name: str, formula: Formula, scope: Scope, first: int | None = None) -> Rational:
    """A function of a running index and the parameters alone, which is defined from `first` on.

    The index is bound to a slot of its own, as that of a sum is. Only the closed function moves to slot 0,
    so slot 0 is never free in a scope, and no index can capture another.
    """
    inner, (slot,) = scope._replace(points=()).binding([name])
    if first is not None:
        inner = inner.where(Linear.of(slot).plus(-first))
    return _closed(_without_cases(formula, inner), slot).moved(((slot, _INDEX),))


def _without_cases(formula: Formula, scope: Scope) -> Rational:
    (_, terms), *others = value(formula, scope)
    if others:
        raise Refused("the step of a product or recurrence has cases")
    return rational(terms)


def _closed(function: Rational, slot: int) -> Rational:
    if function.slots - {slot}:
        raise Refused("a product or recurrence depends on a second integer variable")
    return function


def _step(function: Rational) -> Rational:
    if any(zeros(function, (half,)) != () for half in (_INDEX.plus(-1), _INDEX.negation())):
        raise Refused("a factor of a product may be 0")
    return function


def _steps(side: str, step: Rational, length: Linear, scope: Scope) -> Term:
    if side == "P" and not at(step, Linear()):
        _require(length, scope, "a factorial")
    return term(ONE, products=[((step, length), 1 if side == "P" else -1)])


def _sequence(definition: dict[str, Any], scope: Scope) -> Sequence:
    match definition:
        case {
            "name": str(label),
            "start": int(start),
            "first": [*first],
            "index": str(name),
            "weights": [*weights],
        }:
            two_sided = definition.get("two-sided") is True
            later = None if two_sided else start + len(first)
            known = tuple(_without_cases(part, scope._replace(points=())) for part in first)
            steps = tuple(_of_index(name, part, scope, later) for part in weights)
            plus = _of_index(name, definition.get("plus", 0), scope, later)
            if not steps or len(known) != len(steps) or any(x.slots for x in known):
                raise Refused("a recurrence needs as many first values as its order")
            if two_sided and (not steps[-1] or any(x.slots for x in (*steps, plus))):
                raise Refused("a recurrence that runs backwards needs constant coefficients")
            return Sequence("", start, known, steps, plus, two_sided, label)
        case {"name": str(label), **rest} if label and not rest:
            return Sequence(unknown=label, two_sided=True, label=label)
    raise Refused("cannot read the definition of a sequence")


def _element(sequence: Sequence, index: Linear, scope: Scope) -> Term:
    if not sequence.two_sided:
        _require(index.plus(-sequence.start), scope, f"the sequence {sequence.label}")
    return term(ONE, values=[(sequence, index)])
