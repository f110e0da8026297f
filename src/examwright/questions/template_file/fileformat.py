"""The keys of a template file and of a table file. docs/templates.md explains each."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from examwright.files.toml import StrictTable, as_list
from examwright.questions.model import Bloom, Difficulty

MAX_OPTIONS = 26  # one for each letter


def _table_of(key: str) -> BeforeValidator:
    """A validator that reads a bare value as a table with that one key."""
    return BeforeValidator(lambda value: value if isinstance(value, dict) else {key: value})


def as_given(value: Any) -> Any:
    """A [given] entry as a table.

    A bare list is short for `choose`, and anything else bare for `value`.
    """
    key = "choose" if isinstance(value, list) else "value"
    return value if isinstance(value, Mapping) else {key: value}


def either_spelling(value: Any) -> Any:
    spelt = value.casefold() if isinstance(value, str) else value
    return "analyse" if spelt == "analyze" else spelt


def _as_text(value: Any) -> Any:
    return repr(value) if type(value) in (int, float) else value


Marks = Annotated[Decimal, Field(ge=0, le=1000, decimal_places=2)]
Text = Annotated[str, BeforeValidator(_as_text)]
GivenValue = Annotated[float, Field(strict=True)] | str


class GivenEntry(StrictTable):
    low: float | None = Field(None, alias="from")
    to: float | None = None
    step: float | None = Field(None, gt=0)
    choose: list[GivenValue] | None = Field(None, min_length=1)
    value: GivenValue | None = None
    formula: Text | None = None
    numbers_in: dict[str, str] = Field(default_factory=dict)
    unit: str = ""
    symbol: str = ""
    columns: list[str] = Field(default_factory=list)
    rows: list[list[GivenValue]] | None = Field(None, min_length=1)
    units: dict[str, str] = Field(default_factory=dict)
    symbols: dict[str, str] = Field(default_factory=dict)


class FigureEntry(StrictTable):
    alt: str = Field(min_length=1)
    draw: str | None = None
    size: tuple[Annotated[float, Field(gt=0)], Annotated[float, Field(gt=0)]] | None = None
    file: str | None = None
    width: float | None = Field(None, gt=0, le=170)
    caption: str = ""


class MistakeEntry(StrictTable):
    formula: Text
    says: str
    numbers_in: dict[str, str] | None = None
    credit: Decimal | None = Field(None, ge=0, le=1)


class OptionEntry(StrictTable):
    text: Text | None = None
    formula: Text | None = None
    correct: Annotated[bool, Field(strict=True)] | str = False
    says: str = ""
    last: bool | None = None


class RubricEntry(StrictTable):
    says: str
    marks: Marks


class Limits(StrictTable):
    low: float | None = Field(default=None, alias="from")
    to: float | None = None


class StepEntry(StrictTable):
    name: str
    ask: str | None = Field(None, min_length=1)
    marks: Marks | None = None
    # A numeric step
    says: str = ""
    formula: Text | None = None
    numbers_in: dict[str, str] = Field(default_factory=dict)
    unit: str = ""
    symbol: str = ""
    tolerance: Text | None = None
    period: Text | None = None
    mistake: Annotated[list[MistakeEntry], BeforeValidator(as_list), Field(max_length=20)] = []
    note: str = ""
    choices: int = Field(0, ge=2, le=8)
    possible: Limits = Field(default_factory=Limits)
    # A choice or a matching list
    options: list[Annotated[OptionEntry, _table_of("text")]] | None = Field(
        None, min_length=2, max_length=MAX_OPTIONS
    )
    several: bool | None = None
    shuffle: bool = True
    pairs: list[tuple[Text, Text]] | None = Field(None, min_length=2, max_length=MAX_OPTIONS)
    extra: list[Text] = Field(default_factory=list)
    explanation: str = ""
    # A written part
    answer: str | None = None
    rubric: list[RubricEntry] = Field(default_factory=list)
    sketch: Annotated[list[FigureEntry], BeforeValidator(as_list)] = []
    lines: int | None = Field(None, ge=0, le=60)


class ColumnEntry(StrictTable):
    name: str
    label: str = ""
    unit: str = ""


class TableFile(StrictTable):
    title: str = ""
    note: str = ""
    checked: bool = True
    columns: list[Annotated[ColumnEntry, _table_of("name")]] = Field(min_length=1, max_length=20)
    rows: list[Annotated[list[float], BeforeValidator(as_list)]] = Field(
        min_length=1, max_length=500
    )


class ExampleEntry(StrictTable):
    givens: dict[str, GivenValue] = Field(default_factory=dict)
    answers: dict[str, float] = Field(min_length=1)


class TemplateFile(StrictTable):
    format: Literal[1] = 1
    title: str = Field(min_length=1, max_length=200)
    topic: str = ""
    bloom: Annotated[Bloom, BeforeValidator(either_spelling)] = "apply"
    difficulty: Annotated[Difficulty, BeforeValidator(either_spelling)] = "medium"
    minutes: float | None = Field(None, gt=0, le=600)
    text: str = ""
    require: Annotated[list[str], BeforeValidator(as_list), Field(max_length=50)] = []
    few_variants: str = ""
    print_tables: list[str] | None = None
    figure: Annotated[list[FigureEntry], BeforeValidator(as_list), Field(max_length=10)] = []
    given: dict[str, Annotated[GivenEntry, BeforeValidator(as_given)]] = Field({}, max_length=100)
    table: dict[str, TableFile] = Field(default_factory=dict)
    step: list[StepEntry] = Field(min_length=1, max_length=100)
    example: list[ExampleEntry] = Field(default_factory=list, max_length=100)
