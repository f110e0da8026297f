"""A table as a person sees it in a spreadsheet, and the limits on its size."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from examwright.errors import UserError
from examwright.exchange.notices import Notice, listed, rows_place
from examwright.exchange.spreadsheets.cells import (
    CoveredCell,
    Merge,
    TextRun,
    shown,
    standing_text,
)
from examwright.exchange.spreadsheets.code_pages import CodePage

MAX_FILE_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 100_000_000
MAX_ROWS = 300_000
MAX_COLUMNS = 2_000
MAX_CELLS = 2_000_000
MAX_CELL_LENGTH = 32_767  # Excel's own
MAX_SHEETS = 100
# Empty rows and cells are free up to about the size of a whole sheet, which Excel may write out.
MAX_LINES = 1_100_000
MAX_SEPARATORS = 30_000_000
MAX_TAGS = 8_000_000


class Row(NamedTuple):
    number: int  # as a spreadsheet shows it
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""

    def filled_down(self, column: int | None) -> str:
        """The cell, or the one above it with which it is merged."""
        cell = self.cell(column)
        return cell.origin if isinstance(cell, CoveredCell) and cell.merge.left == column else cell

    def shown(self, column: int | None) -> str:
        """The cell as a person reads it: filled down, and with the words of its format."""
        return shown(self.filled_down(column))


@dataclass(frozen=True)
class Sheet:
    name: str  # empty when it is the only one
    rows: list[Row]  # never an empty one
    separator: str = ""  # of delimited text
    hidden_rows: set[int] = field(default_factory=set)  # by number

    def place(self, row: Row) -> str:
        return self.within(f"row {row.number}")

    def within(self, place: str) -> str:
        return f"sheet '{self.name}', {place}" if self.name else place


@dataclass(frozen=True)
class Spreadsheet:
    name: str  # the file, for messages
    sheets: tuple[Sheet, ...]  # those that are visible and not empty
    notices: tuple[Notice, ...] = ()
    code_page: CodePage | None = None  # None for Unicode text and for a workbook


def column_letters(column: int) -> str:
    """A column's letters: A for 0, AA for 26."""
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def past_limit(what: str, limit: int, place: str = "") -> UserError:
    return UserError(
        f"The table is past the limit of {limit:,} {what}.",
        "Delete any stray cells far from the table, or split the file.",
        place=place,
    )


def cell_too_long(place: str = "") -> UserError:
    return UserError(
        f"A cell is longer than the limit of {MAX_CELL_LENGTH:,} characters.",
        "Shorten it, or close the quotation mark that it opens.",
        place=place,
    )


@dataclass
class RowCollector:
    """Collects a file's rows, sheet by sheet, and stops at the first limit that they pass."""

    sheets: list[Sheet] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    formula_rows: set[int] = field(default_factory=set)
    code_page: CodePage | None = None
    _merges: list[tuple[Sheet, Merge]] = field(default_factory=list)
    _struck: list[tuple[Sheet, int, int]] = field(default_factory=list)  # with row and column
    _rows: int = 0
    _cells: int = 0

    def start_sheet(self, name: str = "", separator: str = "") -> None:
        if len(self.sheets) >= MAX_SHEETS:
            raise past_limit("sheets", MAX_SHEETS)
        self.sheets.append(Sheet(name, [], separator))

    def skip_hidden_sheet(self, name: str) -> None:
        self.notices.append(Notice("file", "It is hidden, so it was not read.", f"sheet '{name}'"))

    def merge(self, merge: Merge) -> None:
        self._count_cells(1, merge.top)
        self._merges.append((self.sheets[-1], merge))

    def note_hidden_row(self, number: int) -> None:
        self.sheets[-1].hidden_rows.add(number)

    def text_of(self, runs: Iterable[TextRun], is_struck: bool, row: int, column: int) -> str:
        """A cell's text without what is struck out, of which a note is kept."""
        text, has_struck = standing_text(runs, is_struck)
        if has_struck:
            self._count_cells(1, row)
            self._struck.append((self.sheets[-1], row, column))
        return text

    def _count_cells(self, count: int, row: int) -> None:
        self._cells += count
        if self._cells > MAX_CELLS:
            raise past_limit("cells", MAX_CELLS, f"row {row}")

    def add(self, number: int, cells: list[str]) -> None:
        whole = "".join(cells)
        if not whole or whole.isspace():
            return
        if len(cells) > MAX_COLUMNS:
            if any(cells[MAX_COLUMNS:]):
                raise past_limit("columns", MAX_COLUMNS, f"row {number}")
            while not cells[-1]:
                cells.pop()
        self._rows += 1
        if self._rows > MAX_ROWS or number > MAX_ROWS:
            raise past_limit("rows", MAX_ROWS, f"row {number}")
        self._count_cells(len(cells), number)
        if len(whole) > MAX_CELL_LENGTH and max(map(len, cells)) > MAX_CELL_LENGTH:
            raise cell_too_long(f"row {number}")
        self.sheets[-1].rows.append(Row(number, cells))

    def table(self, name: str) -> Spreadsheet:
        sheets = [sheet for sheet in self.sheets if sheet.rows]
        if not sheets:
            raise UserError(
                "The file is empty.", "It needs a header row and a row for each student."
            )
        for sheet in self.sheets:
            self._cover_merged(sheet)
            self._note_unseen(sheet, is_only=len(sheets) == 1)
        if len(sheets) == 1:
            sheets = [replace(sheets[0], name="")]
        if self.formula_rows:
            message = "Cells hold formulas; the results that the spreadsheet last showed were read."
            self.notices.append(Notice("file", message, f"row {listed(sorted(self.formula_rows))}"))
        return Spreadsheet(name, tuple(sheets), tuple(self.notices), self.code_page)

    def _cover_merged(self, sheet: Sheet) -> None:
        merges = [merge for its, merge in self._merges if its is sheet]
        if not merges:
            return
        numbers = [row.number for row in sheet.rows]
        width = max((len(row.cells) for row in sheet.rows), default=0)
        for merge in merges:
            rows = sheet.rows[bisect_left(numbers, merge.top) : bisect_right(numbers, merge.bottom)]
            origin = rows[0].cell(merge.left) if rows and rows[0].number == merge.top else ""
            covered, end = CoveredCell(origin, merge), min(merge.right + 1, width)
            for row in rows:
                start = merge.left + (row.number == merge.top)
                self._count_cells(max(end - min(start, len(row.cells)), 1), row.number)
                if start < end:
                    row.cells.extend([""] * (end - len(row.cells)))
                    row.cells[start:end] = [covered] * (end - start)

    def _note_unseen(self, sheet: Sheet, is_only: bool) -> None:
        within = Sheet("" if is_only else sheet.name, []).within
        if struck := [f"{column_letters(x)}{row}" for its, row, x in self._struck if its is sheet]:
            place = within(f"{'cell' if len(struck) == 1 else 'cells'} {listed(struck)}")
            self.notices.append(Notice("file", "What is struck out was not read.", place))
        if filled := [row.number for row in sheet.rows if row.number in sheet.hidden_rows]:
            message = "Hidden rows are read like any other. Delete those that should not count."
            self.notices.append(Notice("file", message, within(rows_place(filled))))


def put(cells: list[str], column: int, text: str, row: int) -> None:
    """Append `text` to a row at `column`, filling the gap before it."""
    if column >= MAX_COLUMNS:
        raise past_limit("columns", MAX_COLUMNS, f"row {row}")
    if column < len(cells):
        raise ValueError("cells are out of order")
    if column > len(cells):
        cells.extend([""] * (column - len(cells)))
    cells.append(text)
