"""The variables of a claim, each with its type: declared, or inferred from how it is used and bounded."""

import copy
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any

from closedform.arithmetic.backends.fraction import FractionContext
from closedform.arithmetic.exact import Exact
from closedform.errors import NotRational, UsageError
from closedform.expression.domain.conditions import (
    closed_ends,
    declared,
    irrational_values,
    leaves_real_room,
    lower_end,
    parted,
    upper_end,
)
from closedform.expression.domain.uses import (
    Use,
    is_equation,
    is_inequality,
    is_transcendental,
    uses_of,
)
from closedform.expression.domain.wording import worded
from closedform.expression.metered import Metered
from closedform.expression.names import INTEGER_LETTERS, REAL_LETTERS, is_sequence, letter_of
from closedform.expression.tree import (
    And,
    BigOperator,
    Binder,
    Call,
    Cases,
    Compare,
    Expression,
    Infinity,
    Neg,
    Node,
    Num,
    NumberSet,
    Pow,
    Range,
    Symbol,
    free_names,
    number,
    reached,
    variable_name,
)

_UNSIGNED = "real and ≥ 0"
_PLURALS = {
    "an integer": "integers",
    "an integer ≥ 0": "integers ≥ 0",
    "a positive divisor": "positive divisors",
}
# An interval with no more integers than this, such as [-1, 1], is not meant for them alone.
_FEW_INTEGERS = 3
_WORK_IN_BALLS = 100
_OF_COMPLEX, _COMPLEX_LETTERS = ("Re", "Im", "conjugate", "arg"), frozenset("zw")


class Domain:
    """`claim` is None for a Python function, of which nothing is known. `fixed` are the user's values."""

    def __init__(
        self, conditions: Expression, claim: Expression | None = None, fixed: Mapping[str, Any] | None = None
    ) -> None:
        fixed, self.place = fixed or {}, conditions.tree.place
        self.conditions, self.on_terms = parted(conditions)
        """Those on the variables; and those on every term, for each sequence that has any."""
        given = irrational_values(self.conditions, conditions.variables, fixed) if claim else {}
        ends = {name: lines[0].body for name, lines in given.values()}
        met = [part for part in self.conditions if any(x in ends.items() for x in closed_ends([part], ends))]
        self.conditions = [part for part in self.conditions if part not in given and part not in met]
        self.definitions = {
            **conditions.definitions,
            **(claim.definitions if claim else {}),
            **dict(given.values()),
        }
        self.stated = [name for name in conditions.variables if name not in dict(given.values())]
        self.claim = claim = claim and Expression(claim.tree, self.definitions, tuple(self.stated))
        self.evaluator = Metered(FractionContext(), self.definitions, self._refuse)
        self.uses = uses_of(claim) if claim else {}
        self.uses |= {name: max(self.use(name), Use.ROUGH) for name in self.on_terms}
        symbols = claim.parameters if claim else []
        self.free = [name for name in symbols if not is_sequence(name)]
        """The claim's symbols that no condition names."""
        self.sequences = [name for name in symbols if is_sequence(name)]
        self.fixed = {name: fixed[name] for name in (*self.stated, *self.free) if name in fixed}
        self._inferred: dict[str, str] = {}
        self.doubtful: list[str] = []
        """Taken as real, though the writer may well have meant integers."""
        self._in_conditions = uses_of(conditions)
        self.types = {name: self._type(name) for name in (*self.stated, *self.free)}
        self.integers = [name for name, kind in self.types.items() if kind in "PZ"]
        self.reals = [name for name in self.types if name not in self.integers]
        for name in self.integers:
            self.conditions += self._implied(name)
        unsigned = (name for name in self.free if self._inferred.get(name) == _UNSIGNED)
        self.conditions += [Compare(">=", Symbol(name, place=self.place), Num(0)) for name in unsigned]
        self._limits = list(dict.fromkeys(self._ordered_limits(claim.tree))) if claim else []
        self.conditions += self._limits

    def renewed(self) -> "Domain":
        """With no work counted and no value remembered, so that what ran before changes no search."""
        other = copy.copy(self)
        other.evaluator = Metered(FractionContext(), self.definitions, self._refuse)
        return other

    @property
    def assumptions(self) -> list[str]:
        groups = {
            what: [x for x in self._inferred if self._inferred[x] == what] for what in self._inferred.values()
        }
        return [
            f"{names[0]} is {what}"
            if len(names) == 1
            else f"{', '.join(names)} are {_PLURALS.get(what, what)}"
            for what, names in groups.items()
        ] + [*map(worded, self._limits), *self._unmet, *self._scalars]

    @property
    def _scalars(self) -> list[str]:
        capitals = [x for x in self.free if x in self.reals and x.isupper() and x not in self.fixed]
        return [f"{', '.join(capitals)} are numbers, not matrices"] if capitals[1:] else []

    @property
    def _unmet(self) -> list[str]:
        """A strict relation can fail at one irrational point alone, as sin x < 1 does."""
        links = self.claim.tree.children if self.claim else ()
        strict = (x for x in links if isinstance(x, Compare) and x.relation in ("<", ">", "!="))
        used = set().union(*map(self.names_in, strict)).difference(self.fixed)
        names = [x for x in self.reals if x in used and self.types[x] != "Q"]
        return [f"only rational values of {', '.join(names)} are tried"] if names else []

    def use(self, name: str) -> Use:
        if self.claim is None:
            return Use.ROUGH
        return self.uses.get(name, self.uses.get(name.partition("_")[0] + "_", Use.RATIONAL))

    @property
    def whole_parameters(self) -> list[str]:
        """The integers other than n, with the sequences whose terms must be."""
        sequences = [name for name in self.sequences if self._is_whole_by(name, self.use(name), Use.EXPONENT)]
        return [name for name in self.integers if name != "n"] + sequences

    @cached_property
    def complexes(self) -> list[str]:
        """The complex variables, unless the claim and its conditions let rationals speak for them."""
        names = [name for name in self.reals if self.types[name] == "C"]
        cramped = (x for x in self.conditions if not leaves_real_room(x))
        tied = set().union(*map(self.names_in, cramped))
        return names if self.claim and any(self.use(x) > Use.RATIONAL or x in tied for x in names) else []

    def names_in(self, node: Node) -> set[str]:
        free = free_names(node, self.definitions)
        terms = (f"{x.name}_{x.args[0].value}" for x in node.walk() if _is_numbered_term(x))  # type: ignore[attr-defined]
        return free.union(terms) & {*self.stated, *self.free}

    def test(self, conditions: Sequence[Node], variables: Sequence[str]) -> Callable[..., bool]:
        """Whether they hold, as a function of the variables. Where they are undefined, they do not."""
        node = And(tuple(conditions), place=self.place)
        compiled = self.evaluator.function(node, variables, self.integers)
        is_real = not self.complexes or self.names_in(node).isdisjoint(self.complexes)

        def test(*values: Any) -> bool:
            self.evaluator.terms = 0
            try:
                if is_real:
                    return bool(compiled(*values))
            except ArithmeticError:
                return False
            except NotRational:
                pass
            from closedform.expression.analysis import admits

            self.evaluator.work += _WORK_IN_BALLS
            return admits(node, self.definitions, dict(zip(variables, values)))

        return test

    def value(self, node: Node, scope: Mapping[str, Any]) -> Any:
        """Exact where it is rational, and otherwise near. None if it has none."""
        with suppress(ArithmeticError, UsageError, RecursionError):
            self.evaluator.terms = 0
            with suppress(NotRational):
                if all(hasattr(x, "denominator") for x in scope.values()):
                    return self.evaluator.index(node, scope)
            from closedform.expression.analysis import approximate

            return approximate(node, self.definitions, scope)
        return None

    def _refuse(self, name: str) -> Exact:
        raise self.place.refuse(f"the conditions depend on {name}, but do not say its range")

    def _type(self, name: str) -> NumberSet:
        if kind := declared(And(tuple(self.conditions)), name):
            if kind == "C" and self.claim is None:
                self._inferred[name] = "tried at rationals only"
            return kind
        if name in self.fixed:
            return "Z" if type(self.fixed[name]) is int else "R"
        use = max(self.use(name), self._in_conditions.get(name, Use.RATIONAL))
        if use != Use.INDEX and name in self._complex_by_use and not self._is_ordered(name):
            self._inferred[name] = "complex"
            return "C"
        if name in self.free:
            is_counter = letter_of(name) in INTEGER_LETTERS and name != "i" and use > Use.RATIONAL
            if is_counter or self._is_whole_by(name, use, Use.EXPONENT):
                if not is_counter and self._may_well_be_real(name, use):
                    self._inferred[name] = _UNSIGNED
                    self.doubtful.append(name)
                    return "R"
                self._inferred[name] = "an integer ≥ 0"
                return "Z"
            if use >= Use.HINT and letter_of(name) not in REAL_LETTERS:
                self.doubtful.append(name)
            return "R"
        room = self._room(name)
        if 0 < room < _FEW_INTEGERS and self._has_open_end(name) and not self._must_be_whole(name, room):
            # As the k of |k| < 1. One or two values would be no evidence, whatever its letter suggests.
            if room > 1 and letter_of(name) in INTEGER_LETTERS:
                self.doubtful.append(name)
            self._inferred[name] = "real"
            return "R"
        if room and (use == Use.INDEX or letter_of(name) in INTEGER_LETTERS):
            if letter_of(name) not in INTEGER_LETTERS and self._is_in_a_sign(name):
                self._inferred[name] = "an integer"
            return "Z"
        if room > _FEW_INTEGERS or (room and self._is_set(name)):
            hinted = max(use, Use.HINT) if self._lies_beside_an_integer(name) else use
            is_whole = self.claim is None or self._is_whole_by(name, hinted, Use.HINT)
            if is_whole and not self._may_well_be_real(name, use):
                self._inferred[name] = "an integer"
                return "Z"
            if is_whole or (letter_of(name) not in REAL_LETTERS and self._is_bounded_as_integers_are(name)):
                self.doubtful.append(name)
        if not self._is_set(name):
            self._inferred[name] = "real"
        return "R"

    @cached_property
    def _complex_by_use(self) -> set[str]:
        """The letters under Re, Im or a conjugate, unless they stand there as real parts, as in x + iy."""
        nodes = [*(self.claim.nodes if self.claim else ()), *And(tuple(self.conditions)).walk()]
        found: set[str] = set()
        for call in (x for x in nodes if isinstance(x, Call) and x.function in _OF_COMPLEX):
            names = free_names(call, self.definitions)
            has_unit = "i" in names or Call("i") in reached(call, self.definitions)
            found |= names & _COMPLEX_LETTERS if has_unit else names - INTEGER_LETTERS
        return found

    def _is_ordered(self, name: str) -> bool:
        return any(
            end[0] == name for part in self.conditions for end in (lower_end(part), upper_end(part)) if end
        )

    def _has_open_end(self, name: str) -> bool:
        return any(relation in ("<", ">") for relation, _ in self._bounds(name))

    def _must_be_whole(self, name: str, room: float) -> bool:
        """As the r of F_{2n+r} for 0 <= r < 2. Nobody writes bounds for one value."""
        use = max(self.use(name), self._in_conditions.get(name, Use.RATIONAL))
        return self.claim is None or (use == Use.INDEX and room > 1)

    def _is_whole_by(self, name: str, use: Use, least: Use) -> bool:
        if use == Use.INDEX or use < least:
            return use == Use.INDEX
        return letter_of(name) not in REAL_LETTERS and not (self.claim and is_transcendental(self.claim))

    def _may_well_be_real(self, name: str, use: Use) -> bool:
        """An inequality can hold at every integer and fail between them, so a hint is not enough."""
        if not is_inequality(self.claim) or use in (Use.HINT, Use.INDEX) or self._is_set(name):
            return False
        relations, letter = {relation for relation, _ in self._bounds(name)}, letter_of(name)
        is_greek = len(letter) > 1 and letter.isalpha()
        return is_greek or letter == "t" or (bool(relations) and relations <= {"<", ">"})

    def _is_in_a_sign(self, name: str) -> bool:
        powers = (x for x in (self.claim.nodes if self.claim else ()) if isinstance(x, Pow))
        return any(x.base == Neg(Num(1)) and name in self.names_in(x.exponent) for x in powers)

    def _bounds(self, name: str) -> Iterator[tuple[str, Node]]:
        """Each as the relation and the other side of `name relation other`."""
        mirrored = {"<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "="}
        for part in self.conditions:
            if isinstance(part, Compare) and part.relation in mirrored and part.modulus is None:
                both = (
                    (part.relation, part.left, part.right),
                    (mirrored[part.relation], part.right, part.left),
                )
                for relation, own, other in both:
                    if variable_name(own) == name:
                        yield relation, other
                    elif own == Call("abs", (Symbol(name),)) and relation in ("<", "<="):
                        yield from [(relation, other), (mirrored[relation], Neg(other))]

    def _room(self, name: str) -> float:
        """How many integers its constant bounds admit."""
        low, high = -math.inf, math.inf
        for relation, other in self._bounds(name):
            if not self.names_in(other) and hasattr(edge := self.value(other, {}), "denominator"):
                if relation in (">", ">=", "="):
                    low = max(low, math.floor(edge) + 1 if relation == ">" else math.ceil(edge))
                if relation in ("<", "<=", "="):
                    high = min(high, math.ceil(edge) - 1 if relation == "<" else math.floor(edge))
        return max(high - low + 1, 0)

    def _is_set(self, name: str) -> bool:
        return any(relation == "=" and not self.names_in(other) for relation, other in self._bounds(name))

    def _lies_beside_an_integer(self, name: str) -> bool:
        """As the r of 0 <= r < n."""
        others = (x for _, other in self._bounds(name) for x in self.names_in(other))
        return any(letter_of(x) in INTEGER_LETTERS or self.use(x) == Use.INDEX for x in others)

    def _is_bounded_as_integers_are(self, name: str) -> bool:
        is_tied = any(is_equation(part) and name in self.names_in(part) for part in self.conditions)
        return not is_tied and all(relation in ("<=", ">=") for relation, _ in self._bounds(name))

    def _ordered_limits(self, node: Node) -> Iterator[Node]:
        """Whoever sums from m to n and says nothing of m means m <= n."""
        for part in node.where.parts if isinstance(node, BigOperator) else ():
            if isinstance(part, Range) and not any(isinstance(x, Infinity) for x in part.walk()):
                names = free_names(And(part.children), self.definitions)
                is_guess = names.intersection(self.free).difference(self.fixed)
                if (
                    is_guess
                    and names <= set(self.integers)
                    and not (part.lower == Num(0) and variable_name(part.upper))
                ):
                    yield Compare("<=", part.lower, part.upper, place=part.place)
        if not isinstance(node, Binder | Cases):
            yield from (x for child in node.children for x in self._ordered_limits(child))

    def _implied(self, name: str) -> list[Node]:
        symbol = Symbol(name, place=self.place)
        if name in self.fixed:
            return [Compare("=", symbol, number(self.fixed[name], self.place))]
        if name in self.free or self.types[name] == "P":
            return [Compare(">=", symbol, Num(0))]
        divides = any(
            isinstance(x, Compare) and (x.relation, x.left) == ("divides", symbol) for x in self.conditions
        )
        if divides and not declared(And(tuple(self.conditions)), name) and not any(self._bounds(name)):
            self._inferred[name] = "a positive divisor"
            return [Compare(">=", symbol, Num(1))]
        return []


def _is_numbered_term(node: Node) -> bool:
    return isinstance(node, Symbol) and node.shape == "_" and isinstance(node.args[0], Num)
