"""The statements for a claim. One about a matrix is about its entries, for all n."""

from collections.abc import Callable
from dataclasses import dataclass

from closedform.arithmetic.exact import Exact, to_exact
from closedform.claims.draw import Draw
from closedform.claims.functions import PythonCode
from closedform.claims.latex_code import LatexCode
from closedform.claims.model import Claim
from closedform.expression.tree import (
    Expression,
    Symbol,
)
from closedform.plugins.kinds import IDENTITY, INVERSE, MATRIX
from closedform.plugins.parameters import Integer, Vector, kinds_of
from closedform.plugins.registry import context
from closedform.plugins.signature import ENTRY, escaped
from closedform.proving import source
from closedform.proving.formulas import Formula, minus
from closedform.proving.generic import Shortcut, uncovered
from closedform.proving.lowering import Lowering
from closedform.proving.source import Untranslatable, Value
from closedform.proving.statements import (
    Point,
    Translation,
    base_q,
    identity,
    is_term,
    node_of,
    returned_by,
    settings_of,
    statement_of,
)


@dataclass(frozen=True)
class _Matrix:
    """A formula for the entries, in the variables n, row and column, which count from `base`."""

    form: Expression
    base: int
    is_latex: bool
    evaluate: Callable[[int, int, int, Draw], Exact]
    """At places that count from 0."""


class _Matrices:
    """The matrices of claims about one subject, in shared variables."""

    def __init__(self, claims: list[Claim], poles_vanish: bool) -> None:
        self.subject, self.fixed = claims[0].subject, settings_of(claims[0].subject)
        family = self.subject.family
        kinds = kinds_of(family.parameters) if family else {}
        if family and (family.sizes or any(isinstance(kind, Vector) for kind in kinds.values())):
            raise Untranslatable("its family has a vector parameter, or only some sizes")
        if self.subject.size or "n" in self.fixed or any(claim.condition.parts for claim in claims):
            raise Untranslatable("it is about one size, or a part of the matrix")
        ranges = {name: kind for name, kind in kinds.items() if isinstance(kind, Integer)}
        ranges |= {
            name: Integer(0) for name in self.subject.integers if name not in kinds and name[-1] != "_"
        }
        self.extras = {
            name: Value(Symbol(name), source.INT if name in ranges else source.NUMBER)
            for name in self.subject.parameters
        }
        self.own, self.claimed = self._defined(), list(map(self._claimed, claims))
        forms = [matrix.form for matrix in (self.own, *self.claimed)]
        free = [
            name
            for name in dict.fromkeys(x for form in forms for x in form.parameters)
            if name not in self.fixed
        ]
        self.integers = [name for name in ranges if name not in self.fixed]
        self.sequences = frozenset(name[:-1] for name in free if name.endswith("_"))
        self.parameters = [name for name in free if name not in ranges and not is_term(name, self.sequences)]
        self.q = base_q([(form.tree, form.definitions) for form in forms], self.parameters)
        self.n, self.i, self.j, self.l = (
            name + ("'" if name in self.integers + free else "") for name in "nijl"
        )
        self.base, self.poles_vanish = claims[0].base, poles_vanish
        self.shortcuts: list[Shortcut] = []
        self.limits = [["<=", ranges[name].least, name] for name in self.integers]
        self.limits += [
            ["<=", name, ranges[name].most] for name in self.integers if ranges[name].most is not None
        ]

    def _defined(self) -> _Matrix:
        subject = self.subject

        def evaluate(n: int, i: int, j: int, draw: Draw) -> Exact:
            return subject.entry(n, draw)(i, j)

        if subject.expression:
            return _Matrix(subject.expression, subject.base, True, evaluate)
        assert subject.family
        given = [source.CONTEXT, *_PLACE.values()]
        names = subject.family.entry.__code__.co_varnames if hasattr(subject.family.entry, "__code__") else ()
        arguments = dict(zip(names, given)) | {escaped(name): x for name, x in self.extras.items()}
        return _Matrix(
            Expression(node_of(source.translate(subject.family.entry, arguments)), {}, _VARIABLES),
            1,
            False,
            evaluate,
        )

    def _claimed(self, claim: Claim) -> _Matrix:
        code, base = claim.code, claim.base

        def evaluate(n: int, i: int, j: int, draw: Draw) -> Exact:
            function = code.bind(claim.subject, context("fraction"), draw, n)
            return to_exact(function(n, i + base, j + base) if claim.shape == ENTRY else function(n)[i][j])

        if isinstance(code, LatexCode) and claim.shape == ENTRY:
            return _Matrix(code.expression, base, True, evaluate)
        if not isinstance(code, PythonCode):
            raise Untranslatable("it is not a formula for the entries")
        returned = returned_by(code, _PLACE, self.extras)
        if claim.shape == ENTRY:
            return _Matrix(Expression(node_of(returned), {}, _VARIABLES), base, False, evaluate)
        return _Matrix(
            Expression(source.entry_of(returned, *map(Symbol, _VARIABLES)), {}, _VARIABLES),
            0,
            False,
            evaluate,
        )

    def entry(self, matrix: _Matrix, row: str, column: str) -> Formula:
        names = {name: name for name in self.integers + self.parameters}
        place = [x if matrix.base == self.base else ["+", x, matrix.base - self.base] for x in (row, column)]
        reserved = frozenset([*names, self.n, self.i, self.j, self.l])
        values = names | self.fixed | dict(zip(matrix.form.variables, [self.n, *place]))
        return Lowering(
            values,
            reserved,
            matrix.form.definitions,
            self.q,
            self.poles_vanish and matrix.is_latex,
            self.sequences,
            shortcuts=self.shortcuts,
        ).value(matrix.form.tree)

    def within(self, index: str) -> list[Formula]:
        return [["<=", self.base, index], ["<=", index, self.n if self.base else minus(self.n, 1)]]

    def reading(self, row: str, column: str, link: list[Formula], matrices: list[_Matrix]) -> Translation:
        def evaluate(point: Point, draw: Draw) -> list[Exact]:
            n, i, j = (int(point[name]) for name in (self.n, row, column))
            return [matrix.evaluate(n, i - self.base, j - self.base, draw) for matrix in matrices]

        where = [*self.within(row), *self.within(column), *self.limits]
        statement = statement_of(
            [self.n, row, column, *self.integers], self.parameters, self.q, where, [link]
        )
        parts = [self.entry(matrix, row, column) for matrix in matrices]
        repeated = [x._replace(is_one_series=False) for x in self.shortcuts]
        return Translation(statement, parts, evaluate, uncovered(statement, repeated))

    def equal(self, left: _Matrix, right: _Matrix) -> Translation:
        return self.reading(
            self.i, self.j, [self.entry(x, self.i, self.j) for x in (left, right)], [left, right]
        )

    def inverse(self, left: _Matrix, right: _Matrix) -> Translation:
        i, j, l = self.i, self.j, self.l
        total = ["sum", [j], ["and", *self.within(j)], ["*", self.entry(left, i, j), self.entry(right, j, l)]]
        return self.reading(i, l, [total, ["if", ["=", i, l], 1, 0]], [left, right])


_VARIABLES = ("#n", "#i", "#j")
_PLACE = {role: Value(Symbol(name), source.INT) for role, name in zip("nij", _VARIABLES)}


def readings(claim: Claim, poles_vanish: bool = False) -> list[Translation]:
    """Statements of which any one proves the claim."""
    if claim.subject.kind == IDENTITY:
        return [identity(claim, poles_vanish)]
    if claim.subject.kind not in (INVERSE, MATRIX):
        raise Untranslatable("determinants are beyond the prover")
    matrices = _Matrices([claim], poles_vanish)
    own, [claimed] = matrices.own, matrices.claimed
    if claim.subject.kind == MATRIX:
        return [matrices.equal(claimed, own)]
    return [matrices.inverse(claimed, own), matrices.inverse(own, claimed)]


def equality(left: Claim, right: Claim, poles_vanish: bool = False) -> Translation:
    """That two formulas for the entries of one matrix are equal."""
    matrices = _Matrices([left, right], poles_vanish)
    return matrices.equal(*matrices.claimed)
