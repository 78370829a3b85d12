"""Says why a formula is wrong, if one simple cause explains every checked case."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import chain, product

from closedform.arithmetic.exact import Approximate, Exact, magnitude, plain, text
from closedform.claims.draw import Draw
from closedform.claims.model import Claim, Subject
from closedform.judging import patterns, truth
from closedform.judging.lookalikes import Position, lookalike
from closedform.judging.matrices import own_draws
from closedform.judging.tally import is_close, tolerance_of
from closedform.judging.values import Misbehaved, context_for, produce
from closedform.plugins.kinds import DETERMINANT
from closedform.plugins.registry import registry
from closedform.plugins.signature import ENTRY
from closedform.records.options import Options
from closedform.records.results import Diagnosis
from closedform.workers.inside import deadline

# Fewer values than this fit too many explanations.
_LEAST_EVIDENCE = 3
_ROUNDING_RTOL = 1e-12


@dataclass(frozen=True)
class _Shifted:
    """A claim's code, called with its arguments moved."""

    claim: Claim
    steps: tuple[int, ...]
    realm = ""

    def bind(self, subject: Subject, ctx: object, draw: Draw, n: int) -> Callable[..., object]:
        function = self.claim.code.bind(subject, ctx, draw, n)  # type: ignore[arg-type]
        return lambda *indices: function(*(index + step for index, step in zip(indices, self.steps)))


def diagnose(claim: Claim, backend: str, sizes: Sequence[int], options: Options) -> Diagnosis | None:
    truths = {n: truth.establish(claim.subject, n, options.seed, quick=True) for n in sizes}
    if any(trial.answer is None for trials in truths.values() for trial in trials):
        return None
    with deadline(2 * options.timeout):
        evidence = _Evidence(claim, backend, truths, options)
        for kind, find in evidence.explanations():
            if found := find():
                return Diagnosis(kind, found)
    return None


class _Evidence:
    def __init__(
        self, claim: Claim, backend: str, truths: dict[int, list[truth.Settled]], options: Options
    ) -> None:
        self.claim, self.ctx, self.truths, self.options = claim, context_for(backend), truths, options
        self.rtol = tolerance_of(options)
        self.is_determinant = claim.subject.kind == DETERMINANT
        try:
            self.cells = list(self.observe(claim))
        except Misbehaved:
            self.cells = []
        self.failing = [cell for cell in self.cells if not self.matches(cell, cell.expected)]

    def observe(self, claim: Claim) -> Iterator[Position]:
        for n, trials in self.truths.items():
            for draw, trial in own_draws(claim, trials, n, self.options.seed):
                assert trial.answer
                got = produce(claim, self.ctx, draw, n, self.options)
                for (i, j), value in zip(got.places(), got.values):
                    yield Position(n, i + 1, j + 1, value, trial.answer[i][j], trial.answer)

    def matches(self, cell: Position, value: Exact) -> bool:
        return cell.got == value or is_close(cell.got, value, self.rtol)

    def explanations(self) -> Iterator[tuple[str, Callable[[], str | None]]]:
        """Most specific first."""
        enough = len(self.cells) >= _LEAST_EVIDENCE and self.failing
        gallery = registry().on_demand
        if enough:
            yield "sign", self.sign
            yield "transposed", self.transposed
            yield "other-family", partial(self.other_family, registry().families.loaded.keys() - gallery)
            yield "overflow", self.overflow
            yield "rounding", self.rounding
            yield "factor", self.factor
        if self.claim.only_n is None and (enough or (not self.cells and max(self.truths) > 1)):
            yield "shift", self.shift
        if enough:  # after the slips, as so many families would explain some of them by chance
            yield "other-family", partial(self.other_family, gallery)
        if enough and not self.is_determinant:
            yield "region", self.region

    def other_family(self, names: Iterable[str]) -> str | None:
        return lookalike(self.cells, sorted(names), self.is_determinant, self.rtol, self.options.seed)

    def is_scaled_by(self, scale: Callable[[int, int, int], Exact]) -> bool:
        """The scale sees i and j as the formula does."""
        offset = self.claim.base - 1
        cells = chain(self.failing[:1], self.cells)  # most scales fall at once on a failing value
        try:
            return all(self.matches(c, c.expected * scale(c.n, c.i + offset, c.j + offset)) for c in cells)
        except (ZeroDivisionError, ValueError):
            return False

    def sign(self) -> str | None:
        for name, sign in patterns.signs(self.is_determinant):
            if self.is_scaled_by(sign):
                return f"every value is the right one times {name}"
        return None

    def factor(self) -> str | None:
        useful = [cell for cell in self.cells if cell.expected and plain(cell.got)]
        if len(useful) < _LEAST_EVIDENCE:
            return None
        first, offset = useful[0], self.claim.base - 1
        ratio = Fraction(plain(first.got)) / first.expected
        signs: list[tuple[str, patterns.Scale]] = [
            ("", lambda n, i, j: 1),
            *list(patterns.signs(self.is_determinant))[1:],
        ]
        for (name, shape), (sign_name, sign) in product(patterns.factors(self.is_determinant), signs):
            try:
                at = (first.n, first.i + offset, first.j + offset)
                constant = ratio / (shape(*at) * sign(*at))
            except (ZeroDivisionError, ValueError):
                continue
            if isinstance(first.got, Approximate):
                constant = constant.limit_denominator(10**4)
            # A fitted constant, function and sign together could match a handful of values by chance.
            is_simple = not (name or sign_name) or (
                len(useful) >= 2 * _LEAST_EVIDENCE
                and max(abs(constant.numerator), constant.denominator) <= 1000
            )
            if constant and is_simple and self.is_scaled_by(lambda *at: constant * shape(*at) * sign(*at)):  # noqa: B023
                parts = filter(None, [text(constant) if constant != 1 else "", sign_name, name])
                return f"every value is the right one times {' * '.join(parts)}"
        return None

    def transposed(self) -> str | None:
        if all(self.matches(c, c.answer[c.j - 1][c.i - 1]) for c in chain(self.failing[:1], self.cells)):
            return "this is the transpose: i and j are exchanged"
        return None

    def overflow(self) -> str | None:
        if not all(isinstance(c.expected, int) and isinstance(plain(c.got), int) for c in self.failing):
            return None
        for bits, signed in product((64, 32), (True, False)):
            half = signed << (bits - 1)
            wrapped = [(c, (c.expected + half) % (1 << bits) - half) for c in self.failing]
            # A formula that gives 0 matches any value with enough factors of 2.
            if any(value for _, value in wrapped) and all(self.matches(c, value) for c, value in wrapped):
                return f"right modulo 2^{bits}: {bits}-bit integers overflow from n = {self.failing[0].n}"
        return None

    def rounding(self) -> str | None:
        """Floats that were turned back into integers, or that --rtol is too tight for."""
        for cell in self.failing:
            value = plain(cell.got)
            mantissa = abs(value.numerator) // (value.numerator & -value.numerator or 1)
            is_double = mantissa.bit_length() <= 53 and value.denominator.bit_count() == 1
            fits_double = isinstance(cell.got, int) and magnitude(cell.expected) < 2**53
            if (
                fits_double
                or not is_double
                or not is_close(Approximate(value, 53), cell.expected, _ROUNDING_RTOL)
            ):
                return None
        return f"floats crept in: the values are rounded to doubles from n = {self.failing[0].n}"

    def shift(self) -> str | None:
        for steps in patterns.SHIFTS if self.claim.shape == ENTRY else [(1,), (-1,)]:
            moved = replace(self.claim, code=_Shifted(self.claim, steps))
            try:
                if all(self.matches(cell, cell.expected) for cell in self.observe(moved)):
                    return patterns.describe_shift(steps, self.claim.base)
            except (Misbehaved, ValueError):
                continue
        return None

    def region(self) -> str | None:
        """The smallest region that holds every failure, if most of it fails."""
        sizes = {cell.n for cell in self.failing}
        if len(self.failing) < _LEAST_EVIDENCE or max(sizes) < _LEAST_EVIDENCE:
            return None
        fitting = []
        for name, contains in patterns.REGIONS.items():
            if all(contains(c.n, c.i, c.j) for c in self.failing):
                area = sum(contains(c.n, c.i, c.j) for c in self.cells if c.n in sizes)
                if len(self.failing) >= 0.8 * area:
                    fitting.append((area, name))
        return f"wrong only {min(fitting)[1]}" if fitting else None
