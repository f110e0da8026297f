"""Reading a table of typed answers, or of marks, and accounting for every row and column."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from examwright.errors import UserError, located
from examwright.exchange.column_headers import Role
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses.column_map import locate_columns, parse_column_map
from examwright.exchange.responses.columns import ColumnPlan, plan_columns
from examwright.exchange.responses.entries import Doubt, ResponseEntries, ResponseEntry
from examwright.exchange.responses.headers import HeaderFinder
from examwright.exchange.responses.repeats import Repeats, without_repeats
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.exchange.spreadsheets.cells import FormattedCell, NumberCell
from examwright.exchange.student_lookup import Candidate, StudentLookup

__all__ = [
    "Doubt",
    "MarksSheetError",
    "Repeats",
    "ResponseTable",
    "parse_column_map",
    "read_marks",
    "read_responses",
]

Cell = tuple[str, str]  # a student id and a label

_REVIEW_SHEET = {"item", "out_of", "marks", "why"}
_RESULTS_FILE = {"total", "out_of", "percent", "status"}
_DECIMAL_POINT = re.compile(r"(?<=[0-9])\.(?=[0-9])")
_MAY_BE_THOUSANDS = re.compile(r"\s*[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}(?![0-9,.])")
_DECIMAL_COMMA = re.compile(r"\s*[-+]?[0-9]+,[0-9]{1,2}(?![0-9,.])")


class MarksSheetError(UserError):
    """A sheet of marks was given where answers were expected."""


@dataclass(frozen=True)
class ResponseTable:
    """What a table of answers or marks says, by student.

    `answers[student id][label]` is verbatim. An empty text was left blank.

    A label that is missing is one of which the file says nothing.
    """

    answers: dict[str, dict[str, str]] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # each student's first row that counts
    absent: list[str] = field(default_factory=list)  # on the roster, but not in `answers`
    said_absent: dict[str, str] = field(default_factory=dict)  # the place of each row that says so
    order: list[str] = field(default_factory=list)  # of all who have a row, even an empty one
    reasons: dict[Cell, str] = field(default_factory=dict)  # given beside marks
    headers: dict[str, dict[str, str]] = field(default_factory=dict)  # as `answers`
    formatted: dict[Cell, str] = field(default_factory=dict)  # with the words of its format
    units: dict[Cell, str] = field(default_factory=dict)  # from a column of units
    doubts: dict[Cell, Doubt] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)


def read_responses(
    table: Spreadsheet,
    candidates: Sequence[Candidate],
    *,
    columns: Mapping[str, str] | None = None,
    repeats: Repeats = "last",
    decimal_mark: str | None = None,
    on_record: Collection[str] = (),
    other_codes: Callable[[], Mapping[str, str]] = dict,
) -> ResponseTable:
    """The answers in a table.

    `columns` maps a header or a column letter to an item's label or to a purpose, such as id.

    `on_record` are the students who have answers already, and `other_codes` is as for
    `StudentLookup`.
    """
    lookup = StudentLookup(candidates, other_codes)
    responses = _read(table, lookup, columns or {}, repeats, "answer", on_record)
    _note_missing_items(responses, candidates)
    for student, answers in responses.answers.items():
        for label, typed in answers.items():
            has_comma = decimal_mark == "," and isinstance(typed, NumberCell)
            if isinstance(typed, FormattedCell):
                shown = _DECIMAL_POINT.sub(",", typed.shown) if has_comma else typed.shown
                responses.formatted[student, label] = shown
            if has_comma:
                answers[label] = typed.replace(".", ",")
    if decimal_mark is None:
        _note_doubtful_marks(responses)
    return _with_plain_text(responses)


def read_marks(
    table: Spreadsheet, candidates: Sequence[Candidate], *, columns: Mapping[str, str] | None = None
) -> ResponseTable:
    """A sheet of marks, wide or as `id,item,marks,why`. The marks are still text."""
    responses = _read(table, StudentLookup(candidates), columns or {}, "refuse", "marks")
    if responses.doubts:
        cells = listed([f"{student} {label}" for student, label in responses.doubts])
        responses.notices.append(Notice("file", f"A merged cell gives its mark to each: {cells}."))
    return _with_plain_text(responses)


def _with_plain_text(responses: ResponseTable) -> ResponseTable:
    """The table with every answer a plain str, since database drivers refuse subclasses."""
    for student, answers in responses.answers.items():
        responses.answers[student] = {label: str(typed) for label, typed in answers.items()}
    return responses


def _read(
    table: Spreadsheet,
    lookup: StudentLookup,
    mapped: Mapping[str, str],
    repeats: Repeats,
    value_role: Role,
    on_record: Collection[str] = (),
) -> ResponseTable:
    responses = ResponseTable(notices=list(table.notices))
    with located(file=table.name):
        plans = _plans(table, lookup, mapped, value_role, responses.notices)
        if value_role == "answer":
            _refuse_marks(plans)
        for _, group in groupby(plans, lambda plan: id(plan.headed.sheet)):
            entries = _entries(list(group), lookup, on_record, responses)
            for entry in without_repeats(entries, repeats, responses.notices):
                _add(entry, responses)
        _refuse_if_nothing_read(responses)
    for student in responses.said_absent.keys() & responses.answers.keys():
        message = f"This says that {student} is absent, but {responses.places[student]} counts."
        responses.notices.append(Notice("file", message, responses.said_absent.pop(student)))
    everyone = (each.student.id for each in lookup.candidates)
    responses.absent.extend(each for each in everyone if each not in responses.answers)
    return responses


def _plans(
    table: Spreadsheet,
    lookup: StudentLookup,
    mapped: Mapping[str, str],
    value_role: Role,
    notices: list[Notice],
) -> list[ColumnPlan]:
    """A plan for each table in the file that has both students and items."""
    finder = HeaderFinder(lookup, mapped)
    tables = [headed for sheet in table.sheets for headed in finder.tables(sheet)]
    with_students = [len(tables) == 1 or finder.lists_students(each) for each in tables]
    found = locate_columns(tables, mapped, with_students, notices)
    plans = [
        plan_columns(headed, lookup, mapped, named, value_role)
        for headed, named in zip(tables, found, strict=True)
    ]
    if all(plan.lacks for plan in plans):
        raise _no_table(plans[with_students.index(max(with_students))], lookup, value_role)
    for plan in plans:
        if plan.lacks:
            message = f"It has no {plan.lacks} column, so it was not read."
            notices.append(Notice("file", message, plan.headed.place))
        elif not plan.headed.is_first:
            message = "The columns change here. The rows below were read by this header."
            notices.append(Notice("file", message, plan.headed.sheet.place(plan.headed.header)))
    return [plan for plan in plans if not plan.lacks]


def _refuse_marks(plans: Sequence[ColumnPlan]) -> None:
    for plan in plans:
        titles, marks = set(plan.headed.titles), plan.first("marks")
        is_filled = titles >= _REVIEW_SHEET and any(x.cell(marks).strip() for x in plan.headed.body)
        if is_filled or (titles >= _RESULTS_FILE and plan.items):
            cause = "This is a sheet of marks, not of answers."
            raise MarksSheetError(cause, "Enter it with `examwright mark EXAM --sheet FILE`.")


def _entries(
    plans: Sequence[ColumnPlan],
    lookup: StudentLookup,
    on_record: Collection[str],
    responses: ResponseTable,
) -> list[ResponseEntry]:
    """The rows of one sheet, in order."""
    entries: list[ResponseEntry] = []
    first_rows: dict[str, int] = {}
    for plan in plans:
        reader = ResponseEntries(plan, lookup, on_record)
        entries += reader.read()
        responses.notices.extend(plan.notices + reader.notices)
        responses.said_absent.update(reader.said_absent)
        first_rows = reader.first_rows | first_rows
    responses.order[:] = dict.fromkeys(
        [*responses.order, *sorted(first_rows, key=first_rows.__getitem__)]
    )
    return sorted(entries, key=lambda entry: entry.row.number)


def _add(entry: ResponseEntry, responses: ResponseTable) -> None:
    student, row, sheet = entry.student, entry.row, entry.columns.headed.sheet
    if student not in responses.answers:
        responses.answers[student], responses.headers[student] = {}, {}
        responses.places[student] = sheet.place(row)
    known, headers = responses.answers[student], responses.headers[student]
    for label, typed in entry.answers.items():
        if not known.get(label, "").strip():
            known[label], headers[label] = typed, entry.headers.get(label, "")
            if label in entry.doubts:
                responses.doubts[student, label] = entry.doubts[label]
            if label in entry.units and entry.units[label].strip():
                responses.units[student, label] = entry.units[label].strip()
        elif typed.strip() and typed != known[label]:
            raise UserError(
                f"{student} has something else for {label} in {responses.places[student]}.",
                "Every sheet with ids and items is read. Hide or delete the one not meant.",
                place=sheet.place(row),
            )
    if why := row.filled_down(entry.columns.first("why")).strip():
        responses.reasons.update({(student, label): why for label in entry.answers})


def _no_table(plan: ColumnPlan, lookup: StudentLookup, value_role: Role) -> UserError:
    if plan.lacks == "student":
        cause = "There is no id, email or paper code column"
        mend = "Head one 'id', or map it with --column 'HEADER=id'."
    else:
        cause = f"No column is headed by an item ({listed(lookup.labels)})"
        mend = (
            f"Head a column with each item, or use the three columns id, item and {value_role},"
            " or map them with --column 'HEADER=ITEM'."
        )
    place = plan.headed.sheet.place(plan.headed.header)
    return UserError(f"{cause}; the headers are {plan.headed.describe()}.", mend, place=place)


def _refuse_if_nothing_read(responses: ResponseTable) -> None:
    if any(responses.answers.values()):
        return
    for notice in responses.notices:
        if notice.kind == "other-exam":
            raise UserError(notice.message, place=notice.place)
    kinds = ("unknown-student", "conflicting-student", "unknown-item")
    if lost := [notice for notice in responses.notices if notice.kind in kinds]:
        cause = f"{lost[0].message} No other row could be read either."
        raise UserError(cause, "Check that the file is for this exam.", place=lost[0].place)


def _note_missing_items(responses: ResponseTable, candidates: Sequence[Candidate]) -> None:
    lacking: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for each in candidates:
        answers = responses.answers.get(each.student.id)
        if answers is not None and len(answers) < len(each.labels):
            missing = tuple(label for label in each.labels if label not in answers)
            lacking[missing].append(each.student.id)
    if lacking:
        labels = list(dict.fromkeys(label for missing in lacking for label in missing))
        students = [student for group in lacking.values() for student in group]
        is_all = len(lacking) == 1 and len(students) == len(responses.answers)
        whom = "any student" if is_all else listed(students)
        message = f"The file has nothing on {'item' if len(labels) == 1 else 'items'}"
        responses.notices.append(Notice("missing-item", f"{message} {listed(labels)} for {whom}."))


def _note_doubtful_marks(responses: ResponseTable) -> None:
    typed = [text for answers in responses.answers.values() for text in answers.values()]
    commas = [text for text in typed if "," in text]
    doubtful = [text for text in commas if _MAY_BE_THOUSANDS.match(text)]
    if not doubtful and any(map(_DECIMAL_COMMA.match, commas)):
        as_typed = (text for text in typed if not isinstance(text, NumberCell))
        doubtful = [text for text in as_typed if _MAY_BE_THOUSANDS.match(text)]
    if doubtful:
        message = (
            f"In {quoted(doubtful[0])} the separator may mark decimals or thousands."
            " Declare the course's decimal mark to say which."
        )
        responses.notices.append(Notice("file", message))
