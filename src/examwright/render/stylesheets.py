"""Faults in a course's style sheet, which WeasyPrint would pass over in silence."""

from collections.abc import Iterable
from typing import Any

import tinycss2

from examwright.errors import UserError

_MEND = "Look for a missing brace, colon or semicolon."


def check_style_sheet(text: str) -> None:
    _check(tinycss2.parse_stylesheet(text, skip_comments=True, skip_whitespace=True))


def _check(nodes: Iterable[Any], *, inside_rule: bool = False) -> None:
    for node in nodes:
        place = f"line {node.source_line}"
        tokens = getattr(node, "prelude", None) or getattr(node, "value", None) or []
        if node.type == "error" or any(each.type == "error" for each in tokens):
            raise UserError("This is not valid CSS.", _MEND, place=place)
        if node.type == "declaration" and ":" in tokens:
            raise UserError(f"'{node.name}' runs into the next property.", _MEND, place=place)
        if node.type == "qualified-rule" and inside_rule:
            raise UserError("A rule begins before the last one has ended.", _MEND, place=place)
        if node.type == "at-rule" and node.lower_at_keyword == "import":
            raise UserError("@import is not followed.", "Paste the rules in.", place=place)
        if getattr(node, "content", None):
            inner = tinycss2.parse_blocks_contents(node.content, True, True)
            _check(inner, inside_rule=node.type == "qualified-rule")
