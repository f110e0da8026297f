"""What a blueprint asks for, once it has been read and checked.

Two blueprints' sections are equal if they ask the same questions. Their wording, outcomes and
negative marks can change without giving anyone a different paper, and are not compared.
"""

from dataclasses import dataclass, field
from decimal import Decimal

from examwright.exams.model import Heading, Layout, Rules
from examwright.questions.model import Changes


@dataclass(frozen=True)
class Pick:
    """Filters for a template, which must have one of the values of each that is not empty."""

    topic: frozenset[str] = frozenset()  # in lower case
    kind: frozenset[str] = frozenset()
    bloom: frozenset[str] = frozenset()
    difficulty: frozenset[str] = frozenset()
    marks: frozenset[Decimal] = frozenset()
    parts: frozenset[int] = frozenset()
    exclude: frozenset[str] = frozenset()


@dataclass(frozen=True)
class TemplateRequest:
    """A request for one template, by id or by a pick."""

    number: int
    use: str
    pick: Pick | None
    changes: Changes
    first_parts: int | None  # keep only so many of the template's parts
    place: str = field(compare=False)  # in the file, for messages
    outcome: str = field(compare=False)
    negative: Decimal = field(compare=False)  # a share of each choice item's marks


PlannedQuestion = tuple[TemplateRequest, ...]  # its sub-questions
PlannedEntry = tuple[PlannedQuestion, ...]  # its alternatives


@dataclass(frozen=True)
class PlannedSection:
    entries: tuple[PlannedEntry, ...]
    answer_any: int | None
    shuffle: bool
    title: str = field(compare=False)
    rubric: str = field(compare=False)

    @property
    def requests(self) -> list[TemplateRequest]:
        return [each for entry in self.entries for question in entry for each in question]


@dataclass(frozen=True)
class Blueprint:
    id: str
    heading: Heading
    layout: Layout
    rules: Rules
    forms: int
    sections: tuple[PlannedSection, ...]
    max_marks: Decimal | None
    text: str = field(compare=False)
    file: str = field(compare=False)  # for messages

    @property
    def requests(self) -> list[TemplateRequest]:
        """The requests of all its sections, in order of number."""
        return [each for section in self.sections for each in section.requests]


def question_changes(old: Blueprint, new: Blueprint) -> list[str]:
    """The places at which the new blueprint would give students different papers."""
    found = ["forms"] if old.forms != new.forms else []
    if len(old.sections) != len(new.sections):
        return [*found, "the number of sections"]
    for number, (was, now) in enumerate(zip(old.sections, new.sections, strict=True), 1):
        if was != now:
            pairs = zip(was.requests, now.requests, strict=False)
            # What follows a change may only have been renumbered by it.
            return [*found, next((b.place for a, b in pairs if a != b), f"section {number}")]
    return found


def wording_changes(old: Blueprint, new: Blueprint) -> list[str]:
    """The names of the settings that differ between blueprints that ask the same questions."""
    was, now = _wording(old), _wording(new)
    return [name.replace("_", " ") for name in now if was[name] != now[name]]


def _wording(blueprint: Blueprint) -> dict[str, object]:
    return {
        **vars(blueprint.heading),
        **vars(blueprint.layout),
        **vars(blueprint.rules),
        "section titles": [section.title for section in blueprint.sections],
        "section rubrics": [section.rubric for section in blueprint.sections],
        "outcomes": [request.outcome for request in blueprint.requests],
        "negative marks": [request.negative for request in blueprint.requests],
    }
