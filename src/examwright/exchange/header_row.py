"""Finding the header row of a sheet, and the rows under it that are students."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from examwright.errors import UserError
from examwright.exchange.column_headers import IDENTIFYING, Role, role_of, tidy
from examwright.exchange.notices import quoted
from examwright.exchange.spreadsheets import Row, Sheet
from examwright.exchange.spreadsheets.cells import shown
from examwright.exchange.spreadsheets.model import column_letters, past_limit

HEADER_WITHIN = 50  # rows that are not empty
MAX_LAYOUTS = 100  # different headers in one sheet
_CANVAS_WHO = {"student", "name", "id", "sis user id", "sis_id"}
# Far quicker than `role_of`, and true of every header that says who a student is.
_MAY_SAY_WHO = re.compile(
    "id|#|n[or]|num|code|roll|matr|reg|mail|courriel|correo|user|login|paper|uin|usn|prn"
)
_NO_STUDENT = re.compile(
    "points possible|(?:overall|group) average|student, test|test student", re.IGNORECASE
)


@dataclass(frozen=True)
class HeadedSheet:
    """A header and the rows that stand under it. A sheet has several if its layout changes."""

    sheet: Sheet
    header: Row
    rows: list[Row]
    is_first: bool = True  # in its sheet

    @cached_property
    def width(self) -> int:
        return max(len(row.cells) for row in (self.header, *self.rows))

    @property
    def place(self) -> str:
        if self.is_first and self.sheet.name:
            return f"sheet '{self.sheet.name}'"
        return self.sheet.within(f"the table from row {self.header.number}")

    def column_place(self, column: int) -> str:
        under = "" if self.is_first else f" under row {self.header.number}"
        return self.sheet.within(f"column {column_letters(column)}{under}")

    @cached_property
    def titles(self) -> list[str]:
        return [tidy(cell) for cell in self.header.cells]

    @cached_property
    def roles(self) -> list[Role | None]:
        roles = [role_of(cell) for cell in self.header.cells]
        is_form = "completion time" in self.titles and "start time" in self.titles
        if (is_form or self.is_canvas) and "id" in self.titles:
            # Microsoft Forms numbers its responses there, and Canvas keeps an id of its own.
            roles[self.titles.index("id")] = "ignore"
        return roles

    @property
    def is_canvas(self) -> bool:
        has_sis = not {"sis user id", "sis login id", "sis_id"}.isdisjoint(self.titles)
        return "id" in self.titles and (has_sis or self.titles[:3] == ["student", "id", "section"])

    def column(self, role: Role) -> int | None:
        return self.roles.index(role) if role in self.roles else None

    def titled(self, title: str) -> int | None:
        return self.titles.index(title) if title in self.titles else None

    @cached_property
    def body(self) -> list[Row]:
        """The rows under the header, less those that Moodle and Canvas add."""
        rows = list(self._students())
        if self.sheet.separator and self.header.cells:
            _refuse_shifted(self, rows)
        return rows

    def _students(self) -> Iterator[Row]:
        is_canvas = self.is_canvas
        name_column = (self.titled("student") or 0) if is_canvas else 0
        who = [at for at, title in enumerate(self.titles) if title in _CANVAS_WHO]
        for row in self.rows:
            first = row.cell(name_column).strip()
            if (
                " " in first
                and _NO_STUDENT.fullmatch(first)
                and (is_canvas or "average" in first.casefold())
            ):
                continue
            if not is_canvas or "".join(map(row.cell, who)).strip():
                yield row

    def describe(self) -> str:
        return ", ".join(quoted(cell) for cell in self.header.cells[:12] if cell.strip())


def has_id_header(row: Row) -> bool:
    """Whether some cell is a header such as "Roll No" or "Email"."""
    if not _MAY_SAY_WHO.search("".join(row.cells).casefold()):
        return False
    likely = (x for x in row.cells if "@" not in x and _MAY_SAY_WHO.search(x.casefold()))
    return any(role_of(cell) in IDENTIFYING for cell in likely)


def by_layout(sheet: Sheet, parts: Iterable[tuple[Row, list[Row]]]) -> list[HeadedSheet]:
    """A sheet's (header, rows) pairs, with those under a repeat of one header put together."""
    found: dict[str, HeadedSheet] = {}
    for header, rows in parts:
        titles = "\n".join(tidy(shown(cell)) for cell in header.cells).rstrip()
        if titles not in found:
            if len(found) >= MAX_LAYOUTS:
                raise past_limit("different headers", MAX_LAYOUTS, sheet.place(header))
            found[titles] = HeadedSheet(sheet, header, [], is_first=not found)
        found[titles].rows.extend(rows)
    return list(found.values())


def _refuse_shifted(headed: HeadedSheet, rows: list[Row]) -> None:
    """Refuse a row that is longer than its header.

    A separator typed inside a cell pushes every later cell under the wrong header.
    """
    width = len(headed.header.cells)
    long_rows = [row for row in rows if len(row.cells) > width]
    if not long_rows:
        return
    usual = Counter(len(row.cells) for row in rows).most_common(1)[0][0]
    for row in long_rows:
        spills = "".join(row.cells[width:]).strip()
        if spills or (len(row.cells) > usual and _may_hold_a_split_number(row, headed.sheet)):
            raise UserError(
                f"This row has {len(row.cells)} cells, but the header has {width}.",
                f"Put quotation marks round any cell that holds {headed.sheet.separator!r},"
                " or give every column a header.",
                place=headed.sheet.place(row),
            )


def _may_hold_a_split_number(row: Row, sheet: Sheet) -> bool:
    pairs = pairwise(row.cells[1:])
    return sheet.separator == "," and any(a[-1:].isdigit() and b[:1].isdigit() for a, b in pairs)
