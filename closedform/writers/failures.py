"""The wording of a failure, shared by every writer."""

import math
import os
from collections.abc import Sequence
from typing import NamedTuple

from closedform.records.options import format_sizes
from closedform.records.results import AS_WRITTEN, Failure, Result
from closedform.records.verdicts import AGREES, FAILURES, ROUNDED, UNCHECKED, WRONG
from closedform.writers.phrases import at, where

_LONGEST, _KEPT = 48, 12
_MAP_N = 8
_LISTED = 4
_NEAR_MISS = -4


class Discrepancy(NamedTuple):
    """One finding, on all the backends that share it."""

    result: Result
    backends: list[str]

    @property
    def is_backend_rounding(self) -> bool:
        return self.result.verdict == ROUNDED and not self.result.diagnosis and self.backends != [AS_WRITTEN]


def shorten(number: str, other: str = "") -> str:
    """Keeps the start, the place where `number` first differs from `other`, and the end or the exponent.

    >>> shorten("1" * 30 + "2" + "3" * 30, "1" * 30 + "9" + "3" * 30)
    '111111111111…111111233333…333333333333 (61 digits)'
    >>> shorten("8." + "3" * 15 + "2" * 40 + "e-5", "1/12000")
    '8.3333333333333332222222…e-5'
    """
    if len(number) <= _LONGEST:
        return number
    shared = len(os.path.commonprefix([number.lstrip("-"), other.lstrip("-")])) + number.startswith("-")
    figures, e, exponent = number.partition("e")
    size, is_decimal = len(figures), "." in number
    kept = {*range(2 * _KEPT)} if is_decimal else {*range(_KEPT), *range(size - _KEPT, size)}
    for mark in (shared, figures.find("/"), figures.find(".")):
        kept.update(range(mark - _KEPT // 2, mark + _KEPT // 2) if 0 < mark < size else ())
    shown = "".join(figures[k] if k in kept else ("…" if k - 1 in kept else "") for k in range(size))
    return shown + (e + exponent if is_decimal else f" ({sum(map(str.isdigit, number))} digits)")


def error_size(log10_error: float | None) -> str:
    if log10_error is None:
        return "no finite value"
    exponent = math.floor(log10_error)
    return (
        f"{10**log10_error:.2g}"
        if -3 <= exponent < 2
        else f"{10 ** (log10_error - exponent):.1f}e{exponent:+d}"
    )


def discrepancies(group: Sequence[Result]) -> list[Discrepancy]:
    found: list[Discrepancy] = []
    for result in (r for r in group if r.verdict != AGREES):
        same = (
            d
            for d in found
            if (d.result.verdict, d.result.first_failure) == (result.verdict, result.first_failure)
        )
        if twin := next(same, None):
            twin.backends.append(result.backend)
        else:
            found.append(Discrepancy(result, [result.backend]))
    return found


def _mismatch(failure: Failure) -> str:
    got, expected = failure.got or "", failure.expected or ""
    return f"{shorten(got, expected)} against {shorten(expected, got)}{at(failure)}"


def facts(result: Result) -> list[tuple[str, str]]:
    """What a reader needs to know of a verdict other than `agrees`."""
    first = result.first_failure
    assert first
    lines = []
    if first.at:
        is_from_zero = "i" in first.at and result.base == 0
        lines.append(("smallest case", where(first) + (" (indices from 0)" if is_from_zero else "")))
    if first.parameters:
        lines.append(("with", ", ".join(f"{name} = {value}" for name, value in first.parameters.items())))
    if result.first_broken_link:
        other = (
            f"; the smallest case breaks link {first.link}"
            if first.link not in (None, result.first_broken_link)
            else ""
        )
        lines.append(("first broken link", f"link {result.first_broken_link}{other}"))
    names = ("left side", "right side") if "both-sides" in result.oracles else ("got", "expected")
    for name, value, other_value in zip(names, (first.got, first.expected), (first.expected, first.got)):
        lines += [(name, shorten(value, other_value or ""))] if value else []
    if first.message:
        lines.append(("reason", first.message))
    lines += [("assuming", assumption) for assumption in result.assumptions]
    if result.verdict == WRONG and not any(size.map for size in result.sizes):
        later = [size.first for size in result.sizes if size.verdict == WRONG and size.first][1:_LISTED]
        lines += [("also", _mismatch(f)) for f in later if list(f.at) == [result.variable] and f.expected]
    if result.failing:
        label = "inexact" if result.verdict == ROUNDED else "failing"
        lines.append((label, f"{result.failing:,} of {result.cases:,} values"))
    if worsts := [size.worst for size in result.sizes if size.worst]:
        worst = max(worsts, key=lambda f: math.inf if f.log10_error is None else f.log10_error)
        lines.append(("worst relative error", error_size(worst.log10_error) + at(worst)))
    by_verdict = {
        v: [s.n for s in result.sizes if s.verdict == v] for v in (AGREES, ROUNDED, *FAILURES, UNCHECKED)
    }
    if result.variable and len(result.sizes) > 1:
        lines.append(
            (
                f"by {result.variable}",
                "; ".join(f"{v} at {format_sizes(ns)}" for v, ns in by_verdict.items() if ns),
            )
        )
    lines += [(f"why ({diagnosis.kind})", diagnosis.text) for diagnosis in result.diagnosis]
    is_inexact = result.backend == AS_WRITTEN and result.digits is not None
    if result.verdict == WRONG and is_inexact and (first.log10_error or 0) < _NEAR_MISS:
        lines.append(
            ("note", "these are floats, and at first only a little off; --rtol sets how far they may be")
        )
    return lines


def is_minor(fact: tuple[str, str]) -> bool:
    """Whether a finding in a document can do without it."""
    return fact[0] in ("also", "failing", "worst relative error", "backends") or fact[0].startswith("by ")


def failure_map(result: Result) -> tuple[str, Sequence[str]]:
    """A caption and a map, at a size large enough to show a pattern and small enough to read."""
    mapped = [size for size in result.sizes if size.map and size.verdict == result.verdict]
    if not mapped:
        return "", []
    size = next((s for s in reversed(mapped) if s.n <= _MAP_N), mapped[0])
    blocks = ", each mark a block of entries" if len(size.map) < size.n else ""
    fine = "right or not sampled" if size.sampled else "right"
    return f"Entries at n = {size.n} (X wrong, ~ rounded, . {fine}{blocks})", [
        " ".join(row) for row in size.map
    ]
