"""What a sum or a product runs over."""

from collections.abc import Collection

from closedform.expression.bracketing import bracketed
from closedform.expression.tree import (
    Add,
    And,
    Compare,
    Element,
    Infinity,
    Member,
    Mul,
    Node,
    Num,
    Range,
    Symbol,
    free_names,
    members,
    number,
    variable_name,
)
from closedform.latex.layout.items import Group, group_of, letters_in, states, within
from closedform.latex.layout.pieces import Piece
from closedform.latex.layout.usage import INDEX_LETTERS
from closedform.latex.reader import Reader
from closedform.latex.values import tuples
from closedform.latex.values.chains import relation

_ORDERS = ("<", "<=", ">", ">=")

Limits = tuple[tuple[str, ...], list[Node]]
"""The variables that are bound, and the conditions on them."""


def limits_of(reader: Reader, piece: Piece, lower: Group, rest: list[Piece]) -> Limits:
    place, upper = piece.atom.place, _upper(reader, piece.upper) if piece.upper else None
    if found := tuples.over_tuples(reader, lower, upper):
        return found
    if states(lower.items):
        variables, links = _stated(reader, piece, reader.condition(lower), upper)
    elif upper and (name := _unnamed_index(reader, piece, rest)):
        reader.assume(f"the index is {name}")
        variables, links = (name,), [Range(name, reader.value(lower), upper, place=place)]
    else:
        variables, links = tuple(variable_name(x) or "" for x in reader.values(lower)), []
        if not all(variables) or upper:
            raise place.refuse(r"the range is not stated; write limits, as in \sum_{k=0}^{n}")
    if limits := next((link for link in links if isinstance(link, Range)), None):
        if not reader.bound and upper != Infinity() and not free_names(limits.lower, {}):
            reader.extent = limits.lower, limits.upper
        return variables, links
    indices = [Symbol(name, place=place) for name in variables]
    links += (
        _of_indices(reader, piece, indices, links, rest)
        or _of_primes(reader, piece, links, indices)
        or _of_parts(reader, indices, links)
    )
    return variables, links + [relation("<=", index, upper) for index in indices if upper]


def _stated(reader: Reader, piece: Piece, printed: And, upper: Node | None) -> Limits:
    links = [with_plain_names(link, reader) for link in printed.parts]
    starts = [start[0] for link in links if (start := _start(link))]
    variables = tuple(dict.fromkeys(starts if upper and starts else _bound_by(reader, links)))
    if not variables:
        raise piece.atom.place.refuse(
            "every variable under this operator is already in use; give the index a new letter"
        )
    if not upper and len(starts) == len(links):
        raise piece.atom.place.refuse(r"the upper limit is missing; write it, or \infty")
    links = [with_plain_names(link, reader, variables) for link in printed.parts]
    return variables, [
        Range(*start, upper, place=x.place) if upper and (start := _start(x)) else x for x in links
    ]


def _start(link: Node) -> tuple[str, Node] | None:
    match link:
        case Compare("=", Symbol(name, ()), first, None):
            return name, first
    return None


def with_plain_names(node: Node, reader: Reader, only: Collection[str] | None = None) -> Node:
    """With x_1 as a variable of that name, and not a term of a sequence."""
    match node:
        case Symbol(name, (Num(int(index)),), "_") if index < 10**6:
            is_term = name in reader.definitions or reader.bound.get(name)
            if not is_term and (only is None or f"{name}_{index}" in only):
                return Symbol(f"{name}_{index}", place=node.place)
    return node.map(lambda child: with_plain_names(child, reader, only))


def _unnamed_index(reader: Reader, piece: Piece, rest: list[Piece]) -> str | None:
    r"""The one letter of the term that can be meant in \sum_1^n."""
    used = letters_in(part for x in rest for part in (x.atom, x.lower, x.upper) if part)
    unused = set("ijklmnr") - letters_in(filter(None, (piece.lower, piece.upper)))
    found = [name for name in used & unused if not reader.knows(name)]
    return found[0] if len(found) == 1 else None


def _upper(reader: Reader, upper: Group) -> Node:
    """An upper limit is rounded down anyway, so [n/2] is n/2 either way."""
    upper = upper.holding(upper.items[2:]) if [x.text for x in upper.items[1:2]] == ["="] else upper
    return reader.value(group_of(upper.only, "[") or upper)


def _bound_by(reader: Reader, links: list[Node]) -> list[str]:
    """Variables between two bounds, and the new ones that a condition is about."""

    def new(*nodes: Node) -> list[str]:
        names = (variable_name(part) for node in nodes for part in node.walk())
        return [name for name in names if name and not reader.knows(name) and name not in ("pi", "e")]

    orders = [link for link in links if isinstance(link, Compare) and link.relation in _ORDERS]
    middles = (a.right for a in orders for b in orders if (a.right, a.right.place) == (b.left, b.left.place))
    between = [name for middle in middles if (name := variable_name(middle))]
    found = list(between)
    for link in links:
        subject, *others = link.children
        is_pair = len(links) == 1 and {variable_name(x) for x in link.children} <= INDEX_LETTERS
        if isinstance(link, Element) and (name := variable_name(subject)):
            found.append(name)
        elif reader.is_about_matrix or is_pair:
            found += new(link)
        elif free_names(link, {}).isdisjoint(between):
            found += new(subject) or ([] if found and free_names(subject, {}) else new(*others[:1]))
    return found or _used_again(reader, links[0])


def _used_again(reader: Reader, link: Node) -> list[str]:
    r"""The letter that `n \ge 0` or `d \mid n` binds although it is in use."""
    name = variable_name(link.children[0])
    is_relative = isinstance(link, Compare) and link.relation != "divides" and free_names(link.right, {})
    return [name] if name and (name in reader.bound or not is_relative) else []


def _of_indices(
    reader: Reader, piece: Piece, indices: list[Symbol], links: list[Node], rest: list[Piece]
) -> list[Node]:
    r"""\prod_{i<j} runs over the indices of the matrix, or over those printed last."""

    def is_relative(link: Node) -> bool:
        is_order = isinstance(link, Compare) and link.relation in ("!=", *_ORDERS)
        return is_order and all(variable_name(side) not in (None, "n", "N") for side in link.children)

    if not all(map(is_relative, links)):
        return []
    has_terms = any(x.lower or "_" in [y.text for y in within([x.atom])] for x in rest)
    if reader.is_about_matrix and (links or has_terms or piece.atom.text == "prod"):
        first, last = number(reader.base, piece.atom.place), reader.last_index
    elif (
        reader.extent
        and links
        and (len(indices) > 1 or all(x.relation == "!=" for x in links if isinstance(x, Compare)))
    ):
        first, last = reader.extent
        reader.assume(f"{', '.join(x.name for x in indices)} = {bracketed(first)}..{bracketed(last)}")
    else:
        return []
    return [
        *(relation(">=", x, first) for x in indices),
        *(relation("<=", x, last) for x in indices if not piece.upper),
    ]


def _of_primes(reader: Reader, piece: Piece, links: list[Node], indices: list[Symbol]) -> list[Node]:
    r"""\prod_{p \mid n} and \sum_{p \le x} run over primes."""
    if stated := [index for index in indices if index.name in members(links, "P")]:
        return [relation(">=", index, Num(2)) for index in stated]
    is_usual = all(
        isinstance(x, Compare) and x.relation in ("divides", "!divides", "<", "<=") and x.left in indices
        for x in links
    )
    if indices != [Symbol("p")] or not is_usual or not (links or piece.atom.text == "prod"):
        return []
    reader.assume("p runs over the primes")
    return [Member(indices[0], "P", place=piece.atom.place), relation(">=", indices[0], Num(2))]


def _of_parts(reader: Reader, indices: list[Symbol], links: list[Node]) -> list[Node]:
    r"""The parts of \sum_{i+j=n} are not negative, and the factors of \sum_{ab=n} are positive."""
    match links:
        case [Compare("=", Mul(factors), total, None)] if len(indices) > 1 and list(factors) == indices:
            return [relation("divides", index, total) for index in indices]
        case [Compare("=", Add(terms), _, None)] if len(indices) > 1:
            if all((x.factors[-1] if isinstance(x, Mul) else x) in indices for x in terms):
                reader.assume(f"{', '.join(x.name for x in indices)} ≥ 0")
                return [relation(">=", index, Num(0)) for index in indices]
    return []
