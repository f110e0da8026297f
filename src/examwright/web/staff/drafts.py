"""Putting an exam together."""

from contextlib import suppress
from typing import Any

from flask import Blueprint, jsonify, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import drafts
from examwright.course.exams.draft_outline import GROUPS, LIST_JOINT, Outline
from examwright.errors import UserError, located
from examwright.files.text import decode_unicode
from examwright.questions.model import Template
from examwright.web.access import wants_json
from examwright.web.paper_view import page_paper
from examwright.web.site import course
from examwright.web.staff.bank import FILTERS, used_in
from examwright.web.staff.forms import ID, go, tell, telling_refusals, uploaded

pages = Blueprint("plans", __name__, url_prefix="/staff/plans")

PLAN = f"/<{ID}:plan_id>"
# The editor's buttons that save the form and then go elsewhere.
_LEAVING = {"build": "building.options", "preview": ".preview", "text": ".text"}


@pages.post("")
def new() -> ResponseReturnValue:
    with telling_refusals():
        if "blueprint" not in request.files:
            return go(".edit", plan_id=drafts.new_plan(course(), request.form.get("start", "")))
        name, content = uploaded("blueprint")
        with located(file=name):
            return go(".edit", plan_id=drafts.plan_from_text(course(), decode_unicode(content)))
    return go("staff_exams.index")


@pages.get(PLAN)
def edit(plan_id: int) -> ResponseReturnValue:
    plan, bank = drafts.find_plan(course(), plan_id), Bank(course())
    try:
        root = Outline(plan.blueprint).root
    except UserError:
        return go(".text", plan_id=plan_id)
    return render_template(
        "staff/plan.html",
        plan=plan,
        root=root,
        trial=drafts.try_plan(course(), bank, plan),
        templates=_templates(bank, used_in(root)),
        filters={"topic": bank.listing().topics, **FILTERS},
    )


@pages.post(PLAN)
def change(plan_id: int) -> ResponseReturnValue:
    """Every button of the editor saves the whole form, and then does its own thing."""
    action, _, address = request.form.get("do", "").partition(" ")
    fields = {name: LIST_JOINT.join(filter(None, texts)) for name, texts in request.form.lists()}
    with drafts.editing(course(), plan_id, request.form.get("edits", -1, int)) as outline:
        outline.fill(fields)
        changed = _act(outline, action, address)
    if action == "choose":
        return go("staff_bank.index", plan=plan_id, section=address)
    if action in _LEAVING:
        return go(_LEAVING[action], plan_id=plan_id)
    if changed is None:
        tell("The draft is saved.")
    return go(".edit", plan_id=plan_id, _anchor=changed and f"at-{changed}")


@pages.post(f"{PLAN}/questions")
def add(plan_id: int) -> ResponseReturnValue:
    section, template_id = request.form.get("section", ""), request.form.get("use", "")
    title = Bank(course()).template(template_id).title
    with drafts.editing(course(), plan_id) as outline:
        outline.add_question(section, {"use": template_id})
    if wants_json():
        return jsonify(said="Added")
    tell(f"Added “{title}”.")
    return go("staff_bank.index", plan=plan_id, section=section, q=request.form.get("q") or None)


@pages.route(f"{PLAN}/text", methods=["GET", "POST"])
def text(plan_id: int) -> ResponseReturnValue:
    context: dict[str, Any] = {"typed": request.form.get("blueprint")}
    if request.method == "POST":
        try:
            edits = request.form.get("edits", -1, int)
            drafts.rewrite(course(), plan_id, request.form["blueprint"], edits)
            return go(".edit" if request.form.get("do") == "form" else ".text", plan_id=plan_id)
        except UserError as error:
            context["error"] = error
    plan = drafts.find_plan(course(), plan_id)
    trial = drafts.try_plan(course(), Bank(course()), plan)
    page = render_template("staff/plan_text.html", plan=plan, trial=trial, **context)
    return page, 422 if "error" in context else 200


@pages.get(f"{PLAN}/preview")
def preview(plan_id: int) -> ResponseReturnValue:
    plan = drafts.find_plan(course(), plan_id)
    exam = drafts.try_plan(course(), Bank(course()), plan).exam
    if exam is None:
        return go(".edit", plan_id=plan_id)
    paper = page_paper(exam, exam.papers[0], {}, solutions=True)
    return render_template("staff/plan_preview.html", plan=plan, exam=exam, paper=paper)


@pages.post(f"{PLAN}/discard")
def discard(plan_id: int) -> ResponseReturnValue:
    drafts.discard(course(), plan_id)
    tell("The draft is discarded.")
    return go("staff_exams.index")


def _act(outline: Outline, action: str, address: str) -> str | None:
    """Gives the address to show afterwards."""
    if action in ("up", "down"):
        return outline.move(address, -1 if action == "up" else 1)
    if action in GROUPS:
        return outline.join(address, action)
    if action == "split":
        return outline.split(address)
    if action == "remove":
        return outline.remove(address)
    if action == "pick":
        return outline.add_question(address, {"pick": {"kind": "numeric"}, "marks": 10})
    return outline.add_section() if action == "section" else None


def _templates(bank: Bank, ids: set[str]) -> dict[str, Template]:
    found = {}
    for template_id in ids:
        with suppress(UserError):  # the trial says what is wrong with it
            found[template_id] = bank.template(template_id)
    return found
