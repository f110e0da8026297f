"""The parser of typed answers. Whatever could mean two things is refused, never guessed."""

from examwright.grading.answer_parser.choices import read_choice
from examwright.grading.answer_parser.matching_lists import read_matching
from examwright.grading.answer_parser.numbers import read_number
from examwright.grading.answer_parser.parsed_answers import (
    OtherReading,
    ParsedChoice,
    ParsedMatching,
    ParsedNumber,
    Refusal,
    RefusalKind,
)
from examwright.grading.answer_parser.typography import is_blank

__all__ = [
    "OtherReading",
    "ParsedChoice",
    "ParsedMatching",
    "ParsedNumber",
    "Refusal",
    "RefusalKind",
    "is_blank",
    "read_choice",
    "read_matching",
    "read_number",
]
