"""Showing tables, JSON, warnings and progress in a terminal."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click


def warn(warnings: Iterable[object]) -> None:
    for warning in warnings:
        click.echo(f"Warning: {warning}", err=True)


def echo_json_rows(rows: Iterable[object]) -> None:
    """A JSON list with one entry a line, written as it is made."""
    encode, separator = json.JSONEncoder().encode, "\n"
    sys.stdout.write("[")
    for row in rows:
        sys.stdout.write(separator + encode(row))
        separator = ",\n"
    click.echo("\n]")


def echo_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    """Aligned columns, never cut short or wrapped, so that they can be copied or searched."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    first, *rest = ("  ".join(map(str.ljust, line, widths)).rstrip() for line in lines)
    click.echo("\n".join([click.style(first, bold=True), *rest]))


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """A function to call with a stage, how much of it is done, and out of how much."""
    if not sys.stderr.isatty():
        yield _stage_announcer()
        return
    from rich.console import Console
    from rich.progress import Progress, TaskID

    tasks: dict[str, TaskID] = {}
    # With no thread of its own, it is safe beside the worker processes that printing starts.
    with Progress(console=Console(stderr=True), transient=True, auto_refresh=False) as bars:

        def show(stage: str, done: int, total: int) -> None:
            if stage not in tasks:
                tasks[stage] = bars.add_task(stage)
            step = max(total // 100, 1)
            bars.update(tasks[stage], completed=done, total=total, refresh=not done % step)

        yield show


def _stage_announcer() -> Callable[[str, int, int], None]:
    begun: set[str] = set()

    def announce(stage: str, done: int, total: int) -> None:
        if stage not in begun:
            begun.add(stage)
            click.echo(f"{stage}...", err=True)

    return announce
