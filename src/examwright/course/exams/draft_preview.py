"""What a draft would be if it were built now. Nothing of it is stored."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build_plan import BuildOptions, OnChange, plan_build
from examwright.course.exams.built_exams import with_course_rules
from examwright.course.exams.draft_faults import (
    BLUEPRINT_NAME,
    Fault,
    address_of,
    faults_of,
    reworded_warning,
)
from examwright.course.exams.draft_rosters import roster_of
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.blueprint.model import Blueprint, question_changes
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.enrolment import Sitters
from examwright.exams.model import Exam, Paper, Piece
from examwright.questions.marks import format_marks
from examwright.store.drafts import Draft
from examwright.store.exams import ExamRecord, ExamStore
from examwright.text.plurals import counted


@dataclass(frozen=True)
class DraftPreview:
    """An exam, or the error that stops it."""

    exam: Exam | None = None
    blueprint: Blueprint | None = None
    warnings: tuple[str, ...] = ()
    error: UserError | None = None
    faults: tuple[Fault, ...] = ()  # that error and its like, in the form's words
    earlier: ExamRecord | None = None  # the exam that has been built under the same id
    keeps_papers: bool = False  # whether `exam` is that one, with its questions as issued

    @property
    def summary(self) -> str:
        """As "34 marks in 5 questions". An either/or is one question."""
        if not self.exam:
            return ""
        form = self.exam.forms[0]
        offered = sum(len(each.entries) for each in form.sections)
        answered = sum(each.answer_any or len(each.entries) for each in form.sections)
        said = f"{counted(format_marks(form.marks), 'mark')} in {counted(offered, 'question')}"
        return said if answered == offered else f"{said}, {answered} to be answered"

    @property
    def fingerprint(self) -> str:
        """A digest of the questions and their marks, by which a page can name those it showed."""
        pieces = (piece for form in self.exam.forms for piece in form.pieces) if self.exam else ()
        asked = [(each.template.id, format_marks(each.template.marks)) for each in pieces]
        return sha256(repr(asked).encode()).hexdigest()[:12]

    def pieces_at(self, address: str, form: int = 0) -> list[Piece]:
        """What a form asks for a place in the outline, and for the places within that."""
        pieces = sorted(self.exam.forms[form].pieces, key=lambda x: x.request) if self.exam else []
        return [x for x in pieces if f"{self._addresses[x.request]}.".startswith(f"{address}.")]

    def marks_at(self, address: str) -> list[Decimal]:
        """The different marks of the printed questions, or parts of one, that a place gives."""
        own = {each.index for each in self.pieces_at(address)}
        questions = self.exam.forms[0].questions if self.exam else ()
        shares = ([x.template.marks for x in each.pieces if x.index in own] for each in questions)
        return sorted({sum(each, Decimal(0)) for each in shares if each})

    @cached_property
    def _addresses(self) -> Sequence[str]:
        """The address of each of the blueprint's requests."""
        return (
            [address_of(each.place)[0] for each in self.blueprint.requests]
            if self.blueprint
            else []
        )


def preview_draft(
    course: Course,
    bank: Bank,
    draft: Draft,
    sitters: Sitters | None = None,
    on_change: OnChange | None = None,
    seed: str | None = None,
) -> DraftPreview:
    """The exam that a build would issue, by default for the draft's roster.

    Without one, it is for the class of the exam already built, or else for a copy of each form.
    """
    earlier = None
    try:
        blueprint = blueprint_from_text(course, draft.blueprint, BLUEPRINT_NAME)
        earlier = _earlier(course, blueprint.id)
        can_keep = earlier is not None and _asks_the_same(earlier, blueprint)
        on_change = on_change or ("update" if can_keep else "replace")
        keeps_papers = earlier is not None and on_change != "replace"
        if not (sitters or keeps_papers):
            roster = roster_of(draft)
            sitters = roster.students if roster else None if earlier else blueprint.forms
        # Repeats and the roster change no pick here, and are asked about when the exam is built.
        options = BuildOptions(
            seed, allow_repeats=True, on_change=on_change, unlisted="keep", new_ids="separate"
        )
        plan = plan_build(course, bank, blueprint, sitters, _seeded(options, draft, earlier))
    except UserError as error:
        return DraftPreview(error=error, faults=faults_of(draft.blueprint, error), earlier=earlier)
    warnings = tuple(map(reworded_warning, plan.warnings))
    return DraftPreview(plan.exam, blueprint, warnings, earlier=earlier, keeps_papers=keeps_papers)


def build_options(course: Course, draft: Draft, options: BuildOptions) -> BuildOptions:
    """The options with the seed that gives the picks of the preview, unless they name another."""
    return _seeded(
        options, draft, _earlier(course, blueprint_from_text(course, draft.blueprint).id)
    )


def changes_from_preview(
    course: Course, draft: Draft, sitters: Sitters | None, options: BuildOptions, seen: str = ""
) -> list[str]:
    """A sentence for each way in which a build's questions would not be those of the draft's page.

    A large class can exhaust a picked template, and new papers have picks of their own. `seen` is
    the fingerprint of the preview on the page, which an edit to the bank can outdate.
    """
    bank = Bank(course)
    shown = preview_draft(course, bank, draft)
    if not (shown.exam and shown.blueprint):
        return []  # the build says why
    changes = []
    if seen not in ("", shown.fingerprint):
        changes.append(
            f"The questions are no longer those that were shown: the draft now has {shown.summary}."
            " Go back to the draft to see them."
        )
    may_differ = shown.keeps_papers or any(each.pick for each in shown.blueprint.requests)
    if may_differ and not (shown.earlier and options.on_change != "replace"):
        built = preview_draft(course, bank, draft, sitters, options.on_change, options.seed)
        changes += _changes_between(shown, built)
    return changes


def _changes_between(shown: DraftPreview, built: DraftPreview) -> list[str]:
    if not (shown.exam and built.exam):
        return []
    changes = []
    if built.summary != shown.summary:
        changes.append(f"The exam will have {built.summary}. The draft showed {shown.summary}.")
    for was, now in zip(shown.exam.forms, built.exam.forms, strict=True):
        picked = {each.request: each.template for each in was.pieces}
        on_form = f" of form {now.name}" if built.exam.forms[1:] else ""
        changes += [
            f"Question {question.number}{on_form} will ask “{piece.template.title}”"
            f" in place of “{picked[piece.request].title}”."
            for question in now.questions
            for piece in question.pieces
            if piece.template.id != picked[piece.request].id
        ]
    return changes


def sample_pdf(course: Course, exam: Exam, paper: Paper) -> bytes:
    """One paper as a build would print it."""
    from examwright.printing import check_printing
    from examwright.render.exam import print_papers

    check_printing()
    sample = with_course_rules(course, replace(exam, papers=(paper,)))
    with TemporaryDirectory() as folder:
        print_papers(sample, path := Path(folder, "sample.pdf"), course=course.folder)
        return path.read_bytes()


def _earlier(course: Course, exam_id: str) -> ExamRecord | None:
    with course.database.reading() as session:
        return ExamStore(session).find(exam_id)


def _asks_the_same(earlier: ExamRecord, blueprint: Blueprint) -> bool:
    issued = parse_blueprint(earlier.blueprint, f"The exam '{earlier.id}'", lambda _: b"")
    return not question_changes(issued, blueprint)


def _seeded(options: BuildOptions, draft: Draft, earlier: ExamRecord | None) -> BuildOptions:
    if options.seed or (earlier and options.on_change != "replace"):
        return options
    # Papers that replace others must not have their numbers, even if one draft gave both.
    seed = f"{draft.seed}-{earlier.key}" if earlier else draft.seed
    return replace(options, seed=seed, picks_seed=draft.seed)
