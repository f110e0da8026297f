"""Deciding what each column of a response table holds."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from examwright.errors import UserError, did_you_mean
from examwright.exchange.column_headers import Role, label_in, role_of, tidy
from examwright.exchange.header_row import HeadedSheet, find_header
from examwright.exchange.notices import Notice, listed, quoted
from examwright.exchange.spreadsheets import Row, Sheet
from examwright.exchange.spreadsheets.model import column_letters
from examwright.exchange.student_lookup import StudentLookup

IDENTIFYING: tuple[Role, ...] = ("id", "login", "email", "paper")
MAPPABLE: tuple[Role, ...] = ("id", "email", "paper", "item", "answer", "marks", "time", "ignore")
MAP_ADVICE = "Rename it, or map it with --column 'HEADER=ITEM'."
MOODLE_PART = re.compile(r"(?:^\s*|; )part ([0-9]{1,2}): ?", re.IGNORECASE)
_MOODLE_RESPONSE = re.compile(r"response [0-9]+")
_MOODLE_QUESTION = re.compile(r"question [0-9]+")
_ROWS_SAMPLED = 200
_SHARE_THAT_IDENTIFIES = 0.8


@dataclass
class ColumnPlan:
    """A sheet's columns by purpose. `items` is empty when the table is long."""

    headed: HeadedSheet
    roles: dict[int, Role] = field(default_factory=dict)
    items: dict[int, str] = field(default_factory=dict)  # a label, or the number of a question
    value: int | None = None  # of a long table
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
        place = self.headed.sheet.column_place(column)
        self.notices.append(Notice("unmatched-column", f"{named} {message}", place))


def parse_column_map(entries: Iterable[str]) -> dict[str, str]:
    """From options such as "Find the torque=1a". A header may itself hold an equals sign."""
    pairs = {}
    for entry in entries:
        header, _, target = entry.rpartition("=")
        if not header.strip() or not target.strip():
            mend = "Write it as 'HEADER=ITEM', such as 'Torque=1a' or 'Matric=id'."
            raise UserError(f"{quoted(entry)} does not map a column.", mend)
        pairs[header.strip()] = target.strip()
    return pairs


def question_of(label: str) -> str:
    return label.rstrip("abcdefghijklmnopqrstuvwxyz")


def plan_columns(
    sheet: Sheet, lookup: StudentLookup, mapped: Mapping[str, str], value_role: Role
) -> ColumnPlan:
    labels = frozenset(lookup.labels)
    headed = find_header(sheet, lambda row: _header_weight(row, labels, mapped))
    columns = ColumnPlan(headed)
    chosen = _apply_map(columns, mapped, lookup.labels)
    for column, role in enumerate(headed.roles):
        if role and column not in chosen:
            columns.roles[column] = role
    if not columns.items and columns.of("item") and columns.of(value_role):
        columns.value = _only(columns, value_role)
    else:
        _match_items(columns, lookup, labels)
    if not columns.of(*IDENTIFYING):
        _identify_by_content(columns, lookup)
    if not columns.lacks:
        _report_unmatched(columns, lookup.labels)
    return columns


def _only(columns: ColumnPlan, role: Role) -> int:
    found = columns.of(role)
    if len(found) > 1:
        raise _two_columns(columns, found, f"the {role}")
    return found[0]


def _header_weight(row: Row, labels: Collection[str], mapped: Mapping[str, str]) -> int:
    titles = {tidy(header) for header in mapped}
    roles = {role_of(cell) for cell in row.cells} - {None}
    named = sum(tidy(cell) in titles for cell in row.cells)
    found = {match[0] for cell in row.cells if (match := label_in(cell, labels))}
    # Small whole numbers are answers too, so a row that says who is worth more than any of them.
    says_who = bool(roles & set(IDENTIFYING)) and len(roles) + named + len(found) > 1
    return 10_000 * says_who + len(roles) + named + len(found & set(labels))


def columns_named(headed: HeadedSheet, header: str) -> list[int]:
    """By whole header, by column letter, or by the start of a header."""
    wanted = tidy(header)
    width = max(len(row.cells) for row in headed.sheet.rows[:_ROWS_SAMPLED])
    return (
        [column for column, title in enumerate(headed.titles) if title == wanted]
        or [column for column in range(width) if column_letters(column) == header]
        or [
            column
            for column, title in enumerate(headed.titles)
            if title.startswith(wanted) and headed.roles[column] != "ignore"
        ]
    )


def _apply_map(columns: ColumnPlan, mapped: Mapping[str, str], labels: Sequence[str]) -> set[int]:
    chosen = set()
    targets = {*labels, *map(question_of, labels)}
    for header, target in mapped.items():
        found = columns_named(columns.headed, header)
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


def _lone_part(label: str, labels: Collection[str]) -> str:
    """2a is item 2 when that question has only the one."""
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
        f"Delete one, or leave it out with --column {column_letters(found[1])}=ignore.",
        place=headed.sheet.place(headed.header),
    )


def _identify_by_content(columns: ColumnPlan, lookup: StudentLookup) -> None:
    rows = columns.headed.body[:_ROWS_SAMPLED]
    fitting = []
    for column in range(len(columns.headed.titles)):
        if column in columns.items or columns.roles.get(column, "name") != "name":
            continue
        cells = [row.cell(column) for row in rows]
        is_a_count = all(len(cell.strip()) < 4 and cell.strip().isdigit() for cell in cells)
        is_plain = columns.headed.titles[column] in ("student", "candidate")
        known = sum(len(lookup.by_id(cell)) == 1 for cell in cells)
        enough = 1 if is_plain else max(1, _SHARE_THAT_IDENTIFIES * len(cells))
        if known >= enough and (is_plain or not is_a_count):
            fitting.append((column, is_plain))
    for column, is_plain in fitting:
        columns.roles[column] = "id"
        if not is_plain:
            message = f"{quoted(columns.headed.header.cell(column))} was taken to say who it is."
            place = columns.headed.sheet.column_place(column)
            columns.notices.append(Notice("matched-loosely", message, place))


def _report_unmatched(columns: ColumnPlan, labels: Sequence[str]) -> None:
    headed = columns.headed
    is_long = columns.value is not None
    unused: set[Role] = set() if is_long else {"item", "answer", "marks", "why"}
    width = max((len(row.cells) for row in headed.body), default=0)
    for column in range(max(width, len(headed.titles))):
        role = columns.roles.get(column)
        if column in columns.items or (role and role not in unused):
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
