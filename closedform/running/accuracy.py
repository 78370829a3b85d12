"""Measures how many digits each inverse of the main family keeps in floating point."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from closedform.arithmetic.exact import Rows, log10
from closedform.claims.functions import Installed, function_claim
from closedform.claims.model import Claim, Subject
from closedform.claims.request import Request
from closedform.errors import HarnessError
from closedform.judging import truth
from closedform.judging.cases import judge
from closedform.plugins.kinds import INVERSE, MAIN_FAMILY
from closedform.records.options import Options
from closedform.running.runner import gather
from closedform.workers.pool import Pool, Task

USABLE_DIGITS = 10
FLOAT64_SIZES = (*range(1, 17), 20, 24, 32, 40, 48, 56, 64, 72, 80)
MPMATH_SIZES = (1, 2, 4, 6, 8, 10, 12, 16, 20, 24, 32)
MPMATH_BACKENDS = ["mpmath:64", "mpmath:128", "mpmath:256"]
_SUBJECT = Subject(INVERSE, MAIN_FAMILY)


@dataclass
class Curve:
    formula: str
    backend: str
    digits: dict[int, float]

    def reach(self, digits: float) -> int:
        """The largest n measured before the first that has fewer digits."""
        failing = min((n for n, kept in self.digits.items() if kept < digits), default=None)
        return max((n for n in self.digits if failing is None or n < failing), default=0)

    @property
    def fewest_digits(self) -> float:
        return min((kept for n, kept in self.digits.items() if n <= self.reach(USABLE_DIGITS)), default=0)


@dataclass
class Study:
    curves: list[Curve]
    log10_condition: dict[int, float]

    @property
    def best_in_float64(self) -> list[Curve]:
        """Those that stay usable longest."""
        candidates = [curve for curve in self.curves if curve.backend == "float64"]
        longest = max(curve.reach(USABLE_DIGITS) for curve in candidates)
        return [curve for curve in candidates if curve.reach(USABLE_DIGITS) == longest]


def numpy_inverse(ctx: object, n: int, matrix: list[list[float]]) -> Any:
    import numpy

    return numpy.linalg.inv(numpy.array(matrix))


@cache
def _truth(n: int) -> list[truth.Settled]:
    return truth.establish(_SUBJECT, n, 0, quick=True)


def _curve(claim: Claim, backend: str, sizes: Sequence[int]) -> Curve:
    digits: dict[int, float] = {}

    def measure(n: int) -> float:
        if n not in digits:
            digits[n] = judge(claim, backend, "n", n, _truth(n), Options()).digits or 0.0
        return digits[n]

    for n in sizes:
        if measure(n) == 0:
            break
    for wanted in (USABLE_DIGITS, 1):
        low = Curve("", "", digits).reach(wanted)
        high = min((n for n in digits if n > low), default=low)
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if measure(middle) >= wanted else (low, middle)
    return Curve(claim.name, backend, dict(sorted(digits.items())))


def _conditions() -> dict[int, float]:
    def log_norm(rows: Rows | None) -> float:
        return log10(max(sum(map(abs, column)) for column in zip(*rows or [])))

    trials = {n: _truth(n)[0] for n in FLOAT64_SIZES}
    return {
        n: log_norm(_SUBJECT.matrix(n, trial.draw)) + log_norm(trial.answer) for n, trial in trials.items()
    }


def study(claims: Sequence[Claim], pool: Pool) -> Study:
    """`claims` are inverses that are known to be right in exact arithmetic."""
    name = "numpy.linalg.inv"
    numpy_claim = function_claim(name, numpy_inverse, Installed(name, numpy_inverse), Request(), "")
    work = [(claim, "float64", FLOAT64_SIZES) for claim in [*claims, numpy_claim]]
    work += [(claim, backend, MPMATH_SIZES) for backend in MPMATH_BACKENDS for claim in claims]
    *curves, conditions = gather(
        pool, [*(Task(_curve, arguments) for arguments in work), Task(_conditions, ())]
    )
    if conditions is None or None in curves:
        raise HarnessError("the floating-point study did not finish")
    return Study(curves, conditions)
