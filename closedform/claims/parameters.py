"""The parameters of a claim about a matrix, as a domain to be sampled."""

from collections.abc import Mapping, Sequence
from typing import Any

from closedform.expression.domain import Domain
from closedform.expression.names import is_sequence
from closedform.expression.tree import (
    Add,
    And,
    Compare,
    Expression,
    MatrixOf,
    Node,
    Num,
    Symbol,
    free_names,
)


def parameter_domain(forms: Sequence[Expression], condition: And, fixed: Mapping[str, Any]) -> Domain:
    """Over n and the free symbols of the entries and determinants in `forms`."""
    definitions = {name: lines for form in forms for name, lines in form.definitions.items()}
    indices = {name for form in forms for name in form.variables[1:]}
    used = ((part, free_names(part, definitions)) for part in condition.parts)
    kept = {part: names for part, names in used if not any(x in indices or is_sequence(x) for x in names)}
    stated = ("n", *sorted(set().union(*kept.values()) - {"n", "pi", "e"}))

    def closed(form: Expression) -> Node:
        return (
            MatrixOf(form.variables[1:], form.tree, Num(1), Symbol("n")) if form.variables[1:] else form.tree
        )

    where = And((Compare(">=", Symbol("n"), Num(1)), *kept), place=condition.place)
    whole = Expression(Add(tuple(map(closed, forms))), definitions, stated)
    return Domain(Expression(where, definitions, stated), whole, fixed)
