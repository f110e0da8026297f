"""Students' documents sorted into batches, each of which can share one layout."""

import html
import re
import zlib
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from examwright.printing.fonts import can_set
from examwright.printing.text_shaper import HOLE
from examwright.text.slots import SLOT, Slotted, slot_index

#: Marks an emptied <svg> or <math> with the number of what was taken out of it.
CONTENT_NUMBER = "data-examwright-content"
ORDER = "data-order"

_ATTRIBUTES = r"""(?:[^>"']+|"[^"]*"|'[^']*')*+"""
_MARKUP = re.compile(
    rf"<!--.*?-->|<(style|script|textarea)\b.*?</\1\s*>|<([a-z][^\s/>]*)({_ATTRIBUTES})>",
    re.DOTALL | re.IGNORECASE,
)
_ORDER_SLOT = re.compile(rf"""\s{ORDER}\s*=\s*(["']){SLOT.pattern}\1""")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0e-\x1f\ud800-\udfff\U000f0000-\U0010ffff]")


class Document(NamedTuple):
    """One student's document, ready to be sorted into a batch.

    Markup is kept compressed, so that thousands of different skeletons fit in memory.
    """

    position: int
    #: The skeleton with its figures emptied. Students with equal frames share a layout.
    frame: bytes
    figures: tuple[bytes, ...]
    values: tuple[str, ...]


def packed(markup: str) -> bytes:
    return zlib.compress(markup.encode("utf-8", "replace"), 1)


def unpacked(markup: bytes) -> str:
    return zlib.decompress(markup).decode()


def emptied(markup: str, name: str) -> tuple[str, list[str]]:
    """`markup` with each `name` element emptied and numbered, and what each of them held."""
    kept: list[str] = []
    contents: list[str] = []
    copied = at = 0
    while found := _MARKUP.search(markup, at):
        at = found.end()
        if (found[2] or "").lower() == name and not found[3].endswith("/"):
            end = _end_of(markup, name, at)
            kept += [markup[copied : at - 1], f' {CONTENT_NUMBER}="{len(contents)}">']
            contents.append(markup[at:end])
            copied = at = end
    return "".join([*kept, markup[copied:]]), contents


def _end_of(markup: str, name: str, start: int) -> int:
    depth = 1
    for tag in re.compile(rf"<(/?){name}\b{_ATTRIBUTES}(?<!/)>", re.I).finditer(markup, start):
        depth += -1 if tag[1] else 1
        if not depth:
            return tag.start()
    return len(markup)


def _slots_outside_text(markup: str) -> set[int]:
    """Slots in attributes and style sheets, which may change anything about a layout."""
    tags = "".join(found[0] for found in _MARKUP.finditer(markup))
    return set(map(slot_index, SLOT.findall(_ORDER_SLOT.sub("", tags))))


class DocumentReader:
    """Turns `Slotted`s into `Document`s, doing the work once for each skeleton."""

    def __init__(self) -> None:
        self._parts = lru_cache(maxsize=64)(self._taken_apart)
        self._strings: dict[str, str] = {}
        self._packed: dict[bytes, bytes] = {}

    def _taken_apart(self, skeleton: str) -> tuple[bytes, tuple[bytes, ...], set[int]]:
        frame, figures = emptied(HOLE.sub("\ufffd", skeleton), "svg")
        frame_bytes, *rest = (self._packed.setdefault(p, p) for p in map(packed, [frame, *figures]))
        return frame_bytes, tuple(rest), _slots_outside_text(skeleton)

    def document(self, position: int, slotted: Slotted) -> Document:
        frame, figures, unslottable = self._parts(slotted.skeleton)
        values = slotted.values
        text = "".join(values)
        if _UNPRINTABLE.search(text):
            values = tuple(_UNPRINTABLE.sub("\ufffd", each) for each in values)
        if not can_set(text):
            unslottable = unslottable | {at for at, each in enumerate(values) if not can_set(each)}
        values = tuple(map(self._strings.setdefault, values, values))
        return written_in(Document(position, frame, figures, values), unslottable)


def written_in(document: Document, slots: Collection[int]) -> Document:
    """`document` with these slots replaced by its own values."""
    if not slots:
        return document

    def value(found: re.Match[str]) -> str:
        index = slot_index(found[0])
        return html.escape(document.values[index]) if index in slots else found[0]

    parts = (document.frame, *document.figures)
    frame, *figures = (packed(SLOT.sub(value, unpacked(part))) for part in parts)
    return document._replace(frame=frame, figures=tuple(figures))


def wholly_written(document: Document) -> Document:
    return written_in(document, range(len(document.values)))


#: Drawing a figure for each student is slow enough to be worth sharing among processes.
_STUDENTS_WITH_OWN_FIGURES = 100


def batches_of(documents: Iterable[Document]) -> Iterator[list[Document]]:
    sharing: dict[bytes, list[Document]] = {}
    for document in documents:
        sharing.setdefault(document.frame, []).append(document)
    for batch in sharing.values():
        drawings = len({document.figures for document in batch})
        size = _STUDENTS_WITH_OWN_FIGURES if drawings > _STUDENTS_WITH_OWN_FIGURES else len(batch)
        for start in range(0, len(batch), size):
            yield batch[start : start + size]
