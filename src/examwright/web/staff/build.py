"""The Build page: choosing who sits an exam, and starting its build."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, get_args

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import class_roster, draft_edits, drafts
from examwright.course.exams.build_plan import BuildOptions, OnChange
from examwright.course.exams.built_exams import ListedExam, list_exams
from examwright.course.exams.class_plan import NewIds, Unlisted
from examwright.course.exams.replacement import replacement_consequences
from examwright.course.jobs import runner
from examwright.errors import UserError
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import folded
from examwright.web.confirmation import confirm
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.posted_forms import is_from_page
from examwright.web.site import course
from examwright.web.staff import jobs
from examwright.web.staff.forms import ID, marker, redirect_to, uploaded

pages = Blueprint("build", __name__, url_prefix="/staff")
pages.add_url_rule(f"/jobs/<{ID}:job_id>", view_func=jobs.job)

_DRAFT = f"/plans/<{ID}:draft_id>"
_PASTED = "The pasted roster"
# The choices that come back with the page after its roster has been changed.
_CARRIED = ("who", "class", "copies", "on_change", "unlisted", "allow_repeats", "seed")


@pages.route(f"{_DRAFT}/build", methods=["GET", "POST"])
def options(draft_id: int) -> ResponseReturnValue:
    draft, refusal = drafts.find_draft(course(), draft_id), None
    if request.method == "POST":
        try:
            return _build(draft)
        except UserError as error:
            draft, refusal = drafts.find_draft(course(), draft_id), error
    roster, earlier, comparison = drafts.roster_of(draft), _earlier(draft), None
    if roster and earlier:
        comparison = class_roster.compare_with_class(course(), earlier.id, roster.students)
    page = render_template(
        "staff/build.html",
        draft=draft,
        preview=drafts.preview_draft(course(), Bank(course()), draft),
        roster=roster,
        exams=[each for each in list_exams(course()) if not each.replaced_at],
        earlier=earlier,
        comparison=comparison,
        error=refusal,
    )
    return page, 422 if refusal else 200


@pages.post(f"{_DRAFT}/roster")
def roster(draft_id: int) -> ResponseReturnValue:
    with flashing_errors():
        if _take_roster(drafts.find_draft(course(), draft_id)) or request.form.get("recode"):
            return _back(draft_id, who="roster")
        raise UserError("No file was chosen.", "Choose one first, or paste its rows.")
    return _back(draft_id)


@pages.post(f"{_DRAFT}/new-id")
def new_id(draft_id: int) -> ResponseReturnValue:
    """Give the draft an id of its own, so that the exam that has its present one is left alone."""
    with flashing_errors():
        draft = drafts.find_draft(course(), draft_id)
        has_roster = _take_roster(draft) or draft.roster
        if earlier := _earlier(draft):
            free = drafts.unused_id(course(), earlier.id)
            edit = draft_edits.FormEdit({":id": free})
            draft_edits.save_form(course(), draft_id, edit, draft.edits)
            flash_notice(
                f"The draft is now of a new exam, “{free}”. “{earlier.id}” stays as it is."
            )
        return _back(draft_id, on_change=None, **({"who": "roster"} if has_roster else {}))
    return _back(draft_id)


def _build(shown: drafts.Draft) -> ResponseReturnValue:
    edits = drafts.changes_since(course(), shown, request.form.get("version", ""))
    has_new_roster = _take_roster(shown)
    draft = drafts.find_draft(course(), shown.id) if has_new_roster else shown
    who = _choice("who", runner.ClassSource, "roster")
    if has_new_roster and (edits or who != "roster" or _needs_a_look(draft)):
        said = (
            "The roster has been uploaded, and nothing is built yet. Check this page, then build."
        )
        flash_notice(" ".join([*edits, said]), "warn")
        return _back(draft.id, who="roster")
    which = "" if who == "roster" else request.form.get(who, "").strip()
    sitters, chosen = runner.sitters_for(course(), draft, who, which), _options()
    runner.check_build(course(), draft, chosen)
    if is_from_page():
        _confirm(draft, sitters, chosen, edits)
    elif chosen.unlisted == "auto" and _is_of_latecomers(draft, sitters):
        chosen = replace(chosen, unlisted="keep")
    return redirect_to(".job", job_id=runner.start_build(course(), draft, who, which, chosen))


def _options() -> BuildOptions:
    """The form's options. On the page a roster adds; a program's does if it is of latecomers."""
    return BuildOptions(
        seed=request.form.get("seed", "").strip() or None,
        allow_repeats="allow_repeats" in request.form,
        on_change=_choice("on_change", OnChange, "refuse"),
        unlisted=_choice("unlisted", Unlisted, "keep" if is_from_page() else "auto"),
        new_ids=_choice("new_ids", NewIds, "auto"),
        by=marker(),
    )


def _choice(name: str, choices: object, usual: str) -> Any:
    chosen = request.form.get(name, usual)
    return chosen if chosen in get_args(choices) else abort(400)


def _confirm(draft: drafts.Draft, sitters: Sitters, chosen: BuildOptions, edits: list[str]) -> None:
    consequences = [*edits, *_other_questions(draft, sitters, chosen)]
    title, button, earlier = "Build this?", "Build the exam", _earlier(draft)
    if earlier and chosen.on_change == "replace":
        consequences += replacement_consequences(course(), earlier.id, sitters, chosen.new_ids)
        title, button = f"Issue new papers for “{earlier.id}”?", "Issue new papers"
    elif earlier:
        _check_new_ids(earlier, sitters, chosen)
        consequences += class_roster.class_consequences(course(), earlier.id, sitters, chosen)
        title = f"Change “{earlier.id}”?"
    if consequences:
        confirm(title, consequences, button)


def _is_of_latecomers(draft: drafts.Draft, sitters: Sitters) -> bool:
    if not (earlier := _earlier(draft)):
        return False
    return class_roster.compare_with_class(course(), earlier.id, sitters).is_of_latecomers


def _other_questions(draft: drafts.Draft, sitters: Sitters, chosen: BuildOptions) -> list[str]:
    """How the build's questions would differ from those that the page showed."""
    seen = request.form.get("seen", "")
    return drafts.changes_from_preview(course(), draft, sitters, chosen, seen)


def _check_new_ids(earlier: ListedExam, sitters: Sitters, chosen: BuildOptions) -> None:
    if chosen.new_ids == "auto" and request.form.get("who") == "roster":
        changes = class_roster.compare_with_class(course(), earlier.id, sitters).changes
        if changes.corrected:
            cause = "A new id on the roster seems to be that of a student who has a paper."
            raise UserError(cause, "Say under “New ids” whether they are one person.")


def _needs_a_look(draft: drafts.Draft) -> bool:
    """Whether a roster that has not been seen might be misread, or do more than add students."""
    roster, earlier = drafts.roster_of(draft), _earlier(draft)
    if not roster or roster.code_page:
        return True
    with suppress(UserError):  # which the page then shows
        chosen = _options()
        if _other_questions(draft, roster.students, chosen):
            return True
        if not earlier or chosen.on_change == "replace":
            return bool(earlier)
        compared = class_roster.compare_with_class(course(), earlier.id, roster.students)
        return bool(
            compared.changes.corrected
            or class_roster.class_consequences(course(), earlier.id, roster.students, chosen)
        )
    return True


def _take_roster(draft: drafts.Draft) -> bool:
    """Keep the roster that was chosen or pasted, or its encoding. Returns whether there was one."""
    pasted, file = request.form.get("pasted", "").strip(), request.files.get("roster")
    if pasted and file and file.filename:
        cause = "A roster file was chosen, and rows were pasted too."
        raise UserError(cause, "Empty the box and choose the file again, or use only the rows.")
    if pasted or (file and file.filename):
        name, content = (_PASTED, pasted.encode()) if pasted else uploaded("roster")
        drafts.attach_roster(course(), draft.id, name, content)
        return True
    encoding, roster = request.form.get("encoding"), drafts.roster_of(draft)
    is_shown = request.form.get("version", draft.version) == draft.version
    if is_shown and encoding and roster and roster.code_page and roster.code_page.name != encoding:
        drafts.attach_roster(course(), draft.id, draft.roster_name, draft.roster, encoding)
        return True
    return False


def _earlier(draft: drafts.Draft) -> ListedExam | None:
    """The exam that has been built under the draft's id."""
    wanted = folded(drafts.named_in(draft, "id"))
    return next((each for each in list_exams(course()) if folded(each.id) == wanted), None)


def _back(draft_id: int, **changed: str | None) -> ResponseReturnValue:
    carried = {name: request.form.get(name) or None for name in _CARRIED}
    return redirect_to(".options", draft_id=draft_id, **(carried | changed))
