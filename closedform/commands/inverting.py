"""A family's exact matrix, determinant and inverse, at any size that fits in memory."""

import operator
import random
import secrets
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from closedform.arithmetic import modular
from closedform.arithmetic.exact import Exact, Rows
from closedform.claims import answers, families
from closedform.claims.sizes import require_size
from closedform.errors import HarnessError, LimitError, UsageError
from closedform.judging import truth
from closedform.plugins.kinds import DETERMINANT, INVERSE, MAIN_FAMILY, MATRIX, Family, Question
from closedform.plugins.parameters import Positive, kinds_of
from closedform.plugins.registry import registry
from closedform.plugins.signature import unescaped
from closedform.writers.holders import holder

Kwargs = Mapping[str, Any] | None

MAX_N = 1_000_000
# Past this n, a determinant is verified modulo a random prime of one machine word.
_EXACT_N, _PRIME_BITS = 24, 62


def matrix(
    n: int, *parameters: Any, family: str = MAIN_FAMILY, kwargs: Kwargs = None, backend: str | None = None
) -> Any:
    """A family's matrix. The arguments are those of `inverse`.

    >>> matrix(2, 3, family="kms")
    [[1, 3], [3, 1]]
    """
    hold = holder(backend)
    return hold.matrix(FamilyMember.of(family, n, parameters, kwargs).matrix())


def determinant(
    n: int,
    *parameters: Any,
    family: str = MAIN_FAMILY,
    kwargs: Kwargs = None,
    verify: bool = False,
    backend: str | None = None,
) -> Any:
    """Its determinant. The arguments are those of `inverse`.

    >>> determinant(2)
    Fraction(-1, 12)
    """
    hold, member = holder(backend), FamilyMember.of(family, n, parameters, kwargs)
    value = member.determinant()
    if verify:
        member.verify_determinant()
    member.warn()
    return hold.number(value)


def inverse(
    n: int,
    *parameters: Any,
    family: str = MAIN_FAMILY,
    kwargs: Kwargs = None,
    verify: bool = False,
    backend: str | None = None,
) -> Any:
    """The exact inverse, as rows of `int` and `Fraction`.

    Parameters are given in order after n, or by name in `kwargs`; the rest keep their defaults. `backend`
    is "numpy" for correctly rounded doubles, or "sympy", "mpmath", "mpmath:BITS" or "flint" for that
    library's matrix. Where no closed form serves, FLINT does, with a warning.

    >>> inverse(2)
    [[-2, 6], [6, -12]]
    """
    hold, member = holder(backend), FamilyMember.of(family, n, parameters, kwargs)
    if backend == "flint":
        answers.require_room(member.family, member.n, member.settings, shared=False)
        if member.family.upper_rows and not verify:
            return answers.flint_inverse(member.family, member.n)
    rows = member.inverse()
    if verify:
        member.verify_inverse(rows)
    member.warn()
    return hold.matrix(rows)


@dataclass
class FamilyMember:
    """One matrix of a family."""

    family: Family
    n: int
    settings: families.Settings
    arguments: families.Arguments
    note: str = ""
    """Set once FLINT has stood in for a closed form."""

    @staticmethod
    def of(name: str, n: int, values: Sequence[Any] = (), kwargs: Kwargs = None) -> "FamilyMember":
        if isinstance(n, bool) or not hasattr(n, "__index__") or n < 1:
            raise UsageError(f"n must be a whole number of at least 1, not {n!r}")
        family, n = registry().family(name), operator.index(n)
        require_size(family, n)
        settings = _settings(family, values, kwargs or {})
        if n > MAX_N:
            raise LimitError(f"n = {n} is past the limit of {MAX_N:,}, and would not fit in memory")
        return FamilyMember(family, n, settings, families.resolved(family, n, settings))

    def __str__(self) -> str:
        given = f" with {families.describe(self.settings)}" if self.settings else ""
        return f"{self.family.name} at n = {self.n}{given}"

    def warn(self) -> None:
        if self.note:
            warnings.warn(self.note, stacklevel=3)

    def matrix(self) -> Rows:
        answers.require_room(self.family, self.n, self.settings, MATRIX)
        try:
            return families.matrix(self.family, self.n, self.arguments)
        except ArithmeticError:
            raise UsageError(f"{self} is undefined: an entry divides by 0") from None

    def determinant(self) -> Exact:
        answers.require_determinant_room(self.family, self.n, self.settings)
        with suppress(ArithmeticError):  # whether the pole is the matrix's own shows below
            if (value := answers.closed_determinant(self.family, self.n, self.arguments)) is not None:
                return value
        self._fall_back(DETERMINANT)
        return answers.general_determinant(self.matrix())

    def inverse(self) -> Rows:
        answers.require_room(self.family, self.n, self.settings)
        with suppress(ArithmeticError):  # whether the matrix is singular shows below
            if (rows := answers.closed_inverse(self.family, self.n, self.arguments)) is not None:
                return rows
        self._fall_back(INVERSE)
        try:
            return answers.general_inverse(self.matrix())
        except ZeroDivisionError:
            raise UsageError(f"{self} is singular, so it has no inverse") from None

    def _fall_back(self, kind: str) -> None:
        self.note = f"no closed form here gives the {kind} of {self}, so FLINT computed it, exactly"

    def verify_inverse(self, rows: Rows) -> list[str]:
        """The oracles that accept it. Each call draws afresh, so a repeat makes a miss less likely."""
        question = Question(INVERSE, self.matrix(), self.family.properties, secrets.randbits(128))
        accepted, oracles = truth.vouch(question, rows)
        if not accepted:
            wrong = modular.locate(question.matrix, rows)
            place = (
                f": {len(wrong)} wrong, first at i = {wrong[0][0] + 1}, j = {wrong[0][1] + 1}"
                if wrong
                else ""
            )
            raise HarnessError(f"the inverse of {self} fails verification{place}")
        return oracles

    def verify_determinant(self) -> str:
        """Holds the closed form against elimination on the matrix, and says how."""
        from flint import nmod_mat

        value, rows = self.determinant(), self.matrix()
        if self.note:
            raise UsageError(
                f"no closed form here gives the determinant of {self}, so there is none to verify"
            )
        if self.n <= _EXACT_N:
            how, agrees = "flint", answers.general_determinant(rows) == value
        else:
            p = modular.random_prime(random.SystemRandom(), _PRIME_BITS)
            found = int(nmod_mat(modular.reduced(rows, p), p).det())
            how, agrees = "flint, modulo a random prime", modular.reduced([[value]], p) == [[found]]
        if not agrees:
            raise HarnessError(f"the determinant of {self} fails verification")
        return how


def _settings(family: Family, values: Sequence[Any], kwargs: Mapping[str, Any]) -> families.Settings:
    kinds = kinds_of(family.parameters)
    known = f"it has {', '.join(kinds) or 'none'}"
    if len(values) > len(kinds):
        raise UsageError(f"the family {family.name} has no parameter for {values[len(kinds)]!r}; {known}")
    given, named = dict(zip(kinds, values)), set(map(unescaped, kwargs))
    if strange := named - set(kinds):
        raise UsageError(f"the family {family.name} has no parameter {min(strange)!r}; {known}")
    if twice := named & set(given):
        raise UsageError(f"the parameter {min(twice)} is given twice")
    chosen = families.fixed(family, {**given, **kwargs})
    if any(type(kinds[name]) is Positive and value <= 0 for name, value in chosen.items()):  # type: ignore[operator]
        raise UsageError(f"the parameters of {family.name} must be positive")
    return {name: chosen.get(name, families.default(kind)) for name, kind in kinds.items()}
