"""Running an exam online from a terminal, beside a server that uses the same database."""

from typing import TYPE_CHECKING, Any

import click

from examwright.cli.output import echo_json_rows, echo_table, warn

if TYPE_CHECKING:
    from examwright.course.online.sittings import ExamStatus
    from examwright.course.online.submissions import PaperStatus

_exam = click.argument("exam_id", metavar="EXAM")
_undo = click.option("--undo", is_flag=True, help="Put back the times from before the last change.")


@click.command("open")
@_exam
@click.option("--at", metavar="TIME", help="'2030-03-14 09:30', or '09:30' today.  [default: now]")
@click.option("--until", metavar="TIME", help="When it closes.  [default: when you close it]")
@click.option("--minutes", type=int, help="Or close it this long after --at, or after now.")
@click.option(
    "--time-zone",
    default="",
    help="Such as Asia/Kolkata or IST.  [default: as set by `time-zone`, or this computer's]",
)
@_undo
@click.pass_obj
def open_(
    db: str | None,
    exam_id: str,
    at: str | None,
    until: str | None,
    minutes: int | None,
    time_zone: str,
    undo: bool,
) -> None:
    """Let students sit an exam in the browser, or change its times.

    Example: examwright open midterm --at "2030-03-14 09:30" --minutes 60
    """
    if until and minutes is not None:
        raise click.UsageError("Give --until or --minutes, not both.")
    if undo:
        _undo_times(db, exam_id, with_others=any((at, until, minutes, time_zone)))
        return
    from examwright.course.accounts.access_codes import choose_students
    from examwright.course.exams.built_exams import load_exam
    from examwright.course.folder import open_course
    from examwright.course.online.course_zone import chosen_zone, course_zone
    from examwright.course.online.exam_status import sketch_warning
    from examwright.course.online.sittings import load_exam_status, open_exam
    from examwright.course.online.times import parse_time

    with open_course(db) as course:
        zone = time_zone or load_exam_status(course, exam_id).sitting.zone or chosen_zone(course)
        opens_at = parse_time(at, zone or "") if at else None
        closes = parse_time(until, zone or "") if until else minutes
        exam_status = open_exam(course, exam_id, opens_at, closes, time_zone)
        usual_zone = course_zone(course)
        codeless = choose_students(course, exam_id)
        sketches = sketch_warning(load_exam(course, exam_id, papers=False))
    _say(exam_status)
    if not zone and usual_zone != exam_status.sitting.zone:
        mend = "Give --time-zone, or set one for every exam with `examwright time-zone`."
        warn([f"These times are in this computer's zone, not in {usual_zone}. {mend}"])
    if sketches:
        warn([sketches])
    if codeless:
        command = f"examwright slips {exam_status.exam.id}"
        warn([f"{len(codeless)} cannot sign in until you run `{command}`."])


@click.command()
@_exam
@click.option("--everyone", is_flag=True, help="End extra time too.")
@_undo
@click.pass_obj
def close(db: str | None, exam_id: str, everyone: bool, undo: bool) -> None:
    """Close an online exam now, leaving extra time to run on.

    Example: examwright close midterm
    """
    if undo:
        _undo_times(db, exam_id, with_others=everyone)
        return
    from examwright.course.folder import open_course
    from examwright.course.online.sittings import close_exam

    with open_course(db) as course:
        _say(close_exam(course, exam_id, everyone=everyone))


@click.command()
@_exam
@click.option("--student", "students", multiple=True, required=True, metavar="ID")
@click.option("--minutes", type=int, help="Extra time after the close, in place of any they had.")
@click.option("--hand-back", is_flag=True, help="Let them go on with a paper they have submitted.")
@click.pass_obj
def extend(
    db: str | None, exam_id: str, students: tuple[str, ...], minutes: int | None, hand_back: bool
) -> None:
    """Give students extra time in an online exam, or hand back a submitted paper.

    Example: examwright extend midterm --student S001 --minutes 15
    """
    if minutes is None and not hand_back:
        raise click.UsageError("Give --minutes, --hand-back or both.")
    from examwright.course.folder import open_course
    from examwright.course.online import sittings
    from examwright.course.online.times import stated

    with open_course(db) as course:
        exam_status = sittings.extend(course, exam_id, students, minutes, hand_back=hand_back)
    for student in students:
        paper_status = exam_status.paper_status(student)
        deadline, extra = paper_status.deadline, paper_status.online_paper.submission.extra_minutes
        ends = f", until {stated(deadline, exam_status.sitting.zone)}" if deadline else ""
        student = paper_status.online_paper.student_id
        click.echo(f"{student}: {extra} extra minutes{ends} ({paper_status.state}).")
        if advice := paper_status.too_little_time:
            warn([advice])
        if minutes and paper_status.state == "submitted":
            command = f"examwright extend {exam_status.exam.id} --student {student} --hand-back"
            warn([f"{student} has submitted, so the paper stays locked. `{command}` unlocks it."])


@click.command()
@_exam
@click.option("--withdraw", is_flag=True, help="Hide them again.")
@click.pass_obj
def release(db: str | None, exam_id: str, withdraw: bool) -> None:
    """Show each student their marks and worked solutions in the browser.

    Example: examwright release midterm
    """
    from examwright.course.folder import open_course
    from examwright.course.online import sittings

    with open_course(db) as course:
        if withdraw:
            exam_status = sittings.withdraw_release(course, exam_id)
            click.echo(f"{exam_status.exam.id}: Students cannot see its marks or solutions.")
            return
        marks = sittings.release(course, exam_id)
        _say(sittings.load_exam_status(course, exam_id))
    if pending := sum(bool(each.pending) for each in marks.sat):
        warn([f"Totals that still await a person, and are shown as not final: {pending}."])


@click.command()
@_exam
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def sitting(db: str | None, exam_id: str, as_json: bool) -> None:
    """Show who has started and submitted an online exam, with their receipts.

    Example: examwright sitting midterm
    """
    from examwright.course.folder import open_course
    from examwright.course.online.sittings import load_exam_status

    with open_course(db) as course:
        exam_status = load_exam_status(course, exam_id)
    rows = [_row(each) for each in exam_status.paper_statuses]
    if as_json:
        echo_json_rows(rows)
        return
    _say(exam_status)
    shown = ("student", "name", "state", "answered", "extra_minutes", "receipt")
    header = [each.replace("_", " ").capitalize() for each in shown]
    echo_table(header, ([str(row[each] or "") for each in shown] for row in rows))
    for row in (each for each in rows if each["late"]):
        command = f"examwright versions {exam_status.exam.id} --student {row['student']}"
        warn([f"Changes to {', '.join(row['late'])} arrived too late to count: `{command}`."])


@click.command("time-zone")
@click.argument("zone", default="")
@click.pass_obj
def time_zone_(db: str | None, zone: str) -> None:
    """Show or set the course's time zone, in which all times are typed and shown.

    Example: examwright time-zone India
    """
    from examwright.course.folder import open_course
    from examwright.course.online.course_zone import course_zone, set_course_zone
    from examwright.course.online.times import now, stated

    with open_course(db) as course:
        name = set_course_zone(course, zone) if zone.strip() else course_zone(course)
    click.echo(f"{name}, where it is {stated(now(), name)}.")


def _undo_times(db: str | None, exam_id: str, with_others: bool) -> None:
    if with_others:
        raise click.UsageError("Give --undo alone.")
    from examwright.course.folder import open_course
    from examwright.course.online.sittings import undo_times

    with open_course(db) as course:
        _say(undo_times(course, exam_id))


def _say(exam_status: "ExamStatus") -> None:
    click.echo(f"{exam_status.exam.id}: {exam_status.summary}")


def _row(paper_status: "PaperStatus") -> dict[str, Any]:
    online_paper, own = paper_status.online_paper, paper_status.online_paper.submission
    times = {
        "started": own.started_at,
        "submitted": own.submitted_at,
        "closes": paper_status.deadline,
    }
    return {
        "student": online_paper.student_id,
        "name": online_paper.name,
        "state": paper_status.state,
        "answered": paper_status.answered,
        "extra_minutes": own.extra_minutes,
        **{name: at and at.isoformat(timespec="seconds") for name, at in times.items()},
        "receipt": paper_status.receipt if own.started_at else None,
        "late": paper_status.late,
    }


COMMANDS = [open_, close, extend, release, sitting, time_zone_]
