"""The review queue, every answer to one item, and one student's paper, each with its marks."""

from dataclasses import dataclass
from typing import Any

from flask import Blueprint, abort, get_template_attribute, jsonify, redirect, request, url_for
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from examwright.course.marks import manual_marks, mark_sheets
from examwright.course.marks.decisions import line_version, review_reason
from examwright.course.marks.history import history
from examwright.course.marks.manual_marks import MarkEdit
from examwright.course.marks.results import ClassResults, load_result, review_sheet
from examwright.course.online.sittings import current_results
from examwright.errors import UserError
from examwright.exams.model import Exam
from examwright.grading.decisions import Decision
from examwright.grading.places import (
    Place,
    by_asked,
    find_everywhere,
    find_label,
    name_of,
    places_on,
)
from examwright.grading.totals import ItemResult, Result
from examwright.questions.marks import format_marks
from examwright.render.markup import show_question, show_solution
from examwright.web.access import wants_json
from examwright.web.answer_boxes import AnswerBox, box_for
from examwright.web.filters import fingerprint
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.paper_view import page_paper
from examwright.web.posted_forms import page_address
from examwright.web.site import course
from examwright.web.staff.forms import download, exam_page, exam_status_of, marker, redirect_to
from examwright.web.staff.live_marks import live_version
from examwright.web.staff.mark_forms import MarkForm, posted_change, refuse_outdated

pages = Blueprint("marks", __name__, url_prefix="/staff/exams/<exam_id>")
pages.add_app_template_global(review_reason)

PAGE_LENGTH = 20


@dataclass(frozen=True)
class ItemAnswers:
    """Every student's answer to one item, whatever its label on their form."""

    key: str  # such as "A:2b"
    name: str
    place: Place
    answers: list[tuple[Result, ItemResult]]

    @property
    def waiting(self) -> list[tuple[Result, ItemResult]]:
        return [(result, line) for result, line in self.answers if line.needs_review]

    @property
    def decision(self) -> Decision | None:
        """What has been decided on it for the whole class."""
        return next((x.decision for _, x in self.answers if x.decision and not x.hand_mark), None)


@dataclass(frozen=True)
class AnswerCard:
    """One answer, with what a marker needs beside it."""

    result: Result
    line: ItemResult
    stem: Markup
    box: AnswerBox
    answer: Markup
    solution: Markup
    form: MarkForm


@pages.get("/marking")
def queue(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    version, marks = live_version(exam_status), current_results(course(), exam_id)
    return exam_page(
        "queue", exam_status, version=version, items=_every_item(marks), sat=len(marks.sat)
    )


@pages.get("/review.xlsx")
def sheet(exam_id: str) -> ResponseReturnValue:
    name, marks = exam_status_of(exam_id).exam.id, current_results(course(), exam_id)
    return download(f"{name}-review.xlsx", review_sheet(marks, "xlsx").content)


@pages.get("/marking/<item>")
def mark_item(exam_id: str, item: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    version, marks = live_version(exam_status), current_results(course(), exam_id)
    items, asked = _every_item(marks), find_everywhere(marks.exam, item)[0].asked
    at, found = next((n, x) for n, x in enumerate(items) if x.place.asked == asked)
    shown, later = _page_of(found)
    return exam_page(
        "item_answers",
        exam_status,
        version=version,
        item_answers=found,
        cards=[_answer_card(marks.exam, *each, found.key) for each in shown],
        shows_all="all" in request.args,
        later=later,
        next_item=next((x for x in items[at + 1 :] + items[:at] if x.waiting), None),
    )


@pages.get("/paper")
def paper(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    student = manual_marks.find_student(course(), exam_id, request.args.get("student", ""))
    paper_status = next(
        (x for x in exam_status.paper_statuses if x.online_paper.student_id == student), None
    )
    version = live_version(exam_status, paper_status and paper_status.online_paper)
    exam, result = load_result(course(), exam_id, student)
    typed = {label: line.typed or "" for label, line in result.lines.items()}
    return exam_page(
        "paper",
        exam_status,
        result=result,
        paper=page_paper(exam, result.paper, typed, solutions=True),
        forms={x: _mark_form(result, y) for x, y in _places_of(exam, result).items()},
        version=version,
        paper_status=paper_status,
        events=history(course(), exam_id, student),
    )


@pages.post("/marks")
def decide(exam_id: str) -> ResponseReturnValue:
    if wants_json():
        edit, form = _decide(exam_id)
        forms = get_template_attribute("staff/mark_forms.html", "mark_forms")(exam_id, form)
        is_done = not (edit.line and edit.line.needs_review)
        return jsonify(said=_outcome(edit), done=is_done, forms=forms)
    with flashing_errors():
        edit, _ = _decide(exam_id)
        flash_notice(_outcome(edit), undo=_undo_of(exam_id, edit))
    if page := page_address():
        return redirect(page, 303)
    sent = request.form
    if item := sent.get("pile"):
        return redirect_to(".mark_item", exam_id=exam_id, item=item, all=sent.get("all") or None)
    return redirect_to(".paper", exam_id=exam_id, student=sent.get("student", ""))


@pages.post("/marks/undo-sheet")
def undo_sheet(exam_id: str) -> ResponseReturnValue:
    with flashing_errors():
        batch = request.form.get("batch", "")
        flash_notice(mark_sheets.undo_sheet(course(), exam_id, batch, by=marker()))
    return redirect_to("results.index", exam_id=exam_id)


def _decide(exam_id: str) -> tuple[MarkEdit, MarkForm]:
    """Do what the posted form asks. Returns the edit, and the form as it is afterwards."""
    sent, student = request.form, request.form.get("student", "")
    exam, result = load_result(course(), exam_id, student)
    place = find_label(_places_of(exam, result), sent.get("label", ""), f"The paper of {student}")
    form, which = _mark_form(result, place), (course(), exam_id, student, place.item.label)
    refuse_outdated(form)
    # A program need only name the answer that it saw.
    if "version" not in sent and sent.get("shown") != fingerprint(_typed(form.line)):
        raise UserError("The answer has changed since it was shown.", "Reload the page.")
    how: dict[str, Any] = {"by": marker(), "version": sent.get("version", line_version(form.line))}
    action = sent.get("do", "mark")
    if action in ("undo", "undo-answer", "undo-both"):
        mark, answer = action != "undo-answer", action != "undo"
        edit = manual_marks.undo_item(*which, mark=mark, answer=answer, **how)
    elif action in ("mark", "correct"):
        change = posted_change(form)
        edit = manual_marks.change_item(*which, change, **how)
        if "filled" in sent and change.answer is not None and not edit.is_change:
            mend = "Change it, or give “Marks”."
            if edit.line and edit.line.hand_mark:
                mend = "To let the automatic mark count, undo the mark that was given by hand."
            raise UserError("“Take the answer as” is the answer as it stands.", mend)
    else:
        abort(400)
    return edit, _mark_form(edit.after, place, sent.get("pile", ""))


def _typed(line: ItemResult | None) -> str:
    return (line and line.typed) or ""


def _outcome(edit: MarkEdit) -> str:
    """What was undone, how the item now stands, and which other marks moved with it."""
    student, line = edit.after.paper.student.id, edit.line
    said = [f"Took back {edit.undone}."] * bool(edit.undone)
    if line is None:
        return " ".join([*said, f"{student} is absent again."])
    said += [
        f"{student}, {line.label}: {'still to be marked' if line.is_pending else _out_of(line)}."
    ]
    said += [line.reason, review_reason(line)]
    said += (f"{x.label} now has {_out_of(x)}." for x in edit.others_changed)
    said += [f"{student} was absent, and now counts as present."] * (edit.before.total is None)
    return " ".join(filter(None, said))


def _out_of(line: ItemResult) -> str:
    return f"{format_marks(line.marks)} out of {format_marks(line.out_of)}"


def _undo_of(exam_id: str, edit: MarkEdit) -> tuple[str, dict[str, str]] | None:
    if not edit.is_change:
        return None
    action = (
        "undo" if not edit.is_new_answer else "undo-both" if edit.is_new_mark else "undo-answer"
    )
    named = {"student": edit.after.paper.student.id, "label": edit.label, "do": action}
    fields = {**named, "version": line_version(edit.line)}
    return url_for(".decide", exam_id=exam_id), fields


def _places_of(exam: Exam, result: Result) -> dict[str, Place]:
    return places_on(exam.forms[result.paper.form], result.paper.form)


def _mark_form(result: Result, place: Place, item_key: str = "") -> MarkForm:
    label = place.item.label
    name = f"script-{result.paper.code}" if item_key else f"item-{label}"
    student, code = result.paper.student.id, result.paper.code
    return MarkForm(student, code, place, result.lines.get(label), name, item_key)


def _every_item(marks: ClassResults) -> list[ItemAnswers]:
    items = []
    for places in by_asked(marks.exam).values():
        labels, first = {each.form: each.item.label for each in places}, places[0]
        sat = (each for each in marks.sat if each.paper.form in labels)
        answers = [(each, each.lines[labels[each.paper.form]]) for each in sat]
        key = f"{marks.exam.forms[first.form].name}:{first.item.label}"
        items.append(ItemAnswers(key, name_of(marks.exam, places), first, answers))
    return items


def _page_of(item: ItemAnswers) -> tuple[list[tuple[Result, ItemResult]], int]:
    """The answers that the address asks for, and how many come after them.

    A page begins `after` a paper, as a position would shift while answers leave the queue. An
    open page is refreshed by naming each `card` that it has.
    """
    if named := request.args.getlist("card"):
        return [each for each in item.answers if each[0].paper.code in named], 0
    codes, after = [result.paper.code for result, _ in item.answers], request.args.get("after")
    answers = item.answers[codes.index(after) + 1 :] if after in codes else item.answers
    if "all" not in request.args:
        answers = [each for each in answers if each[1].needs_review]
    answers = answers[max(request.args.get("from", 0, int), 0) :]
    return answers[:PAGE_LENGTH], len(answers[PAGE_LENGTH:])


def _answer_card(exam: Exam, result: Result, line: ItemResult, item_key: str) -> AnswerCard:
    piece, item = line.place.piece, line.place.item
    variant, name = result.paper.variants[piece.index], item.part.name
    shown = show_question(piece.template, variant)
    solved = show_solution(piece.template, variant)[name]
    box = box_for(item, shown.parts[name], variant, line.typed or "", exam.rules.decimal_mark)
    return AnswerCard(
        *(result, line, Markup(shown.stem), box, Markup(solved.answer), Markup(solved.whole)),
        _mark_form(result, line.place, item_key),
    )
