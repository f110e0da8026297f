"""Plans: exams that are being put together in the browser, and have not been built."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.blueprints import (
    blueprint_from_text,
    bundled_blueprints,
    read_blueprint,
)
from examwright.course.exams.build_plan import BuildOptions, draft_exam
from examwright.course.exams.draft_outline import Outline
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.blueprint.parser import MAX_BLUEPRINT_BYTES
from examwright.exams.model import Exam
from examwright.exchange.rosters import Roster, read_roster
from examwright.exchange.spreadsheets import parse_table
from examwright.files.toml import parse_toml
from examwright.store.drafts import Plan, WorkshopStore
from examwright.store.exams import ExamStore

__all__ = ["Plan"]

_EMPTY = 'title = "New exam"\n\n[[section]]\ntitle = "Part A"\n'
_TRIAL = BuildOptions(seed="trial", on_change="replace")


@dataclass(frozen=True)
class Trial:
    """What a plan would give one student. Nothing of it is stored."""

    exam: Exam | None = None
    warnings: tuple[str, ...] = ()
    error: UserError | None = None


def list_plans(course: Course) -> list[Plan]:
    with course.database.reading() as session:
        return WorkshopStore(session).plans()


def find_plan(course: Course, plan_id: int) -> Plan:
    with course.database.reading() as session:
        return _plan(WorkshopStore(session), plan_id)


def named_in(plan: Plan, key: str) -> str:
    """Its "id" or "title", however broken the rest may be."""
    with suppress(UserError):
        return str(parse_toml(plan.blueprint).get(key, ""))
    return ""


def new_plan(course: Course, start: str = "") -> int:
    """Empty, or from a bundled blueprint; its id is one that no exam has."""
    if start and start not in (known := bundled_blueprints()):
        raise UserError(f"There is no blueprint '{start}'.", did_you_mean(start, known))
    text = read_blueprint(course, bundled_blueprints()[start].absolute()).text if start else _EMPTY
    outline = Outline(text)
    with course.database.writing() as session:
        store, exams = WorkshopStore(session), ExamStore(session)
        planned = {named_in(each, "id") for each in store.plans()}
        name = stem = outline.root.shown("id") or "exam"
        number = 1
        while name in planned or exams.find(name):
            number += 1
            name = f"{stem}-{number}"
        outline.fill({":id": name, ":max_marks": ""})  # the total is about to change
        return store.add_plan(outline.text)


def plan_from_text(course: Course, text: str) -> int:
    with course.database.writing() as session:
        return WorkshopStore(session).add_plan(_within_limit(text))


def plan_from_exam(course: Course, exam_id: str) -> int:
    """For changing an exam's roster or wording. One that is already under way is taken up."""
    with course.database.writing() as session:
        store, record = WorkshopStore(session), ExamStore(session).record(exam_id)
        begun = [each.id for each in store.plans() if named_in(each, "id") == record.id]
        return begun[0] if begun else store.add_plan(record.blueprint)


@contextmanager
def editing(course: Course, plan_id: int, edits: int | None = None) -> Iterator[Outline]:
    """`edits` is the count that the page showed: two people cannot undo each other's work."""
    with course.database.writing(lock="plans") as session:
        store = WorkshopStore(session)
        plan = _plan(store, plan_id, edits)
        outline = Outline(plan.blueprint)
        yield outline
        _rewrite(store, plan, outline.text)


def rewrite(course: Course, plan_id: int, text: str, edits: int) -> None:
    with course.database.writing(lock="plans") as session:
        store = WorkshopStore(session)
        _rewrite(store, _plan(store, plan_id, edits), text.replace("\r\n", "\n"))


def discard(course: Course, plan_id: int) -> None:
    with course.database.writing(lock="plans") as session:
        WorkshopStore(session).drop_plan(plan_id)


def attach_roster(course: Course, plan_id: int, name: str, content: bytes) -> None:
    """A file that cannot be read as a roster is refused, and the earlier one stays."""
    read_roster(parse_table(content, name))
    with course.database.writing(lock="plans") as session:
        WorkshopStore(session).change_plan(plan_id, roster_name=name, roster=content)


def roster_of(plan: Plan) -> Roster | None:
    return read_roster(parse_table(plan.roster, plan.roster_name)) if plan.roster else None


def try_plan(course: Course, bank: Bank, plan: Plan) -> Trial:
    try:
        draft = draft_exam(course, bank, blueprint_from_text(course, plan.blueprint), 1, _TRIAL)
    except UserError as error:
        return Trial(error=error)
    return Trial(draft.exam, tuple(draft.warnings))


def _plan(store: WorkshopStore, plan_id: int, edits: int | None = None) -> Plan:
    plan = store.plan(plan_id)
    if plan is None:
        raise UserError("That draft has been built or discarded.", "Look in the list of exams.")
    if edits not in (None, plan.edits):
        cause = "The draft was changed in another window, so this change was not saved."
        raise UserError(cause, "Reload the page to see it as it is now.")
    return plan


def _rewrite(store: WorkshopStore, plan: Plan, text: str) -> None:
    if text != plan.blueprint:
        store.change_plan(plan.id, blueprint=_within_limit(text), edits=plan.edits + 1)


def _within_limit(text: str) -> str:
    if len(text) > MAX_BLUEPRINT_BYTES:
        cause = f"The blueprint is larger than the limit of {MAX_BLUEPRINT_BYTES // 1000} kB."
        raise UserError(cause, "Make it shorter.")
    return text
