"""A batch of documents that share a layout, and what printing it gives."""

from typing import NamedTuple

from examwright.printing.boxes import UsedGlyphs
from examwright.printing.documents import Document
from examwright.printing.faults import Fault
from examwright.printing.pdf import Copy


class Batch(NamedTuple):
    documents: list[Document]
    sets_text: bool


class PrintedBatch(NamedTuple):
    copies: list[Copy]
    used: UsedGlyphs
    faults: list[Fault]


class UnsharedBatch(NamedTuple):
    """A batch that can share a layout only where these slots agree; None means not at all."""

    slots: frozenset[int] | None
