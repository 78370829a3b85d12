"""One try at proving a claim, as a worker runs it: translate, search, have the kernel check, cross-check."""

import json
import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

from closedform.arithmetic.exact import to_exact
from closedform.claims.model import Claim
from closedform.errors import HarnessError, UsageError
from closedform.plugins.kinds import IDENTITY
from closedform.proving import lemmas, naive, points, prose, typeset
from closedform.proving.counterexamples import Probe, generic_draw, named
from closedform.proving.generic import may_have_poles
from closedform.proving.kernel import certificate
from closedform.proving.kernel.certificate import Data, Statement
from closedform.proving.kernel.regions import Refused
from closedform.proving.kernel.translate import flat_value
from closedform.proving.operations import Untranslatable
from closedform.proving.readings import equality, readings
from closedform.proving.search import (
    ROUTINE,
    THOROUGH,
    Broken,
    OutOfSteps,
    Session,
    Stuck,
    awakenings,
    forms_of,
)
from closedform.proving.statements import Translation
from closedform.records.results import Attempt, Proof

SEARCH_FAULT = "the search broke down"
_PROBED_POINTS, _LARGEST_N = 3, 5000
_NAIVE_STEPS, _NAIVE_STEPS_PER_STEP = 400, 10
"""For the naive evaluator, in proportion to the search, so that it adds little to the time."""


def attempt(
    claim: Claim,
    thorough: bool,
    poles_vanish: bool,
    known: Sequence[tuple[str, Data]] = (),
    rival: Claim | None = None,
    is_retry: bool = False,
) -> Attempt:
    """`known` are the certificates of other claims, by name, and `rival` is one of those for the same matrix.

    A retry is given up at once unless one of them applies.
    """
    session = Session(THOROUGH if thorough else ROUTINE)
    for name, proved in known:
        session.origins |= dict.fromkeys(session.admit(proved), name)

    found: list[Translation] = []

    def choices() -> list[Translation]:
        found.extend(readings(claim, poles_vanish))
        with suppress(Untranslatable, Refused, Stuck, Broken):
            if rival:
                session.prove(equality(claim, rival, poles_vanish).statement)
        return [reading for reading in found if not is_retry or _has_lemma(session, reading.statement)]

    tried = _first_proof(session, choices, claim)
    if found and claim.subject.kind == IDENTITY and not (tried.proof.proved or is_retry):
        with suppress(Refused):
            probe = Probe(found[0], claim)
            failing = probe.smaller(tried.suspects) or probe.smaller(probe.at_constants())
            failing = failing or probe.smaller(probe.further_out())
            tried.suspects[:0] = failing or probe.at_special_values(found[0].uncovered)
    return tried


def attempt_equality(left: Claim, right: Claim) -> Attempt:
    """With no proof, the suspects are entries at which the two formulas really differ."""

    def differs(point: dict[str, int]) -> bool:
        reading = equality(left, right)
        with suppress(ArithmeticError, UsageError):
            a, b = reading.evaluate(point, generic_draw(reading.statement, left, point))
            return a != b
        return False

    found = _first_proof(Session(ROUTINE), lambda: [equality(left, right)], left)
    if found.proof.certificate and found.suspects:
        found.proof = Proof("its translation disagrees with its own values")
    return Attempt(
        found.proof,
        [point for point in found.suspects if max(point.values()) <= _LARGEST_N and differs(point)],
    )


def entanglement(claim: Claim) -> float:
    """How many factors and limits tie two indices of a sum together: a guess at what a proof costs."""
    try:
        goals = certificate.unsettled(readings(claim)[0].statement.goals())
    except (Untranslatable, Refused, RecursionError):
        return math.inf
    return sum(
        len(set(f.slots) & set(one.bound)) > 1 for goal in goals for one in goal.terms for f in forms_of(one)
    )


def _has_lemma(session: Session, about: Statement) -> bool:
    goals = certificate.unsettled(about.goals())
    return any(step for goal in goals for step in lemmas.uses(goal, about, session.statements, session.spend))


def _first_proof(session: Session, choices: Callable[[], list[Translation]], claim: Claim) -> Attempt:
    reason, about = "no lemma applies", None
    try:
        for reading in choices():
            about = reading.statement
            try:
                return _checked(session, session.prove(about), reading, claim)
            except Stuck as stuck:
                reason = str(stuck)
    except (Untranslatable, UsageError) as error:
        return Attempt(Proof(str(error)))
    except Refused as error:
        slots = {slot for form in error.region or () for slot in form.slots}
        undefined = points.samples(error.region, slots, 2) if about and error.region is not None else []
        return Attempt(Proof(str(error)), [named(about, point) for point in undefined if about])
    except Broken as broken:
        assert about
        return Attempt(
            Proof(
                "it would need a condition that is not linear in the integers, or a point too large to test"
            ),
            [named(about, p) for p in broken.suspects],
        )
    except RecursionError:
        return Attempt(Proof("it nests too deeply"))
    except OutOfSteps:
        reason = f"none was found in {session.effort.steps} steps"
    except (HarnessError, MemoryError):
        raise
    except Exception as error:  # no verdict rests on the search, so its faults must not end the run
        return Attempt(Proof(f"{SEARCH_FAULT} ({type(error).__name__}: {error})"))
    late = [named(about, point) for point in awakenings(about)] if about else []
    return Attempt(Proof(reason), late, may_use_lemmas=not late)


def _checked(session: Session, number: int, reading: Translation, claim: Claim) -> Attempt:
    if reading.uncovered:
        names = ", ".join(reading.uncovered)
        return Attempt(
            Proof(f"it holds for generic {names}, but at special values a sum may end before a pole")
        )
    data = json.loads(json.dumps(session.certificate(session.needed_for(number))))
    try:
        theorems = certificate.check(data)
    except Refused as error:
        return Attempt(Proof(f"the kernel refused the proof that was found: {error}"))
    for about in theorems:
        point = naive.counterexample(about.data, _NAIVE_STEPS + _NAIVE_STEPS_PER_STEP * session.spent)
        if point is not None:
            raise HarnessError(
                f"for {claim.name}, the kernel accepts a statement that {naive.failure(point)}"
            )
    proved = theorems[-1]
    if proved.data != reading.statement.data:
        raise HarnessError(f"the certificate for {claim.name} is of another statement")
    steps = prose.paragraphs(session, number)
    poles = f"the proof leaves out any values of {', '.join(proved.parameters)} at which a side has a pole"
    proof = Proof("", typeset.sentence(proved.data), steps, data, poles * may_have_poles(proved))
    return Attempt(proof, list(_disagreements(reading, claim)))


def _disagreements(reading: Translation, claim: Claim) -> Iterator[dict[str, int]]:
    """Points at which a part of the statement, as terms, is not what the claim's own code gives."""
    about, valuation = reading.statement, points.Valuation()
    for domain in about.domains[:2]:
        parts = [flat_value(part, domain, domain.taken) for part in reading.parts]
        for point in points.samples(domain.points, domain.taken, _PROBED_POINTS):
            place = named(about, point)
            with suppress(points.TooLarge, UsageError):
                translated = [to_exact(valuation.total(terms, point)) for terms in parts]
                draw = generic_draw(
                    about, claim, place | {k: to_exact(x) for k, x in valuation.arbitrary.items()}
                )
                try:
                    agrees = translated == reading.evaluate(place, draw)
                except ArithmeticError:
                    agrees = False
                if not agrees:
                    yield place
