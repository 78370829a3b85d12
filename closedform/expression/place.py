"""Where in the user's text something stands."""

from typing import NamedTuple

from closedform.errors import UsageError


class Place(NamedTuple):
    origin: str = ""
    """Empty for a part of a tree that the user did not write."""
    line: int = 1
    column: int = 1

    def __str__(self) -> str:
        return f"{self.origin}, line {self.line}, column {self.column}"

    def refuse(self, reason: str, kind: type[UsageError] = UsageError) -> UsageError:
        error = kind(reason)
        error.place = self
        return error

    def seen_from(self, other: "Place") -> str:
        return f"line {self.line}" if self.origin == other.origin else f"{self.origin}:{self.line}"
