"""The kinds of parameter that a family may have, with their defaults."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from closedform.arithmetic.exact import Exact, simplest, text, to_exact
from closedform.errors import UsageError

# Fraction("1e999999999") would fill the memory.
_NUMBER = re.compile(r"[-+]?(\d+/\d+|(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,4})?)")


class Rule(NamedTuple):
    """Something that depends on n, in words and as a function.

    As a default, the function is also given the earlier parameters, in order.
    """

    text: str
    function: Callable[..., Any]


class Terms(tuple[Exact, ...]):
    """The value of a vector. It prints as `--kwarg` reads it."""

    def __repr__(self) -> str:
        return ",".join(map(text, self))


Argument: TypeAlias = Exact | Terms
Setting: TypeAlias = Argument | str
"""A value, or the text of a default that depends on n."""

COUNTING = Rule("1..n", lambda n, *_: range(1, n + 1))


def shown(setting: Setting) -> str:
    return str(setting) if isinstance(setting, str | Terms) else text(setting)


def _number(value: Any) -> Exact:
    """A float means its shortest decimal, so 0.1 is 1/10."""
    if type(value) is int:
        return value
    if not isinstance(value, int | Fraction | str | float) and hasattr(value, "denominator"):
        return to_exact(value)
    if isinstance(value, bool) or not (
        isinstance(value, int | Fraction) or _NUMBER.fullmatch(value := str(value).strip())
    ):
        raise ValueError
    return simplest(Fraction(value))


@dataclass(frozen=True)
class Rational:
    """Any rational number. The default is an `int`, text such as "1/2", or a Rule."""

    default: int | str | Rule

    @property
    def wanted(self) -> str:
        return "a rational number"

    def convert(self, value: Any) -> Argument:
        return _number(value)

    def read(self, name: str, value: Any) -> Setting:
        if isinstance(self.default, Rule) and isinstance(value, str) and value == self.default.text:
            return value
        try:
            return self.convert(value)
        except (ValueError, TypeError, ArithmeticError):
            raise UsageError(f"the parameter {name} must be {self.wanted}, not {value!r}") from None

    @property
    def default_text(self) -> str:
        return self.default.text if isinstance(self.default, Rule) else str(self.default)


@dataclass(frozen=True)
class Positive(Rational):
    """What a bare name in `Family.parameters` means. A check never puts the default in for it."""

    default: int = 1

    @property
    def wanted(self) -> str:
        return "a rational number above 0"


@dataclass(frozen=True)
class Integer(Rational):
    """A whole number from `least` to `most`. A formula receives it as an `int`."""

    least: int = 0
    most: int | None = None

    @property
    def wanted(self) -> str:
        return f"a whole number from {self.least} {'up' if self.most is None else f'to {self.most}'}"

    def convert(self, value: Any) -> Argument:
        number = _number(value)
        if (
            not isinstance(number, int)
            or number < self.least
            or (self.most is not None and number > self.most)
        ):
            raise ValueError
        return number


@dataclass(frozen=True)
class Vector(Rational):
    """n rational numbers, or `fewer` than n. A formula receives a tuple, so x_i is `x[i - 1]`."""

    default: Rule = COUNTING
    fewer: int = 0
    increasing: bool = False
    """The matrix takes any order, and its closed forms only this one."""

    @property
    def wanted(self) -> str:
        return f"a list of {f'n - {self.fewer}' if self.fewer else 'n'} rational numbers"

    def convert(self, value: Any) -> Argument:
        if isinstance(value, str):
            value = re.findall(r"[^\s,;]+", value.strip().strip("[]()"))
        elif isinstance(value, Mapping | set):
            raise TypeError
        return Terms(map(_number, value if isinstance(value, Iterable) else [value]))


def has_closed_forms(kind: Rational, setting: Setting) -> bool:
    is_ordered = isinstance(kind, Vector) and kind.increasing and isinstance(setting, Terms)
    return not is_ordered or all(a < b for a, b in pairwise(setting))  # type: ignore[arg-type,operator]


def kinds_of(parameters: Collection[str]) -> Mapping[str, Rational]:
    return parameters if isinstance(parameters, Mapping) else dict.fromkeys(parameters, Positive())
