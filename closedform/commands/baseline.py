"""Compares a run with a stored one, size by size."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from closedform.errors import UsageError
from closedform.readers.matrices import parse_json
from closedform.records.options import DEFAULT_SIZES, format_sizes
from closedform.records.results import NUMERICAL, Changes, Result, Results
from closedform.records.verdicts import AGREES, ERROR, FAILURES, ROUNDED, UNCHECKED, WRONG
from closedform.storage.files import write_text
from closedform.storage.text import decode, read_bytes
from closedform.writers.json_results import FORMAT, layout, sampler, weak_evidence
from closedform.writers.phrases import listing

# Machines differ in the last bits of a float, which moves the count of digits by less than this.
DIGITS_TOLERANCE = 1.0
_MAX_BYTES = 10**9
_RANK = {AGREES: 0, ROUNDED: 0, UNCHECKED: 1, WRONG: 2, ERROR: 3}


class Size(NamedTuple):
    verdict: str
    digits: float | None
    evidence: str | None = None

    def is_inexact(self) -> bool:
        return self.verdict == ROUNDED or self.evidence == NUMERICAL


Key = tuple[str, str, str]


class Stored(NamedTuple):
    sizes: dict[int, Size]
    sampler: str


class Baseline(NamedTuple):
    records: dict[Key, Stored] = {}
    suspects: frozenset[tuple[str, str]] = frozenset()
    """The file and the text of each. An edit to a suspect makes it a new one, and a move does not."""


def read_baseline(path: Path) -> Baseline:
    """A baseline, or any results written with --json."""
    if not path.exists():
        raise UsageError(f"there is no baseline {path}; create it with --update-baseline")
    text = decode(read_bytes(path, _MAX_BYTES), str(path))
    if "\ufffd" in text:
        raise UsageError(f"{path} is not UTF-8; save it as UTF-8")
    content = parse_json(text, str(path))
    try:
        if content["format"] != FORMAT:
            raise UsageError(f"{path} has format {content['format']!r}, and this closedform reads {FORMAT}")
        baseline = {
            (str(r["formula"]), str(r["subject"]), str(r["backend"])): Stored(
                {
                    int(s["n"]): Size(s["verdict"], _digits(s.get("digits")), s.get("evidence"))
                    for s in r["sizes"]
                },
                str(content.get("sampler")),
            )
            for r in content["results"]
        }
        suspects = {
            (str(x["file"]), str(x["latex"])) for x in content.get("equations", []) if x.get("suspect")
        }
        if strange := {size.verdict for old in baseline.values() for size in old.sizes.values()} - set(_RANK):
            raise UsageError(f"{path} has an unknown verdict {strange.pop()!r}")
    except UsageError:
        raise
    except (KeyError, TypeError, ValueError, OverflowError, AttributeError) as error:
        raise UsageError(f"{path} is not a closedform baseline ({type(error).__name__}: {error})") from None
    return Baseline(baseline, frozenset(suspects))


def _digits(stored: float | None) -> float | None:
    if stored is not None and not math.isfinite(stored):  # NaN would hide any loss
        raise ValueError(f"{stored} digits")
    return stored


def write_baseline(results: Results, path: Path) -> None:
    records = [
        {
            "formula": r.formula,
            "subject": r.subject,
            "backend": r.backend,
            "verdict": r.verdict,
            "sizes": [
                {"n": s.n, "verdict": s.verdict}
                | ({} if s.digits is None else {"digits": s.digits})
                | weak_evidence(s)
                for s in r.sizes
            ],
        }
        for r in results
    ]
    content: dict[str, Any] = {"format": FORMAT, "sampler": sampler(results.seed), "results": records}
    if suspects := [x for x in results.equations if x.suspect]:
        content["equations"] = [{"file": x.file, "latex": x.latex, "suspect": True} for x in suspects]
    write_text(path, layout(content))


def compare(results: Results, baseline: Baseline, asked: tuple[int, ...] | None = None) -> Changes:
    """`asked` are the sizes that the user named."""
    changes, unseen, now = Changes(), dict(baseline.records), sampler(results.seed)
    changes.suspects = [
        x.location for x in results.equations if x.suspect and (x.file, x.latex) in baseline.suspects
    ]
    inferred = {name for equation in results.equations for name in equation.formulas}
    resampled = []
    for result in results:
        key = (result.formula, result.subject, result.backend)
        before = unseen.pop(key, None)
        if before is None and result.formula in inferred:  # another release may have inferred another domain
            namesakes = (x for x, old in unseen.items() if x[::2] == key[::2] and old.sampler != now)
            before = unseen.pop(next(namesakes, key), None)
        old = before.sizes if before else {}
        new = {s.n: Size(s.verdict, s.digits, weak_evidence(s).get("evidence")) for s in result.sizes}
        if before and before.sampler != now:
            explained = set(_due_to_samples(result, old, new, asked))
            old, new = ({n: size for n, size in run.items() if n not in explained} for run in (old, new))
            if explained:
                resampled.append(result.formula)
        worse, better = _differences(old, new, results.exact)
        if results.partial:
            worse.pop("now unchecked", None)
        changes.regressions += [_line(key, what, sizes) for what, sizes in worse.items()]
        changes.improvements += [_line(key, what, sizes) for what, sizes in better.items()]
        if before is None and not worse:
            changes.improvements.append(f"{_name(key)} is new, with the verdict {result.verdict}")
        if result.verdict in FAILURES and not worse:
            changes.accepted.append(f"{_name(key)}: {result.verdict}")
        for backend in result.not_applicable:
            unseen.pop((result.formula, result.subject, backend), None)
    # Another release may have taken as one claim what is now "eq:a (equation 1)" and "eq:a (equation 2)".
    split = {(r.formula.rpartition(" (")[0], r.backend) for r in results}
    gone = [key for key, old in unseen.items() if old.sampler == now or (key[0], key[2]) not in split]
    changes.regressions += [f"{_name(key)} has vanished" for key in gone]
    if resampled:
        changes.notes.append(
            "The baseline drew other samples, so the rounding and the known failures of "
            f"{listing(resampled)} were not compared at each n. --update-baseline renews it."
        )
    return changes


def _due_to_samples(
    result: Result, old: dict[int, Size], new: dict[int, Size], asked: tuple[int, ...] | None
) -> Iterator[int]:
    """The sizes at which other samples alone may explain a change. A first failure is never among them."""
    is_identity = result.subject.startswith("identity")
    is_drawn = bool(result.parameters) or (is_identity and any(size.cases > 1 for size in result.sizes))
    failed = any(size.verdict in FAILURES for size in old.values())
    rounded = any(size.digits is not None for size in old.values())
    for n in sorted(old.keys() | new.keys()):
        was, now = old.get(n), new.get(n)
        # Beside the user's sizes an identity has some of our choosing, or just one if it has no integer.
        is_ours = is_identity and not (result.variable and n in (asked or DEFAULT_SIZES))
        if was == now:
            continue
        if now is None:
            was_offered = n in asked if asked else abs(n) <= max(DEFAULT_SIZES)
            explained = (is_identity or bool(result.reading)) and (was_offered or not result.variable)
        elif now.verdict in FAILURES:
            explained = failed and (is_drawn if was else is_ours) and (not was or was.verdict != now.verdict)
        else:
            explained = rounded and now.digits is not None and (is_drawn or (is_ours and not was))
        if explained:
            yield n


def _name(key: Key) -> str:
    return f"{key[0]} ({key[1]}, {key[2]})"


def _line(key: Key, what: str, sizes: list[int]) -> str:
    return f"{_name(key)} at n = {format_sizes(sizes)}: {what}"


def _differences(
    before: dict[int, Size], now: dict[int, Size], exact: bool
) -> tuple[dict[str, list[int]], dict[str, list[int]]]:
    """What got worse and what got better, each with the sizes where it did."""
    worse: dict[str, list[int]] = {}
    better: dict[str, list[int]] = {}
    for n, size in now.items():
        if n not in before:
            if size.verdict in FAILURES or (exact and size.is_inexact()):
                worse.setdefault(
                    f"{size.evidence or size.verdict}, which the baseline does not have", []
                ).append(n)
        elif change := _change(before[n], size, exact):
            (worse if change[0] else better).setdefault(change[1], []).append(n)
    if dropped := sorted(before.keys() - now.keys()):
        worse["no longer checked"] = dropped
    return worse, better


def _change(old: Size, new: Size, exact: bool) -> tuple[bool, str] | None:
    """Whether it is for the worse, and what it is."""
    if new.verdict == UNCHECKED:
        return (True, "now unchecked") if old.verdict in (AGREES, ROUNDED) else None
    if _RANK[new.verdict] != _RANK[old.verdict]:
        return _RANK[new.verdict] > _RANK[old.verdict], f"was {old.verdict}, now {new.verdict}"
    if new.verdict in FAILURES:
        return None
    if exact and old.is_inexact() != new.is_inexact():
        return new.is_inexact(), f"was {old.evidence or old.verdict}, now {new.evidence or new.verdict}"
    if old.digits is None or new.digits is None:
        return (
            None
            if old.verdict == new.verdict
            else (new.verdict == ROUNDED, f"was {old.verdict}, now {new.verdict}")
        )
    if abs(new.digits - old.digits) > DIGITS_TOLERANCE:
        lost = new.digits < old.digits
        return lost, f"{'lost' if lost else 'gained'} digits, from {old.digits:.1f} to {new.digits:.1f}"
    return None
