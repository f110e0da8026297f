"""What there is to drill, and which of it a learner has picked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

from examwright.course.bank.question_bank import Bank
from examwright.course.drills.exam_guard import ExamGuard
from examwright.course.drills.withheld import is_withheld, plain_name
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean
from examwright.exams.forms.summaries import Summary


@dataclass(frozen=True)
class DrillSelection:
    names: tuple[str, ...] = ()  # topics and template ids; none means the whole bank
    kinds: tuple[str, ...] = ()
    only_due: bool = False
    # Whoever could ask for fixed questions one by one would learn which of them an exam has taken.
    names_calculations_only: bool = False


class NothingToDrill(UserError):
    """No question can be given. It never says why, as that could tell what an exam holds."""


class NothingDue(NothingToDrill):
    """No question is due, which is good news and no fault of the user."""


NOT_ON_OFFER = "There is no question to give for that just now."


class AvailableTemplates:
    """The bank as a learner sees it now: a withheld template is as if it did not exist."""

    def __init__(self, course: Course) -> None:
        self.bank = Bank(course)
        self.guard = ExamGuard(course, self.bank)
        listing = self.bank.listing()
        withheld = self.guard.withheld
        self.templates = [x for x in listing.summaries if not is_withheld(withheld, x.id, x.topic)]
        self._broken = {
            name: error
            for name, error in listing.broken.items()
            if not is_withheld(withheld, name, self.bank.likely_topic(name))
        }

    @cached_property
    def counted(self) -> list[Summary]:
        """The templates that mastery is worked out over. A build does not change them."""
        return [each for each in self.templates if not self.guard.is_retired(each.id)]

    def resting(self, template_ids: Iterable[str]) -> set[str]:
        """The ids, among these, of the templates that an exam keeps from being due."""
        offered = {each.id for each in self.templates}.intersection(template_ids)
        return {x for x in offered if self.guard.pausing_exams(x) or self.guard.spending_exams(x)}

    def faults(self, selection: DrillSelection) -> dict[str, UserError]:
        """The error of each broken template that the selection would have taken in, by id."""
        topics = {plain_name(name).casefold() for name in selection.names}
        return {
            name: error
            for name, error in self._broken.items()
            if not topics or self.bank.likely_topic(name).casefold() in topics
        }

    def picked(self, selection: DrillSelection) -> list[Summary]:
        """The selected templates, in order of id, whether or not they are due."""
        is_narrow = selection.names_calculations_only
        ids = [each.id for each in self.templates if each.kind == "numeric" or not is_narrow]
        wanted = {each for name in selection.names for each in self._named(name, ids)}
        return [
            each
            for each in self.templates
            if (each.id in wanted or not selection.names)
            and (each.kind in selection.kinds or not selection.kinds)
        ]

    def _named(self, name: str, ids: Sequence[str]) -> list[str]:
        """The ids that a name stands for. It is a topic, or one of `ids`."""
        name = plain_name(name)
        found = [each.id for each in self.templates if each.topic.casefold() == name.casefold()]
        if found := found + [name] * (name in ids):
            return found
        if name in self._broken:
            raise self._broken[name]
        topics = sorted({each.topic for each in self.templates})
        mend = did_you_mean(name, [*topics, *ids], listed=0)
        mend = mend or f"The topics are: {', '.join(topics) or 'none'}."
        raise NothingToDrill(f"There is no topic or template '{name[:200]}' to drill.", mend)
