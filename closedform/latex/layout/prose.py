"""Text inside a formula: a name, a condition in words, or a remark."""

import re
from collections.abc import Iterator

from closedform.expression.functions import spelled_as
from closedform.latex import vocabulary as known
from closedform.latex.tokens import Stream, Token, is_letter, spelled

_REFERENCES = frozenset(r"\ref \eqref \cref \Cref \autoref \cite \label".split())
_MATH = frozenset(["$", r"\(", r"\)"])
_COUNTS = frozenset("times terms factors copies".split())


def named(word: str, at: Token) -> Token:
    """A function of the table, or a name that only a definition can explain."""
    function = spelled_as(word.lstrip("\\"))
    return Token(function.name, at.place, "FUNCTION", word) if function else Token(word, at.place, "NAME")


def in_words(word: str, at: Token) -> Token:
    kind, text = known.WORDS[word]
    return Token(text, at.place, kind)


def read_text(body: list[Token], command: Token) -> list[Token]:
    """What the text stands for. A token that has a kind is final, and the others are TeX."""
    text = spelled(body).replace(r"\_", "_")
    name = text if command.text.startswith(r"\text") else re.sub(r"\\,|\s", "", text)
    if text.strip(" ,") == "i.e.":
        return [Token("so", command.place, "SEPARATOR")]
    if is_letter(text.strip()):
        return (
            body
            if command.text in (r"\mathit", r"\textit")
            else [Token(text.strip(), command.place, "UPRIGHT")]
        )
    if re.fullmatch(r"[A-Za-z]{2}\w*", name, re.ASCII) and name.lower() not in known.WORDS:
        if re.fullmatch("d[a-z]", name):
            return body
        if spelled_as(name) or " " not in text.strip():
            return [named(name, command)]
    if spelled_as(text.strip()) and text.strip() not in known.WORDS:
        return [named(text.strip(), command)]
    pieces = list(_pieces(body))
    if all(piece.text in known.WORDS for piece in pieces if piece.kind):
        return [in_words(piece.text, piece) if piece.kind else piece for piece in pieces]
    first = next(piece for piece in pieces if piece.kind)
    if known.WORDS.get(first.text, ("", ""))[1] in ("for", "where") and _has_limit(body):
        return [in_words(first.text, first), Token(text.strip(), command.place, "TEXT")]
    opened = text.count("(") - text.count(")")  # the bracket may close in a later text
    opener, closer = ([Token("(", command.place, kind)] for kind in ("OPEN", "CLOSE"))
    return [*opener * opened, _remark(body, command), *closer * -opened * text.endswith(")")]


def read_aside(body: list[Token], command: Token) -> list[Token]:
    """A tag, or a line between equations, which matters only if it states a condition."""
    if not _has_limit(body):
        return []
    if command.text not in (r"\tag", r"\eqno", r"\leqno"):  # it may be about the lines above, or those below
        raise command.place.refuse("this text may limit the claim; print the condition beside its equation")
    return [Token("quad", command.place, "GAP"), *read_text(body, command)]


def without_units(count: list[Token]) -> list[Token]:
    r"""The n of `n \text{ times}`."""
    inner = [token for token in count if token.text not in known.TEXT]
    kept = [piece for piece in _pieces(inner) if piece.text not in _COUNTS and piece.text != " "]
    solid = [k for k, piece in enumerate(kept) if piece.text not in "{}"]
    return [piece for k, piece in enumerate(kept) if not (piece.text == "-" and k == solid[-1])]


def _has_limit(body: list[Token]) -> bool:
    return _relates(body) or any(piece.text in known.LIMITING_WORDS for piece in _pieces(body))


def _relates(body: list[Token]) -> bool:
    return any(known.TERMINALS.get(token.text, ("",))[0] == "RELATION" for token in body)


def _pieces(body: list[Token]) -> Iterator[Token]:
    """Words, which have a kind, and TeX."""
    stream, in_math = Stream(body), False
    while stream:
        token = stream.pop()
        in_math ^= token.text in _MATH
        word = token.text
        while not in_math and word.isalpha() and stream and stream.tokens[0].text.isalpha():
            word += stream.pop().text
            if word == "non":
                stream.accept("-")
        if word in _REFERENCES:
            stream.argument(token)
            yield Token("reference", token.place, "WORD")
        elif word == "a" and not in_math and re.match(" [a-z]{3}", spelled(stream.tokens)):
            continue
        elif word.isalpha() and not in_math and not is_letter(word):
            yield Token(word.lower(), token.place, "WORD")
        else:
            yield token


def _remark(body: list[Token], command: Token) -> Token:
    """A reason may go on past its text, as `\\text{since } x > 0` does."""
    text, words = spelled(body).strip(), [piece.text for piece in _pieces(body) if piece.kind]
    limiting = known.LIMITING_WORDS.intersection(words)
    is_reason = words[0] in known.REMARK_OPENERS or (words[0].endswith("ing") and words[0] not in limiting)
    if is_reason and not limiting & {"if", "when", "unless", "provided", "assuming"}:
        kind = "TEXT" if "for" in limiting and _relates(body) else "REASON"
    else:
        kind = "TEXT" if limiting or _relates(body) else "REMARK"
    return Token(text, command.place, kind)
