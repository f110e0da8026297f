"""What people decide about marks. Decisions are only ever added, so the history is complete."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Literal

from examwright.errors import UserError
from examwright.exams.model import Item
from examwright.questions.marks import format_marks

Action = Literal["mark", "drop", "give-everyone", "undo"]

_MARKS = re.compile(r"([-+]?(?:[0-9]{1,6}(?:[.,][0-9]{0,2})?|[.,][0-9]{1,2}))(?:\s*/\s*([0-9.]+))?")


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


class DecisionsInForce:
    """The decisions in force. An undo takes back the latest on its item, uncovering any before."""

    def __init__(self, decisions: Iterable[Decision]) -> None:
        self._stacks: dict[tuple[str | int, str], list[tuple[int, Decision]]] = {}
        for order, each in enumerate(decisions):
            whose = each.form if each.student is None else each.student
            stack = self._stacks.setdefault((whose, each.label), [])
            if each.action != "undo":
                stack.append((order, each))
            elif stack:
                stack.pop()
        self.students = {whose for (whose, _), stack in self._stacks.items() if stack}

    def latest(self, whose: str | int, label: str) -> Decision | None:
        """For one student, by id, or for everyone with a form, by its index."""
        stack = self._stacks.get((whose, label))
        return stack[-1][1] if stack else None

    def ruling(self, student: str, form: int, label: str) -> Decision | None:
        """A dropped item is dropped for all. Otherwise the later decision wins."""
        for_all, own = self._stacks.get((form, label)), self._stacks.get((student, label))
        if not for_all:
            return own[-1][1] if own else None
        if own and for_all[-1][1].action != "drop" and own[-1][0] > for_all[-1][0]:
            return own[-1][1]
        return for_all[-1][1]


def parse_marks(text: str, item: Item) -> Decimal:
    """Marks as a person writes them: 2, 1.5, 1,5, 1½ or 3/4 on an item worth 4."""
    out_of = format_marks(item.out_of)
    tidy = re.sub(r"\s*½", ".5", text.strip().replace("−", "-"))
    found = _MARKS.fullmatch(re.sub(r"([.,][0-9]{2})0+$", r"\1", tidy))
    if not found or found[2] not in (None, out_of):
        cause = (
            f"'{text[:40]}' is not a number of marks for {item.label}, which is out of {out_of}."
        )
        raise UserError(cause, "Write a number with at most two decimals, such as 2 or 1.5.")
    marks = Decimal(format_marks(Decimal(found[1].replace(",", "."))))
    if not -item.negative <= marks <= item.out_of:
        mend = f"Give from {format_marks(-item.negative)} to {out_of}."
        raise UserError(f"{item.label} cannot be given {format_marks(marks)} marks.", mend)
    return marks
