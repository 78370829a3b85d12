"""The command line. Each command imports what it needs, so that --help is instant."""

import atexit
import gc
import io
import pkgutil
import signal
import sys
import traceback
from importlib import import_module
from typing import Any

import click

from closedform.commands.cli.shared import EXIT_HARNESS, EXIT_INTERRUPTED, EXIT_USAGE
from closedform.errors import HarnessError, UsageError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        atexit.register(gc.freeze)  # or Python takes every module apart, just before the process ends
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
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:  # Python would exit 1, which blames the formula
            traceback.print_exc()
            code, message = EXIT_HARNESS, f"HARNESS FAILURE, not a verdict: {type(error).__name__}: {error}"
        click.echo(f"closedform: {message}", err=True)
        sys.exit(code)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(package_name="closedform")
def main() -> None:
    """Tells you whether a closed-form formula is right and, if not, where it first fails and why."""


for _module in pkgutil.iter_modules(__path__, f"{__name__}."):
    for _item in vars(import_module(_module.name)).values():
        if isinstance(_item, click.Command):
            main.add_command(_item)
