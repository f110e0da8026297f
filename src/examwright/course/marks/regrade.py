"""Applying a corrected template, or other marking rules, to an exam that has been issued."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from hashlib import sha256
from typing import Any

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.built_exams import with_course_rules
from examwright.course.folder import Course
from examwright.course.marks.exam_marks import ExamMarks, MarkChange, open_exam_marks
from examwright.errors import UserError, did_you_mean, located
from examwright.exams.model import Exam, Paper, Rules
from examwright.grading.corrected_key import Correction, corrected, rekey
from examwright.grading.totals import Result
from examwright.questions.model import Source
from examwright.questions.template_file.loader import load_template
from examwright.store.bank import version_of


@dataclass(frozen=True)
class StudentChange:
    """One student for whom some mark or verdict changes."""

    paper: Paper
    before: Decimal
    after: Decimal
    changes: tuple[MarkChange, ...]
    by_hand: frozenset[str]  # labels among them at which a person's decision stands regardless

    @property
    def gain(self) -> Decimal:
        return self.after - self.before


@dataclass(frozen=True)
class Regrade:
    exam: Exam  # as it would be
    templates: tuple[str, ...]  # those of which the bank has another version
    rules: Mapping[str, tuple[Any, Any]]  # each changed rule, before and after
    moves: tuple[StudentChange, ...]
    is_needed: bool  # whether there is anything at all to save
    token: str  # stands for exactly this preview
    warnings: tuple[str, ...]


def regrade_exam(
    course: Course,
    exam_id: str,
    *,
    only: Sequence[str] = (),
    rules: Mapping[str, Any] | None = None,
    confirm: str | None = None,
    by: str = "",
) -> Regrade:
    """Preview a regrade; to save it, call again with the preview's `token` as `confirm`.

    `only` names the templates to take from the bank, and `rules` the fields of `Rules` to change.
    """
    bank = Bank(course)
    with open_exam_marks(course, exam_id, writing=confirm is not None) as exam_marks:
        before, old_rules = exam_marks.results(), exam_marks.issued.rules
        sources = _edited(bank, exam_marks.issued, only)
        corrections = _corrections(exam_marks.issued, sources)
        issued = replace(
            corrected(exam_marks.issued, corrections), rules=replace(old_rules, **rules or {})
        )
        exam_marks.exam = with_course_rules(course, issued)
        changes = exam_marks.mark(afresh=True)
        changed_rules = _changed_rules(old_rules, issued.rules)
        moves = _student_changes(before, exam_marks.results(), changes)
        versions = [version_of(source) for source in sources.values()]
        token = sha256(
            repr((exam_marks.record.revision, versions, changed_rules, changes)).encode()
        )
        if confirm is not None:
            if confirm != token.hexdigest():
                cause = "The templates or the answers have changed since the preview."
                raise UserError(cause, "Nothing was saved. Look at the regrade again.")
            _save(exam_marks, issued, corrections, changes, [*sources, *changed_rules], by)
    is_needed = bool(sources or changed_rules or changes)
    return Regrade(
        exam_marks.exam,
        tuple(sources),
        changed_rules,
        moves,
        is_needed,
        token.hexdigest(),
        tuple(bank.warnings),
    )


def _edited(bank: Bank, exam: Exam, only: Sequence[str]) -> dict[str, Source]:
    """The bank's version of each template of which the exam has another."""
    issued = [piece.template.source for form in exam.forms for piece in form.pieces]
    ids = list(dict.fromkeys(source.id for source in issued))
    for name in only:
        if name not in ids:
            raise UserError(f"'{exam.id}' does not use '{name}'.", did_you_mean(name, ids))
    wanted = (source for source in issued if source.id in (only or ids))
    sources = {}
    for source in wanted:
        if source.id not in bank:
            bank.warnings.append(f"'{source.id}' is no longer in the bank, so its key stays.")
        elif version_of(current := bank.source(source.id)) != version_of(source):
            sources[source.id] = current
    return sources


def _corrections(exam: Exam, sources: Mapping[str, Source]) -> list[Correction]:
    corrections = []
    for number, form in enumerate(exam.forms):
        papers = [paper for paper in exam.papers if paper.form == number]
        for piece in (each for each in form.pieces if each.template.id in sources):
            source = sources[piece.template.id]
            with located(file=source.origin or source.id):
                template = load_template(source, piece.template.changes)
                variants = rekey(
                    piece.template, template, [x.variants[piece.index] for x in papers]
                )
            keys = dict(zip((paper.student.id for paper in papers), variants, strict=True))
            corrections.append(Correction(number, piece.index, template, keys))
    return corrections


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
            moves.append(StudentChange(new.paper, old.total, new.total, tuple(own), by_hand))
    return tuple(moves)


def _save(
    exam_marks: ExamMarks,
    issued: Exam,
    corrections: list[Correction],
    changes: list[MarkChange],
    what: list[str],
    by: str,
) -> None:
    for each in corrections:
        exam_marks.exams.correct_piece(issued.id, each.form, each.index, each.template, each.keys)
    if issued.rules != exam_marks.issued.rules:
        exam_marks.exams.amend(issued, exam_marks.record.blueprint)
    exam_marks.save(f"regrade by {by}" + (f" ({', '.join(what)})" if what else ""), changes)
