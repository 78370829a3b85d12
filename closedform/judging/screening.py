"""Refutes a large sparse saved matrix from a few entries, where building its subject would take minutes."""

from contextlib import suppress
from dataclasses import replace

from closedform.arithmetic.exact import Approximate, Exact, Value, plain, read, text
from closedform.claims.model import Claim
from closedform.claims.saved import SavedCode
from closedform.judging.tally import Tally
from closedform.plugins.kinds import DETERMINANT, MATRIX
from closedform.records.options import Options
from closedform.records.results import Outcome

_LEAST_N, _LEAST_ZEROS = 200, 0.95


def refute_sparse(claim: Claim, n: int, rtol: float, options: Options) -> Outcome | None:
    """A certain failure, or nothing: what passes here is still judged in full."""
    if not isinstance(claim.code, SavedCode) or claim.subject.kind == DETERMINANT or n < _LEAST_N:
        return None
    rows = claim.code.content
    if sum(row.count(0) for row in rows) < _LEAST_ZEROS * n * n:
        return None
    with suppress(ArithmeticError, TypeError):  # the full check says what is undefined
        entry = claim.subject.entry(n, claim.subject.draws(n, options.seed)[0])
        if claim.subject.kind == MATRIX:
            tally = Tally(n, None, rtol)
            for i, j in ((i, j) for i in (0, n // 2, n - 1) for j in range(n)):
                got, expected = read(rows[i][j]), entry(i, j)
                if expected or not isinstance(got, Approximate):  # a float's distance from 0 needs the scale
                    tally.add({"n": n, "i": i + claim.base, "j": j + claim.base}, got, expected)
                if tally.is_wrong:
                    tally.outcome.sampled, tally.outcome.oracles = True, ["definition"]
                    return tally.finished()
            return None
        empty = next((i for i, row in enumerate(rows) if row.count(0) == n), 0)
        terms: dict[int, Value] = {j: read(x) for j, x in enumerate(rows[empty]) if x != 0}
        product: Exact = sum(plain(x) * entry(j, empty) for j, x in terms.items())
        # Where there are floats, a product may be far from 1 through cancellation alone.
        if product != 1 and not any(isinstance(x, Approximate) for x in terms.values()):
            row = empty + claim.base
            why = f"row {row} times column {row} of the matrix is {text(product)}, not 1"
            tally = Tally(n, None, rtol)
            tally.refute({"n": n}, None, None, why if terms else f"row {row} is zero, as in no inverse")
            return replace(tally.finished(), cases=n, worst=None, oracles=["residual"], sampled=True)
    return None
