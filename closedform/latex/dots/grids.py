"""Matrices written out, in full or with dots."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from closedform.expression.bracketing import bracketed
from closedform.expression.linear import Linear, tidied
from closedform.expression.place import Place
from closedform.expression.tree import (
    Add,
    And,
    Cases,
    Compare,
    Grid,
    MatrixOf,
    Neg,
    Node,
    Num,
    Symbol,
    free_names,
    substitute,
)
from closedform.latex.dots.fingerprints import fingerprint, same
from closedform.latex.dots.patterns import Axis, PatternSearch, PrintedTerm, generic, last_positions
from closedform.latex.dots.runs import Dots, runs_of
from closedform.latex.layout.items import Group
from closedform.latex.reader import Reader, call

Cells = list[list[Node]]
Pattern = tuple[Node, Linear]
"""The entry, with row and column counted from 0, and the last of them."""


def written_out(reader: Reader, grid: Group) -> Node:
    rows, place = grid.cells(), grid.place
    width = max(map(len, rows), default=0)
    if not width:
        raise place.refuse("this matrix is empty")
    printed = [[_cell(reader, cell) for cell in row] + [None] * (width - len(row)) for row in rows]
    if not any(Dots() in row for row in printed):
        if (
            any(len(row) != width for row in rows)
            and printed[0][-1] is not None
            and printed[-1][0] is not None
        ):
            raise place.refuse("the rows of this matrix differ in length")
        return Grid(width, tuple(x or Num(0) for row in printed for x in row), place=place)
    cells = _squared(printed, place)
    row, column = reader.fresh_indices()
    found = list(_banded(cells, row, column, reader)) or list(_patterned(cells, row, column, reader))
    return _matrix(reader, _only(found, row, column, place), row, column, place)


def _solid(lines: Iterable[Sequence[Node | None]]) -> list[bool]:
    """Which lines are printed, and do not only stand for those left out."""
    return [any(x not in (None, Dots()) for x in line) for line in lines]


def _squared(printed: list[list[Node | None]], place: Place) -> Cells:
    """With as many lines of dots as make it square, and 0 for a blank between printed lines."""
    rows, columns = _solid(printed), _solid(zip(*printed))
    cells = [
        [x or (Num(0) if rows[r] and columns[c] else Dots()) for c, x in enumerate(row)]
        for r, row in enumerate(printed)
    ]
    missing = len(columns) - len(rows)
    if missing and (all(rows) or all(columns)):
        raise place.refuse("a matrix with dots must be square; give a formula for its entries")
    if missing > 0:
        cells[rows.index(False) : rows.index(False)] = [[Dots()] * len(columns)] * missing
    for row in cells if missing < 0 else ():
        row[columns.index(False) : columns.index(False)] = [Dots()] * -missing
    return cells


def _cell(reader: Reader, cell: Group) -> Node | None:
    if all(item.kind in ("DOTS", "POINT") for item in cell.items):
        return Dots() if cell.items else None
    return reader.value(cell)


def _only(found: list[Pattern], row: str, column: str, place: Place) -> Pattern:
    def values(pattern: Pattern) -> object:
        points = ({row: Linear(i), column: Linear(j)} for i, j in product((0, 1, 2, 5, 6), repeat=2))
        at = ({name: fingerprint(x.node(place), 0, {}) for name, x in point.items()} for point in points)
        return generic(pattern[1]), tuple(fingerprint(pattern[0], 0, point) for point in at)

    different = {values(pattern): pattern for pattern in reversed(found)}
    if len(different) != 1:
        problem = "two patterns fit" if different else "no pattern gives all the entries of"
        raise place.refuse(f"{problem} this matrix; give a formula for entry (i, j)")
    return found[0]


def _matrix(reader: Reader, pattern: Pattern, row: str, column: str, place: Place) -> Node:
    entry, last = pattern
    first = 0 if last.terms and last.constant == 0 else reader.base
    shifted = {name: Add((Symbol(name), Neg(Num(first)))) for name in (row, column)}
    body = tidied(substitute(entry, shifted))
    node = MatrixOf((row, column), body, Num(first), (last + first).node(place), place=place)
    reader.extent = node.first, node.last
    reader.assume(f"the dots stand for {bracketed(node)}")
    return node


def _patterned(cells: Cells, row: str, column: str, reader: Reader) -> Iterator[Pattern]:
    """With one stretch of rows and one of columns left out. It may be 0 on one side of its diagonal."""
    (top, bottom), (left, right) = _halves(_solid(cells)), _halves(_solid(zip(*cells)))
    printed = {(r, c): x for r, line in enumerate(cells) for c, x in enumerate(line) if x != Dots()}
    is_open = not bottom and not right and min(len(top), len(left)) > 2
    if not (is_open or all((top, bottom, left, right))) or not printed.keys() <= set(
        product(top + bottom, left + right)
    ):
        return
    end = len(cells) - 1
    lines = [[cells[r][c] for c in left + right[-1:]] for r in (0, end)]
    lines += [[cells[r][c] for r in top + bottom[-1:]] for c in (0, end)]
    lasts = (
        [_unprinted_last(reader)] if is_open or not any(free_names(x, {}) for x in printed.values()) else []
    )
    lasts += [] if is_open else [x for line in lines for x in last_positions(line[:-1], line[-1], end)]
    for last in {generic(x): x for x in lasts}.values():
        samples = [
            PrintedTerm(
                tuple(last - (end - k) if k in far else Linear(k) for k, far in ((r, bottom), (c, right))),
                term,
            )
            for (r, c), term in printed.items()
        ]
        yield from ((entry, last) for entry in _entries(samples, row, column, last))


def _entries(samples: list[PrintedTerm], row: str, column: str, last: Linear) -> list[Node]:
    i, j = Symbol(row), Symbol(column)
    if all(same(sample.term, samples[0].term) for sample in samples):
        return [samples[0].term]
    for sign, where in ((0, None), (1, Compare(">=", i, j)), (-1, Compare("<=", i, j))):
        outside = [x for x in samples if sign * generic(x.position[1] - x.position[0]) > 0]
        if sign and (len(outside) < 2 or any(sample.term != Num(0) for sample in outside)):
            continue
        inside = [sample for sample in samples if sample not in outside]
        search = PatternSearch([sample.term for sample in inside], [], [row, column])
        for axes in _axes(i, j, last)[: 1 if sign else None]:
            if fits := list(search.fits(inside, axes)):
                return [Cases((And((where,)), And()), (x, Num(0))) if where else x for x in fits]
    return []


def _unprinted_last(reader: Reader) -> Linear:
    """Where no entry shows the size, it is n, or else the one letter that can stand for it."""
    others = [] if reader.is_about_matrix or "n" in reader.usage.letters else ["N", "m"]
    letters = [name for name in others if name in reader.usage.letters]
    is_free = len(letters) == 1 and reader.size == Symbol("n")
    return Linear.of(Symbol(letters[0]) if is_free else reader.size) - 1


def _halves(solid: list[bool]) -> tuple[list[int], list[int]]:
    gaps = [k for k, is_solid in enumerate(solid) if not is_solid] or [0]
    return list(range(gaps[0])), list(range(gaps[-1] + 1, len(solid)))


def _axes(i: Node, j: Node, last: Linear) -> list[list[Axis]]:
    around = call("mod", Add((j, Neg(i))), (last + 1).node(i.place))
    return [
        [Axis(i, lambda r, c: r), Axis(j, lambda r, c: c)],
        [Axis(call("abs", Add((i, Neg(j)))), lambda r, c: max(r - c, c - r, key=generic))],
        [
            Axis(call("min", i, j), lambda r, c: min(r, c, key=generic)),
            Axis(call("max", i, j), lambda r, c: max(r, c, key=generic)),
        ],
        [Axis(around, lambda r, c: c - r if generic(c - r) >= 0 else c - r + last + 1)],
    ]


def _banded(cells: Cells, row: str, column: str, reader: Reader) -> Iterator[Pattern]:
    """A few diagonals that run through the dots, and one value on either side of them."""
    size = len(cells)
    diagonals = {
        d: [cells[r][r + d] for r in range(size) if 0 <= r + d < size] for d in range(1 - size, size)
    }
    band = {0: diagonals[0]}
    sides: list[Node] = []
    for sign in (1, -1):
        printed = [[x for x in diagonals[sign * d] if x != Dots()] for d in range(1, size)]
        outer = next((line[0] for line in reversed(printed) if line), None)
        if outer is None or (outer != Num(0) and sum(same(x, outer) for line in printed for x in line) < 2):
            return
        width = max(
            (d for d, line in enumerate(printed, 1) if not all(same(x, outer) for x in line)), default=0
        )
        band |= {sign * d: diagonals[sign * d] for d in range(1, width + 1)}
        sides.append(outer)
    runs = {d: _diagonal(line, column if d < 0 else row) for d, line in band.items()}
    found = {d: run for d, run in runs.items() if run}
    lasts = {generic(last + abs(d)): last + abs(d) for d, (_, last, _) in found.items() if last is not None}
    if len(found) < len(band) or len(lasts) > 1:
        return
    last = next(iter(lasts.values()), _unprinted_last(reader))
    offset, place = Add((Symbol(column), Neg(Symbol(row)))), cells[0][0].place
    rows = [
        (Compare(">", offset, Num(max(band))), sides[0]),
        (Compare("<", offset, Linear(min(band)).node(place)), sides[1]),
    ]
    for d, (value, _, exceptions) in sorted(found.items()):
        for position, other in exceptions:
            at = (Linear(position) if position >= 0 else last - abs(d)).node(place)
            value = Cases((And((Compare("=", Symbol(column if d < 0 else row), at),)), And()), (other, value))
        rows.append((Compare("=", offset, Linear(d).node(place)), value))
    yield Cases(tuple(And((test,)) for test, _ in rows), tuple(value for _, value in rows), place=place), last


def _diagonal(line: list[Node], index: str) -> tuple[Node, Linear | None, list[tuple[int, Node]]] | None:
    """Its general entry, its last position if that shows, and a first (0) or last (-1) entry that differs."""
    if Dots() not in line or line[0] == Dots():
        return None
    head, tail = line[: line.index(Dots())], line[len(line) - line[::-1].index(Dots()) :]
    printed = [x for x in line if x != Dots()]
    if all(same(x, printed[0]) for x in printed):
        return printed[0], None, []
    if tail and len(head) + len(tail) == len(printed) and len(runs := runs_of(head, tail, index)) == 1:
        return runs[0].term, runs[0].last, []
    usual = printed[len(printed) // 2]
    odd = [k for k, x in enumerate(printed) if not same(x, usual)]
    if tail and set(odd) <= {0, len(printed) - 1} and len(printed) - len(odd) > 1:
        return usual, None, [(-bool(k), printed[k]) for k in odd]
    return None
