"""Gives each TeX token its meaning, and passes over those that have none."""

import re
from collections.abc import Iterator
from itertools import islice, takewhile

from closedform.latex import vocabulary as known
from closedform.latex.tokens import Stream, Token, spelled, tokenize

_LENGTH = r"\s*-?\s*[\d.]*\s*(?:pt|em|ex|mm|cm|mu|in|\\jot|\\baselineskip|\\\w+skipamount)\s*"
_POSITIVE = {"^+", "_+", "_>0", "^>0", r"_\ge1", r"_\geq1"}
_NATURAL = {"_0", "^0", r"_\ge0", r"_\geq0", r"^\ge0", r"^\geq0"}
_NEGATED = {"=": "!=", "divides": "!divides", "|": "!divides"}


def lex(tokens: list[Token], *, words: bool = False) -> list[Token]:
    """With `words`, as in conditions, `and`, `even` and the like need no \\text."""
    return list(_Lexer(tokens, words).run())


def _is_letter(text: str) -> bool:
    return len(text) == 1 and text.isascii() and text.isalpha()


class _Lexer:
    def __init__(self, tokens: list[Token], words: bool) -> None:
        self.stream = Stream(tokens)
        self.words = words
        self.in_text_column = False
        self.previous = ""

    def run(self) -> Iterator[Token]:
        while self.stream:
            token = self.stream.pop()
            for kind, text in self.meaning(token):
                yield Token(text, token.place, kind)
            self.previous = token.text

    def insert(self, tex: str, at: Token) -> None:
        self.stream.push(Token(t.text, at.place) for t in tokenize(tex, at.place))

    def ahead(self, pattern: str) -> bool:
        """Consumes the next few tokens if they spell `pattern`."""
        match = re.match(pattern, spelled(islice(self.stream.tokens, 24)))
        remaining = match.end() if match else 0
        while remaining > 0:
            remaining -= len(self.stream.pop().text)
        return match is not None

    def meaning(self, token: Token) -> list[tuple[str, str]]:
        text, stream = token.text, self.stream
        if text == " " or text in known.SILENT:
            return [("SPACE", " ")]
        if text.isascii() and text.isdigit():
            return [("NUMBER", text)]
        if _is_letter(text):
            return self.letters(token)
        if text in known.LEFT or text in known.RIGHT:
            return self.delimiter(token)
        if text in (r"\begin", r"\end"):
            return self.environment(token)
        if self.rewrite(token):
            return []
        if text in known.ACCENTS:
            letter = spelled(stream.argument(token)).strip()
            if not (_is_letter(letter) or letter[1:] in known.GREEK):
                raise token.place.refuse(f"{text} can only decorate one letter; name the quantity with --let")
            return [("SYMBOL", f"{text[1:]}({letter.lstrip(chr(92))})")]
        if text == r"\mathbb":
            return self.number_set(token)
        if text == r"\not":
            _, relation = known.TERMINALS.get(stream.peek(), ("", ""))
            if relation in _NEGATED:
                stream.next()
                return [("RELATION", _NEGATED[relation])]
        if text in ("<", ">", ":") and self.ahead("="):
            return [("RELATION", text.strip(":") + "=")]
        if text == "!" and self.previous == " " and self.ahead("="):
            raise token.place.refuse(
                r"!= may be a factorial or 'not equal'; write \ne, or k! = with no space"
            )
        if text == "." and self.ahead(r"\.\.?"):
            return [("SEPARATOR", ","), ("DOTS", "..."), ("SEPARATOR", ",")]
        if text == "\\\\":
            self.ahead(rf"\*?\s*\[{_LENGTH}\]")
        return [known.TERMINALS.get(text, ("UNKNOWN", text))]

    def rewrite(self, token: Token) -> bool:
        """Handles the commands that only drop or rearrange what follows them."""
        text, stream = token.text, self.stream
        if text in known.SILENT_WITH_ARGUMENT:
            stream.accept("*")
            stream.argument(token)
        elif text in known.UNWRAPPED:
            stream.push(stream.argument(token))
        elif text in known.ANNOTATED:
            stream.argument(token)
            stream.push(stream.argument(token))
        elif text in (r"\underbrace", r"\overbrace"):
            body = stream.argument(token)
            if stream.accept("_" if "under" in text else "^"):
                stream.argument(token)
            self.wrap("{", body, "}", token)
        elif text in known.KERNS:
            return self.ahead(_LENGTH)
        elif text in (r"\eqno", r"\leqno"):
            stream.tokens.clear()
        elif text in known.TEXT:
            stream.accept("*")
            self.prose(stream.argument(token), token)
        elif text == r"\substack":
            self.wrap(r"\begin{subarray}{c}", stream.argument(token), r"\end{subarray}", token)
        elif text == r"\cases":
            self.wrap(r"\begin{cases*}", stream.argument(token), r"\end{cases*}", token)
        elif text == r"\genfrac":
            left, right, rule, _ = (spelled(stream.argument(token)).strip() for _ in range(4))
            if (left, right, rule) not in (("(", ")", "0pt"), ("", "", "")):
                raise token.place.refuse(r"this \genfrac is no fraction or binomial; define it with --let")
            self.insert(r"\binom" if left else r"\frac", token)
        else:
            return False
        return True

    def wrap(self, opener: str, body: list[Token], closer: str, at: Token) -> None:
        self.insert(closer, at)
        self.stream.push(body)
        self.insert(opener, at)

    def letters(self, token: Token) -> list[tuple[str, str]]:
        if not _is_letter(self.previous):
            word = token.text + spelled(takewhile(lambda t: _is_letter(t.text), self.stream.tokens))
            if word in known.WORDS and (self.words or self.in_text_column or word == "otherwise"):
                self.ahead(word[1:])
                self.insert(f" {known.WORDS[word]} ", token)
                return []
            if word in known.BARE_NAMES:
                raise token.place.refuse(
                    f"{word} would be a product of letters; write the LaTeX command, or {' '.join(word)}"
                )
        return [("SYMBOL", token.text)]

    def prose(self, body: list[Token], command: Token) -> None:
        """Puts back the TeX that a piece of text stands for."""
        if not re.search("[A-Za-z]{2}", spelled(t for t in body if t.text[0] != "\\")):
            self.stream.push(body)
            return
        if spelled(body).strip("( ").split(" ")[0] in known.REMARK_OPENERS:
            return
        inner, in_math = Stream(body), False
        result: list[Token] = []
        while inner:
            token = inner.pop()
            in_math ^= token.text in ("$", r"\(", r"\)")
            word = token.text
            while not in_math and word.isalpha() and inner and _is_letter(inner.tokens[0].text):
                word += inner.pop().text
            if word == token.text:
                result.append(token)
            elif word.lower() in known.WORDS:
                result += (
                    Token(t.text, token.place) for t in tokenize(known.WORDS[word.lower()], token.place)
                )
            else:
                result.append(Token(f"{command.text}{{{word}}}", token.place))
        self.stream.push(result)

    def delimiter(self, token: Token) -> list[tuple[str, str]]:
        opens = token.text in known.LEFT
        if self.stream.accept("."):
            return [] if opens else [("NO_CLOSE", ".")]
        if self.stream.accept("|", r"\vert"):
            return [("OPEN" if opens else "CLOSE", "abs")]
        return []

    def environment(self, token: Token) -> list[tuple[str, str]]:
        name, begins = spelled(self.stream.argument(token)).strip(), token.text == r"\begin"
        self.in_text_column = begins and name.endswith("cases*")
        name = name.rstrip("*")
        if begins:
            self.ahead(r"\[[tbc]\]")
            if name in known.WITH_COLUMN_SPEC:
                self.stream.argument(token)
        side = "OPEN" if begins else "CLOSE"
        if name in ("cases", "dcases"):
            return [(side, "cases")]
        if name == "subarray":
            return [(side, "stack")]
        if name in ("array", "matrix", "smallmatrix"):
            return [(side, "array")]
        if name in ("pmatrix", "psmallmatrix"):
            return [(side, "("), (side, "array")][:: 1 if begins else -1]
        if name in known.PLAIN_ENVIRONMENTS:
            return []
        raise token.place.refuse(f"the environment {name} is not known; write the formula without it")

    def number_set(self, token: Token) -> list[tuple[str, str]]:
        letter = spelled(self.stream.argument(token)).strip()
        if letter == "1":
            return [("NUMBER", "1")]
        if letter not in ("N", "Z", "Q", "R", "C"):
            return [("UNKNOWN", rf"\mathbb{{{letter}}}")]
        bound = ">=0" if letter == "N" else ""
        if self.stream.peek() in ("^", "_"):
            script = self.stream.next().text + spelled(self.stream.argument(token)).replace(" ", "")
            if script not in _POSITIVE | _NATURAL and letter + script != "N^*":
                raise token.place.refuse(r"this set is not known; write a bound, as in n \ge 1")
            bound = ">=0" if script in _NATURAL else ">0"
        return [("SET", ("Z" if letter in "NZ" else "Q") + bound)]
