"""One student's text for a page. This runs for every student, so it does as little as it can."""

from collections.abc import Callable, Sequence

from examwright.printing.text_shaper import Stamp, Values
from examwright.printing.weasyprint_adapter.layout_state import OwnFigures
from examwright.printing.weasyprint_adapter.pages import POINTS_PER_PIXEL, PageContent, Shuffled

#: Given a student's number in the batch and their values, some PDF operators.
Stamper = Callable[[int, Values], str]


def stamper_for(items: Sequence[PageContent]) -> Stamper:
    steps: list[tuple[str, Stamper]] = []
    fixed = ""
    for item in items:
        if isinstance(item, Shuffled):
            step, after = _shuffled(item), ""
        elif isinstance(item, OwnFigures):
            step, after = _own_figure(item), ""
        elif item.slots.indices:
            fixed += item.opening
            step, after = _filled(item), "Q\n"
        else:
            fixed += f"{item.opening}{item.operators[b'']}Q\n"
            continue
        steps.append((fixed, step))
        fixed = after

    def stamped(student: int, values: Values) -> str:
        return "".join([before + step(student, values) for before, step in steps]) + fixed

    return stamped


def _filled(stamp: Stamp) -> Stamper:
    return lambda _, values: stamp.filled(values)


def _own_figure(figure: OwnFigures) -> Stamper:
    def stamped(student: int, values: Values) -> str:
        drawing, labels = figure.of_student[student]
        return drawing + "".join(f"{label.opening}{label.filled(values)}Q\n" for label in labels)

    return stamped


def _shuffled(item: Shuffled) -> Stamper:
    options = item.options
    stampers = {number: stamper_for(items) for number, items in item.contents.items()}

    def stamped(student: int, values: Values) -> str:
        written = values[options.slot]
        moves = options.moves(written)
        return "".join(
            f"q 1 0 0 1 {moves[number][0] * POINTS_PER_PIXEL:.2f} "
            f"{-moves[number][1] * POINTS_PER_PIXEL:.2f} cm\n{stampers[number](student, values)}Q\n"
            for number in options.places(written)
            if number in stampers
        )

    return stamped
