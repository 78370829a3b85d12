"""The gallery's matrices, chosen by property and size, each with what is exactly known of it."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from closedform.arithmetic.exact import Exact, Rows, magnitude, simplest
from closedform.commands.inverting import FamilyMember
from closedform.errors import UsageError
from closedform.judging.properties import PROPERTIES, named
from closedform.plugins.kinds import Family
from closedform.plugins.registry import registry
from closedform.records.options import format_sizes, parse_sizes
from closedform.writers.holders import holder

# A family is said to have a property if each of its matrices of these sizes has it.
TYPICAL_SIZES = range(2, 9)


class Specimen:
    """One matrix, with its exact values computed when first used."""

    def __init__(self, member: FamilyMember) -> None:
        self.member = member

    @cached_property
    def matrix(self) -> Rows:
        return self.member.matrix()

    @cached_property
    def determinant(self) -> Exact:
        return self.member.determinant()

    @cached_property
    def inverse(self) -> Rows | None:
        return self.member.inverse() if self.determinant else None

    def has(self, properties: Iterable[str]) -> bool:
        return all(PROPERTIES[name](self) for name in properties)


def specimens(
    family: Family, sizes: Iterable[int], kwargs: Mapping[str, Any] | None = None
) -> list[Specimen]:
    allowed = filter(family.sizes.function, sizes) if family.sizes else sizes
    return [Specimen(FamilyMember.of(family.name, n, (), kwargs)) for n in allowed]


def typical_properties(family: Family, among: Iterable[str] = PROPERTIES) -> list[str]:
    """Those that hold at the default parameters."""
    try:
        small = specimens(family, TYPICAL_SIZES)
        return [name for name in among if small and all(specimen.has([name]) for specimen in small)]
    except UsageError:  # a plug-in's matrix may be undefined at its defaults
        return []


class Case:
    """A test matrix. `matrix`, `inverse` and `determinant` are in the types of the backend asked for."""

    def __init__(self, specimen: Specimen, backend: str | None) -> None:
        self._exact, self._hold = specimen, holder(backend)
        self.family, self.n = specimen.member.family.name, specimen.member.n
        self.parameters = specimen.member.arguments
        self.__name__ = f"{self.family}-{self.n}"  # pytest takes this for the id

    def __repr__(self) -> str:
        return f"<Case {self._exact.member}>"

    def _held(self, rows: Rows) -> Any:
        """A copy each time, so that a solver that works in place spoils no other test."""
        return self._hold.matrix([list(row) for row in rows])

    @property
    def matrix(self) -> Any:
        return self._held(self._exact.matrix)

    @property
    def inverse(self) -> Any:
        """None if the matrix is singular."""
        return self._exact.inverse and self._held(self._exact.inverse)

    @property
    def determinant(self) -> Any:
        return self._hold.number(self._exact.determinant)

    @cached_property
    def condition(self) -> Exact | float:
        """The exact condition number in the 1-norm, or infinity."""
        inverse = self._exact.inverse
        return simplest(_norm(self._exact.matrix) * _norm(inverse)) if inverse else float("inf")

    @cached_property
    def properties(self) -> frozenset[str]:
        return frozenset(name for name in PROPERTIES if self._exact.has([name]))


def _norm(rows: Rows) -> Exact:
    return max(sum(map(magnitude, column)) for column in zip(*rows))


def cases(
    *properties: str,
    n: int | str | Iterable[int] = (4, 8),
    family: str | Iterable[str] | None = None,
    kwargs: Mapping[str, Any] | None = None,
    backend: str | None = None,
) -> list[Case]:
    """The matrices of those sizes that have all the properties, ready for `pytest.mark.parametrize`.

    A singular matrix is given only if "singular" is asked for. `kwargs` sets the parameters of the families
    that `family` names. No match is an error, since pytest would pass over an empty list.

    >>> cases("involutory", n=3)
    [<Case invol at n = 3>]
    """
    wanted, sizes = named(properties), parse_sizes(n) or ()
    names = registry().families if family is None else [family] if isinstance(family, str) else family
    found = [
        Case(specimen, backend)
        for name in names
        for specimen in specimens(registry().family(name), sizes, kwargs)
        if ("singular" in wanted or specimen.determinant) and specimen.has(wanted)
    ]
    if not found:
        raise UsageError(f"no matrix at n = {format_sizes(sizes)} is {' and '.join(wanted) or 'invertible'}")
    return found
