r"""An author's own notation, such as \mathbb{E}[X_n], as a pattern whose small letters are its arguments."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from closedform.latex.layout.items import Group, Item, has, spelling, within
from closedform.latex.tokens import Token

Found = dict[str, list[Item]]


class Template(NamedTuple):
    name: str
    pattern: list[Item]
    """A token of the kind FORMAL stands for an argument."""

    @staticmethod
    def of(head: list[Item], taken: Sequence[str]) -> "Template":
        pattern = _with_formals(head)
        words = (
            x.text
            for x in within(pattern)
            if x.kind in ("SYMBOL", "NAME", "SET", "FUNCTION") or x.text == "binom"
        )
        name = "".join(filter(str.isalnum, "".join(word.split("(")[-1] for word in words))) or "bracket"
        if len(name) == 1:
            name += "'"
        while name in taken:
            name += "'"
        return Template(name, pattern)

    @property
    def formals(self) -> list[str]:
        return list(dict.fromkeys(x.text for x in within(self.pattern) if x.kind == "FORMAL"))

    def arguments(self, items: list[Item]) -> list[Group] | None:
        """If `items` are one use of it."""
        found = next(_matches(self.pattern, items, {}), None) if len(items) == len(self.pattern) else None
        return None if found is None else [Group("{", found[x][0].place, found[x]) for x in self.formals]


def with_uses_marked(items: list[Item], templates: Sequence[Template]) -> list[Item]:
    """Each use becomes a group "defined", of the name and the arguments."""
    result: list[Item] = []
    k = 0
    while k < len(items):
        item, length = items[k], 1
        for template in () if result and result[-1].kind == "SCRIPT" else templates:
            if (arguments := template.arguments(items[k : k + len(template.pattern)])) is not None:
                item = Group("defined", item.place, [Token(template.name, item.place, "NAME"), *arguments])
                length = len(template.pattern)
                break
        result.append(item)
        k += length
    return result


def _with_formals(items: list[Item]) -> list[Item]:
    """A letter with a subscript or arguments of its own is a name."""
    result: list[Item] = []
    for item, following in zip(items, [*(x.text for x in items[1:]), ""]):
        if isinstance(item, Group):
            result.append(Group(item.text, item.place, _with_formals(item.items)))
        else:
            is_small = item.kind == "SYMBOL" and item.text.islower() and item.text.isalpha()
            result.append(
                item._replace(kind="FORMAL") if is_small and following not in ("_", "(", "[") else item
            )
    return result


def _matches(pattern: list[Item], items: list[Item], found: Found) -> Iterator[Found]:
    if not pattern or len(items) < len(pattern):
        if not pattern and not items:
            yield found
        return
    first, item = pattern[0], items[0]
    if first.kind == "FORMAL":
        for end in range(1, len(items) - len(pattern) + 2):
            part = items[:end]
            is_value = part[-1].kind in ("SYMBOL", "NUMBER", "GROUP", "BANG", "PRIME")
            if has(part, "SEPARATOR", "RELATION", "ROW", "COLUMN"):
                return
            if is_value and spelling(found.get(first.text, part)) == spelling(part):
                yield from _matches(pattern[1:], items[end:], {**found, first.text: part})
    elif (first.kind, first.text) == (item.kind, item.text):
        for inner in (
            _matches(first.items, item.items, found)
            if isinstance(first, Group) and isinstance(item, Group)
            else [found]
        ):
            yield from _matches(pattern[1:], items[1:], inner)
