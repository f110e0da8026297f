"""The verdicts and marks that the autograder gives."""

from decimal import ROUND_HALF_UP, Decimal
from functools import lru_cache
from typing import Literal, NamedTuple

from examwright.exams.model import Item
from examwright.questions.marks import format_marks

Verdict = Literal["correct", "follow-through", "wrong", "blank", "review", "manual"]

NOTHING = Decimal(0)
EVERYTHING = Decimal(1)
_SMALLEST_MARK = Decimal("0.01")


class AutomaticMark(NamedTuple):
    verdict: Verdict
    marks: Decimal
    reason: str  # plain text that a student could be shown; it never holds the key
    flags: tuple[str, ...] = ()
    feedback: str = ""  # Markdown: what the author says about this mistake or option
    value: float | None = None  # a number as it was read, in the unit of its box
    letters: str = ""  # options as they were read: "B", "A, C" or "1-C, 2-A"


@lru_cache(maxsize=4096)
def share_of(marks: Decimal, share: Decimal) -> Decimal:
    """Part marks, rounded half up to a hundredth."""
    return Decimal(format_marks((marks * share).quantize(_SMALLEST_MARK, ROUND_HALF_UP)))


def wrong(
    item: Item,
    reason: str,
    flags: tuple[str, ...] = (),
    feedback: str = "",
    value: float | None = None,
    credit: Decimal = NOTHING,
) -> AutomaticMark:
    """The mark of a wrong answer: its part credit or the negative marks, never both."""
    marks = share_of(item.out_of, credit)
    if marks:
        reason = f"{reason} It earns part credit."
        flags = (*flags, "part-credit")
    elif item.negative:
        marks = -item.negative
        reason = f"{reason} A wrong answer here loses {format_marks(item.negative)}."
    return AutomaticMark("wrong", marks, reason, flags, feedback, value)
