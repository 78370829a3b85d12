"""Finds the general term behind printed ones.

Each printed term is tried as a template. Its numbers and indices may stay, or move in equal steps with the
position. A general term fits only if it gives every printed one.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import islice, product
from typing import NamedTuple
from zlib import crc32

from closedform.expression.bracketing import bracketed
from closedform.expression.linear import Linear
from closedform.expression.tree import Binder, Call, Div, Mul, Neg, Node, Num, Pow, Symbol
from closedform.latex.dots.fingerprints import TRIALS, fingerprint

_MOST_CANDIDATES = 3000
_SMALL = 10**6


class PrintedTerm(NamedTuple):
    position: tuple[Linear, ...]
    term: Node


class Axis(NamedTuple):
    """What a number in the term may move with: the position itself, or such a thing as |i - j|."""

    node: Node
    at: Callable[..., Linear]


def generic(form: Linear) -> int:
    """Its value where every letter is huge, and n the largest."""
    sizes = ((crc32(bracketed(x).encode()) + 2**32) * (100 if x == Symbol("n") else 1) for x in form.terms)
    return form.constant + sum(a * size for a, size in zip(form.terms.values(), sizes))


def _respelled(node: Node) -> list[Node]:
    """A number as a power or a factorial."""
    if not (isinstance(node, Num) and isinstance(value := node.value, int) and 2 <= value < _SMALL**2):
        return []
    roots = ((round(value ** (1 / e)), e) for e in range(2, value.bit_length()))
    powers: list[Node] = [Pow(Num(b), Num(e)) for b, e in roots if b**e == value]
    return powers + [Call("factorial", (Num(k),)) for k in range(2, 15) if math.factorial(k) == value]


def _forms(term: Node) -> list[Linear]:
    """Every number and index in it."""
    parts = [x for part in term.walk() for spelling in (part, *_respelled(part)) for x in spelling.walk()]
    return [Linear.of(part) for part in dict.fromkeys(parts)]


def _slots(term: Node) -> list[Linear]:
    return [form for form in _forms(term) if form.is_in_letters]


def _is_count(form: Linear) -> bool:
    """As n - 1, 2^n and n! are."""
    parts = [part for atom in form.terms for part in atom.walk()]
    calls = {part.function for part in parts if isinstance(part, Call)}
    is_whole = "floor" in calls or not any(isinstance(part, Div) for part in parts)
    return is_whole and calls <= {"floor", "factorial"}


def _steps(terms: Sequence[Node]) -> list[int]:
    values = [{generic(slot) for slot in _slots(term)} for term in terms]
    seen = {b - a for before, after in zip(values, values[1:]) for a in before for b in after}
    return sorted({1, -1, 2, -2} | {step for step in seen if 0 < abs(step) < _SMALL}, key=abs)


def last_positions(head: Sequence[Node], last: Node, printed: int) -> list[Linear]:
    """Where `last` may stand, counted from 0, if some number in it has moved there from the head."""
    unprinted, steps = [Linear(0), Linear(1)], _steps(head)
    found = {
        generic(position): position
        for start, term in enumerate(head[:3])
        for first, end in product([*_slots(term), *unprinted], [*filter(_is_count, _forms(last)), *unprinted])
        for step in steps
        if (moves := (end - first).divided(step)) is not None
        and generic(position := moves + start) >= printed
    }
    return list(found.values())


class PatternSearch:
    """`steps` are tried along each axis."""

    def __init__(self, terms: Sequence[Node], neighbours: Sequence[Node], variables: Sequence[str]) -> None:
        self.variables, self.steps = variables, _steps(neighbours)
        self.printed = {0, 1} | {generic(form) for term in terms for form in _forms(term)}
        self.wanted = [[fingerprint(term, trial, {}) for term in terms] for trial in TRIALS]
        self.tried = 0

    def fits(
        self, samples: Sequence[PrintedTerm], axes: Sequence[Axis], *, may_alternate: bool = False
    ) -> Iterator[Node]:
        """The samples are those of `terms`, in order."""
        coordinates = [[axis.at(*sample.position) for axis in axes] for sample in samples]
        values = [list(map(generic, point)) for point in coordinates]
        seen: set[Node] = set()
        for sample, point, origin in zip(samples, coordinates, values):
            offsets = {tuple(a - b for a, b in zip(other, origin)) for other in values}
            moves = [Linear.of(axis.node) - at for axis, at in zip(axes, point)]
            for candidate in self._versions(sample.term, offsets, moves):
                for signed in (candidate, *([_alternating(candidate, moves[0])] if may_alternate else [])):
                    if signed not in seen and signed != sample.term and self._gives_all(signed, samples):
                        yield signed
                    seen.add(signed)

    def _gives_all(self, term: Node, samples: Sequence[PrintedTerm]) -> bool:
        self.tried += 1
        if self.tried > _MOST_CANDIDATES:
            raise term.place.refuse(r"these dots allow too many patterns; write a \sum or \prod")
        return all(
            self.value(term, sample.position, trial) == wanted
            for trial in TRIALS
            for sample, wanted in zip(samples, self.wanted[trial])
        )

    def value(self, term: Node, position: Sequence[Linear], trial: int) -> Fraction:
        at = (fingerprint(x.node(term.place), trial, {}) for x in position)
        return fingerprint(term, trial, dict(zip(self.variables, at)))

    def _versions(
        self, node: Node, offsets: set[tuple[int, ...]], moves: list[Linear], respell: bool = True
    ) -> list[Node]:
        """The node itself, then each way to make it move."""
        form = Linear.of(node)
        if isinstance(node, Binder):
            return [node]
        if not form.is_in_letters:
            respell &= not (isinstance(node, Call) and node.function == "factorial")
            choices = [self._versions(child, offsets, moves, respell) for child in node.children]
            for choice, child in zip(choices, node.children):
                if isinstance(node, Mul) and isinstance(child, Symbol):
                    choice += [Pow(child, x) for x in self._versions(Num(1), offsets, moves)[1:]]
            return [node, *map(node.with_children, islice(product(*choices), 1, _MOST_CANDIDATES + 2))]
        found, value = [node], generic(form)
        for steps in product([0, *self.steps], repeat=len(moves)):
            reached = (value + sum(a * b for a, b in zip(steps, offset)) for offset in offsets)
            if any(steps) and all(x in self.printed or (form.terms and abs(x) < _SMALL) for x in reached):
                found.append(sum((move * step for move, step in zip(moves, steps)), form).node(node.place))
        others = _respelled(node) if respell else []
        return found + [x for other in others for x in self._versions(other, offsets, moves, False)[1:]]


def _alternating(term: Node, move: Linear) -> Node:
    exponent, size = (move + 1, term.operand) if isinstance(term, Neg) else (move, term)
    exponent = Linear(exponent.constant % 2, exponent.terms)
    return Mul((Pow(Neg(Num(1)), exponent.node(term.place)), size), place=term.place)
