"""A table in a web page, which is what many student-record systems save under the name .xls."""

from html.parser import HTMLParser

from examwright.exchange.spreadsheets.model import RowCollector, put

_STANDS_FOR = {"br": " ", "p": " ", "div": " ", "sup": "^"}


def read_webpage(text: str, collector: RowCollector) -> None:
    collector.start_sheet()
    parser = _HtmlCells(collector)
    parser.feed(text)
    parser.close()
    parser.end_row()


def _span(value: str | None) -> int:
    return max(1, int(value)) if value and value.isdecimal() else 1


class _HtmlCells(HTMLParser):
    def __init__(self, collector: RowCollector) -> None:
        super().__init__()
        self._gatherer = collector
        self._row = 0
        self._column = 0
        self._width = 1
        self._cells: list[str] = []
        self._pieces: list[str] | None = None
        self._covered_until: dict[int, int] = {}  # by column: the row at which a tall cell ends

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "tr":
            self.end_row()
            self._row += 1
        elif tag in ("td", "th"):
            self._end_cell()
            while self._covered_until.get(self._column, 0) > self._row:
                self._column += 1
            self._pieces, self._width = [], _span(dict(attrs).get("colspan"))
            self._covered_until[self._column] = self._row + _span(dict(attrs).get("rowspan"))
        else:
            self.handle_data(_STANDS_FOR.get(tag, ""))

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_cell()

    def handle_data(self, data: str) -> None:
        if self._pieces is not None:
            self._pieces.append(data)

    def _end_cell(self) -> None:
        if self._pieces is not None:
            put(self._cells, self._column, " ".join("".join(self._pieces).split()), self._row)
            self._column += self._width
            self._pieces = None

    def end_row(self) -> None:
        self._end_cell()
        self._gatherer.add(self._row, self._cells)
        self._column, self._cells = 0, []
