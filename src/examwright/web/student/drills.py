"""A learner's drill: topics and progress, and one question at a time."""

import re
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, abort, flash, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.drills.available_templates import DrillSelection, NothingDue, NothingToDrill
from examwright.course.drills.drill import LOCAL, Drill, TryNotFound
from examwright.course.drills.progress import load_progress
from examwright.course.drills.tries import Try
from examwright.course.drills.try_view import show_try
from examwright.exams.model import Item
from examwright.grading.answer_parser import Refusal
from examwright.web.access import open_to, student_id
from examwright.web.answer_boxes import ReadAs, box_for, reading_of, typed_in
from examwright.web.site import course

pages = Blueprint("drill", __name__, url_prefix="/drill")

KINDS = {"numeric": "Calculations", "choice": "Multiple choice", "written": "Written answers"}
_BLANK = "Give an answer first."
_CLAIM = re.compile("([0-9]{1,3})=(.+)")
_BOX = "drill"  # a page has one box, for the part in hand


@dataclass(frozen=True)
class _Refused:
    typed: str
    refusal: Refusal


@pages.get("")
@open_to("learners")
def home() -> str:
    progress = load_progress(course(), _learner())
    unfinished = _drill().unfinished()
    return render_template("drill/home.html", progress=progress, unfinished=unfinished, kinds=KINDS)


@pages.get("/topics/<path:topic>")
@open_to("learners")
def topic(topic: str) -> str:
    progress = load_progress(course(), _learner())
    found = [each for each in progress.topics if each.topic == topic] or abort(404)
    calculations = [x for x in progress.templates if x.topic == topic and x.kind == "numeric"]
    return render_template(
        "drill/topic.html", progress=progress, topic=found[0], calculations=calculations
    )


@pages.post("/tries")
@open_to("learners")
def begin() -> ResponseReturnValue:
    picks = _picks()
    selection = DrillSelection(
        tuple(picks["pick"]), tuple(picks["kind"]), bool(picks["due"]), names_calculations_only=True
    )
    try:
        passed = (
            [_drill().load(request.form["passed"]).template.id] if "passed" in request.form else []
        )
        drill_try = _drill().next_try(selection, passed=passed)
    except NothingToDrill as error:
        flash(str(error), "good" if isinstance(error, NothingDue) else "warn")
        return redirect(url_for(".home"), 303)
    return redirect(url_for(".question", try_id=drill_try.id, **picks), 303)


@pages.get("/tries/<try_id>")
@open_to("learners")
def question(try_id: str) -> str:
    return _page(_drill().load(try_id))


@pages.post("/tries/<try_id>")
@open_to("learners")
def move(try_id: str) -> ResponseReturnValue:
    """The form names its part and its hint, so sending it again changes nothing."""
    drill, form = _drill(), request.form
    part = form.get("part", "")
    match form.get("move", "answer"):
        case "answer":
            drill_try = drill.load(try_id)
            typed = typed_in(form, Item(_BOX, drill_try.current)) if drill_try.current else ""
            if isinstance(result := drill.answer(try_id, part, typed), Refusal):
                return _page(drill_try, _Refused(typed, result)), 422
        case "hint":
            drill.hint(try_id, part, form.get("hint", 0, int))
        case "skip":
            drill.skip(try_id, part)
        case "self-mark":
            drill.self_mark(try_id, part, _claims())
        case "solution":
            drill.give_up(try_id)
        case _:
            abort(400)
    return redirect(url_for(".question", try_id=try_id, _anchor="latest", **_picks()), 303)


@pages.post("/tries/<try_id>/reading")
@open_to("learners")
def reading(try_id: str) -> ResponseReturnValue:
    """How the text in the box would be taken. It is neither marked nor stored."""
    drill_try, read = _drill().load(try_id), ReadAs()
    if part := drill_try.current:
        typed = typed_in(request.form, item := Item(_BOX, part))
        read = reading_of(item, drill_try.variant, typed, drill_try.rules.decimal_mark)
    return jsonify(says=read.says, refused=read.is_refused)


@pages.errorhandler(TryNotFound)
def gone(error: TryNotFound) -> ResponseReturnValue:
    return render_template("drill/gone.html", said=error, picks=_picks()), 404


def _learner() -> str:
    """Without a student's sign-in, only an instructor or a personal server's owner gets here."""
    return student_id() or LOCAL


def _drill() -> Drill:
    return Drill(course(), _learner())


def _picks() -> dict[str, Any]:
    """What the learner chose to drill, which goes with them from question to question."""
    names = ("pick", "kind", "due")
    return {x: list(dict.fromkeys(filter(None, request.values.getlist(x)))) for x in names}


def _claims() -> dict[int, str]:
    """Each field is the number of a line of the rubric and its marks, as "0=1.5"."""
    found = (_CLAIM.fullmatch(each) or abort(400) for each in request.form.getlist("claim"))
    return {int(each[1]): each[2] for each in found}


def _page(drill_try: Try, refused: _Refused | None = None) -> str:
    view, box = show_try(drill_try), None
    if drill_try.current and view.current and view.current.stage == "asking":
        item, typed = Item(_BOX, drill_try.current), refused.typed if refused else ""
        box = box_for(
            item, view.current.question, drill_try.variant, typed, drill_try.rules.decimal_mark
        )
        if refused:
            is_blank = refused.refusal.kind == "blank"
            says = _BLANK if is_blank else f"Not counted. {refused.refusal.reason}"
            box = replace(box, reading=ReadAs(says, is_refused=True))
    return render_template(
        "drill/question.html",
        view=view,
        box=box,
        is_refused=refused is not None,
        due_again="" if drill_try.current else _drill().due_again(drill_try.template.id),
        picks=_picks(),
    )
