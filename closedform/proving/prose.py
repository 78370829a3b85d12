"""A proof as one would print it: each recurrence with its certificates and its base cases."""

from collections.abc import Iterator

from closedform.expression.printing import symbol
from closedform.proving.kernel.certificate import Statement
from closedform.proving.kernel.regions import Linear, essential, is_empty, region
from closedform.proving.kernel.rules import Goal, induction, shift
from closedform.proving.kernel.terms import collected
from closedform.proving.search import Derivation, Session
from closedform.proving.typeset import Typeset, sentence
from closedform.proving.writing import Writer

MAX_STEPS, MAX_FORMULA = 6, 1500
_IN_CERTIFICATE = r"\text{(a long formula, which is in the certificate)}"


def paragraphs(session: Session, claim: int) -> list[str]:
    """The lemmas of a theorem, with the proofs of those that were found for it, and then its own."""
    numbers = [claim]
    for number in numbers:
        numbers += session.cited_by(number).difference(numbers) if number in session.trees else ()
    numbers.sort()
    names = {number: f"Lemma {k}" for k, number in enumerate(numbers, 1)}
    found = []
    for number in numbers:
        about = session.statements[number]
        if number != numbers[-1]:
            found.append(f"{names[number]}. {sentence(about.data)}")
        if number in session.origins:
            found.append(f"This is proved in the same run, for {session.origins[number]}.")
            continue
        prose, steps = _Prose(about, names), list(_in_order(session.trees[number], True))
        lines = [prose.step(proof, is_whole) for proof, is_whole in steps[:MAX_STEPS]]
        if more := len(steps[MAX_STEPS:]):
            lines.append(f"The certificate has {more} more of these steps, for the other cases.")
        rest = "What is left" if lines else "The difference of the two sides"
        lines.append(f"{rest} cancels term by term, in each case that the signs of the arguments make.")
        opening = "Proof of the claim. " if number == numbers[-1] and len(numbers) > 1 else "Proof. "
        found += [opening + lines[0], *lines[1:]]
    return found


def _in_order(proofs: list[Derivation], is_whole: bool) -> Iterator[tuple[Derivation, bool]]:
    """The steps other than splits, widest case first, each with whether its goal is still the whole claim."""
    for proof in sorted(proofs, key=lambda proof: -len(_changed(proof.goal)))[::-1]:
        is_split = proof.step["rule"] in ("split", "residues")
        if not is_split:
            yield (proof, is_whole)
        yield from _in_order(proof.parts, is_whole and is_split)


def _changed(goal: Goal) -> list[tuple[int, Linear]]:
    return [(slot, form) for slot, form in enumerate(goal.origin) if form != Linear.of(slot)]


class _Prose:
    def __init__(self, about: Statement, names: dict[int, str]) -> None:
        self.about, self.names = about, names
        self.write, self.typeset = Writer(about), Typeset(about.data)

    def step(self, proof: Derivation, is_whole: bool) -> str:
        step, case = proof.step, self._case(proof.goal)
        if step["rule"] == "recurrence":
            total = (
                "the difference of the two sides" if is_whole else "a remainder of that step, which must be 0"
            )
            return f"{case}, {self._recurrence(proof, total)}"
        if step["rule"] == "reindex":
            moves = ", ".join(rf"{symbol(k)} \to {self._latex(x)}" for k, x in step["to"].items())
            return f"{case}, put ${moves}$ in one of the sums."
        changes = [f"{symbol(name)} = {self._latex(x)}" for name, x in step["at"].items() if x != name]
        text = f"{case}, take {self.names[step['number']]}" + (
            f" at ${', '.join(changes)}$" if changes else ""
        )
        text += f", multiply it by $${self._latex(step['times'])},$$" if step["times"] != 1 else ","
        if step["over"]:
            text += f" sum it over ${', '.join(map(symbol, step['over']))}$,"
        return text + " and subtract it."

    def _latex(self, formula: object) -> str:
        shown = self.typeset.latex(formula)
        return shown if len(shown) <= MAX_FORMULA else _IN_CERTIFICATE

    def _case(self, goal: Goal) -> str:
        conditions = [
            symbol(self.about.slots[slot])
            + (r" \to " if form.slopes[slot] else " = ")
            + self._latex(self.write.linear(form))
            for slot, form in _changed(goal)
        ]
        if goal.domain:
            conditions.append(self.typeset.conditions(self.write.condition(goal.domain)))
        return f"Where ${', '.join(conditions)}$" if conditions else "Everywhere"

    def _recurrence(self, proof: Derivation, total: str) -> str:
        goal, step = proof.goal, proof.step
        direction, coefficients = self.about.linear(step["along"]), step["coefficients"]

        def at(letter: str, h: int, indices: list[str]) -> str:
            arguments = [self._latex(self.write.linear(form)) for _, form in shift(direction, h)] + indices
            return letter + (f"({', '.join(arguments)})" if arguments else "")

        def applied(letter: str, indices: list[str]) -> str:
            text = self._latex(["+", *(["*", a, f"#{h}"] for h, a in enumerate(coefficients) if a != 0)])
            for h in range(len(coefficients)):
                text = text.replace(f"#{h}", at(letter, h, indices))
            return text

        text = f"let ${at('E', 0, [])}$ be {total}."
        for number, each in enumerate(step["sums"], 1):
            terms = [goal.terms[position] for position in each["terms"]]
            added = collected(one._replace(guards=()) for one in terms)
            f, g = (letter + (f"_{{{number}}}" if len(step["sums"]) > 1 else "") for letter in "TG")
            indices = [symbol(self.about.slots[slot]) for slot in terms[0].bound]
            differences, certificates = [], []
            for name, formula in each["certificates"].items():
                own = g + (f"^{{({symbol(name)})}}" if len(each["certificates"]) > 1 else "")
                moved = [index + ("+1" if index == symbol(name) else "") for index in indices]
                differences.append(f"{own}({', '.join(moved)}) - {own}({', '.join(indices)})")
                certificates.append(f"$${own}({', '.join(indices)}) = {self._latex(formula)}$$")
            summand = self._latex(["+", *map(self.write.summand, added)])
            text += f" Its summand $${at(f, 0, indices)} = {summand}$$ obeys"
            text += f" $${applied(f, indices)} = {' + '.join(differences) or 0}$$"
            if any(s.plus for s, _ in terms[0].values):
                text += " but for terms with fewer harmonic factors, which are treated below,"
            if certificates:
                text += f" with the certificate {' and '.join(certificates)}"
        text += (
            " Summing this, with the terms at the ends of the range, gives"
            if step["sums"]
            else " Its terms give"
        )
        text += f" $${applied('E', [])} = 0.$$"
        bases, _ = induction(goal, direction, list(map(self.about.coefficient, coefficients)))
        if shown := [self._base(base, goal) for base in bases if not is_empty(base.domain)]:
            text += f" That leaves the base case{'s' if len(shown) > 1 else ''} {'; '.join(shown)}."
        return text

    def _base(self, base: Goal, whole: Goal) -> str:
        planes = region(form for form in base.domain if form.times(-1) in base.domain)
        equalities = [["=", *self.write.condition((x,))[1][:0:-1]] for x in planes if x > x.times(-1)]
        others = essential(base.domain, region(whole.domain, planes))
        return f"${self.typeset.conditions(['and', *equalities, self.write.condition(others)])}$"
