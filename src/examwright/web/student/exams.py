"""A student's pages. None takes a student's id, so none can be asked for another's paper."""

from collections.abc import Mapping
from dataclasses import dataclass

from flask import Blueprint, abort, flash, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf
from werkzeug import Response

from examwright.course.online import answer_history, saves, submissions
from examwright.course.online.submissions import NotWriting, PaperStatus
from examwright.errors import Conflict, Difference, UserError
from examwright.exams.model import Heading
from examwright.web.access import open_to, student_id
from examwright.web.answer_boxes import ReadAs
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.paper_state import answers_json, clock_json, reading
from examwright.web.paper_view import page_paper
from examwright.web.repeated_posts import repeatable
from examwright.web.sent_answers import base_field, edits_in_form, edits_in_json
from examwright.web.site import course

pages = Blueprint("exams", __name__, url_prefix="/exams")


@dataclass(frozen=True)
class AnswerLine:
    """A line of the list of answers that is checked before submitting, and kept as a receipt."""

    label: str
    typed: str
    reading: ReadAs


@pages.get("")
@open_to("students")
def index() -> ResponseReturnValue:
    paper_statuses = submissions.paper_statuses_of(course(), _student())
    return render_template("exams/list.html", exams=[(x, _heading(x)) for x in paper_statuses])


@pages.get("/<exam_id>")
@open_to("students")
def exam(exam_id: str) -> ResponseReturnValue:
    """The cover, the paper, the receipt or the result: whichever the time allows."""
    paper_status = _paper_status(exam_id)
    if paper_status.state == "writing":
        return _paper(paper_status, {})
    if paper_status.state == "released":
        return _result(paper_status)
    if paper_status.state in ("submitted", "closed"):
        return _to(".receipt", paper_status)
    return _render("cover", paper_status, heading=_heading(paper_status))


@pages.post("/<exam_id>/start")
@repeatable
@open_to("students")
def start(exam_id: str) -> ResponseReturnValue:
    try:
        submissions.start(course(), exam_id, _student())
    except NotWriting as error:
        flash(str(error), "bad")
    return redirect(url_for(".exam", exam_id=exam_id), 303)


@pages.post("/<exam_id>/answers")
@repeatable
@open_to("students")
def save(exam_id: str) -> ResponseReturnValue:
    return _save_typing(exam_id) if request.is_json else _save_form(_paper_status(exam_id))


@pages.get("/<exam_id>/clock")
@open_to("students")
def clock(exam_id: str) -> ResponseReturnValue:
    """The paper's state, with its answers if they are no longer of the `revision` asked about."""
    try:
        paper_status = _paper_status(exam_id)
    except submissions.NoSuchExam as error:
        # With the id, a page can tell a withdrawn paper from somebody else's sign-in.
        return jsonify(error=str(error), student=_student()), 404
    told = clock_json(paper_status)
    if request.args.get("revision", paper_status.revision) != paper_status.revision:
        told["answers"] = answers_json(paper_status)
    # The page's own token ends if the student signs in again in another tab.
    return jsonify(**told, csrf=generate_csrf())


@pages.route("/<exam_id>/submit", methods=["GET", "POST"])
@repeatable
@open_to("students")
def submit(exam_id: str) -> ResponseReturnValue:
    paper_status = _paper_status(exam_id)
    if paper_status.state != "writing":
        return _to(".exam", paper_status)
    if request.method != "POST":
        return _answers_page("check", paper_status)
    try:
        submissions.submit(course(), exam_id, _student(), request.form.get("receipt", ""))
    except UserError as error:
        if error.file:
            raise
        flash(str(error), "bad")
        return _to(".submit", paper_status)
    return _to(".receipt", paper_status)


@pages.get("/<exam_id>/receipt")
@open_to("students")
def receipt(exam_id: str) -> ResponseReturnValue:
    paper_status = _paper_status(exam_id)
    if paper_status.state not in ("submitted", "closed", "released"):
        return _to(".exam", paper_status)
    if not paper_status.online_paper.submission.started_at:
        return _render("receipt", paper_status, heading=_heading(paper_status), answers=[])
    return _answers_page("receipt", paper_status)


@pages.get("/<exam_id>/versions")
@open_to("students")
def versions(exam_id: str) -> ResponseReturnValue:
    paper_status = _paper_status(exam_id)
    if not paper_status.online_paper.submission.started_at:
        return _to(".exam", paper_status)
    histories = answer_history.load_history(course(), paper_status, request.args.get("item"))
    return _render("versions", paper_status, heading=_heading(paper_status), histories=histories)


@pages.post("/<exam_id>/versions")
@open_to("students")
def restore(exam_id: str) -> ResponseReturnValue:
    paper_status, label = _paper_status(exam_id), request.form.get("item", "")
    if request.form.get("paper") != paper_status.online_paper.paper_code:
        raise submissions.OtherPaper
    with flashing_errors():
        number = request.form.get("version", -1, int)
        answer_history.restore_version(course(), paper_status, label, number)
        flash_notice(f"Version {number} is now your answer to {label}.")
    return _to(".exam", paper_status, _anchor=f"item-{label}")


def _save_typing(exam_id: str) -> ResponseReturnValue:
    paper_code, edits = edits_in_json()
    try:
        saved = saves.save(course(), exam_id, _student(), paper_code, edits)
    except submissions.OtherPaper as error:
        return jsonify(error=str(error)), 403
    revision = saved.before.revision
    is_behind = request.get_json().get("revision", revision) != revision
    told = clock_json(saved.after) | {"outcomes": saved.outcomes}
    told["answers"] = answers_json(saved.after, None if is_behind else edits)
    if not saved.after.is_writing:
        return jsonify(**told, error=saved.after.refusal), 409
    return jsonify(told)


def _save_form(paper_status: PaperStatus) -> ResponseReturnValue:
    online_paper = paper_status.online_paper
    if not online_paper.submission.started_at and paper_status.state in ("waiting", "ready"):
        return _to(".exam", paper_status)
    own = submissions.own_paper(course(), online_paper)
    edits, code = edits_in_form(own), request.form.get("paper", "")
    typed = {label: each.text for label, each in edits.items()}
    try:
        saved = saves.save(course(), online_paper.exam_id, online_paper.student_id, code, edits)
    except saves.TooLong as error:
        return _paper(paper_status, typed, error), 422
    unsaved = {label: typed[label] for label, each in saved.outcomes.items() if each != "saved"}
    if not saved.after.is_writing:
        lost = f" Your changes to {', '.join(unsaved)} were not saved." if unsaved else ""
        flash(f"{saved.after.refusal}{lost}", "bad" if unsaved else "warn")
        return _to(".exam", paper_status)
    if "conflict" in saved.outcomes.values():
        raise _conflict(saved, typed)
    for label, text in unsaved.items():
        most = saves.longest_answer(own.places[label].item.part.is_written)
        return _paper(saved.after, unsaved, saves.TooLong(label, text, most)), 422
    then = request.form.get("then", "")
    if then == "submit":
        return _to(".submit", paper_status)
    return _to(".exam", paper_status, _anchor=f"question-{then}" if then.isdecimal() else None)


def _conflict(saved: saves.SaveResult, typed: Mapping[str, str]) -> Conflict:
    stored = saved.after.online_paper.submission.answers
    labels = [label for label, outcome in saved.outcomes.items() if outcome == "conflict"]
    return Conflict(
        f"Your answer to {', '.join(labels)} has been changed in another window.",
        differences=[Difference(f"Answer to {x}", stored[x].text, typed[x]) for x in labels],
        version={base_field(label): str(stored[label].stamp) for label in labels},
    )


def _paper(
    paper_status: PaperStatus, unsaved: Mapping[str, str], error: UserError | None = None
) -> str:
    own = submissions.own_paper(course(), paper_status.online_paper)
    return _render(
        "paper",
        paper_status,
        heading=own.exam.heading,
        paper=page_paper(own.exam, own.paper, {**paper_status.typed, **unsaved}),
        choices=own.choices,
        stored=answers_json(paper_status),
        unsaved=unsaved,
        decimal_mark=own.exam.rules.decimal_mark,
        error=error,
    )


def _result(paper_status: PaperStatus) -> str:
    issued, result = submissions.released_result(course(), paper_status)
    typed = {label: line.typed or "" for label, line in result.lines.items()}
    paper = page_paper(issued, result.paper, typed, solutions=True)
    return _render("result", paper_status, heading=issued.heading, paper=paper, result=result)


def _answers_page(name: str, paper_status: PaperStatus) -> str:
    own, typed = submissions.own_paper(course(), paper_status.online_paper), paper_status.typed
    texts = {label: typed.get(label, "") for label in own.places}
    answers = [AnswerLine(label, text, reading(own, label, text)) for label, text in texts.items()]
    return _render(
        name, paper_status, heading=own.exam.heading, answers=answers, progress=own.progress(typed)
    )


def _student() -> str:
    return student_id() or abort(401)


def _paper_status(exam_id: str) -> PaperStatus:
    return submissions.find_paper_status(course(), exam_id, _student())


def _heading(paper_status: PaperStatus) -> Heading:
    return submissions.own_paper(course(), paper_status.online_paper).exam.heading


def _render(name: str, paper_status: PaperStatus, **context: object) -> str:
    return render_template(
        f"exams/{name}.html", paper_status=paper_status, clock=clock_json(paper_status), **context
    )


def _to(endpoint: str, paper_status: PaperStatus, _anchor: str | None = None) -> Response:
    return redirect(
        url_for(endpoint, exam_id=paper_status.online_paper.exam_id, _anchor=_anchor), 303
    )
