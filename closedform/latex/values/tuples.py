r"""Sums over tuples whose length varies: `k_1 + \dots + k_m = n`, `1 \le i_1 < \dots < i_k \le n`."""

from collections.abc import Collection, Iterator

from closedform.expression.linear import Linear
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Compare,
    Element,
    Iverson,
    Member,
    Mul,
    Neg,
    Node,
    Num,
    Range,
    Sum,
    Symbol,
    free_names,
    substitute,
    variable_name,
)
from closedform.latex.layout.items import Group, Item, group_of, has, spelling
from closedform.latex.reader import Reader, call
from closedform.latex.tokens import Token
from closedform.latex.values.chains import relation

_EACH = "#"
_OF_TUPLES = ("abs", "sgn", "subsets", "difference", "tuples", "increasing")
_UNKNOWN = (
    r"these tuples are not read; bound them as in k_1 + \dots + k_m = n or 1 \le i_1 < \dots < i_k \le n"
)


def holds_tuples(collection: Node) -> bool:
    return isinstance(collection, Call) and collection.function not in ("set", "interval", "difference")


def check_uses(node: Node, names: Collection[str]) -> None:
    """A subset or a tuple is no number: it has a size, a sign, terms and members."""
    if (name := variable_name(node)) and name in names:
        raise node.place.refuse(f"{name} is not a number here; write its size or its terms")
    takes_one = node.function in _OF_TUPLES if isinstance(node, Call) else isinstance(node, Element | Compare)
    for child in node.children:
        if not (takes_one and variable_name(child)):
            check_uses(child, names)


def over_tuples(
    reader: Reader, lower: Group, upper: Node | None
) -> tuple[tuple[str, ...], list[Node]] | None:
    items = stack.items if (stack := group_of(lower.only, "grid")) else lower.items
    firsts = (
        x.text
        for x, mark, index in zip(items, items[1:], items[2:])
        if x.kind == "SYMBOL" and mark.text == "_" and spelling([index]) == "1"
    )
    name = next(firsts, None)
    if not name or not has(items, "DOTS") or name in reader.definitions:
        return None
    items, lengths, order = _with_runs_as_one(reader, items, name)
    with reader.binding({name: Symbol(name), _EACH: None}):
        links = reader.condition(lower.holding([Group("grid", lower.place, items)])).parts
    low, high, filters = None, upper, []
    for link in links:
        match _about_each(reader, link, name):
            case Compare("=" | ">=" | ">" as sign, _, bound) if sign != "=" or upper:
                low = (Linear.of(bound) + (sign == ">")).node(link.place)
            case Compare("<=" | "<" as sign, _, bound):
                high = (Linear.of(bound) - (sign == "<")).node(link.place)
            case None:
                filters.append(link)
            case Member(_, "Z"):
                pass
            case _:
                raise link.place.refuse(_UNKNOWN)
    source = next(_sources(reader, name, filters, lengths, (low, high), order), None)
    if source is None:
        raise lower.place.refuse(_UNKNOWN)
    index = next(reader.fresh())
    term, following = (Symbol(name, (x,), "_") for x in (Symbol(index), Add((Symbol(index), Num(1)))))
    length = call("abs", Symbol(name, place=lower.place))
    if order and source.function != "increasing":
        filters.append(_never(index, relation(order, term, following), Add((length, Neg(Num(1))))))
    if high and source.function not in ("increasing", "tuples"):
        filters.append(_never(index, Compare("<=", term, high), length))
    return (name,), [Element(Symbol(name), source, place=lower.place), *filters]


def _never(index: str, wanted: Node, last: Node) -> Node:
    """That no term up to `last` fails."""
    failures = Sum((index,), Add((Num(1), Neg(Iverson(And((wanted,)))))), And((Range(index, Num(1), last),)))
    return Compare("=", failures, Num(0))


def _with_runs_as_one(reader: Reader, items: list[Item], name: str) -> tuple[list[Item], list[Node], str]:
    """With `k_1, ..., k_m` and `k_1 < ... < k_m` as one term; and their lengths and order."""
    result: list[Item] = []
    lengths: list[Node] = []
    order, k = "", 0
    while k < len(items):
        is_first = [spelling([x]) for x in items[k : k + 3]] == [name, "_", "1"]
        end = _end_of_run(items, k) if is_first and has(items[k + 3 : k + 4], "SEPARATOR", "RELATION") else k
        if has(items[k:end], "DOTS"):
            assert isinstance(last := items[end - 1], Group)
            lengths.append(reader.value(last))
            order = items[k + 3].text if items[k + 3].kind == "RELATION" else order
            result += [*items[k : k + 2], last.holding([Token(_EACH, last.place, "SYMBOL")])]
            k = end
        else:
            result.append(items[k])
            k += 1
    return result, lengths, order


def _end_of_run(items: list[Item], start: int) -> int:
    name, joiner = items[start].text, items[start + 3].text
    end = k = start + 3
    while (ahead := [x.text for x in items[k : k + 3]])[:1] == [joiner] and ahead[1:2] in ([name], ["..."]):
        k += 4 if ahead[1:] == [name, "_"] else 2
        end = k if ahead[1:] == [name, "_"] else end
    return end


def _about_each(reader: Reader, link: Node, name: str) -> Node | None:
    """The link with the term on its left, if it is about every term."""

    def is_each(node: Node) -> bool:
        index = (
            variable_name(node.args[0])
            if isinstance(node, Symbol) and node.name == name and node.args
            else None
        )
        return bool(index and not reader.knows(index))

    if isinstance(link, Compare) and is_each(link.right):
        flipped = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}.get(link.relation, link.relation)
        return relation(flipped, link.right, link.left)
    if _EACH in free_names(link, {}) and not is_each(link.children[0]):
        raise link.place.refuse(_UNKNOWN)
    return link if is_each(link.children[0]) else None


def _sources(
    reader: Reader,
    name: str,
    filters: list[Node],
    lengths: list[Node],
    bounds: tuple[Node | None, Node | None],
    order: str,
) -> Iterator[Call]:
    """Collections that hold all the tuples wanted, the smallest first."""
    low, high = bounds
    for link in filters:
        match link:
            case Compare(
                "=" | "<=" as sign, Sum((index,), body, And((Range(_, Num(1), length),))), total, None
            ):
                term, body = Symbol(name, (Symbol(_EACH),), "_"), substitute(body, {index: Symbol(_EACH)})
                if low is None:
                    reader.assume(f"each {name}_i ≥ 0")
                if body == term and sign == "=":
                    yield call("compositions", total, length, low or Num(0))
                elif body == term and low in (None, Num(0), Num(1)):
                    yield call("tuples", call("interval", low or Num(0), high or total), length)
                elif body == Mul((Symbol(_EACH), term)) and sign == "=" and low in (None, Num(0)):
                    yield call("multiplicities", total, length)
    if low and high and lengths:
        yield call("increasing" if order == "<" else "tuples", call("interval", low, high), lengths[0])
