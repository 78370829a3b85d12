"""The sizes at which a claim about a family means something."""

from collections.abc import Sequence

from closedform.claims import answers, families
from closedform.claims.families import Settings
from closedform.errors import UsageError
from closedform.plugins.kinds import INVERSE, MATRIX, Family
from closedform.plugins.parameters import Terms, Vector, has_closed_forms, kinds_of
from closedform.records.options import DEFAULT_SIZES, format_sizes

# Past these n, finding out that the matrix is singular is left to the workers and their timeout.
_SINGULAR_N, _SINGULAR_WITH_DRAWS_N = 200, 12


def require_size(family: Family, n: int) -> None:
    if family.sizes and not family.sizes.function(n):
        raise UsageError(f"{family.name} has no matrix at n = {n}: it needs {family.sizes.text}")


def sizes_for(
    family: Family, kind: str, settings: Settings, asked: Sequence[int] | None
) -> tuple[list[int], list[str]]:
    """Those of the sizes asked for that the subject has, and the assumptions that say what is left out."""
    sizes, notes = list(asked or DEFAULT_SIZES), []
    for name, parameter in kinds_of(family.parameters).items():
        if not isinstance(parameter, Vector):
            continue
        value = settings.get(name)
        if parameter.increasing and value is None:
            notes.append(f"{name} increasing")
        elif isinstance(value, Terms):
            n = len(value) + parameter.fewer
            families.resolved(family, n if not asked or n in asked else asked[0], settings)
            if kind != MATRIX and not has_closed_forms(parameter, value):
                raise UsageError(f"the closed forms of {family.name} are checked for increasing {name} only")
            if len(asked or ()) > 1 and sizes != [n]:
                notes.append(f"n = {n}, by the length of {name}")
            sizes = [n]
    if family.sizes:
        if not any(map(family.sizes.function, sizes)):
            require_size(family, sizes[0])
        sizes = list(filter(family.sizes.function, sizes))
        notes.append(family.sizes.text)
    if kind == INVERSE and (singular := [n for n in sizes if _is_singular(family, n, settings)]):
        at = f"at n = {format_sizes(singular)}"
        sizes = [n for n in sizes if n not in singular]
        if not sizes or sizes == [1]:  # a 1 by 1 matrix is no evidence for a formula
            raise UsageError(
                f"{family.name} is singular {at}{' with ' if settings else ''}{families.describe(settings)}, "
                "so it has no inverse"
            )
        notes.append(f"an invertible matrix (it is singular {at})")
    return sizes, notes


def _is_singular(family: Family, n: int, settings: Settings) -> bool:
    """The closed form only says where to look: FLINT decides."""
    largest = _SINGULAR_WITH_DRAWS_N if set(family.parameters) - set(settings) else _SINGULAR_N
    if not 1 <= n <= largest or family.fast_determinant is None:
        return False
    try:
        for draw in families.draws(family, n, 0, settings):
            arguments = families.drawn(family, n, draw)
            if answers.closed_determinant(family, n, arguments) or answers.general_determinant(
                families.matrix(family, n, arguments)
            ):
                return False
    except ArithmeticError:  # an undefined matrix, which the oracles report
        return False
    return True
