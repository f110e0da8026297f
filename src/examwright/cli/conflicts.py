"""Choosing, at a terminal, between a mark that is stored and one that would replace it."""

import sys

import click

from examwright.errors import Difference
from examwright.exchange.student_lookup import visible


def conflict_policy(given: str | None) -> str | None:
    """What --conflicts says; without it "ask" if a person is there, and otherwise None."""
    return given or ("ask" if sys.stdin.isatty() else None)


def both_sides(difference: Difference) -> str:
    stored, yours = visible(difference.stored), visible(difference.yours)
    return f"{difference.what}\n  Stored: {stored}\n  Yours:  {yours}"


def prefers_own(difference: Difference, policy: str) -> bool:
    """Show both marks, and return whether the later one is to replace the stored one."""
    click.echo(both_sides(difference), err=True)
    if policy == "ask":
        return click.confirm("Replace the stored mark with yours?", default=None, err=True)
    return policy == "replace"
