"""ODS cells, streamed. Repeat counts are weighed before anything is repeated."""

import re

from examwright.errors import UserError
from examwright.exchange.spreadsheets import number_formats
from examwright.exchange.spreadsheets.archives import Archive, Attributes, walk
from examwright.exchange.spreadsheets.model import (
    MAX_CELL_LENGTH,
    MAX_ROWS,
    DateCell,
    NumberCell,
    RowCollector,
    cell_too_long,
    past_limit,
    put,
)

CONTENT = "content.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}


def read_ods(archive: Archive, collector: RowCollector) -> None:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and b"encryption-data" in archive.read(manifest):
        raise UserError("The workbook is protected by a password.", "Save a copy without one.")
    cells = _OdsCells(collector)
    walk(archive.read(CONTENT), cells.start, cells.end, cells.text)


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


class _OdsCells:
    def __init__(self, collector: RowCollector) -> None:
        self._gatherer = collector
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._raised_styles: set[str] = set()
        self._hidden = False
        self._row = self._row_repeats = 1
        self._column = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._shown = ""
        self._paragraphs = 0
        self._reading = False
        self._asides = 0  # comments and drawings hold paragraphs too

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._asides or tag.startswith(("office:annotation", "draw:")):
            self._asides += 1
        elif tag in _CELLS:
            self._cell, self._shown, self._paragraphs = attributes, "", 0
        elif tag == "text:p":
            self._reading = True
            self.text("\n" if self._paragraphs else "")
            self._paragraphs += 1
        elif tag == "table:table-row":
            self._column, self._cells = 0, []
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(_count(attributes, "text:c"), MAX_CELL_LENGTH + 1))
        elif tag == "text:span":
            self.text("^" if attributes.get("text:style-name") in self._raised_styles else "")
        elif tag == "table:table":
            self._start_sheet(attributes)
        elif tag.startswith("style:"):
            self._note_style(attributes)

    def _note_style(self, attributes: Attributes) -> None:
        self._style = attributes.get("style:name", self._style)
        if attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        if re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self._raised_styles.add(self._style)

    def _start_sheet(self, attributes: Attributes) -> None:
        name = attributes.get("table:name", "")
        self._row = 1
        self._hidden = attributes.get("table:style-name") in self._hidden_styles
        self._gatherer.start_sheet(name)
        if self._hidden:
            self._gatherer.skip_hidden_sheet(name)

    def text(self, text: str) -> None:
        if self._reading and not self._asides:
            self._shown += text
            if len(self._shown) > MAX_CELL_LENGTH:
                raise cell_too_long(f"row {self._row}")

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= 1
        elif tag == "text:p":
            self._reading = False
        elif tag in _CELLS and not self._hidden:
            repeats = _count(self._cell, "table:number-columns-repeated")
            if text := self._content():
                for column in range(self._column, self._column + repeats):
                    put(self._cells, column, text, self._row)
            self._column += repeats
        elif tag == "table:table-row":
            self._end_row()

    def _end_row(self) -> None:
        first, self._row = self._row, self._row + self._row_repeats
        if "".join(self._cells).strip():
            if self._row - 1 > MAX_ROWS:
                raise past_limit("rows", MAX_ROWS, f"row {self._row - 1}")
            for number in range(first, self._row):
                self._gatherer.add(number, self._cells)

    def _content(self) -> str:
        cell, shown = self._cell, self._shown
        kind = cell.get("office:value-type")
        if "table:formula" in cell:
            if kind is None and not self._paragraphs:
                return "=" + cell["table:formula"].partition("=")[2]
            self._gatherer.formula_rows.add(self._row)
            if shown.startswith(("#", "Err:")):
                return shown
        if kind in ("float", "currency") and shown not in ("TRUE", "FALSE"):
            value = float(cell["office:value"])
            is_padded = shown.isdecimal() and shown.isascii() and float(shown) == value
            is_exact = "e" not in (text := number_formats.plain(value))
            return NumberCell(shown) if is_padded and is_exact else text
        if kind == "percentage":
            return number_formats.percent(float(cell["office:value"]))
        if kind == "date":
            return DateCell(cell["office:date-value"].replace("T", " "))
        if kind == "time":
            parts = re.findall(r"(\d+)[.\d]*[HMS]", cell["office:time-value"])
            return DateCell(":".join(part.zfill(2) for part in [*parts, "0", "0", "0"][:3]))
        if kind == "boolean":
            return cell["office:boolean-value"].upper()
        return shown or cell.get("office:string-value", "")
