"""Compares values one by one, and sums the comparisons up as an outcome."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from closedform.arithmetic.context import Context
from closedform.arithmetic.exact import Approximate, Exact, Value, decimal_text, log10, magnitude, plain, text
from closedform.records.options import DEFAULT_RTOL, Options
from closedform.records.results import Failure, Outcome
from closedform.records.verdicts import WRONG, verdict_of

FINE, OFF, BAD = ".", "~", "X"
Where = Mapping[str, Any]


class Lost(NamedTuple):
    """Stands for a value that overflowed or became undefined on an inexact backend."""

    reason: str


def tolerance_of(options: Options) -> float:
    return DEFAULT_RTOL if options.rtol is None else options.rtol


def shown(value: Any) -> str:
    """The value of a variable, which may be complex."""
    return text(value) if isinstance(value, int | Fraction) else str(value)


def show(value: Value | Lost) -> str:
    if isinstance(value, Lost):
        return value.reason
    ends = (
        isinstance(value, Approximate)
        and pow(10, value.value.denominator.bit_length(), value.value.denominator) == 0
    )
    middle = decimal_text(plain(value)) if ends else text(plain(value))
    return f"{middle} ± {decimal_text(radius, 2)}" if (radius := _radius(value)) else middle


def _radius(*values: Value) -> Exact:
    return sum(value.radius for value in values if isinstance(value, Approximate))


def _distance(got: Value, expected: Value) -> Exact:
    return magnitude(plain(got) - plain(expected)) + _radius(got, expected)


def is_close(got: Value, expected: Value, rtol: float, scale: Callable[[], Exact] = lambda: 1) -> bool:
    """Equal, or inexact and within tolerance. Where 0 is expected, the error is relative to `scale`."""
    difference = _distance(got, expected)
    if not difference or not (isinstance(got, Approximate) or isinstance(expected, Approximate)):
        return not difference
    slack = got.slack if isinstance(got, Approximate) else 0
    return difference <= slack + Fraction(rtol) * (magnitude(plain(expected)) or scale())


def failure_at(at: Where, parameters: Where, message: str = "") -> Failure:
    return Failure(
        {name: x if isinstance(x, int) else shown(x) for name, x in at.items()},
        message=message,
        parameters={name: shown(x) for name, x in parameters.items()},
    )


class Tally:
    def __init__(self, n: int, ctx: Context | None, rtol: float) -> None:
        """On an inexact backend any difference is rounding, until an exact backend says otherwise."""
        self.outcome, self.rtol = Outcome(n), rtol
        self.is_wrong = self.is_rounded = False
        self.open_question: Failure | None = None
        """A case that could not be decided."""
        self.rounds = bool(ctx and ctx.bits)
        self.parameters: Where = {}
        self.scale: Callable[[], Exact] = lambda: 1
        self._worst = -math.inf
        if ctx and ctx.bits:
            self._cap_digits(ctx.bits * math.log10(2))

    def finished(self) -> Outcome:
        outcome = self.outcome
        outcome.verdict = verdict_of(
            outcome.cases,
            failure=WRONG if self.is_wrong else "",
            is_open=self.open_question is not None,
            is_rounded=self.is_rounded,
        )
        if self.open_question and not self.is_wrong:
            outcome.first = self.open_question
        return outcome

    def _cap_digits(self, digits: float) -> None:
        known = self.outcome.digits
        self.outcome.digits = round(max(0.0, digits if known is None else min(known, digits)), 2)

    def add(self, at: Where, got: Value | Lost, expected: Value | Lost, link: int | None = None) -> str:
        outcome = self.outcome
        outcome.cases += 1
        if type(got) is type(expected) and type(got) in (int, Fraction) and got == expected:
            return FINE
        if isinstance(got, Approximate):
            self._cap_digits(got.bits * math.log10(2))
        if isinstance(got, Lost) or isinstance(expected, Lost):
            mark, error = OFF, math.inf
        elif plain(got) == plain(expected) and not _radius(got, expected):
            return FINE
        else:
            mark = OFF if self.rounds or is_close(got, expected, self.rtol, self.scale) else BAD
            error = log10(_distance(got, expected)) - log10(plain(expected) or self.scale())
        if mark == OFF or isinstance(got, Approximate):
            self._cap_digits(-error)
        self._count(mark, error, link, lambda: self._failure(at, show(got), show(expected), ""))
        return mark

    def refute(
        self,
        at: Where,
        got: Value | str | None,
        expected: Value | str | None,
        message: str,
        link: int | None = None,
        log10_error: float | None = None,
    ) -> None:
        """Enters a failure that was found by other means than comparing two numbers for equality."""
        self.outcome.cases += 1
        left, right = (x if x is None or isinstance(x, str) else show(x) for x in (got, expected))
        error = -math.inf if log10_error is None else log10_error
        self._count(BAD, error, link, lambda: self._failure(at, left, right, message))

    def _failure(self, at: Where, got: str | None, expected: str | None, message: str) -> Failure:
        return replace(failure_at(at, self.parameters, message), got=got, expected=expected)

    def _count(self, mark: str, error: float, link: int | None, describe: Callable[[], Failure]) -> None:
        outcome = self.outcome
        if mark == BAD and link:
            outcome.broken_links = sorted({*outcome.broken_links, link})
        turns_wrong = mark == BAD and not self.is_wrong
        if turns_wrong:
            self.is_wrong, outcome.failing = True, 0
        self.is_rounded |= mark == OFF
        outcome.failing += mark == BAD or not self.is_wrong
        if turns_wrong or outcome.first is None or error > self._worst:
            failure = describe()
            failure.link = link
            failure.log10_error = round(error, 2) if math.isfinite(error) else None
            if turns_wrong or outcome.first is None:
                outcome.first = failure
            if error > self._worst:
                outcome.worst, self._worst = failure, error
