"""CSV and its kin, whichever separator they use."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from examwright.errors import UserError
from examwright.exchange.column_headers import role_of
from examwright.exchange.spreadsheets.model import RowCollector, cell_too_long

# In order of preference: a comma is the likeliest to be part of a cell.
_SEPARATORS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_SAMPLE_LENGTH = 200_000
_SAMPLE_ROWS = 200


def read_delimited(text: str, collector: RowCollector) -> None:
    text = _single_line_ends(text)
    declared = _DECLARED.match(text)
    if declared and declared[1] in _SEPARATORS:
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda each: _fitness(text[:_SAMPLE_LENGTH], each))
    collector.start_sheet(separator=separator)
    # Spaces are part of a typed answer, unless they stand before an opening quotation mark.
    spaced = f'{separator} "' in text
    lines = _Lines(text)
    rows = csv.reader(lines, delimiter=separator, skipinitialspace=spaced)
    number = 0
    try:
        for number, cells in enumerate(rows, start=1):
            if len(lines.taken) > 1 or lines.exhausted:
                _refuse_open_quote(lines.taken, separator, spaced, number)
            lines.taken.clear()
            collector.add(number, cells)
    except csv.Error:
        raise cell_too_long(f"row {number + 1}") from None


def _single_line_ends(text: str) -> str:
    """The text with LF for every line end, including the CR CR LF of careless programs."""
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


class _Lines:
    """The lines of a text, remembering those that went into the current row."""

    def __init__(self, text: str) -> None:
        self._stream = io.StringIO(text)
        self.taken: list[str] = []
        self.exhausted = False

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        line = self._stream.readline()
        if not line:
            self.exhausted = True
            raise StopIteration
        self.taken.append(line)
        return line


def _refuse_open_quote(lines: list[str], separator: str, spaced: bool, number: int) -> None:
    """Refuse a cell that runs over lines without proper quotes, as it has taken in rows."""
    try:
        list(csv.reader(lines, delimiter=separator, skipinitialspace=spaced, strict=True))
    except csv.Error:
        raise UserError(
            "A quotation mark opens here and is not closed.",
            "Close it or remove it; if the file is cut short, save it again.",
            place=f"row {number}",
        ) from None


def _fitness(sample: str, separator: str) -> tuple[bool, int, int, int]:
    """Whether it uncovers a known header, how many rows it splits, how evenly and how finely."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        reader = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        rows.extend(row for row in islice(filter(None, reader), _SAMPLE_ROWS) if len(row) > 1)
    if not rows:
        return False, 0, 0, 0
    width, count = Counter(map(len, rows)).most_common(1)[0]
    cells = (cell for row in rows[:20] for cell in row[:20])
    known = any(role_of(cell) for cell in cells if not set(cell) & set(_SEPARATORS))
    return known, len(rows), count, width
