"""The draft editor: its form, its text and its preview."""

import textwrap
from contextlib import suppress
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from flask import Blueprint, jsonify, render_template, request, url_for
from flask.typing import ResponseReturnValue

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import draft_edits, drafts
from examwright.course.exams.draft_edits import OVER, FormEdit, SavedForm
from examwright.course.exams.draft_fields import LIST_JOINT
from examwright.course.exams.draft_nodes import OutlineNode
from examwright.course.exams.draft_outline import Outline
from examwright.course.exams.draft_preview import sample_pdf
from examwright.errors import Conflict, UserError, located
from examwright.files.text import decode_unicode
from examwright.questions.model import Template
from examwright.text.plurals import counted
from examwright.web.access import wants_json
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.paper_view import page_paper
from examwright.web.posted_forms import is_from_page, page_address
from examwright.web.site import course
from examwright.web.staff.bank import FILTERS, SEARCH_FIELDS
from examwright.web.staff.forms import DRAWING, ID, download, redirect_to, uploaded

pages = Blueprint("drafts", __name__, url_prefix="/staff/plans")

DRAFT = f"/<{ID}:draft_id>"
# The editor's buttons that save the form and then go elsewhere.
_LEAVING = {"build": "build.options", "preview": ".preview", "text": ".text"}


@pages.post("")
def new() -> ResponseReturnValue:
    with flashing_errors():
        if "blueprint" in request.files:
            return redirect_to(".edit", draft_id=_from_upload())
        start = request.form.get("start", "")
        return redirect_to(".edit", draft_id=drafts.new_draft(course(), start))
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
        root=root,
        templates=_templates(bank, root),
        filters={"topic": bank.listing().topics, **FILTERS},
        **_previewed(draft, bank),
    )


@pages.post(DRAFT)
def change(draft_id: int) -> ResponseReturnValue:
    """Save the whole form, and then do what the button that was pressed says."""
    action, _, address = request.form.get("do", "").partition(" ")
    fields = {name: LIST_JOINT.join(filter(None, texts)) for name, texts in request.form.lists()}
    edit, over = FormEdit(fields, action, address), request.form.get(OVER, type=int)
    saved = draft_edits.save_form(course(), draft_id, edit, _edits(), over)
    if saved.refusal and not is_from_page():
        raise saved.refusal  # a program reads no notice
    if action == "choose":
        return redirect_to(
            "staff_bank.index", plan=draft_id, section=saved.address, edits=saved.edits
        )
    if action in _LEAVING:
        return redirect_to(_LEAVING[action], draft_id=draft_id)
    _report(draft_id, action, saved)
    anchor = f"at-{saved.address}" if saved.address and not saved.refusal else None
    return redirect_to(".edit", draft_id=draft_id, _anchor=anchor)


@pages.post(f"{DRAFT}/questions")
def add(draft_id: int) -> ResponseReturnValue:
    form = request.form
    template = Bank(course()).template(form.get("use", ""))
    edits, over = form.get("edits", type=int), form.get(OVER, type=int)
    address, edits = draft_edits.add_template(
        course(), draft_id, form.get("section", ""), template.id, edits, over
    )
    if wants_json():
        return jsonify(said="Added")
    flash_notice(f"Added “{template.title}”.")
    searched = dict(parse_qsl(urlsplit(page_address()).query)) | {"q": form.get("q", "")}
    return redirect_to(
        "staff_bank.index",
        plan=draft_id,
        section=address.partition(".")[0],
        edits=edits,
        **{name: searched.get(name) or None for name in (*SEARCH_FIELDS, "page")},
        _anchor=f"row-{template.id}" if is_from_page() else None,
    )


@pages.route(f"{DRAFT}/text", methods=["GET", "POST"])
def text(draft_id: int) -> ResponseReturnValue:
    refused = {}
    if request.method == "POST":
        try:
            draft_edits.rewrite(course(), draft_id, request.form["blueprint"], _edits())
        except UserError as error:
            if isinstance(error, Conflict) and is_from_page():
                raise
            refused = {"error": error, "typed": request.form["blueprint"]}
        else:
            flash_notice("The draft is saved.")
            view = ".edit" if request.form.get("do") == "form" else ".text"
            return redirect_to(view, draft_id=draft_id)
    context = _previewed(drafts.find_draft(course(), draft_id), Bank(course()))
    return render_template("staff/draft_text.html", **context, **refused), 422 if refused else 200


@pages.get(f"{DRAFT}/preview")
def preview(draft_id: int) -> ResponseReturnValue:
    draft = drafts.find_draft(course(), draft_id)
    previewed = drafts.preview_draft(course(), Bank(course()), draft)
    if (exam := previewed.exam) is None:
        flash_notice("There is nothing to preview until the draft is ready to build.", "warn")
        return redirect_to(".edit", draft_id=draft_id)
    samples = {exam.forms[x.form].name: x for x in reversed(exam.papers) if x.on_roster}
    paper = samples.get(request.args.get("form", ""), samples[min(samples)])
    if request.args.get("format") == "pdf":
        with DRAWING:
            return download(f"{exam.id}-sample.pdf", sample_pdf(course(), exam, paper))
    return render_template(
        "staff/draft_preview.html",
        draft=draft,
        preview=previewed,
        exam=exam,
        forms=sorted(samples),
        form=exam.forms[paper.form].name,
        paper=page_paper(exam, paper, {}, solutions=True),
    )


@pages.get(f"{DRAFT}/state")
def state(draft_id: int) -> ResponseReturnValue:
    """Whether a draft is still as an open page shows it. It is cheap enough to ask often."""
    draft, closed = None, None
    try:
        draft = drafts.find_draft(course(), draft_id)
    except drafts.DraftClosed as error:
        closed = error
    is_changed = draft is not None and draft.edits != request.args.get("edits", draft.edits, int)
    return render_template("staff/draft_state.html", is_changed=is_changed, closed=closed)


@pages.post(f"{DRAFT}/undo")
def undo(draft_id: int) -> ResponseReturnValue:
    draft_edits.undo(course(), draft_id, _edits(), request.form.get("to", -1, int))
    flash_notice(f"Undone: {request.form.get('what') or 'the last change'}.")
    return redirect_to(".edit", draft_id=draft_id)


@pages.post(f"{DRAFT}/discard")
def discard(draft_id: int) -> ResponseReturnValue:
    try:
        draft = drafts.find_draft(course(), draft_id)
    except drafts.DraftClosed as error:
        flash_notice(error.cause, "warn")
        return redirect_to("staff_exams.index")
    name = f"“{drafts.named_in(draft, 'title') or 'Untitled'}”"
    confirm(f"Discard the draft {name}?", _losses(draft), "Discard the draft")
    drafts.discard(course(), draft_id)
    flash_notice(
        f"The draft {name} is discarded.", undo=(url_for(".reopen", draft_id=draft_id), {})
    )
    return redirect_to("staff_exams.index")


@pages.post(f"{DRAFT}/reopen")
def reopen(draft_id: int) -> ResponseReturnValue:
    drafts.reopen(course(), draft_id)
    flash_notice("The draft is back.")
    return redirect_to(".edit", draft_id=draft_id)


@pages.app_errorhandler(drafts.DraftClosed)
def closed(error: drafts.DraftClosed) -> ResponseReturnValue:
    if wants_json():
        return jsonify(error=str(error)), 422
    exam_id = drafts.named_in(error.draft, "id") if error.draft else ""
    return render_template("staff/draft_closed.html", closed=error, exam_id=exam_id), 422


def _edits() -> int:
    return request.form.get("edits", -1, int)


def _from_upload() -> int:
    """Start a draft from a file. A program keeps its id, since that is how it changes an exam."""
    name, content = uploaded("blueprint")
    with located(file=name):
        text = decode_unicode(content)
        draft_id = drafts.draft_from_text(course(), text, free_id=is_from_page())
    draft = drafts.find_draft(course(), draft_id)
    if (own := drafts.named_in(draft, "id")) != (wanted := drafts.named_in(text, "id")):
        flash_notice(
            f"The id “{wanted}” is in use, so this is a new exam with the id “{own}”."
            f" To change “{wanted}” itself, type that under Id.",
            "warn",
        )
    return draft_id


def _previewed(draft: drafts.Draft, bank: Bank) -> dict[str, Any]:
    preview = drafts.preview_draft(course(), bank, draft)
    unused = drafts.unused_id(course(), preview.earlier.id) if preview.earlier else ""
    return {"draft": draft, "preview": preview, "unused_id": unused}


def _report(draft_id: int, action: str, saved: SavedForm) -> None:
    """Say what a button did, unless that can be seen at the place that it leads to."""
    url, versions = url_for(".undo", draft_id=draft_id), {"edits": saved.edits, "to": saved.undo_to}
    if saved.refusal:
        flash_notice(f"The draft is saved. {saved.refusal}", "warn")
    elif saved.removed:
        name = _name_of(saved.removed)
        flash_notice(f"Removed {name}.", undo=(url, {**versions, "what": f"removing {name}"}))
    elif action == "repick":
        flash_notice("The picks are made again.", undo=(url, {**versions, "what": "picking again"}))
    elif not saved.address:
        flash_notice("The draft is saved.")


def _name_of(node: OutlineNode) -> str:
    template = _templates(Bank(course()), node).get(node.use)
    name = textwrap.shorten(template.title if template else node.caption, 120, placeholder="…")
    if node.holds == "question":
        return f"the section “{name}”, with {counted(len(node.children), 'question')}"
    return f"“{name}”" if node.use else name


def _losses(draft: drafts.Draft) -> list[str]:
    losses = ["It leaves the list of drafts. No exam that has been built is changed."]
    with suppress(UserError):
        count = sum(len(each.children) for each in Outline(draft.blueprint).root.children)
        losses.append(f"It has {counted(count, 'question')}.")
    if draft.roster:
        losses.append(f"Its roster, {draft.roster_name}, goes with it.")
    return [*losses, "You can undo this."]


def _templates(bank: Bank, node: OutlineNode) -> dict[str, Template]:
    found = {}
    for template_id in node.used_templates():
        with suppress(UserError):  # the preview says what is wrong with it
            found[template_id] = bank.template(template_id)
    return found
