"""The commands that write a family's matrix, determinant and inverse."""

import sys
import warnings
from pathlib import Path

import click

from closedform.commands.cli.shared import kwarg_option, parse_kwargs

_FORMATS = ["text", "csv", "json", "latex", "mtx", "npy", "mat"]


def _command(kind: str, summary: str, verification: str) -> click.Command:
    @click.command(
        kind,
        help=f"{summary}\n\nThe family's parameters follow N in order, or are named with --kwarg. "
        "Write a vector as 1,2,7/2. `closedform list` shows the families and their defaults.",
        context_settings={"ignore_unknown_options": True},  # so that -1 is a number
    )
    @click.argument("n", type=int)
    @click.argument("parameters", nargs=-1)
    @click.option("--family", default="factorial-hankel", show_default=True, metavar="NAME")
    @click.option(
        "--format",
        "form",
        type=click.Choice(_FORMATS),
        help="npy and mat hold doubles.  [default: by the ending of FILE, else text]",
    )
    @click.option("--output", metavar="FILE", help="[default: standard output]")
    @click.option("--verify", is_flag=True, help=f"Check {verification} before writing.")
    @kwarg_option
    def command(
        n: int,
        parameters: tuple[str, ...],
        family: str,
        form: str | None,
        output: str | None,
        verify: bool,
        kwarg: tuple[str, ...],
    ) -> None:
        from closedform.commands.inverting import FamilyMember
        from closedform.storage.files import require_writable
        from closedform.writers import matrices

        if flag := next((word for word in parameters if word.startswith("--")), None):
            raise click.NoSuchOption(flag)
        ending = Path(output or "").suffix[1:].lower()
        form = form or {"tex": "latex"}.get(ending) or (ending if ending in _FORMATS else "text")
        member = FamilyMember.of(family, n, parameters, parse_kwargs(kwarg))
        matrices.require_format(form, output)
        if output:
            require_writable(Path(output))
        rows = [[member.determinant()]] if kind == "determinant" else getattr(member, kind)()
        if member.note:
            click.echo(f"closedform: {member.note}", err=True)
        if verify:
            oracles = member.verify_inverse(rows) if kind == "inverse" else [member.verify_determinant()]
            bound = "; a wrong matrix passes with chance at most 2^-64" if "randomised" in oracles else ""
            click.echo(f"Verified by: {', '.join(oracles)}{bound}.", err=True)
        origin = matrices.Origin(kind, member.family.name, n, member.settings)
        with warnings.catch_warnings(record=True) as caught:
            if output:
                matrices.save(Path(output), form, rows, origin)
            else:
                sys.stdout.writelines(matrices.WRITERS[form](rows, origin))
        for warning in caught:
            click.echo(f"closedform: {warning.message}", err=True)

    return command


matrix = _command("matrix", "Write a family's N by N matrix.", "it against its determinant's closed form")
determinant = _command("determinant", "Write the determinant of a family's matrix.", "it by elimination")
inverse = _command("inverse", "Write the exact N by N inverse of a family's matrix.", "M H = I")
