"""The rows of a wide or a long table, as answers by student and item."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from functools import cache
from typing import NamedTuple

from examwright.exchange.column_headers import label_in
from examwright.exchange.notices import Notice, listed, quoted, rows_place
from examwright.exchange.responses.columns import MOODLE_PART, ColumnPlan, question_of
from examwright.exchange.responses.identity import RowMatcher
from examwright.exchange.spreadsheets import Row
from examwright.exchange.spreadsheets.cells import CoveredCell, shown
from examwright.exchange.student_lookup import Candidate, StudentLookup

_UNFINISHED = re.compile(
    r"in.?progress|(?:never|not|un).?(?:submitted|finished|completed?)|overdue|abandoned|draft\b.*"
    "|incomplete|partial|started|void(?:ed)?|invalid|cancell?ed|withdrawn|superseded"
)
_ABSENT = re.compile(
    r"\W*(?:absent|abs|did not (?:sit|attend|appear)|not present|no.show)\b\W*(?:\([^()]*\)\s*)?",
    re.IGNORECASE,
)
_NEVER_BEGUN = {"-", "not yet started", "not attempted", "absent"}
_MERGED = "Its cell in the table is merged with that of another answer."


class Doubt(NamedTuple):
    """Why a person should look at an answer."""

    reason: str
    own_text: str | None = None  # of its own cell in the row that counts; None if that was read


class ResponseEntry(NamedTuple):
    """One row: all of a student's answers in a wide table, or one of them in a long table.

    Each mapping is by label.
    """

    student: str
    row: Row
    columns: ColumnPlan
    answers: dict[str, str]
    headers: Mapping[str, str]  # what stands over or beside each answer, and may name a unit
    units: Mapping[str, str] = {}  # from a column of units
    doubts: Mapping[str, Doubt] = {}
    is_continuation: bool = False  # its student's cell is merged with the one above

    @property
    def state(self) -> str:
        return self.row.shown(self.columns.first("state")).strip().casefold()

    @property
    def is_finished(self) -> bool:
        return not _UNFINISHED.fullmatch(self.state)


def _says_absent(row: Row, filled: list[str]) -> bool:
    """Whether the row has "absent" in place of answers, or beside boxes that have none."""
    if words := [cell for cell in filled if cell.strip() != "-"]:
        return all(map(_ABSENT.fullmatch, words))
    return any(_ABSENT.fullmatch(row.shown(at)) for at in range(len(row.cells)))


class ResponseEntries:
    """The reader of one table's rows. An empty row makes nobody absent who is `on_record`."""

    def __init__(
        self, columns: ColumnPlan, lookup: StudentLookup, on_record: Collection[str] = ()
    ) -> None:
        self._columns = columns
        self._lookup = lookup
        self._on_record = on_record
        self._matcher = RowMatcher(columns, lookup)
        self._is_moodle = columns.is_moodle
        self._remarks: dict[Notice, list[int]] = defaultdict(list)
        self.first_rows: dict[str, int] = {}  # of every student in the table, present or not
        self.said_absent: dict[str, str] = {}  # the place of each such row, by student

    def read(self) -> list[ResponseEntry]:
        return list(self._wide() if self._columns.value is None else self._long())

    @property
    def notices(self) -> list[Notice]:
        within = self._columns.headed.sheet.within
        return self._matcher.notices + [
            Notice(notice.kind, notice.message, within(rows_place(numbers)))
            for notice, numbers in self._remarks.items()
        ]

    def _remark(self, row: Row, notice: Notice) -> None:
        self._remarks[notice].append(row.number)

    def _long(self) -> Iterator[ResponseEntry]:
        columns, labels = self._columns, frozenset(self._lookup.labels)
        item_column, value_column = columns.first("item"), columns.value
        unit_column = next(iter(columns.units.values()), None)
        title = columns.headed.header.shown(value_column)

        @cache
        def item_of(text: str) -> tuple[str, dict[str, str]]:
            label = text if text in labels else (label_in(text, labels) or (text,))[0]
            return label, {label: f"{title} {text}"}

        candidate, answered = None, set[str]()
        for row in columns.headed.body:
            label, headers = item_of(row.filled_down(item_column))
            is_next_item = candidate and label in candidate.labels and label not in answered
            if is_next_item and self._matcher.names_nobody(row):
                message = "There is no id, so this was read as the student above."
                self._remark(row, Notice("matched-loosely", message))
            elif (named := self._matcher.whose(row)) is not candidate:
                candidate, answered = named, set()
            if not candidate:
                continue
            answered.add(label)
            student, typed = candidate.student.id, row.filled_down(value_column)
            self.first_rows.setdefault(student, row.number)
            if label in candidate.labels:
                units = {} if unit_column is None else {label: row.shown(unit_column)}
                doubts = {} if typed == row.cell(value_column) else {label: Doubt(_MERGED, "")}
                yield ResponseEntry(student, row, columns, {label: typed}, headers, units, doubts)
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
        headers = {x: shown(columns.headed.header.cell(at)) for at, x in columns.items.items()}
        self._note_short_rows()
        for row in columns.headed.body:
            candidate = self._matcher.whose(row)
            if not candidate:
                continue
            student, is_continuation = candidate.student.id, self._matcher.is_merged_with_above(row)
            self.first_rows.setdefault(student, row.number)
            cells, doubts = self._cells(row, is_continuation)
            filled = [cell for cell in cells.values() if cell.strip()]
            state = row.shown(state_column).strip().casefold()
            has_no_answers = set(filled) <= {"-"}
            if _says_absent(row, filled):
                self.said_absent[student] = columns.headed.sheet.place(row)
                continue
            if (state in _NEVER_BEGUN and has_no_answers) or (is_continuation and not filled):
                continue
            if _UNFINISHED.fullmatch(state) or _ABSENT.fullmatch(state):
                message = f"The attempt is '{state}'; it was read as it is."
                self._remark(row, Notice("file", message))
            if not filled and student not in self._on_record:
                taken = "as absent" if is_class_list else "as a blank paper"
                mend = "type - in a box" if is_class_list else "delete the row"
                message = f"There are no answers, which counts {taken}; if that is wrong, {mend}."
                self._remark(row, Notice("empty-row", message))
                if is_class_list:
                    continue
            answers = self._answers(row, candidate, cells)
            units = {columns.items[at]: row.shown(its) for at, its in columns.units.items()}
            yield ResponseEntry(
                student, row, columns, answers, headers, units, doubts, is_continuation
            )

    def _cells(self, row: Row, is_continuation: bool) -> tuple[dict[str, str], dict[str, Doubt]]:
        """The row's answers, and the doubts about those that share a merged cell."""
        items = self._columns.items
        cells, doubts = {label: row.cell(column) for column, label in items.items()}, {}
        for label in items.values():
            cell = cells[label]
            if not isinstance(cell, CoveredCell) or not any(map(str.isalnum, cell.origin)):
                continue
            is_beside = cell.merge.top == row.number
            if is_beside or not is_continuation:
                cells[label] = cell.origin
                doubts[label] = Doubt(_MERGED, "")
            if is_beside and cell.merge.left in items:
                doubts[items[cell.merge.left]] = Doubt(_MERGED, str(cell.origin))
        return cells, doubts

    def _note_short_rows(self) -> None:
        """Report the rows that are short, which may have lost a cell from the middle."""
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
