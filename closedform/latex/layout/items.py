"""Tokens nested by their brackets, and ways to take a list of them apart."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from closedform.errors import UsageError
from closedform.expression.place import Place
from closedform.latex import vocabulary as known
from closedform.latex.tokens import Token

JOINERS = ("SIGN", "OPERATOR", "RELATION")
BREAKS = ("ROW", "COLUMN", "GAP")


@dataclass
class Group:
    """A bracket and its contents. A command such as frac holds one group for each argument."""

    text: str
    place: Place
    items: list["Item"]
    kind = "GROUP"

    @property
    def only(self) -> "Item | None":
        return self.items[0] if len(self.items) == 1 else None

    @property
    def arguments(self) -> list["Group"]:
        return [item for item in self.items if isinstance(item, Group)]

    def holding(self, items: Iterable["Item"]) -> "Group":
        listed = list(items)
        return Group("{", listed[0].place if listed else self.place, listed)

    def parts(self, *kinds: str) -> list["Group"]:
        return [self.holding(part) for part in split(self.items, *kinds)]

    def cells(self) -> list[list["Group"]]:
        rows = [row for row in self.parts("ROW") if any(item.kind != "GAP" for item in row.items)]
        return [[row.holding(joined(cell.items)) for cell in row.parts("COLUMN")] for row in rows]


Item = Token | Group


def group_of(item: Item | None, *texts: str) -> Group | None:
    return item if isinstance(item, Group) and item.text in texts else None


def split(items: Iterable[Item], *kinds: str) -> list[list[Item]]:
    parts: list[list[Item]] = [[]]
    for item in items:
        if item.kind in kinds:
            parts.append([])
        else:
            parts[-1].append(item)
    return parts


def has(items: Iterable[Item], *kinds: str) -> bool:
    return any(item.kind in kinds for item in items)


def carrier(items: list[Item]) -> str:
    """The kind of the last item, not counting its scripts."""
    end = len(items)
    while end > 2 and items[end - 2].kind == "SCRIPT":
        end -= 2
    return items[end - 1].kind if items else ""


def within(items: Iterable[Item]) -> Iterator[Item]:
    """At every depth."""
    for item in items:
        yield item
        if isinstance(item, Group):
            yield from within(item.items)


def letters_in(items: Iterable[Item]) -> set[str]:
    return {item.text for item in within(items) if item.kind == "SYMBOL"}


def spelling(items: Iterable[Item]) -> str:
    return "".join(item.text for item in within(items) if isinstance(item, Token))


def states(items: list[Item]) -> bool:
    """Whether this is a statement, and not a value."""
    if inner := group_of(items[0], "(", "{", "grid") if len(items) == 1 else None:
        return any(map(states, split(inner.items, "ROW")))
    return has(items, "RELATION", "ADJECTIVE", "NOT")


def trimmed(items: list[Item]) -> list[Item]:
    """Without punctuation, or a word such as "if", at either end."""
    solid = [k for k, item in enumerate(items) if item.kind not in ("SEPARATOR", "POINT", *BREAKS)]
    return items[solid[0] : solid[-1] + 1] if solid else []


def joined(*lines: list[Item]) -> list[Item]:
    """Without breaks. An operator printed on both sides of one counts once."""
    result: list[Item] = []
    for line in (part for items in lines for part in split(items, *BREAKS) if part):
        if result and line[0].kind in JOINERS and result[-1].text == line[0].text:
            if line[0].text == "-":
                raise line[0].place.refuse("a minus on both sides of a break is ambiguous; keep one")
            result.pop()
        result += line
    return result


def unreadable(item: Item) -> UsageError:
    """Why this cannot stand where a value must."""
    shown = item.text if item.text.isprintable() else repr(item.text)
    if item.kind == "FAULT":
        return item.place.refuse(item.text)
    if item.kind in ("UNKNOWN", "NAME"):
        advice = known.ADVICE.get(item.text, r"write it out, or define it with --let or \newcommand")
        return item.place.refuse(f"cannot read {shown}: {advice}")
    if item.kind in ("TEXT", "REMARK", "REASON"):
        return item.place.refuse(f"cannot read the text '{shown}'; write it as a formula, or remove it")
    if item.kind == "LIMIT" or item.text in known.INEXACT:
        return item.place.refuse(f"{item.text} is not checked; only exact relations between values are")
    return item.place.refuse(
        {
            "POINT": r"a full stop inside the formula; for a product write \cdot",
            "RELATION": "a condition is not a value; for 1 or 0 put it in square brackets",
            "SEPARATOR": "a list is not a value; if it holds a function's arguments, define it with --let",
            "SET": r"a set can only follow \in",
            "OTHERWISE": "'otherwise' belongs in the last row of cases",
            "DOTS": r"these dots stand in no sum or product; write a \sum or \prod",
        }.get(item.kind, f"{shown} cannot stand here; add the missing operand, or braces around an argument")
    )


def refuse_faults(items: Iterable[Item]) -> None:
    for item in within(items):
        if item.kind == "FAULT":
            raise unreadable(item)
