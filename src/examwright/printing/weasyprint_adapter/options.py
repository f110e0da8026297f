"""Shuffled options: laid out once in their own order, then moved to each student's."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from weasyprint.formatting_structure import boxes

from examwright.printing.documents import ORDER
from examwright.printing.weasyprint_adapter.layout_state import LayoutState
from examwright.printing.weasyprint_adapter.styles import is_decorated
from examwright.text.slots import SLOT, slot, slot_index

_ALIKE = 0.3

_GENERATED = ("::marker", "::before", "::after")

Offset = tuple[float, float]


def _order(written: str, count: int) -> list[int]:
    order = [int(each) for each in written.split(",")] if written.strip() else list(range(count))
    if sorted(order) != list(range(count)):
        raise ValueError(f"{ORDER}={written!r} is not an order of {count} options.")
    return order


class OptionCell(NamedTuple):
    page: int
    x: float
    y: float
    width: float
    height: float
    #: Its borders and backgrounds, measured from its corner. They stay where they are.
    decorations: tuple[tuple[int, ...], ...]


@dataclass(eq=False)
class ShuffledOptions:
    element: Element
    slot: int
    cells: dict[int, list[OptionCell]] = field(default_factory=dict)
    #: Whether an option holds something that is painted on the shared page.
    is_fixed: bool = False
    _moves: dict[str, list[Offset]] = field(default_factory=dict)

    def add_cell(self, number: int, page: int, box: Any) -> None:
        x, y = box.border_box_x(), box.border_box_y()
        decorations = []
        for each in box.descendants(placeholders=True):
            if isinstance(each, boxes.ReplacedBox | boxes.TextBox):
                self.is_fixed = True
            elif is_decorated(each.style):
                corner = (each.border_box_x() - x, each.border_box_y() - y)
                edges = (*corner, each.border_width(), each.border_height())
                decorations.append(tuple(map(round, edges)))
        cell = OptionCell(page, x, y, box.border_width(), box.border_height(), tuple(decorations))
        self.cells.setdefault(number, []).append(cell)

    @property
    def tallest(self) -> float:
        return max((cell.height for cells in self.cells.values() for cell in cells), default=0.0)

    def _alike(self, measure: str) -> bool:
        values = [getattr(cells[0], measure) for cells in self.cells.values()]
        return bool(max(values) - min(values) < _ALIKE)

    @property
    def arrangement(self) -> str | None:
        """How options can change places, if they can."""
        whole = [cells[0] for cells in self.cells.values() if len(cells) == 1]
        if self.is_fixed or len(whole) != len(self.element) or not self._alike("page"):
            return None
        decorations = {cell.decorations for cell in whole}
        if self._alike("width") and self._alike("height") and len(decorations) == 1:
            return "grid"
        if any(decorations):
            return None
        return "column" if self._alike("x") else "row" if self._alike("y") else None

    def moves(self, written: str) -> list[Offset]:
        """How far each option moves for a student who has this order."""
        if written not in self._moves:
            cells = [self.cells[number][0] for number in range(len(self.element))]
            moves, arrangement = [(0.0, 0.0)] * len(cells), self.arrangement
            dx = dy = 0.0
            for place, number in zip(cells, _order(written, len(cells)), strict=True):
                cell = cells[number]
                moves[number] = (place.x + dx - cell.x, place.y + dy - cell.y)
                dx += cell.width - place.width if arrangement == "row" else 0.0
                dy += cell.height - place.height if arrangement == "column" else 0.0
            self._moves[written] = moves
        return self._moves[written]

    def places(self, written: str) -> list[int]:
        return _order(written, len(self.element))


def shuffled_lists(root: Element) -> list[ShuffledOptions]:
    """The lists whose order is a slot. Those whose order is written out are put in it."""
    found = []
    for element in list(root.iterfind(f".//*[@{ORDER}]")):
        written = element.get(ORDER, "")
        if not SLOT.fullmatch(written):
            element[:] = [element[number] for number in _order(written, len(element))]
        elif len(element):
            found.append(ShuffledOptions(element, slot_index(written)))
    return found


def keep_letters_in_place(
    layout_state: LayoutState, options: ShuffledOptions, list_box: Any
) -> None:
    """Make each option's letter a slot, whose value is the letter of the place it moves to."""
    letters: dict[Element, list[Any]] = {item: [] for item in options.element}
    for box in list_box.descendants():
        if not (isinstance(box, boxes.TextBox) and box.element_tag.endswith(_GENERATED)):
            continue
        if box.element in letters:
            letters[box.element].append(box)
        elif box.text.strip():
            # It may count the options in some way that cannot be followed here.
            options.is_fixed = True
    texts = [[box.text for box in each] for each in letters.values()]
    if len(set(map(len, texts))) > 1 or any(SLOT.search("".join(each)) for each in texts):
        options.is_fixed = True
        return
    first = len(layout_state.students[0])
    for at, box in enumerate(box for each in letters.values() for box in each):
        box.text = slot(first + at)
    known: dict[str, list[str]] = {}
    for values in layout_state.students:
        written = values[options.slot]
        if written not in known:
            order = options.places(written)
            known[written] = [t for number in range(len(order)) for t in texts[order.index(number)]]
        values.extend(known[written])
