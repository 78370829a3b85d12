"""Results on a terminal, and as plain text anywhere else."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from typing import IO

from rich.console import Console
from rich.table import Table
from rich.text import Text

from closedform.records.options import format_sizes
from closedform.records.results import AS_WRITTEN, CHECKED, DEFINITION, PROVED, Equation, Result, Results
from closedform.records.verdicts import AGREES, ROUNDED
from closedform.writers import failures, phrases

_COLOURS = {
    "proved": "green",
    "agrees": "green",
    "rounded": "yellow",
    "wrong": "bold red",
    "error": "bold red",
    "unchecked": "magenta",
}
_UNWRAPPED_WIDTH = 10_000
_WIDEST_COLUMN = 48
_PROGRESS_AFTER_SECONDS = 1


class _Console(Console):
    def on_broken_pipe(self) -> None:
        """After `| head`. Rich would exit 1, which says that a formula is wrong."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), self.file.fileno())


class Screen:
    def __init__(self, file: IO[str] | None = None) -> None:
        file = file or sys.stdout
        self.console = _Console(
            file=file,
            markup=False,
            highlight=False,
            emoji=False,
            width=None if file.isatty() else _UNWRAPPED_WIDTH,
        )
        self._in_paragraph = False

    def line(self, text: str = "", style: str = "") -> None:
        self.styled((text, style))

    def styled(self, *parts: tuple[str, str]) -> None:
        self.console.print(
            Text.assemble(*((_printable(text), style) for text, style in parts)), soft_wrap=True
        )
        self._in_paragraph = True

    def paragraph(self) -> None:
        if self._in_paragraph:
            self.line()
        self._in_paragraph = False

    def table(self, columns: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        table = Table(box=None, pad_edge=False)
        for column in columns:
            table.add_column(Text(_printable(column)), overflow="fold")
        for row in rows:
            table.add_row(*(Text(_printable(x), _COLOURS.get(x.split(" ")[0].rstrip(","), "")) for x in row))
        with self.console.capture() as captured:
            self.console.print(table)
        self.console.file.write("".join(line.rstrip() + "\n" for line in captured.get().splitlines()))


def _printable(text: str) -> str:
    return "".join(c if c.isprintable() or c == "\n" else repr(c)[1:-1] for c in text)


def show(results: Results, file: IO[str] | None = None, *, verbose: bool = False) -> None:
    """A line for what passes, detail for what does not, and the summary last."""
    screen, claims = Screen(file), results.by_claim()
    if verbose:
        _in_full(screen, claims)
    else:
        _passes(screen, [group for group in claims if phrases.decisive(group).verdict == AGREES])
    screen.paragraph()
    for equation in results.equations:
        _left_out(screen, equation, verbose)
    headings = [
        _failure(screen, found, verbose)
        for group in claims
        for found in failures.discrepancies(group)
        if results.exact or not found.is_backend_rounding or found.result is phrases.decisive(group)
    ]
    screen.paragraph()
    for line in _closing(results, verbose):
        screen.line(line)
    summary = phrases.summary(results)
    if summary == headings:
        summary = [f"1 formula checked: 1 {phrases.decisive(claims[0]).verdict}."]
    for line in summary:
        screen.line(line, "bold")


def _place(result: Result) -> str:
    """What goes before the name of a claim in a document, so that an editor can open it."""
    return f"{result.location}: " * bool(
        result.reading and result.location and result.location not in result.formula
    )


def _passes(screen: Screen, claims: list[list[Result]]) -> None:
    names = [_place(group[0]) + group[0].formula for group in claims]
    width = min(max(map(len, names), default=0), _WIDEST_COLUMN)
    for name, group in zip(names, claims):
        result = phrases.decisive(group)
        screen.styled(
            (f"{name:{width}}  ", ""), (phrases.cell(result), _COLOURS[AGREES]), (f"  {_remarks(group)}", "")
        )
        if not result.location:
            _reading(screen, result)


def _remarks(group: list[Result]) -> str:
    result = phrases.decisive(group)
    sizes = format_sizes(size.n for size in result.sizes)
    remarks = [phrases.claimed(result)]
    remarks += [f"checked at {result.variable} = {sizes}"] * bool(
        result.variable and result.evidence != PROVED
    )
    for words, items in (
        ("free:", result.parameters),
        ("rounded on", [r.backend for r in group if r.verdict == ROUNDED]),
        ("not applicable on", ["the other backends"] if result.not_applicable[2:] else result.not_applicable),
    ):
        remarks += [f"{words} {', '.join(items)}"] * bool(items)
    assumptions = phrases.assumptions(group)
    return "; ".join(remarks + [f"assuming: {'; '.join(assumptions)}"] * bool(assumptions))


def _reading(screen: Screen, result: Result) -> None:
    for number, line in enumerate(result.reading):
        screen.line(f"  {'' if number else 'read as:':8} {line}")


def _left_out(screen: Screen, equation: Equation, verbose: bool) -> None:
    is_routine = equation.status == DEFINITION or equation.reason == "not marked"
    if verbose if is_routine else equation.reason or equation.near_miss:
        status = "partly checked" if equation.status == CHECKED else equation.status
        why = [equation.reason, equation.near_miss and f"near miss: {equation.near_miss}"]
        marks = (equation.mark or "").splitlines()
        why += ["to check it, mark it:" + ("\n  " if marks[1:] else " ") + "\n  ".join(marks)] * bool(marks)
        screen.styled(
            (f"{equation.file}:{equation.line}: " + f"{equation.label} " * bool(equation.label), ""),
            (status, "yellow" if equation.near_miss else "dim"),
            (f": {'; '.join(filter(None, why))}" * any(why), ""),
        )


def _failure(screen: Screen, found: failures.Discrepancy, verbose: bool) -> str:
    result = found.result
    heading = f"{_place(result)}{phrases.finding(result)}."
    screen.paragraph()
    screen.line(heading, _COLOURS[result.verdict])
    screen.line(f"  claim: {phrases.claimed(result)}")
    if not verbose:
        _reading(screen, result)
    facts = [
        fact for fact in failures.facts(result) if verbose or fact[0] != "smallest case" or not result.base
    ]
    facts += [("backends", ", ".join(found.backends))] * (found.backends != [AS_WRITTEN])
    if result.reading and result.location and not verbose:
        facts = [fact for fact in facts if not failures.is_minor(fact)]
    for name, value in facts + [("reproduce", result.reproduce)] * bool(result.reproduce):
        screen.line(f"  {name}: {value}")
    return heading


def _closing(results: Results, verbose: bool) -> Iterator[str]:
    for comparison in (c for c in results.comparisons if verbose or c.refuted):
        yield f"{comparison.title}. {comparison.summary}"
        differing = (row for row in comparison.rows if comparison.refuted and row[2].startswith("differ"))
        yield from (f"  {' and '.join(row[:2])} {row[2]}" for row in differing)
    yield from (f"Not checked: {line}" for line in results.not_checked)
    yield from phrases.baseline_lines(results)
    if results.reused:
        yield f"{phrases.count(results.reused, 'finished case')} reused."


def _in_full(screen: Screen, claims: list[list[Result]]) -> None:
    by_subject: dict[str, list[list[Result]]] = {}
    for group in claims:
        by_subject.setdefault(phrases.claimed(group[0]), []).append(group)
    for subject, groups in by_subject.items():
        screen.paragraph()
        screen.line(subject, "bold")
        backends, rows = phrases.grid(groups)
        screen.table(["formula", *backends], [[g[0].formula, *row] for g, row in zip(groups, rows)])
        for checked, same in groupby(
            groups, lambda g: f"{phrases.coverage(g)}; oracles: {phrases.oracles_used(g)}"
        ):
            names = [group[0].formula for group in same]
            screen.line(
                f"checked{f' for {phrases.listing(names)}' * (len(names) < len(groups))}: {checked}", "dim"
            )
        for group in groups:
            result, proof = group[0], phrases.proof_of(group)
            if result.reading:
                screen.line(f"{_place(result)}{result.formula} was read as")
                screen.line("\n".join(f"  {line}" for line in result.reading))
            notes = phrases.notes(group) + [f"assuming: {line}" for line in phrases.assumptions(group)]
            for note in notes + ([f"not proved: {proof.reason}"] if proof and proof.reason else []):
                screen.line(f"{result.formula}: {note}")
    if any(result.verdict == ROUNDED for group in claims for result in group):
        screen.paragraph()
        screen.line(phrases.ROUNDED_LEGEND, "dim")


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int], None] | None]:
    """Appears only on a terminal, and only once the run has taken a while."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Checking", total=None, visible=False)

        def update(done: int, total: int) -> None:
            bar.update(
                task,
                completed=done,
                total=total,
                visible=(bar.tasks[0].elapsed or 0) > _PROGRESS_AFTER_SECONDS,
            )

        yield update
