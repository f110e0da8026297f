"""A check of the laid-out pages for what is off the paper, cut off or not drawn at all."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from weasyprint.formatting_structure import boxes

from examwright.printing.faults import PLACE, SMALLEST_FORMULA, Fault, FaultKind, quoted
from examwright.printing.paragraphs import SetParagraph
from examwright.printing.weasyprint_adapter.formulas import FormulaImage
from examwright.printing.weasyprint_adapter.layout_state import LayoutState
from examwright.text.direction import OBJECT, has_right_to_left

# In pixels. Office printers leave about 4 mm of each edge blank.
_UNPRINTABLE_EDGE = 15.0
_ROUNDING = 1.0
_LATIN_OR_DIGIT = re.compile(f"[0-9A-Za-z{OBJECT}]")


class _Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def overhang(self, outer: "_Rectangle") -> float:
        """How far it reaches beyond `outer`; negative if it is inside."""
        across = max(outer.left - self.left, self.right - outer.right)
        return max(across, outer.top - self.top, self.bottom - outer.bottom)


class PageCheck:
    def __init__(self, layout_state: LayoutState, root: Any) -> None:
        self._state = layout_state
        self._everyone = tuple(range(len(layout_state.students)))
        self._places = {
            inner: each.get(PLACE)
            for each in root.iterfind(f".//*[@{PLACE}]")
            for inner in each.iter()
        }
        self._faults: list[Fault] = []
        self._finished_paragraphs: set[Any] = set()
        self._page_number = 0
        self._paper = _Rectangle(0, 0, 0, 0)

    def check(self, page: Any) -> None:
        """Look at a page that has just been painted."""
        self._page_number += 1
        self._paper = _Rectangle(0, 0, page.width, page.height)
        self._check_box(page._page_box, ())

    def faults(self) -> list[Fault]:
        """The faults of all the pages."""
        self._page_number = 0
        for element, column in self._state.last_paragraphs.items():
            if element in self._places and element not in self._finished_paragraphs:
                self._add(FaultKind.NOT_DRAWN, self._subject(column, 0), element)
        # Any text might have had a missing glyph, so all of it was noted until these were known.
        missing = self._state.missing_glyphs
        noted = [each for each in self._faults if each.kind is FaultKind.MISSING_GLYPH]
        glyphs = [x._replace(subject=y) for x in noted for y in missing.intersection(x.subject)]
        unplaced = missing - {each.subject for each in glyphs}
        return [
            *(each for each in self._faults if each.kind is not FaultKind.MISSING_GLYPH),
            *glyphs,
            *(Fault(FaultKind.MISSING_GLYPH, each, self._everyone) for each in unplaced),
        ]

    def _add(
        self, kind: FaultKind, subject: str, element: Any, students: Sequence[int] = ()
    ) -> None:
        place = self._places.get(element, "")
        self._faults.append(
            Fault(kind, subject, tuple(students) or self._everyone, place, self._page_number)
        )

    def _check_box(self, box: Any, clips: tuple[_Rectangle, ...]) -> None:
        box = getattr(box, "_box", box)
        if hasattr(box, "reserved_for"):
            self._check_row(box)
        elif isinstance(box, boxes.LineBox):
            self._check_pango_line(box)
        elif isinstance(box, boxes.TextBox) and box.text.strip():
            self._add(FaultKind.MISSING_GLYPH, box.text, box.element)
            self._check_ink(box, quoted("the text", box.text), clips)
        elif isinstance(box, boxes.ReplacedBox):
            self._check_image(box, clips)
        elif box.style["transform"]:
            return  # It is not where its box says.
        elif isinstance(box, boxes.BlockContainerBox) and box.style["overflow"] != "visible":
            x, y = box.padding_box_x(), box.padding_box_y()
            clips = (*clips, _Rectangle(x, y, x + box.padding_width(), y + box.padding_height()))
        for child in getattr(box, "children", ()):
            self._check_box(child, clips)

    def _check_row(self, row: Any) -> None:
        column, number, _ = row.reserved_for
        if number == len(column.rows) - 1:
            self._finished_paragraphs.add(row.element)
        for kind, text in column.formula_faults if number == 0 else ():
            self._add(kind, text, row.element)
        x, y = row.position_x, row.position_y
        room = _Rectangle(x, y, x + max(row.width, column.widest_line), y + row.height)
        if self._edge_fault(room) is None and column.smallest_size >= SMALLEST_FORMULA:
            return
        found: dict[FaultKind, list[int]] = {}
        for student, values in enumerate(self._state.students):
            for line in column.lines_for(values)[number : number + 1]:
                bottom = y + line.box.ascent + line.box.descent
                ink = _Rectangle(x + line.x, y, x + line.right, bottom)
                small = FaultKind.TOO_SMALL if line.shrunk_size < SMALLEST_FORMULA else None
                if line.box.width and (fault := self._edge_fault(ink) or small):
                    found.setdefault(fault, []).append(student)
        for kind, students in found.items():
            self._add(kind, self._subject(column, students[0]), row.element, students)

    def _subject(self, column: SetParagraph, student: int) -> str:
        what = "the formula" if column.is_formula else "the text"
        return quoted(what, column.text_for(self._state.students[student]))

    def _check_pango_line(self, line: Any) -> None:
        """Note mixed directions: WeasyPrint orders each box of a line by itself."""
        inside = [x for x in line.descendants() if isinstance(x, boxes.TextBox | boxes.ReplacedBox)]
        text = "".join(getattr(each, "text", OBJECT) for each in inside)
        is_mixed = has_right_to_left(text) and _LATIN_OR_DIGIT.search(text)
        if is_mixed and inside[1:] and line.element in self._places:
            self._add(FaultKind.UNORDERED, quoted("the text", text), line.element)

    def _check_image(self, box: Any, clips: tuple[_Rectangle, ...]) -> None:
        image = box.replacement
        if isinstance(image, FormulaImage):
            subject = quoted("the formula", image.formula.node.whole_text)
            if image.shrunk_size(box.width) < SMALLEST_FORMULA:
                self._add(FaultKind.TOO_SMALL, subject, box.element)
            faults = [Fault(*each, self._everyone) for each in image.formula.faults]
        else:
            subject = quoted(
                "the figure", box.element.get("alt", box.element.get("aria-label", ""))
            )
            faults = self._state.label_faults.get(getattr(image, "_svg", image), [])
        self._check_ink(box, subject, clips)
        for fault in faults:
            self._add(fault.kind, fault.subject, box.element, fault.students)

    def _check_ink(self, box: Any, subject: str, clips: tuple[_Rectangle, ...]) -> None:
        if box.style["visibility"] != "visible":
            return
        x, y = box.content_box_x(), box.content_box_y()
        ink = _Rectangle(x, y, x + box.width, y + box.height)
        # A line of text may be a little taller than the box that holds it.
        middle = ink._replace(top=y + box.height / 3, bottom=y + box.height * 2 / 3)
        if kind := self._edge_fault(ink):
            self._add(kind, subject, box.element)
        elif any(middle.overhang(each) > _ROUNDING for each in clips):
            self._add(FaultKind.CLIPPED, subject, box.element)

    def _edge_fault(self, ink: _Rectangle) -> FaultKind | None:
        if ink.right < -self._paper.right or ink.bottom < -self._paper.bottom:
            return None  # A style sheet hides it on purpose, as with "left: -9999px".
        overhang = ink.overhang(self._paper)
        if overhang > _ROUNDING:
            return FaultKind.OFF_THE_PAPER
        return FaultKind.AT_THE_EDGE if overhang > -_UNPRINTABLE_EDGE else None
