"""The rows of a wide or a long table, as answers by student and item."""

import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from examwright.exchange.column_headers import label_in
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses.columns import MOODLE_PART, ColumnPlan, question_of
from examwright.exchange.responses.identity import RowMatcher, rows_place
from examwright.exchange.spreadsheets import Row
from examwright.exchange.student_lookup import Candidate, StudentLookup

_ABSENT = re.compile(r"\s*\(?(?:absent|abs)\.?\)?\s*", re.IGNORECASE)
_NEVER_BEGUN = {"-", "not yet started", "not attempted", "absent"}
_UNFINISHED = {"in progress", "never submitted", "overdue"}


class ResponseEntry(NamedTuple):
    """One row: all of a student's answers in a wide table, or one of them in a long table."""

    student: str
    row: Row
    answers: dict[str, str]


class ResponseEntries:
    def __init__(self, columns: ColumnPlan, lookup: StudentLookup) -> None:
        self._columns = columns
        self._register = lookup
        self._identifier = RowMatcher(columns, lookup)
        self._is_moodle = columns.is_moodle
        self._remarks: dict[Notice, list[int]] = defaultdict(list)

    def read(self) -> list[ResponseEntry]:
        return list(self._wide() if self._columns.value is None else self._long())

    @property
    def notices(self) -> list[Notice]:
        within = self._columns.headed.sheet.within
        return self._identifier.notices + [
            Notice(notice.kind, notice.message, within(rows_place(numbers)))
            for notice, numbers in self._remarks.items()
        ]

    def _remark(self, row: Row, notice: Notice) -> None:
        self._remarks[notice].append(row.number)

    def _long(self) -> Iterator[ResponseEntry]:
        item_column, value_column = self._columns.first("item"), self._columns.value
        labels = frozenset(self._register.labels)

        @cache
        def label_of(text: str) -> str:
            return text if text in labels else (label_in(text, labels) or (text,))[0]

        for row in self._columns.headed.body:
            if candidate := self._identifier.whose(row):
                label, typed = label_of(row.cell(item_column)), row.cell(value_column)
                if label in candidate.labels:
                    yield ResponseEntry(candidate.student.id, row, {label: typed})
                elif typed.strip() or label not in labels:
                    self._not_on_paper(row, label)

    def _not_on_paper(self, row: Row, label: str) -> None:
        message = f"There is no item {quoted(label)} on this student's paper, so it was not read."
        self._remark(row, Notice("unknown-item", message))

    def _wide(self) -> Iterator[ResponseEntry]:
        columns = self._columns
        state_column = columns.first("state")
        # A sheet that lists the whole class has a row for those who did not come.
        is_class_list = bool(columns.of("name", "first", "last", "paper")) and not (
            columns.of("time", "state") or self._is_moodle
        )
        self._note_short_rows()
        for row in columns.headed.body:
            candidate = self._identifier.whose(row)
            if not candidate:
                continue
            cells = {label: row.cell(column) for column, label in columns.items.items()}
            filled = [cell for cell in cells.values() if cell.strip()]
            state = row.cell(state_column).strip().casefold()
            if filled and all(map(_ABSENT.fullmatch, filled)):
                continue
            if state in _NEVER_BEGUN and set(filled) <= {"-"}:
                continue
            if state in _UNFINISHED:
                self._remark(
                    row, Notice("file", f"The attempt is '{state}'; it was read as it is.")
                )
            if not filled:
                taken = "as absent" if is_class_list else "as a blank paper"
                mend = "type - in a box" if is_class_list else "delete the row"
                message = f"There are no answers, which counts {taken}; if that is wrong, {mend}."
                self._remark(row, Notice("empty-row", message))
            if filled or not is_class_list:
                yield ResponseEntry(candidate.student.id, row, self._answers(row, candidate, cells))

    def _note_short_rows(self) -> None:
        """A short row among full ones may have lost a cell from its middle."""
        headed = self._columns.headed
        short = [row for row in headed.body if len(row.cells) <= max(self._columns.items)]
        if headed.sheet.separator:
            for row in short:
                message = "There are fewer cells than headers; the last items were taken as blank."
                self._remark(row, Notice("file", message))

    def _answers(self, row: Row, candidate: Candidate, cells: dict[str, str]) -> dict[str, str]:
        if not self._is_moodle and tuple(cells) == candidate.labels:
            return cells
        answers = {}
        for label, cell in cells.items():
            typed = "" if self._is_moodle and cell.strip() == "-" else cell
            is_parted = label.isdecimal() and MOODLE_PART.match(typed)
            if label in candidate.labels and not is_parted:
                answers[label] = typed
            elif is_parted or (self._is_moodle and not typed):
                answers |= self._parts(row, candidate, label, typed)
            elif typed.strip():
                self._not_on_paper(row, label)
        return answers

    def _parts(self, row: Row, candidate: Candidate, number: str, cell: str) -> dict[str, str]:
        """Split Moodle's "part 1: 42; part 2: 7" between the items of a question."""
        labels = [label for label in candidate.labels if question_of(label) == number]
        if not cell:
            return dict.fromkeys(labels, "")
        # Moodle trims the cell, so an empty last part ends at its colon.
        pieces = MOODLE_PART.split(cell)[1:]
        if pieces[::2] != [str(index + 1) for index in range(len(labels))]:
            message = (
                f"The parts of response {number} do not fit the items on the paper"
                f" ({listed(labels) or 'none'}), so it was not read."
            )
            self._remark(row, Notice("unknown-item", message))
            return {}
        typed = ("" if piece.strip() == "-" else piece for piece in pieces[1::2])
        return dict(zip(labels, typed, strict=True))
