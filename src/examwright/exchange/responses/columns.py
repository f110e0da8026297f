"""Deciding what each column of a response table holds."""

import re
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from examwright.errors import UserError, did_you_mean
from examwright.exchange.column_headers import IDENTIFYING, Role, label_in, tidy
from examwright.exchange.header_row import HeadedSheet
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.responses.column_map import ColumnsByKey
from examwright.exchange.responses.headers import UNIT_TITLE
from examwright.exchange.spreadsheets.model import column_letters
from examwright.exchange.student_lookup import StudentLookup

MAPPABLE: tuple[Role, ...] = ("id", "email", "paper", "item", "answer", "marks", "time", "ignore")
MAP_ADVICE = "Rename it, or map it with --column 'HEADER=ITEM'."
MOODLE_PART = re.compile(r"(?:^\s*|; )part ([0-9]{1,2}): ?", re.IGNORECASE)
_MOODLE_RESPONSE = re.compile(r"response [0-9]+")
_MOODLE_QUESTION = re.compile(r"question [0-9]+")
_ROWS_SAMPLED = 200
_SHARE_THAT_IDENTIFIES = 0.8


@dataclass(eq=False)
class ColumnPlan:
    """A sheet's columns by purpose. `items` is empty when the table is long."""

    headed: HeadedSheet
    roles: dict[int, Role] = field(default_factory=dict)
    items: dict[int, str] = field(default_factory=dict)  # a label, or the number of a question
    value: int | None = None  # of a long table
    units: dict[int, int] = field(default_factory=dict)  # the column of units, by that of answers
    notices: list[Notice] = field(default_factory=list)

    def of(self, *roles: Role) -> list[int]:
        return [column for role in roles for column, its in self.roles.items() if its == role]

    def first(self, role: Role) -> int | None:
        return next(iter(self.of(role)), None)

    @property
    def is_moodle(self) -> bool:
        return any(map(_MOODLE_RESPONSE.fullmatch, self.headed.titles))

    @property
    def lacks(self) -> str:
        if not self.of(*IDENTIFYING):
            return "student"
        return "" if self.items or self.value is not None else "item"

    def report(self, column: int, message: str) -> None:
        title = self.headed.header.cell(column)
        named = quoted(title) if title.strip() else "This column has no header and"
        place = self.headed.column_place(column)
        self.notices.append(Notice("unmatched-column", f"{named} {message}", place))


def question_of(label: str) -> str:
    return label.rstrip("abcdefghijklmnopqrstuvwxyz")


def plan_columns(
    headed: HeadedSheet,
    lookup: StudentLookup,
    mapped: Mapping[str, str],
    located: ColumnsByKey,
    value_role: Role,
) -> ColumnPlan:
    labels = frozenset(lookup.labels)
    columns = ColumnPlan(headed)
    chosen = _apply_map(columns, mapped, located, lookup.labels)
    for column, role in enumerate(headed.roles):
        if role and column not in chosen:
            columns.roles[column] = role
    if not columns.items and columns.of("item") and columns.of(value_role):
        columns.value = _only(columns, value_role)
    else:
        _match_items(columns, lookup, labels)
    if not columns.of(*IDENTIFYING):
        _identify_by_content(columns, lookup)
    if value_role == "answer":
        _match_units(columns, labels)
    if not columns.lacks:
        _report_unmatched(columns, lookup.labels)
    return columns


def _only(columns: ColumnPlan, role: Role) -> int:
    found = columns.of(role)
    if len(found) > 1:
        raise _two_columns(columns, found, f"the {role}")
    return found[0]


def _match_units(columns: ColumnPlan, labels: Collection[str]) -> None:
    """Give each column of units to its answers: "unit" to those before it, "1a unit" to 1a."""
    by_label = {label: column for column, label in columns.items.items()}
    for column, title in enumerate(columns.headed.titles):
        named, _, last = title.rpartition(" ")
        if column in columns.items or column in columns.roles or not UNIT_TITLE.fullmatch(last):
            continue
        if columns.value is not None:
            columns.units.setdefault(columns.value, column)
        elif not named and column - 1 in columns.items:
            columns.units[column - 1] = column
        elif (label := (label_in(named, labels) or ("",))[0]) in by_label:
            columns.units[by_label[label]] = column


def _apply_map(
    columns: ColumnPlan, mapped: Mapping[str, str], located: ColumnsByKey, labels: Sequence[str]
) -> set[int]:
    chosen = set()
    targets = {*labels, *map(question_of, labels)}
    for header, target in mapped.items():
        found = located[header]
        if len(found) > 1 and target != "ignore":
            letters = listed([column_letters(column) for column in found])
            cause = f"{quoted(header)} in the column map fits columns {letters}."
            raise UserError(cause, "Name the column by its letter.")
        label = (label_in(target, labels) or (target,))[0]
        if tidy(target) not in MAPPABLE and label not in targets:
            cause = f"{quoted(target)} in the column map is no item of this exam."
            raise UserError(cause, did_you_mean(target, [*labels, *MAPPABLE], listed=40))
        for column in found:
            chosen.add(column)
            if label in targets:
                columns.items[column] = label
            else:
                columns.roles[column] = cast(Role, tidy(target))
    # What the map says is the only column of its kind.
    claimed = set(columns.roles.values()) - {"ignore"}
    for column, role in enumerate(columns.headed.roles):
        if role in claimed and column not in chosen:
            chosen.add(column)
            columns.roles[column] = "ignore"
    return chosen


def _match_items(columns: ColumnPlan, lookup: StudentLookup, labels: Collection[str]) -> None:
    named: dict[str, list[tuple[bool, int]]] = defaultdict(list)
    for column, label in columns.items.items():
        if named[label]:
            raise _two_columns(columns, [named[label][0][1], column], f"item {label}")
        named[label].append((True, column))
    by_map, is_moodle = set(named), columns.is_moodle
    for column, title in enumerate(columns.headed.titles):
        if is_moodle and _MOODLE_QUESTION.fullmatch(title):
            columns.roles[column] = "ignore"
        if column not in columns.roles and column not in columns.items:
            match = label_in(columns.headed.header.cells[column], labels)
            if match and (label := _lone_part(match[0], labels)) not in by_map:
                named[label].append((match[1], column))
    if not by_map and _numbers_every_box(columns, named, lookup):
        return
    for label, found in named.items():
        best = [column for is_all, column in found if is_all == max(found)[0]]
        if label in labels or _holds_parts(columns, best[0], label, labels):
            if len(best) > 1:
                raise _two_columns(columns, best, f"item {label}")
            columns.items[best[0]] = label
    columns.items = dict(sorted(columns.items.items()))


def _lone_part(label: str, labels: Collection[str]) -> str:
    """The label, or 2 for 2a when question 2 has only one item."""
    is_lone = label not in labels and label == f"{question_of(label)}a"
    return question_of(label) if is_lone and question_of(label) in labels else label


def _holds_parts(columns: ColumnPlan, column: int, number: str, labels: Collection[str]) -> bool:
    """Whether this is Moodle's one column for all the parts of a question."""
    cells = {row.cell(column).strip() for row in columns.headed.body} - {"", "-"}
    is_parted = any(map(MOODLE_PART.match, cells)) or (not cells and columns.is_moodle)
    return f"{number}a" in labels and is_parted


def _numbers_every_box(
    columns: ColumnPlan, named: Mapping[str, list[tuple[bool, int]]], lookup: StudentLookup
) -> bool:
    """Take Q1, Q2, Q3 for 1a, 1b, 2 if the count fits, and never Q2 for item 2 if it does not."""
    labels = lookup.labels
    numbers = sorted(named, key=lambda number: (len(number), number))
    questions = set(map(question_of, labels))
    if not numbers or not all(map(str.isdecimal, numbers)) or set(numbers) <= questions:
        return False
    first = {number: max(named[number])[1] for number in numbers}
    parted = [number for number in numbers if number in questions and number not in labels]
    if all(_holds_parts(columns, first[number], number, labels) for number in parted):
        return False
    one_layout = all(candidate.labels == labels for candidate in lookup.candidates)
    if not one_layout or numbers != [str(index + 1) for index in range(len(labels))]:
        raise UserError(
            f"The columns are numbered {listed(numbers)}, but the items are {listed(labels)}.",
            "Head each column with its item, or map them with --column 'HEADER=ITEM'.",
            place=columns.headed.sheet.place(columns.headed.header),
        )
    columns.items = dict(zip(first.values(), labels, strict=True))
    message = f"Columns 1 to {len(labels)} were taken in order as items {listed(labels)}."
    columns.notices.append(Notice("matched-loosely", message))
    return True


def _two_columns(columns: ColumnPlan, found: Sequence[int], what: str) -> UserError:
    headed = columns.headed
    both = [f"{column_letters(each)} ({quoted(headed.header.cell(each))})" for each in found[:2]]
    return UserError(
        f"Columns {' and '.join(both)} both hold {what}.",
        f"Delete one, or leave it out with --column {_letter_key(columns, found[1])}.",
        place=headed.sheet.place(headed.header),
    )


def _letter_key(columns: ColumnPlan, column: int) -> str:
    headed, letter = columns.headed, column_letters(column)
    if headed.is_first and letter.casefold() not in headed.titles:
        return f"{letter}=ignore"
    return f'"{headed.column_place(column)}=ignore"'


def _identify_by_content(columns: ColumnPlan, lookup: StudentLookup) -> None:
    rows = columns.headed.body[:_ROWS_SAMPLED]
    fitting = []
    for column in range(columns.headed.width):
        if column in columns.items or columns.roles.get(column, "name") != "name":
            continue
        cells = [row.shown(column) for row in rows]
        is_a_count = all(len(cell.strip()) < 4 and cell.strip().isdigit() for cell in cells)
        is_plain = tidy(columns.headed.header.cell(column)) in ("student", "candidate")
        known = sum(len(lookup.by_id(cell)) == 1 for cell in cells)
        enough = 1 if is_plain else max(1, _SHARE_THAT_IDENTIFIES * len(cells))
        if known >= enough and (is_plain or not is_a_count):
            fitting.append((column, is_plain))
    for column, is_plain in fitting:
        columns.roles[column] = "id"
        if not is_plain:
            message = f"{quoted(columns.headed.header.cell(column))} was taken to say who it is."
            place = columns.headed.column_place(column)
            columns.notices.append(Notice("matched-loosely", message, place))


def _report_unmatched(columns: ColumnPlan, labels: Sequence[str]) -> None:
    headed = columns.headed
    is_long = columns.value is not None
    unused: set[Role] = set() if is_long else {"item", "answer", "marks", "why"}
    for column in range(headed.width):
        role = columns.roles.get(column)
        if (
            column in columns.items
            or column in columns.units.values()
            or (role and role not in unused)
        ):
            continue
        title = headed.header.cell(column)
        if not title.strip() and not any(row.cell(column).strip() for row in headed.body):
            continue
        if is_long:
            columns.report(column, "was not read.")
            continue
        free = [label for label in labels if label not in columns.items.values()]
        advice = f" {MAP_ADVICE} No column was found for {listed(free)}." if free else ""
        columns.report(column, f"matches no item, so it was not read.{advice}")
