"""The ways a run can fail that are not verdicts, and the one way a value can."""

import difflib
from collections.abc import Iterable


class UsageError(ValueError):
    """Bad usage or unreadable input. The command line exits 2."""

    place: object = None
    """Where in the user's text, if that is known."""

    @property
    def reason(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}" if self.place else self.reason


class LimitError(UsageError):
    """The input is past one of the stated limits."""


class NotRational(UsageError):
    """A value beyond rational arithmetic. It is no pole, so it is refused unless balls take it."""


class Mismatch(UsageError):
    """Values that do not fit together, such as matrices of two shapes: likelier misread than false."""


class HarnessError(RuntimeError):
    """The harness cannot be trusted, as when its oracles disagree. The command line exits 4."""


class Undefined(ArithmeticError):
    """An expression has no value, such as the factorial of -1."""


class Conflict(Undefined):
    """A formula gives two values at one point. That is its own fault, and never passed over as a pole."""


def failed_on_it(error: Exception) -> str:
    return f"closedform itself failed on it ({type(error).__name__}: {error})"


def unknown(what: str, name: str, known: Iterable[str]) -> UsageError:
    choices = sorted(known)
    nearest = difflib.get_close_matches(name, choices, n=1, cutoff=0)
    advice = f" Did you mean {nearest[0]!r}? Known: {', '.join(choices)}." if nearest else ""
    return UsageError(f"unknown {what} {name!r}.{advice}")
