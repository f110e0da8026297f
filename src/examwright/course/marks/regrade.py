"""Applying corrected templates, or other marking rules, to an exam that has been issued."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from decimal import Decimal
from hashlib import sha256
from typing import Any

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.built_exams import load_exam, with_course_rules
from examwright.course.exams.template_edits import (
    TemplateEdit,
    is_authors_own,
    issued_sources,
    plan_edit,
    store_edit,
)
from examwright.course.folder import Course
from examwright.course.marks.exam_marks import ExamMarks, MarkChange, open_exam_marks
from examwright.errors import UserError, did_you_mean
from examwright.exams.blueprint.fileformat import parse_share
from examwright.exams.model import Exam, Paper, Rules
from examwright.grading.corrected_key import corrected
from examwright.grading.totals import Result
from examwright.grading.visible_changes import changed_question
from examwright.store.bank import version_of
from examwright.store.exam_changes import ExamChangeStore


class StalePreview(UserError):
    """What would be saved is no longer what was shown."""


@dataclass(frozen=True)
class StudentChange:
    """One student for whom some mark or verdict changes."""

    paper: Paper
    before: Decimal
    after: Decimal
    changes: tuple[MarkChange, ...]
    by_hand: frozenset[str]  # labels among them at which a person's decision stands regardless
    overtaken: frozenset[str]  # those of them at which the automatic mark is now higher

    @property
    def gain(self) -> Decimal:
        return self.after - self.before

    @property
    def notable(self) -> list[MarkChange]:
        """The changes of a mark, and those into or out of a person's review."""
        return [
            x for x in self.changes if x.gain or "review" in (x.before.verdict, x.after.verdict)
        ]

    def remark_on(self, label: str) -> str:
        """What to say after an item's change, if a person has marked it."""
        if label in self.overtaken:
            return " (the mark by hand stands, but is now lower, so it comes up for review)"
        return " (the mark by hand stands)" * (label in self.by_hand)


@dataclass(frozen=True)
class BankVersion:
    """The bank's version of a template, where the exam has another."""

    id: str
    edit: TemplateEdit | None  # None if it cannot be taken
    is_taken: bool = False
    refusal: UserError | None = None  # why it is not taken, if that needs mending
    remark: str = ""  # why it is taken only on request


@dataclass(frozen=True)
class Regrade:
    exam: Exam  # as it would be
    versions: tuple[BankVersion, ...]
    rules: Mapping[str, tuple[Any, Any]]  # each changed rule, before and after
    moves: tuple[StudentChange, ...]
    is_needed: bool  # whether there is anything at all to save
    token: str  # stands for exactly this preview
    warnings: tuple[str, ...]

    @property
    def edits(self) -> list[TemplateEdit]:
        """Those that are taken."""
        return _taken(self.versions)


def regrade_exam(
    course: Course,
    exam_id: str,
    *,
    only: Sequence[str] | None = None,
    reword: bool = False,
    rules: Mapping[str, Any] | None = None,
    confirm: str | None = None,
    by: str = "",
) -> Regrade:
    """Preview a regrade; to save it, call again with the preview's `token` as `confirm`.

    `only` names the templates to take from the bank, in place of all that the course has edited.
    New wording is taken only with `reword`. `rules` has the fields of `Rules` to change.
    """
    bank = _bank_for(course, load_exam(course, exam_id, papers=False), only or ())
    with open_exam_marks(course, exam_id, writing=confirm is not None) as exam_marks:
        before, old_rules = exam_marks.results(), exam_marks.issued.rules
        versions = tuple(_bank_versions(course, bank, exam_marks, only, reword))
        edits = _taken(versions)
        issued = corrected(exam_marks.issued, [x for edit in edits for x in edit.corrections])
        issued = replace(issued, rules=replace(old_rules, **rules or {}))
        exam_marks.exam = with_course_rules(course, issued)
        changes = exam_marks.mark(afresh=True)
        changed_rules = _changed_rules(old_rules, issued.rules)
        moves = _student_changes(before, exam_marks.results(), changes)
        token = _token(exam_marks, edits, changed_rules, moves)
        if confirm is not None:
            if confirm != token:
                cause = "The templates, the shares or the marks have changed since the preview."
                raise StalePreview(cause, "Nothing was saved. Look at the regrade again.")
            _save(exam_marks, issued, edits, changes, changed_rules, by)
    is_needed = bool(edits or changed_rules or changes)
    warnings = tuple(bank.warnings)
    return Regrade(exam_marks.exam, versions, changed_rules, moves, is_needed, token, warnings)


def typed_share(typed: str, place: str = "") -> Decimal:
    """A share of an item's marks, from 0 to 1."""
    with suppress(ValueError):
        if 0 <= (share := parse_share(typed)) <= 1:
            return share
    mend = "Give a share from 0 to 1, such as 0.5, 1/2 or 50%."
    raise UserError(f"'{typed[:40]}' is not a share.", mend, place=place)


def _bank_for(course: Course, exam: Exam, only: Sequence[str]) -> Bank:
    """The bank with the exam's templates read, as reading one may need a transaction of its own."""
    bank, ids = Bank(course), list(issued_sources(exam))
    for name in only:
        if name not in ids:
            raise UserError(f"'{exam.id}' does not use '{name}'.", did_you_mean(name, ids))
    for name in ids:
        with suppress(UserError):  # which is reported with that template
            bank.source(name)
    return bank


def _bank_versions(
    course: Course, bank: Bank, exam_marks: ExamMarks, only: Collection[str] | None, reword: bool
) -> Iterator[BankVersion]:
    exam = exam_marks.issued
    typed_over = ExamChangeStore(exam_marks.session).versions_typed_over(exam_marks.record.key)
    for name, issued in issued_sources(exam).items():
        is_named, is_wanted = name in (only or ()), only is None or name in only
        if name not in bank:
            bank.warnings += [f"'{name}' is no longer in the bank, so its key stays."] * is_wanted
            continue
        is_own = is_authors_own(course, bank, name)
        try:
            version = version_of(source := bank.source(name))
            if version == version_of(issued) or (version in typed_over and not is_named):
                continue
            edit = plan_edit(exam, source)
        except UserError as error:
            if name in typed_over.values():
                error.mend += " Its wording was mended for this exam: the file needs those words."
            if is_own or is_named:
                yield BankVersion(name, None, refusal=error)
            continue
        if not is_own and not edit.has_new_key and (edit.has_new_ranges or not is_named):
            # Nobody here chose a release's new tolerance, so the issued ranges stay.
            bank.warnings += [f"'{name}' has the same key, so its ranges stay."] * is_named
        elif not is_own and not is_named:
            yield BankVersion(name, edit, remark="This release bundles another key for it.")
        elif edit.wording and name in typed_over.values() and not is_named:
            yield BankVersion(name, edit, remark="It would replace wording typed for this exam.")
        elif edit.wording and not reword:
            mend = "If that only mends a typo, pass --reword."
            refusal = changed_question(str(edit.reworded[0]), mend)
            refusal.file = source.origin or name
            yield BankVersion(name, edit, refusal=refusal)
        else:
            yield BankVersion(name, edit, is_taken=is_wanted)


def _taken(versions: Sequence[BankVersion]) -> list[TemplateEdit]:
    return [each.edit for each in versions if each.edit and each.is_taken]


def _changed_rules(old: Rules, new: Rules) -> dict[str, tuple[Any, Any]]:
    pairs = {name: (was, getattr(new, name)) for name, was in vars(old).items()}
    return {name: pair for name, pair in pairs.items() if pair[0] != pair[1]}


def _student_changes(
    before: list[Result], after: list[Result], changes: list[MarkChange]
) -> tuple[StudentChange, ...]:
    by_student: dict[str, list[MarkChange]] = {}
    for change in changes:
        by_student.setdefault(change.student, []).append(change)
    moves = []
    for old, new in zip(before, after, strict=True):
        own = by_student.get(new.paper.student.id)
        if own and old.total is not None and new.total is not None:
            by_hand = frozenset(each.label for each in own if new.lines[each.label].decision)
            overtaken = frozenset(x for x in by_hand if new.lines[x].is_below_automatic)
            totals = old.total, new.total
            moves.append(StudentChange(new.paper, *totals, tuple(own), by_hand, overtaken))
    return tuple(moves)


def _token(
    exam_marks: ExamMarks,
    edits: Sequence[TemplateEdit],
    rules: Mapping[str, tuple[Any, Any]],
    moves: Sequence[StudentChange],
) -> str:
    shown = (
        exam_marks.record.key,
        exam_marks.record.revision,
        [each.version for each in edits],
        rules,
        [(each.before, each.after, each.changes, sorted(each.by_hand)) for each in moves],
    )
    return sha256(repr(shown).encode()).hexdigest()


def _save(
    exam_marks: ExamMarks,
    issued: Exam,
    edits: Sequence[TemplateEdit],
    changes: list[MarkChange],
    rules: Collection[str],
    by: str,
) -> None:
    for edit in edits:
        store_edit(exam_marks.session, exam_marks.record, edit, by)
    if rules:
        exam_marks.exams.amend(issued, exam_marks.record.blueprint)
    what = [*(each.source.id for each in edits), *rules]
    exam_marks.save(f"regrade by {by}" + (f" ({', '.join(what)})" if what else ""), changes)
