"""What the samples of all sizes together left out."""

from collections.abc import Iterable
from typing import NamedTuple

from closedform.records.options import format_sizes
from closedform.records.results import Outcome
from closedform.running.plan import Plan

_LISTED_POLES = 4


class Gaps(NamedTuple):
    notes: list[str]
    doubt: str
    """Why they keep the claim from agreeing, if they do."""

    @staticmethod
    def of(plan: Plan, outcomes: list[Outcome]) -> "Gaps":
        compared = [size.unreached for size in outcomes if size.cases]
        unreached = {k: v for k, v in (compared or [{}])[0].items() if all(k in other for other in compared)}
        notes = [f"{what} is never reached" for what in unreached]
        doubts = [what for what, is_thorough in unreached.items() if not is_thorough]
        empty = [size for size in outcomes if size.unreached and not size.cases]
        if empty and plan.variable:
            where = f"{plan.variable} = {format_sizes(size.n for size in empty)}"
            notes.append(f"the domain has no point at {where}")
            if not all(all(size.unreached.values()) for size in empty):
                doubts.append(where)
        if costly := [size.n for size in outcomes if size.too_costly]:
            notes.append(f"{plan.variable} = {format_sizes(costly)} is left out, as past the limits")
        if poles := _fewest(pole for size in outcomes for pole in size.passed_over):
            more = f" and {len(poles) - _LISTED_POLES} more" if len(poles) > _LISTED_POLES else ""
            listed = ", ".join(f"({x})" if ", " in x else x for x in poles[:_LISTED_POLES])
            notes.append(f"poles are passed over at {listed}{more}")
        if plan.out_of_reach:
            return Gaps(
                notes, f"the claim changes near {plan.out_of_reach}, too far out to try unasked; use --n"
            )
        return Gaps(notes, f"no sample reached {doubts[0]}; fix a point there with --kwarg" if doubts else "")


def _fewest(poles: Iterable[str]) -> list[str]:
    """Simplest first, and without "x = 1, y = 2" where "x = 1" is a pole by itself."""
    parts = {pole: set(pole.split(", ")) for pole in poles}
    return sorted((p for p in parts if not any(other < parts[p] for other in parts.values())), key=len)
