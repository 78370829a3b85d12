r"""Sides with relations between them, as in `a = b \equiv c \pmod p`."""

from typing import NamedTuple, cast, get_args

from closedform.expression.tree import Compare, Node, Num, Relation
from closedform.latex.layout.items import JOINERS, Group, Item, group_of, has, within
from closedform.latex.reader import call
from closedform.latex.vocabulary import INEXACT

_CONGRUENCES = {"equiv": "=", "!equiv": "!="}


class RelationChain(NamedTuple):
    sides: list[Group]
    relations: list[str]
    moduli: list[Group | None]
    """One for each relation."""


def chain_of(group: Group) -> RelationChain:
    """A modulus belongs to the congruences since the last one."""
    relations = [item.text for item in group.items if item.kind == "RELATION"]
    congruent = [name for name in _CONGRUENCES if name in relations]
    sides = group.parts("RELATION")
    moduli: list[Group | None] = [None] * len(relations)
    start, named = 0, [item for item in within(group.items) if item.text == "mod"]
    for k, side in enumerate(sides[1:], 1):
        if (at := _modulus_at(side.items, named, is_congruence=bool(congruent))) is None:
            continue
        sides[k], printed = side.holding(side.items[:at]), side.items[at:]
        modulus = printed[0].items if isinstance(printed[0], Group) else printed
        for link in (link for link in range(start, k) if relations[link] in (congruent or ("=", "!="))):
            moduli[link] = side.holding(modulus[modulus[0].text == "mod" :])
        if not any(moduli[start:k]):
            raise side.place.refuse(r"a modulus belongs with \equiv")
        start = k
    return RelationChain(sides, relations, moduli)


def _modulus_at(side: list[Item], named: list[Item], *, is_congruence: bool) -> int | None:
    """`named` is each mod in the chain."""
    if has(side[-2:-1], "MODULO"):
        return len(side) - 2
    bracket = group_of(side[-1], "(", "[") if side[1:] and side[-2].kind not in JOINERS else None
    if (
        bracket
        and bracket.items
        and (bracket.items[0] in named or (is_congruence and bracket.only and not named))
    ):
        return len(side) - 1  # as in k \equiv 1 (2)
    # With no \equiv, \bmod is a remainder, and so is a mod on several sides.
    words = named if is_congruence else [item for item in named if item.kind == "MOD" and len(named) == 1]
    return next((k for k, item in enumerate(side) if item in words), None)


def relation(name: str, left: Node, right: Node, modulus: Node | None = None) -> Compare:
    if name == "perp":
        return Compare("=", call("gcd", left, right), Num(1), place=left.place)
    if name in INEXACT:
        raise right.place.refuse(f"{name} is not checked; only exact relations between values are")
    name = _CONGRUENCES.get(name, name)
    if name not in get_args(Relation):
        raise right.place.refuse("a claim about sets is not checked; state it as a condition")
    return Compare(cast(Relation, name), left, right, modulus, place=left.place)
