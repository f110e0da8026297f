"""ODS cells, streamed. Repeat counts are weighed before anything is repeated."""

import math
import re
from contextlib import suppress

from examwright.errors import UserError
from examwright.exchange.spreadsheets import number_formats
from examwright.exchange.spreadsheets.archives import Archive, Attributes, walk
from examwright.exchange.spreadsheets.cells import (
    DateCell,
    FormattedCell,
    Merge,
    NumberCell,
    TextRun,
)
from examwright.exchange.spreadsheets.model import (
    MAX_CELL_LENGTH,
    MAX_COLUMNS,
    MAX_ROWS,
    RowCollector,
    cell_too_long,
    past_limit,
    put,
)

CONTENT = "content.xml"
_NAMED_STYLES = "styles.xml"
_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:s": " ", "text:tab": "\t", "text:line-break": "\n"}
_DEFAULT_STYLE = "table:default-cell-style-name"
_NUMBER_IN_WORDS = re.compile(
    r"([^0-9]*?)[-−]?([.,]?[0-9](?:[0-9.,'\s]*[0-9])?)(?:E[-+]?[0-9]+)?((?![\s/]*[0-9]).*)"
)
_MOST_ANCESTORS = 10


def read_ods(archive: Archive, collector: RowCollector) -> None:
    manifest = "META-INF/manifest.xml"
    if manifest in archive and b"encryption-data" in archive.read(manifest):
        raise UserError("The workbook is protected by a password.", "Save a copy without one.")
    styles = _Styles()
    if _NAMED_STYLES in archive:
        walk(archive.read(_NAMED_STYLES), styles.note)
    cells = _OdsCells(collector, styles)
    walk(archive.read(CONTENT), cells.start, cells.end, cells.text)


def _count(attributes: Attributes, name: str) -> int:
    return max(1, int(attributes.get(name, 1)))


class _Styles:
    """What each style says that bears on reading, by its name."""

    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self.raised: set[str] = set()
        self._struck: dict[str, bool] = {}
        self._parents: dict[str, str] = {}
        self._name = ""

    def note(self, tag: str, attributes: Attributes) -> None:
        self._name = attributes.get("style:name", self._name)
        if tag == "style:default-style":
            self._name = "default style"
        if "style:parent-style-name" in attributes:
            self._parents[self._name] = attributes["style:parent-style-name"]
        if attributes.get("table:display") == "false":
            self.hidden.add(self._name)
        if re.match("super|[1-9]", attributes.get("style:text-position", "")):
            self.raised.add(self._name)
        line = attributes.get("style:text-line-through-style")
        if line := line or attributes.get("style:text-line-through-type"):
            self._struck[self._name] = line != "none"

    def is_struck(self, name: str) -> bool | None:
        """Whether a style strikes text out; None if neither it nor its ancestors say."""
        for _ in range(_MOST_ANCESTORS):
            if name in self._struck or name not in self._parents:
                break
            name = self._parents[name]
        return self._struck.get(name)


class _OdsCells:
    def __init__(self, collector: RowCollector, styles: _Styles) -> None:
        self._collector = collector
        self._styles = styles
        self._column_styles: list[str] = []
        self._row_style = ""
        self._hidden = False
        self._row = self._row_repeats = 1
        self._is_row_hidden = False
        self._column = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._runs: list[TextRun] = []
        self._fonts: list[TextRun] = []  # of the open paragraph and the open spans in it
        self._length = 0
        self._paragraphs = 0
        self._asides = 0  # comments and drawings hold paragraphs too

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._asides or tag.startswith(("office:annotation", "draw:")):
            self._asides += 1
        elif tag in _CELLS:
            self._cell, self._runs, self._length, self._paragraphs = attributes, [], 0, 0
        elif tag in ("text:p", "text:span"):
            self._open_font(attributes.get("text:style-name", ""))
            if tag == "text:p":
                self.text("\n" if self._paragraphs else "")
                self._paragraphs += 1
        elif tag == "table:table-row":
            self._column, self._cells = 0, []
            self._row_repeats = _count(attributes, "table:number-rows-repeated")
            self._row_style = attributes.get(_DEFAULT_STYLE, "")
            self._is_row_hidden = attributes.get("table:visibility", "visible") != "visible"
        elif tag in _SPACES:
            self.text(_SPACES[tag] * min(_count(attributes, "text:c"), MAX_CELL_LENGTH + 1))
        elif tag == "table:table-column":
            room = MAX_COLUMNS - len(self._column_styles)
            repeats = min(_count(attributes, "table:number-columns-repeated"), room)
            self._column_styles += [attributes.get(_DEFAULT_STYLE, "")] * repeats
        elif tag == "table:table":
            self._start_sheet(attributes)
        elif tag.startswith("style:"):
            self._styles.note(tag, attributes)

    def _open_font(self, style: str) -> None:
        outer = self._fonts[-1] if self._fonts else TextRun("")
        is_struck = self._styles.is_struck(style)
        is_raised = outer.is_raised or style in self._styles.raised
        self._fonts.append(
            TextRun("", outer.is_struck if is_struck is None else is_struck, is_raised)
        )

    def _start_sheet(self, attributes: Attributes) -> None:
        name = attributes.get("table:name", "")
        self._row, self._column_styles = 1, []
        self._hidden = attributes.get("table:style-name") in self._styles.hidden
        self._collector.start_sheet(name)
        if self._hidden:
            self._collector.skip_hidden_sheet(name)

    def text(self, text: str) -> None:
        if text and self._fonts and not self._asides:
            self._runs.append(TextRun(text, *self._fonts[-1][1:]))
            self._length += len(text)
            if self._length > MAX_CELL_LENGTH:
                raise cell_too_long(f"row {self._row}")

    def end(self, tag: str) -> None:
        if self._asides:
            self._asides -= 1
        elif tag in ("text:p", "text:span"):
            self._fonts.pop()
        elif tag in _CELLS and not self._hidden:
            self._end_cell()
        elif tag == "table:table-row":
            self._end_row()

    def _end_cell(self) -> None:
        first, cell = self._column, self._cell
        self._column += _count(cell, "table:number-columns-repeated")
        width = _count(cell, "table:number-columns-spanned")
        height = _count(cell, "table:number-rows-spanned")
        if width > 1 or height > 1:
            self._collector.merge(
                Merge(self._row, first, self._row + height - 1, first + width - 1)
            )
        if self._runs or "office:value-type" in cell or "table:formula" in cell:
            content = self._content("".join(run.text for run in self._runs))
            for column in range(first, self._column) if content else ():
                put(self._cells, column, self._standing_text(content, column), self._row)

    def _standing_text(self, content: str, column: int) -> str:
        by_column = self._column_styles[column] if column < len(self._column_styles) else ""
        style = self._cell.get("table:style-name") or self._row_style or by_column
        is_struck = bool(self._styles.is_struck(style))
        if not is_struck and not any(run.is_struck or run.is_raised for run in self._runs):
            return content
        runs = self._runs or [TextRun(content)]
        return self._collector.text_of(runs, is_struck, self._row, column)

    def _end_row(self) -> None:
        first, self._row = self._row, self._row + self._row_repeats
        if "".join(self._cells).strip():
            if self._row - 1 > MAX_ROWS:
                raise past_limit("rows", MAX_ROWS, f"row {self._row - 1}")
            for number in range(first, self._row):
                self._collector.add(number, list(self._cells))
                if self._is_row_hidden:
                    self._collector.note_hidden_row(number)

    def _content(self, shown: str) -> str:
        cell = self._cell
        kind = cell.get("office:value-type")
        if "table:formula" in cell:
            if kind is None and not self._paragraphs:
                return "=" + cell["table:formula"].partition("=")[2]
            self._collector.formula_rows.add(self._row)
            if shown.startswith(("#", "Err:")):
                return shown
        if kind in ("float", "currency") and shown not in ("TRUE", "FALSE"):
            return _number(float(cell["office:value"]), shown if kind == "float" else "")
        if kind == "percentage":
            return number_formats.percent(float(cell["office:value"]))
        if kind == "date":
            return DateCell(cell["office:date-value"].replace("T", " "))
        if kind == "time":
            parts = re.findall(r"(\d+)[.\d]*[HMS]", cell["office:time-value"])
            return DateCell(":".join(part.zfill(2) for part in [*parts, "0", "0", "0"][:3]))
        if kind == "boolean":
            return cell["office:boolean-value"].upper()
        stored = cell.get("office:string-value", "")
        is_formatted = stored and stored != shown and stored in shown
        return FormattedCell(stored, shown) if is_formatted else shown or stored


def _number(value: float, shown: str) -> str:
    """A number with all its figures, and with the zeros and the words that it is shown with."""
    stored = number_formats.plain(value)
    if stored == shown or not (parts := _NUMBER_IN_WORDS.fullmatch(shown[:200])):
        return stored
    before, digits, after = parts.groups()
    if digits.isdecimal() and float(digits) == value and "e" not in stored:
        stored = NumberCell(digits)
    factor = 1 if re.search("[0-9]E[-+]?[0-9]", shown) else _display_factor(value, digits)
    number = stored if factor == 1 else number_formats.plain(value / factor)
    return number_formats.with_words(stored, before, number, after)


def _display_factor(value: float, digits: str) -> int:
    """What a format divides by: 1000 if it shows 5570 as 5.57 or as 5,57."""
    for factor in (1, 10**3, 10**6, 10**9):
        for mark in ".,":
            whole, _, decimals = re.sub(f"[^0-9{mark}]", "", digits).partition(mark)
            with suppress(ValueError):
                shown = float(f"{whole}.{decimals}")
                if math.isclose(abs(value) / factor, shown, abs_tol=10 ** -len(decimals)):
                    return factor
    return 1
