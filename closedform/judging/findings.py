"""What two values, exact or enclosed, say of a relation between them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from closedform.errors import Mismatch, Undefined
from closedform.expression.analysis.balls import Arb, Value, enclose, plain, shown, sign, size
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.functions.record import flint
from closedform.expression.matrices import Matrix
from closedform.expression.tree import Cases
from closedform.records.results import EXACT, NUMERICAL

HOLDS, FAILS, UNDECIDED = "holds", "fails", "undecided"
DIGITS = 60
SIGNS = {"=": (0,), "!=": (-1, 1), "<": (-1,), "<=": (-1, 0), ">": (1,), ">=": (0, 1)}
"""For each relation, the signs of left - right that satisfy it."""

_SHOWN_DIGITS, _MOST_SHOWN = 15, 600


@dataclass(frozen=True)
class Decision:
    status: str
    got: str | None = None
    expected: str | None = None
    message: str = ""
    evidence: str = EXACT
    precision: int | None = None
    assumptions: tuple[str, ...] = ()
    at: Mapping[str, str] = field(default_factory=dict)
    """Where in the two values it fails: at a coefficient, or an entry."""
    formal: tuple[str, ...] = ()
    """The variables of a power series, whose values played no part."""
    log10_error: float | None = None
    reached: frozenset[tuple[Cases, int]] = frozenset()
    """The rows of cases that gave a value."""
    is_suspect: bool = False
    """Undecided, though the sides seem to differ. No such point may be passed over."""
    terms: int = 0

    def assuming(self, *more: str) -> "Decision":
        return replace(self, assumptions=tuple(dict.fromkeys([*self.assumptions, *more])))


class PassedOver(Undefined):
    """A point where the claim was hardly meant to hold."""


class Pair(NamedTuple):
    left: Value
    right: Value
    at: Mapping[str, str] = {}


def pairs_of(left: Value, right: Value) -> Iterator[Pair]:
    """Matrices are compared entry by entry, and 0 may stand for one."""
    matrices = [x for x in (left, right) if type(x) is Matrix]
    if not matrices:
        yield Pair(left, right)
        return
    (rows, columns), first = matrices[0].shape, matrices[0].first
    if any(x.shape != (rows, columns) if type(x) is Matrix else x for x in (left, right)):
        raise Mismatch("the two sides are not matrices of one shape")
    for i in range(rows):
        for j in range(columns):
            a, b = (plain(x.rows[i][j]) if x else 0 for x in (left, right))
            yield Pair(a, b, {"entry": f"({first + i}, {first + j})"})


class BallComparison:
    """Of the same pairs at one precision after another."""

    def __init__(self, relation: str) -> None:
        self.signs, self.is_ordered = SIGNS[relation], relation not in ("=", "!=")
        self.radii: dict[int, Arb] = {}
        self.may_improve = False

    def of(self, on: Calculus, pairs: list[Pair]) -> Decision:
        found = Decision(HOLDS, evidence=NUMERICAL, precision=DIGITS) if on.met_balls else Decision(HOLDS)
        self.may_improve = False
        for position, pair in enumerate(pairs):
            if self.is_ordered and not (on.member("R", pair.left) and on.member("R", pair.right)):
                raise PassedOver("a side of an inequality is not real")
            difference = pair.left - pair.right
            if difference and enclose(difference).contains(0):
                if doubt := self._doubt(position, pair, enclose(difference).rad()):
                    found = _showing(pair, Decision(UNDECIDED, message=f"the two sides {doubt}"))
            elif (sign(difference) if self.is_ordered else int(bool(difference))) not in self.signs:
                self.may_improve = False
                return _showing(pair, replace(found, status=FAILS, message="", at=pair.at))
        return found

    def _doubt(self, position: int, pair: Pair, radius: Arb) -> str:
        """Agreement is relative to the sides.

        Where both may be 0 it is relative to their terms, and so the radius must fall as the precision rises.
        """
        before, self.radii[position] = self.radii.get(position), radius
        small, sides = flint().arb(10) ** -DIGITS, [enclose(pair.left), enclose(pair.right)]
        if all(z.contains(0) for z in sides):
            is_equal = before is not None and radius < small and radius <= before * 1e-50
        else:
            is_equal = any(radius < small * z.abs_lower() for z in sides)
        if is_equal and 0 in self.signs:
            return ""
        self.may_improve |= before is None or bool(radius < before * 1e-10)
        return "cannot be told apart" if is_equal else f"overlap, but are not known to {DIGITS} digits"


def _showing(pair: Pair, found: Decision) -> Decision:
    """With enough digits to see where they part."""
    gap = size(pair.left - pair.right)
    scale = gap if size(pair.right).is_zero() else size(pair.right)
    error = float((gap / scale).log()) / math.log(10) if found.status == FAILS and gap > 0 else None
    digits = _SHOWN_DIGITS + min(max(round(-(error or 0)), 0), _MOST_SHOWN)
    return replace(found, got=shown(pair.left, digits), expected=shown(pair.right, digits), log10_error=error)
