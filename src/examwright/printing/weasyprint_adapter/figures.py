"""Inline SVG, drawn once if every student has the same, and otherwise once for each drawing."""

from typing import Any
from xml.etree.ElementTree import Element

import pydyf
from weasyprint.html import make_replaced_box
from weasyprint.images import SVGImage

from examwright.errors import UserError
from examwright.printing.documents import unpacked
from examwright.printing.text_shaper import Stamp
from examwright.printing.weasyprint_adapter.fragments import parsed
from examwright.printing.weasyprint_adapter.layout_state import LayoutState, OwnFigures


class OwnFigureInGroupError(Exception):
    """A figure that differs between students is see-through, so it cannot be painted apart."""


def figure_boxes(
    layout_state: LayoutState, number: int, element: Element, box: Any, loader: Any
) -> list[Any]:
    return [
        make_replaced_box(element, box, FigureImage(layout_state, number, element, loader.keywords))
    ]


class FigureImage:
    def __init__(
        self, layout_state: LayoutState, number: int, element: Element, keywords: Any
    ) -> None:
        self._state = layout_state
        self._attributes = element.attrib
        self._context, self._fetcher = keywords["context"], keywords["url_fetcher"]
        self._students: dict[bytes, list[int]] = {}
        for student, figures in enumerate(layout_state.figures):
            self._students.setdefault(figures[number], []).append(student)
        self._first = self._image(layout_state.figures[0][number])

    def _image(self, content: bytes) -> Any:
        tree = parsed("svg", unpacked(content), self._attributes)
        return SVGImage(tree, None, self._fetcher, self._context)

    def get_intrinsic_size(self, resolution: float, font_size: float) -> Any:
        return self._first.get_intrinsic_size(resolution, font_size)

    def draw(self, stream: Any, width: float, height: float, _style: Any) -> None:
        layout_state = self._state
        if len(self._students) == 1:
            labels = self._labels_after_drawing(self._first, stream, width, height)
            layout_state.drawn.setdefault(id(self), []).extend(labels)
            return
        if stream is not layout_state.canvas:
            raise OwnFigureInGroupError
        drawings: dict[int, tuple[str, list[Stamp]]] = {}
        for content, students in self._students.items():
            layout_state.canvas, layout_state.audience = stream.clone(), students
            with layout_state.canvas.stacked():
                layout_state.canvas.transform(*stream.ctm.values)
                labels = self._labels_after_drawing(
                    self._image(content), layout_state.canvas, width, height
                )
            drawings |= dict.fromkeys(
                students, (operators_of(layout_state.canvas).decode(), labels)
            )
        layout_state.canvas, layout_state.audience = stream, range(len(layout_state.students))
        own = OwnFigures([drawings[student] for student in range(len(layout_state.students))])
        layout_state.drawn.setdefault(id(self), []).append(own)

    def _labels_after_drawing(
        self, image: Any, stream: Any, width: float, height: float
    ) -> list[Stamp]:
        try:
            image._svg.draw(stream, width, height, None, self._context)
        except UserError:
            raise
        except Exception as error:
            raise UserError(
                f"A figure cannot be drawn ({str(error) or type(error).__name__}).",
                "Check its SVG.",
            ) from error
        self._state.figure_frames.pop(image._svg, None)
        faults = self._state.label_faults.pop(image._svg, [])
        self._state.label_faults.setdefault(self, []).extend(faults)
        labels = self._state.drawn.pop(id(image._svg), [])
        return [each for each in labels if isinstance(each, Stamp)]


def operators_of(stream: Any) -> bytes:
    data: bytes = pydyf.Stream(stream.stream).data
    return data.partition(b"\nstream\n")[2].removesuffix(b"endstream")
