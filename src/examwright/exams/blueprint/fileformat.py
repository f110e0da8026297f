"""The keys of a blueprint file. docs/blueprints.md explains each."""

import datetime
import re
import unicodedata
from decimal import Decimal
from fractions import Fraction
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from examwright.files.toml import StrictTable, as_list
from examwright.questions.marks import HALF
from examwright.questions.model import Bloom, Difficulty, Kind
from examwright.questions.template_file.fileformat import either_spelling
from examwright.text.slots import SLOT

MAX_FORMS = 26  # one for each letter
MAX_REQUESTS = 200
MAX_TEXT = 5000
_LONGEST_SHARE = 100
_MONTHS = "January February March April May June July August September October November December"


def _as_text(value: Any) -> Any:
    """A date, a time or a number as text, since people leave the quotes off them."""
    if isinstance(value, datetime.datetime):
        return f"{_as_text(value.date())}, {_as_text(value.time())}"
    if isinstance(value, datetime.date):
        return f"{value.day} {_MONTHS.split()[value.month - 1]} {value.year}"
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    return str(value) if type(value) in (int, float) else value


def _printable(text: str) -> str:
    if SLOT.search(text) or any(each < " " and each not in "\n\t" for each in text):
        raise ValueError("It holds a control character. Put backslashes between single quotes.")
    return text.strip()


def _percentage(value: Any) -> Any:
    return f"{value} %" if type(value) in (int, float) else value


def parse_share(text: str) -> Decimal:
    """A number as 0.25, 0,25, 1/4, ¼ or 25%. A ValueError says what is wrong with any other."""
    number = (
        unicodedata.normalize("NFKC", text[:_LONGEST_SHARE]).replace("⁄", "/").replace(",", ".")
    )
    number = re.sub(r"\s*/\s*", "/", number.strip())
    try:
        # "1½" would be spelt out as 11/2.
        if "e" in number.lower() or text[_LONGEST_SHARE:] or re.search(r"\d[¼-¾⅐-⅞]", text):
            raise ValueError
        share = Fraction(number.removesuffix("%")) / (100 if "%" in number else 1)
    except (ValueError, ZeroDivisionError):
        raise ValueError(f"""{text[:40]!r} is not a share. Write 0.25, "1/4" or "25%".""") from None
    return Decimal(share.numerator) / share.denominator


def _share(value: Any) -> Any:
    """A share as a number. True and false are all and none."""
    if isinstance(value, bool):
        return int(value)
    return parse_share(value) if isinstance(value, str) else value


def _in_halves(marks: Decimal) -> Decimal:
    if marks % HALF:
        raise ValueError(f"{marks} is not a number of half marks. Use a value like 4 or 4.5.")
    return marks


def _page(value: Any) -> Any:
    return value.capitalize() if isinstance(value, str) else value


PrintableText = Annotated[
    str, Field(max_length=MAX_TEXT), AfterValidator(_printable), BeforeValidator(_as_text)
]
Texts = Annotated[list[PrintableText], BeforeValidator(as_list)]
Share = Annotated[Decimal, Field(ge=0, le=1), BeforeValidator(_share)]
PositiveMarks = Annotated[Decimal, Field(gt=0, le=1000, decimal_places=2)]
HalfMarks = Annotated[PositiveMarks, AfterValidator(_in_halves)]
Count = Annotated[int, Field(strict=True, ge=1, le=MAX_REQUESTS)]
Choices = Annotated[int, Field(strict=True, ge=2, le=8)]
_LISTED, _SPELT = BeforeValidator(as_list), BeforeValidator(either_spelling)


class PickEntry(StrictTable):
    topic: Texts = []
    kind: Annotated[list[Annotated[Kind, _SPELT]], _LISTED] = []
    bloom: Annotated[list[Annotated[Bloom, _SPELT]], _LISTED] = []
    difficulty: Annotated[list[Annotated[Difficulty, _SPELT]], _LISTED] = []
    marks: Annotated[list[PositiveMarks], _LISTED] = []
    parts: Annotated[list[Count], _LISTED] = []
    exclude: Texts = []


class PieceEntry(StrictTable):
    use: PrintableText | None = None
    pick: PickEntry | None = None
    marks: HalfMarks | None = None
    outcome: PrintableText | None = None
    parts: Texts = []
    first_parts: Count | None = None
    given: dict[str, Any] = {}
    choices: Choices | None = None
    negative: Share | None = None


class AlternativeEntry(PieceEntry):
    sub: list[PieceEntry] | None = Field(None, min_length=1)


class QuestionEntry(AlternativeEntry):
    either: list[AlternativeEntry] | None = Field(None, min_length=2)
    count: Count = 1


class SectionEntry(StrictTable):
    title: PrintableText = ""
    rubric: PrintableText = ""
    answer_any: Count | None = None
    shuffle: bool = True
    marks_each: HalfMarks | None = None
    outcome: PrintableText | None = None
    choices: Choices | None = None
    negative: Share | None = None
    question: Annotated[list[QuestionEntry], _LISTED, Field(min_length=1)]


class CourseEntry(StrictTable):
    code: PrintableText = ""
    name: PrintableText = ""


class SplitEntry(StrictTable):
    easy: int = Field(0, ge=0, le=100)
    medium: int = Field(0, ge=0, le=100)
    hard: int = Field(0, ge=0, le=100)


class LayoutEntry(StrictTable):
    page: Annotated[Literal["A4", "Letter"], BeforeValidator(_page)] = "A4"
    answers: Literal["in-place", "sheet"] = "in-place"
    outcome_tags: bool = False
    bloom_tags: bool = False
    target_split: SplitEntry | None = None


class MarkingEntry(StrictTable):
    follow_through: Share = Decimal(1)
    mistake_credit: Share = Decimal(0)
    slip_credit: Share = Decimal(0)
    negative: Share = Decimal(0)
    decimal_mark: Literal[".", ","] | None = None


def _course(value: Any) -> Any:
    return {"name": value} if isinstance(value, str) else value


class BlueprintFile(StrictTable):
    format: Literal[1] = 1
    id: PrintableText
    title: PrintableText
    course: Annotated[CourseEntry, BeforeValidator(_course)] = Field(default_factory=CourseEntry)
    institution: PrintableText = ""
    logo: PrintableText = ""
    programme: PrintableText = ""
    semester: PrintableText = ""
    date: PrintableText = ""
    time: PrintableText = ""
    minutes: int | None = Field(None, gt=0, le=100_000)
    max_marks: Annotated[Decimal, Field(gt=0, le=100_000, decimal_places=2)] | None = None
    weightage: Annotated[PrintableText, BeforeValidator(_percentage)] = ""
    instructions: Texts = []
    forms: int = Field(1, ge=1, le=MAX_FORMS, strict=True)
    layout: LayoutEntry = Field(default_factory=LayoutEntry)
    marking: MarkingEntry = Field(default_factory=MarkingEntry)
    section: Annotated[list[SectionEntry], _LISTED, Field(min_length=1)]
