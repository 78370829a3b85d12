"""Dots in a sum or a product."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import product
from typing import NamedTuple

from closedform.expression.bracketing import bracketed
from closedform.expression.conventions import Convention
from closedform.expression.linear import Linear, tidied
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Cases,
    Compare,
    Definition,
    Infinity,
    Neg,
    Node,
    Num,
    Product,
    Range,
    Sum,
    Symbol,
    free_names,
    substitute,
)
from closedform.latex.dots.fingerprints import TRIALS, fingerprint
from closedform.latex.dots.patterns import Axis, PatternSearch, PrintedTerm, last_positions
from closedform.latex.layout.items import Group, Item, has
from closedform.latex.reader import Reader
from closedform.latex.tokens import Token

_FEW_PRINTED, _MOST_PRINTED = 3, 12
_ADVICE = r"print more terms, or write a \sum or \prod"


@dataclass(frozen=True)
class Dots(Node):
    """Never left in a finished tree."""


class DottedRun(NamedTuple):
    term: Node
    last: Linear | None
    """The index runs from 0 to this, or without end."""


def has_dots(parts: list[Node]) -> bool:
    return Dots() in parts


def undotted(
    reader: Reader, kind: type[Sum] | type[Product], parts: list[Node], title: str = ""
) -> list[Node]:
    """Each run of terms around dots becomes one operator."""
    if not has_dots(parts):
        return parts
    at, index = parts.index(Dots()), next(reader.fresh())
    before, after = parts[:at], parts[at + 1 :]
    if not before or len(before) > _MOST_PRINTED:
        raise parts[at].place.refuse(f"no pattern leads up to these dots; {_ADVICE}")
    for dropped, used, runs in _readings(before, after, index, kind is Product):
        if len(runs) > 1:
            shown = " and ".join(bracketed(_operator(kind, index, run)) for run in runs[:2])
            raise parts[at].place.refuse(f"two patterns fit these dots, {shown}; {_ADVICE}")
        if runs and kind is Sum and used and _may_end_later(after[used - 1 : used + 1]):
            raise after[used].place.refuse("this may belong to the last term or stand after it; add brackets")
        if runs:
            convention = _how_sure(
                runs[0], len(before) - dropped + used, dropped, has_general_term=bool(used)
            )
            node = replace(_operator(kind, index, runs[0]), rests_on=convention)
            shown = bracketed(node)
            reader.assume(f"the dots stand for {shown.replace('sum', title, 1) if title else shown}")
            return [*before[:dropped], node, *undotted(reader, kind, after[used:])]
    raise parts[at].place.refuse(f"no pattern gives all the terms around these dots; {_ADVICE}")


def _how_sure(run: DottedRun, printed: int, dropped: int, *, has_general_term: bool) -> Convention:
    """The last term gives the rule of 1 + 2 + ... + n, but not that of 1 + nx + ... + x^n."""
    if not has_general_term:
        return Convention.FEW_TERMS if dropped else Convention.ENDLESS_DOTS
    length = free_names(run.last.node(run.term.place), {}) if run.last else set()
    is_linear = Linear.of(run.term).is_in_letters
    if printed <= _FEW_PRINTED and not is_linear and length & free_names(run.term, {}):
        return Convention.FEW_TERMS
    return Convention.DOTS


def _may_end_later(terms: list[Node]) -> bool:
    """As in 1 + 2 + ... + n - 1."""
    last, *following = map(Linear.of, terms)
    is_bare = bool(last.terms) and last.is_in_letters and not isinstance(terms[0], Add)
    return is_bare and bool(following) and not following[0].terms


def _readings(
    before: list[Node], after: list[Node], index: str, is_product: bool
) -> Iterator[tuple[int, int, list[DottedRun]]]:
    """How many terms stand outside the run before it, how many after the dots are in it, and what fits."""
    tail = after[: after.index(Dots())] if has_dots(after) else after
    beyond = after[len(tail) + 1 :]
    starts = [k for k in range(len(before)) if k == 0 or _stands_apart(before[k - 1], before[k:], is_product)]
    if not after:
        for start in starts:
            if len(before) - start >= (4 if start else 3):
                yield start, 0, runs_of(before[start:], [], index)
    if tail and has_dots(after) and not has_dots(beyond):  # the general term is printed in the middle
        for start in starts:
            runs = [
                x for run in runs_of(before[start:], tail, index) for x in _ended(run, before, beyond, index)
            ]
            yield start, len(after), runs
    ends = [
        k
        for k in range(min(len(tail), _MOST_PRINTED), 0, -1)
        if k == len(tail) or beyond or _stands_apart(tail[k], [*tail[k - 1 :: -1], *before[1:]], is_product)
    ]
    for start, end in sorted(product(starts, ends), key=lambda pair: pair[0] - pair[1]):
        yield start, end, runs_of(before[start:], tail[:end], index)


def _skeleton(node: Node) -> object:
    if isinstance(node, Neg):
        return _skeleton(node.operand)
    if Linear.of(node).is_in_letters:
        return None
    label = node.name if isinstance(node, Symbol) else node.function if isinstance(node, Call) else type(node)
    return label, tuple(map(_skeleton, node.children))


def _stands_apart(term: Node, run: list[Node], is_product: bool) -> bool:
    """Whether a term beside a run is of another kind, so that the pattern need not give it."""
    own, others = free_names(term, {}), free_names(run[0], {})
    return own != others or (
        _skeleton(term) != _skeleton(run[0]) and (len(run) > 1 or (is_product and bool(own)))
    )


def runs_of(head: list[Node], tail: list[Node], index: str) -> list[DottedRun]:
    """The different runs that begin and end so."""
    terms = [*head, *tail]
    search = PatternSearch(terms, head if len(head) > 1 else tail, [index])
    alternates = len({isinstance(term, Neg) for term in terms}) > 1
    found: dict[object, DottedRun] = {}
    for last in last_positions(head, tail[-1], len(terms) - 1) if tail else [None]:
        if last is not None and len(terms) == 2 and not _is_length(last):
            continue
        positions = [*map(Linear, range(len(head))), *(last - k for k in range(len(tail))[::-1] if last)]
        samples = [PrintedTerm((position,), term) for position, term in zip(positions, terms)]
        for term in search.fits(samples, [Axis(Symbol(index), lambda k: k)], may_alternate=alternates):
            later = tuple(search.value(term, [Linear(k)], 0) for k in (1, 2, 5, 6, 9, 14))
            found.setdefault(
                (later, last and fingerprint(last.node(term.place), 0, {})), DottedRun(term, last)
            )
    lengths = {run.last.constant: run for run in found.values() if run.last and not run.last.terms}
    is_count = len(terms) == 2 and len(lengths) == len(found) > 1  # as x_1 + ... + x_5
    return [lengths[max(lengths)]] if is_count else list(found.values())


def _is_length(last: Linear) -> bool:
    """Two terms alone do not show which way a run goes, so it must be plain which end is the greater."""
    return min(last.terms.values(), default=1) > 0 or last.terms.get(Symbol("n"), 0) > 0


def _ended(run: DottedRun, head: list[Node], tail: list[Node], index: str) -> Iterator[DottedRun]:
    if not tail:
        yield run._replace(last=None)
        return
    search = PatternSearch([], [], [index])
    for last in last_positions(head, tail[-1], len(head) + len(tail)):
        pairs = product(enumerate(reversed(tail)), TRIALS)
        if all(
            search.value(run.term, [last - k], trial) == fingerprint(x, trial, {}) for (k, x), trial in pairs
        ):
            yield run._replace(last=last)


def _operator(kind: type[Sum] | type[Product], index: str, run: DottedRun) -> Node:
    """Counted from where it is shortest to write."""
    place = run.term.place

    def counted_from(first: int) -> Node:
        term = tidied(substitute(run.term, {index: Add((Symbol(index), Neg(Num(first))), place=place)}))
        upper = Infinity(place=place) if run.last is None else (run.last + first).node(place)
        return kind((index,), term, And((Range(index, Num(first, place=place), upper),)), place=place)

    return min(map(counted_from, (1, 0, 2)), key=lambda node: len(list(node.walk())))


def folded(reader: Reader, function: str, parts: list[Node]) -> list[Node]:
    """The arguments of gcd, lcm, min or max, with those around dots as one, which a recurrence gives."""
    match undotted(reader, Sum, parts, function):
        case [*before, Sum((index,), term, And((Range(_, first, last),)))] if last != Infinity():
            return [*before, fold(reader, function, term, Range(index, first, last))]
    raise parts[0].place.refuse(f"{function} is read only over a list that ends with its last term")


def fold(reader: Reader, function: str, term: Node, over: Range) -> Node:
    name, k = next(reader.fresh([f"{function}'"])), Symbol(over.variable)
    earlier = Symbol(name, (Add((k, Neg(Num(1)))),), "_")
    rows = (And((Compare("=", k, over.lower),)), And((Compare(">", k, over.lower),)))
    body = Cases(rows, (term, Call(function, (earlier, term))), place=term.place)
    reader.definitions[name] = (Definition((over.variable,), "_", body),)
    return Symbol(name, (over.upper,), "_", place=term.place)


def values_or_dots(reader: Reader, group: Group) -> list[Node]:
    parts = group.holding(with_dots_apart(group.items)).parts("SEPARATOR")
    return [Dots(place=x.place) if x.only and x.only.kind == "DOTS" else reader.value(x) for x in parts]


def with_dots_apart(items: list[Item]) -> list[Item]:
    r"""With the commas that `1, 2 \dots n` and `k = 1 \dots n` leave out."""
    result: list[Item] = []
    for k, item in enumerate(items):
        around = [*items[max(k - 1, 0) : k], *items[k + 1 : k + 2]]
        is_range = has(around[:1], "NUMBER") and (k < 2 or items[k - 2].text in ("=", ","))
        if (
            item.kind == "DOTS"
            and (is_range or has(around, "SEPARATOR"))
            and not has(around, "SIGN", "OPERATOR", "RELATION")
        ):
            comma = Token(",", item.place, "SEPARATOR")
            result += [*([comma] if bool(result) and not has(result[-1:], "SEPARATOR") else []), item]
            if k + 1 < len(items) and items[k + 1].kind != "SEPARATOR":
                result.append(comma)
        else:
            result.append(item)
    return result
