"""How an author counts a matrix, and how that becomes our n, i and j."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from closedform.expression.linear import Linear
from closedform.expression.place import Place
from closedform.expression.tree import (
    Call,
    Definitions,
    Expression,
    Grid,
    Node,
    Symbol,
    free_names,
    variable_name,
)
from closedform.latex.labels import SIZE_LETTERS, Label
from closedform.latex.values import matrices

SIZE = Symbol("#")
"""Stands for the true size until it is known what the author calls it."""
_N = Linear.of(Symbol("n"))


class Counting(NamedTuple):
    size: Linear = _N
    """As printed."""
    first: int = 1

    @property
    def letter(self) -> str | None:
        return next(map(variable_name, self.size.terms), None)

    def under(self, label: Label) -> "Counting":
        """The n of A_n only names the matrix, where the subject has said what its size is."""
        is_name = label.size == Linear(0, self.size.terms) and label.first is None
        size = self.size if is_name or not label.size else label.size
        return Counting(size, self.first if label.first is None else label.first)

    def guessed(self, claim: Expression, taken: Collection[str]) -> "Counting":
        """A formula with no n calls the size by its one letter that the subject does not have."""
        others = [name for name in claim.parameters if name not in (*taken, SIZE.name)]
        has_size = self.letter in free_names(claim.tree, claim.definitions)
        if has_size or self.size.constant or len(others) != 1 or others[0] not in SIZE_LETTERS:
            return self
        return self._replace(size=Linear.of(Symbol(others[0])))

    def renaming(self, indices: Sequence[str], base: int, place: Place) -> dict[str, Node]:
        """What to put for the author's letters."""
        if self.size.terms and (list(self.size.terms.values()) != [1] or self.letter in (None, *indices)):
            raise place.refuse(
                "the size must be a letter, or a letter and a number; restate the claim for size n"
            )
        shifted = {
            name: Linear.of(Symbol(name)) + self.first - base for name in indices if self.first != base
        }
        if self.letter and self.size != _N:
            shifted[self.letter] = _N - self.size.constant
        return {name: value.node(place) for name, value in shifted.items()}


def counting_of(tree: Node, definitions: Definitions) -> Counting | None:
    """If it is a matrix, or the determinant of one."""
    inner = tree.args[0] if isinstance(tree, Call) and tree.function == "det" else tree
    matrix = next(matrices.matrices_in(inner, definitions), None)
    if matrix is None:
        return None
    if isinstance(inner, Grid) and len(inner.entries) != inner.columns**2:
        raise matrix.place.refuse("this matrix is not square")
    first, last = map(Linear.of, matrices.extent(matrix))
    if first.terms:
        raise matrix.place.refuse("the indices of this matrix must start at a number")
    size = last - first + 1
    return Counting(_N if SIZE in size.terms else size, first.constant)
