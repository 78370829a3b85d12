"""Decides one link of a claim at one point, where its values need not be rational.

A link fails only for certain: two exact values differ, two enclosures are apart, or one side diverges.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from closedform.arithmetic.gaussian import Gaussian
from closedform.arithmetic.unsure import Blurred, Diverges, NearPole, Unsure
from closedform.errors import LimitError, Undefined
from closedform.expression import conventions
from closedform.expression.analysis.balls import Value, plain, precision, size
from closedform.expression.analysis.calculus import Calculus
from closedform.expression.analysis.needs import is_dear
from closedform.expression.analysis.numbers import Convention
from closedform.expression.limits import ROUNDED_BEYOND
from closedform.expression.sites import Memory
from closedform.expression.tree import Call, Compare, Definitions, Expression, Node, reached
from closedform.judging import power_series
from closedform.judging.findings import (
    FAILS,
    HOLDS,
    SIGNS,
    UNDECIDED,
    BallComparison,
    Decision,
    Pair,
    PassedOver,
    pairs_of,
)
from closedform.records.results import EXACT, SERIES

__all__ = ["FAILS", "HOLDS", "UNDECIDED", "Decision", "decide"]

PRINCIPAL_VALUES = "functions take their principal values outside the reals"
_BITS, _DEAR_BITS, _GLANCE_BITS = (1024, 2048, 16384), (256, 448, 640), (96,)
_COMPARED = Memory()
"""A power series is the same at every value of its variable."""


class _BothDiverge(Diverges):
    pass


def decide(
    link: Node, definitions: Definitions, point: Mapping[str, Value], draw: Callable[[str], Value]
) -> Decision:
    """The claim says nothing of the range of what is drawn. So a point is passed over, as a pole is, if such
    a symbol may be why a series diverges or a function leaves the reals."""
    case = _Case(link, definitions, point, draw)
    found = case.finding()
    for convention in sorted(case.conventions) if found.status == FAILS else ():
        case.unusual = (convention,)
        if (other := case.finding()).status != FAILS:
            return replace(other, terms=case.terms)
    return replace(found, terms=case.terms)


def _is_log(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "log"


class _Case:
    def __init__(
        self, link: Node, definitions: Definitions, point: Mapping[str, Value], draw: Callable[[str], Value]
    ) -> None:
        self.link, self.definitions, self.draw = link, definitions, draw
        self.point = {name: plain(x) for name, x in point.items()}
        is_plain = isinstance(link, Compare) and link.modulus is None and link.relation in SIGNS
        self.relation = link.relation if isinstance(link, Compare) and is_plain else None
        self.is_dear = is_dear(Expression(link, definitions, ()))
        self.has_drawn, self.terms = False, 0
        self.conventions: set[Convention] = set()
        self.unusual: tuple[Convention, ...] = ()

    def parameter(self, name: str) -> Value:
        self.has_drawn = True
        return self.draw(name)

    def finding(self) -> Decision:
        formal = self.as_power_series() if self.is_dear and self.relation == "=" else None
        if formal is None:
            return self.at_point(_DEAR_BITS if self.is_dear else _BITS)
        names = ", ".join(formal.formal)
        is_free = not all(name in self.point for name in formal.formal)
        if is_free:
            return formal.assuming(f"the series is formal in {names}") if formal.status == HOLDS else formal
        try:
            here = self.at_point(_GLANCE_BITS)
            may_hold = here.status == HOLDS or (here.got is not None and not here.is_suspect)
            if formal.status == FAILS and here.status != FAILS and may_hold:
                here = self.at_point(_DEAR_BITS)
        except PassedOver as reason:
            here = Decision(UNDECIDED, message=str(reason))
        if formal.status == FAILS:
            # Far from 0 a series may converge to another function, as the sum of x^n/(1+x^2n) does.
            is_near = all(0 < size(self.point[name]) < 1 for name in formal.formal)
            is_likely = here.status == UNDECIDED and (
                is_near
                or here.is_suspect
                or power_series.is_plain(self.link, self.definitions, formal.formal)
            )
            return formal if here.status == FAILS or is_likely else here
        if here.status == FAILS:
            why = here.message or "not at this point"
            return replace(here, message=f"the sides are equal as power series in {names}, but {why}")
        if here.is_suspect:
            return here
        if here.status == UNDECIDED and here.got is None:
            if not power_series.terms_shrink(self.link, self.definitions, self.point, self.parameter):
                why = f"the sides are equal as power series in {names}, but may not converge here"
                return Decision(UNDECIDED, message=why)
            return formal.assuming("the series converges: its terms shrink, but no bound shows it")
        return formal

    def at_point(self, ladder: tuple[int, ...]) -> Decision:
        try:
            return self.settle(lambda on: self.sides(on, {}), ladder)
        except Diverges as reason:
            if self.has_drawn:
                raise PassedOver(str(reason)) from None
            is_certain = self.relation == "=" and not isinstance(reason, _BothDiverge)
            return Decision(
                FAILS if is_certain else UNDECIDED, message=str(reason), is_suspect=not is_certain
            )

    def as_power_series(self) -> Decision | None:
        for names in power_series.choices(self.link, self.definitions):
            others = tuple((name, x) for name, x in self.point.items() if name not in names)
            key = (self.link, tuple(self.definitions.items()), tuple(names), others, self.unusual)
            found = _COMPARED.get(key) or self.in_variables(names)
            if not (self.has_drawn or self.conventions):
                _COMPARED.keep(key, found)
            if found.status != UNDECIDED:
                return found
        return None

    def in_variables(self, names: list[str]) -> Decision:
        try:
            found = self.settle(partial(power_series.coefficients, self.sides, names), _DEAR_BITS)
        except (ArithmeticError, Diverges):
            return Decision(UNDECIDED)
        if found.evidence == EXACT:
            found = replace(found, evidence=SERIES, precision=power_series.ORDER)
        return replace(found, formal=tuple(names))

    def sides(self, on: Calculus, changes: Mapping[str, Value]) -> list[Pair]:
        scope = {**self.point, **changes}
        if self.relation is None:
            return [Pair(int(on.holds(self.link, scope)), 1)]
        values, reasons = [], []
        for side in self.link.children:
            try:
                values.append(plain(on.value(side, scope)))
            except Diverges as reason:  # a pole on the other side comes first
                reasons.append(reason)
        if reasons:
            raise reasons[0] if values else _BothDiverge("both sides diverge")
        return list(pairs_of(*values))

    def settle(self, evaluate: Callable[[Calculus], list[Pair]], ladder: tuple[int, ...]) -> Decision:
        """Raises the precision until the balls part or agree, or no longer shrink."""
        comparison, was_near_pole = BallComparison(self.relation or "="), False
        for bits in ladder:
            on = Calculus(self.definitions, self.parameter, self.unusual)
            on.rounds = any(type(x) is int and abs(x) > ROUNDED_BEYOND for x in self.point.values())
            try:
                with precision(bits):
                    found = comparison.of(on, evaluate(on))
                if not comparison.may_improve:
                    break
            except (Unsure, RecursionError, LimitError) as doubt:
                if isinstance(doubt, NearPole) and was_near_pole:
                    raise Undefined(str(doubt)) from None
                if (isinstance(doubt, Diverges) and not on.estimates) or (
                    isinstance(doubt, LimitError) and not self.is_dear
                ):
                    raise
                reason = "definitions nest too deeply" if isinstance(doubt, RecursionError) else str(doubt)
                found, was_near_pole = Decision(UNDECIDED, message=reason), isinstance(doubt, NearPole)
                if not isinstance(doubt, Blurred):
                    break
            finally:
                self.terms += on.terms
        self.conventions |= on.conventions
        return self.qualified(found, on)

    def qualified(self, found: Decision, on: Calculus) -> Decision:
        if on.left_reals and self.has_drawn and found.status != HOLDS:
            raise PassedOver("a function is taken outside its real domain")
        if found.status == FAILS and on.estimates:
            why = "the sides seem to differ, but no bound on the error proves it"
            return replace(found, status=UNDECIDED, is_suspect=True, message=why)
        if found.status == FAILS and self.relation is None:
            found = Decision(FAILS, message="it does not hold")
        is_real = Gaussian not in map(type, self.point.values()) and Call("i") not in self.link.walk()
        said = sorted(on.assumptions | on.estimates)
        said += [
            other if (usual, other) in self.unusual else usual for usual, other in sorted(on.conventions)
        ]
        if found.status == FAILS and on.left_reals and is_real:
            said.append(PRINCIPAL_VALUES)
        if found.status == FAILS and any(map(_is_log, reached(self.link, self.definitions))):
            said.append(conventions.Convention.LOG)
        return replace(found, reached=frozenset(on.reached)).assuming(*said)
