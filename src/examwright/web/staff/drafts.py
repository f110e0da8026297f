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
from examwright.web.staff.forms import ID, flash_notice, flashing_errors, redirect_to, uploaded

pages = Blueprint("drafts", __name__, url_prefix="/staff/plans")

DRAFT = f"/<{ID}:draft_id>"
# The editor's buttons that save the form and then go elsewhere.
_LEAVING = {"build": "build.options", "preview": ".preview", "text": ".text"}


@pages.post("")
def new() -> ResponseReturnValue:
    with flashing_errors():
        if "blueprint" not in request.files:
            return redirect_to(
                ".edit", draft_id=drafts.new_draft(course(), request.form.get("start", ""))
            )
        name, content = uploaded("blueprint")
        with located(file=name):
            return redirect_to(
                ".edit", draft_id=drafts.draft_from_text(course(), decode_unicode(content))
            )
    return redirect_to("staff_exams.index")


@pages.get(DRAFT)
def edit(draft_id: int) -> ResponseReturnValue:
    draft, bank = drafts.find_draft(course(), draft_id), Bank(course())
    try:
        root = Outline(draft.blueprint).root
    except UserError:
        return redirect_to(".text", draft_id=draft_id)
    return render_template(
        "staff/draft.html",
        draft=draft,
        root=root,
        preview=drafts.preview_draft(course(), bank, draft),
        templates=_templates(bank, used_in(root)),
        filters={"topic": bank.listing().topics, **FILTERS},
    )


@pages.post(DRAFT)
def change(draft_id: int) -> ResponseReturnValue:
    """Every button of the editor saves the whole form, and then does its own thing."""
    action, _, address = request.form.get("do", "").partition(" ")
    fields = {name: LIST_JOINT.join(filter(None, texts)) for name, texts in request.form.lists()}
    with drafts.editing(course(), draft_id, request.form.get("edits", -1, int)) as outline:
        outline.fill(fields)
        changed = _act(outline, action, address)
    if action == "choose":
        return redirect_to("staff_bank.index", plan=draft_id, section=address)
    if action in _LEAVING:
        return redirect_to(_LEAVING[action], draft_id=draft_id)
    if changed is None:
        flash_notice("The draft is saved.")
    return redirect_to(".edit", draft_id=draft_id, _anchor=changed and f"at-{changed}")


@pages.post(f"{DRAFT}/questions")
def add(draft_id: int) -> ResponseReturnValue:
    section, template_id = request.form.get("section", ""), request.form.get("use", "")
    title = Bank(course()).template(template_id).title
    with drafts.editing(course(), draft_id) as outline:
        outline.add_question(section, {"use": template_id})
    if wants_json():
        return jsonify(said="Added")
    flash_notice(f"Added “{title}”.")
    return redirect_to(
        "staff_bank.index", plan=draft_id, section=section, q=request.form.get("q") or None
    )


@pages.route(f"{DRAFT}/text", methods=["GET", "POST"])
def text(draft_id: int) -> ResponseReturnValue:
    context: dict[str, Any] = {"typed": request.form.get("blueprint")}
    if request.method == "POST":
        try:
            edits = request.form.get("edits", -1, int)
            drafts.rewrite(course(), draft_id, request.form["blueprint"], edits)
            return redirect_to(
                ".edit" if request.form.get("do") == "form" else ".text", draft_id=draft_id
            )
        except UserError as error:
            context["error"] = error
    draft = drafts.find_draft(course(), draft_id)
    preview = drafts.preview_draft(course(), Bank(course()), draft)
    page = render_template("staff/draft_text.html", draft=draft, preview=preview, **context)
    return page, 422 if "error" in context else 200


@pages.get(f"{DRAFT}/preview")
def preview(draft_id: int) -> ResponseReturnValue:
    draft = drafts.find_draft(course(), draft_id)
    exam = drafts.preview_draft(course(), Bank(course()), draft).exam
    if exam is None:
        return redirect_to(".edit", draft_id=draft_id)
    paper = page_paper(exam, exam.papers[0], {}, solutions=True)
    return render_template("staff/draft_preview.html", draft=draft, exam=exam, paper=paper)


@pages.post(f"{DRAFT}/discard")
def discard(draft_id: int) -> ResponseReturnValue:
    drafts.discard(course(), draft_id)
    flash_notice("The draft is discarded.")
    return redirect_to("staff_exams.index")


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
        with suppress(UserError):  # the preview says what is wrong with it
            found[template_id] = bank.template(template_id)
    return found
