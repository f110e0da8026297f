"""An exam as issued: what is printed, stored and marked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Literal

from examwright.questions.model import Difficulty, Part, Template
from examwright.questions.variants.variant import Variant

DEFAULT_SPLIT: Mapping[Difficulty, int] = {"easy": 60, "medium": 20, "hard": 20}


@dataclass(frozen=True)
class Student:
    id: str
    name: str = ""  # empty on an anonymous copy, whose id is its paper code
    email: str = ""
    row: int | None = None
    seat: int | None = None
    extra: Mapping[str, str] = field(default_factory=dict)  # other ids, such as Canvas's own


@dataclass(frozen=True)
class Heading:
    title: str
    course_code: str = ""
    course_name: str = ""
    institution: str = ""
    logo: bytes = b""  # PNG, JPEG or SVG
    programme: str = ""
    semester: str = ""
    date: str = ""
    time: str = ""
    minutes: int | None = None
    weightage: str = ""
    instructions: tuple[str, ...] = ()  # Markdown


@dataclass(frozen=True)
class Layout:
    page: Literal["A4", "Letter"] = "A4"
    answers: Literal["in-place", "sheet"] = "in-place"
    outcome_tags: bool = False
    bloom_tags: bool = False
    target_split: Mapping[Difficulty, int] = field(default_factory=lambda: DEFAULT_SPLIT)


@dataclass(frozen=True)
class Rules:
    """How answers are marked. Each share is of an item's marks."""

    follow_through: Decimal = Decimal(1)  # 0 switches it off
    mistake_credit: Decimal = Decimal(0)  # for a known mistake that sets none of its own
    slip_credit: Decimal = Decimal(0)  # for a slip of sign or of a power of ten
    decimal_mark: Literal[".", ","] | None = None


@dataclass(frozen=True)
class Item:
    label: str  # as on the paper: "1a", or "2" when the question has one item
    part: Part
    negative: Decimal = Decimal(0)  # marks taken off for a wrong answer

    @property
    def out_of(self) -> Decimal:
        return self.part.marks


@dataclass(frozen=True)
class Piece:
    """One template as this exam poses it, with its marks already rescaled."""

    index: int  # into `Form.pieces` and `Paper.variants`
    template: Template
    items: tuple[Item, ...]
    outcome: str = ""
    request: int = 0  # which of the blueprint's requests it answers


@dataclass(frozen=True)
class Question:
    """A numbered question: one piece, or several as sub-questions."""

    number: int
    pieces: tuple[Piece, ...]

    @property
    def items(self) -> tuple[Item, ...]:
        return tuple(item for piece in self.pieces for item in piece.items)

    @property
    def marks(self) -> Decimal:
        return sum((item.out_of for item in self.items), Decimal(0))


@dataclass(frozen=True)
class Entry:
    """One question, or an either/or group of equal marks of which the best counts."""

    alternatives: tuple[Question, ...]

    @property
    def marks(self) -> Decimal:
        return max(question.marks for question in self.alternatives)


@dataclass(frozen=True)
class Section:
    title: str
    entries: tuple[Entry, ...]
    rubric: str = ""  # Markdown
    answer_any: int | None = None

    @property
    def marks(self) -> Decimal:
        best = sorted((entry.marks for entry in self.entries), reverse=True)
        return sum(best[: self.answer_any], Decimal(0))


@dataclass(frozen=True)
class Form:
    name: str  # "A", "B"...
    sections: tuple[Section, ...]

    @cached_property
    def questions(self) -> tuple[Question, ...]:
        entries = (entry for section in self.sections for entry in section.entries)
        return tuple(question for entry in entries for question in entry.alternatives)

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        return tuple(piece for question in self.questions for piece in question.pieces)

    @property
    def marks(self) -> Decimal:
        return sum((section.marks for section in self.sections), Decimal(0))


@dataclass(frozen=True)
class Paper:
    student: Student
    code: str
    form: int  # into `Exam.forms`
    variants: tuple[Variant, ...]  # one for each of the form's pieces
    on_roster: bool = True  # a student taken off the roster keeps their paper and marks


@dataclass(frozen=True)
class Exam:
    id: str
    heading: Heading
    layout: Layout
    rules: Rules
    forms: tuple[Form, ...]
    papers: tuple[Paper, ...]  # in roster order
