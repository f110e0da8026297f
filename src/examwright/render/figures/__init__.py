"""A template's figures as markup for a page, and as files that stand alone."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from html import escape

from examwright.errors import located
from examwright.questions.model import Figure
from examwright.questions.template_file.attachments import MAX_WIDTH_MM, MM_PER_UNIT
from examwright.render.figures.lengths import PX_PER_MM
from examwright.render.figures.pictures import read_picture
from examwright.render.figures.svg import NAMESPACE
from examwright.text.slots import SLOT, Slotted

__all__ = ["FigureFile", "ShownFigure", "figure_file", "show_figure"]

# A picture without a width of its own leaves room for its question on the page.
_USUAL_HEIGHT_MM = 110.0
_MAX_HEIGHT_MM = 200.0
_SUFFIXES = {"image/svg+xml": ".svg", "image/png": ".png", "image/jpeg": ".jpg"}
_ALT_IN_ERRORS = 40


@dataclass(frozen=True)
class ShownFigure:
    markup: Slotted  # one <svg> or <img> that carries its own size and description
    alt: str
    caption: str  # Markdown
    width_mm: float
    height_mm: float


@dataclass(frozen=True)
class FigureFile:
    content: bytes
    media_type: str
    suffix: str
    alt: str
    width_px: int
    height_px: int


def show_figure(figure: Figure, values: Mapping[str, float | str]) -> ShownFigure:
    """A figure as markup, with its size.

    `values` holds a variant's givens and, for a sketch, its answers.
    """
    with located(place=f"figure '{figure.alt[:_ALT_IN_ERRORS]}'"):
        if figure.drawing is None:
            markup, width, height = _picture(figure.content, figure.width_mm, figure.alt)
            return ShownFigure(Slotted(markup), figure.alt, figure.caption, width, height)
        drawn = figure.drawing.fill(values)
        markup, width, height = _drawing(drawn.skeleton, figure.width_mm, figure.alt)
        return ShownFigure(Slotted(markup, drawn.values), figure.alt, figure.caption, width, height)


def figure_file(figure: Figure, values: Mapping[str, float | str]) -> FigureFile:
    shown = show_figure(figure, values)
    if figure.drawing is None:
        picture = read_picture(figure.content)
        content, media_type = picture.content, picture.media_type
    else:
        # On its own it may be shown on a dark page, where black lines would vanish.
        opening, _, rest = shown.markup.filled(escape).partition(">")
        content = f'{opening}><rect width="100%" height="100%" fill="#fff"/>{rest}'.encode()
        media_type = "image/svg+xml"
    size = _pixels(shown.width_mm), _pixels(shown.height_mm)
    return FigureFile(content, media_type, _SUFFIXES[media_type], figure.alt, *size)


@lru_cache(maxsize=1024)
def _drawing(skeleton: str, width_mm: float | None, alt: str) -> tuple[str, float, float]:
    from examwright.render.figures.drawings import read_drawing  # slow to import

    drawing = read_drawing(skeleton)
    width = width_mm or min(drawing.width * MM_PER_UNIT, MAX_WIDTH_MM)
    width, height = _within(_MAX_HEIGHT_MM, width, drawing.height / drawing.width)
    markup = (
        f'<svg xmlns="{NAMESPACE}" viewBox="0 0 {drawing.width:g} {drawing.height:g}" '
        f'width="{width:.4g}mm" height="{height:.4g}mm" role="img" aria-label="{_quoted(alt)}">'
        f"{drawing.content}</svg>"
    )
    return markup, width, height


@lru_cache(maxsize=64)
def _picture(content: bytes, width_mm: float | None, alt: str) -> tuple[str, float, float]:
    """The <img> for a picture file, with its width and height.

    An SVG file goes in an <img> too, where its ids and style sheets cannot reach the page.
    """
    picture = read_picture(content)
    width, height = _within(
        _MAX_HEIGHT_MM if width_mm else _USUAL_HEIGHT_MM,
        width_mm or min(picture.width_mm, MAX_WIDTH_MM),
        picture.height_mm / picture.width_mm,
    )
    markup = (
        f'<img alt="{_quoted(alt)}" width="{_pixels(width)}" height="{_pixels(height)}" '
        f'src="{picture.data_url}">'
    )
    return markup, width, height


def _within(tallest: float, width: float, proportion: float) -> tuple[float, float]:
    width = min(width, tallest / proportion)
    return width, width * proportion


def _pixels(millimetres: float) -> int:
    return max(1, round(millimetres * PX_PER_MM))


def _quoted(alt: str) -> str:
    words = " ".join(SLOT.sub("", alt).split())
    return escape("".join(filter(str.isprintable, words)))
