"""A formula means to the kernel what its plain definition says, unless the kernel refuses it."""

import os
from contextlib import suppress
from unittest import mock

import pytest
from hypothesis import given, settings, strategies

pytest.importorskip("islpy")

from closedform.arithmetic.exact import to_exact
from closedform.proving import naive, points
from closedform.proving.kernel.certificate import Statement
from closedform.proving.kernel.regions import SLOTS, Refused
from closedform.proving.kernel.terms import Sequence
from closedform.proving.kernel.translate import flat_value

FACTOR = int(os.environ.get("CLOSEDFORM_EXAMPLES_FACTOR", 1))
GENERIC = {"q": to_exact(points.GENERIC[0]), "x": to_exact(points.GENERIC[1])}


def values_compared(statement):
    """Each side as the kernel's terms, and as the naive evaluator has it, at small points."""
    about, valuation, count = Statement(statement), points.Valuation(), 0
    (domain,) = about.domains
    least = statement["where"][1][1]
    for side in about.links[0]:
        with (
            suppress(Refused, naive.OutOfReach, points.TooLarge),
            mock.patch.object(naive, "arbitrary", seeded),
        ):
            terms = flat_value(side, domain, domain.taken)
            for n in range(least, least + 5):
                translated = to_exact(valuation.total(terms, (0, n, *[0] * (SLOTS - 2))))
                assert translated == naive.value(side, {"n": n, **GENERIC}), (side, n)
                count += 1
    return count


def seeded(name, index):
    return to_exact(points.Valuation()._element(Sequence(unknown=name), index))


@settings(max_examples=2000 * FACTOR)
@given(strategies.integers(0, 2**32))
def test_a_random_formula(random_statement, seed):
    values_compared(random_statement(seed))


def test_many_of_the_random_formulas_are_read(random_statement):
    assert sum(values_compared(random_statement(seed)) == 10 for seed in range(100)) > 20
