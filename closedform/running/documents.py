"""Turns unmarked equations into claims before a run, and gives each display its verdict after it."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import count

from closedform.claims.model import Claim, Loaded
from closedform.claims.paper import Paper
from closedform.documents.context import Passage
from closedform.documents.objections import Blame, Ground, Objection
from closedform.errors import UsageError
from closedform.expression.functions import FUNCTIONS
from closedform.expression.names import Letter
from closedform.expression.place import Place
from closedform.judging.balls import WITNESS_BACKEND
from closedform.records.options import Options
from closedform.records.results import CHECKED, DEFINITION, SKIPPED, SUSPECT, Equation, Results
from closedform.records.verdicts import worst
from closedform.running.blame import Charge
from closedform.running.runner import Job, Progress, drain
from closedform.running.statements import Finding, examine
from closedform.workers.pool import Done, Pool, Reply, Task

_MOST_REASONS = 10
_ANOTHER_SEQUENCE = Objection(Ground.GUESSED, "several of its values fail, so another sequence may be meant")


def add_claims(loaded: Loaded, options: Options, pool: Pool, progress: Progress | None) -> None:
    papers: list[Paper] = loaded.papers
    found = iter(_examined(papers, options, pool, progress))
    names = {claim.name for claim in loaded.claims}
    for paper in papers:
        for equation in (x for x in paper.equations if x.status == CHECKED):
            equation.formulas = [c.name for c in loaded.claims if c.location == equation.location]
        findings = [[x for _ in passage.statements for x in next(found)] for passage, _ in paper.unmarked]
        _keep_to_one_convention([x for group in findings for x in group])
        _withhold_blame(findings)
        claims = [c for pair, own in zip(paper.unmarked, findings) for c in _claims(paper, *pair, own, names)]
        is_any_wrong = any(x.claim and x.charge for group in findings for x in group)
        is_any_flagged = options.strict and any(x.suspect or x.unfinished for x in paper.equations)
        if is_any_wrong or any(equation.formulas for equation in paper.equations):
            loaded.claims += claims
        elif not (paper.has_marks or is_any_flagged):
            loaded.refused.append(_nothing_checked(paper))


def _examined(
    papers: list[Paper], options: Options, pool: Pool, progress: Progress | None
) -> list[list[Finding]]:
    tasks = [
        partial(Task, examine, (statement, paper.request, options), "", options.display_timeout)
        for paper in papers
        for passage, _ in paper.unmarked
        for statement in passage.statements
    ]
    found: dict[int, list[Finding]] = {}

    def keep(index: int, reply: Reply | UsageError) -> None:
        if isinstance(reply, Done):
            found[index] = reply.value
        elif isinstance(reply, UsageError):
            found[index] = [Finding(reason=reply.reason)]
        else:
            slow = f"it takes more than {options.display_timeout:g} s; allow more with --timeout"
            found[index] = [
                Finding(reason=slow if reply.timed_out else f"its worker {reply.message}", is_unfinished=True)
            ]
        if progress:
            progress(len(found), len(tasks))

    drain(pool, (Job(task, partial(keep, k)) for k, task in enumerate(tasks)))
    return [found[k] for k in range(len(tasks))]


def _keep_to_one_convention(findings: list[Finding]) -> None:
    """The first equation that needs B_1 = -1/2 settles it for those that follow."""
    settled: dict[tuple[Letter, Place], str] = {}
    for finding in findings:
        for (letter, place), function in finding.needs.items():
            first = settled.setdefault((letter, place), function)
            if first != function and finding.claim:
                finding.reason = f"it holds if {letter} is {FUNCTIONS[function].title}"
                why = f"an earlier equation needs {FUNCTIONS[first].title}"
                finding.charge = Charge((Objection(Ground.GUESSED, why),))


def _withhold_blame(displays: list[list[Finding]]) -> None:
    """A letter's standard meaning is accounted for once another equation of the document holds by it."""
    shown = {name for group in displays for x in group if x.claim and not x.charge for name in x.guessed}
    for findings in displays:
        values = [x for x in findings if x.charge and x.is_value]
        for finding in findings:
            if not finding.charge:
                continue
            objections = list(finding.charge.objections)
            if finding.unless_borne_out and not finding.guessed <= shown:
                objections.append(finding.unless_borne_out)
            if finding.is_value and len(values) > 1:
                objections.append(_ANOTHER_SEQUENCE)
            charge = finding.charge = finding.charge._replace(objections=tuple(objections))
            if charge.blame != Blame.WRONG:
                finding.claim, finding.reason = None, f"{finding.reason}, but {charge.reason}"


def _claims(
    paper: Paper, passage: Passage, equation: Equation, findings: list[Finding], names: set[str]
) -> list[Claim]:
    """Also fills in `equation`."""
    left = [x for x in findings if not (x.claim or x.is_definition)]
    refuted = [x for x in left if x.charge and not x.is_aside]
    claims = []
    for finding in findings:
        if finding.claim and (finding.charge or not refuted):  # what holds must not pass a display that fails
            name = _new_name(equation, finding.part if passage.display else "inline", names)
            claim = replace(finding.claim, name=name, location=equation.location, command=paper.command)
            claims.append(replace(claim, backends=(WITNESS_BACKEND,), is_settled=True))
    is_definition = (passage.defines or any(x.is_definition for x in findings)) and not refuted
    equation.status = CHECKED if claims else DEFINITION if is_definition else SKIPPED
    equation.formulas = [claim.name for claim in claims]
    left.sort(key=lambda x: -x.charge.blame if x.charge and not x.is_aside else 0)
    reasons = [*passage.reasons, *(f"{x.part}: {x.reason}" if x.part else x.reason for x in left)]
    if equation.status == SKIPPED:
        reasons = reasons or ["it states no equation, or only a condition"]
        equation.suspect = any(x.charge and x.charge.blame == Blame.SUSPECT for x in refuted)
        marks = next((x.marks for x in left if x.marks), [])
        equation.mark = "\n".join(map(paper.comment.format, marks)) or None
    equation.reason = "; ".join(dict.fromkeys(reasons)) or None
    equation.near_miss = next((x.charge.near_miss for x in left if x.charge and x.charge.near_miss), None)
    equation.unfinished = passage.is_unfinished or any(x.is_unfinished for x in findings)
    return claims


def _new_name(equation: Equation, part: str, names: set[str]) -> str:
    stem = equation.label or equation.location
    stem = f"{stem} ({part})" if part else stem
    name = next(x for x in (f"{stem} ({k})" if k > 1 else stem for k in count(1)) if x not in names)
    names.add(name)
    return name


def _nothing_checked(paper: Paper) -> str:
    marks = ("closedform inverse-of: factorial-hankel", r"closedform identity-for: n \ge 1")
    example = "' or '".join(map(paper.comment.format, marks))
    lines = [
        f"{paper.path} has no marked equation, and none of its {len(paper.equations)} displayed ones could "
        f"be checked. Put a comment such as '{example}' on the line before one"
    ]
    skipped = sorted((x for x in paper.equations if x.status == SKIPPED), key=lambda x: not x.suspect)
    for equation in skipped[:_MOST_REASONS]:
        near_miss = f"; near miss: {equation.near_miss}" if equation.near_miss else ""
        lines.append(
            f"{equation.location}: {SUSPECT if equation.suspect else SKIPPED}: {equation.reason}{near_miss}"
        )
    return "\n".join([*lines, *paper.missing])


def equations_of(papers: Sequence[Paper], results: Results) -> list[Equation]:
    verdicts: dict[str, list[str]] = {}
    for result in results:
        verdicts.setdefault(result.formula, []).append(result.verdict)
    equations = [equation for paper in papers for equation in paper.equations]
    for equation in (x for x in equations if x.formulas):
        if seen := [verdict for name in equation.formulas for verdict in verdicts.get(name, ())]:
            equation.verdict = worst(seen)
        else:
            equation.status, equation.reason = SKIPPED, "it was refused when it ran"
    return equations
