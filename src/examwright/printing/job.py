"""Printing a run of documents into one file."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from examwright.errors import UserError
from examwright.files.text import atomic_write
from examwright.printing.batches import Batch, PrintedBatch
from examwright.printing.boxes import UsedGlyphs
from examwright.printing.documents import (
    Document,
    DocumentReader,
    batches_of,
    written_in,
)
from examwright.printing.faults import Fault, warnings_about
from examwright.printing.font_subsets import embedded
from examwright.printing.fonts import FONTS
from examwright.printing.pdf import Copy, PdfObject, PdfWriter
from examwright.printing.processes import print_batches
from examwright.printing.system import check_printing
from examwright.text.slots import SLOT, Slotted

_SCRATCH_FILES = f".{'[0-9a-f]' * 12}.partial"
#: What warnings call a `data-place` of the document with this number.
NamePlace = Callable[[int, str], str]


@dataclass(frozen=True, slots=True)
class PrintResult:
    #: How many pages each document has, without any blank page that pads it.
    pages: tuple[int, ...]
    warnings: tuple[str, ...]
    #: How many different layouts the documents needed. Each one is slow; stamping is not.
    layouts: int
    #: Those of the warnings that say that part of a question is off the paper.
    lost: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()

    def raise_if_lost(self) -> None:
        """Refuse papers on which a question cannot be read in full."""
        if self.lost:
            raise UserError("\n".join(self.lost))


def print_documents(
    documents: Sequence[Slotted],
    path: Path,
    *,
    title: str = "",
    double_sided: bool = False,
    split: Sequence[Path] = (),
    progress: Callable[[int, int], None] | None = None,
    stamp: bool = True,
    name_place: NamePlace | None = None,
) -> PrintResult:
    """Print HTML documents, one after another, into the PDF at `path`.

    `double_sided` starts each on a fresh sheet. `split` names a further file for each document.
    `progress` is told how many are done, and of how many. With `stamp` off, each is laid out in
    full and its text is set by Pango.
    """
    if not documents or len(split) not in (0, len(documents)):
        raise ValueError("There must be documents, and a path in `split` for all or for none.")
    check_printing()
    started, done, reader = time.time(), count(1), DocumentReader()
    job = _PrintJob(stamp, lambda: progress(next(done), len(documents)) if progress else None)
    job.set_all(reader.document(at, slotted) for at, slotted in enumerate(documents))
    copies = [job.copies[position] for position in range(len(documents))]
    fonts = {name: embedded(FONTS[name], used) for name, used in job.used.items() if used}
    for folder in {each.parent for each in (path, *split)}:
        _remove_scratch_files(folder, started)
    for copy, own_path in zip(copies, split, strict=False):
        _write(own_path, [copy], fonts, copy.title or title, double_sided=False)
    _write(path, copies, fonts, title or copies[0].title, double_sided=double_sided)
    titles = [copy.title for copy in copies]
    faults = tuple(_with_named_place(each, name_place) for each in job.faults)
    lost = (fault for fault in faults if fault.loses_part_of_a_question)
    return PrintResult(
        tuple(len(copy.frames) for copy in copies),
        warnings_about(faults, path.name, titles),
        job.layouts,
        warnings_about(lost, path.name, titles),
        faults,
    )


def print_html(
    markup: str, path: Path, *, title: str = "", name_place: NamePlace | None = None
) -> PrintResult:
    """Print one document that has no slots."""
    return print_documents(
        [Slotted(SLOT.sub("\ufffd", markup))], path, title=title, name_place=name_place
    )


def _with_named_place(fault: Fault, name_place: NamePlace | None) -> Fault:
    if not (fault.place and name_place):
        return fault
    return fault._replace(place=name_place(fault.students[0], fault.place))


@dataclass
class _PrintJob:
    stamp: bool
    one_done: Callable[[], None]
    copies: dict[int, Copy] = field(default_factory=dict)
    used: UsedGlyphs = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    layouts: int = 0
    _shared: dict[PdfObject, PdfObject] = field(default_factory=dict)

    def set_all(self, documents: Iterable[Document]) -> None:
        waiting = list(batches_of(documents)) if self.stamp else [[each] for each in documents]
        while waiting:
            batches, waiting = [Batch(each, self.stamp) for each in waiting], []
            for batch, outcome in zip(batches, print_batches(batches, self.one_done), strict=True):
                if isinstance(outcome, PrintedBatch):
                    self._keep(batch, outcome)
                elif outcome.slots is None:
                    waiting += [[each] for each in batch.documents]
                else:
                    waiting += batches_of(
                        written_in(each, outcome.slots) for each in batch.documents
                    )

    def _keep(self, batch: Batch, printed: PrintedBatch) -> None:
        frames = tuple(
            frame._replace(resources=self._once(frame.resources), drawing=self._once(frame.drawing))
            for frame in printed.copies[0].frames
        )
        for document, copy in zip(batch.documents, printed.copies, strict=True):
            self.copies[document.position] = copy._replace(frames=frames)
        for name, glyphs in printed.used.items():
            self.used.setdefault(name, {}).update(glyphs)
        for fault in printed.faults:
            positions = tuple(batch.documents[each].position for each in fault.students)
            self.faults.append(fault._replace(students=positions))
        self.layouts += 1

    def _once(self, whole: PdfObject) -> PdfObject:
        """The one copy that is kept of an object, such as the logo that every layout brings."""
        parts = (self._once(each) if isinstance(each, PdfObject) else each for each in whole.parts)
        whole = PdfObject(tuple(parts))
        return self._shared.setdefault(whole, whole)


def _write(
    path: Path,
    copies: Sequence[Copy],
    fonts: Mapping[str, PdfObject],
    title: str,
    *,
    double_sided: bool,
) -> None:
    try:
        with atomic_write(path) as scratch, scratch.open("wb") as stream:
            writer = PdfWriter(stream, fonts)
            for copy in copies:
                writer.add(copy, bookmarked=len(copies) > 1, to_fill_sheets=double_sided)
            writer.finish(title)
    except OSError as error:
        raise UserError(
            f"It cannot be written: {error.strerror}.",
            "Check that the disk has room and that no other program has the file open, "
            "then try again.",
            file=str(path),
        ) from error


def _remove_scratch_files(folder: Path, started: float) -> None:
    """Remove what a killed run left. A file that is still being written is newer than this run."""
    for scratch in folder.glob(_SCRATCH_FILES):
        with suppress(OSError):
            if scratch.stat().st_mtime < started:
                scratch.unlink()
