"""`practice`: questions on paper, with answers and solutions at the back."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from pathlib import Path
from random import Random

from examwright.course.drills.available_templates import (
    NOT_ON_OFFER,
    AvailableTemplates,
    DrillSelection,
    NothingToDrill,
)
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.forms.summaries import Summary
from examwright.practice.template_order import across_topics
from examwright.questions.model import Template
from examwright.questions.variants.variant import Variant

USUAL_COUNT = 10
MOST_QUESTIONS = 200
USUAL_FILE = "practice.pdf"
_NAMED_TOPICS = 3

PracticeQuestion = tuple[Template, Variant]


@dataclass(frozen=True)
class PracticeSet:
    questions: tuple[PracticeQuestion, ...]
    warnings: tuple[str, ...]

    @property
    def title(self) -> str:
        topics = sorted({template.topic for template, _ in self.questions})
        return "Practice set" + (f": {', '.join(topics)}" if len(topics) <= _NAMED_TOPICS else "")


def draw_practice_set(
    course: Course, selection: DrillSelection, count: int | None = None, seed: str | None = None
) -> PracticeSet:
    """Draw a practice set. Every template comes once before any comes with other numbers."""
    if count is not None and not 1 <= count <= MOST_QUESTIONS:
        raise UserError(
            f"A practice set cannot have {count} questions.", f"Ask for 1 to {MOST_QUESTIONS}."
        )
    available = AvailableTemplates(course)
    picked = available.picked(selection)
    named = {each.id for each in picked}.intersection(selection.names)
    # A template that was asked for by name is never crowded out by a topic.
    ordered = sorted(across_topics(picked, Random(seed)), key=lambda each: each.id not in named)
    wanted = count or min(max(USUAL_COUNT, len(named)), MOST_QUESTIONS)
    drawn, faults = _variants_by_template(available, ordered, wanted, seed)
    faults += available.faults(selection).values()
    questions = [each for row in zip_longest(*drawn) for each in row if each][:wanted]
    if not questions:
        raise faults[0] if faults else NothingToDrill(NOT_ON_OFFER, "Pick something else.")
    warnings = [*available.bank.warnings, *map(str, faults)]
    if count and len(questions) < count:
        warnings.append(f"There are only {len(questions)} different question(s) to give.")
    return PracticeSet(tuple(questions), tuple(warnings))


def print_practice_set(course: Course, practice: PracticeSet, path: Path) -> tuple[str, ...]:
    """Write a practice set's PDF, and return the warnings."""
    from examwright.printing import check_printing
    from examwright.render.booklet import print_booklet

    if path.suffix.lower() != ".pdf":
        raise UserError("A practice set is a PDF.", "End the name in .pdf.", file=str(path))
    check_printing()
    printed = print_booklet(
        practice.title, practice.questions, path, solutions="at-back", course=course.folder
    )
    return (*practice.warnings, *printed.warnings)


def _variants_by_template(
    available: AvailableTemplates, ordered: Sequence[Summary], wanted: int, seed: str | None
) -> tuple[list[list[PracticeQuestion]], list[UserError]]:
    """Up to `wanted` variants of each of the first `wanted` templates that have any."""
    drawn: list[list[PracticeQuestion]] = []
    faults = []
    for each in ordered:
        try:
            drawn += filter(None, [available.guard.variants(each.id, seed, wanted - len(drawn))])
        except UserError as error:
            faults.append(error)
        if len(drawn) == wanted:
            break
    return drawn, faults
