"""One batch: laid out once, then stamped for each of its students."""

import threading
import zlib
from collections.abc import Callable, Sequence
from typing import NamedTuple

import weasyprint

from examwright.printing.batches import Batch, PrintedBatch, UnsharedBatch
from examwright.printing.documents import emptied, unpacked, wholly_written
from examwright.printing.faults import Fault
from examwright.printing.pdf import Copy, Frame
from examwright.printing.weasyprint_adapter import resources
from examwright.printing.weasyprint_adapter.figures import OwnFigureInGroupError
from examwright.printing.weasyprint_adapter.hooks import hooked
from examwright.printing.weasyprint_adapter.layout_state import LayoutState
from examwright.printing.weasyprint_adapter.options import ShuffledOptions, shuffled_lists
from examwright.printing.weasyprint_adapter.page_check import PageCheck
from examwright.printing.weasyprint_adapter.pages import PageContent, painted_pages
from examwright.printing.weasyprint_adapter.stamps import stamper_for
from examwright.printing.weasyprint_adapter.wide_tables import WideTable, fit_tables, wide_tables
from examwright.runtime.garbage_collector import collector_paused
from examwright.text.direction import DIRECTION_MARKS
from examwright.text.slots import Slotted

# Pango's font map is shared, and is not safe to use from two threads.
_ONE_AT_A_TIME = threading.Lock()
_QUICK_COMPRESSION = 2


class _LaidOutBatch(NamedTuple):
    layout_state: LayoutState
    title: str
    lists: list[ShuffledOptions]
    pages: list[tuple[Frame, list[PageContent]]]
    faults: list[Fault]
    wide_tables: list[WideTable]


def print_batch(
    batch: Batch, one_done: Callable[[], None] = lambda: None
) -> PrintedBatch | UnsharedBatch:
    if len(batch.documents) == 1:
        batch = batch._replace(documents=[wholly_written(batch.documents[0])])
    try:
        with _ONE_AT_A_TIME, collector_paused():
            layout = _laid_out(batch, (), ())
            heights = _evened_heights(layout)
            if (heights or layout.wide_tables) and not layout.layout_state.unslottable:
                layout = _laid_out(batch, heights, layout.wide_tables)
    except OwnFigureInGroupError:
        return UnsharedBatch(None)
    layout_state = layout.layout_state
    layout_state.unslottable.update(
        each.slot for each in layout.lists if _cannot_be_rearranged(each)
    )
    if layout_state.unslottable:
        # The letters of options are slots too, but none of the document's.
        own = {each for each in layout_state.unslottable if each < len(batch.documents[0].values)}
        return UnsharedBatch(frozenset(own) or None)
    frames = tuple(frame for frame, _ in layout.pages)
    stampers = [stamper_for(items) for _, items in layout.pages]
    copies = []
    for student, values in enumerate(layout_state.students):
        texts = (stamped(student, values).encode() for stamped in stampers)
        packed = tuple(zlib.compress(text, _QUICK_COMPRESSION) for text in texts)
        title = DIRECTION_MARKS.sub("", Slotted(layout.title, tuple(values)).filled())
        copies.append(Copy(title, frames, packed))
        one_done()
    return PrintedBatch(copies, layout_state.used, layout.faults)


def _cannot_be_rearranged(options: ShuffledOptions) -> bool:
    return bool(options.cells) and options.arrangement is None


def _evened_heights(layout: _LaidOutBatch) -> list[float]:
    """The height to give the options of each list, or none if no list needs it.

    Options in a grid can change places only if all are as tall as the tallest.
    """
    heights = [
        options.tallest if _cannot_be_rearranged(options) and not options.is_fixed else 0.0
        for options in layout.lists
    ]
    return heights if any(heights) else []


def _laid_out(
    batch: Batch, option_heights: Sequence[float], tables: Sequence[WideTable]
) -> _LaidOutBatch:
    markup, formulas = emptied(unpacked(batch.documents[0].frame), "math")
    count = max(len(document.values) for document in batch.documents)
    layout_state = LayoutState(
        [[*each.values, *[""] * (count - len(each.values))] for each in batch.documents],
        [document.figures for document in batch.documents],
        formulas,
        batch.sets_text,
    )
    page = weasyprint.HTML(string=markup, url_fetcher=resources.FETCHER)
    root = page.etree_element
    if any(not image.get("src", "").strip() for image in root.iter("img")):
        raise resources.lost("an <img> has no src")
    fit_tables(root, tables, formulas)
    lists = shuffled_lists(root)
    page_check = PageCheck(layout_state, root)
    for options, height in zip(lists, option_heights, strict=False):
        for item in options.element if height else ():
            evened = f"box-sizing: border-box; min-height: {height}px"
            item.set("style", f"{item.get('style', '')}; {evened}")
    with (
        hooked(layout_state, lists),
        resources.raising_for_lost_images(layout_state.missing_glyphs),
    ):
        document = page.render(
            font_config=resources.packaged_fonts(),
            stylesheets=[resources.default_style()],
            presentational_hints=True,
        )
        pages = (
            []
            if layout_state.unslottable
            else painted_pages(layout_state, document, lists, page_check)
        )
    title = " ".join(root.findtext("head/title", "").split())
    faults, wide = page_check.faults(), wide_tables(document, root)
    return _LaidOutBatch(layout_state, title, lists, pages, faults, wide)
