"""What a reader or writer tells the instructor without stopping."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

NoticeKind = Literal[
    "unknown-student",
    "conflicting-student",
    "other-exam",
    "held",
    "replaced",
    "matched-loosely",
    "unmatched-column",
    "unknown-item",
    "missing-item",
    "repeated-submission",
    "empty-row",
    "file",
]
MOST_LISTED = 8
MOST_QUOTED = 60


@dataclass(frozen=True)
class Notice:
    kind: NoticeKind
    message: str
    place: str = ""  # "row 7", "column D"

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.place else self.message


def listed(words: Sequence[object]) -> str:
    """The first few of `words`, and how many more there are."""
    shown = ", ".join(map(str, words[:MOST_LISTED]))
    more = len(words) - MOST_LISTED
    return f"{shown} and {more} more" if more > 0 else shown


def rows_place(numbers: Sequence[int]) -> str:
    return f"row {numbers[0]}" if len(numbers) == 1 else f"rows {listed(numbers)}"


def quoted(text: str) -> str:
    """A user's text, short and safe enough to print in one line of a terminal."""
    line = "".join(each for each in " ".join(text.split()) if each.isprintable())
    return f"'{line[:MOST_QUOTED]}…'" if len(line) > MOST_QUOTED else f"'{line}'"
