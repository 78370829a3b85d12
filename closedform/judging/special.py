"""Further values for the parameters of a matrix, where three generic draws do not speak for all."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from closedform.claims import families
from closedform.claims.draw import TRIALS, VARIANTS, Draw
from closedform.claims.model import Claim
from closedform.expression.domain.integers import Lattice
from closedform.expression.domain.landmarks import Landmarks
from closedform.expression.domain.reals import Sample, Sampler
from closedform.expression.domain.uses import Use
from closedform.judging.coverage import pole_at
from closedform.plugins.parameters import Rational, kinds_of

# So many draws up to this size, and a few at each size after it.
_MANY, _SMALL_N, _FEW, _LARGEST_N = 48, 4, 6, 12


def special_draws(
    claim: Claim, n: int, seed: int, *, generic: bool, slow: bool
) -> Iterator[tuple[Draw, Callable[[], str]]]:
    """Each with what to call it, should it be a pole. `generic` keeps to those that cannot be one."""
    if not (claim.parameters and claim.formula):
        return
    subject, family = claim.subject, claim.subject.family
    if family:  # its integers, its vectors and what must be positive are drawn by its own rules
        own = [name for name, kind in kinds_of(family.parameters).items() if type(kind) is not Rational]
        drawn = families.drawn(family, n, subject.draws(n, seed)[0])
        subject = replace(subject, fixed={**{name: drawn[name] for name in own}, **subject.fixed})
    domain = replace(claim, subject=subject).domain()
    loose = [
        name
        for name in (*domain.types, *(() if family else domain.sequences))
        if name not in ("n", *subject.fixed)
    ]
    is_limited = any(name in domain.stated for name in loose)
    if not is_limited and (
        generic or n > (_SMALL_N if slow else _LARGEST_N) or all(domain.use(x) == Use.RATIONAL for x in loose)
    ):
        return
    landmarks, count = Landmarks(domain), _MANY if n <= _SMALL_N else _FEW if n <= _LARGEST_N else TRIALS
    names, points = Lattice(landmarks).points(n)
    sampler = Sampler(landmarks, names, f"{seed} {n}")
    points.sort(key=lambda point: sum(map(abs, point)))
    if len(points) > count:
        points[count // 2 :] = sampler.rng.sample(points[count // 2 :], count - count // 2)
    is_varied = not family and any(domain.use(name) > Use.RATIONAL for name in domain.sequences)
    turn = 0
    for integers in (dict(zip(names, point)) for point in points):
        each = max(count // len(points), 1)
        samples = list(sampler.samples(integers, each)) if sampler.names else [Sample((), ())]
        for sample in samples * (min(each, VARIANTS) if is_varied and len(samples) == 1 else 1):
            point, turn = {**integers, **dict(zip(sampler.names, sample.values))}, turn + 1
            values = {name: x for name, x in point.items() if name != "n"}
            if family:
                draw = families.draws(family, n, seed, {**subject.fixed, **values})[0]
            else:
                variant = (n + turn) % (VARIANTS if is_varied and not generic else TRIALS)
                draw = Draw.variant(
                    variant, f"{seed} {n}", subject.numbers | values, subject.integers, landmarks.constants
                )
            if not (generic and sample.special):
                yield draw, partial(pole_at, landmarks, point, [*sample.special, *names[1:]])
