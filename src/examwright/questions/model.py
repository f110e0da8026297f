"""What a template is, once it has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import Literal, TypeVar, assert_never

from examwright.formulas.formula import Formula
from examwright.formulas.tables import Table
from examwright.formulas.units import Unit
from examwright.questions.text.wording import Wording

Bloom = Literal["remember", "understand", "apply", "analyse", "evaluate", "create"]
Difficulty = Literal["easy", "medium", "hard"]
# The three groups of answer kinds by which templates are listed and picked.
Kind = Literal["numeric", "choice", "written"]
Value = float | str

# The editions of the rules for automatic tolerances, periods and stated precision.
FIRST_RULES, CURRENT_RULES = 1, 2


class AnswerKind(StrEnum):
    """What a student gives as the answer to a part. Layouts and pages see the values.

    Each layer reaches its code for a kind through an exhaustive `match`, so mypy names every
    place that a new member must fill.
    """

    NUMBER = "numeric"
    CHOICE = "choice"  # one option, also of a numeric step that is posed with options
    SEVERAL = "several"
    MATCHING = "matching"
    WRITTEN = "written"

    @property
    def group(self) -> Kind:
        match self:
            case AnswerKind.NUMBER:
                return "numeric"
            case AnswerKind.CHOICE | AnswerKind.SEVERAL | AnswerKind.MATCHING:
                return "choice"
            case AnswerKind.WRITTEN:
                return "written"
            case unknown:
                assert_never(unknown)


@dataclass(frozen=True)
class Given:
    """A value printed in the question. Numbers are always held in the given's own unit."""

    name: str
    unit: Unit
    symbol: str  # LaTeX
    is_text: bool = False
    formula: Formula | None = None  # set when it is derived from earlier givens


@dataclass(frozen=True)
class Axis:
    """One independent draw: a range, a list, a constant, or rows of givens drawn together."""

    columns: Mapping[str, tuple[Value, ...]]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))


@dataclass(frozen=True)
class Tolerance:
    kind: Literal["automatic", "exact", "relative", "absolute"]
    size: float = 0.0  # a fraction of the key, or an amount in the step's unit


@dataclass(frozen=True)
class Mistake:
    formula: Formula
    says: str  # Markdown
    credit: Decimal | None = None  # the share of the item's marks, if the author set one

    @property
    def is_right(self) -> bool:
        """Whether it is a second right answer, such as the other root."""
        return self.credit == 1


@dataclass(frozen=True)
class Figure:
    """A drawing (SVG with Jinja, which may use the kit) or a picture file."""

    alt: str
    drawing: Wording | None = None  # fills to a whole <svg> element
    content: bytes = b""
    media_type: str = "image/svg+xml"
    width_mm: float | None = None
    caption: str = ""


@dataclass(frozen=True)
class NumericStep:
    name: str
    says: str  # Markdown
    symbol: str  # LaTeX
    formula: Formula
    unit: Unit
    marks: Decimal
    ask: Wording | None  # set when the step is an answer box
    tolerance: Tolerance
    mistakes: tuple[Mistake, ...] = ()
    note: Wording | None = None  # a remark for the scheme
    choices: int = 0  # above zero, the step is posed as multiple choice with this many options
    possible: tuple[float | None, float | None] = (None, None)  # physical limits, in `unit`
    period: float = 0.0  # above zero, answers this far apart (in `unit`) are the same
    may_be_shortened: bool = False  # whether, though exact, it may be written to three figures


@dataclass(frozen=True)
class Option:
    text: Wording | None  # None when the option is computed
    formula: Formula | None
    correct: bool | Formula
    says: str = ""  # feedback for a student who picks it
    last: bool = False


@dataclass(frozen=True)
class ChoiceStep:
    name: str
    ask: Wording
    marks: Decimal
    options: tuple[Option, ...]
    unit: Unit  # of computed options
    several: bool
    shuffle: bool
    explanation: Wording | None


@dataclass(frozen=True)
class MatchingStep:
    """A step that matches two lists.

    `left[i]` goes with `right[matches[i]]`. The left is numbered, the right lettered.
    """

    name: str
    ask: Wording
    marks: Decimal
    left: tuple[Wording, ...]
    right: tuple[Wording, ...]
    matches: tuple[int, ...]
    explanation: Wording | None


@dataclass(frozen=True)
class RubricLine:
    says: str  # Markdown
    marks: Decimal


@dataclass(frozen=True)
class WrittenStep:
    name: str
    ask: Wording
    marks: Decimal
    answer: Wording
    rubric: tuple[RubricLine, ...]
    sketches: tuple[Figure, ...]  # part of the model answer
    lines: int  # room to leave on the paper


Step = NumericStep | ChoiceStep | MatchingStep | WrittenStep
SomeStep = TypeVar("SomeStep", bound=Step)


@dataclass(frozen=True)
class Part:
    """An asked step, with the unasked steps before it that earn its marks."""

    step: Step
    working: tuple[NumericStep, ...]  # ends with `step` if that is numeric; otherwise empty
    marks: Decimal

    @property
    def name(self) -> str:
        return self.step.name

    @cached_property
    def answer_kind(self) -> AnswerKind:
        match self.step:
            case NumericStep(choices=choices):
                return AnswerKind.CHOICE if choices else AnswerKind.NUMBER
            case ChoiceStep(several=several):
                return AnswerKind.SEVERAL if several else AnswerKind.CHOICE
            case MatchingStep():
                return AnswerKind.MATCHING
            case WrittenStep():
                return AnswerKind.WRITTEN
            case unknown:
                assert_never(unknown)

    @cached_property
    def kind(self) -> Kind:
        return self.answer_kind.group

    @property
    def is_written(self) -> bool:
        """Whether only a person can mark it."""
        return self.kind == "written"

    @property
    def has_options(self) -> bool:
        """Whether each variant holds its options, in `Variant.options`."""
        return self.kind == "choice"

    def step_as(self, step_type: type[SomeStep]) -> SomeStep:
        """The step, for code that serves one kind of answer and so knows its type."""
        assert isinstance(self.step, step_type)
        return self.step


@dataclass(frozen=True)
class Example:
    givens: Mapping[str, Value]
    answers: Mapping[str, float]


@dataclass(frozen=True)
class Source:
    """A template's text and every file that it draws on: all that is needed to load it again."""

    id: str
    text: str
    files: Mapping[str, bytes] = field(default_factory=dict)  # "_tables/x.toml", "beam.png"...
    origin: str = field(default="", compare=False)  # the file to name in messages


@dataclass(frozen=True)
class Changes:
    """How one exam poses a template. Every field survives a trip through JSON but `marks`."""

    parts: tuple[str, ...] = ()  # the asked steps to keep; empty keeps all
    given: Mapping[str, object] = field(default_factory=dict)  # entries as in [given]
    choices: int = 0  # pose every numeric part as multiple choice with this many options
    marks: Decimal | None = None  # rescale to this total, in half marks
    # An issued exam keeps the rules of its day, for late students and regrading too.
    tolerance_rules: int = field(default=CURRENT_RULES, compare=False)


@dataclass(frozen=True, eq=False)
class Template:
    source: Source
    changes: Changes
    title: str
    topic: str
    bloom: Bloom
    difficulty: Difficulty
    minutes: float
    text: Wording
    figures: tuple[Figure, ...]
    tables: tuple[Table, ...]  # to print with the question
    givens: Mapping[str, Given]
    axes: tuple[Axis, ...]
    require: tuple[Formula, ...]
    steps: tuple[Step, ...]
    examples: tuple[Example, ...]
    few_variants: str = ""  # why it cannot supply a large class

    @property
    def id(self) -> str:
        return self.source.id

    @property
    def has_first_rules(self) -> bool:
        """Whether it was issued by release 1.0, whose automatic tolerance is never below 1 %."""
        return self.changes.tolerance_rules == FIRST_RULES

    @cached_property
    def periods(self) -> Mapping[str, float]:
        """The period of each step that has one."""
        return {name: step.period for name, step in self.numeric_steps.items() if step.period}

    @cached_property
    def numeric_steps(self) -> Mapping[str, NumericStep]:
        return {step.name: step for step in self.steps if isinstance(step, NumericStep)}

    @cached_property
    def parts(self) -> tuple[Part, ...]:
        parts: list[Part] = []
        working: list[NumericStep] = []
        for step in self.steps:
            if not isinstance(step, NumericStep):
                parts.append(Part(step, (), step.marks))
                continue
            working.append(step)
            if step.ask:
                marks = sum((each.marks for each in working), Decimal(0))
                parts.append(Part(step, tuple(working), marks))
                working = []
        return tuple(parts)

    @property
    def marks(self) -> Decimal:
        return sum((part.marks for part in self.parts), Decimal(0))

    @property
    def kind(self) -> Kind:
        kinds = {part.kind for part in self.parts}
        return "numeric" if "numeric" in kinds else "written" if "written" in kinds else "choice"

    def unit_of(self, name: str) -> Unit:
        """The unit of a given or of a numeric step."""
        return self.givens[name].unit if name in self.givens else self.numeric_steps[name].unit
