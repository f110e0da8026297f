"""`results` and `report`: totals, gradebooks, statistics and feedback."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from examwright.cli.output import echo_json_rows, progress_bars, warn
from examwright.errors import UserError

if TYPE_CHECKING:
    from examwright.course.marks.results import ClassResults, Format
    from examwright.grading.analysis.statistics import ClassStatistics

_FORMATS: dict[str, "Format"] = {".csv": "csv", ".tsv": "tsv", ".xlsx": "xlsx"}


@click.command()
@click.argument("exam")
@click.option("--student", help="Show one student's answers, marks and reasons.")
@click.option(
    "--review", is_flag=True, help="List what awaits a person; with -o, as a sheet to fill in."
)
@click.option(
    "-o", "--output", "path", type=click.Path(path_type=Path), help="Write a .csv, .tsv or .xlsx."
)
@click.option(
    "--format",
    "lms",
    type=click.Choice(["moodle", "canvas"]),
    help="Write a gradebook to import.  [default file: output/EXAM/staff/FORMAT.csv]",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def results(
    db: str | None,
    exam: str,
    student: str | None,
    review: bool,
    path: Path | None,
    lms: Literal["moodle", "canvas"] | None,
    as_json: bool,
) -> None:
    """Show each student's total, or write the totals to a spreadsheet or a gradebook.

    Example: examwright results midterm -o marks.xlsx
    """
    if ((path or lms) and student) or (lms and review):
        raise click.UsageError("That file is of the whole class: leave out --student or --review.")
    from examwright.course.folder import open_course
    from examwright.course.marks.manual_marks import find_student
    from examwright.course.marks.results import load_results

    with open_course(db) as course:
        marks = load_results(course, exam)
        student = student and find_student(course, exam, student)
    if not marks.sat:
        warn([f"No answers to '{marks.exam.id}' have been graded yet."])
    if path or lms:
        path = path or course.output / marks.exam.id / "staff" / f"{lms}.csv"
        _write(marks, path, lms, review)
        click.echo(f"Wrote {path}", err=as_json)
    if as_json or not path:
        _show(marks, student, review, as_json)


def _write(marks: "ClassResults", path: Path, lms: "Format | None", review: bool) -> None:
    from examwright.course.marks.results import results_file, review_sheet
    from examwright.exchange.spreadsheets.writer import write_file
    from examwright.files.backups import keeping_backup

    suffixes = [".csv"] if lms else list(_FORMATS)
    if path.suffix.lower() not in suffixes:
        mend = f"End the name in {' or '.join(suffixes)}."
        raise UserError("The results cannot be written in that form.", mend, file=str(path))
    made = (review_sheet if review else results_file)(marks, lms or _FORMATS[path.suffix.lower()])
    with keeping_backup(path, warn):
        write_file(path, made.content)
    warn(made.notices)


def _show(marks: "ClassResults", student: str | None, review: bool, as_json: bool) -> None:
    from examwright.cli import marks as shown
    from examwright.course.marks import json_rows

    chosen = [x for x in marks.results if student in (None, x.paper.student.id)]
    queue = [(x, line) for x, line in marks.review_queue if student in (None, x.paper.student.id)]
    if as_json:
        waiting = {result.paper.code for result, _ in queue}
        copied = json_rows.copy_flags(marks)
        wanted = (x for x in chosen if not review or x.paper.code in waiting)
        echo_json_rows(json_rows.result_row(marks, each, copied) for each in wanted)
    elif review and not queue:
        click.echo("Nothing awaits a person.")
    elif review:
        shown.echo_lines(queue)
    elif student:
        shown.echo_lines((result, line) for result in chosen for line in result.lines.values())
        click.echo(f"Total: {shown.total_text(chosen[0]) if chosen else 'absent'}")
    else:
        shown.echo_totals(marks, chosen)
        shown.echo_attention(marks)


@click.command()
@click.argument("exam")
@click.option("--no-feedback", is_flag=True, help="Write only the class report.")
@click.option(
    "--attainment",
    type=click.IntRange(1, 100),
    default=60,
    show_default=True,
    metavar="PERCENT",
    help="The share of an outcome's marks that attains it.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the statistics and write no file.")
@click.pass_obj
def report(db: str | None, exam: str, no_feedback: bool, attainment: int, as_json: bool) -> None:
    """Write a report on the class, and feedback with worked solutions for each student.

    Example: examwright report midterm
    """
    import json

    from examwright.course.folder import open_course
    from examwright.course.marks.reports import FEEDBACK, load_statistics, write_report

    with open_course(db) as course:
        if as_json:
            _, statistics = load_statistics(course, exam, attainment / 100)
            click.echo(json.dumps(_statistics_json(statistics), indent=2))
            return
        with progress_bars() as progress:
            done = write_report(
                course,
                exam,
                feedback=not no_feedback,
                attainment=attainment / 100,
                progress=progress,
            )
    warn(done.warnings)
    warn(
        f"Check the key of {x.name}: {' '.join(x.doubts)}"
        for x in done.statistics.items
        if x.doubts
    )
    if done.statistics.pending:
        warn([f"Totals that still await a person: {done.statistics.pending}."])
    click.echo(done.report)
    if done.all_feedback:
        click.echo(done.all_feedback)
        click.echo(done.report.parent.parent / FEEDBACK)


def _statistics_json(statistics: "ClassStatistics") -> dict[str, Any]:
    items = [
        {
            "item": each.name,
            "template": each.place.asked.template,
            "step": each.place.asked.step,
            "students": each.students,
            "difficulty": each.difficulty,
            "discrimination": each.discrimination,
            "verdicts": each.verdicts,
            "mistakes": each.mistakes,
            "doubts": each.doubts,
        }
        for each in statistics.items
    ]
    return {
        "sat": len(statistics.percents),
        "absent": statistics.absent,
        "pending": statistics.pending,
        "percent": statistics.spread and vars(statistics.spread),
        "reliability": statistics.reliability,
        "standard_error": statistics.standard_error,
        "items": items,
        "outcomes": list(map(vars, statistics.outcomes)),
    }


COMMANDS = [results, report]
