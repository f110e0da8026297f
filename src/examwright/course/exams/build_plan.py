"""Working out what a build would issue, and storing it. Planning writes nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.class_plan import (
    ClassPlan,
    NewIds,
    Unlisted,
    class_of,
    exam_use,
    id_change_notes,
    left_out_warnings,
    match_ids,
    other_exam_warnings,
    plan_class,
)
from examwright.course.exams.student_ids import plan_id_change, store_id_change
from examwright.course.exams.template_edits import edited_since
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams import checks
from examwright.exams.blueprint.model import Blueprint, question_changes, wording_changes
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.enrolment import Sitters
from examwright.exams.file_names import folded
from examwright.exams.forms.assembly import check_total, reworded
from examwright.exams.forms.summaries import Summary
from examwright.exams.issue import IssueOptions, issue, reissue
from examwright.exams.model import Exam, Paper, Rules, Student
from examwright.exams.roster_changes import CorrectedId, first_few
from examwright.exchange.rosters import MAX_STUDENTS
from examwright.questions.model import Changes, Template
from examwright.questions.variants.allocation import fresh_seed
from examwright.store.accounts import AccountStore
from examwright.store.exams import ExamRecord, ExamStore
from examwright.store.sittings import SittingStore

OnChange = Literal["refuse", "update", "replace"]

MAX_SEED_LENGTH = 200
_REPLACE = "For new papers, pass --replace or give the blueprint a new id."


@dataclass(frozen=True)
class BuildOptions:
    seed: str | None = None  # random if None
    allow_repeats: bool = False
    on_change: OnChange = "refuse"  # what to do if the exam was issued from another blueprint
    split: bool = False
    unlisted: Unlisted = "auto"
    new_ids: NewIds = "auto"
    by: str = ""  # for the history of a corrected id
    picks_seed: str = ""  # a draft's, so that it is built with the picks that it showed


@dataclass
class BuildPlan:
    exam: Exam
    blueprint: Blueprint
    seed: str
    earlier: ExamRecord | None  # what was stored under this id when the plan was made
    retired_id: str = ""  # set if that is to be replaced
    is_changed: bool = True
    id_changes: Sequence[CorrectedId] = ()
    leaving: Sequence[Student] = ()  # those who are taken off the roster
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def is_new(self) -> bool:
        return self.earlier is None or bool(self.retired_id)


def plan_build(
    course: Course, bank: Bank, blueprint: Blueprint, sitters: Sitters | None, options: BuildOptions
) -> BuildPlan:
    """What a build would issue: without `sitters`, for those who are already on its roster."""
    _check(sitters, options)
    with course.database.reading() as session:
        store = ExamStore(session)
        record = store.find(blueprint.id)
        old = store.load(blueprint.id) if record else None
        retired_id = store.retired_id(old.id) if old and options.on_change == "replace" else ""
        codes = store.codes_ever(blueprint.id)
        use = exam_use(session, record) if record else None
        enrolled = AccountStore(session).enrolled()
    if old and old.id != blueprint.id:
        cause = f"The exam '{old.id}' would share a folder with '{blueprint.id}' on some systems."
        raise UserError(cause, "Use that id or a different one.", file=blueprint.file, place="id")
    if sitters is None:
        if not old:
            raise UserError("Nobody is to sit the exam.", "Pass --roster FILE or --copies N.")
        sitters = class_of(old)
    if record and old and use and not retired_id:
        _check_seed(record, options.seed)
        issue_options = IssueOptions(record.seed, options.allow_repeats, codes)
        planned_class = plan_class(old, use, sitters, options.unlisted, options.new_ids)
        plan = _plan_rebuild(record, planned_class, blueprint, issue_options, options.on_change)
        plan.notes += _edited_templates_note(list(edited_since(course, bank, old, record)))
    else:
        seed = options.seed or fresh_seed()
        issue_options = IssueOptions(seed, options.allow_repeats, codes, options.picks_seed)
        plan = _plan_new_exam(bank, blueprint, sitters, issue_options)
        plan.earlier, plan.retired_id = record, retired_id
    if retired_id and old and use:
        matched = match_ids(old, sitters, options.new_ids)
        plan.id_changes = matched.id_changes
        plan.warnings += left_out_warnings(matched)
        if use.is_under_way:
            plan.warnings.append(f"'{old.id}' is open, and new papers make students start again.")
        plan.notes.append(
            f"The earlier papers, with any responses and marks, are kept as '{retired_id}'."
            f" Do not hand them out with the new ones. `examwright restore {retired_id}` brings"
            " them back."
        )
    plan.notes += id_change_notes(plan.id_changes)
    if options.new_ids != "separate" and not isinstance(sitters, int):
        own = {x.student.id for x in old.papers} if old and not retired_id else set()
        own |= {each.old.id for each in plan.id_changes}
        others = [Student(x.id, x.name, x.email) for x in enrolled if x.id not in own]
        plan.warnings += other_exam_warnings(others, [x for x in sitters if x.id not in own])
    if options.allow_repeats:
        plan.warnings += checks.repeat_warnings(plan.exam)
    plan.warnings += bank.warnings
    return plan


def store_build_plan(course: Course, plan: BuildPlan, by: str = "") -> ExamRecord:
    exam = plan.exam
    with course.database.writing(lock=f"exam {folded(exam.id)}") as session:
        store = ExamStore(session)
        if store.find(exam.id) != plan.earlier:
            cause = f"Somebody else changed '{exam.id}' while it was being built."
            raise UserError(cause, "Run the build again.")
        for pair in plan.id_changes:
            store_id_change(session, plan_id_change(session, pair.old.id, pair.new.id), by)
        if plan.retired_id:
            store.retire(exam.id, plan.retired_id)
        if plan.is_new:
            store.issue(exam, plan.seed, plan.blueprint.text)
        elif plan.is_changed:
            store.amend(exam, plan.blueprint.text)
        record = store.record(exam.id)
        if plan.earlier and plan.retired_id:
            SittingStore(session).carry_schedule(plan.earlier.key, record.key)
        return record


def _check(sitters: Sitters | None, options: BuildOptions) -> None:
    if sitters is not None:
        count = sitters if isinstance(sitters, int) else len(sitters)
        if not 1 <= count <= MAX_STUDENTS:
            cause = f"An exam cannot have {count:,} papers."
            raise UserError(cause, f"Ask for between 1 and {MAX_STUDENTS:,}.")
    seed = options.seed
    if seed is not None and not (seed.isprintable() and 0 < len(seed) <= MAX_SEED_LENGTH):
        cause = "The seed is empty, too long or not plain text."
        raise UserError(cause, f"Use a number or up to {MAX_SEED_LENGTH} letters, or leave it out.")


def _plan_new_exam(
    bank: Bank, blueprint: Blueprint, sitters: Sitters, issue_options: IssueOptions
) -> BuildPlan:
    def load(template_id: str, changes: Changes) -> Template:
        template = bank.template(template_id, changes)
        if template_id in bank.spoilt:
            raise bank.spoilt[template_id]
        return template

    exam = issue(blueprint, sitters, _pickable(bank, blueprint), load, issue_options)
    return BuildPlan(
        exam, blueprint, issue_options.seed, None, warnings=checks.check_exam(exam, blueprint)
    )


def _pickable(bank: Bank, blueprint: Blueprint) -> Sequence[Summary]:
    """The templates to pick from. A broken one is an error if a pick might have chosen it."""
    picks = [request.pick for request in blueprint.requests if request.pick]
    if not picks:
        return ()
    listing = bank.listing(remember=False)
    for template_id, error in listing.broken.items():
        topic = bank.likely_topic(template_id).casefold()
        if any(topic in (x.topic or {topic}) and template_id not in x.exclude for x in picks):
            error.mend += f" A pick might choose it; if none should, exclude '{template_id}'."
            raise error
        bank.warnings.append(str(error))
    return listing.summaries


def _check_seed(record: ExamRecord, seed: str | None) -> None:
    if seed not in (None, record.seed):
        cause = f"The exam '{record.id}' has already been issued with another seed."
        raise UserError(cause, f"Leave --seed out to reprint it. {_REPLACE}")


def _plan_rebuild(
    record: ExamRecord,
    planned_class: ClassPlan,
    blueprint: Blueprint,
    issue_options: IssueOptions,
    on_change: OnChange,
) -> BuildPlan:
    old = planned_class.exam
    was = parse_blueprint(record.blueprint, f"The exam '{old.id}'", lambda _: old.heading.logo)
    changed = _wording_changed(was, old, blueprint, on_change)
    exam = reworded(old, blueprint) if changed else old
    exam = replace(exam, rules=_edited_rules(old.rules, was.rules, blueprint.rules))
    exam = reissue(exam, blueprint, planned_class.sitters, issue_options)
    is_changed = bool(changed) or exam.papers != old.papers or blueprint.text != record.blueprint
    plan = BuildPlan(exam, blueprint, record.seed, record, is_changed=is_changed)
    plan.id_changes, plan.leaving = planned_class.id_changes, planned_class.leaving
    plan.warnings += planned_class.warnings
    plan.notes.append(f"'{old.id}' had been issued already, so its papers are the same as before.")
    if changed:
        plan.notes.append(f"Updated: {', '.join(changed)}.")
    if exam.rules != old.rules or "negative marks" in changed:
        plan.warnings.append("The marking rules have changed: run `examwright regrade` if graded.")
    plan.notes += _roster_notes(old.papers, exam.papers)
    if len(exam.papers) > len(old.papers):
        plan.warnings += checks.check_exam(exam, blueprint)
    return plan


def _edited_rules(in_force: Rules, was: Rules, now: Rules) -> Rules:
    """The rules in force, with the blueprint's edits. So one that `regrade` set can stand."""
    edits = {name: rule for name, rule in vars(now).items() if rule != getattr(was, name)}
    return replace(in_force, **edits)


def _wording_changed(
    was: Blueprint, old: Exam, blueprint: Blueprint, on_change: OnChange
) -> list[str]:
    issued = f"The exam '{old.id}' has already been issued, and the blueprint has changed"
    if places := question_changes(was, blueprint):
        cause = f"{issued} its questions ({'; '.join(places)})."
        raise UserError(cause, _REPLACE, file=blueprint.file)
    check_total(blueprint, old.forms[0])
    if (changed := wording_changes(was, blueprint)) and on_change == "refuse":
        mend = "Pass --update to reprint with that change and the same questions and numbers."
        raise UserError(f"{issued} ({', '.join(changed)}).", mend, file=blueprint.file)
    return changed


def _roster_notes(before: Sequence[Paper], after: Sequence[Paper]) -> Iterator[str]:
    was = {paper.code: paper for paper in before}
    kept = [(was[paper.code], paper) for paper in after if paper.code in was]
    groups = {
        "New papers": [paper for paper in after if paper.code not in was],
        "Off the roster, so not printed, but with papers and marks kept": [
            now for then, now in kept if then.on_roster and not now.on_roster
        ],
        "Back on the roster": [now for then, now in kept if now.on_roster and not then.on_roster],
        "Names changed": [now for then, now in kept if now.student.name != then.student.name],
    }
    for said, papers in groups.items():
        if ids := [paper.student.id for paper in papers]:
            yield f"{said}: {first_few(ids)}."


def _edited_templates_note(edited: Sequence[str]) -> Iterator[str]:
    if edited:
        yield (
            f"Edited or removed since, but printed as issued: {', '.join(edited)}."
            " `examwright regrade` corrects a key, and with --reword a typo;"
            " --replace issues new papers."
        )
