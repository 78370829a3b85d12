"""Whether a claim needs balls, and what a sampler needs of them."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction

from closedform.arithmetic.backends.fraction import FractionContext
from closedform.arithmetic.exact import Exact
from closedform.arithmetic.gaussian import Gaussian, gaussian
from closedform.arithmetic.unsure import Unsure
from closedform.errors import NotRational, UsageError
from closedform.expression.analysis.balls import Ball, Value, middle, precision
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.analysis.sums import may_be_endless
from closedform.expression.evaluate import Evaluator
from closedform.expression.functions import FUNCTIONS
from closedform.expression.functions.record import Function, counted
from closedform.expression.limits import limit_size
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Coefficient,
    Compare,
    Definitions,
    Derivative,
    Expression,
    Integral,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Symbol,
    free_names,
)

_CONDITION_BITS, _LONGEST_DENOMINATOR = 256, 10**12
_SMALL_INTEGERS = ((1, 1), (2, 2), (3, -1), (2, 1))
"""The first value and the step from one variable to the next, in points that are made up."""
_PROBE_SHARE = 100
"""A probe may use so small a part of each limit."""
_ARGUMENTS_OF_2F1 = 6
"""p, q, three parameters and z."""
_GENERIC = Fraction(37, 101)
_CONTINUED = ("factorial", "binomial", "rising", "falling")
"""Gamma gives them values where their last argument is no integer."""


def is_dear(expression: Expression) -> bool:
    return any(isinstance(x, Integral) or may_be_endless(x) or _is_summed(x) for x in expression.nodes)


def _is_summed(node: Node) -> bool:
    """Arb has no pFq beyond 2F1 on the unit circle."""
    return isinstance(node, Call) and node.function == "hypergeometric" and len(node.args) > _ARGUMENTS_OF_2F1


def is_analytic(
    expression: Expression, integers: Collection[str], points: Iterable[Mapping[str, Value]] = ()
) -> bool:
    """Whether a power, Gamma or a sum without limits is rational shows only at `points` of the domain."""
    nodes = list(expression.nodes)
    reals = set(expression.variables) - set(integers)
    for node in nodes:
        if isinstance(node, Integral | Derivative | Coefficient):
            return True
        if isinstance(node, Call) and FUNCTIONS[node.function].value is None:
            return True
        if isinstance(node, Call) and node.function in _CONTINUED and _is_fractional(node.args[-1], reals):
            return True
    exponents = [x.exponent for x in nodes if isinstance(x, Pow)]
    is_in_doubt = not all(_is_whole(x, reals, expression.definitions) for x in exponents) or any(
        may_be_endless(x) or (isinstance(x, Call) and x.function in ("Gamma", "hypergeometric"))
        for x in nodes
    )
    if not is_in_doubt:
        return False
    made_up = (
        {
            name: first + step * k if name in integers else _GENERIC / (k + 1)
            for k, name in enumerate(expression.variables)
        }
        for first, step in _SMALL_INTEGERS
    )
    whole = {name for x in exponents for name in free_names(x, expression.definitions)}
    return any(_is_irrational_at(expression, point, whole) for point in list(points) or made_up)


def _is_whole(node: Node, reals: set[str], definitions: Definitions) -> bool:
    """By its form."""
    match node:
        case Num(value):
            return type(value) is int
        case Symbol(name):
            return name not in reals and name not in definitions
        case Add() | Neg() | Mul():
            return all(_is_whole(x, reals, definitions) for x in node.children)
    return False


def _is_fractional(node: Node, reals: set[str]) -> bool:
    if names := free_names(node, {}):
        return not names.isdisjoint(reals) and not any(isinstance(x, Call) for x in node.walk())
    with suppress(ArithmeticError, UsageError):
        return type(Evaluator(FractionContext(), {}, lambda _: 0).index(node, {})) is Fraction
    return False


class _Probe(Evaluator):
    """Gives up on all that is long or large, as it runs outside the workers and their time limit."""

    def count_terms(self, count: int) -> None:
        super().count_terms(count * _PROBE_SHARE)

    def power(self, base: Value, exponent: Value) -> Value:
        if type(exponent) is int and base not in (0, 1, -1):
            limit_size(base, exponent * _PROBE_SHARE)
        return super().power(base, exponent)

    def apply(self, function: Function, *arguments: Value) -> Value:
        if function.name not in ("floor", "ceil", "abs", "mod", "min", "max"):
            counted(max((abs(x) for x in arguments if type(x) is int), default=0) * _PROBE_SHARE)
        return super().apply(function, *arguments)


def _is_irrational_at(expression: Expression, point: Mapping[str, Value], whole: set[str]) -> bool:
    """Parameters and sequences that stand in an exponent are `whole`."""
    if Gaussian in map(type, point.values()):
        return True
    drawn: dict[str, Exact] = {}

    def draw(name: str) -> Exact:
        is_whole = "".join(name.partition("_")[:2]) in whole
        return drawn.setdefault(name, len(drawn) + (1 if is_whole else _GENERIC))

    probe = _Probe(FractionContext(), expression.definitions, draw)
    links = expression.tree.children if isinstance(expression.tree, And) else [expression.tree]
    for side in (x for link in links for x in (link.children if isinstance(link, Compare) else [link])):
        try:
            probe.terms = 0
            probe.value(side, point)
        except NotRational:
            return True
        except (ArithmeticError, UsageError, RecursionError):
            continue
    return False


def _refuse(name: str) -> Exact:
    raise UsageError(f"the conditions depend on {name}, but do not say its range")


_EVALUATORS: dict[int, Calculus] = {}
"""By the id of their definitions, which they keep alive. A sampler asks about thousands of points."""


def admits(condition: Node, definitions: Definitions, point: Mapping[str, Value]) -> bool:
    """False also where the condition has no value, or cannot be decided."""
    if id(definitions) not in _EVALUATORS:
        _EVALUATORS.clear()
        _EVALUATORS[id(definitions)] = Calculus(definitions, _refuse)
    (on := _EVALUATORS[id(definitions)]).terms = 0
    with precision(_CONDITION_BITS), suppress(ArithmeticError, Unsure):
        return on.holds(condition, point)
    return False


def approximate(node: Node, definitions: Definitions, point: Mapping[str, Value] | None = None) -> Value:
    """An exact value near that of `node`, or None if it has none."""
    with precision(_CONDITION_BITS), suppress(ArithmeticError, Unsure, UsageError):
        value = Calculus(definitions, _refuse).index(node, point or {})
        if type(value) is not Ball:
            return value
        near = middle(value.z)
        return gaussian(
            *(Fraction(x).limit_denominator(_LONGEST_DENOMINATOR) for x in (near.real, near.imag))
        )
    return None
