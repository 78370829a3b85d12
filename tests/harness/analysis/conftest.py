from fractions import Fraction

import pytest

from closedform.claims.meanings import letterings
from closedform.expression.place import Place
from closedform.judging.enclosures import decide
from closedform.latex.statement import Source, read_identities


@pytest.fixture
def finding():
    """One link at one point, each letter with its first standard meaning. What is left out is drawn."""

    def find(latex, **point):
        (identity,) = read_identities(Source.of(latex, Place()), (), Source.of("", Place()))
        found = [
            x
            for x in letterings([identity.claim], list(point))
            if "a product" not in dict(x.meanings).values()
        ]
        claim = max(found, key=lambda reading: len(reading.meanings)).apply(identity.claim)
        (link,) = claim.tree.children
        return decide(link, claim.definitions, point, lambda name: Fraction(-37, 101))

    return find
