"""Groups the pieces of a document into sentences of words and formulas."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from closedform.documents.marks import SKIP
from closedform.documents.pieces import LABEL, Boundary, Display, Inline, Mark, Piece
from closedform.errors import UsageError
from closedform.expression.place import Place
from closedform.latex.chains import Chain, chains_of
from closedform.latex.statement import Source
from closedform.latex.tokens import spelled

PARAGRAPH = Boundary("paragraph")

_STOP = re.compile(r"(\n[ \t]*\n\s*)|(?<!\bcf)(?<!\be\.g)(?<!\bi\.e)(?<=[.?!])\s+(?![\sa-z])|(?<=[。？；])")
_MARKUP = re.compile(r"\\(?:\w*ref|cite\w*|index)\*?(?:\[[^]]*\])?\{[^{}]*\}|\\[A-Za-z]+|[{}~_\\]")
_FULL_STOP = re.compile(r"(?<!\.)(?<!right)\.(?:\s|\\end\{[^{}]*\}|\\[\\,;]|\\nonumber)*$")
_MOST_DISPLAYS = 12

_Group = list[str | Inline | Display]


class _Stop(NamedTuple):
    ends_sentence: bool
    ends_paragraph: bool


@dataclass(eq=False)
class Inset:
    """A display or an inline formula."""

    place: Place
    display: Display | None = None
    chains: list[Chain] = field(default_factory=list)
    fault: str = ""
    """Why it could not be parted into chains."""

    @staticmethod
    def of(source: Source, display: Display | None = None) -> "Inset":
        if display and (display.fault or any(mark.key == SKIP for mark in display.marks)):
            return Inset(source.place, display, fault=display.fault)
        try:
            return Inset(source.place, display, chains_of(source))
        except UsageError as error:
            return Inset(source.place, display, fault=error.reason)


@dataclass
class Sentence:
    items: list[str | Inset]

    @cached_property
    def words(self) -> str:
        return " ".join(item for item in self.items if isinstance(item, str))

    @property
    def displays(self) -> list[Inset]:
        return [item for item in self.items if isinstance(item, Inset) and item.display]


def sentences(pieces: Iterable[Piece]) -> Iterator[Sentence | Boundary | Mark]:
    for group in _grouped(pieces):
        if not isinstance(group, list):
            yield group
        elif group:
            yield Sentence([f" {piece} " if isinstance(piece, str) else _formula(piece) for piece in group])


def _grouped(pieces: Iterable[Piece]) -> Iterator[_Group | Boundary | Mark]:
    """A blank line beside a display ends nothing by itself: Markdown needs one there."""
    group: _Group = []
    displays, is_stopped, is_paragraph_over = 0, False, False
    for part in (part for piece in pieces for part in (_split(piece) if isinstance(piece, str) else [piece])):
        if isinstance(part, _Stop):
            is_stopped |= part.ends_sentence
            is_paragraph_over |= part.ends_paragraph
            continue
        last = group[-1] if group else None
        if isinstance(part, Display):
            is_announced = isinstance(last, str) and not displays and "following" in last
            ends, is_paragraph_over = (is_stopped and not is_announced) or displays >= _MOST_DISPLAYS, False
        elif isinstance(part, Boundary | Mark):
            ends, is_paragraph_over = part[0] != LABEL, False
        elif isinstance(last, Display) and isinstance(part, str):
            ends = is_stopped or part[0].isupper()
        else:
            ends = is_stopped or is_paragraph_over
        if ends:
            yield group
            if is_paragraph_over:
                yield PARAGRAPH
            group, displays = [], 0
        if isinstance(part, Boundary | Mark):
            yield part
            continue
        group.append(part)
        displays += isinstance(part, Display)
        is_stopped, is_paragraph_over = not isinstance(part, str) and _ends_in_stop(part), False
    yield group


def _split(prose: str) -> Iterator[str | _Stop]:
    start = 0
    for stop in [*_STOP.finditer(prose), None]:
        text = prose[start : stop.start() if stop else None]
        if words := " ".join(_MARKUP.sub(" ", text).split()):
            yield words
        if stop:
            is_blank_line, start = stop[0].count("\n") > 1, stop.end()
            yield _Stop(not is_blank_line or words.endswith("."), is_blank_line)


def _ends_in_stop(formula: Display | Inline) -> bool:
    tail = formula.text if isinstance(formula, Inline) else spelled(formula.source.tokens[-30:])
    return "." in tail and _FULL_STOP.search(tail) is not None


def _formula(piece: Display | Inline) -> Inset:
    if isinstance(piece, Display):
        return Inset.of(piece.source, piece)
    try:
        return Inset.of(Source.of(piece.text, piece.place, piece.macros))
    except UsageError:  # longer than any formula
        return Inset(piece.place)
