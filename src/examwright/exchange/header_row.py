"""Finding the header row of a sheet, and the rows under it that are students."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from examwright.errors import UserError
from examwright.exchange.column_headers import Role, role_of, tidy
from examwright.exchange.notices import quoted
from examwright.exchange.spreadsheets import Row, Sheet

HEADER_WITHIN = 50  # rows that are not empty
_CANVAS_WHO = {"student", "name", "id", "sis user id", "sis_id"}
_NO_STUDENT = re.compile(
    "points possible|(?:overall|group) average|student, test|test student", re.IGNORECASE
)


@dataclass(frozen=True)
class HeadedSheet:
    """A sheet whose header row is known."""

    sheet: Sheet
    start: int  # the header's index in `sheet.rows`

    @property
    def header(self) -> Row:
        return self.sheet.rows[self.start]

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
        """The rows under the header, less repeats of it and the rows that Moodle and Canvas add."""
        rows = list(self._students())
        if self.sheet.separator:
            _refuse_shifted(self, rows)
        return rows

    def _students(self) -> Iterator[Row]:
        is_canvas, header = self.is_canvas, self.header.cells
        name_column = (self.titled("student") or 0) if is_canvas else 0
        who = [at for at, title in enumerate(self.titles) if title in _CANVAS_WHO]
        for row in self.sheet.rows[self.start + 1 :]:
            first = row.cell(name_column).strip()
            if (
                " " in first
                and _NO_STUDENT.fullmatch(first)
                and (is_canvas or "average" in first.casefold())
            ):
                continue
            if row.cells != header and not (is_canvas and not "".join(map(row.cell, who)).strip()):
                yield row

    def describe(self) -> str:
        return ", ".join(quoted(cell) for cell in self.header.cells[:12] if cell.strip())


def find_header(sheet: Sheet, weight: Callable[[Row], int]) -> HeadedSheet:
    """The first of the top rows that weighs most as a header; failing that, the first wide one."""
    top = sheet.rows[:HEADER_WITHIN]
    weights = [weight(row) for row in top]
    if not any(weights):
        weights = [sum(bool(cell.strip()) for cell in row.cells) > 1 for row in top]
    return HeadedSheet(sheet, weights.index(max(weights)))


def _refuse_shifted(headed: HeadedSheet, rows: list[Row]) -> None:
    """A separator typed inside a cell pushes every later cell under the wrong header."""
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
