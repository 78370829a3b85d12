"""Recognises the left side of `M_{ij} = ...` as a name for the thing claimed, and not part of it."""

from collections.abc import Collection
from typing import NamedTuple

from closedform.latex.layout import Group, Item, flatten

_MARKS = ("-1", "T", "*", "", r"\top")


class Label(NamedTuple):
    indices: tuple[str, str] = ("i", "j")
    is_determinant: bool = False


def split_label(items: list[Item], defined: Collection[str]) -> tuple[Label, list[Item]]:
    equals = next((k for k, item in enumerate(items) if item.kind == "RELATION" and item.text == "="), 0)
    label = _label(items[:equals], {"n", "i", "j", "delta", *defined}) if equals else None
    return (label, items[equals + 1 :]) if label else (Label(), items)


def _spelling(group: Group) -> str:
    return "".join(token.text for token in flatten(group.items) if not token.kind.endswith(("OPEN", "CLOSE")))


def _label(items: list[Item], meaningful: set[str]) -> Label | None:
    if items[0].text == r"\det":
        return _determinant(items[1:])
    index_groups: list[Group] = []
    if not _is_name(items, meaningful, index_groups):
        return None
    label = Label()
    for group in index_groups:
        tokens = [token for token in flatten(group.items) if token.kind not in ("SEPARATOR", "OPEN", "CLOSE")]
        if len(tokens) > 1 and any(token.kind != "SYMBOL" for token in tokens):
            raise group.place.refuse(
                "a label's indices must be plain letters; restate the claim for M_{ij} or D_n"
            )
        letters = [token.text for token in tokens if token.text != "n"]
        if len(tokens) > 1 and (len(set(letters)) != len(letters) or len(letters) != 2):
            raise group.place.refuse("a label must name a general entry, as M_{ij} does")
        if len(letters) == 2:
            label = Label((letters[0], letters[1]))
    return label


def _is_name(items: list[Item], meaningful: set[str], index_groups: list[Group]) -> bool:
    """One letter or bracketed name, with only scripts and arguments after it."""
    head, *rest = items
    if isinstance(head, Group):
        if not (head.items and _is_name(head.items, meaningful, index_groups)):
            return False
    elif head.text in meaningful or not (
        head.kind == "SYMBOL" or head.text.startswith((r"\text", r"\mathrm", r"\operatorname"))
    ):
        return False
    for before, item in zip(items, rest):
        if item.kind == "SCRIPT":
            continue
        if not isinstance(item, Group):
            return False
        inside = [part.kind for part in item.items]
        if before.kind == "SCRIPT" and before.text == "^":
            if _spelling(item) in ("ij", "i,j"):
                index_groups.append(item)
            elif _spelling(item) not in _MARKS and not (inside == ["GROUP"] and item.items[0].text == "("):
                return False
        elif before.kind == "SCRIPT" or (item.text in "([" and set(inside) <= {"SYMBOL", "SEPARATOR"}):
            index_groups.append(item)
        else:
            return False
    return True


def _determinant(items: list[Item]) -> Label | None:
    """\\det of one thing, whose scripts say nothing but that it is n by n."""
    pairs = list(zip([None, *items], items))
    scripts = [
        (before.text, x) for before, x in pairs if before and before.kind == "SCRIPT" and isinstance(x, Group)
    ]
    operands = len(items) - 2 * len(scripts)
    if operands != 1 and not (operands == 2 and items[0].kind == "SYMBOL" and items[-1].text == "("):
        return None
    spelled = "".join(script + _spelling(group) for script, group in scripts)
    counts_from_zero, stops_early = "0" in spelled, "n-1" in spelled or "<n" in spelled
    if counts_from_zero != stops_early or "n+" in spelled:
        raise items[0].place.refuse("this label is not of an n by n matrix; restate the claim for size n")
    if any(script == "^" and _spelling(group) not in ("n", "n-1") for script, group in scripts):
        return None
    return Label(is_determinant=True)
