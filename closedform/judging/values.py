"""Runs a claim about a matrix at one n, and reads what it gives."""

import random
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import product, starmap
from typing import Any

from closedform.arithmetic.backends.flint import shortcut
from closedform.arithmetic.context import Context
from closedform.arithmetic.exact import Approximate, Value, read
from closedform.claims.draw import Draw
from closedform.claims.latex_code import LatexCode
from closedform.claims.model import Claim
from closedform.errors import HarnessError, Undefined
from closedform.expression.evaluate import Evaluator
from closedform.expression.tree import Iverson
from closedform.judging.tally import Lost, Where
from closedform.plugins.kinds import DETERMINANT
from closedform.plugins.registry import context
from closedform.plugins.signature import ENTRY
from closedform.records.options import Options
from closedform.records.results import AS_WRITTEN
from closedform.workers.inside import deadline, describe

ALWAYS_FILLED_N = 100
_SHORTCUT_N = 13
_SPOTS_PER_LINE, _RANDOM_SPOTS = 16, 64
_SAMPLED_NOTE = "every entry would take too much of --timeout, so a sample was checked"
_FLOAT_NOTE = "a float crept in, which this backend refuses, so those values were computed on fraction"

Place = tuple[int, int]


class Misbehaved(Exception):
    """The formula raised, or gave something that is not a number or not of the right shape."""

    def __init__(self, message: str, at: Where, parameters: Where | None = None) -> None:
        super().__init__(message)
        self.at, self.parameters = at, parameters or {}


class AtPole(Misbehaved):
    """The formula or its matrix has no value here."""


@dataclass
class Values:
    n: int
    values: list[Any]
    """Row by row, each a Value or Lost. A determinant is one value."""
    spots: list[Place] | None = None
    """0-based places of the values, if they are a sample, or all that the formula claims."""
    note: str = ""
    evaluator: Evaluator | None = None

    def places(self) -> Iterator[Place]:
        side = self.n if len(self.values) > 1 else 1
        return iter(self.spots) if self.spots is not None else product(range(side), range(side))

    def rows(self) -> list[list[Any]]:
        return [self.values[k : k + self.n] for k in range(0, len(self.values), self.n)]


def context_for(backend: str) -> Context | None:
    return None if backend == AS_WRITTEN else context(backend)


@contextmanager
def blamed(claim: Claim, at: Callable[[], Where], parameters: Callable[[], Where] = dict) -> Iterator[None]:
    """Whatever the block raises is the formula's fault, but LaTeX can only be undefined."""
    try:
        yield
    except (Misbehaved, HarnessError):
        raise
    except BaseException as error:
        if claim.formula and not isinstance(error, ArithmeticError):  # no code of the user's ran
            raise
        kind = AtPole if isinstance(error, Undefined | ZeroDivisionError) else Misbehaved
        raise kind(describe(error), at(), parameters()) from None


class Caller:
    """Calls a claim's code, allowing for what its backend cannot do."""

    def __init__(self, claim: Claim, ctx: Context | None, draw: Draw, n: int) -> None:
        self.bind = partial(claim.code.bind, claim.subject, draw=draw, n=n)
        self.ctx, self.rounds = ctx, bool(ctx and ctx.bits)
        self.function: Callable[..., Any] | None = None
        self.note = ""

    def __call__(self, *args: Any) -> Any:
        try:
            if self.function is None:
                self.function = self.bind(self.ctx)
            return self.function(*args)
        except ArithmeticError as error:
            if not self.rounds:
                raise
            return lost(error)
        except TypeError as error:
            if "'float'" not in str(error) or "fmpq'" not in str(error):
                raise
            self.note = _FLOAT_NOTE
            return self.bind(context("fraction"))(*args)

    def read(self, number: Any) -> Value | Lost:
        return reading(number, self.rounds)


def lost(error: ArithmeticError) -> Lost:
    return Lost("overflow" if isinstance(error, OverflowError) else "undefined")


def reading(number: Any, rounds: bool) -> Value | Lost:
    try:
        return number if type(number) is Lost else read(number)
    except ArithmeticError:
        if not rounds:
            raise
        return Lost(str(number))


def claimed_places(claim: Claim, draw: Draw, n: int) -> list[Place] | None:
    """Where the condition printed with the formula holds, or None if there is none."""
    if not (claim.condition.parts and isinstance(claim.code, LatexCode)):
        return None
    holds = LatexCode(replace(claim.code.expression, tree=Iverson(claim.condition)))
    test, base = holds.bind(claim.subject, context("fraction"), draw, n), claim.base
    if claim.shape != ENTRY:
        return [(0, 0)] if test(n) else []
    return [(i, j) for i, j in product(range(n), range(n)) if test(n, i + base, j + base)]


def produce(claim: Claim, ctx: Context | None, draw: Draw, n: int, options: Options) -> Values:
    """Raises Misbehaved."""
    call, base = Caller(claim, ctx, draw, n), claim.base
    at = [n]

    def entry(place: Place) -> Value | Lost:
        at[1:] = place[0] + base, place[1] + base
        return call.read(call(*at))

    with blamed(claim, lambda: dict(zip("nij", at)), lambda: draw.values), deadline(options.timeout):
        spots = claimed_places(claim, draw, n)
        if spots is not None and (claim.shape == ENTRY or not spots):
            values = list(map(entry, spots))
        elif claim.shape != ENTRY:
            values = _whole(call, n, claim.subject.kind == DETERMINANT, at, base)
        else:
            if n > ALWAYS_FILLED_N:
                spots, values = _sample(entry, n, options)
                call.note = call.note or (_SAMPLED_NOTE if spots else "")
            if spots is None and not (values := _by_shortcut(call, base, n)):
                values = list(map(entry, product(range(n), range(n))))
    return Values(n, values, spots, call.note, getattr(call.function, "evaluator", None))


def _by_shortcut(call: Caller, base: int, n: int) -> list[Any]:
    """Every entry, or none if anything at all goes wrong; the plain way then finds out what."""
    if call.ctx is None or n < _SHORTCUT_N or shortcut(call.ctx) is call.ctx:
        return []
    indices = range(base, base + n)
    try:
        function = call.bind(shortcut(call.ctx))
        values = list(map(read, starmap(function, product([n], indices, indices))))
    except Exception:
        return []
    call.function = function
    return values


def _sample(entry: Callable[[Place], Any], n: int, options: Options) -> tuple[list[Place] | None, list[Any]]:
    """Spot checks; or none, if they show that the whole matrix takes under a sixth of the time limit."""
    rng, last = random.Random(f"spots {options.seed} {n}"), n - 1
    line = [k * last // _SPOTS_PER_LINE for k in range(1, _SPOTS_PER_LINE)]
    others = [(k, k) for k in line] + [(k, last - k) for k in line]
    others += [(rng.randrange(n), rng.randrange(n)) for _ in range(_RANDOM_SPOTS)]
    rng.shuffle(others)
    corners = list(product((0, last), (0, last)))
    found: dict[Place, Any] = {}
    seconds, started = [], time.monotonic()
    for spot in dict.fromkeys(corners + others):
        before = time.monotonic()
        if spot not in corners and before - started > options.timeout / 2:
            break
        found[spot] = entry(spot)
        seconds.append(time.monotonic() - before)
    typical = seconds[len(seconds) // 2 :]  # the first calls also fill the context's tables
    if sum(typical) / len(typical) * n * n < options.timeout / 6:
        return None, []
    return sorted(found), [found[spot] for spot in sorted(found)]


def _whole(call: Caller, n: int, is_determinant: bool, at: list[int], base: int) -> list[Any]:
    result = call(n)
    if isinstance(result, Lost):
        return [result] * (1 if is_determinant else n * n)
    if isinstance(result, tuple) and type(result) is not Approximate:
        # As in `matrix, determinant = f(n)`: the one part that has the right form.
        parts = [part for part in result if _is_sequence(part) != is_determinant]
        result = parts[0] if len(parts) == 1 < len(result) else result
    if is_determinant:
        return [call.read(result)]
    values = []
    for i, row in enumerate(_rows(result, n)):
        for j, number in enumerate(row):
            if type(number) is not int:
                at[1:] = i + base, j + base
                number = call.read(number)
            values.append(number)
    return values


def _is_sequence(item: Any) -> bool:
    if type(item) is Approximate or getattr(item, "shape", None) == ():
        return False
    return isinstance(item, list | tuple | Iterator) or hasattr(item, "tolist")


def _rows(matrix: Any, n: int) -> list[list[Any]]:
    def listed(item: Any, what: str) -> list[Any]:
        if not _is_sequence(item):
            got = "None" if item is None else f"of type {type(item).__name__}"
            raise Misbehaved(f"wrong shape: {what} should be a sequence, and is {got}", {"n": n})
        return list(item.tolist() if hasattr(item, "tolist") else item)

    dense = matrix.toarray() if hasattr(matrix, "toarray") else matrix
    outer = listed(dense, f"the {n} by {n} matrix")
    if n == 1 and getattr(dense, "shape", None) == (1,):  # array code often loses an axis of length 1
        return [outer]
    rows = [listed(row, "each row") for row in outer]
    lengths = sorted({len(row) for row in rows})
    if len(rows) != n or lengths != [n]:
        got = f"{len(rows)} rows of {' or '.join(map(str, lengths[:4])) or 0} entries"
        raise Misbehaved(f"wrong shape: expected {n} by {n}, got {got}", {"n": n})
    return rows
