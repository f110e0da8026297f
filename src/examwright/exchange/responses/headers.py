"""Finding the headers of a response table: under titles, over several rows, and part-way down."""

import re
from collections.abc import Collection

from examwright.exchange.column_headers import IDENTIFYING, label_in, role_of, tidy
from examwright.exchange.header_row import HEADER_WITHIN, HeadedSheet, by_layout, has_id_header
from examwright.exchange.spreadsheets import Row, Sheet
from examwright.exchange.spreadsheets.cells import CoveredCell, FormattedCell, shown
from examwright.exchange.student_lookup import StudentLookup
from examwright.formulas.units import PLAIN
from examwright.grading.answer_parser import read_number

UNIT_TITLE = re.compile(r"[(\[]?units?[)\]:]?")
_PART_LETTER = re.compile(r"(?:part )?[(\[]?([a-z])(?:[)\].:]|\b)(.*)", re.IGNORECASE | re.DOTALL)
_NUMERIC_ANSWER = re.compile(r"(?!1$|1/[a-z]|10\^)[-+−]?[.,]?[0-9]")
_LIKE_AN_ITEM = re.compile(r"\s*(?:q[a-z. ]*[0-9]|[0-9]{1,3}\W{0,2}[a-z]{1,2}\b)", re.IGNORECASE)
_MOST_HEADER_ROWS = 3
_LONGEST_UNIT = 20
_SHORTEST_SURE_NUMBER = 4  # a shorter one may be an id, an answer or an item alike


class HeaderFinder:
    """The finder of a sheet's headers. `mapped` holds those that a column map names."""

    def __init__(self, lookup: StudentLookup, mapped: Collection[str] = ()) -> None:
        self._lookup = lookup
        self._labels = frozenset(lookup.labels)
        self._lettered = frozenset(x for x in lookup.labels if not x.isdecimal())
        self._mapped = {tidy(header) for header in mapped}

    def tables(self, sheet: Sheet) -> list[HeadedSheet]:
        """A table for each different header in the sheet, with the rows that stand under it."""
        rows = sheet.rows
        first = self._first_header(rows[:HEADER_WITHIN])
        header, at = (Row(rows[0].number, []), 0) if first is None else self._stacked(rows, first)
        parts: list[tuple[Row, list[Row]]] = [(header, [])]
        while at < len(rows):
            header, body = parts[-1]
            if self._gives_units(rows[at], header):
                # Over the students or under them all, it is for the whole table.
                with_units = self._with_units(header, rows[at])
                sides = (body[-HEADER_WITHIN:], rows[at + 1 : at + HEADER_WITHIN])
                if not all(any(map(self._has_student, side)) for side in sides):
                    parts[-1] = (with_units, body)
                else:
                    parts.append((with_units._replace(number=rows[at].number), []))
                at += 1
                continue
            if not self._is_another_header(rows[at], header):
                body.append(rows[at])
                at += 1
                continue
            if body and self._stands_over(body[-1], rows[at]):
                body.pop()
            later, at = self._stacked(rows, at)
            parts.append((_with_titles_of(header, later), []))
        return by_layout(sheet, parts)

    def lists_students(self, headed: HeadedSheet) -> bool:
        """Whether its rows are students. A small number on a cover sheet may be an id by luck."""
        rows = headed.rows[:HEADER_WITHIN]
        is_mostly = 2 * sum(map(self._has_student, rows)) > len(rows)
        return is_mostly or any(map(self._is_of_a_student, rows))

    def _has_student(self, row: Row, *, surely: bool = False) -> bool:
        cells = (cell.strip() for cell in map(shown, row.cells))
        return any(
            self._lookup.by_id(cell)
            for cell in cells
            if cell and not (surely and len(cell) < _SHORTEST_SURE_NUMBER and cell.isdigit())
        )

    def _first_header(self, top: list[Row]) -> int | None:
        """The index of the first header; None if the students begin at once."""
        weights = [self._weight(row) for row in top]
        whole = [at for at, weight in enumerate(weights) if weight[0]]
        if whole:
            # A fuller header further down does not hide the students above it.
            best = max(whole, key=weights.__getitem__)
            ends = [*whole[1:], len(top)]
            return next(
                at
                for at, end in zip(whole, ends, strict=True)
                if at == best or any(map(self._has_student, top[at + 1 : end]))
            )
        students = (at for at, row in enumerate(top) if self._is_of_a_student(row))
        above = range(next(students, len(top)))
        widths = [sum(bool(cell.strip()) for cell in row.cells) for row in top]
        return max(above, key=lambda at: (2 * widths[at] > max(widths), weights[at]), default=None)

    def _weight(self, row: Row) -> tuple[bool, int]:
        """Whether it has headers for both the student and the items, and how many it has."""
        roles = {role_of(cell) for cell in row.cells} - {None}
        named = sum(tidy(cell) in self._mapped for cell in row.cells)
        found = {match[0] for cell in row.cells if (match := label_in(cell, self._labels))}
        has_items = bool(named or found or "item" in roles)
        is_whole = has_items and not roles.isdisjoint(IDENTIFYING)
        return is_whole, len(roles) + named + len(found & self._labels)

    def _is_another_header(self, row: Row, header: Row) -> bool:
        if row.cells == header.cells:
            return True
        if has_id_header(row):
            is_reordered = set(map(tidy, row.cells)) == set(map(tidy, header.cells))
            return is_reordered or (self._weight(row)[1] > 1 and not self._is_of_a_student(row))
        # A bare number may be an answer, and so may "2 A" in a row that is mostly numbers.
        words = Row(row.number, list(filter(_LIKE_AN_ITEM.match, row.cells)))
        if len(words.cells) < 2 or self._has_student(row):
            return False
        is_mostly_items = len(self._items(words)) > max(len(self._items(header)) / 2, 1)
        return is_mostly_items or len(self._lettered.intersection(row.cells)) > 1

    def _gives_units(self, row: Row, header: Row) -> bool:
        """Whether a row is nobody's, and has units and no numbers in the columns of items."""
        cells: list[str] = []
        for at, cell in enumerate(row.cells):
            is_item = self._label(header.cell(at)) in self._labels
            if _NUMERIC_ANSWER.match(cell.strip()) if is_item else re.search("[0-9@]", cell):
                return False
            cells += [cell.strip("()[] ")] * is_item
        if not cells or self._is_of_a_student(row) or self._is_another_header(row, header):
            return False
        return any(map(_is_surely_a_unit, cells))

    def _with_units(self, header: Row, units: Row) -> Row:
        cells = [
            self._title(cell, units.cell(at)) if self._label(cell) else cell
            for at, cell in enumerate(header.cells)
        ]
        return Row(header.number, cells)

    def _is_of_a_student(self, row: Row) -> bool:
        return self._has_student(row, surely=True)

    def _stacked(self, rows: list[Row], at: int) -> tuple[Row, int]:
        """The header at `at` joined with its other rows, and the index of the row after them."""
        header, end = rows[at], at + 1
        if at and self._stands_over(rows[at - 1], header):
            header = self._joined(rows[at - 1], header, keep_lower=True)
        elif at and self._gives_units(rows[at - 1], header):
            header = self._with_units(header, rows[at - 1])
        while end < min(at + _MOST_HEADER_ROWS, len(rows)) and self._continues(header, rows[end]):
            header, end = self._joined(header, rows[end]), end + 1
        return Row(rows[at].number, header.cells), end

    def _stands_over(self, upper: Row, lower: Row) -> bool:
        """Whether a row belongs to the header below it, as "Q1" does over "a" and "b"."""
        joined = self._joined(upper, lower, keep_lower=True)
        return joined.cells != lower.cells and not self._is_of_a_student(upper)

    def _continues(self, header: Row, row: Row) -> bool:
        """Whether the row under a header holds the rest of it: parts, units or more titles."""
        roles = [role_of(cell) for cell in header.cells]
        who = (at for at, role in enumerate(roles) if role in (*IDENTIFYING, "name", "last"))
        titles = (text for at in who if (text := tidy(row.cell(at))))
        if not all(role_of(each) or UNIT_TITLE.fullmatch(each) for each in titles):
            return False
        if row.cells == header.cells or self._is_of_a_student(row):
            return False
        joined = self._joined(header, row)
        if len(self._items(joined)) > len(self._items(header)):
            return True
        words = [cell.strip() for cell in row.cells if cell.strip()]
        has_answers = any(x[0].isdigit() for x in words) or all(len(x) == 1 for x in words)
        others = (x for at, x in enumerate(row.cells) if not self._label(header.cell(at)))
        names_somebody = any(
            x.strip() and not role_of(x) and not UNIT_TITLE.fullmatch(tidy(x)) for x in others
        )
        return bool(self._items(header)) and not has_answers and not names_somebody

    def _items(self, row: Row) -> set[str]:
        return {self._label(cell) for cell in row.cells} & self._labels

    def _label(self, cell: str) -> str:
        return (label_in(cell, self._labels) or ("",))[0]

    def _joined(self, upper: Row, lower: Row, keep_lower: bool = False) -> Row:
        """Two rows as one header.

        With `keep_lower`, only part letters and merged cells take anything from above.
        """
        cells, question = [], ""
        for column in range(max(len(lower.cells), 0 if keep_lower else len(upper.cells))):
            above, below = upper.cell(column), lower.cell(column)
            question = self._label(above) if above.strip() else question
            part = None if role_of(below) else _PART_LETTER.fullmatch(below.strip())
            if part and question and question + part[1].lower() in self._labels:
                cells.append(question + part[1].lower() + part[2])
            elif keep_lower:
                cells.append(lower.filled_down(column) if isinstance(below, CoveredCell) else below)
            else:
                cells.append(self._title(above, below))
        return Row(upper.number, cells)

    def _title(self, above: str, below: str) -> str:
        if not below.strip():
            return above
        is_item = self._label(above) in self._labels
        names_its_own = self._label(below) in self._labels or (role_of(below) and not is_item)
        if not above.strip() or names_its_own:
            return below
        if UNIT_TITLE.fullmatch(tidy(below)):
            return above
        return FormattedCell(above, f"{shown(above)} ({below.strip().strip('()[]')})")


def _is_surely_a_unit(text: str) -> bool:
    """Whether it is a unit that could not be a choice, as "A" or "cd" could."""
    if len(text) > _LONGEST_UNIT or re.fullmatch("[a-h]*|[a-z]|.*, .*", text, re.IGNORECASE):
        return False
    return getattr(read_number(f"1 {text}", PLAIN), "kind", "") == "wrong-dimension"


def _with_titles_of(earlier: Row, header: Row) -> Row:
    """A later header that names only items, with the earlier titles over its other columns."""
    if has_id_header(header):
        return header
    cells = [
        earlier.cell(at) if role_of(earlier.cell(at)) and not _is_title(cell) else cell
        for at, cell in enumerate(header.cells)
    ]
    return Row(header.number, cells)


def _is_title(cell: str) -> bool:
    return bool(role_of(cell) or label_in(cell, ()))
