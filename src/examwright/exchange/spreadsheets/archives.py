"""The zipped XML inside XLSX and ODS files, read as a stream and within limits."""

import io
import zipfile
from collections.abc import Callable
from xml.parsers import expat

from examwright.errors import UserError
from examwright.exchange.spreadsheets.model import (
    MAX_CELLS,
    MAX_TAGS,
    MAX_UNPACKED_BYTES,
    past_limit,
)

Attributes = dict[str, str]


class Archive:
    def __init__(self, content: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(content))
        self._members = {
            each.filename.replace("\\", "/").casefold(): each for each in self._zip.infolist()
        }
        self._bytes_left = MAX_UNPACKED_BYTES
        if sum(each.file_size for each in self._zip.infolist()) > MAX_UNPACKED_BYTES:
            raise _unpacks_too_far()

    def __contains__(self, name: str) -> bool:
        return name.casefold() in self._members

    def read(self, name: str) -> bytes:
        member = self._members[name.casefold()]
        # Only these two methods unpack a bounded amount at a time.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile("no spreadsheet packs its parts this way")
        self._bytes_left -= member.file_size
        if self._bytes_left < 0:
            raise _unpacks_too_far()
        with self._zip.open(member) as stream:
            return stream.read(member.file_size + 1)


def _unpacks_too_far() -> UserError:
    return UserError(
        f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES / 1e6:g} MB.",
        "Copy the table alone into a new workbook, or save it as CSV.",
    )


def _refuse_doctype(*_: object) -> None:
    raise ValueError("a spreadsheet has no document type, and entities are never expanded")


def walk(
    content: bytes,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Call the handlers for each element and piece of text. Names keep their prefixes."""
    if content.count(b"<") > MAX_TAGS:
        raise past_limit("cells", MAX_CELLS)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = _refuse_doctype
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = text
    parser.Parse(content, True)
