"""XLSX cells, streamed.

The quick readers drop number formats and error cells, and fill the whole range up to the furthest
cell; both matter here.
"""

import posixpath
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from examwright.exchange.spreadsheets.archives import Archive, Attributes, walk
from examwright.exchange.spreadsheets.cells import DateCell, Merge, TextRun
from examwright.exchange.spreadsheets.model import (
    MAX_CELLS,
    MAX_LINES,
    MAX_ROWS,
    RowCollector,
    past_limit,
    put,
)
from examwright.exchange.spreadsheets.number_formats import CellFormat

WORKBOOK = "xl/workbook.xml"
_ESCAPE = re.compile("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_")
_RANGE = re.compile("([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_MAX_STYLES = 500_000
_Text = str | list[TextRun]


class _Style(NamedTuple):
    format: CellFormat
    is_struck: bool


_PLAIN = _Style(CellFormat(), False)


def read_xlsx(archive: Archive, collector: RowCollector) -> None:
    book = list(_elements(archive.read(WORKBOOK)))
    settings = {key: value for _, found in book for key, value in found.items()}
    links = [found for _, found in _elements(archive.read("xl/_rels/workbook.xml.rels"))]
    by_id = {link["Id"]: _part(link) for link in links if "Id" in link}
    by_type = {link["Type"].rpartition("/")[2]: _part(link) for link in links if "Type" in link}
    strings = _Strings()
    if by_type.get("sharedStrings", "") in archive:
        walk(archive.read(by_type["sharedStrings"]), strings.start, strings.end, strings.text)
    listed = archive.read(by_type["styles"]) if by_type.get("styles", "") in archive else b"<a/>"
    styles = _styles(listed, from_1904=settings.get("date1904") in ("1", "true"))
    uncalculated = settings.get("fullCalcOnLoad") in ("1", "true")
    for sheet in (found for tag, found in book if tag == "sheet"):
        if sheet.get("state", "visible") != "visible":
            collector.skip_hidden_sheet(sheet["name"])
            continue
        collector.start_sheet(sheet["name"])
        content = archive.read(by_id[next(sheet[key] for key in sheet if key.endswith(":id"))])
        _refuse_by_stated_size(content)
        cells = _XlsxCells(collector, strings.found, styles, uncalculated)
        walk(content, cells.start, cells.end, cells.text)


def _refuse_by_stated_size(content: bytes) -> None:
    # Rows that are only formatted close with an empty cell, and do not count.
    if content.count(b"</c></row>") > MAX_ROWS or content.count(b"<row") > MAX_LINES:
        raise past_limit("rows", MAX_ROWS)


def _part(link: Attributes) -> str:
    return posixpath.normpath(posixpath.join("/xl", link["Target"])).lstrip("/")


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


def _elements(content: bytes) -> Iterator[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []

    def start(tag: str, attributes: Attributes) -> None:
        if len(found) > _MAX_STYLES:
            raise past_limit("styles and names", _MAX_STYLES)
        found.append((_local(tag), attributes))

    walk(content, start)
    return iter(found)


def _is_on(attributes: Attributes) -> bool:
    return attributes.get("val", "1") in ("1", "true")


def _styles(content: bytes, from_1904: bool) -> dict[str, _Style]:
    """The styles of cells, by their index."""
    codes: dict[int, str] = {}
    struck_fonts: set[int] = set()
    used: list[tuple[int, int]] = []
    group, font = "", -1
    for tag, found in _elements(content):
        if tag in ("numFmts", "fonts", "cellStyleXfs", "cellXfs", "dxfs"):
            group = tag
        elif (group, tag) == ("numFmts", "numFmt"):
            codes[int(found["numFmtId"])] = found.get("formatCode", "")
        elif (group, tag) == ("fonts", "font"):
            font += 1
        elif (group, tag) == ("fonts", "strike") and _is_on(found):
            struck_fonts.add(font)
        elif (group, tag) == ("cellXfs", "xf"):
            used.append((int(found.get("numFmtId", 0)), int(found.get("fontId", 0))))
    formats = {each: CellFormat(each, codes.get(each), from_1904) for each in dict(used)}
    return {
        str(index): _Style(formats[format_id], font in struck_fonts)
        for index, (format_id, font) in enumerate(used)
    }


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text) if "_x" in text else text


@lru_cache(maxsize=4096)
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError("not a cell reference")
    return sum((ord(each) - ord("@")) * 26**power for power, each in enumerate(letters[::-1])) - 1


class _Strings:
    """Texts, each of which is plain or is made of runs in fonts of their own."""

    def __init__(self) -> None:
        self.found: list[_Text] = []
        self._runs: list[TextRun] = []
        self._is_struck: bool | None = None
        self._is_raised = False
        self._reading = False
        self._phonetic = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = _local(tag)
        if tag == "t":
            self._reading = not self._phonetic
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "rPr":
            self._is_struck = False
        elif tag == "strike":
            self._is_struck = _is_on(attributes)
        elif tag == "vertAlign":
            self._is_raised = attributes.get("val") == "superscript"

    def end(self, tag: str) -> None:
        self._reading = False
        tag = _local(tag)
        if tag == "si":
            self.found.append(self.take())
            if len(self.found) > MAX_CELLS:
                raise past_limit("cells", MAX_CELLS)
        elif tag == "r":
            self._is_struck, self._is_raised = None, False
        elif tag == "rPh":
            self._phonetic = False

    def text(self, text: str) -> None:
        if self._reading:
            self._runs.append(TextRun(_unescaped(text), self._is_struck, self._is_raised))

    def take(self) -> _Text:
        runs, self._runs = self._runs, []
        return runs[0].text if len(runs) == 1 and runs[0].is_struck is None else runs


class _XlsxCells:
    def __init__(
        self,
        collector: RowCollector,
        strings: list[_Text],
        styles: dict[str, _Style],
        uncalculated: bool,
    ) -> None:
        self._collector = collector
        self._strings = strings
        self._styles = styles
        self._uncalculated = uncalculated
        self._inline = _Strings()
        self._row = 0
        self._column = -1
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._within = ""
        self._value = ""
        self._formula: str | None = None

    def start(self, tag: str, attributes: Attributes) -> None:
        self._within = tag = _local(tag)
        if tag == "c":
            self._cell, self._value, self._formula = attributes, "", None
            letters = attributes.get("r", "").rstrip("0123456789")
            self._column = _column(letters) if letters else self._column + 1
        elif tag == "row":
            self._row = int(attributes.get("r", self._row + 1))
            self._column, self._cells = -1, []
            if attributes.get("hidden") in ("1", "true"):
                self._collector.note_hidden_row(self._row)
        elif tag == "f":
            self._formula = ""
        elif tag == "mergeCell" and (ends := _RANGE.fullmatch(attributes.get("ref", ""))):
            left, top, right, bottom = ends.groups()
            self._collector.merge(Merge(int(top), _column(left), int(bottom), _column(right)))
        elif tag != "v":
            self._inline.start(tag, attributes)

    def text(self, text: str) -> None:
        if self._within == "v":
            self._value += text
        elif self._within == "f":
            self._formula = f"{self._formula}{text}"
        else:
            self._inline.text(text)

    def end(self, tag: str) -> None:
        self._within = ""
        tag = _local(tag)
        if tag == "c":
            if text := self._standing_text():
                put(self._cells, self._column, text, self._row)
        elif tag == "row":
            self._collector.add(self._row, self._cells)
        elif tag != "v":
            self._inline.end(tag)

    def _standing_text(self) -> str:
        style = self._styles.get(self._cell.get("s", "0"), _PLAIN)
        content = self._content(style.format)
        if not isinstance(content, str) or style.is_struck:
            runs = [TextRun(content)] if isinstance(content, str) else content
            content = self._collector.text_of(runs, style.is_struck, self._row, self._column)
        return style.format.text(content) if type(content) is str else content

    def _content(self, cell_format: CellFormat) -> _Text:
        kind, value = self._cell.get("t", "n"), self._value
        if self._formula is not None:
            # Programs that write formulas leave no result, or a zero for Excel to replace.
            if (not value and kind != "str") or (self._uncalculated and value == "0"):
                return f"={self._formula}"
            self._collector.formula_rows.add(self._row)
        if kind == "inlineStr":
            return self._inline.take()
        if not value:
            return ""
        if kind == "s":
            return self._strings[int(value)]
        if kind == "n":
            return cell_format.number(float(value))
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        return DateCell(value.replace("T", " ")) if kind == "d" else _unescaped(value)
