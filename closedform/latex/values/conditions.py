r"""Reads lists of conditions, such as `n \ge 1, 1 \le i, l \le n`."""

from itertools import pairwise

from closedform.expression.tree import And, Neg, Node, Not, Or, combine
from closedform.latex.dots.runs import Dots, values_or_dots, with_dots_apart
from closedform.latex.layout.items import (
    JOINERS,
    Group,
    Item,
    group_of,
    has,
    spelling,
    split,
    states,
    trimmed,
    within,
)
from closedform.latex.reader import Reader
from closedform.latex.tokens import Token
from closedform.latex.values import sets
from closedform.latex.values.chains import chain_of, relation
from closedform.latex.values.commas import ROW, Part, is_variable, share_commas
from closedform.latex.values.lists import among, each_term, not_among

_OF_SETS = ("in", "notin", "subseteq", "subset", "subsetneq")


def read_condition(reader: Reader, group: Group) -> And:
    alternatives: list[list[Part]] = [[]]
    for separator, items in _separated(group):
        if separator == "or":
            alternatives.append([])
        alternatives[-1].append(_part(reader, separator, group.holding(items)))
    if not all(alternatives):
        raise group.place.refuse("a condition is missing here; complete it")
    merged = [share_commas(parts) for parts in alternatives]
    if len(merged) > 1 and any(len(parts) > 1 for parts in merged):
        raise group.place.refuse("'and' mixed with 'or' is ambiguous; add brackets")
    conjunctions = [
        And(tuple(x for part in parts for x in _links(reader, part)), place=group.place) for parts in merged
    ]
    return conjunctions[0] if len(conjunctions) == 1 else And((combine(Or, conjunctions),), place=group.place)


def _separated(group: Group) -> list[tuple[str, list[Item]]]:
    """The rows of a stack are parted as by commas."""
    stack = group_of(group.only, "grid")
    printed = [
        x for x in with_dots_apart(trimmed(stack.items if stack else group.items)) if x.kind != "COLUMN"
    ]
    found: list[tuple[str, list[Item]]] = [("", [])]
    for k, item in enumerate(printed):
        separator, items = found[-1]
        if item.kind == "GAP" and _is_within_one(items, printed[k + 1 : k + 2]):
            continue
        text = {"SEPARATOR": item.text, "ROW": ROW, "GAP": ";"}.get(item.kind)
        if text in ("then", "so"):
            raise item.place.refuse("an implication is not read as a condition; write it with 'or'")
        is_residue = text == "," and "equiv" in [x.text for x in items] and "mod" not in spelling(items)
        if text is None or (is_residue and _ends_in_modulus(printed[k:])):
            items.append(item)
        elif items:
            found.append((text, []))
        elif item.kind == "SEPARATOR" and separator in ("", ",", ROW, ";"):
            found[-1] = (text, items)
    return [pair for pair in found if pair[1]]


def _ends_in_modulus(items: list[Item]) -> bool:
    r"""As the rest of `p \equiv 1, 4 \pmod 5` does."""
    return any(item.text == "mod" for item in within(split(items, "RELATION")[0]))


def _is_within_one(before: list[Item], after: list[Item]) -> bool:
    """Whether a gap stands inside a condition."""
    is_modulus = has(after, "MODULO", "MOD") or spelling(after).startswith("mod")
    is_open = has(before[-1:], *JOINERS) or all(item.kind in ("ADJECTIVE", "NOT") for item in before)
    return is_modulus or is_open or has(after, "RELATION") or (has(after, "ADJECTIVE") and not states(before))


def _part(reader: Reader, separator: str, group: Group) -> Part:
    first, *rest = items = group.items
    if first.kind == "NOT" and not has(rest[:1], "ADJECTIVE"):
        return Part.whole(separator, Not(read_condition(reader, group.holding(rest)), place=group.place))
    if (bracket := group_of(group.only, "(", "{")) and states(items):
        return Part.whole(separator, read_condition(reader, bracket))
    if has(rest, "NOT") and has(items, "RELATION"):
        raise group.place.refuse("write this 'not' before its condition")
    adjectives = [item for item in items if item.kind in ("ADJECTIVE", "NOT")]
    sides, relations, moduli = chain_of(group.holding(item for item in items if item not in adjectives))
    pair = group_of(sides[0].only, "(")
    if pair and len(pair.parts("SEPARATOR")) == 2 and relations in (["="], [">"]):
        reader.assume("in a condition, (a, b) is the greatest common divisor")
        sides[0] = pair.holding([Token("gcd", pair.place, "FUNCTION"), pair])
    elif (
        pair
        and has(pair.items, "SEPARATOR")
        and relations == ["in"]
        and spelling(sides[1].items[-2:-1]) == "^"
    ):
        sides = [pair, sides[1].holding(sides[1].items[:-2])]  # as (i, j) in [n]^2
    is_bare = adjectives and not sides[0].items
    positions = [[]] if is_bare else [_operands(reader, *pair) for pair in zip(["", *relations], sides)]
    return Part(separator, positions, relations, moduli, adjectives, first.kind == "ADJECTIVE")


def _operands(reader: Reader, after: str, side: Group) -> list[Node]:
    if after in _OF_SETS:
        return [sets.Pending(side, place=side.place)]
    if (pair := group_of(side.only, "(", "[")) and has(pair.items, "SEPARATOR"):
        raise pair.place.refuse("a pair is not read in a condition; state it for each component")
    if after in ("=", "!=", "equiv", "!equiv") and "pm" in [x.text for x in side.items]:
        return [x for part in side.parts("SEPARATOR") for x in _both_signs(reader, part)]
    return values_or_dots(reader, side)


def _both_signs(reader: Reader, value: Group) -> list[Node]:
    r"""As in `p \equiv \pm 1 \pmod 8`."""
    if [x.text for x in value.items if x.kind == "SIGN"] != ["pm"] or value.items[0].text != "pm":
        return [reader.value(value)]
    size = reader.value(value.holding(value.items[1:]))
    return [size, Neg(size, place=size.place)]


def _links(reader: Reader, part: Part) -> list[Node]:
    if part.nested:
        return list(part.nested.parts) if isinstance(part.nested, And) else [part.nested]
    positions = list(map(each_term, part.positions))
    links = [
        link
        for name, modulus, (lefts, rights) in zip(part.relations, part.moduli, pairwise(positions))
        for left in lefts
        for link in _related(reader, name, left, rights, reader.value(modulus) if modulus else None)
    ]
    if part.adjectives:
        subjects = next((operands for operands in positions if all(map(is_variable, operands))), positions[0])
        links += sets.described(subjects, [word.text for word in part.adjectives])
    if stray := next((x for link in links for x in link.walk() if isinstance(x, Dots | sets.Pending)), None):
        raise stray.place.refuse(r"this cannot stand in a condition; write one such as 0 \le k \le n")
    return links


def _related(reader: Reader, name: str, left: Node, rights: list[Node], modulus: Node | None) -> list[Node]:
    if isinstance(collection := rights[0], sets.Pending):
        return sets.related(reader, name, left, collection.group)
    if name in ("=", "!=") and rights[1:] and not modulus:
        return (among if name == "=" else not_among)(left, rights)
    links: list[Node] = [relation(name, left, right, modulus) for right in rights]
    return [combine(Or, links)] if name in ("=", "equiv") else links
