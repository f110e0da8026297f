"""Drafts: exams that are being put together in the browser, and have not been built."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.blueprints import (
    blueprint_from_text,
    bundled_blueprints,
    read_blueprint,
)
from examwright.course.exams.build_plan import BuildOptions, plan_build
from examwright.course.exams.draft_outline import Outline
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.blueprint.parser import MAX_BLUEPRINT_BYTES
from examwright.exams.model import Exam
from examwright.exchange.rosters import Roster, read_roster
from examwright.exchange.spreadsheets import parse_table
from examwright.files.toml import parse_toml
from examwright.store.drafts import Draft, DraftStore
from examwright.store.exams import ExamStore

__all__ = ["Draft"]

_EMPTY = 'title = "New exam"\n\n[[section]]\ntitle = "Part A"\n'
_PREVIEW = BuildOptions(seed="trial", on_change="replace")


@dataclass(frozen=True)
class DraftPreview:
    """What a draft would give one student. Nothing of it is stored."""

    exam: Exam | None = None
    warnings: tuple[str, ...] = ()
    error: UserError | None = None


def list_drafts(course: Course) -> list[Draft]:
    with course.database.reading() as session:
        return DraftStore(session).drafts()


def find_draft(course: Course, draft_id: int) -> Draft:
    with course.database.reading() as session:
        return _draft(DraftStore(session), draft_id)


def named_in(draft: Draft, key: str) -> str:
    """Its "id" or "title", however broken the rest may be."""
    with suppress(UserError):
        return str(parse_toml(draft.blueprint).get(key, ""))
    return ""


def new_draft(course: Course, start: str = "") -> int:
    """Empty, or from a bundled blueprint; its id is one that no exam has."""
    if start and start not in (known := bundled_blueprints()):
        raise UserError(f"There is no blueprint '{start}'.", did_you_mean(start, known))
    text = read_blueprint(course, bundled_blueprints()[start].absolute()).text if start else _EMPTY
    outline = Outline(text)
    with course.database.writing() as session:
        store, exams = DraftStore(session), ExamStore(session)
        drafted = {named_in(each, "id") for each in store.drafts()}
        name = stem = outline.root.shown("id") or "exam"
        number = 1
        while name in drafted or exams.find(name):
            number += 1
            name = f"{stem}-{number}"
        outline.fill({":id": name, ":max_marks": ""})  # the total is about to change
        return store.add_draft(outline.text)


def draft_from_text(course: Course, text: str) -> int:
    with course.database.writing() as session:
        return DraftStore(session).add_draft(_within_limit(text))


def draft_from_exam(course: Course, exam_id: str) -> int:
    """For changing an exam's roster or wording. One that is already under way is taken up."""
    with course.database.writing() as session:
        store, record = DraftStore(session), ExamStore(session).record(exam_id)
        begun = [each.id for each in store.drafts() if named_in(each, "id") == record.id]
        return begun[0] if begun else store.add_draft(record.blueprint)


@contextmanager
def editing(course: Course, draft_id: int, edits: int | None = None) -> Iterator[Outline]:
    """`edits` is the count that the page showed: two people cannot undo each other's work."""
    with course.database.writing(lock="plans") as session:
        store = DraftStore(session)
        draft = _draft(store, draft_id, edits)
        outline = Outline(draft.blueprint)
        yield outline
        _rewrite(store, draft, outline.text)


def rewrite(course: Course, draft_id: int, text: str, edits: int) -> None:
    with course.database.writing(lock="plans") as session:
        store = DraftStore(session)
        _rewrite(store, _draft(store, draft_id, edits), text.replace("\r\n", "\n"))


def discard(course: Course, draft_id: int) -> None:
    with course.database.writing(lock="plans") as session:
        DraftStore(session).drop_draft(draft_id)


def attach_roster(course: Course, draft_id: int, name: str, content: bytes) -> None:
    """A file that cannot be read as a roster is refused, and the earlier one stays."""
    read_roster(parse_table(content, name))
    with course.database.writing(lock="plans") as session:
        DraftStore(session).change_draft(draft_id, roster_name=name, roster=content)


def roster_of(draft: Draft) -> Roster | None:
    return read_roster(parse_table(draft.roster, draft.roster_name)) if draft.roster else None


def preview_draft(course: Course, bank: Bank, draft: Draft) -> DraftPreview:
    try:
        plan = plan_build(course, bank, blueprint_from_text(course, draft.blueprint), 1, _PREVIEW)
    except UserError as error:
        return DraftPreview(error=error)
    return DraftPreview(plan.exam, tuple(plan.warnings))


def _draft(store: DraftStore, draft_id: int, edits: int | None = None) -> Draft:
    draft = store.draft(draft_id)
    if draft is None:
        raise UserError("That draft has been built or discarded.", "Look in the list of exams.")
    if edits not in (None, draft.edits):
        cause = "The draft was changed in another window, so this change was not saved."
        raise UserError(cause, "Reload the page to see it as it is now.")
    return draft


def _rewrite(store: DraftStore, draft: Draft, text: str) -> None:
    if text != draft.blueprint:
        store.change_draft(draft.id, blueprint=_within_limit(text), edits=draft.edits + 1)


def _within_limit(text: str) -> str:
    if len(text) > MAX_BLUEPRINT_BYTES:
        cause = f"The blueprint is larger than the limit of {MAX_BLUEPRINT_BYTES // 1000} kB."
        raise UserError(cause, "Make it shorter.")
    return text
