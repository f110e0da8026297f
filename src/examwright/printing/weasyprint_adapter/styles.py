"""Which CSS the typesetter can follow. Text styled in any other way is left to Pango."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from weasyprint.css.properties import INITIAL_VALUES

from examwright.printing.boxes import BLACK
from examwright.printing.fonts import FAMILIES, line_metrics
from examwright.printing.lines import RunStyle
from examwright.printing.text_shaper import TextStyle
from examwright.printing.weasyprint_adapter.layout_state import LayoutState

BOLD_FROM = 600
_MUST_BE_INITIAL = (
    "visibility",
    "word_spacing",
    "word_break",
    "font_stretch",
    "font_kerning",
    "font_variant_caps",
    "font_variant_position",
    "font_feature_settings",
    "font_variation_settings",
    "block_ellipsis",
)
_SIDES = ("top", "right", "bottom", "left")
_Read = TypeVar("_Read")


def _once(
    layout_state: LayoutState, style: Any, read: Callable[[LayoutState, Any], _Read]
) -> _Read:
    key = (id(style), read.__name__)
    if key not in layout_state.styles:
        layout_state.styles[key] = (style, read(layout_state, style))
    return cast(_Read, layout_state.styles[key][1])


def pdf_colour(colour: Any) -> str | None:
    """The colour as PDF operands; None if it is see-through or not sRGB."""
    if colour is None or colour.alpha != 1 or colour.space not in ("srgb", "hsl", "hwb"):
        return None
    return " ".join(f"{each or 0:.3g}" for each in colour.to("srgb").coordinates)


def run_style_of(layout_state: LayoutState, style: Any) -> RunStyle | None:
    return _once(layout_state, style, _read_style)


def maths_style(style: Any) -> RunStyle:
    """The style of a formula, which takes only its size and colour from CSS."""
    text_style = TextStyle(style["font_size"], colour=pdf_colour(style["color"]) or BLACK)
    return RunStyle(text_style, 0.0, 0.0, white_space=style["white_space"])


def _read_style(_: LayoutState, style: Any) -> RunStyle | None:
    family, colour, size = style["font_family"][0], pdf_colour(style["color"]), style["font_size"]
    decoration = style["text_decoration_line"]
    if (
        family not in FAMILIES
        or colour is None
        or not size
        or any(style[key] != INITIAL_VALUES[key] for key in _MUST_BE_INITIAL)
        or style["hyphens"] == "auto"
        or style["text_transform"] not in ("none", "uppercase", "lowercase")
        or not (decoration == "none" or set(decoration) == {"underline"})
        or "oldstyle-nums" in style["font_variant_numeric"]
    ):
        return None
    ascent, descent, normal = line_metrics(family)
    height = normal if style["line_height"] == "normal" else style["line_height"]
    height = height * size if isinstance(height, int | float) else pixels(height)
    if height is None:
        return None
    above = (height + (ascent - descent) * size) / 2
    spacing = 0.0 if style["letter_spacing"] == "normal" else style["letter_spacing"]
    bold, italic = style["font_weight"] >= BOLD_FROM, style["font_style"] != "normal"
    return RunStyle(
        TextStyle(size, family, bold, italic, colour, spacing),
        above,
        height - above,
        white_space=style["white_space"],
        case=style["text_transform"],
        underlined=decoration != "none",
        level=int(style["direction"] == "rtl"),
    )


def pixels(length: Any) -> float | None:
    """A length in pixels; None if it depends on the layout."""
    if length == "auto":
        return 0.0
    is_fixed = getattr(length, "unit", "%") in ("px", None)
    return float(length.value) if is_fixed else None


def is_painted_plainly(layout_state: LayoutState, style: Any) -> bool:
    """Whether no opacity, transform or clipping acts on a box with this style.

    Stamped text is painted over the finished page, out of reach of effects on its ancestors.
    """
    return style is None or _once(layout_state, style, _read_plainness)


def _read_plainness(layout_state: LayoutState, style: Any) -> bool:
    return (
        style["opacity"] == 1
        and not style["transform"]
        and not style["clip"]
        and (style["overflow"] == "visible" or style["height"] == "auto")
        and is_painted_plainly(layout_state, style.parent_style)
    )


def is_decorated(style: Any) -> bool:
    background = style["background_color"]
    return bool(
        any(style[f"border_{side}_width"] for side in _SIDES)
        or getattr(background, "alpha", 1)
        or any(kind != "none" for kind, _ in style["background_image"])
    )
