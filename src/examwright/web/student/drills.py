"""A learner's drill: topics and progress, and one question at a time."""

import re
from dataclasses import dataclass, replace
from typing import Any

from flask import Blueprint, abort, jsonify, redirect, render_template, request, url_for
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
from examwright.web.notices import flash_notice
from examwright.web.posted_forms import is_from_page
from examwright.web.site import course

pages = Blueprint("drill", __name__, url_prefix="/drill")

KINDS = {"numeric": "Calculations", "choice": "Multiple choice", "written": "Written answers"}
_BLANK = "Give an answer first."
_CLAIM = re.compile("([0-9]{1,3})=(.+)")
_BOX = "drill"  # a page has one box, for the current part
_KEEPING = ("hint", "skip", "solution", "leave")  # the moves that keep what is in the box
_MOST_PASSED = 20  # no more unfinished tries are stored
_SAME_TOPIC = "That was the only question of those that you chose, so here is another on its topic."
_ONLY_ONE = "This topic has no other question just now, so here is the same one afresh."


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
    return _next_question(_picks())


@pages.get("/tries/<try_id>")
@open_to("learners")
def question(try_id: str) -> str:
    return _page(_drill().load(try_id))


@pages.get("/tries/<try_id>/state")
@open_to("learners")
def state(try_id: str) -> str:
    """Whether a try is still as an open page shows it."""
    moves = _drill().moves(try_id)
    has_moved = moves != request.args.get("moves", moves, int)
    return render_template("drill/state.html", try_id=try_id, has_moved=has_moved, picks=_picks())


@pages.post("/tries/<try_id>")
@open_to("learners")
def move(try_id: str) -> ResponseReturnValue:
    """Make a move. The form names its part and its next hint, and acts on no other state."""
    drill, action = _drill(), request.form.get("move", "answer")
    part, next_hint = request.form.get("part", ""), request.values.get("hint", type=int)
    before, hints = drill.load(try_id), None if next_hint is None else next_hint - 1
    typed, is_current = _typed_for(before, part), before.is_at(part, hints)
    if action in _KEEPING and (typed or is_current):
        drill.keep(try_id, part, typed)
    match action:
        case "answer":
            after = drill.answer(try_id, part, typed)
            if isinstance(after, Refusal):
                return _page(before, _Refused(typed, after)), 422
            is_current = after.has_answer(part, typed)
        case "hint":
            after = drill.hint(try_id, part, next_hint or 0)
            is_current = after.is_at(part)
        case "skip":
            after = drill.skip(try_id, part, hints)
        case "solution":
            after = drill.give_up(try_id, part, hints)
        case "self-mark":
            after = drill.self_mark(try_id, part, _claims())
            is_current = after.moves != before.moves
        case "leave":
            return _next_question(_picks(), before)
        case _:
            abort(400)
    if is_from_page() and not is_current:
        return _page(after, too_late="" if after.is_at(part) else typed)
    # A hint leaves the page where it was, at the anchor that the form's own address has.
    anchor = None if action == "hint" else "latest"
    return redirect(url_for(".question", try_id=try_id, _anchor=anchor, **_picks()), 303)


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
    """Whose progress it is: a student's, or the folder's for an instructor or a server's owner."""
    return student_id() or LOCAL


def _drill() -> Drill:
    return Drill(course(), _learner())


def _picks() -> dict[str, Any]:
    """What the learner chose to drill, and the tries that they have left, oldest first.

    These go with them from question to question.
    """
    names = ("pick", "kind", "due", "passed")
    picks = {x: list(dict.fromkeys(filter(None, request.values.getlist(x)))) for x in names}
    return picks | {"passed": picks["passed"][-_MOST_PASSED:]}


def _next_question(picks: dict[str, Any], left: Try | None = None) -> ResponseReturnValue:
    drill = _drill()
    try_ids = [*picks["passed"], *([left.id] if left else [])]
    templates = drill.template_ids(try_ids)
    passed = [templates[each] for each in try_ids if each in templates]
    try:
        new = drill.next_try(_selection(picks), passed=passed)
        if left and new.template.id == left.template.id:
            picks = {"pick": [left.template.topic], "kind": [], "due": []}
            new = drill.next_try(_selection(picks), passed=passed)
            flash_notice(_ONLY_ONE if new.template.id == left.template.id else _SAME_TOPIC, "")
    except NothingToDrill as error:
        flash_notice(error, "good" if isinstance(error, NothingDue) else "warn")
        return redirect(url_for(".home"), 303)
    picks["passed"] = [
        each for each in try_ids if templates.get(each) not in (None, new.template.id)
    ]
    return redirect(url_for(".question", try_id=new.id, **picks), 303)


def _selection(picks: dict[str, Any]) -> DrillSelection:
    return DrillSelection(
        tuple(picks["pick"]), tuple(picks["kind"]), bool(picks["due"]), names_calculations_only=True
    )


def _typed_for(drill_try: Try, name: str) -> str:
    """What the form has in the box of the part that it names."""
    parts = (each for each in drill_try.template.parts if each.name == name)
    return next((typed_in(request.form, Item(_BOX, each)) for each in parts), "")


def _claims() -> dict[int, str]:
    """The marks claimed, by line of the rubric. Each field has both, as "0=1.5"."""
    found = (_CLAIM.fullmatch(each) or abort(400) for each in request.form.getlist("claim"))
    return {int(each[1]): each[2] for each in found}


def _page(drill_try: Try, refused: _Refused | None = None, too_late: str | None = None) -> str:
    """A try's page. `too_late` is what was typed in a form that the try had moved on from."""
    view, box = show_try(drill_try), None
    if drill_try.current and view.current and view.current.stage == "asking":
        item = Item(_BOX, drill_try.current)
        typed = refused.typed if refused else view.current.unchecked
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
        too_late=too_late,
        moves=drill_try.moves,
        due_again="" if drill_try.current else _drill().due_again(drill_try.template.id),
        picks=_picks(),
    )
