"""Writing the PDF file.

Pages go straight to the disk and whatever they share is written once, so the time is linear in
the number of students. There are no dates or random ids: the same input gives the same bytes.
"""

from collections.abc import Mapping, Sequence
from typing import BinaryIO, NamedTuple

from examwright.printing.boxes import pdf_text


class FontNamed(NamedTuple):
    """A reference to a packaged font, whose subset is known only when every page is set."""

    name: str


class PdfObject(NamedTuple):
    """An object's bytes, with other objects in place of its references to them."""

    parts: "tuple[PdfPart, ...]"


PdfPart = bytes | PdfObject | FontNamed


def stream_object(compressed: bytes, entries: bytes = b"") -> PdfObject:
    head = b"<<%s/Filter/FlateDecode/Length %d>>\nstream\n" % (entries, len(compressed))
    return PdfObject((head, compressed, b"\nendstream"))


class Frame(NamedTuple):
    """What all students of a batch share on one page."""

    media_box: bytes
    resources: PdfObject
    drawing: PdfObject


class Copy(NamedTuple):
    """One student's document: for each page, its frame and its compressed text."""

    title: str
    frames: tuple[Frame, ...]
    texts: tuple[bytes, ...]


_CATALOGUE, _PAGES, _INFORMATION, _OUTLINE = range(1, 5)


class PdfWriter:
    def __init__(self, stream: BinaryIO, fonts: Mapping[str, PdfObject]) -> None:
        self._stream = stream
        self._fonts = fonts
        self._position = stream.write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")
        self._offsets = [0] * (_OUTLINE + 1)
        self._written: dict[PdfObject, bytes] = {}
        self._pages: list[int] = []
        self._bookmarks: list[tuple[str, int]] = []

    def _add(self, data: bytes, number: int = 0) -> int:
        if not number:
            number = len(self._offsets)
            self._offsets.append(0)
        self._offsets[number] = self._position
        self._position += self._stream.write(b"%d 0 obj\n%s\nendobj\n" % (number, data))
        return number

    def _data(self, part: PdfPart) -> bytes:
        if isinstance(part, bytes):
            return part
        shared = self._fonts[part.name] if isinstance(part, FontNamed) else part
        if (reference := self._written.get(shared)) is None:
            number = self._add(b"".join(map(self._data, shared.parts)))
            reference = self._written[shared] = b"%d 0 R" % number
        return reference

    def _add_page(self, media_box: bytes, entries: bytes) -> None:
        page = b"<</Type/Page/Parent %d 0 R/MediaBox%s%s>>" % (_PAGES, media_box, entries)
        self._pages.append(self._add(page))

    def add(self, copy: Copy, *, bookmarked: bool, to_fill_sheets: bool) -> None:
        first = len(self._pages)
        for frame, text in zip(copy.frames, copy.texts, strict=True):
            own = self._add(b"".join(map(self._data, stream_object(text).parts)))
            shared = (self._data(frame.resources), self._data(frame.drawing))
            self._add_page(frame.media_box, b"/Resources %s/Contents[%s %d 0 R]" % (*shared, own))
        if to_fill_sheets and len(copy.frames) % 2:
            self._add_page(copy.frames[-1].media_box, b"/Resources<<>>")
        if bookmarked and copy.title:
            self._bookmarks.append((copy.title, self._pages[first]))

    def _add_outline(self) -> None:
        first = len(self._offsets)
        last = first + len(self._bookmarks) - 1
        for number, (title, page) in enumerate(self._bookmarks, first):
            links = f"/Prev {number - 1} 0 R" if number > first else ""
            links += f"/Next {number + 1} 0 R" if number < last else ""
            entry = f"/Title{pdf_text(title)}/Parent {_OUTLINE} 0 R/Dest[{page} 0 R/Fit]{links}"
            self._add(f"<<{entry}>>".encode())
        ends = f"/First {first} 0 R/Last {last} 0 R/Count {len(self._bookmarks)}"
        self._add(f"<</Type/Outlines{ends if self._bookmarks else ''}>>".encode(), _OUTLINE)

    def finish(self, title: str) -> None:
        self._add_outline()
        kids = " ".join(f"{page} 0 R" for page in self._pages)
        self._add(f"<</Type/Pages/Count {len(self._pages)}/Kids[{kids}]>>".encode(), _PAGES)
        self._add(f"<</Title{pdf_text(title)}/Producer(examwright)>>".encode(), _INFORMATION)
        catalogue = f"<</Type/Catalog/Pages {_PAGES} 0 R/Outlines {_OUTLINE} 0 R>>"
        self._add(catalogue.encode(), _CATALOGUE)
        self._stream.write(_trailer(self._offsets, self._position).encode())


def _trailer(offsets: Sequence[int], position: int) -> str:
    entries = "".join(f"{offset:010} 00000 n \n" for offset in offsets[1:])
    return (
        f"xref\n0 {len(offsets)}\n0000000000 65535 f \n{entries}trailer\n"
        f"<</Size {len(offsets)}/Root {_CATALOGUE} 0 R/Info {_INFORMATION} 0 R>>\n"
        f"startxref\n{position}\n%%EOF\n"
    )
