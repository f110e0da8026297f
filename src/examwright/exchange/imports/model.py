"""A question as Moodle describes it, whichever file it came from."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from examwright.errors import UserError
from examwright.exchange.notices import quoted

ToleranceKind = Literal["relative", "nominal", "geometric"]


@dataclass(frozen=True)
class RichText:
    text: str = ""
    format: str = "html"  # or markdown, plain_text, moodle_auto_format
    files: Mapping[str, str] = field(default_factory=dict)  # base64, by path and name


@dataclass(frozen=True)
class MoodleAnswer:
    text: RichText
    percent: float
    feedback: RichText = RichText()
    tolerance: float = 0.0
    tolerance_kind: ToleranceKind = "nominal"


@dataclass(frozen=True)
class Wildcard:
    name: str
    low: float
    high: float
    decimals: int
    values: tuple[float, ...]  # those that Moodle had drawn or been given
    is_uniform: bool = True


@dataclass
class MoodleQuestion:
    kind: str  # Moodle's name for the type
    name: str
    place: str  # in the file
    category: str = ""
    text: RichText = field(default_factory=RichText)
    feedback: RichText = field(default_factory=RichText)
    marks: float = 1.0
    answers: list[MoodleAnswer] = field(default_factory=list)
    single: bool = True
    shuffle: bool = True
    pairs: list[tuple[RichText, str]] = field(default_factory=list)  # an empty left is a distractor
    unit: str = ""
    wildcards: list[Wildcard] = field(default_factory=list)
    grader_info: RichText = field(default_factory=RichText)
    lines: int | None = None
    fault: str = ""  # why it could not be read


def number_in(text: str, what: str) -> float:
    """The number in a text, with either decimal mark, as Moodle takes it."""
    try:
        number = float(text.strip().replace(",", "."))
    except ValueError:
        number = math.nan
    if not math.isfinite(number):
        raise UserError(f"The {what} {quoted(text)} is not a number.")
    return number
