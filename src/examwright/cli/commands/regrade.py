"""`regrade`: a corrected key, new wording or other rules for an exam that has been issued."""

import sys
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from examwright.cli.commands.mark import by_option, who
from examwright.cli.output import echo_json_rows, echo_table, warn
from examwright.errors import UserError

if TYPE_CHECKING:
    from examwright.course.marks.regrade import Regrade, StudentChange

_Decorated = Callable[..., None]


def _share(context: click.Context, option: click.Parameter, share: str | None) -> Decimal | None:
    if share is None:
        return None
    from examwright.course.marks.regrade import typed_share

    try:
        return typed_share(share)
    except UserError as error:
        raise click.BadParameter(error.mend) from None


def _share_option(name: str, of_what: str) -> Callable[[_Decorated], _Decorated]:
    text = f"Change the share of the marks for {of_what}."
    return click.option(name, callback=_share, metavar="SHARE", help=text)


@click.command()
@click.argument("exam")
@click.option("--only", multiple=True, metavar="TEMPLATE", help="Take only this template's edits.")
@click.option("--reword", is_flag=True, help="Also take new wording on the same givens and key.")
@_share_option("--follow-through", "follow-through")
@_share_option("--mistake-credit", "a known mistake")
@_share_option("--slip-credit", "a slip of sign or of a power of ten")
@click.option("-y", "--yes", is_flag=True, help="Save without asking.")
@click.option("--dry-run", is_flag=True, help="Only show what would change.")
@by_option
@click.option("--json", "as_json", is_flag=True, help="Print the changes as JSON.")
@click.pass_obj
def regrade(
    db: str | None,
    /,
    exam: str,
    only: tuple[str, ...],
    reword: bool,
    yes: bool,
    dry_run: bool,
    by: str | None,
    as_json: bool,
    **shares: Decimal | None,
) -> None:
    """Mark again with the bank's corrected templates, showing who gains and loses before saving.

    Example: examwright regrade midterm
    """
    from examwright.course.folder import open_course
    from examwright.course.marks.regrade import regrade_exam

    rules = {name: share for name, share in shares.items() if share is not None}
    with open_course(db) as course:
        run = partial(regrade_exam, course, exam, only=only or None, reword=reword, rules=rules)
        preview = run()
        warn(preview.warnings)
        _report_left_out(preview, only)
        if as_json:
            echo_json_rows(map(_move_json, preview.moves))
        if not preview.is_needed:
            click.echo("No template, rule or mark would change.", err=as_json)
            return
        _show(preview, as_json)
        if dry_run or not (yes or (sys.stdin.isatty() and click.confirm("Save?", err=True))):
            click.echo("Nothing was saved. Pass --yes to save it.", err=True)
            return
        run(confirm=preview.token, by=who(by))
    click.echo("Saved.", err=as_json)
    if preview.edits or preview.rules:
        files = "the papers, " * any(each.wording for each in preview.edits) + "the schemes"
        click.echo(f"Run `examwright build` again to reprint {files} and the key.", err=True)
    if preview.rules:
        click.echo("Put the same under [marking] in the blueprint, for its next use.", err=True)


def _report_left_out(preview: "Regrade", only: tuple[str, ...]) -> None:
    """Warn of edits not taken. It is an error if one was named, or if nothing else is left."""
    left = [x for x in preview.versions if not x.is_taken and (not only or x.id in only)]
    refusals = [each.refusal for each in left if each.refusal]
    if refusals and (only or not preview.is_needed):
        warn(refusals[1:])
        raise refusals[0]
    for each in left:
        why = each.refusal or f"{each.remark} To take it, pass --only {each.id}."
        warn([f"'{each.id}' stays as it was issued. {why}"])


def _show(preview: "Regrade", as_json: bool) -> None:
    from examwright.course.marks.json_rows import number

    for edit in preview.edits:
        click.echo(f"Edited: {edit.source.id}", err=as_json)
        for change in edit.reworded:
            click.echo(f"  Reworded: {change}", err=as_json)
    for name, (before, after) in preview.rules.items():
        click.echo(f"Rule: {name} goes from {number(before)} to {number(after)}", err=as_json)
    moves = [each for each in preview.moves if each.notable]
    if moves and not as_json:
        echo_table(["Student", "Name", "Before", "After", "Change", "Items"], map(_move_row, moves))
    gain, lose = sum(each.gain > 0 for each in moves), sum(each.gain < 0 for each in moves)
    click.echo(f"Students who gain: {gain}. Students who lose: {lose}.", err=as_json)


def _move_row(move: "StudentChange") -> list[str]:
    from examwright.course.marks.json_rows import number

    items = (
        f"{x.label} {x.before.verdict} to {x.after.verdict}" + move.remark_on(x.label)
        for x in move.notable
    )
    totals = str(number(move.before)), str(number(move.after)), f"{number(move.gain):+}"
    return [move.paper.student.id, move.paper.student.name, *totals, "; ".join(items)]


def _move_json(move: "StudentChange") -> dict[str, Any]:
    from examwright.course.marks.json_rows import number

    items = [
        {
            "item": each.label,
            "typed": each.typed,
            "before": {"verdict": each.before.verdict, "marks": number(each.before.marks)},
            "after": {"verdict": each.after.verdict, "marks": number(each.after.marks)},
            "manual": each.label in move.by_hand,
        }
        for each in move.changes
    ]
    totals = {"before": number(move.before), "after": number(move.after)}
    return {"student": move.paper.student.id, **totals, "items": items}


COMMANDS = [regrade]
