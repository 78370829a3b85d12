"""The verdicts, and the one way from evidence to one of them."""

from collections.abc import Iterable

AGREES, ROUNDED, WRONG, ERROR, UNCHECKED = "agrees", "rounded", "wrong", "error", "unchecked"
FAILURES = (WRONG, ERROR)
WORST_FIRST = (WRONG, ERROR, UNCHECKED, ROUNDED, AGREES)


def verdict_of(
    compared: int = 0, *, failure: str = "", is_open: bool = False, is_rounded: bool = False
) -> str:
    """`compared` counts the comparisons made. `is_open`: one that was needed could not be made."""
    if failure:
        return failure
    if is_open or not compared:
        return UNCHECKED
    return ROUNDED if is_rounded else AGREES


def worst(verdicts: Iterable[str]) -> str:
    return min(verdicts, key=WORST_FIRST.index, default=verdict_of())
