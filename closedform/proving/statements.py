"""What an identity says, as a statement for the kernel, and what claims about matrices share with it."""

import inspect
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from closedform.arithmetic.exact import Exact, to_exact
from closedform.claims.draw import Draw
from closedform.claims.functions import PythonCode
from closedform.claims.latex_code import LatexCode
from closedform.claims.model import Claim, Subject
from closedform.expression.domain import Domain
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Compare,
    Definitions,
    Div,
    Expression,
    Member,
    Node,
    Num,
    Pow,
    Product,
    Symbol,
    variable_name,
)
from closedform.plugins.registry import context
from closedform.plugins.signature import unescaped
from closedform.proving import pinned, source
from closedform.proving.formulas import Formula, number
from closedform.proving.generic import uncovered
from closedform.proving.kernel.certificate import Data, Statement
from closedform.proving.kernel.regions import SLOTS, Refused
from closedform.proving.lowering import Lowering
from closedform.proving.source import Untranslatable, Value

Point = Mapping[str, Exact]


class Translation(NamedTuple):
    statement: Statement
    parts: list[Formula]
    """Of the statement: those that the claim has code for."""
    evaluate: Callable[[Point, Draw], list[Exact]]
    """Runs that code."""
    uncovered: list[str]
    """Parameters with special values at which the statement does not prove the claim."""


def statement_of(
    integers: list[str],
    parameters: list[str],
    q: str | None,
    where: list[Formula],
    links: list[list[Formula]],
) -> Statement:
    spare = dict.fromkeys([*_indices(links), *"kjmtsrpuvwhdcbagfe"])
    indices = [name for name in spare if name not in integers + parameters][
        : max(SLOTS - 1 - len(integers), 0)
    ]
    data: Data = {
        "integers": integers,
        "parameters": parameters,
        "indices": indices,
        "where": ["and", *where],
        "links": links,
    }
    return Statement(data | ({"q": q} if q else {}))


def _indices(formula: Formula) -> Iterator[str]:
    if isinstance(formula, list):
        yield from formula[1] if formula[:1] == ["sum"] else ()
        for part in formula:
            yield from _indices(part)


def base_q(parts: Iterable[tuple[Node, Definitions]], parameters: list[str]) -> str | None:
    """The base of the q-symbols, or of the powers in the factors of a product or a denominator."""
    nodes = [
        x
        for tree, known in parts
        for root in (tree, *(d.body for v in known.values() for d in v))
        for x in root.walk()
    ]
    bases = [
        x.args[1 if x.function == "qpochhammer" else -1]
        for x in nodes
        if isinstance(x, Call) and x.function.startswith("q")
    ]
    for place in (
        x.body if isinstance(x, Product) else x.denominator for x in nodes if isinstance(x, Product | Div)
    ):
        powers = (y for x in place.walk() if isinstance(x, Add) for y in x.walk() if isinstance(y, Pow))
        bases += [power.base for power in powers if not isinstance(power.exponent, Num)]
    return next(
        (name for base in bases for x in base.walk() if (name := variable_name(x)) in parameters), None
    )


def settings_of(subject: Subject) -> dict[str, Formula]:
    if not all(isinstance(x, int | Fraction) for x in subject.fixed.values()):
        raise Untranslatable("a parameter is a vector, or depends on n")
    if any("_" in name and name.rpartition("_")[2].isdigit() for name in subject.fixed):
        raise Untranslatable("a term of a sequence is fixed")
    return {name: number(x) for name, x in subject.fixed.items()}  # type: ignore[arg-type]


def returned_by(code: PythonCode, given: Mapping[str, Value], extras: Mapping[str, Value]) -> object:
    function, signature = code.home.load(), code.signature
    if not inspect.isfunction(function):
        raise Untranslatable("it is not a plain Python function")
    if "matrix" in signature.extras:
        raise Untranslatable("it computes with the matrix itself")
    arguments: dict[str, object] = {"ctx": source.CONTEXT} if signature.uses_context else {}
    arguments |= {**code.kwargs, **{name: extras[unescaped(name)] for name in signature.extras}}
    names = (
        [p for p in inspect.signature(function).parameters if p not in arguments]
        if signature.by_position
        else signature.arguments
    )
    return source.translate(
        function, arguments | {name: given[role] for name, role in zip(names, signature.arguments)}
    )


def is_term(name: str, sequences: frozenset[str]) -> bool:
    stem, _, place = name.rpartition("_")
    return stem in sequences and (not place or place.isdigit())


def node_of(returned: object) -> Node:
    if not isinstance(returned, Value):
        raise Untranslatable("it does not return a number")
    return returned.node


def identity(claim: Claim, poles_vanish: bool) -> Translation:
    """Conditions that are not linear in the integers are left out, so the statement may say more."""
    domain, code, fixed = claim.domain(), claim.code, settings_of(claim.subject)
    if isinstance(code, LatexCode):
        form = code.expression
    else:
        assert isinstance(code, PythonCode)
        kinds = {name: source.INT if name in domain.integers else source.NUMBER for name in domain.stated}
        given = returned_by(code, {name: Value(Symbol(name), kind) for name, kind in kinds.items()}, {})
        pairs = pairwise(map(node_of, given if isinstance(given, list) else [None]))
        form = Expression(And(tuple(Compare("=", a, b) for a, b in pairs)), {}, tuple(domain.stated))
    if not all(
        isinstance(link, Compare) and (link.relation, link.modulus) == ("=", None)
        for link in form.tree.children
    ):
        raise Untranslatable("only equalities are proved")
    sequences = frozenset(name[:-1] for name in domain.sequences)
    integers = [name for name in domain.integers if name not in fixed]
    solved = pinned.solved(domain)
    parameters = [x for x in domain.reals if x not in (*fixed, *solved) and not is_term(x, sequences)]
    q = base_q([(form.tree, form.definitions)], parameters)
    names = {name: name for name in integers + parameters}
    lower = Lowering(
        names | fixed,
        frozenset(names),
        form.definitions,
        q,
        poles_vanish and isinstance(code, LatexCode),
        sequences,
    )
    for name, node in solved.items():
        lower = replace(lower, names={**lower.names, name: lower.value(node)})
    links = [list(map(lower.value, link.children)) for link in form.tree.children]
    where = list(_linear_conditions(domain, replace(lower, definitions=domain.definitions), integers))

    def sides(point: Point, draw: Draw) -> list[Exact]:
        for name, node in solved.items():
            draw.values[name] = domain.evaluator.index(node, {x: draw(x) for x in domain.names_in(node)})
        values = {name: draw(name) for name in form.variables}
        return [
            to_exact(x)
            for link in code.bind(claim.subject, context("fraction"), draw, 1)(values)
            for x in link
        ]

    about = statement_of(integers, parameters, q, where, links)
    pinned.require_room(claim, about)
    special = uncovered(about, lower.shortcuts, pinned.positive(domain))
    return Translation(about, [x for link in links for x in link], sides, special)


def _linear_conditions(domain: Domain, lower: Lowering, integers: list[str]) -> Iterator[Formula]:
    for part in domain.conditions:
        if isinstance(part, Member) and isinstance(part.value, Symbol) and part.of != "P":
            continue
        if isinstance(part, Member) and part.of == "P":
            part = Compare("<=", Num(2), part.value)
        if domain.names_in(part).intersection(integers):
            try:
                statement_of(integers, [], None, [formula := lower.condition(part)], [[0, 0]]).goals()
            except (Untranslatable, Refused):
                continue
            yield formula
