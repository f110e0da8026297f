"""Looking at the exams that have been built, restoring one, and changing a student's id."""

from typing import Literal

import click

from examwright.cli.commands.mark import by_option, who
from examwright.cli.output import echo_json_rows, echo_table


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def exams(db: str | None, as_json: bool) -> None:
    """List the exams that have been built.

    Example: examwright exams
    """
    from examwright.course.exams.built_exams import list_exams
    from examwright.course.folder import open_course
    from examwright.course.online.course_zone import course_zone
    from examwright.course.online.times import zone_named

    with open_course(db) as course:
        found, zone = list_exams(course), zone_named(course_zone(course))
    if as_json:
        echo_json_rows(
            {
                "id": each.id,
                "title": each.title,
                "students": each.students,
                "forms": each.forms,
                "seed": each.seed,
                "built": each.built_at.isoformat(timespec="seconds"),
                "replaced": each.replaced_at and each.replaced_at.isoformat(timespec="seconds"),
            }
            for each in found
        )
    elif found:
        rows = (
            (
                each.id,
                str(each.students),
                str(each.forms),
                f"{each.built_at.astimezone(zone):%Y-%m-%d %H:%M}",
                each.title + (" (replaced)" if each.replaced_at else ""),
            )
            for each in found
        )
        echo_table(("Id", "Students", "Forms", "Built", "Title"), rows)
    else:
        click.echo("No exam has been built here. `examwright init` starts one.", err=True)


@click.command()
@click.argument("exam_id", metavar="EXAM")
@click.option("--student", metavar="ID", help="Only this student's, by id or paper code.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def key(db: str | None, exam_id: str, student: str | None, as_json: bool) -> None:
    """Show every student's right answers, and the range accepted for each.

    Example: examwright key midterm --student S001
    """
    from examwright.course.exams.built_exams import load_exam
    from examwright.course.folder import open_course
    from examwright.course.marks.manual_marks import find_student
    from examwright.exams.key import key_lines, key_rows

    with open_course(db) as course:
        student_id = None if student is None else find_student(course, exam_id, student)
        exam = load_exam(course, exam_id, student_id)
    if as_json:
        echo_json_rows(key_rows(exam))
    else:
        echo_table(("Student", "Paper", "Item", "Marks", "Answer", "Accepted"), key_lines(exam))


@click.command()
@click.argument("exam_id", metavar="EXAM")
@click.option("--dry-run", is_flag=True, help="Only show what would change.")
@click.pass_obj
def restore(db: str | None, exam_id: str, dry_run: bool) -> None:
    """Bring back papers that `build --replace` replaced, with their answers, marks and files.

    Example: examwright restore midterm~1
    """
    from examwright.course.exams.replacement import preview_restore, restore_exam
    from examwright.course.folder import open_course

    with open_course(db) as course:
        restoration = (preview_restore if dry_run else restore_exam)(course, exam_id)
    click.echo("\n".join(restoration.consequences))
    if dry_run:
        click.echo("Nothing was changed.", err=True)


@click.command("change-id")
@click.argument("old")
@click.argument("new")
@click.option(
    "--keep",
    type=click.Choice(["old", "new"]),
    help="Whose paper was sat, where an exam has one under each id.",
)
@click.option("--dry-run", is_flag=True, help="Only show what would change.")
@by_option
@click.pass_obj
def change_id(
    db: str | None,
    old: str,
    new: str,
    keep: Literal["old", "new"] | None,
    dry_run: bool,
    by: str | None,
) -> None:
    """Change a student's id in every exam. Their papers, marks, code and drills stay theirs.

    Example: examwright change-id S001 S101
    """
    from examwright.course.exams import student_ids
    from examwright.course.folder import open_course

    with open_course(db) as course:
        if dry_run:
            change = student_ids.preview_id_change(course, old, new, keep)
        else:
            change = student_ids.change_id(course, old, new, keep, who(by))
    click.echo("\n".join(change.consequences))
    advice = "Correct your roster too. Build again to print the new id on the papers."
    click.echo("Nothing was changed." if dry_run else advice, err=True)


COMMANDS = [exams, key, restore, change_id]
