"""The class that each kind of answer fills in."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from examwright.questions.marks import format_marks
from examwright.questions.model import Part
from examwright.render.markup.filler import Filler
from examwright.render.markup.numeric_steps import WorkingWriter


@dataclass(frozen=True)
class PartLists:
    """The lists that are printed under a part's question."""

    options: tuple[str, ...] = ()
    left: tuple[str, ...] = ()
    html: str = ""  # the options, or both sides of a matching list, lettered and numbered


class Conclusion(NamedTuple):
    answer: str  # the answer alone
    html: str  # all that the scheme says after the working


class AnswerMarkup(ABC):
    """The HTML of one part's answer, on the paper and in the scheme."""

    def __init__(self, filler: Filler, part: Part) -> None:
        self.filler, self.part = filler, part

    def lists(self) -> PartLists:
        return PartLists()

    @abstractmethod
    def conclusion(self, working: WorkingWriter, mistake_credit: Decimal) -> Conclusion: ...


def marks_tag(marks: Decimal) -> str:
    return f'<span class="marks">{format_marks(marks)}</span>' if marks else ""
