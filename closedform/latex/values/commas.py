r"""Settles which commas part conditions, and which only the operands of one, as in `1 \le i, j \le n`."""

from dataclasses import dataclass, field

from closedform.expression.tree import Node, Symbol, variable_name
from closedform.latex.dots.runs import Dots
from closedform.latex.layout.items import Group, Item

ROW = "row"
"""Parts the rows of a stack, much as a comma does."""
_DIRECTION = {"<": 1, "<=": 1, ">": -1, ">=": -1}
_UNCLEAR_COMMA = "this comma may part two conditions or two variables; bound each on its own, parted by ;"


@dataclass
class Part:
    """`a < b = c`. Each position can hold several operands."""

    separator: str
    positions: list[list[Node]]
    relations: list[str]
    moduli: list[Group | None] = field(default_factory=list)
    adjectives: list[Item] = field(default_factory=list)
    opens_with_adjective: bool = False
    nested: Node | None = None

    @staticmethod
    def whole(separator: str, condition: Node) -> "Part":
        """A condition in brackets, which shares nothing with its neighbours."""
        return Part(separator, [[condition]], [], nested=condition)

    @property
    def is_operand(self) -> bool:
        return not (self.relations or self.adjectives or self.nested)

    @property
    def first(self) -> Node:
        return self.positions[0][0]

    @property
    def last(self) -> Node:
        return self.positions[-1][-1]


def share_commas(parts: list[Part]) -> list[Part]:
    result: list[Part] = []
    waiting: list[Node] = []
    for part in parts:
        last = result[-1] if result and part.separator in (",", ROW) else None
        if not part.positions[0]:  # as in "p >= 3, prime"
            if not result or waiting or result[-1].nested:
                raise part.adjectives[0].place.refuse(f"say what is {part.adjectives[0].text}")
            result[-1].adjectives += part.adjectives
        elif part.is_operand:
            is_listed = not waiting and last and _lists(last, part)
            (last.positions[-1] if last and is_listed else waiting).append(part.first)
        elif last and _announces_more(last) and part.relations and not part.adjectives:
            part.positions[0][:0], part.adjectives = [*last.positions[0], *waiting], last.adjectives
            result[-1], waiting = part, []
        elif last and last.relations and part.relations and _is_one_condition(last, part):
            last.positions[-1] += waiting + part.positions[0]
            last.positions += part.positions[1:]
            last.relations, last.moduli = last.relations + part.relations, last.moduli + part.moduli
            last.adjectives, waiting = last.adjectives + part.adjectives, []
        else:
            if waiting and part.separator == ROW and not result:  # as `k, l` above `l > k` under a sum
                waiting = [x for x in waiting if not any(x in operands for operands in part.positions)]
            if waiting:
                _hand_over(waiting, result[-1] if result else None, part)
            result, waiting = [*result, part], []
    if waiting and not (result and _takes_more(result[-1], waiting)):
        raise waiting[0].place.refuse(r"this is not a condition; write one such as 0 \le k \le n")
    if waiting:
        result[-1].positions[-1] += waiting
    return result


def _announces_more(part: Part) -> bool:
    """As the first part of `integers m, n >= 0` does."""
    return part.opens_with_adjective and not part.relations and part.adjectives[-1].text.endswith("s")


def _lists(last: Part, part: Part) -> bool:
    """As in `k = 0, 1, ..., n`."""
    return last.relations in (["="], ["!="]) and (not variable_name(part.first) or last.last == Dots())


def _hand_over(waiting: list[Node], before: Part | None, after: Part) -> None:
    """Gives operands that stand between two conditions to the one that they belong to."""
    is_parted = after.separator not in (",", ROW, "and") or after.opens_with_adjective
    if before and _takes_more(before, waiting) and is_parted:
        before.positions[-1] += waiting
    elif (
        before
        and after.separator in (",", ROW)
        and _is_left_open(before, waiting)
        and after.relations[:1] not in ([], ["in"])
    ):
        if variable_name(after.first):
            raise waiting[0].place.refuse(_UNCLEAR_COMMA)
        before.positions[-1] += waiting
    elif after.nested or not _letters(after.first):
        raise waiting[0].place.refuse(_UNCLEAR_COMMA)
    else:
        after.positions[0][:0] = waiting


def _takes_more(part: Part, more: list[Node]) -> bool:
    is_described = part.opens_with_adjective and not part.relations
    return is_described or part.relations in (["="], ["!="]) or _is_left_open(part, more)


def _is_left_open(part: Part, more: list[Node]) -> bool:
    """As in `1 <= i`, which more variables may follow, unless they are part of its bound."""
    is_bound = len(part.relations) == 1 and is_variable(part.last) and not variable_name(part.first)
    return is_bound and _letters(part.first).isdisjoint(_letters(*more))


def is_variable(node: Node) -> bool:
    return isinstance(node, Symbol) and node.shape in ("", "_")


def _letters(*nodes: Node) -> set[str]:
    return {part.name for node in nodes for part in node.walk() if isinstance(part, Symbol)}


def _is_one_condition(left: Part, right: Part) -> bool:
    direction = _DIRECTION.get(left.relations[-1])
    if len(left.relations) != 1 or not direction or direction != _DIRECTION.get(right.relations[0]):
        return False
    if not (is_variable(left.last) and is_variable(right.first)) or left.last == right.first:
        return False
    if _letters(left.last, right.first) & _letters(left.first, right.last):
        return False
    if _letters(left.first) <= {"n"} and not variable_name(left.first):
        return True
    if left.first == right.last:
        return False
    raise right.first.place.refuse(_UNCLEAR_COMMA)
