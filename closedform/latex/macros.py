"""A document's own macros."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from closedform.errors import LimitError
from closedform.expression.limits import MAX_EXPANSIONS, MAX_TOKENS
from closedform.latex.tokens import Stream, Token, spelled

DEFINERS = frozenset(
    r"""\newcommand \renewcommand \providecommand \DeclareRobustCommand \def \gdef \let
    \DeclareMathOperator \DeclarePairedDelimiter""".split()
)


class Macro(NamedTuple):
    body: tuple[str, ...] | None
    """None for a definition too intricate to follow, which is refused only if it is used."""
    arity: int = 0
    default: tuple[str, ...] | None = None
    sized: bool = False
    """Takes a star or a size first, as \\DeclarePairedDelimiter's do."""


def _texts(tokens: Iterable[Token]) -> tuple[str, ...]:
    return tuple(token.text for token in tokens if token.text[0] != "%")


def define(command: Token, stream: Stream, macros: dict[str, Macro]) -> None:
    """Reads the definition that `command` starts."""
    stream.accept("*")
    name = spelled(stream.argument(command)).strip()
    if command.text == r"\let":
        stream.accept("=")
        target = spelled(stream.argument(command))
        macro = macros.get(target, Macro((target,)))
    elif command.text == r"\DeclareMathOperator":
        macro = Macro((r"\operatorname", "{", *_texts(stream.argument(command)), "}"))
    elif command.text == r"\DeclarePairedDelimiter":
        left, right = _texts(stream.argument(command)), _texts(stream.argument(command))
        macro = Macro((r"\left", *left, "#", "1", r"\right", *right), 1, sized=True)
    elif command.text.endswith("def"):
        pattern = ""
        while stream.peek() not in ("{", ""):
            pattern += stream.next().text
        body, arity = _texts(stream.argument(command)), len(pattern) // 2
        macro = Macro(body if pattern == "".join(f"#{k + 1}" for k in range(arity)) else None, arity)
    else:
        count, default = spelled(stream.optional(command) or []).strip() or "0", stream.optional(command)
        body = _texts(stream.argument(command))
        simple = count in tuple("0123456789")
        macro = (
            Macro(body, int(count), None if default is None else _texts(default)) if simple else Macro(None)
        )
    if command.text != r"\providecommand" or name not in macros:
        macros[name] = macro


def substitute(use: Token, macro: Macro, stream: Stream) -> list[Token]:
    """One step of expansion. The macro's own tokens take the place where it was used."""
    if macro.body is None:
        raise use.place.refuse(f"{use.text} is not a simple macro; write out what it stands for")
    if macro.sized and not stream.accept("*"):
        stream.optional(use)
    arguments = []
    if macro.default is not None:
        given = stream.optional(use)
        arguments.append([Token(text, use.place) for text in macro.default] if given is None else given)
    arguments += [stream.argument(use) for _ in range(macro.arity - len(arguments))]
    numbered = {str(number): argument for number, argument in enumerate(arguments, 1)}
    result: list[Token] = []
    for before, text in zip(("", *macro.body), macro.body):
        if before == "#" and text in numbered:
            result[-1:] = numbered[text]
        else:
            result.append(Token(text, use.place))
        if len(result) > MAX_TOKENS:
            raise use.place.refuse(f"{use.text} expands to more than {MAX_TOKENS} tokens", LimitError)
    return result


def expand(tokens: Iterable[Token], known: Mapping[str, Macro]) -> list[Token]:
    stream, macros, steps, grown = Stream(tokens), dict(known), 0, 0
    result: list[Token] = []
    while stream:
        token = stream.pop()
        if token.text in DEFINERS:
            define(token, stream, macros)
        elif token.text in macros:
            expansion = substitute(token, macros[token.text], stream)
            stream.push(expansion)
            steps, grown = steps + 1, grown + len(expansion)
            if steps > MAX_EXPANSIONS or grown > 10 * MAX_TOKENS:
                raise token.place.refuse(
                    f"{token.text} expands without end; is it defined by itself?", LimitError
                )
        elif token.text[0] != "%":
            result.append(token)
        if len(result) > MAX_TOKENS:
            raise token.place.refuse(
                f"the formula is longer than the limit of {MAX_TOKENS} tokens", LimitError
            )
    return result
