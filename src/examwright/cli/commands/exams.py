"""Looking at the exams that have been built."""

import click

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

    with open_course(db) as course:
        found = list_exams(course)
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
                f"{each.built_at.astimezone():%Y-%m-%d %H:%M}",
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


COMMANDS = [exams, key]
