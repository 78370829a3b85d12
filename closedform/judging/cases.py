"""One unit of work: a claim, on one backend, at one n."""

from collections.abc import Mapping

from closedform.claims.foreign import IMPORT_SECONDS
from closedform.claims.functions import PythonCode
from closedform.claims.model import Claim
from closedform.judging.identities import judge_identity
from closedform.judging.matrices import judge_matrix
from closedform.judging.tally import failure_at
from closedform.judging.truth import Settled
from closedform.judging.values import Misbehaved, blamed
from closedform.records.options import Options
from closedform.records.results import Outcome
from closedform.records.verdicts import ERROR
from closedform.workers.inside import deadline


def judge(
    claim: Claim,
    backend: str,
    variable: str,
    n: int,
    trials: list[Settled] | None,
    options: Options,
    only: Mapping[str, int] | None = None,
) -> Outcome:
    """`only` narrows an identity to one point of its integer variables."""
    try:
        if isinstance(claim.code, PythonCode):  # imports do not count against the formula's time
            with blamed(claim, lambda: {variable: n}), deadline(max(options.timeout, IMPORT_SECONDS)):
                claim.code.home.load()
        if claim.is_identity:
            return judge_identity(claim, backend, n, options, only)
        return judge_matrix(claim, backend, n, trials, options)
    except Misbehaved as error:
        return Outcome(n, ERROR, first=failure_at(error.at, error.parameters, str(error)))
