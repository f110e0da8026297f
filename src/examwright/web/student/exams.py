"""A student's pages. None takes a student's id, so none can be asked for another's paper."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from flask import Blueprint, abort, flash, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from flask_wtf.csrf import generate_csrf
from werkzeug import Response

from examwright.course.online import submissions
from examwright.course.online.submissions import (
    LAST_STAMP,
    NOW,
    NotWriting,
    PaperStatus,
    SavedAnswer,
)
from examwright.course.online.submissions import milliseconds as ms
from examwright.course.online.times import now, stated
from examwright.errors import UserError
from examwright.exams.model import Heading
from examwright.web.access import open_to, student_id
from examwright.web.answer_boxes import ReadAs, reading_of, typed_in
from examwright.web.filters import fingerprint
from examwright.web.paper_view import page_paper
from examwright.web.site import course

pages = Blueprint("exams", __name__, url_prefix="/exams")

_READINGS_REMEMBERED = 50_000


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
        return _paper(paper_status, paper_status.typed)
    if paper_status.state == "released":
        return _result(paper_status)
    if paper_status.state in ("submitted", "closed"):
        return _to(".receipt", paper_status)
    return _render("cover", paper_status, heading=_heading(paper_status))


@pages.post("/<exam_id>/start")
@open_to("students")
def start(exam_id: str) -> ResponseReturnValue:
    try:
        submissions.start(course(), exam_id, _student())
    except NotWriting as error:
        flash(str(error), "bad")
    return redirect(url_for(".exam", exam_id=exam_id), 303)


@pages.post("/<exam_id>/answers")
@open_to("students")
def save(exam_id: str) -> ResponseReturnValue:
    return _save_typing(exam_id) if request.is_json else _save_form(_paper_status(exam_id))


@pages.get("/<exam_id>/clock")
@open_to("students")
def clock(exam_id: str) -> ResponseReturnValue:
    """It gives a token too, as the page's own ends if the student signs in again elsewhere."""
    return jsonify(**_clock(_paper_status(exam_id)), csrf=generate_csrf())


@pages.route("/<exam_id>/submit", methods=["GET", "POST"])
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


def _save_typing(exam_id: str) -> ResponseReturnValue:
    paper_code, answers = _sent_as_json()
    try:
        saved = submissions.save(course(), exam_id, _student(), paper_code, answers)
    except submissions.OtherPaper as error:
        return jsonify(error=str(error)), 403
    except NotWriting as error:
        return jsonify(**_clock(_paper_status(exam_id)), error=str(error)), 409
    own, held = (
        submissions.own_paper(course(), saved.online_paper),
        saved.online_paper.submission.answers,
    )
    told = {}
    for label in answers:
        reading = _reading(own, label, held[label].text)
        told[label] = {**held[label]._asdict(), "says": reading.says, "refused": reading.is_refused}
    return jsonify(**_clock(saved), answers=told)


def _sent_as_json() -> tuple[str, dict[str, SavedAnswer]]:
    try:
        sent = request.get_json()
        answers = {
            label: SavedAnswer(x["text"], x["stamp"]) for label, x in sent["answers"].items()
        }
    except (TypeError, KeyError, AttributeError, RecursionError):
        abort(400)
    for text, stamp in answers.values():
        if not (isinstance(text, str) and type(stamp) is int and 0 < stamp <= LAST_STAMP):
            abort(400)
    return str(sent.get("paper")), answers


def _save_form(paper_status: PaperStatus) -> ResponseReturnValue:
    """Only what was changed on the page is saved, so an old page undoes nothing newer."""
    if paper_status.state in ("waiting", "ready"):
        return _to(".exam", paper_status)
    online_paper, changed = paper_status.online_paper, {}
    if request.form.get("paper") != online_paper.paper_code:
        raise submissions.OtherPaper
    for label, place in submissions.own_paper(course(), online_paper).places.items():
        text, shown = typed_in(request.form, place.item), request.form.get(f"shown-{label}")
        if shown is not None and fingerprint(text) != shown:
            changed[label] = text
    answers = {label: SavedAnswer(text, NOW) for label, text in changed.items()}
    try:
        submissions.save(
            course(),
            online_paper.exam_id,
            online_paper.student_id,
            online_paper.paper_code,
            answers,
        )
    except NotWriting as error:
        lost = f" Your changes to {', '.join(changed)} were not saved." if changed else ""
        flash(f"{error}{lost}", "bad" if changed else "warn")
        return _to(".exam", paper_status)
    except UserError as error:
        if error.file:
            raise
        return _paper(paper_status, paper_status.typed | changed, error), 422
    then = request.form.get("then", "")
    if then == "submit":
        return _to(".submit", paper_status)
    return _to(".exam", paper_status, _anchor=f"question-{then}" if then.isdecimal() else None)


def _paper(paper_status: PaperStatus, typed: dict[str, str], error: UserError | None = None) -> str:
    own = submissions.own_paper(course(), paper_status.online_paper)
    return _render(
        "paper",
        paper_status,
        heading=own.exam.heading,
        paper=page_paper(own.exam, own.paper, typed),
        held=paper_status.online_paper.submission.answers,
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
    answers = [
        AnswerLine(
            label,
            typed.get(label, ""),
            _reading(own, label, typed.get(label, "")),
        )
        for label in own.places
    ]
    return _render(name, paper_status, heading=own.exam.heading, answers=answers)


def _reading(own: submissions.OwnPaper, label: str, text: str) -> ReadAs:
    is_written = own.places[label].item.part.is_written
    return ReadAs() if is_written else _read_once(own, label, text)


@lru_cache(_READINGS_REMEMBERED)
def _read_once(own: submissions.OwnPaper, label: str, text: str) -> ReadAs:
    """A class submits all at once, and each answer was read when it was saved."""
    place = own.places[label]
    variant = own.paper.variants[place.piece.index]
    return reading_of(place.item, variant, text, own.exam.rules.decimal_mark)


def _clock(paper_status: PaperStatus) -> dict[str, Any]:
    sitting, deadline = paper_status.online_paper.sitting, paper_status.deadline
    # Once it is too late to send again, a page needs to know which of its answers did arrive.
    held = {} if paper_status.state == "writing" else paper_status.online_paper.submission.answers
    return {
        "stamps": {label: each.stamp for label, each in held.items()},
        "paper": paper_status.online_paper.paper_code,
        "state": paper_status.state,
        "now": ms(now()),
        "opens": sitting.opens_at and ms(sitting.opens_at),
        "closes": deadline and ms(deadline),
        "closing": deadline and stated(deadline, sitting.zone),
    }


def _student() -> str:
    return student_id() or abort(401)


def _paper_status(exam_id: str) -> PaperStatus:
    return submissions.find_paper_status(course(), exam_id, _student())


def _heading(paper_status: PaperStatus) -> Heading:
    return submissions.own_paper(course(), paper_status.online_paper).exam.heading


def _render(name: str, paper_status: PaperStatus, **context: object) -> str:
    return render_template(
        f"exams/{name}.html", paper_status=paper_status, clock=_clock(paper_status), **context
    )


def _to(endpoint: str, paper_status: PaperStatus, _anchor: str | None = None) -> Response:
    return redirect(
        url_for(endpoint, exam_id=paper_status.online_paper.exam_id, _anchor=_anchor), 303
    )
