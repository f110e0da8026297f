"""The class that each kind of answer fills in, and the state that a template's parts share."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from random import Random
from typing import Generic, Protocol, TypeVar

from examwright.exams.model import Item, Rules
from examwright.grading.answer_parser import Refusal
from examwright.grading.follow_through import FollowThrough
from examwright.grading.verdicts import NOTHING, AutomaticMark, wrong
from examwright.questions.model import Part, Template
from examwright.questions.variants.variant import Variant

BLANK = AutomaticMark("blank", NOTHING, "No answer was given.")
_UNRECORDED = AutomaticMark("blank", NOTHING, "No answer has been recorded.", ("not-recorded",))


class ParsedAnswer(Protocol):
    @property
    def shown(self) -> str:
        """The answer as it was read, to show back to whoever typed it."""


Parsed = TypeVar("Parsed", bound=ParsedAnswer)


@dataclass(frozen=True)
class TemplateContext:
    """One template as a class sat it. A student is a row: an index into `variants`."""

    template: Template
    variants: Sequence[Variant]
    rules: Rules
    labels: Mapping[str, str]  # by the part's name
    follow_through: FollowThrough


@dataclass(frozen=True)
class SimulatedWork:
    """A made-up student's work on one template."""

    variant: Variant
    values: Mapping[str, float]  # each numeric step as they worked it out
    slip_rate: float


class PartGrader(ABC):
    """The reader and marker of the answers to one part."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @abstractmethod
    def read(
        self, variant: Variant, text: str, decimal_mark: str | None
    ) -> ParsedAnswer | Refusal | None:
        """How a text is taken; None if only a person reads it. It says nothing of the key."""

    @abstractmethod
    def mark(
        self,
        context: TemplateContext,
        item: Item,
        texts: Sequence[str | None],
        on_paper: Sequence[bool],
    ) -> Mapping[int, AutomaticMark]:
        """Every student's mark, by row. A text is None where nothing has been recorded."""

    @abstractmethod
    def simulate(self, work: SimulatedWork, random: Random) -> str:
        """What a made-up student would write."""


class ParsedGrader(PartGrader, Generic[Parsed]):
    """A grader that parses each answer first. What is blank or unreadable is settled here."""

    @abstractmethod
    def read(self, variant: Variant, text: str, decimal_mark: str | None) -> Parsed | Refusal: ...

    @abstractmethod
    def mark_parsed(
        self, context: TemplateContext, item: Item, answers: Mapping[int, Parsed]
    ) -> Mapping[int, AutomaticMark]:
        """The marks of the answers that could be read, by row."""

    def right_if_reread(
        self, context: TemplateContext, reads: Mapping[int, Parsed | Refusal]
    ) -> Mapping[int, tuple[Parsed, str]]:
        """The rows that only a less likely reading makes right, with that reading and why."""
        return {}

    def mark(
        self,
        context: TemplateContext,
        item: Item,
        texts: Sequence[str | None],
        on_paper: Sequence[bool],
    ) -> Mapping[int, AutomaticMark]:
        reads: dict[int, Parsed | Refusal] = {}
        marks: dict[int, AutomaticMark] = {}
        for row, (variant, text) in enumerate(zip(context.variants, texts, strict=True)):
            if not text:
                marks[row] = _UNRECORDED if text is None else BLANK
            else:
                reads[row] = self.read(variant, text, context.rules.decimal_mark)
        answers: dict[int, Parsed] = {}
        for row, read in reads.items():
            if isinstance(read, Refusal):
                marks[row] = _refused(item, read)
            else:
                answers[row] = read
        for row, (reading, reason) in self.right_if_reread(context, reads).items():
            answers[row] = reading  # later parts follow through from it
            marks[row] = AutomaticMark("review", NOTHING, reason, ("ambiguous",))
        return {**self.mark_parsed(context, item, answers), **marks}


def _refused(item: Item, refusal: Refusal) -> AutomaticMark:
    if refusal.kind == "blank":
        return BLANK
    if refusal.kind == "wrong-dimension":
        return wrong(item, refusal.reason, (refusal.kind,))
    return AutomaticMark("review", NOTHING, refusal.reason, (refusal.kind,))
