"""Seeded rational values for the parameters of a matrix, and for the terms of a sequence."""

import math
import random
from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from functools import cache

from closedform.arithmetic.exact import Exact
from closedform.expression.domain.reals import SIMPLE
from closedform.expression.domain.terms import TermConditions

TRIALS = 3
VARIANTS = 19
_LEAST_DENOMINATOR = 101
# Variants with terms far beyond the constants, or near 0: their signs, and the power of the distance.
_EXTREMES = {8: ((1,), 3), 9: ((-1,), 3), 10: ((1, -1), -3)}
_COUNTS = (range(7, 13), range(1, 4), range(4, 7))


@cache
def _is_prime(q: int) -> bool:
    return all(q % d for d in range(2, math.isqrt(q) + 1))


class Draw:
    """Gives each parameter its own prime denominator, above 100.

    No such value is an integer or a simple fraction, and no sum or difference of them is, so the poles
    that formulas have (x = 1, x_i = x_j, x_i + y_j = 0) are never hit, unless the draw is special.
    """

    def __init__(self, seed: str, fixed: Mapping[str, Exact], signs: tuple[int, ...]) -> None:
        self.seed, self.signs = seed, signs
        self.values: dict[str, Exact] = dict(fixed)
        self.integers: Collection[str] = ()
        """The parameters that must be whole; "x_" stands for every term of x."""
        self.counts: Sequence[int] = _COUNTS[0]
        self.choices: Sequence[Exact] = ()
        self.terms: Mapping[str, TermConditions] = {}
        """For the sequences that have conditions."""
        self.scales: tuple[int, ...] = (1, 3, 30)
        self.factor: Exact = 1

    @property
    def is_special(self) -> bool:
        return bool(self.integers or self.choices)

    @staticmethod
    def for_trial(
        trial: int,
        seed: str,
        fixed: Mapping[str, Exact],
        *,
        positive: bool = False,
        integers: Collection[str] = (),
    ) -> "Draw":
        """The first trial is all positive, the second all negative, and the others mixed."""
        signs = (1,) if positive or trial == 0 else (-1,) if trial == 1 else (1, -1)
        draw = Draw(f"{seed} {trial}", fixed, signs)
        draw.integers, draw.counts = [x for x in integers if x not in fixed], _COUNTS[trial % len(_COUNTS)]
        return draw

    @staticmethod
    def variant(
        k: int,
        seed: str,
        fixed: Mapping[str, Exact],
        integers: Collection[str],
        constants: Sequence[Exact],
        *,
        goes_far: bool = False,
    ) -> "Draw":
        """The trials, and after them terms that are small, extreme, equal, simple, or at the constants."""
        draw = Draw.for_trial(k, seed, fixed, integers=integers, positive=k == TRIALS)
        marks = [sign * (c + step) for c in constants for step in (0, 1) for sign in (1, -1)]
        choices: list[Sequence[Exact]] = [
            (0,),
            (1,),
            (-1,),
            (Fraction(1, 2),),
            SIMPLE[:3],
            SIMPLE,
            SIMPLE,
            (1, *marks),
        ]
        if k in (TRIALS, TRIALS + 1):
            draw.scales = (1,)
        elif k in _EXTREMES and goes_far:
            draw.signs, power = _EXTREMES[k]
            draw.factor = Fraction(1000 * math.ceil(max([1, *constants]))) ** power
        elif k >= VARIANTS - len(choices):
            draw.choices, draw.counts = choices[k - VARIANTS], range(3)
        return draw

    def __call__(self, name: str) -> Exact:
        if name not in self.values:
            value = self._new(name, rng := random.Random(f"{self.seed} {name}"))
            terms = self.terms.get(name.partition("_")[0] + "_")
            self.values[name] = terms.admitted(value, rng, special=bool(self.choices)) if terms else value
        return self.values[name]

    def _new(self, name: str, rng: random.Random) -> Exact:
        if name in self.integers or name.partition("_")[0] + ("_" if "_" in name else "") in self.integers:
            taken = set(self.values.values())
            return rng.choice([x for x in self.counts if x not in taken] or [len(taken) + self.counts[-1]])
        if self.choices:
            return rng.choice(self.choices)
        used = {value.denominator for value in self.values.values()}
        q = rng.randrange(_LEAST_DENOMINATOR, 10 * _LEAST_DENOMINATOR)
        while q in used or not _is_prime(q):
            q += 1
        whole = rng.randrange(rng.choice(self.scales))
        return rng.choice(self.signs) * (whole + Fraction(rng.randrange(1, q), q)) * self.factor
