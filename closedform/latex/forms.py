"""Reads a formula for the entries of a matrix, or for its determinant."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from closedform.errors import UsageError
from closedform.expression.bracketing import bracketed
from closedform.expression.conventions import Convention
from closedform.expression.linear import Linear, tidied
from closedform.expression.tree import (
    Add,
    And,
    Call,
    Compare,
    Definitions,
    Div,
    Entry,
    Expression,
    MatrixOf,
    Mul,
    Neg,
    Node,
    Num,
    Symbol,
    free_names,
    substitute,
)
from closedform.latex.counting import SIZE, Counting, counting_of
from closedform.latex.definitions import Let, heads_of, with_definitions
from closedform.latex.identities import checked, usage_of, with_printed
from closedform.latex.labels import Label, label_of
from closedform.latex.layout.bounds import relations_in
from closedform.latex.layout.items import Group, has, states, within
from closedform.latex.layout.lines import listed
from closedform.latex.layout.roles import clear_rows
from closedform.latex.source import Source, bounded_recursion, lets_in
from closedform.latex.values import matrices
from closedform.latex.values.builder import Builder
from closedform.latex.values.chains import chain_of


@dataclass(frozen=True)
class Form:
    """A formula for an entry in (n, i, j), or for a determinant in n, where n is the size."""

    formula: Expression
    condition: And = And()
    """Printed with it: it is claimed only where this holds."""
    assumptions: tuple[str, ...] = ()
    size: int | None = None
    """Of a matrix that has only one."""
    counting: Counting = Counting()


def read_forms(
    source: Source,
    lets: Sequence[Source],
    base: int,
    *,
    determinant: bool = False,
    inverse: bool = True,
    subject: Source | None = None,
    subject_letters: Collection[str] | None = None,
) -> list[Form]:
    """Every form that `label = a = b` gives.

    `inverse` allows a label such as (H^{-1})_{ij}. A claim counts as its `subject` does, if that is LaTeX,
    and may call the size by any letter but the `subject_letters`.
    """
    with bounded_recursion(source.place):
        lines = source.lines()
        rows, printed = clear_rows(lines, ("n", "i", "j"))
        definitions = with_printed(lets_in(lets), printed)
        usage = usage_of([clause.group for line in lines for clause in line], definitions)
        given = read_forms(subject, lets, base)[0].counting if subject else Counting(first=base)
        asked = _Asked(
            Builder(usage, size=SIZE, is_about_matrix=True),
            definitions,
            base,
            determinant,
            given,
            subject_letters,
        )
        forms: list[Form] = []
        for claim, row in [(claim, x) for x in rows for claim in x.claims]:
            labels, sides = asked.labels(claim)
            if forms and not labels:
                raise claim.place.refuse(
                    "a second equation; give a definition with --let, or check it on its own"
                )
            if not inverse and any(label.is_inverse for label in labels):
                raise claim.place.refuse("the label is an inverse; say of what with --inverse-of")
            conditions = listed(row.conditions) if row.conditions else None
            for form in (x for label in labels or [Label()] for x in asked.forms(label, sides, conditions)):
                is_shifted = subject and form.counting.first < given.first and not _prints_range(subject)
                more = [*row.assumptions, *([Convention.OTHER_BASE] if is_shifted else [])]
                forms.append(replace(form, assumptions=(*form.assumptions, *more)))
        return forms


def _prints_range(subject: Source) -> bool:
    items = subject.group().items
    below = (b for a, b in pairwise(within(items)) if a.text == "_" and isinstance(b, Group))
    return not relations_in(items) <= {"="} or any(
        states(x.items) and has(x.items, "SEPARATOR") for x in below
    )


@dataclass(frozen=True)
class _Asked:
    blank: Builder
    lets: list[Let]
    base: int
    determinant: bool
    counting: Counting
    subject_letters: Collection[str] | None

    def labels(self, claim: Group) -> tuple[list[Label], list[Group]]:
        """And the sides after them. `b_{ij} = b_{ji} = ...` has two."""
        sides, relations, moduli = chain_of(claim)
        if any(moduli) or set(relations) - {"="}:
            raise claim.place.refuse(
                r"only equalities are checked; if this is a condition, put a comma or \quad before it"
            )
        meaningful = {"n", "i", "j", "delta", *(head.name for head in heads_of(self.lets)[0])}
        labels: list[Label] = []
        while sides[1:] and (
            label := label_of(self.blank, sides[0], meaningful, determinant=self.determinant)
        ):
            if label.is_determinant and not self.determinant:
                raise claim.place.refuse("the label is a determinant; say of what with --determinant-of")
            if labels and not label.is_determinant and (label.size or sides[0].only):
                break
            if self.determinant and _recurs(sides):
                raise claim.place.refuse(
                    "the determinant's own label stands on the right; check a recurrence as an identity, "
                    r"and define the label with --let 'D_n = \det(...)_{1 \le i,j \le n}'"
                )
            labels, sides = [*labels, label], sides[1:]
        if self.determinant:  # they all name one number
            labels = [label for label in labels if label.size][:1] or labels[:1]
        return labels, sides

    def forms(self, label: Label, sides: list[Group], conditions: Group | None) -> list[Form]:
        counting, indices = self._counting(label, conditions), () if self.determinant else label.indices
        scope = frozenset(filter(None, ("n", *indices, SIZE.name, counting.letter)))
        reader = with_definitions(
            replace(self.blank, scope=scope, base=counting.first, assumptions=[]), self.lets
        )
        trees = [matrices.with_identities(reader.value(side), reader) for side in sides]
        where = reader.condition(conditions) if conditions else And()
        whole = (x for x in trees if free_names(x, reader.definitions).isdisjoint(indices))
        own = next(filter(None, (counting_of(tree, reader.definitions) for tree in whole)), None)
        if own is None and self.subject_letters is not None and not label.size:
            claim = Expression(And((*trees, where)), reader.definitions, ("n", *indices))
            counting = counting.guessed(claim, self.subject_letters)
        counting = own or counting
        trees = [_as_number(tree, indices, counting.first, reader.definitions) for tree in trees]
        return [self._in_our_letters(reader, tree, where, indices, counting) for tree in trees]

    def _counting(self, label: Label, conditions: Group | None) -> Counting:
        r"""A condition `0 \le i, j \le n` says how the matrix is counted."""
        counting = self.counting.under(label)
        if not conditions:
            return counting
        with suppress(UsageError):
            indices, first, last = matrices.index_range(self.blank, conditions, None)
            if first == Num(0) and counting.first != 0 and set(indices) == set(label.indices):
                return Counting(Linear.of(last) + 1, 0)
        return counting

    def _in_our_letters(
        self, reader: Builder, tree: Node, where: And, indices: Sequence[str], counting: Counting
    ) -> Form:
        place, size, letter = tree.place, counting.size, counting.letter
        values = counting.renaming(indices, self.base, place)
        assumptions = [text.replace(SIZE.name, "n") for text in reader.assumptions]
        if letter and letter in values:
            if letter != "n" and "n" in free_names(tree, reader.definitions):
                raise place.refuse(f"the size is {letter}, so n cannot be a parameter; rename it")
            assumptions.append(f"the size, which is n here, is printed as {bracketed(size.node(place))}")
            if size.constant > (counting.first == 0):
                where = And((*where.parts, Compare(">=", Symbol(letter), Num(1))), place=place)

        def renamed(node: Node, formals: Collection[object] = ()) -> Node:
            free = {name: value for name, value in values.items() if name not in formals}
            changed = substitute(node, {**free, SIZE.name: Symbol("n", place=place)})
            return tidied(changed) if values else changed

        definitions = {
            name: tuple(replace(line, body=renamed(line.body, line.formals)) for line in lines)
            for name, lines in reader.definitions.items()
        }
        formula = checked(Expression(renamed(tree), definitions, ("n", *indices)))
        only_size = None if size.terms else size.constant
        return Form(formula, where.map(renamed), tuple(assumptions), only_size, counting)


def _recurs(sides: list[Group]) -> bool:
    label, *others = ([x.text for x in within(side.items)] for side in sides)
    return (
        label[1:2] in (["_"], ["("])
        and has(sides[0].items[:1], "SYMBOL")
        and any((label[0], label[1]) in pairwise(side) for side in others)
    )


def _as_number(tree: Node, indices: Sequence[str], first: int, definitions: Definitions) -> Node:
    """A matrix becomes its entry. So does a determinant that is given as the subject."""
    if (
        indices
        and isinstance(tree, Call)
        and tree.function == "det"
        and free_names(tree, definitions).isdisjoint(indices)
    ):
        tree = tree.args[0]
    if not matrices.is_matrix(tree, definitions):
        return tree
    if not indices:
        raise tree.place.refuse("this is a matrix, and a determinant is a number")
    return tidied(_entry(tree, [Symbol(name, place=tree.place) for name in indices], first, definitions))


def _entry(matrix: Node, indices: Sequence[Node], first: int, definitions: Definitions) -> Node:
    """With `indices` counted from `first`."""
    parts = [x for x in matrix.children if matrices.is_matrix(x, definitions)]
    if isinstance(matrix, Add | Neg) or (isinstance(matrix, Mul | Div) and len(parts) == 1):
        return matrix.map(lambda x: _entry(x, indices, first, definitions) if x in parts else x)
    start = Linear.of(matrices.extent(next(matrices.matrices_in(matrix, definitions)))[0])
    row, column = ((Linear.of(x) + start - first).node(matrix.place) for x in indices)
    if isinstance(matrix, MatrixOf):
        return substitute(matrix.body, dict(zip(matrix.variables, (row, column))))
    return Entry(matrix, row, column, place=matrix.place)
