r"""The ways to print {}_pF_q and {}_r\phi_s."""

from closedform.expression.tree import (
    And,
    Call,
    Div,
    Infinity,
    Mul,
    Neg,
    Node,
    Num,
    Pow,
    Range,
    Sum,
    Symbol,
    combine,
    number,
    variable_name,
)
from closedform.latex.layout.items import Group, Item, group_of, spelling, trimmed
from closedform.latex.layout.pieces import Piece
from closedform.latex.reader import Reader, call
from closedform.latex.tokens import Token


def is_hypergeometric(reader: Reader, piece: Piece, rest: list[Piece]) -> bool:
    """With its orders printed, or as an F whose parameters are stacked or parted by semicolons."""
    bracket = rest[0].bracket("(", "[") if rest else None
    is_plain_f = (
        piece.atom.text == "F" and not reader.knows("F") and bracket and len(_parameters(bracket)) == 3
    )
    return piece.atom.kind in ("HYPERGEOMETRIC", "BASIC") or bool(is_plain_f and piece.is_plain)


def read_hypergeometric(reader: Reader, piece: Piece, rest: list[Piece]) -> Node:
    place, is_basic = piece.atom.place, piece.atom.kind == "BASIC"
    bracket = rest[0].bracket("(", "[") if rest and piece.is_plain else None
    printed = _parameters(bracket) if bracket else []
    rows = [[] if spelling(row.items) in ("", "-") else reader.values(row) for row in printed]
    p, q = map(len, rows[:2]) if piece.atom.kind == "SYMBOL" else map(int, piece.atom.text)
    values = [value for row in rows for value in row]
    if len(values) != p + q + 1 + is_basic or (len(rows) > 2 and list(map(len, rows[:2])) != [p, q]):
        last = "its base and its argument" if is_basic else "its argument"
        raise place.refuse(f"this series takes {p} upper and {q} lower parameters, then {last}")
    if is_basic:
        return reader.decorated(_basic(reader, values[:p], values[p:-2], *values[-2:]), rest.pop(0))
    return reader.decorated(Call("hypergeometric", (Num(p), Num(q), *values), place=place), rest.pop(0))


def _basic(reader: Reader, above: list[Node], below: list[Node], q: Node, z: Node) -> Node:
    """In Gasper and Rahman's convention. A parameter q^{-n} ends it."""
    k = Symbol(next(reader.fresh()), place=z.place)
    top: list[Node] = [call("qpochhammer", a, q, k) for a in above]
    bottom = [call("qpochhammer", b, q, k) for b in (q, *below)]
    if excess := len(bottom) - len(top):
        factor = Mul((Pow(Neg(Num(1)), k), Pow(q, call("binomial", k, Num(2)))))
        top = [*top, Pow(factor, number(excess, z.place))]
    ends = (
        a.exponent.operand
        for a in above
        if isinstance(a, Pow) and a.base == q and isinstance(a.exponent, Neg)
    )
    last = next(
        (end for end in ends if variable_name(end) in tuple("klmnN") or isinstance(end, Num)), Infinity()
    )
    term = Div(combine(Mul, [*top, Pow(z, k)]), combine(Mul, bottom), place=z.place)
    return Sum((k.name,), term, And((Range(k.name, Num(0), last),)), place=z.place)


def _parameters(group: Group) -> list[Group]:
    """The upper ones, the lower ones and the argument, as far as they are printed apart."""
    rows: list[list[Item]] = [[]]
    for before, item in zip([None, *group.items], group.items):
        if inner := group_of(item, "grid", "at"):
            rows[-1:] = [*(row.items for row in _parameters(inner)), []]
        elif (
            item.kind in ("ROW", "RELATION")
            or item.text == ";"
            or (item.text == "," and group_of(before, "grid"))
        ):
            if not group_of(before, "grid", "at"):
                rows.append([])
        else:
            rows[-1].append(Token(",", item.place, "SEPARATOR") if item.kind == "COLUMN" else item)
    return [group.holding(_without_repeated_commas(row)) for row in (rows if rows[-1] else rows[:-1])]


def _without_repeated_commas(row: list[Item]) -> list[Item]:
    solid = [item for item in trimmed(row) if item.kind != "GAP"]
    return [b for a, b in zip([None, *solid], solid) if not (a and a.kind == b.kind == "SEPARATOR")]
