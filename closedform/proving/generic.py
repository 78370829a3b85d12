"""What a proof for generic parameters says of their special values. Trusted, as lowering is.

Where both sides are computed by the steps that a generic value takes, they are the rational functions that
were proved equal. A series that ends early, or a sum that passes over its zeros, takes other steps: it may
miss a pole that would have cancelled the zero.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import product
from typing import NamedTuple

from closedform.proving.formulas import Formula, only_if
from closedform.proving.kernel.certificate import Statement
from closedform.proving.kernel.regions import Refused
from closedform.proving.kernel.translate import holds

_MOST_SERIES = 5


class Shortcut(NamedTuple):
    """A sum whose later terms are not computed if one of `stops` has a special value."""

    stops: list[Formula]
    poles: list[Formula]
    is_one_series: bool
    """Then a single stop ends it, and the poles are its lower parameters."""


def parts_of(formula: Formula) -> Iterator[Formula]:
    yield formula
    match formula:
        case [str(), *inner] | [*inner]:
            yield from (x for part in inner for x in parts_of(part))
        case {"first": first, "weights": weights}:
            yield from parts_of([0, *first, *weights, formula.get("plus", 0)])


def _parameters(about: Statement, formula: Formula) -> list[str]:
    """Each time that one is used. A q-symbol uses q without naming it."""
    used = (
        about.data["q"] if isinstance(x, list) and x[:1] == ["q-rising"] else x for x in parts_of(formula)
    )
    return [x for x in used if x in about.parameters]


def shortcuts_in(summand: Formula) -> Iterator[Shortcut]:
    """Of a sum with no stated limit."""
    calls = [x for x in parts_of(summand) if isinstance(x, list) and x[:1] in (["binomial"], ["rising"])]
    poles = [y for x in parts_of(summand) for y in _divisors(x)]
    for k, call in enumerate(calls):  # a rising factorial of negative length is a quotient
        others = [x[1] for x in calls[:k] + calls[k + 1 :] if x[0] == "rising"]
        yield Shortcut([call[1]], poles + others, False)


def _divisors(formula: Formula) -> list[Formula]:
    match formula:
        case ["/", _, bottom]:
            return _factors(bottom)
        case ["^", base, exponent] if not (isinstance(exponent, int) and exponent >= 0):
            return _factors(base)
        case ["q-rising", _, _]:
            return [formula]  # a quotient, if its length is negative
    return []


def _factors(formula: Formula) -> list[Formula]:
    match formula:
        case ["*", *parts]:
            return [x for part in parts for x in _factors(part)]
        case ["binomial" | "rising" | "^", first, _]:
            return [first]
    return [formula]


def uncovered(about: Statement, shortcuts: Sequence[Shortcut], positive: Collection[str] = ()) -> list[str]:
    """Parameters at whose special values the claim may have a value that the proof does not speak of.

    There are none if the stops can be fixed first, while every pole still moves with another parameter.
    """
    choices = []
    for stops, poles, is_one_series in shortcuts:
        stops = [x for x in stops if _parameters(about, x)]
        poles = [
            x for x in poles if _parameters(about, x) and not (is_one_series and _is_positive(x, positive))
        ]
        if stops and poles and is_one_series and len(shortcuts) <= _MOST_SERIES:
            choices.append([([a], [b for b in poles if not _exceeds(about, b, a)]) for a in stops])
        elif stops and poles:
            choices.append([(stops, poles)])
    for choice in product(*choices):
        fixed = {name for stops, _ in choice for x in stops for name in _parameters(about, x)}
        for pole in (x for _, poles in choice for x in poles):
            used = _parameters(about, pole)
            if not any(used.count(name) == 1 and _moves_with(pole, name) for name in set(used) - fixed):
                return sorted(fixed.union(used))
    return []


def _moves_with(formula: Formula, name: str) -> bool:
    match formula:
        case ["+", *parts]:
            return any(_moves_with(part, name) for part in parts)
        case ["*", int(scale), part] | ["/", part, int(scale)]:
            return scale != 0 and _moves_with(part, name)
    return bool(formula == name)


def _is_positive(formula: Formula, positive: Collection[str]) -> bool:
    if isinstance(formula, list):
        return formula[0] in ("+", "*", "/") and all(_is_positive(x, positive) for x in formula[1:])
    return formula > 0 if isinstance(formula, int) else formula in positive


def _exceeds(about: Statement, lower: Formula, stop: Formula) -> bool:
    """Then the series meets the pole before it ends, or never."""
    with suppress(Refused):
        return all(true for domain in about.domains for _, true in holds(["<", stop, lower], domain))
    return False


def may_have_poles(about: Statement) -> bool:
    def guarded(formula: Formula) -> Formula:
        match formula:
            case ["/", _, bottom] if _parameters(about, bottom):
                return ["undefined", "a pole"]
            case ["^" | "rising" | "q-rising" as name, base, count] if _parameters(about, formula):
                return only_if(["<=", 0, count], [name, guarded(base), guarded(count)], "a count")
            case ["*", ["P", *_], ["R", *_], ["R", *_]]:  # a q-binomial, which is a polynomial
                return formula
            case ["P" | "R", _, step, _] if _parameters(about, step):
                return ["undefined", "perhaps a pole"]
            case list():
                return list(map(guarded, formula))
            case dict():
                return {key: guarded(x) for key, x in formula.items()}
        return formula

    try:
        if (links := guarded(about.links)) != about.links:
            Statement(about.data | {"links": links}).goals()
    except Refused:
        return True
    return False
