"""A hypothesis of a document: one relation, with how it was put."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto

from closedform.documents.objections import Ground, Objection
from closedform.expression.conventions import Convention
from closedform.expression.domain.conditions import lower_end, upper_end
from closedform.expression.domain.uses import is_equation
from closedform.expression.domain.wording import worded
from closedform.expression.names import INTEGER_LETTERS, Letter
from closedform.expression.tree import (
    Call,
    Compare,
    Member,
    Node,
    Num,
    Or,
    Symbol,
    Unread,
    free_letters,
    variable_name,
)


class Cue(Enum):
    """How a formula is introduced."""

    NONE = auto()
    FOR = auto()
    IF = auto()
    WHERE = auto()
    LET = auto()
    SOME = auto()
    THEN = auto()


class Kind(Enum):
    """A later condition replaces one of the same kind on the same letters."""

    TYPE = auto()
    ORDER = auto()
    PROPERTY = auto()
    UNSURE = auto()


@dataclass(frozen=True)
class Condition:
    link: Node | None
    """None for words that are not understood."""
    letters: frozenset[str]
    kind: Kind
    cue: Cue
    is_natural: bool = False
    """A type, or a range much like the one that we would guess without it."""
    doubt: Objection | None = None
    """If it is not surely meant, or not understood: it then narrows nothing, and excuses a failure."""
    is_of_a_theorem: bool = field(default=False, compare=False)
    """Of one that is over, with its proof."""

    @staticmethod
    def unread(
        why: str, cue: Cue, letters: Iterable[str] = (), ground: Ground = Ground.NOT_READ
    ) -> "Condition":
        return Condition(None, frozenset(letters), Kind.UNSURE, cue, doubt=Objection(ground, why))

    def __str__(self) -> str:
        return worded(self.link) if self.link else ""

    @property
    def symbols(self) -> set[Letter]:
        return free_letters(self.link) if self.link else set(map(Letter, self.letters))

    @property
    def is_on_variables(self) -> bool:
        """Or on the terms of a sequence, and not on the values of a function."""
        return all(letter.shape in ("", "_") for letter in self.symbols)

    @property
    def is_case(self) -> bool:
        """It leaves one letter a few of its values, or one class of them."""
        if len(self.letters) != 1 or self.is_natural or self.link is None:
            return False
        if isinstance(self.link, Member):
            return self.letters.isdisjoint("pq")
        return self.kind != Kind.ORDER or self.letters <= INTEGER_LETTERS

    @property
    def is_value(self) -> bool:
        """It gives one letter a value, or a few to choose from."""
        options = self.link.parts if isinstance(self.link, Or) else [self.link]
        return len(self.letters) == 1 and all(x is not None and is_equation(x) for x in options)

    def doubted(self) -> "Condition":
        why = Objection(Ground.NOT_READ, f"it is not clear whether {self} is assumed")
        return replace(self, kind=Kind.UNSURE, doubt=why)


def conditions_of(links: Sequence[Node], cue: Cue) -> list[Condition]:
    """`links` were printed together."""
    started = {end[0] for end in map(lower_end, links) if end and end[1] in (Num(0), Num(1), Num(2))}
    return [_condition(link, cue, started) for link in links]


def _condition(link: Node, cue: Cue, started: set[str]) -> Condition:
    if isinstance(link, Unread):
        return Condition.unread(f"a condition is not read ({link.reason})", cue, link.letters)
    terms = [x for x in link.walk() if isinstance(x, Symbol) and x.shape == "_"]
    names = {x.name for x in free_letters(link)} - {"pi"}
    if len(terms) == 1 and variable_name(terms[0].args[0]):  # a_i > 0 says nothing of i
        names = {terms[0].name}
    kind = _kind(link)
    return Condition(link, frozenset(names), kind, cue, kind == Kind.TYPE or _is_natural(link, started))


def _kind(link: Node) -> Kind:
    match link:
        case Member(Symbol(), of) if of != "P":
            return Kind.TYPE
        case Compare(right=bound) if bound.rests_on is Convention.NATURALS:
            return Kind.TYPE
        case Compare("<" | "<=" | ">" | ">=" | "!=", modulus=None):
            return Kind.ORDER
    return Kind.PROPERTY


def _is_natural(link: Node, started: set[str]) -> bool:
    """`started` are the letters that the same formula starts at 0, 1 or 2."""
    match link:
        case Compare("!=", modulus=None) | Compare("<" | "<=", Call("abs")):
            return True
    if (end := lower_end(link)) and not free_letters(end[1]):
        return True
    if (end := upper_end(link)) and end[0] in started:
        return bool(free_letters(end[1])) or (end[1] == Num(1) and end[0] not in INTEGER_LETTERS)
    return False


def sure(conditions: Iterable[Condition]) -> list[Condition]:
    return [condition for condition in conditions if not condition.doubt]


def merged(old: Iterable[Condition], new: Iterable[Condition]) -> list[Condition]:
    added = list(dict.fromkeys(new))
    replaced = {(c.kind, c.letters) for c in sure(added)}
    replaced |= {
        (Kind.UNSURE, c.letters)
        for c in sure(added)
        if c.is_case or (c.cue == Cue.LET and c.kind == Kind.TYPE)
    }
    return [*(c for c in old if (c.kind, c.letters) not in replaced and c not in added), *added]


def by_first_natural(condition: Condition, first: int | None) -> Condition:
    """Where the document has said whether the natural numbers start at 0 or 1."""
    link = condition.link
    if first is None or condition.kind != Kind.TYPE or not isinstance(link, Compare):
        return condition
    return replace(condition, link=replace(link, relation=">" if first else ">=", right=Num(0)))
