"""Moving a letter or a mark beside a paragraph on to the baseline of its first line.

CSS sets a list marker, a float or an absolutely positioned label against the top of the line
instead, which shows as soon as the line holds a fraction.
"""

from typing import Any

from weasyprint.formatting_structure import boxes

from examwright.printing.weasyprint_adapter.styles import is_decorated

#: A label whose line starts within this many pixels of a paragraph's was meant to be level with it.
_LEVEL = 4.0


def align_labels(parent: Any) -> None:
    labels = [child for child in parent.children if not child.is_in_normal_flow()]
    if not labels:
        return
    rows = [row for row in map(_first_row, parent.children) if row]
    if getattr(parent, "reserved_for", None):
        rows.append(parent)
    for label in labels:
        own = next(filter(None, map(_first_row, label.children)), None)
        if own is None or not all(map(_is_only_text, label.descendants(placeholders=True))):
            continue
        level = (row for row in rows if abs(row.position_y - own.position_y) < _LEVEL)
        if (beside := next(level, None)) and beside.reserved_for.drop > own.reserved_for.drop:
            label.translate(dy=beside.reserved_for.drop - own.reserved_for.drop)


def _first_row(box: Any) -> Any:
    if getattr(box, "reserved_for", None):
        return box
    if not box.is_in_normal_flow():
        return None
    return next(filter(None, map(_first_row, box.children)), None)


def _is_only_text(box: Any) -> bool:
    """Whether the box has nothing on the shared page, where it could not follow its text."""
    return not isinstance(box, boxes.TextBox | boxes.ReplacedBox) and not is_decorated(box.style)
