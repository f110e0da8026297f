"""What people decide about marks. Decisions are only ever added, so the history is complete."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

from examwright.errors import UserError
from examwright.exams.model import Item
from examwright.grading.rubrics import JudgedRubric
from examwright.grading.verdicts import share_of
from examwright.questions.marks import format_marks

Action = Literal["mark", "drop", "give-everyone", "undo"]

_NUMBER = r"[-+]?(?:[0-9]{1,6}(?:[.,][0-9]{0,2})?|[.,][0-9]{1,2})"
_MARKS = re.compile(rf"({_NUMBER})(?:\s*/\s*({_NUMBER})|\s*(%))?")
_FRACTIONS = {" ?½| 1/2$": ".5", " ?¼| 1/4$": ".25", " ?¾| 3/4$": ".75"}


@dataclass(frozen=True)
class Decision:
    action: Action
    form: int
    label: str
    student: str | None  # None when it is for everyone with this form
    marks: Decimal | None
    why: str
    by: str
    at: datetime
    typed: str | None = None  # the answer as it stood when it was marked
    rubric: JudgedRubric | None = None  # as it was ticked, if it was used
    automatic: Decimal | None = None  # the automatic mark that it overrode


class DecisionsInForce:
    """The decisions in force. An undo takes back the latest on its item, uncovering any before."""

    def __init__(self, decisions: Iterable[Decision]) -> None:
        self._stacks: dict[tuple[str | int, str], list[tuple[int, Decision]]] = {}
        self.undone: dict[int, Decision] = {}  # by the position of the undo that took it back
        for order, each in enumerate(decisions):
            whose = each.form if each.student is None else each.student
            stack = self._stacks.setdefault((whose, each.label), [])
            if each.action != "undo":
                stack.append((order, each))
            elif stack:
                self.undone[order] = stack.pop()[1]
        self.students = {whose for (whose, _), stack in self._stacks.items() if stack}

    def latest(self, whose: str | int, label: str) -> Decision | None:
        """The decision in force for one student, by id, or for a whole form, by its index."""
        stack = self._stacks.get((whose, label))
        return stack[-1][1] if stack else None

    def ruling(self, student: str, form: int, label: str) -> Decision | None:
        """The decision that sets a student's mark: a drop, or else the later of two."""
        for_all, own = self._stacks.get((form, label)), self._stacks.get((student, label))
        if not for_all:
            return own[-1][1] if own else None
        if own and for_all[-1][1].action != "drop" and own[-1][0] > for_all[-1][0]:
            return own[-1][1]
        return for_all[-1][1]


def parse_marks(text: str, item: Item) -> Decimal:
    """Marks as a person writes them: 2, 1.5, 1,5, 1½, 1 1/2, 50% or 3/4 on an item worth 4."""
    out_of, tidy = format_marks(item.out_of), text.strip().replace("−", "-")
    for fraction, decimals in _FRACTIONS.items():
        tidy = re.sub(fraction, decimals, tidy)
    found = _MARKS.fullmatch(re.sub(r"([.,][0-9]{2})0+$", r"\1", tidy))
    cause = f"'{text[:40]}' is not a number of marks for {item.label}, which is out of {out_of}."
    if re.match("[0-9]{4}-[0-9]{2}-[0-9]{2}", tidy):
        raise UserError(cause, "A spreadsheet makes a date of a fraction: write 0.5 or 50%.")
    if not found:
        raise UserError(cause, "Write a number with at most two decimals, such as 2 or 1.5.")
    marks = Decimal(format_marks(Decimal(found[1].replace(",", "."))))
    if found[3]:
        marks = share_of(item.out_of, marks / 100)
    elif found[2] and Decimal(found[2].replace(",", ".")) != item.out_of:
        # Half a mark, or half of the marks? Only on an item worth 1 are they the same.
        if out_of != "1" or not re.fullmatch("[1-9][0-9]?", found[2]):
            raise UserError(cause, "Write 0.5 for half a mark, or 50% for half of the marks.")
        marks = share_of(item.out_of, marks / Decimal(found[2]))
    if not -item.negative <= marks <= item.out_of:
        mend = f"Give from {format_marks(-item.negative)} to {out_of}."
        raise UserError(f"{item.label} cannot be given {format_marks(marks)} marks.", mend)
    return marks
