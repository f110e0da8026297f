"""The curve that an SVG <textPath> follows, as short straight lines."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate, pairwise
from math import atan2, dist
from typing import Any, NamedTuple

from weasyprint.svg.utils import size

Point = tuple[float, float]

_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_LINES_A_CURVE = 24


class TextPath(NamedTuple):
    #: Empty if the element names nothing that text can follow.
    points: list[Point]
    distances: list[float]
    #: How far along it the text is anchored.
    start: float

    def at(self, distance: float) -> tuple[float, float, float]:
        """The point and the slope's angle. Beyond an end, it carries straight on."""
        index = min(max(bisect_right(self.distances, distance), 1), len(self.points) - 1)
        (x0, y0), (x1, y1) = self.points[index - 1 : index + 1]
        before, after = self.distances[index - 1 : index + 1]
        share = (distance - before) / (after - before)
        return x0 + share * (x1 - x0), y0 + share * (y1 - y0), atan2(y1 - y0, x1 - x0)


def text_path(svg: Any, node: Any, font_size: float) -> TextPath:
    target = svg.tree.get_child((node.get("href") or node.get(_XLINK_HREF) or "#")[1:])
    points = list(_points(node.get("path") or (target.get("d", "") if target else "")))
    if target and (matrix := svg.get_node_transform_matrix(target, font_size)):
        points = [matrix.transform_point(*each) for each in points]
    points = points[:1] + [b for a, b in pairwise(points) if dist(a, b) > 1e-6]
    if len(points) < 2:
        return TextPath([], [], 0.0)
    if node.get("side") == "right":
        points.reverse()
    distances = list(accumulate((dist(a, b) for a, b in pairwise(points)), initial=0.0))
    return TextPath(points, distances, size(node.get("startOffset"), font_size, distances[-1]))


def _points(outline: str) -> Iterator[Point]:
    from fontTools.misc.bezierTools import segmentPointAtT
    from fontTools.pens.recordingPen import RecordingPen
    from fontTools.svgLib.path import parse_path

    pen = RecordingPen()
    parse_path(outline, pen)
    last = (0.0, 0.0)
    for _, controls in pen.value:
        if len(controls) > 1:
            shares = (step / _LINES_A_CURVE for step in range(1, _LINES_A_CURVE))
            yield from (segmentPointAtT((last, *controls), share) for share in shares)
        if controls:
            yield (last := controls[-1])
