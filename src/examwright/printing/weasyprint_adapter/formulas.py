"""A <math> element as WeasyPrint sees it: an image with a size."""

from functools import cached_property
from math import inf
from typing import Any
from xml.etree.ElementTree import Element

from weasyprint.css.properties import Dimension
from weasyprint.formatting_structure import boxes

from examwright.errors import UserError
from examwright.printing.boxes import Box, painted, scaled
from examwright.printing.faults import FaultKind, quoted
from examwright.printing.fonts import can_set
from examwright.printing.lines import InlineFormula, RunStyle, formula_style
from examwright.printing.maths.elements import box_of
from examwright.printing.maths.tree import read_node
from examwright.printing.text_shaper import Slots, Stamp
from examwright.printing.weasyprint_adapter.fragments import content_number, parsed
from examwright.printing.weasyprint_adapter.layout_state import LayoutState, upright
from examwright.printing.weasyprint_adapter.styles import maths_style
from examwright.text.slots import SLOT

_DEEPEST = 60


def formula_boxes(layout_state: LayoutState, element: Element, box: Any) -> list[Any]:
    if (number := content_number(element)) is None:
        return []
    tree = parsed("math", layout_state.formulas[number], element.attrib)
    if _depth(tree) > _DEEPEST:
        raise UserError(
            f"A formula is nested more than {_DEEPEST} deep and cannot be printed.",
            "Split it into steps.",
        )
    text = SLOT.sub("", "".join(tree.itertext()))
    faults = []
    if not can_set(text):
        layout_state.missing_glyphs.update(each for each in text if not can_set(each))
        faults.append((FaultKind.MISSING_GLYPH, text))
    if "strike" in layout_state.formulas[number] and (struck := _struck_out(tree)) is not None:
        faults.append((FaultKind.NO_STROKE, quoted("the term", SLOT.sub("…", struck))))
    formula = InlineFormula(read_node(tree), element.get("display") == "block", tuple(faults))
    image = FormulaImage(layout_state, formula, maths_style(box.style))
    box.children = [boxes.InlineReplacedBox.anonymous_from(box, image)]
    return [box]


def _struck_out(tree: Element) -> str | None:
    struck = (each for each in tree.iter() if "strike" in each.get("notation", ""))
    return next(("".join(each.itertext()) for each in struck), None)


def _depth(tree: Element) -> int:
    depth, level = 0, [tree]
    while level:
        depth, level = depth + 1, [child for each in level for child in each]
    return depth


class FormulaImage:
    """A formula as an image. Its size and `draw` matter only in a line that is left to Pango."""

    def __init__(
        self, layout_state: LayoutState, formula: InlineFormula, run_style: RunStyle
    ) -> None:
        self._state = layout_state
        self.formula = formula
        self.run_style = run_style

    @cached_property
    def _box(self) -> Box:
        node = self.formula.node
        blanks = dict.fromkeys(map(ord, node.slots), "")
        return box_of(node, formula_style(self.formula, self.run_style.text_style), blanks)

    def shrunk_size(self, width: float) -> float:
        """The size of its type at this width, if it must shrink to fit."""
        is_shrunk = self._box.width > width + 1
        return self.run_style.text_style.size * width / self._box.width if is_shrunk else inf

    def stand_on_baseline(self, box: Any) -> None:
        self._state.cannot_slot([self.formula.node.slots])
        box.style = box.style.copy()
        box.style["vertical_align"] = -self._box.descent
        box.style["max_width"] = Dimension(100, "%")

    def get_intrinsic_size(self, _resolution: float, _size: float) -> tuple[float, float, float]:
        width, height = max(self._box.width, 0.01), max(self._box.ascent + self._box.descent, 0.01)
        return width, height, width / height

    def draw(self, stream: Any, width: float, _height: float, _style: Any) -> None:
        # Inside a see-through group the matrix is the group's, so `stamp` is asked later.
        if stream is self._state.canvas:
            self._state.drawn[id(self)] = [self.stamp(upright(stream.ctm), width)]

    def stamp(self, matrix: tuple[float, ...], width: float) -> Stamp:
        box = scaled(self._box, width / max(self._box.width, 0.01))
        return Stamp(matrix, Slots(()), {b"": painted(box, 0.0, -box.ascent, self._state.used)})
