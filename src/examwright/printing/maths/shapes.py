"""The geometry of fractions, roots, scripts, limits and tables, given their finished parts."""

from collections.abc import Sequence
from itertools import accumulate

from examwright.printing.boxes import Box, placed, rule
from examwright.printing.maths.signs import MathStyle, grown, on_axis

# In ems.
_BESIDE_FRACTION = 0.1
_BAR_OVERHANG = 0.06
_UNDER_ROOT_END = 0.08
_ROW_ASCENT, _ROW_DESCENT, _BETWEEN_ROWS = 0.75, 0.25, 0.25
_INSIDE_FRAME = 0.25
_ALIGNED = {"left": 0.0, "right": 1.0}


def fraction(top: Box, bottom: Box, style: MathStyle, *, barred: bool) -> Box:
    big = "DISPLAY_STYLE_" if style.display else ""
    thickness, axis = style.measure("FRACTION_RULE_THICKNESS") * 0.8, style.measure("AXIS_HEIGHT")
    gap = style.measure(
        "FRACTION_NUM_DISPLAY_STYLE_GAP_MIN" if style.display else "FRACTION_NUMERATOR_GAP_MIN"
    )
    clear = gap + thickness / 2
    up = max(style.measure(f"FRACTION_NUMERATOR_{big}SHIFT_UP"), axis + clear + top.descent)
    down = max(style.measure(f"FRACTION_DENOMINATOR_{big}SHIFT_DOWN"), clear + bottom.ascent - axis)
    bar = max(top.width, bottom.width) + 2 * _BAR_OVERHANG * style.size
    side = _BESIDE_FRACTION * style.size
    width = bar + 2 * side
    parts = [((width - top.width) / 2, up, top), ((width - bottom.width) / 2, -down, bottom)]
    if barred:
        parts.append((side, axis - thickness / 2, rule(bar, thickness, style.colour)))
    return placed(width, *parts)


def root(inside: Box, index: Box | None, style: MathStyle) -> Box:
    thickness = style.measure("RADICAL_RULE_THICKNESS")
    gap = style.measure(f"RADICAL_{'DISPLAY_STYLE_' if style.display else ''}VERTICAL_GAP")
    needed = inside.ascent + inside.descent + gap + thickness
    sign = grown("√", needed, style.text_style)
    height = sign.ascent + sign.descent
    top = inside.ascent + gap + thickness + max(height - needed, 0) / 2
    parts, x = [], 0.0
    if index:
        x = style.measure("RADICAL_KERN_BEFORE_DEGREE")
        # The font gives this one measure in hundredths of the sign's height.
        share = style.measure("RADICAL_DEGREE_BOTTOM_RAISE_PERCENT") / style.size * 10
        parts.append((x, top - height * (1 - share) + index.descent, index))
        x = max(x + index.width + style.measure("RADICAL_KERN_AFTER_DEGREE"), 0.0)
    bar = inside.width + _UNDER_ROOT_END * style.size
    parts.append((x, top - sign.ascent, sign))
    x += sign.width
    parts += [(x, 0.0, inside), (x, top - thickness, rule(bar, thickness, style.colour))]
    return placed(x + bar + thickness, *parts)


def scripts(base: Box, sub: Box | None, sup: Box | None, style: MathStyle, *, tall: bool) -> Box:
    """A base with its subscript and superscript.

    Scripts follow the top and bottom of a `tall` base, and keep one height beside letters.
    """
    up = down = 0.0
    if sup:
        up = max(
            style.measure("SUPERSCRIPT_SHIFT_UP" + ("_CRAMPED" if style.cramped else "")),
            base.ascent - style.measure("SUPERSCRIPT_BASELINE_DROP_MAX") * 1.4 if tall else 0,
            sup.descent + style.measure("SUPERSCRIPT_BOTTOM_MIN"),
        )
    if sub:
        down = max(
            style.measure("SUBSCRIPT_SHIFT_DOWN"),
            base.descent + style.measure("SUBSCRIPT_BASELINE_DROP_MIN") / 2 if tall else 0,
            0 if sub.ascent < style.size * 0.6 else sub.ascent - style.measure("SUBSCRIPT_TOP_MAX"),
        )
    if sub and sup:
        short = style.measure("SUB_SUPERSCRIPT_GAP_MIN") - (up - sup.descent + down - sub.ascent)
        up, down = up + max(short, 0) * 0.6, down + max(short, 0) * 0.4
    parts = [(0.0, 0.0, base)]
    if sub:
        parts.append((base.width - base.lean, -down, sub))
    if sup:
        parts.append((base.width, up, sup))
    right = max(x + box.width for x, _, box in parts)
    return placed(right + style.measure("SPACE_AFTER_SCRIPT"), *parts)


def limits(base: Box, under: Box | None, over: Box | None, style: MathStyle) -> Box:
    width = max(box.width for box in (base, under, over) if box)
    gap = style.measure("UPPER_LIMIT_GAP_MIN")
    parts = [((width - base.width) / 2, 0.0, base)]
    if under:
        parts.append(((width - under.width) / 2, -base.descent - gap - under.ascent, under))
    if over:
        parts.append(((width - over.width) / 2, base.ascent + gap + over.descent, over))
    return placed(width, *parts)


def barred(base: Box, style: MathStyle, *, above: bool) -> Box:
    thickness = style.measure("OVERBAR_RULE_THICKNESS") * 0.8
    gap = style.measure("OVERBAR_VERTICAL_GAP") * 0.7
    inset = _BAR_OVERHANG * style.size
    y = base.ascent + gap if above else -base.descent - gap - thickness
    bar = rule(base.width - inset, thickness, style.colour)
    return placed(base.width, (0.0, 0.0, base), (inset if above else 0.0, y, bar))


def framed(inside: Box, style: MathStyle) -> Box:
    line, pad = style.measure("OVERBAR_RULE_THICKNESS") * 0.8, _INSIDE_FRAME * style.size
    width, bottom, top = inside.width + 2 * pad, -inside.descent - pad, inside.ascent + pad
    across, upright = rule(width, line, style.colour), rule(line, top - bottom, style.colour)
    return placed(
        width,
        (pad, 0.0, inside),
        (0.0, bottom, across),
        (0.0, top - line, across),
        (0.0, bottom, upright),
        (width - line, bottom, upright),
    )


def table(
    rows: Sequence[Sequence[tuple[Box, str]]], gaps: Sequence[float], style: MathStyle
) -> Box:
    """A matrix of cells with their alignments. The last of `gaps` serves for further columns."""
    columns = range(max(map(len, rows), default=0))
    widths = [max(row[at][0].width for row in rows if at < len(row)) for at in columns]
    steps = [widths[at] + gaps[min(at, len(gaps) - 1)] for at in columns[:-1]]
    side = _BESIDE_FRACTION * style.size
    lefts = list(accumulate(steps, initial=side))
    parts, y = [], 0.0
    for row in rows:
        y -= max([_ROW_ASCENT * style.size, *(box.ascent for box, _ in row)])
        for (box, align), left, width in zip(row, lefts, widths, strict=False):
            parts.append((left + (width - box.width) * _ALIGNED.get(align, 0.5), y, box))
        y -= max([_ROW_DESCENT * style.size, *(box.descent for box, _ in row)])
        y -= _BETWEEN_ROWS * style.size
    return on_axis(placed(lefts[-1] + sum(widths[-1:]) + side, *parts), style)
