"""Reading what students type. Whatever could mean two things is refused, never guessed."""

from examwright.grading.reading.choices import read_choice
from examwright.grading.reading.matching import read_matching
from examwright.grading.reading.numbers import read_number
from examwright.grading.reading.outcomes import Choice, Matching, Number, Refusal, RefusalKind
from examwright.grading.reading.typography import is_blank

__all__ = [
    "Choice",
    "Matching",
    "Number",
    "Refusal",
    "RefusalKind",
    "is_blank",
    "read_choice",
    "read_matching",
    "read_number",
]
