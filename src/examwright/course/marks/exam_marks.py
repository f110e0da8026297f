"""An exam with all that has been recorded about it, inside one transaction."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from typing import NamedTuple

from sqlalchemy.orm import Session

from examwright.course.exams.built_exams import with_course_rules
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.model import Exam
from examwright.grading.autograder import mark_papers
from examwright.grading.decisions import Decision, DecisionsInForce
from examwright.grading.places import all_places
from examwright.grading.totals import Result, results_of
from examwright.grading.verdicts import AutomaticMark
from examwright.store.exams import ExamStore
from examwright.store.marks import LabelledResponse, MarkStore, Response, storable
from examwright.store.models.base import now

BY_HAND = "entered by "  # how the source of an answer that a person put right begins
HELD = "held"  # the flag of an answer that waits for a person however it would be marked

_Key = tuple[str, str]  # a student id and a label


class MarkChange(NamedTuple):
    """An automatic mark that changed although its answer did not."""

    student: str
    label: str
    typed: str
    before: AutomaticMark
    after: AutomaticMark

    @property
    def gain(self) -> Decimal:
        return self.after.marks - self.before.marks


class ExamMarks:
    """An exam's answers and marks. Changes are made in memory, to be shown before `save`."""

    def __init__(
        self, course: Course, session: Session, exam_id: str, student: str | None = None
    ) -> None:
        self.session, self.exams = session, ExamStore(session)
        self.record = self.exams.record(exam_id)
        self.issued = self.exams.load(exam_id, student)
        if student is not None and not self.issued.papers:
            mend = did_you_mean(student, self.exams.paper_keys(self.record.key))
            cause = f"'{student}' has no paper in '{self.record.id}'."
            raise UserError(cause, mend or "Use the id on the roster.")
        self.exam: Exam = with_course_rules(course, self.issued)
        self.book = MarkStore(session, self.record.key, student)
        self.stored = self.book.responses()
        self.decisions = self.book.decisions()
        self.responses = {each: dict(own) for each, own in self.stored.items()}
        self.now: datetime = now()
        self._entered: dict[_Key, Response | None] = {}  # with what each replaced

    @property
    def entered(self) -> int:
        """How many answers are new or different."""
        return len(self._entered)

    def typed(self, student: str) -> dict[str, str]:
        own = self.responses.get(student, {})
        return {label: each.typed for label, each in own.items() if each.typed is not None}

    def enter(
        self, student: str, answers: Mapping[str, str], source: str, online: bool = False
    ) -> None:
        """Take new answers. A person who confirms a held answer as it is releases it."""
        own = self.responses.setdefault(student, {})
        for label, text in answers.items():
            text, old = storable(text), own.get(label)
            if not old or old.typed != text or (source.startswith(BY_HAND) and _is_held(old)):
                own[label] = Response(text, online, source, self.now, None)
                self._entered.setdefault((student, label), old)

    def restore(self, student: str, label: str, earlier: Response) -> None:
        """Put an earlier answer, with its own source, in the place of the present one."""
        self._entered.setdefault((student, label), self.responses[student][label])
        self.responses[student][label] = earlier

    def decide(self, decisions: Sequence[Decision], *, dry_run: bool = False) -> None:
        """Add decisions, which are stored at once."""
        if not dry_run:
            self.book.decide(decisions)
        self.decisions += decisions

    def mark(self, *, afresh: bool = False) -> list[MarkChange]:
        """Mark every paper that has an unmarked item, or every paper that has been sat."""
        sizes = [len(places) for places in all_places(self.exam)]
        by_hand = DecisionsInForce(self.decisions).students
        due = {}
        for paper in self.exam.papers:
            student = paper.student.id
            own = self.responses.get(student, {})
            is_marked = len(own) == sizes[paper.form] and all(x.marked for x in own.values())
            if (own or student in by_hand) and (afresh or not is_marked):
                due[student] = self.typed(student)
        online = (x for x in due if any(r.is_online for r in self.responses.get(x, {}).values()))
        changes = []
        unrecorded = Response(None, False, "", self.now, None)
        for student, marks in mark_papers(self.exam, due, frozenset(online)).items():
            own = self.responses.setdefault(student, {})
            for label, marked in marks.items():
                old = own.get(label, unrecorded)
                if old.marked != marked and not _is_held(old):
                    own[label] = Response(*old[:-1], marked)
                    if old.marked and old.marked[:2] != marked[:2]:
                        changes.append(
                            MarkChange(student, label, old.typed or "", old.marked, marked)
                        )
        return changes

    def replaced(self) -> list[LabelledResponse]:
        """The answers that have been entered anew, as they were."""
        old = ((*key, self._entered[key]) for key in sorted(self._entered))
        return [(x, label, each) for x, label, each in old if each and each.typed is not None]

    def save(self, cause: str, changes: Iterable[MarkChange] = ()) -> None:
        """Store the changes. `cause` goes into the history of what is replaced or marked again."""
        self.book.remember(self.replaced(), f"replaced: {cause}")
        remarked = (
            (x.student, x.label, self.stored.get(x.student, {}).get(x.label)) for x in changes
        )
        self.book.remember(
            ((x, label, old) for x, label, old in remarked if old), f"marked again: {cause}"
        )
        self.book.replace(x for x in self._altered() if x[:2] in self._entered)
        self.book.remark(x for x in self._altered() if x[:2] not in self._entered)

    def _altered(self) -> Iterator[LabelledResponse]:
        for student, own in self.responses.items():
            stored = self.stored.get(student, {})
            yield from ((student, x, each) for x, each in own.items() if stored.get(x) is not each)

    def results(self) -> list[Result]:
        """Each student's result. Those taken off the roster are left out, unless they sat."""
        self.mark()
        typed = {student: self.typed(student) for student in self.responses}
        marked = {
            student: {label: each.marked for label, each in own.items() if each.marked}
            for student, own in self.responses.items()
        }
        results = results_of(self.exam, typed, marked, self.decisions)
        for result in results:
            own = self.responses.get(result.paper.student.id, {})
            for label, line in result.lines.items():
                if own[label].source.startswith(BY_HAND):
                    line.correction = own[label].source.partition(": ")[2]
        return [each for each in results if each.paper.on_roster or each.total is not None]

    def result(self) -> Result:
        """The result of the one student for whom these marks were opened."""
        paper = self.exam.papers[0]
        absent = Result(paper, {}, None, self.exam.forms[paper.form].marks)
        return next(iter(self.results()), absent)


def _is_held(response: Response) -> bool:
    return response.marked is not None and HELD in response.marked.flags


@contextmanager
def open_exam_marks(
    course: Course, exam_id: str, student: str | None = None, *, writing: bool = False
) -> Iterator[ExamMarks]:
    """The exam's marks; only those of `student` if one is named, which is quick in any class."""
    database = course.database
    with database.writing(lock="marks") if writing else database.reading() as session:
        yield ExamMarks(course, session, exam_id, student)
