"""The review queue, written marking, and one student's paper with its overrides."""

from dataclasses import dataclass
from decimal import Decimal

from flask import Blueprint, abort, jsonify, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from examwright.course.marks import manual_marks
from examwright.course.marks.history import history
from examwright.course.marks.results import ClassResults, load_result, review_sheet
from examwright.course.online.sittings import current_results
from examwright.errors import UserError
from examwright.exams.model import Exam
from examwright.grading.places import Place, by_asked, find_everywhere, name_of
from examwright.grading.totals import ItemResult, Result
from examwright.questions.marks import format_marks
from examwright.questions.model import RubricLine, WrittenStep
from examwright.render.markup import show_markdown, show_question, show_solution
from examwright.web.access import wants_json
from examwright.web.answer_boxes import AnswerBox, box_for
from examwright.web.filters import fingerprint
from examwright.web.paper_view import page_paper
from examwright.web.site import course
from examwright.web.staff.forms import (
    download,
    exam_page,
    exam_status_of,
    flash_notice,
    flashing_errors,
    marker,
    redirect_to,
)

pages = Blueprint("marks", __name__, url_prefix="/staff/exams/<exam_id>")

PAGE_LENGTH = 20
_BY_THE_RUBRIC = "Judged by the rubric"


@dataclass(frozen=True)
class ItemAnswers:
    """Every student's answer to one item, whatever its label on their form."""

    key: str  # such as "A:2b"
    name: str
    place: Place
    answers: list[tuple[Result, ItemResult]]

    @property
    def waiting(self) -> list[tuple[Result, ItemResult]]:
        return [(result, line) for result, line in self.answers if line.wants_a_look]


@dataclass(frozen=True)
class AnswerCard:
    """One answer, with what a marker needs beside it."""

    result: Result
    line: ItemResult
    stem: Markup
    box: AnswerBox
    answer: Markup
    solution: Markup


@pages.get("/marking")
def queue(exam_id: str) -> ResponseReturnValue:
    exam_status, marks = exam_status_of(exam_id), current_results(course(), exam_id)
    items = [_item_answers(marks, places) for places in by_asked(marks.exam).values()]
    return exam_page("queue", exam_status, items=items, sat=len(marks.sat))


@pages.get("/review.xlsx")
def sheet(exam_id: str) -> ResponseReturnValue:
    name, marks = exam_status_of(exam_id).exam.id, current_results(course(), exam_id)
    return download(f"{name}-review.xlsx", review_sheet(marks, "xlsx").content)


@pages.get("/marking/<item>")
def mark_item(exam_id: str, item: str) -> ResponseReturnValue:
    exam_status, marks = exam_status_of(exam_id), current_results(course(), exam_id)
    found, shows_all = (
        _item_answers(marks, find_everywhere(marks.exam, item)),
        "all" in request.args,
    )
    answers = found.answers if shows_all else found.waiting
    start = max(request.args.get("from", 0, int), 0)
    cards = [_answer_card(marks.exam, *each) for each in answers[start : start + PAGE_LENGTH]]
    following = start + PAGE_LENGTH if answers[start + PAGE_LENGTH :] else None
    context = {"shows_all": shows_all, "following": following}
    return exam_page("item_answers", exam_status, item_answers=found, cards=cards, **context)


@pages.get("/paper")
def paper(exam_id: str) -> ResponseReturnValue:
    exam_status = exam_status_of(exam_id)
    student = manual_marks.find_student(course(), exam_id, request.args.get("student", ""))
    exam, result = load_result(course(), exam_id, student)
    typed = {label: line.typed or "" for label, line in result.lines.items()}
    return exam_page(
        "paper",
        exam_status,
        result=result,
        paper=page_paper(exam, result.paper, typed, solutions=True),
        paper_status=next(
            (x for x in exam_status.paper_statuses if x.online_paper.student_id == student), None
        ),
        events=history(course(), exam_id, student),
    )


@pages.post("/marks")
def decide(exam_id: str) -> ResponseReturnValue:
    student, label = request.form.get("student", ""), request.form.get("label", "")
    if wants_json():
        line = _decide(exam_id, student, label).line
        return jsonify(said=_standing(student, line), done=not line.wants_a_look)
    with flashing_errors():
        flash_notice(_standing(student, _decide(exam_id, student, label).line))
    if item := request.form.get("pile"):
        return redirect_to(
            ".mark_item", exam_id=exam_id, item=item, all=request.form.get("all") or None
        )
    return redirect_to(".paper", exam_id=exam_id, student=student)


@pages.app_template_global()
def rubric_of(line: ItemResult) -> tuple[RubricLine, ...]:
    step = line.place.item.part.step
    return step.rubric if isinstance(step, WrittenStep) else ()


def _decide(exam_id: str, student: str, label: str) -> manual_marks.MarkEdit:
    form, which = request.form, (course(), exam_id, student, label)
    line = load_result(course(), exam_id, student)[1].lines.get(label)
    if form.get("shown") != fingerprint((line and line.typed) or ""):
        raise UserError("The answer has changed since it was shown.", "Reload the page.")
    action, why = form.get("do", "mark"), form.get("why", "").strip()
    if action == "undo":
        return manual_marks.undo_mark(*which, by=marker())
    if action == "correct":
        return manual_marks.correct_answer(*which, form.get("answer", ""), why=why, by=marker())
    if action != "mark":
        abort(400)
    rubric, ticks = rubric_of(line) if line else (), form.getlist("met")
    met = [each for at, each in enumerate(rubric) if str(at) in ticks]
    marks = form.get("marks", "").strip()
    if met and not marks:
        marks = format_marks(sum((each.marks for each in met), Decimal(0)))
    is_written = line is not None and line.place.item.part.is_written
    return manual_marks.enter_mark(*which, marks, why=why or _earned(met) * is_written, by=marker())


def _earned(met: list[RubricLine]) -> str:
    said = (show_markdown(each.says, inline=True, plain=True).strip().rstrip(".") for each in met)
    return f"Earned for: {'; '.join(said)}"[: manual_marks.MAX_WHY] if met else _BY_THE_RUBRIC


def _standing(student: str, line: ItemResult) -> str:
    marks = f"{format_marks(line.marks)} out of {format_marks(line.out_of)}"
    stands = "still to be marked" if line.is_pending else marks
    return f"{student}, {line.label}: {stands}. {line.reason}"


def _item_answers(marks: ClassResults, places: list[Place]) -> ItemAnswers:
    labels, first = {each.form: each.item.label for each in places}, places[0]
    sat = (each for each in marks.sat if each.paper.form in labels)
    answers = [(each, each.lines[labels[each.paper.form]]) for each in sat]
    key = f"{marks.exam.forms[first.form].name}:{first.item.label}"
    return ItemAnswers(key, name_of(marks.exam, places), first, answers)


def _answer_card(exam: Exam, result: Result, line: ItemResult) -> AnswerCard:
    piece, item = line.place.piece, line.place.item
    variant, name = result.paper.variants[piece.index], item.part.name
    shown = show_question(piece.template, variant)
    solved = show_solution(piece.template, variant)[name]
    box = box_for(item, shown.parts[name], variant, line.typed or "", exam.rules.decimal_mark)
    return AnswerCard(
        result, line, Markup(shown.stem), box, Markup(solved.answer), Markup(solved.whole)
    )
