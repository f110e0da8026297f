"""A table in a web page, which is what many student-record systems save under the name .xls."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from examwright.exchange.spreadsheets.cells import Merge, TextRun
from examwright.exchange.spreadsheets.model import MAX_COLUMNS, RowCollector, put

_BREAKS = {"br", "p", "div"}
_VOID = {"br", "hr", "img", "input", "wbr", "col", "meta", "link"}
_STRUCK = re.compile(r"text-decoration[^;:]*:[^;]*line-through|text-line-through: *single", re.I)
_HIDDEN = re.compile(r"display: *none", re.IGNORECASE)
_RAISED = re.compile(r"vertical-align: *super", re.IGNORECASE)
_CLASS = re.compile(r"\.([\w-]+)\s*$")
_MOST_OPEN = 50


def read_webpage(text: str, collector: RowCollector) -> None:
    collector.start_sheet()
    parser = _HtmlCells(collector)
    parser.feed(text)
    parser.close()
    parser.end_row()


def _span(value: str | None) -> int:
    return max(1, int(value[:9])) if value and value.isdecimal() else 1


class _Look(NamedTuple):
    """How the text inside an element is shown."""

    tag: str = ""
    is_struck: bool = False
    is_raised: bool = False
    is_hidden: bool = False


class _HtmlCells(HTMLParser):
    def __init__(self, collector: RowCollector) -> None:
        super().__init__()
        self._collector = collector
        self._row = 0
        self._column = 0
        self._width = 1
        self._cells: list[str] = []
        self._runs: list[TextRun] | None = None
        self._covered_until: dict[int, int] = {}  # by column: the row at which a tall cell ends
        self._class_styles: dict[str, str] = {}
        self._row_look = _Look()
        self._looks: list[_Look] = []  # of the cell and the elements that are open in it

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = dict(attrs)
        if tag == "tr":
            self.end_row()
            self._row += 1
            look = self._look(tag, attributes, _Look())
            if look.is_hidden:
                self._collector.note_hidden_row(self._row)
            self._row_look = look._replace(is_hidden=False)
        elif tag in ("td", "th"):
            self._start_cell(_span(attributes.get("colspan")), _span(attributes.get("rowspan")))
            self._looks = [self._look(tag, attributes, self._row_look)._replace(is_hidden=False)]
        elif self._runs is not None:
            self._runs.append(TextRun(" " if tag in _BREAKS else "", False))
            if tag not in _VOID and len(self._looks) < _MOST_OPEN:
                self._looks.append(self._look(tag, attributes, self._looks[-1]))

    def _look(self, tag: str, attributes: dict[str, str | None], outer: _Look) -> _Look:
        classes = (self._class_styles.get(x, "") for x in (attributes.get("class") or "").split())
        style = ";".join([*classes, attributes.get("style") or ""])
        is_hidden = tag in ("script", "style") or "hidden" in attributes
        return _Look(
            tag,
            outer.is_struck or tag in ("s", "strike", "del") or bool(_STRUCK.search(style)),
            outer.is_raised or tag == "sup" or bool(_RAISED.search(style)),
            outer.is_hidden or is_hidden or bool(_HIDDEN.search(style)),
        )

    def _start_cell(self, width: int, height: int) -> None:
        self._end_cell()
        while self._covered_until.get(self._column, 0) > self._row:
            self._column += 1
        self._runs, self._width = [], width
        left, right = self._column, min(self._column + width, MAX_COLUMNS) - 1
        if width > 1 or height > 1:
            self._collector.merge(Merge(self._row, left, self._row + height - 1, right))
        if height > 1:
            self._covered_until.update(dict.fromkeys(range(left, right + 1), self._row + height))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()
        elif depths := [at for at, look in enumerate(self._looks) if at and look.tag == tag]:
            del self._looks[depths[-1] :]

    def handle_data(self, data: str) -> None:
        if self.cdata_elem == "style":
            self._note_styles(data)
        elif self._runs is not None and not (look := self._looks[-1]).is_hidden:
            self._runs.append(TextRun(data, look.is_struck, look.is_raised))

    def _note_styles(self, style_sheet: str) -> None:
        for rule in style_sheet.split("}"):
            selectors, _, style = rule.rpartition("{")
            for selector in selectors.split(","):
                if named := _CLASS.search(selector[-100:]):
                    self._class_styles[named[1]] = style[:2000]

    def _end_cell(self) -> None:
        if self._runs is not None:
            text = self._collector.text_of(self._runs, False, self._row, self._column)
            put(self._cells, self._column, " ".join(text.split()), self._row)
            self._column += self._width
            self._runs = None

    def end_row(self) -> None:
        self._end_cell()
        self._collector.add(self._row, self._cells)
        self._column, self._cells = 0, []
