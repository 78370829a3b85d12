"""Conditions on every term of a sequence, as in a_i > 0."""

import random
from collections.abc import Sequence
from functools import cached_property

from closedform.arithmetic.exact import Exact
from closedform.expression.domain.conditions import TERM
from closedform.expression.domain.integers import Lattice
from closedform.expression.domain.landmarks import Landmarks
from closedform.expression.domain.reals import Sample, Sampler
from closedform.expression.domain.variables import Domain
from closedform.expression.tree import And, Expression, Member, Node, Symbol

_POOL = 300


class TermConditions:
    """The values that the terms of one sequence may take."""

    def __init__(self, conditions: Sequence[Node], whole: bool) -> None:
        """The conditions are on the variable TERM."""
        where = And((*conditions, Member(Symbol(TERM), "Z" if whole else "R")), place=conditions[0].place)
        self._domain = Domain(Expression(where, {}, (TERM,)))
        self._test = self._domain.test(conditions, [TERM])
        self._is_whole = TERM in self._domain.integers

    def admitted(self, value: Exact, rng: random.Random, *, special: bool) -> Exact:
        """`value` if it may be a term, and otherwise one that may."""
        if (type(value) is int or not self._is_whole) and self._test(value):
            return value
        if not self._pool:
            raise self._domain.place.refuse("no value was found that meets this condition")
        fitting = [x for x in self._pool if (x.values[0].denominator < 100) == special]
        return rng.choice(fitting or self._pool).values[0]  # type: ignore[no-any-return]

    @cached_property
    def _pool(self) -> list[Sample]:
        landmarks = Landmarks(self._domain)
        if self._is_whole:
            return [Sample((x,), ()) for x in Lattice(landmarks).levels(None)]
        return list(Sampler(landmarks, [], "").samples({}, _POOL))
