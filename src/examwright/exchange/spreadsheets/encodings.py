"""Text from bytes. A code page has to be guessed, so the guess is always reported."""

import codecs
import re

from examwright.errors import UserError
from examwright.exchange.notices import Notice
from examwright.exchange.spreadsheets.code_page_guess import likely_pages
from examwright.exchange.spreadsheets.code_pages import CodePage, examples, title_of
from examwright.exchange.spreadsheets.model import RowCollector
from examwright.files.text import marked_encoding

_SAMPLE_BYTES = 100_000
_SAMPLE_LINES = 200
_UTF8_FOR_EACH_BAD_BYTE = 3
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19]")
_MEND = "Save it as CSV UTF-8 or as XLSX."


def decode(content: bytes, collector: RowCollector, encoding: str | None = None) -> str:
    """A file's text. One that shows itself to be Unicode is read so, whatever `encoding` says."""
    marked = marked_encoding(content)
    try:
        text = content.decode(marked or "utf-8")
    except UnicodeDecodeError:
        if marked and marked != "utf-8-sig":
            raise UserError("This is not a table, or it is cut short.", _MEND) from None
        _refuse_binary(content[:_SAMPLE_BYTES].decode("latin-1").rstrip("\x00"))
        text = _decode_legacy(content.removeprefix(codecs.BOM_UTF8), collector, encoding)
    # Files joined end to end carry a byte-order mark in the middle.
    text = text.replace("\ufeff", "").rstrip("\x1a\x00")
    _refuse_binary(text[:_SAMPLE_BYTES])
    return text


def _refuse_binary(text: str) -> None:
    if "\x00" in text or len(_CONTROLS.findall(text)) > 5 + len(text) // 100:
        line = text.count("\n", 0, max(text.find("\x00"), 0)) + 1
        cause = "It holds binary data, so it is not a table in CSV, TSV, XLSX, XLS or ODS form."
        raise UserError(cause, _MEND, place=f"line {line}")


def _is_utf8(content: bytes) -> bool:
    return content.isascii() or content.decode("utf-8", "ignore").encode() == content


def _decode_legacy(content: bytes, collector: RowCollector, encoding: str | None) -> str:
    lines = content.splitlines(keepends=True)
    legacy = [index for index, line in enumerate(lines) if not _is_utf8(line)]
    place = f"line {legacy[0] + 1}"
    sample = b"".join(lines[index] for index in legacy[:_SAMPLE_LINES])
    if encoding:
        collector.code_page = CodePage(encoding, sample)
        return _decode_as(content, encoding)
    mended = content.decode("utf-8", "replace")
    bad_bytes = mended.count("\ufffd")
    if len(mended) - len(mended.encode("ascii", "ignore")) > _UTF8_FOR_EACH_BAD_BYTE * bad_bytes:
        message = "The file is UTF-8 but for a few bytes, which were read as Windows Western."
        collector.notices.append(Notice("file", message, place))
        escaped = content.decode("utf-8", "surrogateescape")
        return re.sub("[\udc80-\udcff]", _as_western, escaped)
    page, *rivals = likely_pages(sample[:_SAMPLE_BYTES])
    collector.code_page = CodePage(page, sample)
    collector.notices.append(Notice("file", _guess_message(sample, page, rivals), place))
    # Line by line, because rows pasted in from another file may still be UTF-8.
    return "".join(line.decode("utf-8" if _is_utf8(line) else page, "replace") for line in lines)


def _guess_message(sample: bytes, page: str, rivals: list[str]) -> str:
    read = f"The file is not UTF-8 and was read as {title_of(page)}, which gives"
    if not rivals:
        return f"{read} {examples(sample, page)}. If that is wrong, choose another with --encoding."
    # The lines on which they differ are the ones to look at.
    lines = sample.splitlines(keepends=True)
    differing = b"".join(
        x for x in lines if x.decode(page, "replace") != x.decode(rivals[0], "replace")
    )
    others = "; ".join(f"{title_of(x)} gives {examples(differing, x)}" for x in rivals[:2])
    return (
        f"{read} {examples(differing, page)}. That guess is unsure: {others}."
        " Check the spelling, and choose with --encoding."
    )


def _decode_as(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        mend = "Choose another encoding, or none to have it guessed."
        raise UserError(f"This is not {title_of(encoding)}.", mend, place=f"line {line}") from None


def _as_western(bad_byte: re.Match[str]) -> str:
    return bad_byte[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")
