"""Finds the square block of numbers in delimited, spaced or bracketed text."""

import csv
import re
from contextlib import suppress
from typing import Any

from closedform.errors import UsageError
from closedform.readers.cells import Cell, clean, is_number, not_a_number, read_numbers

Grid = list[list[Cell]]

_DELIMITERS = ("\t", ";", "|", ",", " ")
_SAMPLE_LINES, _SAMPLE_WIDTH = 50, 100_000
# A spreadsheet's #DIV/0! or #N/A is a damaged cell, not a comment.
_COMMENT = re.compile(r"^[ \t]*(?:#(?![A-Z/0]+[!?]|N/A)|%|//|\(\*).*|[ \t](?:#|%) .*|^sep=.$", re.MULTILINE)
_MATLAB_SCALE = re.compile(r"^[ \t]*1\.0+e([+-]\d{1,3})[ \t]*\*[ \t]*$", re.MULTILINE)
_NESTED = re.compile(r"[\[{]\s*[\[{][^\[\]{}]*[\]}](?:[\s,]*[\[{][^\[\]{}]*[\]}])*[\s,]*[\]}]")
_LITERAL = re.compile(r"^[\w ={}]*\[([^\[\]]*)\][;\s]*\Z", re.MULTILINE)


def read_table(text: str, name: str) -> list[list[Any]]:
    text = _COMMENT.sub("", text)
    if blocks := re.search(r"^ *Columns? \d+ (through|and) \d+:?$", text, re.MULTILINE):
        raise UsageError(
            f"{name}, line {_line_at(text, blocks.start())}: the matrix is printed in blocks of columns; "
            "save it with writematrix or dlmwrite"
        )
    scale = _MATLAB_SCALE.search(text)
    lines = _lines(_MATLAB_SCALE.sub("", text), name)
    sample = [line[:_SAMPLE_WIDTH] for _, line in lines[-_SAMPLE_LINES:]]
    delimiter = max(
        _DELIMITERS, key=lambda d: sum(_merit(cell) for line in sample for cell in _split(line, d))
    )
    grid = _square(
        _numeric_block([[Cell(x, k) for x in _split(line, delimiter)] for k, line in lines], name), name
    )
    cells = [cell for row in grid for cell in row]
    numbers = read_numbers(
        cells, name, points_may_group=delimiter == ";", scale=int(scale[1]) if scale else 0
    )
    return [numbers[k : k + len(grid)] for k in range(0, len(numbers), len(grid))]


def _line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def _lines(text: str, name: str) -> list[tuple[int, str]]:
    """Numbered rows of text, also from {{1, 2}, {3, 4}}, [[1 2] [3 4]] and [1 2; 3 4]."""
    if nested := _NESTED.search(text):
        if again := _NESTED.search(text, nested.end()):
            raise UsageError(
                f"{name}, line {_line_at(text, again.start())}: a second matrix; keep one in a file"
            )
        rows = re.compile(r"[\[{]([^\[\]{}]*)[\]}]").finditer(text, *nested.span())
        return [(_line_at(text, row.start()), " ".join(row[1].replace("\\\n", "").split())) for row in rows]
    if literal := _LITERAL.search(text):
        first = _line_at(text, literal.start(1))
        return [(k, row) for k, line in enumerate(literal[1].split("\n"), first) for row in line.split(";")]
    return [(k, line) for k, line in enumerate(text.split("\n"), 1) if line.strip()]


def _split(line: str, delimiter: str) -> list[str]:
    cells = line.split(None if delimiter == " " else delimiter)
    if '"' in line:
        with suppress(csv.Error):
            cells = next(csv.reader([line.strip(" ")], delimiter=delimiter, skipinitialspace=True))
    cleaned = list(map(clean, cells))
    while cleaned and not cleaned[-1]:
        cleaned.pop()
    return cleaned


def _merit(cell: str) -> int:
    return 1 if is_number(cell) else -1 if re.match(r"[-+.]?\d", cell) else 0


def _numeric_block(grid: Grid, name: str) -> Grid:
    """The rows of numbers, each perhaps after a label, without the text above and below them."""
    grid = [row for row in grid if row]
    while grid and not any(row[0].text for row in grid):
        grid = [row[1:] for row in grid]
    numeric = [[is_number(cell.text) for cell in row] for row in grid]
    full = [k for k, flags in enumerate(numeric) if flags[-1] and all(flags[1:])]
    width = max((len(grid[k]) for k in full), default=0)
    # "Table 1" and "n 3" are titles, not labelled rows.
    data = [k for k in full if numeric[k][0] or len(grid[k]) == width]
    for k, (row, flags) in enumerate(zip(grid, numeric)):
        is_damaged_row = 2 * sum(flags) >= len(row) and (len(row) >= width > 1 or flags[0])
        if k not in data and (is_damaged_row or (data and data[0] < k < data[-1])):
            raise not_a_number(row[flags.index(False, 0 if all(flags[1:]) else 1)], name)
    if not data:
        raise UsageError(f"{name} holds no rows of numbers")
    return [grid[k] for k in data]


def _counts(cells: list[Cell]) -> bool:
    texts = [cell.text for cell in cells]
    return any(texts == [str(k) for k in range(start, start + len(texts))] for start in (0, 1))


def _square(grid: Grid, name: str) -> Grid:
    """Without a header of column numbers, and without a column of labels or row numbers."""
    top, rest = grid[0], grid[1:]
    header = top if is_number(top[0].text) else top[1:]
    if rest and len(header) == len(rest) and _counts(header):
        grid = rest
    for row in grid:
        if len(row) != len(grid[0]):
            raise UsageError(
                f"{name}, line {row[0].line}: {len(row)} values, "
                f"where line {grid[0][0].line} has {len(grid[0])}"
            )
    first = [row[0] for row in grid]
    if len(grid[0]) == len(grid) + 1 and (_counts(first) or not any(is_number(cell.text) for cell in first)):
        grid = [row[1:] for row in grid]
    if len(grid[0]) != len(grid):
        raise UsageError(
            f"{name}, lines {grid[0][0].line} to {grid[-1][0].line}: {len(grid)} rows of "
            f"{len(grid[0])} values is not a square matrix"
        )
    return grid
