"""Whether a formula that comes with no subject is about a matrix, or is an identity."""

from collections.abc import Sequence

from closedform.latex.definitions import heads_of
from closedform.latex.labels import Label
from closedform.latex.layout.items import within
from closedform.latex.sides import Side
from closedform.latex.source import Source, bounded_recursion, lets_in
from closedform.latex.values.symbols import is_standard

_ROWS_AND_COLUMNS = frozenset("ijklrs")


def matrix_label(source: Source, lets: Sequence[Source]) -> Label | None:
    """If it is a bare entry, or its left side labels an entry or the determinant of H."""
    with bounded_recursion(source.place):
        claim = source.lines()[0][0].group
        left, *others = map(Side, claim.parts("RELATION"))
        if not others:
            return Label()
        labelled, defined = left.label(), {head.name for head in heads_of(lets_in(lets))[0]}
    if (
        not labelled
        or labelled[0] in defined
        or any(x.text != "=" for x in claim.items if x.kind == "RELATION")
    ):
        return None
    (name, label), right = labelled, frozenset().union(*(side.letters for side in others))
    if label.is_determinant and (name == "H" or left.is_function):
        return label if name == "H" else Label()  # which is refused, and asks for the matrix
    if name in right or (left.head and is_standard(name, left.head.shape) and name != "H"):
        return None
    indices = left.letters - {name, "n"}
    is_entry = len(indices) == 2 and indices <= _ROWS_AND_COLUMNS
    has_matrix = any(item.text == "grid" for item in within(others[0].items))
    is_whole = not indices and name.isupper() and (label.is_inverse or has_matrix or {"i", "j"} <= right)
    return label if (is_entry or is_whole) and not label.is_determinant else None
