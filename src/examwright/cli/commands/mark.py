"""`mark`: what a person decides about marks."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click

from examwright.cli.encoding_option import encoding_option
from examwright.cli.output import echo_json_rows, echo_table, warn
from examwright.errors import Conflict, UserError
from examwright.text.plurals import counted

if TYPE_CHECKING:
    from examwright.course.folder import Course
    from examwright.course.marks.manual_marks import MarkEdit

_USAGE = """\b
  examwright mark EXAM STUDENT ITEM MARKS --why TEXT
  examwright mark EXAM STUDENT ITEM [MARKS] --rubric LINES
  examwright mark EXAM STUDENT ITEM --answer TEXT
  examwright mark EXAM --sheet FILE --why TEXT
  examwright mark EXAM --undo-sheet NAME
  examwright mark EXAM --drop ITEM --why TEXT
  examwright mark EXAM --give-everyone ITEM --why TEXT
  examwright mark EXAM [STUDENT] ITEM --undo
  examwright mark EXAM [STUDENT [ITEM]] --history"""
# How many words each way of marking takes after the exam.
_WORDS = {
    "marks": (3,),
    "rubric": (2, 3),
    "answer": (2,),
    "sheet": (0,),
    "undo_sheet": (0,),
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
@click.option("--rubric", metavar="LINES", help="The lines of the rubric that are met: 1,3.")
@click.option("--answer", metavar="TEXT", help="Say what the answer is, and have it marked.")
@click.option("--sheet", type=click.Path(path_type=Path), help="A table: id, item, marks[, why].")
@click.option("--column", multiple=True, metavar="HEADER=ITEM", help="Map a column of the sheet.")
@encoding_option
@click.option("--every-cell", is_flag=True, help="Enter even cells that only repeat a mark.")
@click.option(
    "--conflicts",
    type=click.Choice(["ask", "keep", "replace"]),
    help="What to do where a person has given another mark.  [default: ask, at a terminal]",
)
@click.option("--dry-run", is_flag=True, help="Check the sheet and store nothing.")
@click.option("--undo-sheet", metavar="NAME", help="Take back a sheet, by the name it was given.")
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
        elif way == "undo_sheet":
            from examwright.course.marks.mark_sheets import undo_sheet

            click.echo(undo_sheet(course, exam, options[way], by=who(options["by"])))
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
    if (options["encoding"] or options["every_cell"]) and ways != ["sheet"]:
        raise click.UsageError("--encoding and --every-cell go with --sheet.")
    if options["as_json"] and ways != ["history"]:
        raise click.UsageError("--json goes with --history.")
    return ways[0]


def _for_one(
    course: "Course", exam: str, words: tuple[str, ...], why: str, options: dict[str, Any]
) -> None:
    from examwright.cli.marks import echo_lines, total_text
    from examwright.course.marks import manual_marks
    from examwright.exchange.student_lookup import visible

    student = manual_marks.find_student(course, exam, words[0])
    if options["undo"]:
        by = who(options["by"])
        done = manual_marks.undo_item(course, exam, student, words[1], why=why, by=by)
        click.echo(f"Took back {visible(done.undone)}.")
    elif edit := _change(course, exam, (student, *words[1:]), why, options):
        done = edit
        warn(["That is how it stood already, so nothing was stored."] * (not edit.is_change))
    else:
        click.echo("The stored mark is kept.")
        return
    if done.line:
        echo_lines((done.after, each) for each in (done.line, *done.others_changed))
    click.echo(f"Total: {total_text(done.after)} (was {total_text(done.before)})")
    if done.before.total is None:
        warn([f"{student} had no answers on record, and now counts as present."])


def _change(
    course: "Course", exam: str, words: tuple[str, ...], why: str, options: dict[str, Any]
) -> "MarkEdit | None":
    """Make the change, or return None if another marker's mark is chosen over it."""
    from examwright.cli.conflicts import conflict_policy, prefers_own
    from examwright.course.marks.decisions import decision_name
    from examwright.course.marks.manual_marks import ItemChange, change_item
    from examwright.exchange.student_lookup import visible

    student, label, *marks = words
    change = ItemChange(options["answer"], next(iter(marks), None), _ticks(options["rubric"]), why)
    enter = partial(change_item, course, exam, student, label, change, by=who(options["by"]))
    policy, version = conflict_policy(options["conflicts"]), None
    while True:  # the mark may change again while the question is being answered
        try:
            done = enter(version=version, unless_marked=version is None)
        except Conflict as conflict:
            if not prefers_own(conflict.differences[0], policy or "replace"):
                return None
            version = conflict.version["version"]
        else:
            old = done.before.lines.get(done.label)
            if done.is_new_mark and old and old.hand_mark:
                replaced = visible(decision_name(old.hand_mark))
                click.echo(f"This replaces {replaced}, which --undo brings back.", err=True)
            return done


def _ticks(lines: str | None) -> tuple[int, ...] | None:
    if lines is None:
        return None
    numbers = lines.replace(",", " ").split()
    if not all(each.isdecimal() and len(each) < 4 for each in numbers):
        raise click.UsageError("--rubric takes the numbers of lines, from 1, such as 1,3.")
    return tuple(int(each) - 1 for each in numbers)


def _for_everyone(
    course: "Course",
    exam: str,
    label: str,
    action: Literal["drop", "give-everyone", "undo"],
    why: str,
    by: str,
) -> None:
    from examwright.course.marks.class_decisions import decide_for_everyone

    done = decide_for_everyone(course, exam, label, action, why=why, by=by)
    asked = done.places[0].asked
    opening = {"drop": "Dropped", "give-everyone": "Gave everyone the marks for"}.get(action)
    said = f"{opening} {done.name} ({asked.step} of {asked.template})."
    click.echo(said if opening else done.undone)


def _sheet(course: "Course", exam: str, why: str, options: dict[str, Any]) -> None:
    from examwright.cli.conflicts import both_sides, conflict_policy, prefers_own
    from examwright.cli.marks import echo_attention
    from examwright.course.marks.mark_sheets import KEEP_STORED, USE_SHEET, enter_sheet
    from examwright.exchange.responses import parse_column_map
    from examwright.exchange.spreadsheets import read_table

    path, dry_run = options["sheet"], options["dry_run"]
    enter = partial(
        enter_sheet,
        *(course, exam, read_table(path, options["encoding"])),
        why=why or f"From {path.name}",
        by=who(options["by"]),
        columns=parse_column_map(options["column"]),
        every_cell=options["every_cell"],
    )
    policy, choices = conflict_policy(options["conflicts"]), None
    if policy and not (dry_run and policy == "ask"):
        choices = {
            each.key: USE_SHEET if prefers_own(each.difference, policy) else KEEP_STORED
            for each in enter(dry_run=True).disagreements
        }
    try:
        done = enter(dry_run=dry_run, choices=choices)
    except Conflict as conflict:
        click.echo("\n".join(map(both_sides, conflict.differences)), err=True)
        mend = "Nothing was entered. Choose with --conflicts ask, keep or replace."
        raise UserError(conflict.cause, mend, file=str(path)) from None
    if choices is None:
        opening = "The sheet disagrees on" if dry_run else "The sheet has replaced the mark for"
        warn(f"{opening} {both_sides(each.difference)}" for each in done.disagreements)
    warn(f"{path}: {notice}" for notice in done.notices)
    said = f"{'Would enter' if dry_run else 'Entered'} {counted(done.entered, 'mark')}"
    said += f"; {done.unchanged} had been entered already" * bool(done.unchanged)
    click.echo(said + (f"; {counted(done.kept, 'stored mark')} kept." if done.kept else "."))
    if done.batch and not dry_run:
        undo = f"examwright mark {exam} --undo-sheet {done.batch}"
        click.echo(f"To take the sheet back: {undo}", err=True)
    echo_attention(done.marks)


def _history(course: "Course", exam: str, words: tuple[str, ...], as_json: bool) -> None:
    from examwright.course.marks.history import history
    from examwright.course.marks.json_rows import number
    from examwright.course.marks.manual_marks import find_student
    from examwright.course.online.course_zone import course_zone
    from examwright.course.online.times import zone_named
    from examwright.exchange.student_lookup import visible

    student = find_student(course, exam, words[0]) if words else None
    events = history(course, exam, student, words[1] if words[1:] else None)
    if as_json:
        echo_json_rows(
            vars(each)
            | {"at": each.at.isoformat()}
            | {"marks": number(each.marks), "new_marks": number(each.new_marks)}
            for each in events
        )
        return
    zone = zone_named(course_zone(course))
    rows = (
        [
            f"{each.at.astimezone(zone):%Y-%m-%d %H:%M}",
            each.student or f"all of form {each.form}",
            each.item,
            each.what,
            visible(each.who),
            visible(each.details),
        ]
        for each in events
    )
    echo_table(["When", "Student", "Item", "What", "By", "Why"], rows)


COMMANDS = [mark]
