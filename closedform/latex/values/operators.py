"""Sums and products, and how far they reach."""

from closedform.expression.conventions import Convention
from closedform.expression.tree import (
    And,
    Element,
    Node,
    Product,
    Sum,
    Symbol,
    free_names,
    members,
)
from closedform.latex.layout.items import group_of
from closedform.latex.layout.pieces import Piece
from closedform.latex.reader import Factor, Reader
from closedform.latex.values import tuples
from closedform.latex.values.limits import limits_of


def read_operator(reader: Reader, piece: Piece, rest: list[Piece]) -> tuple[Node, list[Factor]]:
    """The operator, and the factors that stand after it and not under it."""
    name, place = piece.atom.text, piece.atom.place
    if piece.lower is None or piece.after or piece.primes:
        raise place.refuse(rf"the range is not stated; write limits, as in \{name}_{{k=0}}^{{n}}")
    if not rest or rest[0].operator:
        raise place.refuse("nothing follows this operator; put its term in brackets")
    variables, links = limits_of(reader, piece, group_of(piece.lower.only, "set") or piece.lower, rest)
    if clash := [x for x in variables for line in reader.definitions.get(x, ()) if not line.shape]:
        raise place.refuse(f"{clash[0]} is both defined and an index here; rename one")
    sources = {
        x.value.name: x.collection
        for x in links
        if isinstance(x, Element) and isinstance(x.value, Symbol) and tuples.holds_tuples(x.collection)
    }
    with reader.binding({variable: sources.get(variable) for variable in variables}, members(links, "P")):
        factors = reader.factors(rest)
    for factor in factors:
        tuples.check_uses(factor.node, sources)
    end = _reach(reader, name, factors, {*variables, *(f"{variable}_" for variable in sources)})
    kind, where = Sum if name == "sum" else Product, And(tuple(links), place=place)
    convention = Convention.ALL_INTEGERS if kind is Sum and not links else None
    body = reader.product(factors[:end])
    return kind(variables, body, where, place=place, rests_on=convention), factors[end:]


def _reach(reader: Reader, name: str, factors: list[Factor], indices: set[str]) -> int:
    """A later operator is inside this one only if it uses an index."""
    uses = [k for k, factor in enumerate(factors) if free_names(factor.node, reader.definitions) & indices]
    last_use = max(uses, default=0)
    end = next((k for k in range(last_use + 1, len(factors)) if factors[k].is_open_ended), len(factors))
    for k, (operator, _, _) in enumerate(factors[1:end], 1):
        if operator and (operator.text == "mod" or (name == "prod" and k > last_use)):
            raise operator.place.refuse(f"what follows may be inside the {name} or after it; add brackets")
    return end
