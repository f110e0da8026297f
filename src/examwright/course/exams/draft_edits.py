"""Changing a draft. Each change names the version that it was made on, by its count of edits."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from examwright.course.exams.draft_differences import (
    form_differences,
    line_differences,
    matching_addresses,
)
from examwright.course.exams.draft_nodes import GROUPS, OutlineNode
from examwright.course.exams.draft_outline import Outline, PlaceNotFound
from examwright.course.exams.drafts import LOCK, DraftClosed, check_size, kept_draft
from examwright.course.folder import Course
from examwright.errors import Conflict, Difference, UserError
from examwright.exams.roster_changes import first_few
from examwright.questions.variants.allocation import fresh_seed
from examwright.store.drafts import Draft, DraftStore

OVER = "over"  # the form field that names the version which a writer has chosen to write over
_CHANGED = "The draft was changed in another window, or since that page was shown."
_RELOAD = "Reload the page to see it as it is now."
_PICKED_MARKS = 10


@dataclass(frozen=True)
class FormEdit:
    """The editor's fields, and the button that was pressed with the address that it is beside."""

    fields: Mapping[str, str]
    action: str = ""
    address: str = ""


@dataclass(frozen=True)
class SavedForm:
    edits: int
    address: str  # of what the button made or moved, or was beside
    undo_to: int  # the version with the fields saved, before the button did its work
    removed: OutlineNode | None = None
    refusal: UserError | None = None  # of the button; the fields are saved all the same


@dataclass(frozen=True)
class _Applied:
    filled: str  # the text with the fields alone
    text: str
    address: str
    removed: OutlineNode | None = None
    refusal: UserError | None = None


def save_form(
    course: Course, draft_id: int, edit: FormEdit, edits: int, over: int | None = None
) -> SavedForm:
    """Save the form of version `edits`, and do what its button says.

    If the draft has moved on, the form's own changes are carried to where their questions now
    are, and stored only once the writer has seen the result and agreed.
    """
    with _writing(course, draft_id) as (store, draft):
        shown = _shown(store, draft, edits)
        edit = FormEdit(Outline(shown).changed_fields(edit.fields), edit.action, edit.address)
        applied = _applied(shown, edit)
        is_stale = draft.blueprint not in (shown, applied.filled)
        if is_stale:
            with suppress(UserError):  # or else it is the whole of one against the other
                applied = _applied(draft.blueprint, _carried_over(edit, shown, draft.blueprint))
        if draft.state != "open" and applied.text == draft.blueprint:
            raise DraftClosed(draft)
        must_ask = (is_stale or draft.state != "open") and over != draft.edits
        if must_ask and applied.text != draft.blueprint:
            differences = form_differences(draft.blueprint, applied.text)
            theirs, after = (form_differences(shown, x) for x in (draft.blueprint, applied.text))
            raise _conflict(draft, differences, OVER, [x.what for x in theirs if x in after])
        if applied.removed or edit.action == "repick":
            draft = _store(store, draft, applied.filled)
        seed = fresh_seed() if edit.action == "repick" else draft.seed
        saved = _store(store, draft, applied.text, seed)
        return SavedForm(
            saved.edits, applied.address, draft.edits, applied.removed, applied.refusal
        )


def rewrite(course: Course, draft_id: int, text: str, edits: int) -> None:
    """Replace the whole text."""
    text = text.replace("\r\n", "\n")
    check_size(text)
    with _writing(course, draft_id) as (store, draft):
        shown = store.as_it_was(draft, edits)
        if draft.state == "open" and shown and text == shown.blueprint:
            return  # nothing was changed, so nothing newer is put back
        is_stale = shown is None or shown.blueprint != draft.blueprint
        if is_stale and text != draft.blueprint:
            raise _conflict(draft, line_differences(draft.blueprint, text), "edits")
        _store(store, draft, text)


def add_template(
    course: Course,
    draft_id: int,
    section: str,
    template_id: str,
    edits: int | None = None,
    over: int | None = None,
) -> tuple[str, int]:
    """Add a question to a section of version `edits`, wherever that section now is.

    Returns the question's address and the new count of edits. One that has been added since that
    version is not added again.
    """
    with _writing(course, draft_id) as (store, draft):
        outline = Outline(draft.blueprint)
        shown = Outline(draft.blueprint if edits is None else _shown(store, draft, edits))
        title = shown.node(section).shown("title")
        held = [each.address for each in outline.root.nodes() if each.use == template_id]
        if held and draft.state == "open" and edits is not None:
            return held[0], draft.edits
        address = matching_addresses(shown.root, outline.root).get(section)
        is_gone = address is None
        if address is None:
            address = outline.add_section(title)
        address = outline.add_question(address, {"use": template_id})
        if over != draft.edits and (is_gone or draft.state != "open"):
            raise _conflict(draft, form_differences(draft.blueprint, outline.text), OVER)
        return address, _store(store, draft, outline.text).edits


def undo(course: Course, draft_id: int, edits: int, to: int) -> None:
    """Go back from version `edits` to version `to`."""
    with _writing(course, draft_id) as (store, draft):
        if not (earlier := store.as_it_was(draft, to)):
            raise UserError("That is too long ago to be undone.")
        if edits != draft.edits and earlier.blueprint != draft.blueprint:
            raise _conflict(draft, form_differences(draft.blueprint, earlier.blueprint), "edits")
        _store(store, draft, earlier.blueprint, earlier.seed)


def section_now(course: Course, draft: Draft, section: str, edits: int) -> OutlineNode | None:
    """A section of version `edits`, as it is now. None if it has gone."""
    with course.database.reading() as session, suppress(UserError, KeyError):
        outline = Outline(draft.blueprint)
        shown = Outline(_shown(DraftStore(session), draft, edits))
        found = outline.node(matching_addresses(shown.root, outline.root)[section])
        return found if found.holds == "question" else None
    return None


@contextmanager
def _writing(course: Course, draft_id: int) -> Iterator[tuple[DraftStore, Draft]]:
    with course.database.writing(lock=LOCK) as session:
        store = DraftStore(session)
        yield store, kept_draft(store, draft_id)


def _shown(store: DraftStore, draft: Draft, edits: int) -> str:
    """The text of the version that a page showed. Without it, the page's addresses mean nothing."""
    if not (shown := store.as_it_was(draft, edits)):
        raise Conflict(_CHANGED, _RELOAD)
    return shown.blueprint


def _store(store: DraftStore, draft: Draft, text: str, seed: str = "") -> Draft:
    check_size(text)
    if draft.state != "open":
        store.change_draft(draft.id, state="open")
    is_changed = text != draft.blueprint or seed not in ("", draft.seed)
    return store.add_version(draft, text, seed or draft.seed) if is_changed else draft


def _conflict(
    draft: Draft, differences: Sequence[Difference], field: str, kept: Sequence[str] = ()
) -> Conflict:
    """The conflict to raise. `kept` names the other writer's changes that both versions have."""
    cause = _CHANGED
    if kept:
        cause += f" These changes stay, whichever you choose: {first_few(kept)}."
    if draft.state != "open":
        cause = f"The draft has been {draft.state}. Saving your changes brings it back."
    return Conflict(cause, _RELOAD, differences=differences, version={field: str(draft.edits)})


def _carried_over(edit: FormEdit, shown: str, stored: str) -> FormEdit:
    """The same edit, by the addresses of a later version."""
    addresses = matching_addresses(Outline(shown).root, Outline(stored).root)
    named = [(*name.partition(":")[::2], typed) for name, typed in edit.fields.items()]
    if not addresses.keys() >= {edit.address, *(address for address, _, _ in named)}:
        raise PlaceNotFound
    fields = {f"{addresses[address]}:{key}": typed for address, key, typed in named}
    return FormEdit(fields, edit.action, addresses[edit.address])


def _applied(text: str, edit: FormEdit) -> _Applied:
    outline = Outline(text)
    outline.fill(edit.fields)
    filled, node = outline.text, outline.node(edit.address)
    try:
        address = _press(outline, edit.action, node)
    except UserError as error:
        return _Applied(filled, filled, node.address, refusal=error)
    return _Applied(filled, outline.text, address, node if edit.action == "remove" else None)


def _press(outline: Outline, action: str, node: OutlineNode) -> str:
    """Do what a button says, and return the address to show afterwards."""
    match action:
        case "up" | "down":
            return outline.move(node.address, -1 if action == "up" else 1)
        case _ if action in GROUPS:
            return outline.join(node.address, action)
        case "split":
            return outline.split(node.address)
        case "remove":
            return outline.remove(node.address)
        case "pick":
            marks = {} if "marks_each" in node.table else {"marks": _PICKED_MARKS}
            return outline.add_question(node.address, {"pick": {"kind": "numeric"}, **marks})
        case "section":
            return outline.add_section()
    return node.address
