"""Writes an exact matrix a row at a time."""

import json
from collections.abc import Callable, Iterator, Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from closedform.arithmetic.exact import Exact, Rows, decimal_text, text
from closedform.errors import UsageError
from closedform.plugins.kinds import DETERMINANT, INVERSE
from closedform.plugins.parameters import Setting, shown
from closedform.readers.matrices import JSON_FORMAT
from closedform.storage.files import atomic, write_text
from closedform.writers.holders import doubles

MATRIX_MARKET_DIGITS = 40
_ALIGNED_N = 30
_AMSMATH_COLUMNS = 10


class Origin(NamedTuple):
    """What the rows are. A determinant is the single row `[d]`."""

    kind: str
    family: str
    n: int
    parameters: Mapping[str, Setting]


def _text(rows: Rows, origin: Origin) -> Iterator[str]:
    width = max(len(text(x)) for row in rows for x in row) if len(rows) <= _ALIGNED_N else 0
    return ("  ".join(text(x).rjust(width) for x in row) + "\n" for row in rows)


def _csv(rows: Rows, origin: Origin) -> Iterator[str]:
    return (",".join(map(text, row)) + "\n" for row in rows)


def _json(rows: Rows, origin: Origin) -> Iterator[str]:
    values = {name: shown(value) for name, value in origin.parameters.items()}
    head = {"format": JSON_FORMAT, "family": origin.family, "parameters": values, "n": origin.n}
    head |= {} if origin.kind == INVERSE else {"holds": origin.kind}
    if origin.kind == DETERMINANT:
        yield json.dumps(head | {DETERMINANT: text(rows[0][0])}) + "\n"
        return
    yield json.dumps(head)[:-1]
    for k, row in enumerate(rows):
        yield (",\n" if k else ', "rows": [\n') + json.dumps(list(map(text, row)))
    yield "\n]}\n"


def _latex(rows: Rows, origin: Origin) -> Iterator[str]:
    def entry(x: Exact) -> str:
        if x.denominator == 1:
            return text(x)
        return ("-" if x < 0 else "") + rf"\frac{{{text(abs(x.numerator))}}}{{{text(x.denominator)}}}"

    if origin.kind == DETERMINANT:
        yield entry(rows[0][0]) + "\n"
        return
    if len(rows) > _AMSMATH_COLUMNS:
        yield f"\\setcounter{{MaxMatrixCols}}{{{len(rows)}}}\n"
    yield "\\begin{pmatrix}\n"
    for k, row in enumerate(rows, 1):
        yield " & ".join(map(entry, row)) + (" \\\\\n" if k < len(rows) else "\n")
    yield "\\end{pmatrix}\n"


def _matrix_market(rows: Rows, origin: Origin) -> Iterator[str]:
    """The format has no fractions, so a matrix that has some is rounded, and says so."""
    integral = all(x.denominator == 1 for row in rows for x in row)
    # Other readers hold an "integer" in 64 bits. They round a "real", while ours reads all its digits.
    is_small = integral and all(abs(x.numerator) < 2**63 for row in rows for x in row)
    yield f"%%MatrixMarket matrix array {'integer' if is_small else 'real'} general\n"
    settings = "".join(f" {name}={shown(value)}" for name, value in origin.parameters.items())
    yield f"% closedform {origin.kind} of {origin.family}{settings}\n"
    if not integral:
        yield f"% rounded to {MATRIX_MARKET_DIGITS} significant digits\n"
    yield f"{len(rows)} {len(rows)}\n"
    for column in zip(*rows):
        yield "".join((text(x) if integral else decimal_text(x, MATRIX_MARKET_DIGITS)) + "\n" for x in column)


WRITERS: dict[str, Callable[[Rows, Origin], Iterator[str]]] = {
    "text": _text,
    "csv": _csv,
    "json": _json,
    "latex": _latex,
    "mtx": _matrix_market,
}


def require_format(form: str, output: str | None) -> None:
    if form not in WRITERS and not output:
        raise UsageError(f"the format {form} is binary; name a file with --output")
    if form == "mat" and not find_spec("scipy"):
        raise UsageError("writing .mat needs SciPy: pip install 'closedform[mat]'")


def save(path: Path, form: str, rows: Rows, origin: Origin) -> None:
    """A .mat file has one variable, named after the kind."""
    if form in WRITERS:
        return write_text(path, WRITERS[form](rows, origin))
    array = doubles(rows)
    with atomic(path) as file:
        if form == "mat":
            from scipy.io import savemat

            return savemat(file, {origin.kind: array})  # type: ignore[no-any-return]
        import numpy

        return numpy.save(file, array)
