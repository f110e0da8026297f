"""Questions ready to export. Every text is finished HTML unless its name says that it is plain."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from html import escape

from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Band

# Stands before a picture's name in the HTML, for each writer to replace with its own path.
PICTURE_PATH = 'src="picture:'
CONVERSIONS_LOST = "Units: a student must type a bare number, in the unit printed with the box."
FOLLOW_THROUGH_LOST = "Follow-through: a slip in one part also costs the parts that use it."
PERIODS_LOST = (
    "Periods: an answer one period from the key is accepted, such as 312° for −48°, but one"
    " further off is not."
)


@dataclass(frozen=True)
class ExportPicture:
    name: str
    content: bytes


@dataclass(frozen=True)
class ExportMistake:
    """Where a known mistake leads."""

    band: Band
    feedback: str
    credit: Decimal


@dataclass(frozen=True)
class ExportNumber:
    plain_unit: str
    accepted: tuple[Band, ...]  # the key first
    mistakes: tuple[ExportMistake, ...]
    has_period: bool = False  # then `accepted` has the nearest periods too


@dataclass(frozen=True)
class ExportOption:
    text: str
    correct: bool
    feedback: str


@dataclass(frozen=True)
class ExportOptions:
    """A choice's options, in the order that the solution's letters refer to."""

    options: tuple[ExportOption, ...]
    several: bool

    def lettered(self) -> Iterator[tuple[str, ExportOption]]:
        return ((f"{letter(at)}. {each.text}", each) for at, each in enumerate(self.options))

    @property
    def right(self) -> int:
        return sum(each.correct for each in self.options)


@dataclass(frozen=True)
class ExportPairs:
    left: tuple[str, ...]
    plain_right: tuple[str, ...]  # a drop-down list cannot hold markup
    matches: tuple[int, ...]

    @property
    def numbered(self) -> list[str]:
        return [f"{number}. {each}" for number, each in enumerate(self.left, start=1)]

    @property
    def plain_lettered(self) -> list[str]:
        return [f"{letter(at)}. {each}" for at, each in enumerate(self.plain_right)]


@dataclass(frozen=True)
class ExportEssay:
    lines: int


ExportAnswer = ExportNumber | ExportOptions | ExportPairs | ExportEssay


@dataclass(frozen=True)
class ExportPart:
    """One part of a question."""

    letter: str  # empty when the question has only the one
    ask: str
    marks: Decimal
    answer: ExportAnswer
    solution: str

    @property
    def label(self) -> str:
        return f"({self.letter}) " if self.letter else ""

    @property
    def prompt(self) -> str:
        if self.ask.startswith("<p>"):
            return f"<p>{self.label}{self.ask.removeprefix('<p>')}"
        return f"<div>{self.label}{self.ask}</div>"


@dataclass(frozen=True)
class ExportVariant:
    """One variant."""

    stem: str
    givens: str  # the line that tells a reader of the solution what its symbols are
    parts: tuple[ExportPart, ...]
    pictures: tuple[ExportPicture, ...]

    def text_for(self, part: ExportPart) -> str:
        """The question for one part alone. The earlier parts say what it refers to."""
        earlier = "".join(each.prompt for each in self.parts[: self.parts.index(part)])
        context = f"<p>Earlier parts, which you do not answer here:</p><blockquote>{earlier}"
        return self.stem + (f"{context}</blockquote>" if earlier else "") + part.prompt

    def solution(self, parts: Sequence[ExportPart]) -> str:
        worked = (
            f"<p><b>{each.label}</b></p>" * bool(each.letter) + each.solution for each in parts
        )
        return self.givens + "".join(worked)

    def pictures_in(self, html: str) -> list[ExportPicture]:
        return [each for each in self.pictures if f'{PICTURE_PATH}{each.name}"' in html]


@dataclass(frozen=True)
class ExportTemplate:
    """The variants of one template, of which a quiz draws one."""

    plain_name: str  # unique within the quiz
    variants: tuple[ExportVariant, ...]

    @property
    def parts(self) -> tuple[ExportPart, ...]:
        return self.variants[0].parts


@dataclass(frozen=True)
class Quiz:
    plain_title: str
    groups: tuple[ExportTemplate, ...]
    token: str  # differs between exports, so that a second import does not overwrite the first

    def names_with(self, kind: type) -> list[str]:
        groups = (each for each in self.groups if any(type(x.answer) is kind for x in each.parts))
        return [each.plain_name for each in groups]

    def losses_anywhere(self) -> list[str]:
        boxes = [
            [x.answer for x in each.parts if isinstance(x.answer, ExportNumber)]
            for each in self.groups
        ]
        has_units = any(box.plain_unit for each in boxes for box in each)
        has_chain = any(len(each) > 1 for each in boxes)
        has_period = any(box.has_period for each in boxes for box in each)
        losses = [FOLLOW_THROUGH_LOST] * has_chain + [CONVERSIONS_LOST] * has_units
        return losses + [PERIODS_LOST] * has_period


@dataclass(frozen=True)
class ExportFile:
    content: bytes
    losses: tuple[str, ...]  # what the system cannot keep


def with_picture_path(html: str, path: str) -> str:
    return html.replace(PICTURE_PATH, f'src="{escape(path)}')


def decimal_text(number: float | Decimal) -> str:
    """The number to twelve figures at most, with no exponent, which some importers cannot read."""
    return f"{Decimal(f'{number + 0:.12g}').normalize() + 0:f}"


def centred(band: Band) -> list[tuple[float, float]]:
    """Values and absolute tolerances that between them cover just the band, the key first."""
    below, above = band.value - band.low, band.high - band.value
    if abs(above - below) <= 1e-9 * max(above, below):
        return [(band.value, above)]
    return [(band.value, min(below, above)), ((band.low + band.high) / 2, (below + above) / 2)]
