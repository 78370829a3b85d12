"""The command line. Each command imports what it needs, so that --help is instant."""

import io
import signal
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from closedform.errors import HarnessError, UsageError
from closedform.options import DEFAULT_RTOL, DEFAULT_TIMEOUT, Options

if TYPE_CHECKING:
    from closedform.results import Results

EXIT_USAGE, EXIT_HARNESS, EXIT_INTERRUPTED = 2, 4, 130

_kwarg = click.option("--kwarg", multiple=True, metavar="KEY=VALUE", help="Set a parameter. Repeatable.")
_jobs = click.option("--jobs", type=int, metavar="N", help="Worker processes.  [default: one per core]")


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except UsageError as error:
            code, message = EXIT_USAGE, f"error: {error}"
        except HarnessError as error:
            code, message = EXIT_HARNESS, f"HARNESS FAILURE, not a verdict: {error}"
        except KeyboardInterrupt:
            code, message = EXIT_INTERRUPTED, "interrupted"
        click.echo(f"closedform: {message}", err=True)
        sys.exit(code)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="closedform")
def main() -> None:
    """Tells you whether a closed-form formula is right and, if not, where it first fails and why."""


def _kwargs(settings: tuple[str, ...]) -> dict[str, Any]:
    from closedform.claims.request import parse_kwarg

    return dict(map(parse_kwarg, settings))


def _exit(results: "Results", interrupted: bool) -> None:
    for refusal in results.refused:
        click.echo(f"closedform: error: {refusal}", err=True)
    sys.exit(EXIT_INTERRUPTED if interrupted else results.exit_code)


@main.command(short_help="Check formulas in Python or LaTeX, or a saved matrix.")
@click.argument("targets", nargs=-1, metavar="[TARGET]...")
@click.option("--latex", metavar="TEX", multiple=True, help="A claim typed in place.")
@click.option("--all", is_flag=True, help="Every installed formula, of every family, and the identities.")
@click.option(
    "--inverse-of",
    metavar="X",
    help="X is a family, or the LaTeX of entry (i, j).  [default: factorial-hankel]",
)
@click.option("--determinant-of", metavar="X", help="The claim is the determinant of X.")
@click.option("--matrix-of", metavar="X", help="The claim is the matrix X itself.")
@click.option(
    "--identity-for", metavar="CONDITIONS", help=r"The claim is an identity, as for 'n \ge 0, 0 \le k \le n'."
)
@click.option("--let", multiple=True, metavar="DEFINITION", help="As in 'm = i+j-1'. Repeatable.")
@click.option("--base", type=int, default=1, metavar="0|1", help="Where i and j start.  [default: 1]")
@click.option("--n", metavar="RANGE", help="As in 5, 1..12 or 1..8,50.  [default: 1..12]")
@click.option(
    "--backend", multiple=True, metavar="NAME", help="mpmath:200 has 200 bits. Repeatable.  [default: all]"
)
@_kwarg
@click.option(
    "--rtol", type=float, metavar="R", help=f"How far a float may be off.  [default: {DEFAULT_RTOL}]"
)
@click.option("--exact", is_flag=True, help="Rounding fails the run too.")
@click.option(
    "--timeout",
    type=float,
    default=DEFAULT_TIMEOUT,
    show_default=True,
    metavar="SECONDS",
    help="For one formula at one n.",
)
@_jobs
@click.option(
    "--seed", type=int, default=0, metavar="S", help="For everything drawn at random.  [default: 0]"
)
@click.option("--report", metavar="FILE.md", help="Write a markdown report.")
@click.option("--json", metavar="FILE", help="Write the results as JSON.")
@click.option("--baseline", metavar="FILE", help="Fail only on what is worse than in FILE.")
@click.option("--update-baseline", is_flag=True, help="Store this run as the baseline.")
@click.option("--resume", metavar="DIR", help="Keep finished cases in DIR, and reuse them.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on a Dask cluster.")
def check(targets: tuple[str, ...], latex: tuple[str, ...], kwarg: tuple[str, ...], **options: Any) -> None:
    """Check each TARGET: a built-in name, file.py, file.py:function, module:function, a folder, paper.tex or
    a saved matrix. With none, check the built-in formulas of the family.

    Exit 0: agrees or rounded. 1: wrong or error. 2: bad usage. 3: unchecked. 4: harness failure.
    """
    from closedform import checking
    from closedform.writers import terminal

    if len(latex) > 1:  # click would keep the last and skip the rest without a word
        raise UsageError("give --latex once; to check several claims, mark them in a .tex file")
    interrupted = False
    try:
        with terminal.progress_bar() as progress:
            results = checking.check(
                *targets,
                latex=latex[0] if latex else None,
                kwargs=_kwargs(kwarg),
                progress=progress,
                **options,
            )
    except checking.Interrupted as stop:
        results, interrupted = stop.results, True
    terminal.show(results)
    _exit(results, interrupted)


@main.command()
@click.option("--out", default="reports", show_default=True, metavar="DIR", help="Where to write.")
@_jobs
def report(out: str, jobs: int | None) -> None:
    """Write the full comparison as markdown, with pictures."""
    from closedform.reporting import write_reports
    from closedform.writers import phrases, terminal

    with terminal.progress_bar() as progress:
        results = write_reports(Path(out), Options(jobs=jobs), progress)
    click.echo(f"{phrases.headline(results)}\nRead {Path(out, 'README.md')}")
    _exit(results, results.partial)


@main.command(context_settings={"ignore_unknown_options": True})
@click.argument("n", type=int)
@click.option("--family", default="factorial-hankel", show_default=True, metavar="NAME")
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "csv", "json", "latex", "mtx"]),
    help="[default: by the ending of FILE, else text]",
)
@click.option("--output", metavar="FILE", help="[default: standard output]")
@click.option("--verify", is_flag=True, help="Check M H = I before writing.")
@_kwarg
def inverse(
    n: int, family: str, form: str | None, output: str | None, verify: bool, kwarg: tuple[str, ...]
) -> None:
    """Write the exact N by N inverse of a family's matrix."""
    from closedform import inverting
    from closedform.registry import registry
    from closedform.writers.files import require_writable, write_text
    from closedform.writers.matrices import WRITERS

    chosen = registry().family(family)
    parameters = inverting.parameters_of(chosen, _kwargs(kwarg))
    if output:
        require_writable(Path(output))
    rows = inverting.inverse(n, family=family, kwargs=parameters)
    if verify:
        oracles = inverting.verified(rows, chosen, parameters)
        bound = "; a wrong matrix passes with chance at most 2^-64" * ("randomised" in oracles)
        click.echo(f"Verified by: {', '.join(oracles)}{bound}.", err=True)
    ending = Path(output or "").suffix[1:].lower().replace("tex", "latex")
    pieces = WRITERS[form or (ending if ending in WRITERS else "text")](rows, family, parameters)
    if output:
        write_text(Path(output), pieces)
    else:
        sys.stdout.writelines(pieces)


@main.command("list")
def list_installed() -> None:
    """List the families, formulas, backends and oracles."""
    from closedform.registry import registry
    from closedform.writers.terminal import Screen

    def summary(item: object) -> str:
        return (item.__doc__ or "").strip().split("\n")[0]

    found, screen = registry(), Screen()
    formulas = [
        [f.name, f"{f.about.flag[2:]} {f.about.what.replace('*', 'any family')}", f.source]
        for f in found.formulas.values()
    ]
    for columns, rows in (
        (["family", "entry (i, j)"], [[f.name, f.description] for f in found.families.values()]),
        (["formula", "claims to be", "source"], formulas),
        (["backend", ""], [[name, summary(backend)] for name, backend in found.backends.items()]),
        (["oracle", ""], [[name, summary(oracle)] for name, oracle in found.oracles.items()]),
    ):
        screen.table(columns, rows)
        screen.line()


@main.command()
@click.argument("name")
def new(name: str) -> None:
    """Write a starting file for a new formula, in the current folder."""
    from closedform.starter import write_starter

    path = write_starter(name)
    click.echo(f"Wrote {path}. Fill in the formula, then run: closedform check {path}")
