"""Reading any table. The content decides how, never the name."""

import re
import zipfile
import zlib
from pathlib import Path
from xml.parsers import expat

from examwright.errors import UserError, located
from examwright.exchange.spreadsheets import ods, xlsx
from examwright.exchange.spreadsheets.archives import Archive
from examwright.exchange.spreadsheets.code_pages import known_encoding
from examwright.exchange.spreadsheets.delimited import read_delimited
from examwright.exchange.spreadsheets.encodings import decode
from examwright.exchange.spreadsheets.model import (
    MAX_CELLS,
    MAX_FILE_BYTES,
    MAX_LINES,
    MAX_ROWS,
    MAX_SEPARATORS,
    Row,
    RowCollector,
    Sheet,
    Spreadsheet,
    past_limit,
)
from examwright.exchange.spreadsheets.webpage import read_webpage
from examwright.files.text import read_bytes

__all__ = ["MAX_FILE_BYTES", "Row", "Sheet", "Spreadsheet", "parse_table", "read_table"]

_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {b"%PDF": "a PDF", b"{\\rtf": "rich text", b"\x1f\x8b": "a gzip archive"}
_MARKUP = re.compile(r"\s*<(?:[?!]|html|head|meta|style|body|div|table|workbook)", re.IGNORECASE)
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    expat.ExpatError,
    EOFError,
    LookupError,
    OverflowError,
    RuntimeError,
    StopIteration,
    ValueError,
)
_MEND = "Open it in a spreadsheet and save it as XLSX or CSV."


def read_table(path: Path, encoding: str | None = None) -> Spreadsheet:
    return parse_table(read_bytes(path, MAX_FILE_BYTES), str(path), encoding)


def parse_table(content: bytes, name: str, encoding: str | None = None) -> Spreadsheet:
    """The table in CSV, TSV, XLSX, XLS or ODS `content`. `name` is only for messages.

    `encoding` is the code page of text that is not Unicode, which is otherwise guessed.
    """
    encoding = known_encoding(encoding) if encoding else None
    collector = RowCollector()
    with located(file=name):
        if len(content) > MAX_FILE_BYTES:
            cause = f"The file is larger than the limit of {MAX_FILE_BYTES / 1e6:g} MB."
            raise UserError(cause, "Split it or make it smaller.")
        if content.startswith((_ZIP, _COMPOUND_FILE)):
            try:
                _read_workbook(content, collector)
            except _DAMAGE:
                cause = "The file is damaged or cut short, or it is not a workbook."
                raise UserError(cause, _MEND) from None
        else:
            _read_text(content, collector, encoding)
        return collector.table(name)


def _read_workbook(content: bytes, collector: RowCollector) -> None:
    if content.startswith(_COMPOUND_FILE):
        from examwright.exchange.spreadsheets.xls import read_xls  # spares the others xlrd's import

        read_xls(content, collector)
        return
    archive = Archive(content)
    if xlsx.WORKBOOK in archive:
        xlsx.read_xlsx(archive, collector)
    elif ods.CONTENT in archive:
        ods.read_ods(archive, collector)
    else:
        cause = "This is a zip archive or a document, not an XLSX or ODS workbook."
        raise UserError(cause, "Unpack the table from it, or save the table as XLSX or CSV.")


def _read_text(content: bytes, collector: RowCollector, encoding: str | None) -> None:
    for start, kind in _OTHER_KINDS.items():
        if content.startswith(start):
            raise UserError(f"This is {kind}, not a table.", "Save the table as XLSX or CSV.")
    if max(content.count(b"\n"), content.count(b"\r") // 2) > MAX_LINES:
        raise past_limit("rows", MAX_ROWS)
    if max(map(content.count, b",;\t|")) > MAX_SEPARATORS:
        raise past_limit("cells", MAX_CELLS)
    text = decode(content, collector, encoding)
    if not _MARKUP.match(text):
        read_delimited(text, collector)
    elif re.search(r"<t[dh][\s>]", text, re.IGNORECASE):
        read_webpage(text, collector)
    else:
        raise UserError("This is XML or a web page with no table that can be read.", _MEND)
