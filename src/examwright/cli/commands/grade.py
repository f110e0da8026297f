"""`grade`: from a table of typed answers to marks."""

from pathlib import Path
from typing import Literal

import click

from examwright.cli.encoding_option import encoding_option
from examwright.cli.output import echo_json_rows, warn
from examwright.text.plurals import counted


@click.command()
@click.argument("exam")
@click.argument("file", type=click.Path(path_type=Path))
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
@click.option("--dry-run", is_flag=True, help="Show the marks and store nothing.")
@click.option("--json", "as_json", is_flag=True, help="Print every answer's mark as JSON.")
@click.pass_obj
def grade(
    db: str | None,
    exam: str,
    file: Path,
    columns: tuple[str, ...],
    repeats: Literal["last", "first", "refuse"],
    encoding: str | None,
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

    mapped, table = parse_column_map(columns), read_table(file, encoding)
    with open_course(db) as course:
        graded = grade_table(course, exam, table, columns=mapped, repeats=repeats, dry_run=dry_run)
    marks, results = graded.marks, graded.results
    if as_json:
        copied = json_rows.copy_flags(marks)
        echo_json_rows(row for result in results for row in json_rows.line_rows(result, copied))
    else:
        shown.echo_totals(marks, results)
    students = counted(len(results), "student")
    click.echo(f"Graded {students}: {shown.verdict_counts(results)}.", err=as_json)
    warn(f"{file}: {notice}" for notice in graded.notices)
    if absent := [each.paper.student.id for each in marks.results if each.total is None]:
        click.echo(f"Absent, with no mark: {listed(absent)}.", err=True)
    shown.echo_attention(marks)
    if dry_run:
        click.echo("This was a dry run: nothing was stored.", err=True)
    elif not graded.new_answers:
        click.echo("All of these answers were on record already.", err=True)


COMMANDS = [grade]
