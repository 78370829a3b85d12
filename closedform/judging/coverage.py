"""What the samples passed over, and what they never reached."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

from closedform.expression.domain import Domain
from closedform.expression.domain.landmarks import Landmarks, is_polynomial
from closedform.expression.domain.wording import worded
from closedform.expression.tree import And, Cases, Expression, Node, Or, free_names
from closedform.judging.tally import shown

SPECIAL_TERMS = "special terms of a sequence"


def pole_at(landmarks: Landmarks, point: Mapping[str, Any], special: Collection[str]) -> str:
    """By the divisor that vanishes, where one does; or else by the values that were chosen to be special."""
    domain = landmarks.domain
    for edge in (edge for edge in landmarks.edges if edge.is_pole and edge.names <= point.keys()):
        if domain.value(edge.node, {name: point[name] for name in edge.names}) == 0:
            if len(edge.names) > 1 and len(edge.names & set(domain.reals)) != 1:
                return f"{worded(edge.node)} = 0"
            special = [name for name in edge.names if name in domain.reals] or edge.names
            break
    values = {name: x for name, x in point.items() if name in special}
    if any(getattr(x, "denominator", 1) > 100 for x in values.values()):  # it lies beside a generic value
        return f"special values of {', '.join(values)}"
    return ", ".join(f"{name} = {shown(x)}" for name, x in values.items()) or SPECIAL_TERMS


class Coverage(NamedTuple):
    """How far the samples can be trusted to have met a condition, if any point does."""

    domain: Domain
    has_asked_sizes: bool
    is_cramped: bool = False

    def is_thorough(self, condition: Node) -> bool:
        domain = self.domain
        is_discrete = free_names(condition, domain.definitions).isdisjoint((*domain.reals, *domain.sequences))
        if is_discrete and self.has_asked_sizes:  # it may well lie at the sizes that were left out
            return True
        return not self.is_cramped and is_polynomial(condition, domain.definitions, 1)

    def unreached_rows(self, claim: Expression, reached: Collection[tuple[Cases, int]]) -> dict[str, bool]:
        found = {}
        for cases in (node for node in claim.nodes if isinstance(node, Cases)):
            for row, where in enumerate(cases.conditions):
                if (cases, row) not in reached:
                    label = f"the row for {worded(where)}" if where.parts else 'the row "otherwise"'
                    found[label] = self.is_thorough(where if where.parts else And(cases.conditions))
        return found

    def unreached_branches(self, names: Sequence[str], points: Sequence[Sequence[Any]]) -> dict[str, bool]:
        choices = (node for part in self.domain.conditions for node in part.walk() if isinstance(node, Or))
        tests = {branch: self.domain.test([branch], names) for choice in choices for branch in choice.parts}
        return {
            f"the branch {worded(branch)}": self.is_thorough(branch)
            for branch, test in tests.items()
            if not any(test(*point) for point in points)
        }
