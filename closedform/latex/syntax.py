"""Runs the grammar over arranged tokens."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import lark

from closedform.latex.layout import Item, flatten
from closedform.latex.tokens import Place, Token
from closedform.latex.vocabulary import ADVICE


class Phrase(NamedTuple):
    """A rule of the grammar and what it matched: tokens and phrases."""

    kind: str
    parts: list[Any]
    place: Place


class _NoLexer(lark.lexer.Lexer):
    def __init__(self, _: object) -> None:
        pass

    def lex(self, *_: object) -> Iterator[lark.Token]:
        return iter(())


class _Phrases(lark.Transformer[Any, Phrase]):
    def __default__(self, data: str, children: list[Any], meta: object) -> Any:
        if data.startswith("_"):  # lark's own helper rules, which it splices in itself
            return lark.Tree(data, children)
        parts = [child.value if isinstance(child, lark.Token) else child for child in children]
        return Phrase(str(data), parts, parts[0].place)


@cache
def _parser() -> lark.Lark:
    return lark.Lark.open(
        "grammar.lark", rel_to=__file__, start="list", parser="lalr", lexer=_NoLexer, transformer=_Phrases()
    )


def parse(items: list[Item], place: Place) -> Phrase:
    tokens = flatten(items)
    if not tokens:
        raise place.refuse("a formula is missing here")
    for token in tokens:
        if token.kind == "UNKNOWN":
            advice = ADVICE.get(token.text, r"write it out, or define it with --let or \newcommand")
            shown = token.text if token.text.isprintable() else repr(token.text)
            raise token.place.refuse(f"cannot read {shown}: {advice}")
    parser = _parser().parse_interactive("")
    for token in tokens:
        try:
            parser.feed_token(lark.Token(token.kind, token))
        except lark.UnexpectedToken:
            raise token.place.refuse(_unexpected(token)) from None
    try:
        phrase: Phrase = parser.feed_eof()  # type: ignore[no-untyped-call]
    except lark.UnexpectedToken:
        raise tokens[-1].place.refuse("the formula stops short here; complete it") from None
    return phrase


def _unexpected(token: Token) -> str:
    if token.kind == "POINT":
        return r"a full stop inside the formula; for a product write \cdot"
    if token.kind.endswith("CLOSE"):
        return "what is in this bracket is empty or stops short; complete it"
    return f"{token.text} cannot stand here; add the missing operand, or braces around an argument"
