"""The integer points of a domain: all the small ones, and a few around each landmark further out."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from itertools import islice

from closedform.arithmetic.exact import magnitude
from closedform.errors import LimitError
from closedform.expression.domain.landmarks import Landmarks
from closedform.expression.domain.uses import Use, is_inequality, is_irrational
from closedform.expression.ranges import Bounds, Region, span
from closedform.expression.tree import (
    And,
    BigOperator,
    Compare,
    Definitions,
    Element,
    Infinity,
    Integral,
    MatrixOf,
    Node,
    Symbol,
    free_names,
    tuple_variables,
    variable_name,
)

# How far the first, second, ... unbounded variable is followed. They narrow to keep the count in thousands.
WINDOWS = (12, 12, 8, 4, 3)
# How far out a constant is visited, and an edge, by how deeply the claim's sums nest; last, with a series.
_REACH, _EDGE_REACH = (3000, 100, 50, 32, 0), (30_000, 3000, 100, 40, 40)
_MOST_CONSTANTS, _THINNED, _LONGEST_SEARCH, _FEWEST_LEVELS = 4, 3, 10_000, 3
_DEEPEST = 3
# What the conditions may cost in the search for sparse solutions, and on a range that was stated.
_SEARCH_WORK, _STATED_WORK = 100_000, 3_000_000
_PROBES = (30, 100, 1000)
_ORDERS = ("<", "<=", ">", ">=")

Point = tuple[int, ...]


@dataclass
class _Step:
    name: str
    width: int
    """Of its window, or 0 if it is bounded."""
    linked: list[int]
    """Which of the earlier variables its values depend on."""
    test: Callable[..., bool]
    is_exact: bool
    """Whether its bounds say all that `test` does."""
    known: dict[object, list[tuple[int, bool]]] = field(default_factory=dict)


class Lattice:
    def __init__(self, landmarks: Landmarks) -> None:
        self.landmarks, self.domain = landmarks, landmarks.domain
        names = ((part, self.domain.names_in(part)) for part in self.domain.conditions)
        self._conditions = [(part, used) for part, used in names if used.isdisjoint(self.domain.reals)]
        bounding = (part for part, _ in self._conditions if _can_bound(part))
        where = And(tuple(bounding), place=self.domain.place)
        self._region = Region(self.domain.evaluator, where, positive_divisors=False)
        self._steps: list[_Step] = []
        self.out_of_reach: set[str] = set()
        """Edges too far out to be visited, as "n = 1000000"."""
        self.notes: list[str] = []

    @cached_property
    def leading(self) -> str:
        """The variable that plays the part of n. Each of its values is one unit of work."""
        integers = self.domain.integers
        stated = [name for name in integers if name in self.domain.stated]
        loose = [name for name in integers if name not in self.domain.fixed]

        def left_unbounded(name: str) -> int:
            found = self._bounds([v for v in integers if v != name], {name: 1})
            return sum(ends.count(None) for ends in found.values())

        names = stated or loose
        names = [name for name in names if name == "n" or self.domain.types[name] == "P"] or names
        return "n" if "n" in names else min(names, key=left_unbounded, default="")

    @cached_property
    def _ends(self) -> list[int | None]:
        return self._bounds(self.domain.integers, {})[self.leading] if self.leading else [0, 0]

    @property
    def has_one_level(self) -> bool:
        return self._ends[0] is not None and self._ends[0] == self._ends[1]

    def levels(self, asked: Sequence[int] | None) -> list[int]:
        if not (name := self.leading):
            return [0]
        low, high = self._ends
        test = self.domain.test([part for part, used in self._conditions if used <= {name}], [name])
        if asked is not None:
            return list(self._solutions((n for n in asked if _is_within(n, low, high)), test, _STATED_WORK))
        window = span(*_window(low, high, WINDOWS[0]))
        found = list(self._solutions(window, test, _STATED_WORK))
        if None in (low, high):  # primes, or a class of residues, are sparse
            around = (x for k in range(1, _LONGEST_SEARCH) for x in (window[-1] + k, window[0] - k))
            beyond = self._solutions((x for x in around if _is_within(x, low, high)), test, _SEARCH_WORK)
            try:
                for n in islice(beyond, WINDOWS[0]):
                    if len(found) >= (WINDOWS[0] if abs(n) <= self._reach(_REACH) / 2 else _FEWEST_LEVELS):
                        break
                    found.append(n)
            except LimitError:
                if len(found) < _FEWEST_LEVELS:
                    self.notes = [f"the search for more values of {name} was given up, as too costly"]
            for n in self._far(name, {}, low, high):
                with suppress(LimitError):
                    found += [n] * test(n)
        return sorted(set(found), key=smallest_first)

    def _solutions(self, values: Iterable[int], test: Callable[[int], bool], work: int) -> Iterator[int]:
        most = self.domain.evaluator.work + work
        for n in values:
            if self.domain.evaluator.work > most:
                raise LimitError(f"the conditions cost too much to try at {self.leading} = {n}; lower --n")
            if test(n):
                yield n

    def points(self, level: int, *, is_asked: bool = True) -> tuple[list[str], list[Point]]:
        """The variables, and their values at each point. Far out, a long range is only sampled."""
        found: list[Point] = []
        names = [self.leading] if self.leading else []
        start = (level,) * len(names)
        if not self._steps:
            self._steps.append(self._step([], names, 0))
        if self._steps[0].test(*start):
            first, last = _window(self._ends[0], self._ends[1], WINDOWS[0])
            self._extend(start, not is_asked and not first <= level <= last, found)
        names = [step.name for step in self._steps if step.name]
        return names + [v for v in self.domain.integers if v not in names], found

    def admits(self, point: Mapping[str, int]) -> bool:
        return self.domain.test([part for part, _ in self._conditions], list(point))(*point.values())

    def _extend(self, point: Point, is_far: bool, found: list[Point]) -> None:
        if len(point) == len(self.domain.integers):
            found.append(point)
            return
        depth = len(point) + (not self.leading)
        names = [step.name for step in self._steps[:depth] if step.name]
        if depth == len(self._steps):
            self._steps.append(self._next_step(dict(zip(names, point))))
        step = self._steps[depth]
        if (key := (is_far, *(point[k] for k in step.linked))) not in step.known:
            step.known[key] = self._values(step, dict(zip(names, point)), is_far)
        test = step.test
        if len(point) + 1 == len(self.domain.integers):
            if step.is_exact:
                found += [(*point, x) for x, _ in step.known[key]]
            else:
                found += [longer for x, _ in step.known[key] if test(*(longer := (*point, x)))]
            return
        for x, is_further in step.known[key]:
            if test(*point, x):
                self._extend((*point, x), is_far or is_further, found)

    def _next_step(self, scope: Mapping[str, int]) -> _Step:
        rest = [name for name in self.domain.integers if name not in scope]
        bounds = self._bounds(rest, scope)
        name = min(rest, key=lambda v: 0 if self._collection(v, scope) else bounds[v].count(None))
        unbounded = 1 + sum(step.width > 0 for step in self._steps)
        is_open = None in bounds[name] and not self._collection(name, scope)
        return self._step(list(scope), [name], WINDOWS[min(unbounded, len(WINDOWS) - 1)] * is_open)

    def _step(self, earlier: list[str], new: list[str], width: int) -> _Step:
        known = {*earlier, *new}
        tested = [
            x for x, used in self._conditions if used <= known and not (self._steps and used <= set(earlier))
        ]
        linked = set(new)
        for _ in self.domain.integers:
            linked.update(*(used for _, used in self._conditions if (used & linked).difference(earlier)))
        linked.update(*(edge.names for name in new for edge, _ in self.landmarks.solvable(name)))
        is_exact = all(_is_linear_bound(part, "".join(new), self.domain.definitions) for part in tested)
        positions = [k for k, name in enumerate(earlier) if name in linked]
        return _Step("".join(new), width, positions, self.domain.test(tested, [*earlier, *new]), is_exact)

    def _values(self, step: _Step, scope: Mapping[str, int], is_far: bool) -> list[tuple[int, bool]]:
        """Each with whether it lies outside the window."""
        if collection := self._collection(step.name, scope):
            return [(x, False) for x in self.domain.evaluator.index(collection, scope) if type(x) is int]
        low, high = self._bounds([v for v in self.domain.integers if v not in scope], scope)[step.name]
        first, last = _window(low, high, step.width)
        near: Iterable[int]
        if is_far and not step.width and last - first > WINDOWS[0]:
            middle = (first + last) // 2
            near = [
                *range(first, first + _THINNED),
                middle,
                middle + 1,
                *range(last - _THINNED + 1, last + 1),
            ]
        else:
            near = span(first, last)
        far = self._far(step.name, scope, low, high) if step.width or is_far else []
        return [(x, not first <= x <= last) for x in sorted({*near, *far})]

    def _far(self, name: str, scope: Mapping[str, int], low: int | None, high: int | None) -> list[int]:
        constants = [math.floor(c) for c in self.landmarks.constants if _THINNED <= c <= self._reach(_REACH)]
        large = [c for c in constants if c >= WINDOWS[0]][:_MOST_CONSTANTS]
        found = [sign * c for c in self._probes for sign in (1, -1)]
        found += [sign * (c + k) for c in {*large, *constants[-1:]} for k in (0, 1) for sign in (1, -1)]
        edges = (x for x in self.landmarks.solvable(name) if not x[0].is_pole)
        for root in self.landmarks.roots(name, scope, edges):
            if isinstance(root, int | Fraction):
                around = [
                    x for x in range(math.ceil(root) - 1, math.floor(root) + 2) if _is_within(x, low, high)
                ]
                if magnitude(root) <= max(self._reach(_EDGE_REACH), abs(low or 0), abs(high or 0)):
                    found += around
                elif around:
                    self.out_of_reach.add(f"{name} = {around[-1]}")
        return [x for x in found if _is_within(x, low, high)]

    @cached_property
    def _probes(self) -> list[int]:
        """An inequality can turn anywhere, as its sides grow at their own rates."""
        return [n for n in _PROBES if is_inequality(self.domain.claim) and n <= self._reach(_REACH)]

    def _reach(self, by_depth: Sequence[int]) -> float:
        return math.inf if self._depth < 0 else by_depth[self._depth]

    @cached_property
    def _depth(self) -> int:
        """The power of an integer variable by which the cost of one value grows, or -1 if it does not."""
        claim = self.domain.claim
        if claim is None:
            return 2
        if any(isinstance(node, Integral | Infinity) for node in claim.nodes):
            return len(_REACH) - 1
        if all(self.domain.use(name) < Use.EXPONENT for name in self.domain.integers):
            return -1

        def depth(node: Node, opened: frozenset[str]) -> int:
            parts, own = list(node.children), 0
            if isinstance(node, BigOperator | MatrixOf):
                own = _DEEPEST if tuple_variables(node) or isinstance(node, MatrixOf) else len(node.variables)
            elif isinstance(node, Symbol) and node.name not in opened:
                parts += [line.body for line in claim.definitions.get(node.name, ())]
                opened |= {node.name}
            return own + max((depth(part, opened) for part in parts), default=0)

        is_slow = self.domain.reals or self.domain.sequences or any(map(is_irrational, claim.nodes))
        return min(max(depth(claim.tree, frozenset()), bool(is_slow)), _DEEPEST)

    def _collection(self, name: str, scope: Mapping[str, int]) -> Node | None:
        for part, used in self._conditions:
            if isinstance(part, Element) and variable_name(part.value) == name and used <= {name, *scope}:
                return part.collection
        return None

    def _bounds(self, names: Sequence[str], scope: Mapping[str, int]) -> Bounds:
        self.domain.evaluator.terms = 0
        try:
            found = self._region.bounds(names, scope)
        except ArithmeticError as error:
            raise self.domain.place.refuse(f"the conditions cannot be evaluated: {error}") from None
        for name in names:
            if collection := self._collection(name, scope):
                members = self.domain.evaluator.index(collection, scope)
                found[name] = [math.ceil(min(members, default=1)), math.floor(max(members, default=0))]
        return found


def smallest_first(value: int) -> tuple[int, bool]:
    return abs(value), value < 0


def _can_bound(condition: Node) -> bool:
    if (
        isinstance(condition, Compare)
        and condition.relation == "divides"
        and not variable_name(condition.left)
    ):
        return False  # a sum's divisors are positive, and a domain's need not be
    return not any(map(is_irrational, condition.walk()))


def _is_linear_bound(condition: Node, name: str, definitions: Definitions) -> bool:
    if not isinstance(condition, Compare) or condition.relation not in _ORDERS or not _can_bound(condition):
        return False
    sides = [side for side in condition.children if name in free_names(side, definitions)]
    return sides == [Symbol(name)]


def _is_within(x: int, low: int | None, high: int | None) -> bool:
    return (low is None or low <= x) and (high is None or x <= high)


def _window(low: int | None, high: int | None, width: int) -> tuple[int, int]:
    """A stretch of an unbounded range, at its end nearest to 0."""
    if low is None:
        low = -width if high is None else min(-width, high - width + 1)
    return low, max(width, low + width - 1) if high is None else high
