"""Edits to the templates of an issued exam: finding them, checking them and storing them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

from sqlalchemy.orm import Session

from examwright.course.bank.question_bank import Bank
from examwright.course.folder import Course
from examwright.errors import UserError, located
from examwright.exams.model import Exam
from examwright.files import bundled
from examwright.grading.corrected_key import Correction, has_same_key, rekey
from examwright.grading.visible_changes import WordingChange, changed_question, wording_changes
from examwright.questions.model import Source
from examwright.questions.template_file.loader import load_template
from examwright.render.markup import show_question
from examwright.store.bank import version_of
from examwright.store.exam_changes import ExamChangeStore
from examwright.store.exams import ExamRecord, ExamStore


@dataclass(frozen=True)
class TemplateEdit:
    """Another version of one template, worked out for every paper that has it."""

    source: Source
    corrections: tuple[Correction, ...]
    wording: Mapping[tuple[int, str], tuple[WordingChange, ...]]  # by form and item label
    has_new_key: bool
    has_new_ranges: bool  # of what is accepted

    @property
    def version(self) -> str:
        return version_of(self.source)

    @property
    def reworded(self) -> list[WordingChange]:
        return list(dict.fromkeys(each for changes in self.wording.values() for each in changes))


def issued_sources(exam: Exam) -> dict[str, Source]:
    return {x.template.id: x.template.source for form in exam.forms for x in form.pieces}


def is_authors_own(course: Course, bank: Bank, template_id: str) -> bool:
    """Whether an edit to it is the course's, and not that of a new release."""
    is_checkout = course.templates.resolve() == bundled.TEMPLATES.resolve()
    return is_checkout or bank.origin(template_id) != "bundled"


def edited_since(course: Course, bank: Bank, exam: Exam, record: ExamRecord) -> Iterator[str]:
    """The ids of the exam's templates that the course has edited, broken or removed."""
    with course.database.reading() as session:
        typed_over = ExamChangeStore(session).versions_typed_over(record.key)
    for template_id, issued in issued_sources(exam).items():
        try:
            current = version_of(bank.source(template_id))
        except UserError:
            yield template_id
            continue
        is_known = current == version_of(issued) or current in typed_over
        if not is_known and is_authors_own(course, bank, template_id):
            yield template_id


def plan_edit(exam: Exam, source: Source) -> TemplateEdit:
    """What a version would change. It may change the wording or the key, but not both at once."""
    corrections, has_new_key, has_new_ranges = [], False, False
    wording: dict[tuple[int, str], tuple[WordingChange, ...]] = {}
    with located(file=source.origin or source.id):
        for number, form in enumerate(exam.forms):
            papers = [paper for paper in exam.papers if paper.form == number]
            for piece in (each for each in form.pieces if each.template.id == source.id):
                old, new = piece.template, load_template(source, piece.template.changes)
                before = [paper.variants[piece.index] for paper in papers]
                after = rekey(old, new, before)
                has_new_key |= not has_same_key(old, before, after)
                has_new_ranges |= [x.bands for x in before] != [x.bands for x in after]
                labels = {item.part.name: item.label for item in piece.items}
                for change in wording_changes(old, new, before, after):
                    place = number, labels.get(change.part, piece.items[0].label)
                    wording[place] = (*wording.get(place, ()), change)
                if wording and after:
                    show_question(new, after[0])  # which refuses maths that cannot be set
                keys = dict(zip((paper.student.id for paper in papers), after, strict=True))
                corrections.append(Correction(number, piece.index, new, keys))
        edit = TemplateEdit(source, tuple(corrections), wording, has_new_key, has_new_ranges)
        if wording and has_new_key:
            raise changed_question(
                f"{edit.reworded[0]}, and the key is different too",
                "New wording must keep the key. Put one of the two back as it was, and take them"
                " one after the other.",
            )
    return edit


def store_edit(
    session: Session, record: ExamRecord, edit: TemplateEdit, by: str, typed_over: str | None = None
) -> None:
    store, history = ExamStore(session), ExamChangeStore(session)
    for each in edit.corrections:
        store.correct_piece(record.id, each.form, each.index, each.template, each.keys)
    for (form, label), changes in edit.wording.items():
        for change in changes:
            what = f"In {edit.source.id}, {change}."
            history.add(record.key, form, "reworded", what, by, label=label, typed_over=typed_over)
