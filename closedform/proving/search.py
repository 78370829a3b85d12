"""Chooses the rules that settle a goal. Nothing here is trusted: the kernel replays what it finds."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations, product
from math import gcd

from closedform.proving import lemmas, points, telescoping
from closedform.proving.guessing import guessed
from closedform.proving.kernel import certificate
from closedform.proving.kernel.certificate import Data, Statement
from closedform.proving.kernel.regions import Linear, Refused, Region, implies, is_empty, moved, region, slabs
from closedform.proving.kernel.rules import MAX_WIDTH, Goal, scope_over, shift
from closedform.proving.kernel.terms import Term
from closedform.proving.kernel.translate import flat_value
from closedform.proving.theorems import Theorems
from closedform.proving.writing import Writer, joined

_THIN = 8
_MAX_DEPTH = 12
_WRONG_TURN, _CHARACTERS_PER_STEP = 50, 200


@dataclass(frozen=True)
class Allowance:
    steps: int
    """A step is about a millisecond's work."""
    order: int
    """Of the recurrence for a sum."""
    double_sums: tuple[tuple[int, int], ...]
    """The further orders to try for a double sum, each with the certificate's extra degrees."""


ROUTINE = Allowance(1200, 3, ())
THOROUGH = Allowance(20_000, 6, ((0, 1), (2, 0), (1, 1), (2, 1), (3, 0)))


class Stuck(Exception):
    """This way leads nowhere. Another may."""


class OutOfSteps(Exception):
    pass


class Broken(Exception):
    """A goal is false. Unless it came from a guess, the claim is then false at one of these points."""

    def __init__(self, suspects: list[points.Point]) -> None:
        self.suspects = suspects


@dataclass
class Derivation:
    goal: Goal
    step: Data
    parts: list["Derivation"]

    def data(self) -> Data:
        return {**self.step, "then": [part.data() for part in self.parts]}


class Session(Theorems):
    """The theorems so far, and the steps that are left."""

    def __init__(self, effort: Allowance) -> None:
        super().__init__()
        self.effort, self.spent = effort, 0
        self.trees: dict[int, list[Derivation]] = {}
        """For the theorems that were found here."""
        self.origins: dict[int, str] = {}
        """For the others, the claim that they come from."""

    def spend(self, steps: int) -> None:
        self.spent += steps
        if self.spent > self.effort.steps:
            raise OutOfSteps

    def prove(self, about: Statement) -> int:
        """The number of the new theorem."""
        search = Search(self, about)
        trees = [search.settle(goal, 0) for goal in certificate.unsettled(about.goals())]
        number = self.add(about, [tree.data() for tree in trees])
        self.trees[number] = trees
        return number


def awakenings(about: Statement) -> list[points.Point]:
    """Points at which the claim is false, among those where one of its terms first is not 0."""
    found, valuation = [], points.Valuation()
    for goal in about.goals():
        for one in goal.terms:
            if not is_empty(alive := region(goal.domain, one.guards, one.support)):
                for point in points.samples(alive, goal.taken.union(one.bound), 2):
                    with suppress(points.TooLarge):
                        if valuation.total(goal.terms, point) != 0:
                            found.append(point)
    return sorted(set(found))


def live_slots(goal: Goal) -> set[int]:
    forms = [*goal.domain, *(form for one in goal.terms for form in forms_of(one))]
    used = {slot for form in forms for slot in form.slots}
    used.update(s for one in goal.terms for x in (one.coefficient, *sum(one.powers, ())) for s in x.slots)
    return used & goal.taken


def forms_of(one: Term) -> list[Linear]:
    return [*one.guards, *(length for (_, length), _ in one.products), *(index for _, index in one.values)]


class Search:
    def __init__(self, session: Session, about: Statement) -> None:
        self.session, self.about, self.write = session, about, Writer(about)
        self.valuation = points.Valuation()

    def settle(self, goal: Goal, depth: int) -> Derivation:
        if step := self._case_split(goal):
            return self._follow(goal, step, self._apply(goal, step), depth)
        self.refute(goal)
        reason = Stuck(
            "no recurrence was found" if any(one.bound for one in goal.terms) else "terms do not cancel"
        )
        for step in self._ideas(goal) if depth < _MAX_DEPTH else ():
            try:
                return self._follow(goal, step, self._apply(goal, step), depth + 1)
            except (Refused, Stuck) as error:
                reason = Stuck(str(error))
                self.session.spend(_WRONG_TURN)
        if step := self._peel(goal, MAX_WIDTH):
            return self._follow(goal, step, self._apply(goal, step), depth)
        raise reason

    def _apply(self, goal: Goal, step: Data) -> list[Goal]:
        goals = certificate.apply(step, goal, self.about, self.session.statements)
        self.session.spend(1 + sum(len(part.terms) for part in goals) // 3)
        return certificate.unsettled(goals)

    def _follow(self, goal: Goal, step: Data, goals: list[Goal], depth: int) -> Derivation:
        try:
            return Derivation(goal, step, [self.settle(part, depth) for part in goals])
        except Broken as broken:
            if step["rule"] == "recurrence":  # it ties the values at several points together
                along = self.about.linear(step["along"]).slopes
                move = [points.at(Linear(form.slopes), along) for form in goal.origin]
                steps = range(len(step["coefficients"]))
                later = (tuple(x + h * d for x, d in zip(p, move)) for p in broken.suspects for h in steps)
                broken.suspects = list(dict.fromkeys(later))
            raise

    def refute(self, goal: Goal) -> None:
        has_sums = any(one.bound for one in goal.terms)
        self.session.spend(2)
        for point in points.samples(goal.domain, live_slots(goal), 2 if has_sums else 4):
            try:
                is_false = self.valuation.total(goal.terms, point) != 0
            except points.TooLarge:
                is_false = len(goal.terms) == 1 and not has_sums
            if is_false:
                raise Broken([tuple(points.at(form, point) for form in goal.origin)])

    def _split(self, form: Linear) -> Data:
        return {"rule": "split", "on": self.write.linear(form)}

    def _peel(self, goal: Goal, width: int) -> Data | None:
        """Splits off the first layer of a domain that has few."""
        flat = [form for form, room in slabs(goal.domain) if room == 0]
        thin = (f for f in goal.domain if f not in flat and implies(goal.domain, f.times(-1).plus(width)))
        return next((self._split(form.plus(-1)) for form in thin), None)

    def _case_split(self, goal: Goal) -> Data | None:
        for one in goal.terms:
            for form, width in slabs(one.guards):
                for slot in (slot for slot in one.bound if form.slopes[slot] and width <= MAX_WIDTH):
                    if step := self._residues(form, slot, goal):
                        return step
        for form, width in slabs(goal.domain):
            if width == 0 and (
                step := self._residues(form, min(form.slots, key=lambda s: abs(form.slopes[s])), goal)
            ):
                return step
        if step := self._peel(goal, _THIN):
            return step
        # The cases of the other terms can wait until the sums are gone, which are then treated only once.
        sums = [one for one in goal.terms if one.bound]
        forms = [
            guard for one in sums or goal.terms for guard in one.guards if goal.taken.issuperset(guard.slots)
        ]
        forms += [] if sums else [form for one in goal.terms for form in one.support]
        return next((self._split(form) for form in forms if not implies(goal.domain, form)), None)

    def _residues(self, form: Linear, slot: int, goal: Goal) -> Data | None:
        """A step towards dividing the form by its slope at the slot."""
        divisor = abs(form.slopes[slot])
        others = [other for other in form.slots if form.slopes[other] % divisor]
        if not others or not goal.taken.issuperset(others):
            return None
        modulus = divisor // gcd(divisor, form.slopes[others[0]])
        return {"rule": "residues", "of": self.about.slots[others[0]], "modulo": modulus}

    def _ideas(self, goal: Goal) -> Iterator[Data]:
        spend, effort = self.session.spend, self.session.effort
        depth = max(len(one.bound) for one in goal.terms)
        for slot in sorted(live_slots(goal)):
            if not any(form.slopes[slot] for form in goal.domain):  # an induction needs a beginning
                yield self._split(Linear.of(slot))
                return
        if depth == 0:
            for order, direction in product(range(1, 9), _directions(goal, list(goal.terms), 1)):
                if relation := telescoping.annihilator(list(goal.terms), direction, order, spend):
                    yield from self._recurrences(goal, direction, relation, [])
            return
        positions = _deepest(goal)
        yield from lemmas.reindexings(goal, self.write)
        yield from lemmas.uses(goal, self.about, self.session.statements, spend)
        if depth > 1:
            yield from self._inner_sums(goal, positions[0])
        directions = _directions(goal, [goal.terms[k] for group in positions for k in group], 2)
        guard = next((form for one in goal.terms if not one.bound for form in one.guards), None)
        for order in range(1 + (effort.order if depth == 1 else guard is None)):
            yield from self._telescoped(goal, positions, directions, order, 0)
        if guard:
            yield self._split(guard)
            return
        for order, slack in effort.double_sums if depth == 2 else ():
            yield from self._telescoped(
                goal, positions, [v for v in directions if not v.slots[1:]], order, slack
            )

    def _telescoped(
        self, goal: Goal, positions: list[list[int]], directions: list[Linear], order: int, slack: int
    ) -> Iterator[Data]:
        groups = [[goal.terms[position] for position in group] for group in positions]
        slots = [list(group[0].bound) for group in groups]
        for direction in directions if order else [Linear()]:
            if relation := telescoping.telescoper(groups, slots, direction, order, self.session.spend, slack):
                yield from self._recurrences(goal, direction, relation, positions)

    def _inner_sums(self, goal: Goal, positions: list[int]) -> Iterator[Data]:
        """Gets rid of one index of a multiple sum, by Gosper's algorithm or by a closed form."""
        group = [goal.terms[position] for position in positions]
        for slot in reversed(group[0].bound):
            if relation := telescoping.telescoper([group], [[slot]], Linear(), 0, self.session.spend):
                yield from self._recurrences(
                    goal, Linear(), relation.scaled(relation.coefficients[0] ** -1), [positions]
                )
        for slot in reversed(group[0].bound):
            if guess := guessed(goal, group[0], slot, self.about, self.session.spend):
                try:
                    self.session.prove(guess)
                except (Broken, Refused, Stuck):
                    continue
                yield from lemmas.uses(
                    goal, self.about, self.session.statements, self.session.spend, newest=True
                )

    def _recurrences(
        self, goal: Goal, direction: Linear, relation: telescoping.Relation, positions: list[list[int]]
    ) -> Iterator[Data]:
        """The step, with the widest cores on which its certificates are defined."""
        order, sums = len(relation.coefficients) - 1, []
        inside = goal.where(moved(goal.domain, shift(direction, order)))
        relation = relation.without_poles(inside)
        for group, found in zip(positions, relation.certificates):
            shifts = [shift(direction, h) for h in range(order + 1)]
            core = region(*(moved(goal.terms[k].guards, moves) for k in group for moves in shifts))
            written = {slot: joined("+", list(map(self.write.summand, x))) for slot, x in found.items()}
            self.session.spend(len(str(written)) // _CHARACTERS_PER_STEP)
            bound = goal.terms[group[0]].bound
            for slot, formula in written.items():
                core = self._narrowed(inside, bound, core, slot, formula)
            certificates = {self.about.slots[slot]: formula for slot, formula in written.items()}
            sums.append({"terms": group, "core": self.write.region(core), "certificates": certificates})
        yield {
            "rule": "recurrence",
            "along": self.write.linear(direction),
            "coefficients": list(map(self.write.rational, relation.coefficients)),
            "sums": sums,
        }

    def _narrowed(
        self, goal: Goal, bound: tuple[int, ...], core: Region, slot: int, formula: object
    ) -> Region:
        for low, high in ((0, 0), (0, 1), (1, 0), (1, 1), (2, 2)):
            trial = region(c.plus(-abs(c.slopes[slot]) * (low if c.slopes[slot] > 0 else high)) for c in core)
            self.session.spend(1)
            try:
                for part in (moved(trial, shift(Linear.of(slot), -1)), trial):
                    flat_value(formula, scope_over(goal, bound, part, self.about.names), goal.taken)
            except Refused:
                continue
            return trial
        return core


def _deepest(goal: Goal) -> list[list[int]]:
    """The positions of the sums to telescope now, in groups: those with most indices, then most sequences."""

    def rank(one: Term) -> tuple[int, int]:
        return len(one.bound), sum(bool(sequence.plus) for sequence, _ in one.values)

    highest, groups = max(map(rank, goal.terms)), dict[object, list[int]]()
    for position, one in enumerate(goal.terms):
        if rank(one) == highest:
            groups.setdefault(telescoping.shape(one), []).append(position)
    return list(groups.values())


def _directions(goal: Goal, terms: list[Term], most: int) -> list[Linear]:
    """Those with a beginning, in at most so many variables. Those that promise least work come first."""
    forms = [
        f for one in terms for f in forms_of(one)[len(one.guards) :] if not goal.taken.issuperset(f.slots)
    ]
    units, found = [Linear.of(slot) for slot in sorted(live_slots(goal))], []
    pairs = [a.plus(b, sign) for a, b in combinations(units, 2) for sign in (1, -1)] if most > 1 else []
    for line in units + pairs:
        for direction in (line, line.times(-1)):
            if any(points.at(Linear(form.slopes), direction.slopes) > 0 for form in goal.domain):
                found.append(direction)
                break

    def cost(v: Linear) -> tuple[int, int]:
        beginnings = sum(max(points.at(Linear(form.slopes), v.slopes), 0) for form in goal.domain)
        return len(v.slots), 2 * beginnings + sum(abs(points.at(Linear(f.slopes), v.slopes)) for f in forms)

    found.sort(key=cost)
    return found
