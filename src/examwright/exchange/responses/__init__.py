"""Reading a table of typed answers, or of marks, and accounting for every row and column."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from examwright.errors import UserError, did_you_mean, located
from examwright.exchange.column_headers import Role
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses.columns import (
    ColumnPlan,
    columns_named,
    parse_column_map,
    plan_columns,
)
from examwright.exchange.responses.entries import ResponseEntries
from examwright.exchange.responses.repeats import Repeats, without_repeats
from examwright.exchange.spreadsheets import Spreadsheet
from examwright.exchange.spreadsheets.cells import NumberCell
from examwright.exchange.student_lookup import Candidate, StudentLookup

__all__ = ["Repeats", "ResponseTable", "parse_column_map", "read_marks", "read_responses"]

_MAY_BE_THOUSANDS = re.compile(r"\s*[-+]?[1-9][0-9]{0,2}[,.][0-9]{3}(?![0-9,.])")
_DECIMAL_COMMA = re.compile(r"\s*[-+]?[0-9]+,[0-9]{1,2}(?![0-9,.])")


@dataclass(frozen=True)
class ResponseTable:
    """`answers[student id][label]` is verbatim. An empty text was left blank.

    A label that is missing is one of which the file says nothing.
    """

    answers: dict[str, dict[str, str]] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)  # each student's first row that counts
    absent: list[str] = field(default_factory=list)  # on the roster, but not in `answers`
    reasons: dict[tuple[str, str], str] = field(default_factory=dict)  # by student id and label
    versions: dict[tuple[str, str], str] = field(default_factory=dict)  # as `reasons`
    headers: dict[str, str] = field(default_factory=dict)  # of a wide table, by label
    notices: list[Notice] = field(default_factory=list)


def read_responses(
    table: Spreadsheet,
    candidates: Sequence[Candidate],
    *,
    columns: Mapping[str, str] | None = None,
    repeats: Repeats = "last",
    decimal_mark: str | None = None,
) -> ResponseTable:
    """`columns` maps a header or a column letter to an item's label or to a purpose, such as id."""
    responses = _read(table, candidates, columns or {}, repeats, "answer")
    _note_missing_items(responses, candidates)
    if decimal_mark == ",":
        for answers in responses.answers.values():
            for label, typed in answers.items():
                if isinstance(typed, NumberCell):
                    answers[label] = typed.replace(".", ",")
    elif decimal_mark is None:
        _note_doubtful_marks(responses)
    return _with_plain_text(responses)


def read_marks(
    table: Spreadsheet, candidates: Sequence[Candidate], *, columns: Mapping[str, str] | None = None
) -> ResponseTable:
    """A sheet of marks, wide or as `id,item,marks,why`. The marks are still text."""
    return _with_plain_text(_read(table, candidates, columns or {}, "refuse", "marks"))


def _with_plain_text(responses: ResponseTable) -> ResponseTable:
    """Database drivers refuse subclasses of str."""
    for student, answers in responses.answers.items():
        responses.answers[student] = {label: str(typed) for label, typed in answers.items()}
    return responses


def _read(
    table: Spreadsheet,
    candidates: Sequence[Candidate],
    mapped: Mapping[str, str],
    repeats: Repeats,
    value_role: Role,
) -> ResponseTable:
    lookup = StudentLookup(candidates)
    responses = ResponseTable(notices=list(table.notices))
    with located(file=table.name):
        plans = [plan_columns(sheet, lookup, mapped, value_role) for sheet in table.sheets]
        _refuse_unknown_headers(plans, mapped)
        if all(plan.lacks for plan in plans):
            raise _no_table(plans[0], lookup, value_role)
        for plan in plans:
            if plan.lacks:
                message = f"It has no {plan.lacks} column, so it was not read."
                responses.notices.append(
                    Notice("file", message, f"sheet '{plan.headed.sheet.name}'")
                )
            else:
                _gather(plan, lookup, repeats, responses)
        _refuse_strangers(responses)
    everyone = (each.student.id for each in candidates)
    responses.absent.extend(each for each in everyone if each not in responses.answers)
    return responses


def _gather(
    plan: ColumnPlan, lookup: StudentLookup, repeats: Repeats, responses: ResponseTable
) -> None:
    reader = ResponseEntries(plan, lookup)
    entries = reader.read()
    responses.notices.extend(plan.notices + reader.notices)
    responses.headers.update((x, plan.headed.header.cell(at)) for at, x in plan.items.items())
    sheet, why_column = plan.headed.sheet, plan.first("why")
    version_column = plan.headed.titled("version")
    for student, row, answers in without_repeats(entries, plan, repeats, responses.notices):
        if student not in responses.answers:
            responses.answers[student], responses.places[student] = {}, sheet.place(row)
        known = responses.answers[student]
        for label, typed in answers.items():
            if not known.get(label):
                known[label] = typed
            elif typed.strip() and typed != known[label]:
                raise UserError(
                    f"{student} has something else for {label} in {responses.places[student]}.",
                    "Every sheet with ids and items is read. Hide or delete the one not meant.",
                    place=sheet.place(row),
                )
        if why_column is not None and (why := row.cell(why_column).strip()):
            responses.reasons.update({(student, label): why for label in answers})
        if version_column is not None and (version := row.cell(version_column).strip()):
            responses.versions.update({(student, label): version for label in answers})


def _refuse_unknown_headers(plans: Sequence[ColumnPlan], mapped: Mapping[str, str]) -> None:
    for header in mapped:
        if not any(columns_named(plan.headed, header) for plan in plans):
            known = [cell.strip() for plan in plans for cell in plan.headed.header.cells if cell]
            cause = f"{quoted(header)} in the column map is no header of this file."
            raise UserError(cause, did_you_mean(header, known) or "Name the column by its letter.")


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


def _refuse_strangers(responses: ResponseTable) -> None:
    kinds = ("unknown-student", "conflicting-student", "unknown-item")
    lost = [notice for notice in responses.notices if notice.kind in kinds]
    if lost and not any(responses.answers.values()):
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
