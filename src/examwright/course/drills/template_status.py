"""For instructors only: which templates drills are keeping back, and why."""

from dataclasses import dataclass

from examwright.course.bank.question_bank import Bank
from examwright.course.drills.exam_guard import ExamGuard
from examwright.course.drills.withheld import Withholding
from examwright.course.folder import Course
from examwright.exams.forms.summaries import Summary


@dataclass(frozen=True)
class TemplateStatus:
    template: Summary
    is_withheld: bool  # by its own id
    paused_by: list[str]  # exams opened online and not yet released
    spent_by: list[str]  # exams that have asked its one variant


@dataclass(frozen=True)
class TopicStatus:
    topic: str
    is_withheld: bool
    templates: tuple[TemplateStatus, ...]

    @property
    def offered(self) -> int:
        kept = sum(bool(x.is_withheld or x.paused_by or x.spent_by) for x in self.templates)
        return 0 if self.is_withheld else len(self.templates) - kept


def load_topic_statuses(course: Course) -> list[TopicStatus]:
    """The status of every topic and its templates, in order of name and of id."""
    bank = Bank(course)
    guard, listing = ExamGuard(course, bank), bank.listing()

    def status(each: Summary) -> TemplateStatus:
        is_withheld = Withholding("template", each.id) in guard.withheld
        return TemplateStatus(
            each, is_withheld, guard.pausing_exams(each.id), guard.spending_exams(each.id)
        )

    return [
        TopicStatus(
            topic,
            Withholding("topic", topic.casefold()) in guard.withheld,
            tuple(status(each) for each in listing.summaries if each.topic == topic),
        )
        for topic in listing.topics
    ]
