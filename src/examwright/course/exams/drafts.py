"""Drafts: exams that are being put together in the browser, and have not been built."""

import itertools
from contextlib import suppress
from dataclasses import replace

from sqlalchemy.orm import Session

from examwright.course.exams.blueprints import bundled_blueprints, read_blueprint
from examwright.course.exams.draft_differences import form_differences
from examwright.course.exams.draft_outline import Outline
from examwright.course.exams.draft_preview import (
    build_options,
    changes_from_preview,
    preview_draft,
)
from examwright.course.exams.draft_rosters import attach_roster, roster_of
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.blueprint.parser import MAX_BLUEPRINT_BYTES
from examwright.exams.file_names import folded
from examwright.files.toml import parse_toml
from examwright.files.toml_text import TomlText
from examwright.questions.variants.allocation import fresh_seed
from examwright.store.drafts import Draft, DraftStore
from examwright.store.exams import ExamStore

__all__ = [
    "Draft",
    "attach_roster",
    "build_options",
    "changes_from_preview",
    "preview_draft",
    "roster_of",
]

LOCK = "plans"
_EMPTY = 'id = "exam"\ntitle = "New exam"\n\n[[section]]\ntitle = "Part A"\n'


class DraftClosed(UserError):
    """A draft that is no longer open. `draft` is None unless it can be brought back."""

    def __init__(self, draft: Draft | None) -> None:
        self.draft = draft if draft and draft.state != "erased" else None
        state = self.draft.state if self.draft else "built or discarded"
        super().__init__(f"That draft has been {state}.", "Look in the list of exams.")


def list_drafts(course: Course) -> list[Draft]:
    with course.database.reading() as session:
        return DraftStore(session).drafts()


def find_draft(course: Course, draft_id: int) -> Draft:
    with course.database.reading() as session:
        draft = DraftStore(session).draft(draft_id)
    if draft is None or draft.state != "open":
        raise DraftClosed(draft)
    return draft


def kept_draft(store: DraftStore, draft_id: int) -> Draft:
    """A draft that is open, or can be brought back."""
    draft = store.draft(draft_id)
    if draft is None or draft.state == "erased":
        raise DraftClosed(draft)
    return draft


def named_in(draft: Draft | str, key: str) -> str:
    """The "id" or "title" of a draft or a blueprint's text, however broken the rest may be."""
    with suppress(UserError):
        return str(
            parse_toml(draft if isinstance(draft, str) else draft.blueprint).get(key, "")
        ).strip()
    return ""


def new_draft(course: Course, start: str = "") -> int:
    """Start a draft, empty or from a bundled blueprint, with an id that no exam has."""
    if start and start not in (known := bundled_blueprints()):
        raise UserError(f"There is no blueprint '{start}'.", did_you_mean(start, known))
    text = read_blueprint(course, bundled_blueprints()[start].absolute()).text if start else _EMPTY
    outline = Outline(text)
    outline.fill({":max_marks": ""})  # the total is about to change
    return draft_from_text(course, outline.text, free_id=True)


def draft_from_text(course: Course, text: str, *, free_id: bool = False) -> int:
    """Start a draft from a blueprint. With `free_id`, an id that is in use gives way to another."""
    check_size(text)
    with course.database.writing(lock=LOCK) as session:
        return _add(session, _with_free_id(session, text) if free_id else text)


def draft_from_exam(course: Course, exam_id: str) -> int:
    """The draft for changing an exam's roster or wording, which is started if there is none.

    A replaced exam's id now belongs to its successor, so its draft is of a new exam.
    """
    with course.database.writing(lock=LOCK) as session:
        record = ExamStore(session).record(exam_id)
        if record.replaced_at:
            return _add(session, _with_free_id(session, record.blueprint))
        begun = [x.id for x in DraftStore(session).drafts() if named_in(x, "id") == record.id]
        return begun[0] if begun else _add(session, record.blueprint)


def unused_id(course: Course, wanted: str) -> str:
    """`wanted`, with a number after it if an exam or a draft has that id."""
    with course.database.reading() as session:
        return _unused_id(session, wanted)


def changes_since(course: Course, draft: Draft, version: str) -> list[str]:
    """A sentence for each way in which a draft has changed since a page showed that version."""
    if version in ("", draft.version):
        return []
    edits, _, roster = version.partition("-")
    with course.database.reading() as session:
        is_number = edits.isdecimal() and len(edits) < 10
        shown = DraftStore(session).as_it_was(draft, int(edits)) if is_number else None
    changes = ["The draft has been changed since this page was opened."]
    if shown:
        for each in form_differences(shown.blueprint, draft.blueprint):
            was, now = ("; ".join(x.split("\n")) or "nothing" for x in (each.stored, each.yours))
            changes.append(f"{each.what}: it was “{was}”, and is now “{now}”.")
        if shown.seed != draft.seed:
            changes.append("Its picks have been made again.")
    if not draft.version.endswith(f"-{roster}"):
        changes.append(f"Its roster is now {draft.roster_name}.")
    return changes


def discard(course: Course, draft_id: int) -> None:
    """Take a draft off the list. `reopen` brings it back."""
    with course.database.writing(lock=LOCK) as session:
        store = DraftStore(session)
        if (draft := store.draft(draft_id)) and draft.state == "open":
            store.change_draft(draft_id, state="discarded")
        store.erase_old()


def reopen(course: Course, draft_id: int) -> None:
    with course.database.writing(lock=LOCK) as session:
        store = DraftStore(session)
        store.change_draft(kept_draft(store, draft_id).id, state="open")


def mark_built(course: Course, draft: Draft) -> None:
    """Close a draft that has become an exam, unless it was changed during the build."""
    with course.database.writing(lock=LOCK) as session:
        store = DraftStore(session)
        stored = store.draft(draft.id)
        if stored and replace(stored, edited_at=draft.edited_at) == draft:
            store.change_draft(draft.id, state="built", roster_name="", roster=b"")
        store.erase_old()


def check_size(text: str) -> None:
    if len(text) > MAX_BLUEPRINT_BYTES:
        cause = f"The blueprint is larger than the limit of {MAX_BLUEPRINT_BYTES // 1000} kB."
        raise UserError(cause, "Make it shorter.")


def _add(session: Session, text: str) -> int:
    return DraftStore(session).add_draft(text, fresh_seed())


def _with_free_id(session: Session, text: str) -> str:
    """The text, with another id if its own is in use. A broken text is left for its author."""
    with suppress(UserError):
        blueprint = TomlText(text)
        wanted = str(blueprint.data.get("id", "")).strip()
        if wanted and (free := _unused_id(session, wanted)) != wanted:
            blueprint.put(("id",), free)
        return blueprint.text
    return text


def _unused_id(session: Session, wanted: str) -> str:
    taken = {folded(each.id) for each in ExamStore(session).records()}
    taken |= {folded(named_in(each, "id")) for each in DraftStore(session).drafts()}
    names = itertools.chain([wanted], (f"{wanted}-{number}" for number in itertools.count(2)))
    return next(each for each in names if folded(each) not in taken)
