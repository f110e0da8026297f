"""The `examwright` command. Command modules import heavy libraries only when they run."""

import gc
import importlib
import io
import os
import pkgutil
import sys
from typing import Any

import click

from examwright import __version__
from examwright.cli import commands
from examwright.errors import UserError


class _Examwright(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except UserError as error:
            raise click.ClickException(str(error)) from error
        except BrokenPipeError:
            raise
        except OSError as error:
            where = f"{error.filename}: " if error.filename else ""
            raise click.ClickException(f"{where}{error.strerror or error}.") from error


@click.group(cls=_Examwright, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="examwright")
@click.option(
    "--db",
    metavar="FILE_OR_URL",
    envvar="EXAMWRIGHT_DB",
    help="A SQLite file or PostgreSQL URL to use in place of ./examwright.db.",
)
@click.pass_context
def cli(ctx: click.Context, db: str | None) -> None:
    """Set, print and grade exams in which every student has different numbers.

    Try: examwright demo
    """
    ctx.obj = db


for _module in pkgutil.iter_modules(commands.__path__):
    for _command in importlib.import_module(f"{commands.__name__}.{_module.name}").COMMANDS:
        cli.add_command(_command)


def main() -> None:
    # Nothing here multiplies matrices, and starting the thread pool costs more than a small job.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Files and pipes get UTF-8 in any locale; a terminal keeps what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    # Importing makes a million objects that never die, and the collector would keep visiting them.
    gc.set_threshold(200_000, 20, 100)
    try:
        cli(prog_name="examwright")
    finally:
        gc.freeze()
