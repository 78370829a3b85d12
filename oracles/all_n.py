"""Proves that the formulas for one matrix are equal, for every n, i and j."""

from itertools import combinations
from typing import Any

from closedform.plugins.signature import ENTRY
from closedform.records.options import Options
from closedform.records.results import Comparison
from closedform.records.verdicts import FAILURES
from closedform.running.plan import Plan
from closedform.running.proofs import UNAVAILABLE, in_worker, is_available
from closedform.running.survey import Gather, Judged, Survey
from closedform.workers.pool import Task

PROVED = "proved for all n, i and j"


class AllN(Survey):
    """Proves that entry formulas agree with each other at every entry, for every n."""

    name = "all-n"

    def takes(self, plan: Plan, options: Options) -> bool:
        extras = getattr(getattr(plan.claim.code, "signature", None), "extras", ())
        return options.proofs and plan.claim.shape == ENTRY and "matrix" not in extras

    def compare(self, rivals: Judged, options: Options, gather: Gather) -> Comparison:
        """Formulas that are each proved right are equal. Each of the others is compared with one."""
        right = [plan for plan in rivals if any(r.proof and r.proof.certificate for r in rivals[plan])]
        # A formula that has already failed has its own verdict, which a baseline may accept.
        failed = [plan for plan in rivals if any(r.verdict in FAILURES for r in rivals[plan])]
        reference = min(right or rivals, key=lambda plan: (plan in failed, bool(plan.claim.code.realm)))
        others = [plan for plan in rivals if plan is not reference and plan not in right]
        tasks = [
            Task(
                in_worker,
                ("attempt_equality", options.timeout, plan.claim, reference.claim),
                " and ".join(
                    dict.fromkeys(filter(None, (plan.claim.code.realm, reference.claim.code.realm)))
                ),
                options.timeout,
            )
            for plan in others
        ]
        attempts = gather(tasks) if is_available() else [None] * len(tasks)
        findings = dict.fromkeys(rivals, PROVED) | {x: _finding(x, y) for x, y in zip(others, attempts)}
        pairs = {(a, b): _both(findings[a], findings[b]) for a, b in combinations(rivals, 2)}
        summary = (
            f"For {list(pairs.values()).count(PROVED)} of {len(pairs)} pairs of formulas it is proved "
            "that they agree with each other for every n, at every entry."
        )
        rows = [[a.claim.name, b.claim.name, finding] for (a, b), finding in pairs.items()]
        refuted = any(x.startswith("differ") and set(pair).isdisjoint(failed) for pair, x in pairs.items())
        title = f"All n at once: {reference.claim.subject}"
        return Comparison(self.name, title, summary, ["Formula", "Formula", "Finding"], rows, refuted)


def _finding(plan: Plan, attempt: Any) -> str:
    if attempt is None:
        return f"not proved ({'it ran out of time or memory' if is_available() else UNAVAILABLE})"
    if attempt.suspects:
        n, i, j, *_ = min(tuple(point.values()) for point in attempt.suspects)
        return f"differ at entry ({i}, {j}), at n = {n}"
    return PROVED if attempt.proof.certificate else f"not proved ({plan.claim.name}: {attempt.proof.reason})"


def _both(first: str, second: str) -> str:
    """From how each of two formulas compares with the reference."""
    if PROVED in (first, second):
        return second if first == PROVED else first
    return "not proved (neither is proved equal to the others)"
