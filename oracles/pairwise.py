from collections import Counter

from closedform.records.options import Options
from closedform.records.results import Comparison, Outcome
from closedform.records.verdicts import FAILURES
from closedform.running.survey import Gather, Judged, Survey


class Pairwise(Survey):
    """Compares the formulas with each other, and names the odd one out. It changes no verdict."""

    name = "pairwise"

    def compare(self, rivals: Judged, options: Options, gather: Gather) -> Comparison:
        values = {
            plan.claim.name: {
                n: outcome for n, outcome in plan.outcomes[plan.exact_backend].items() if outcome.digest
            }
            for plan in rivals
        }
        rows = [[a, *("-" if a == b else _pair(values[a], values[b]) for b in values)] for a in values]
        title = f"Pairwise agreement: {next(iter(rivals)).claim.subject}"
        return Comparison(self.name, title, _summary(values), ["", *values], rows)


def _pair(left: dict[int, Outcome], right: dict[int, Outcome]) -> str:
    common = sorted(left.keys() & right.keys())
    differing = [n for n in common if left[n].digest != right[n].digest]
    return f"differ at n = {differing[0]}" if differing else "equal" if common else "not compared"


def _summary(values: dict[str, dict[int, Outcome]]) -> str:
    shared = [n for n, count in Counter(n for sizes in values.values() for n in sizes).items() if count > 1]
    for n in sorted(shared):
        here = {name: sizes[n] for name, sizes in values.items() if n in sizes}
        (commonest, votes), *others = Counter(outcome.digest for outcome in here.values()).most_common()
        rejected = [name for name, outcome in here.items() if outcome.verdict in FAILURES]
        if not rejected:
            continue
        minority = [name for name, outcome in here.items() if outcome.digest != commonest]
        if not others:
            return f"At n = {n} the formulas are equal to each other, and the exact oracles reject them all."
        if rejected == minority and votes > others[0][1]:
            return f"The odd one out at n = {n}: {', '.join(rejected)}. The exact oracles say the same."
        return f"The formulas split at n = {n}, and the exact oracles reject {', '.join(rejected)}."
    if any(len({sizes[n].digest for sizes in values.values() if n in sizes}) > 1 for n in shared):
        return "The formulas differ only by rounding."
    return (
        "Wherever two formulas both gave a full answer, they are equal."
        if shared
        else "No two formulas could be compared."
    )
