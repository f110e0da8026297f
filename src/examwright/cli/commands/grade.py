"""`grade` and `absent`: from a table of typed answers to marks, and back."""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Literal

import click

from examwright.cli.commands.mark import by_option, who
from examwright.cli.encoding_option import encoding_option
from examwright.cli.output import echo_json_rows, warn
from examwright.errors import UserError, did_you_mean
from examwright.text.plurals import counted

_Agree = Callable[[Sequence[str]], None]
_yes_option = click.option("--yes", is_flag=True, help="Do not ask before taking answers away.")


@click.command()
@click.argument("exam")
@click.argument("file", type=click.Path(path_type=Path), required=False)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="HEADER=ITEM",
    help="Read a column as an item, or as id, email, paper, item, answer, time or ignore.",
)
@click.option(
    "--repeats",
    type=click.Choice(["last", "first", "refuse"]),
    default="last",
    show_default=True,
    help="Which counts when a student has submitted twice.",
)
@encoding_option
@click.option(
    "--as-typed",
    is_flag=True,
    help="Take no unit from a header or a format, and hold nothing for review.",
)
@click.option("--erase-empty", is_flag=True, help="Let an empty cell erase an answer on record.")
@click.option("--undo", is_flag=True, help="Take back FILE, or the file that was graded last.")
@_yes_option
@by_option
@click.option("--dry-run", is_flag=True, help="Show the marks and store nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print every answer's mark as JSON.")
@click.pass_obj
def grade(
    db: str | None,
    exam: str,
    file: Path | None,
    columns: tuple[str, ...],
    repeats: Literal["last", "first", "refuse"],
    encoding: str | None,
    as_typed: bool,
    erase_empty: bool,
    undo: bool,
    yes: bool,
    by: str | None,
    dry_run: bool,
    as_json: bool,
) -> None:
    """Mark the answers in a CSV, TSV, XLSX, XLS or ODS file, and store them.

    Example: examwright grade midterm output/midterm/staff/responses.xlsx
    """
    from examwright.cli import marks as shown
    from examwright.course.folder import open_course
    from examwright.course.marks import json_rows
    from examwright.course.marks.grade import grade_table
    from examwright.exchange.notices import listed
    from examwright.exchange.responses import parse_column_map
    from examwright.exchange.spreadsheets import read_table

    if undo:
        _undo_file(db, exam, file.name if file else None, who(by), _asker(yes, dry_run))
        return
    if file is None:
        raise click.UsageError("Missing argument 'FILE'.")
    mapped, table = parse_column_map(columns), read_table(file, encoding)
    with open_course(db) as course:
        graded = grade_table(
            course,
            exam,
            table,
            columns=mapped,
            repeats=repeats,
            dry_run=dry_run,
            as_typed=as_typed,
            erase_empty=erase_empty,
            by=who(by),
        )
    marks, results = graded.marks, graded.results
    if as_json:
        copied = json_rows.copy_flags(marks)
        echo_json_rows(row for result in results for row in json_rows.line_rows(result, copied))
    else:
        shown.echo_totals(marks, results)
    students = counted(len(results), "student")
    click.echo(f"Graded {students}: {shown.verdict_counts(results)}.", err=as_json)
    warn(f"{file}: {notice}" for notice in graded.notices)
    if missing := [each.paper.student.id for each in marks.results if each.total is None]:
        click.echo(f"Absent, with no mark: {listed(missing)}.", err=True)
    shown.echo_attention(marks)
    if dry_run:
        click.echo("This was a dry run: nothing was stored.", err=True)
    elif graded.replaced or graded.made_absent:
        click.echo(f"`examwright grade {exam} --undo` takes this file back.", err=True)
    elif not graded.new_answers and not graded.not_absent:
        click.echo("All of these answers were on record already.", err=True)


def _undo_file(db: str | None, exam: str, name: str | None, by: str, agree: _Agree) -> None:
    from examwright.course.folder import open_course
    from examwright.course.marks.answer_changes import changes_in_force, undo_change

    with open_course(db) as course:
        files = [each for each in changes_in_force(course, exam) if each.file_name]
        change = next((each for each in files if name in (None, each.file_name)), None)
        if change is None:
            cause = f"No file{f' named {name}' if name else ''} is on record for '{exam}'."
            names = did_you_mean(name or "", dict.fromkeys(each.file_name for each in files))
            raise UserError(cause, names or "There is nothing to undo.")
        click.echo(f"Undoing {change.file_name}:")
        _agreed(
            lambda check: undo_change(course, exam, change.id, by=by, agree=lambda _, x: check(x)),
            agree,
        )
    click.echo(f"{change.file_name} is undone. Grade it again to have it back.")


@click.command()
@click.argument("exam")
@click.argument("student")
@click.option("--undo", is_flag=True, help="Give the student their answers and marks back.")
@_yes_option
@by_option
@click.pass_obj
def absent(db: str | None, exam: str, student: str, undo: bool, yes: bool, by: str | None) -> None:
    """Make a student absent whose answers were recorded by mistake.

    Example: examwright absent midterm S005
    """
    from examwright.course.folder import open_course
    from examwright.course.marks.answer_changes import changes_in_force, make_absent, undo_change
    from examwright.course.marks.manual_marks import find_student

    with open_course(db) as course:
        student = find_student(course, exam, student)
        if not undo:
            _agreed(lambda x: make_absent(course, exam, student, by=who(by), agree=x), _asker(yes))
            click.echo(f"{student} is absent. `--undo` takes that back.")
            return
        change = next((x for x in changes_in_force(course, exam) if x.student == student), None)
        if change is None:
            mend = f"If a file did it, `examwright grade {exam} --undo` takes that back."
            raise UserError(f"{student} has not been made absent by this command.", mend)
        undo_change(
            course, exam, change.id, by=who(by), agree=lambda _, x: click.echo("\n".join(x))
        )


def _asker(yes: bool, dry_run: bool = False) -> _Agree:
    def ask(consequences: Sequence[str]) -> None:
        click.echo("\n".join(consequences))
        if dry_run:
            click.echo("This was a dry run: nothing was changed.", err=True)
            raise click.exceptions.Exit
        if not yes and not (sys.stdin.isatty() and click.confirm("Go on?", err=True)):
            raise UserError("Nothing was changed.", "Pass --yes to do it.")

    return ask


class _NotYetAgreedError(Exception):
    """Consequences to put to a person, raised so that no transaction waits for the answer."""


def _agreed(act: Callable[[_Agree], object], ask: _Agree) -> None:
    """Do `act` once the person has agreed to exactly the consequences that it has."""
    agreed: list[Sequence[str]] = []

    def check(consequences: Sequence[str]) -> None:
        if consequences not in agreed:
            raise _NotYetAgreedError(consequences)

    while True:
        try:
            act(check)
        except _NotYetAgreedError as error:
            ask(error.args[0])
            agreed.append(error.args[0])
        else:
            return


COMMANDS = [grade, absent]
