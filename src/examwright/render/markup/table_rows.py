"""The rows of Markdown tables, mended where Markdown would drop what they hold."""

import re
from itertools import pairwise

from markdown_it import MarkdownIt

_BAR = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"(?=.*\|)(?=.*-)[-:|\s]+")
# Code, or maths that is no price: "$|x|$", but not "$5 | $8" or "5$|8$".
_CODE_OR_MATHS = re.compile(r"`[^`]+`|(?<![\\\w])\$(?!\s)(?:[^$\\]|\\.)+(?<!\s)\$(?!\w)")


def with_every_cell_kept(text: str, parser: MarkdownIt) -> str:
    """Markdown in which no table has a row with more cells than its head.

    Such cells would be dropped. A bar in maths or code is kept in its cell, and for the rest the
    head gets empty cells.
    """
    if "|" not in text:
        return text
    lines = re.split("\r\n?|\n", text)
    for at, (head, rule) in enumerate(pairwise(lines)):
        if _RULE.fullmatch(rule) and _cell_count(head) > _cell_count(rule):
            lines[at] = _with_bars_escaped(head)
    tokens = parser.parse("\n".join(lines))
    tables = (each.map for each in tokens if each.type == "table_open" and each.map)
    for start, end in tables:
        columns = _cell_count(lines[start + 1])
        for at in range(start + 2, end):
            if _cell_count(lines[at]) > columns:
                lines[at] = _with_bars_escaped(lines[at])
        if extra := max(map(_cell_count, lines[start + 1 : end])) - columns:
            lines[start] = _closed(lines[start]) + " |" * extra
            lines[start + 1] = _closed(lines[start + 1]) + "---|" * extra
    return "\n".join(lines)


def _with_bars_escaped(row: str) -> str:
    return _CODE_OR_MATHS.sub(lambda found: _BAR.sub(r"\\|", found[0]), row)


def _cell_count(row: str) -> int:
    return len(_BAR.findall(_closed(row).lstrip(" \t>").removeprefix("|")))


def _closed(row: str) -> str:
    row = row.rstrip()
    return row if row.endswith("|") and not row.endswith("\\|") else f"{row} |"
