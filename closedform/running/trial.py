"""Whether a claim holds as it is read. Readings and repairs are all put to this one test."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from closedform.claims.model import Claim
from closedform.errors import UsageError
from closedform.judging import truth
from closedform.judging.cases import judge
from closedform.records.options import Options
from closedform.records.results import Failure, Outcome
from closedform.records.verdicts import AGREES, FAILURES, UNCHECKED, WRONG
from closedform.running.plan import Plan, extent_of, further_sizes, plan
from closedform.running.results import conclusion

# In comparisons of plain numbers: setting a size up, and the price of one in balls or with a series.
_WORK_OF_A_SIZE, _PRICE_IN_BALLS, _PRICE_IF_DEAR = 20, 3, 40
_TERMS_OF_A_COMPARISON, _WORK_OF_A_REAL = 4, 100
_SHOWN_VALUES, _LONGEST_SIDES = 6, 60


@dataclass(frozen=True)
class Trial:
    claim: Claim
    verdict: str = UNCHECKED
    failure: Failure | None = None
    plan: Plan | None = None
    """None if the claim was refused."""

    @property
    def holds(self) -> bool:
        return self.verdict == AGREES

    @property
    def fails(self) -> bool:
        return self.verdict in FAILURES

    @property
    def outcomes(self) -> list[Outcome]:
        return list(self.plan.outcomes[self.plan.exact_backend].values()) if self.plan else []

    @property
    def has_no_case(self) -> bool:
        return self.plan is not None and all(outcome.is_void for outcome in self.outcomes)

    @property
    def poles(self) -> int:
        return len({pole for outcome in self.outcomes for pole in outcome.passed_over})

    @property
    def judged_claim(self) -> Claim:
        """So that the run need not repeat the work. Matrices are judged again, by all the oracles."""
        return replace(self.claim, judged=tuple(self.outcomes)) if self.claim.is_identity else self.claim

    def __str__(self) -> str:
        failure = self.failure or Failure({})
        text = "it fails" if self.verdict == WRONG or not failure.message else failure.message
        point = {**failure.at, **(failure.parameters if self.fails else {})}
        at = ", ".join(f"{name} = {value}" for name, value in list(point.items())[:_SHOWN_VALUES])
        if self.verdict == WRONG and failure.got and failure.expected:
            sides = f"{failure.got} against {failure.expected}"
            at += f" ({sides})" if len(sides) <= _LONGEST_SIDES else ""
        return f"{text} at {at}" if point else f"{text}{at}"


class Budget:
    """Runs trials until its work is spent. Work is counted, so a search ends alike on every machine."""

    def __init__(self, options: Options, work: int) -> None:
        # Whatever --n says, so that a run at one size reads a claim as any other run does.
        self.options, self.work = replace(options, sizes=None, backends=(), thorough=True), work

    @property
    def is_spent(self) -> bool:
        return self.work <= 0

    def trial(self, claim: Claim, at_least: int = 1) -> Trial:
        """Stops at the first size that does not agree, once `at_least` sizes have been judged."""
        try:
            extent = extent_of(claim, self.options, looks_further=False)
            planned = plan(claim, self.options, extent)
            outcomes = planned.outcomes[planned.exact_backend]
            for outcome in self.judged(claim, planned, self._sizes(planned)):
                outcomes[outcome.n] = outcome
                telling = [x for x in outcomes.values() if not x.is_void]
                if len(telling) >= at_least and any(x.verdict != AGREES for x in telling):
                    break
        except UsageError as error:
            return Trial(claim, failure=Failure({}, message=error.reason))
        except RecursionError:
            return Trial(claim, failure=Failure({}, message="its definitions nest too deeply"))
        return Trial(claim, *conclusion(planned, list(outcomes.values())), planned)

    def _sizes(self, planned: Plan) -> Iterator[int]:
        yield from planned.sizes
        yield from further_sizes(planned.claim, planned.sizes)

    def judged(self, claim: Claim, like: Plan, sizes: Iterable[int]) -> Iterator[Outcome]:
        """At these sizes, on the backend of a plan for it or for a claim much like it."""
        price = _PRICE_IF_DEAR if like.is_dear else _PRICE_IN_BALLS if like.in_balls else 1
        sampling = _WORK_OF_A_REAL * len(claim.domain().reals) if claim.is_identity else 0
        for n in sizes:
            known = (
                None
                if claim.is_identity
                else truth.establish(claim.subject, n, self.options.seed, quick=True)
            )
            outcome = judge(claim, like.exact_backend, like.variable, n, known, self.options)
            self.work -= price * (_WORK_OF_A_SIZE + outcome.cases) + sampling
            self.work -= outcome.terms * (_PRICE_IN_BALLS if like.in_balls else 1) // _TERMS_OF_A_COMPARISON
            yield outcome
