"""The earlier versions of a student's online answers."""

from typing import TYPE_CHECKING, Any

import click

from examwright.cli.commands.mark import by_option, who
from examwright.cli.output import echo_json_rows, echo_table

if TYPE_CHECKING:
    from examwright.course.online.answer_history import AnswerVersion, ItemHistory


@click.command()
@click.argument("exam_id", metavar="EXAM")
@click.option("--student", required=True, metavar="ID")
@click.option("--item", metavar="LABEL", help="Only this item's, each in full.")
@click.option("--all", "every", is_flag=True, help="Also those that the next only added to.")
@click.option("--restore", type=int, metavar="N", help="Make version N of --item the answer.")
@by_option
@click.option("--json", "as_json", is_flag=True, help="Print JSON, with every version.")
@click.pass_obj
def versions(
    db: str | None,
    exam_id: str,
    student: str,
    item: str | None,
    every: bool,
    restore: int | None,
    by: str | None,
    as_json: bool,
) -> None:
    """List the versions of a student's online answers, or put one back.

    Example: examwright versions midterm --student S001
    """
    if restore is not None and not item:
        raise click.UsageError("Give --item with --restore.")
    from examwright.course.folder import open_course
    from examwright.course.online.answer_history import load_history, restore_version
    from examwright.course.online.sittings import load_exam_status
    from examwright.course.online.times import stated
    from examwright.exchange.notices import quoted

    with open_course(db) as course:
        exam_status = load_exam_status(course, exam_id)
        paper_status = exam_status.paper_status(student)
        if item and restore is not None:
            restore_version(course, paper_status, item, restore, who(by))
        histories = load_history(course, paper_status, item)
    if as_json:
        echo_json_rows(_row(each, x) for each in histories for x in each.versions)
        return
    rows = [
        (
            each.label,
            str(version.number),
            stated(version.received_at, exam_status.sitting.zone, seconds=True),
            each.describe(version),
            version.text,
        )
        for each in histories
        for version in (each.versions if every else each.main_versions)
    ]
    if not rows:
        click.echo("Nothing has been typed online.")
    elif item:
        for _, number, at, about, text in rows:
            printable = "".join(x if x.isprintable() or x in "\n\t" else " " for x in text)
            click.echo(f"Version {number}, {at}. {about}.\n{printable}\n")
    else:
        header = ("Item", "Version", "Arrived", "State", "Text")
        echo_table(header, ((*row[:-1], quoted(row[-1])) for row in rows))


def _row(history: "ItemHistory", version: "AnswerVersion") -> dict[str, Any]:
    return {
        "item": version.label,
        "version": version.number,
        "arrived": version.received_at.isoformat(timespec="seconds"),
        "outcome": version.outcome,
        "current": version == history.current,
        "restored_by": version.restored_by or None,
        "text": version.text,
    }


COMMANDS = [versions]
