"""`mark`: what a person decides about marks."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from examwright.cli.output import echo_json_rows, echo_table, warn
from examwright.text.plurals import counted

if TYPE_CHECKING:
    from examwright.course.folder import Course

_USAGE = """\b
  examwright mark EXAM STUDENT ITEM MARKS --why TEXT
  examwright mark EXAM STUDENT ITEM --answer TEXT
  examwright mark EXAM --sheet FILE --why TEXT
  examwright mark EXAM --drop ITEM --why TEXT
  examwright mark EXAM --give-everyone ITEM --why TEXT
  examwright mark EXAM [STUDENT] ITEM --undo
  examwright mark EXAM [STUDENT [ITEM]] --history"""
# How many words each way of marking takes after the exam.
_WORDS = {
    "marks": (3,),
    "answer": (2,),
    "sheet": (0,),
    "drop": (0,),
    "give_everyone": (0,),
    "undo": (1, 2),
    "history": (0, 1, 2),
}

by_option = click.option("--by", help="Who decided.  [default: your login name]")


def who(by: str | None) -> str:
    import getpass

    try:
        return by or getpass.getuser()
    except (OSError, KeyError, ImportError):
        raise click.UsageError("Your login name is not known: pass --by NAME.") from None


@click.command(epilog=f"The ways to use it:\n\n{_USAGE}")
@click.argument("exam")
@click.argument("words", nargs=-1, metavar="[STUDENT] [ITEM] [MARKS]")
@click.option("--why", default="", help="The reason, which the student is shown.")
@by_option
@click.option("--answer", metavar="TEXT", help="Say what the answer is, and have it marked.")
@click.option("--sheet", type=click.Path(path_type=Path), help="A table: id, item, marks[, why].")
@click.option("--column", multiple=True, metavar="HEADER=ITEM", help="Map a column of the sheet.")
@click.option("--dry-run", is_flag=True, help="Check the sheet and store nothing.")
@click.option("--drop", metavar="ITEM", help="Take an item out of every total: 2b, or A:2b.")
@click.option("--give-everyone", metavar="ITEM", help="Give its marks to all who sat the exam.")
@click.option("--undo", is_flag=True, help="Take back the latest decision on an item.")
@click.option("--history", is_flag=True, help="List who changed what, when and why.")
@click.option("--json", "as_json", is_flag=True, help="Print the history as JSON.")
@click.pass_obj
def mark(db: str | None, /, exam: str, words: tuple[str, ...], why: str, **options: Any) -> None:
    """Enter or override marks, drop an item, or give everyone its marks.

    Example: examwright mark midterm S014 2b 1.5 --why "Right method, one slip"
    """
    way = _way(words, options)
    from examwright.course.folder import open_course

    with open_course(db) as course:
        if way == "history":
            _history(course, exam, words, options["as_json"])
        elif way == "sheet":
            _sheet(course, exam, why, options)
        elif way == "drop":
            _for_everyone(course, exam, options[way], "drop", why, who(options["by"]))
        elif way == "give_everyone":
            _for_everyone(course, exam, options[way], "give-everyone", why, who(options["by"]))
        elif way == "undo" and len(words) == 1:
            _for_everyone(course, exam, words[0], "undo", why, who(options["by"]))
        else:
            _for_one(course, exam, words, why, options)


def _way(words: tuple[str, ...], options: dict[str, Any]) -> str:
    ways = [name for name in _WORDS if options.get(name) not in (None, False)] or ["marks"]
    if ways[1:] or len(words) not in _WORDS[ways[0]]:
        raise click.UsageError(f"Use it in one of these ways:{_USAGE[1:]}")
    if (options["dry_run"] or options["column"]) and ways != ["sheet"]:
        raise click.UsageError("--dry-run and --column go with --sheet.")
    if options["as_json"] and ways != ["history"]:
        raise click.UsageError("--json goes with --history.")
    return ways[0]


def _for_one(
    course: "Course", exam: str, words: tuple[str, ...], why: str, options: dict[str, Any]
) -> None:
    from examwright.cli.marks import echo_lines, total_text
    from examwright.course.marks import manual_marks

    student, label, by = (
        manual_marks.find_student(course, exam, words[0]),
        words[1],
        who(options["by"]),
    )
    if options["undo"]:
        done = manual_marks.undo_mark(course, exam, student, label, why=why, by=by)
    elif options["answer"] is not None:
        done = manual_marks.correct_answer(
            course, exam, student, label, options["answer"], why=why, by=by
        )
    else:
        done = manual_marks.enter_mark(course, exam, student, label, words[2], why=why, by=by)
    was = {label: line.marks for label, line in done.before.lines.items()}
    lines = done.after.lines.values()
    echo_lines((done.after, x) for x in lines if x is done.line or x.marks != was.get(x.label, 0))
    click.echo(f"Total: {total_text(done.after)} (was {total_text(done.before)})")
    if done.before.total is None:
        warn([f"{student} had no answers on record, and now counts as present."])


def _for_everyone(
    course: "Course",
    exam: str,
    label: str,
    action: Literal["drop", "give-everyone", "undo"],
    why: str,
    by: str,
) -> None:
    from examwright.course.exams.built_exams import load_exam
    from examwright.course.marks.manual_marks import decide_for_everyone
    from examwright.grading.places import name_of

    places = decide_for_everyone(course, exam, label, action, why=why, by=by)
    name, asked = name_of(load_exam(course, exam, papers=False), places), places[0].asked
    done = {"drop": "Dropped", "give-everyone": "Gave everyone the marks for"}
    opening = done.get(action, "Took back the last decision on")
    click.echo(f"{opening} {name} ({asked.step} of {asked.template}).")


def _sheet(course: "Course", exam: str, why: str, options: dict[str, Any]) -> None:
    from examwright.cli.marks import echo_attention
    from examwright.course.marks.manual_marks import enter_sheet
    from examwright.exchange.responses import parse_column_map
    from examwright.exchange.spreadsheets import read_table

    path, dry_run = options["sheet"], options["dry_run"]
    done = enter_sheet(
        course,
        exam,
        read_table(path),
        why=why or f"From {path.name}",
        by=who(options["by"]),
        columns=parse_column_map(options["column"]),
        dry_run=dry_run,
    )
    warn(f"{path}: {notice}" for notice in done.notices)
    same = f"; {done.unchanged} had been entered already" if done.unchanged else ""
    click.echo(f"{'Would enter' if dry_run else 'Entered'} {counted(done.entered, 'mark')}{same}.")
    echo_attention(done.marks)


def _history(course: "Course", exam: str, words: tuple[str, ...], as_json: bool) -> None:
    from examwright.course.marks.history import history
    from examwright.course.marks.json_rows import number
    from examwright.course.marks.manual_marks import find_student

    student = find_student(course, exam, words[0]) if words else None
    events = history(course, exam, student, words[1] if words[1:] else None)
    if as_json:
        echo_json_rows(
            {**vars(each), "at": each.at.isoformat(), "marks": number(each.marks)}
            for each in events
        )
        return
    rows = (
        [
            f"{each.at.astimezone():%Y-%m-%d %H:%M}",
            each.student or f"all of form {each.form}",
            each.item,
            f"mark {number(each.marks)}" if each.action == "mark" else each.action,
            each.by,
            each.why,
        ]
        for each in events
    )
    echo_table(["When", "Student", "Item", "What", "By", "Why"], rows)


COMMANDS = [mark]
