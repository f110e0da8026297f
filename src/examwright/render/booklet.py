"""Questions and their solutions in one PDF, for previews and practice sets."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from examwright.exams.model import Item, Piece, Question
from examwright.printing import PrintResult, print_html
from examwright.questions.model import Template
from examwright.questions.variants.variant import Variant
from examwright.render.markup.columns import SlotColumns
from examwright.render.markup.filler import Filler
from examwright.render.pages import Layouts
from examwright.render.question_views import (
    QuestionView,
    SetPiece,
    SolvedPiece,
    is_short,
    set_question,
    solved_question,
)

SolutionPlacement = Literal["after-each", "at-back", "none"]

_LETTERS = 26


@dataclass(frozen=True)
class Exercise:
    caption: str
    question: QuestionView[SetPiece]
    solution: QuestionView[SolvedPiece] | None


def print_booklet(
    title: str,
    questions: Sequence[tuple[Template, Variant]],
    path: Path,
    *,
    solutions: SolutionPlacement = "after-each",
    course: Path | None = None,
    page: str = "A4",
    captions: Sequence[str] = (),
) -> PrintResult:
    """Print the questions. `captions`, if given, has a line to print above each."""
    exercises = [
        _exercise(number, template, variant, captions[number - 1] if captions else "", solutions)
        for number, (template, variant) in enumerate(questions, 1)
    ]
    html = Layouts(course).render(
        "booklet.html",
        title=title,
        page=page,
        exercises=exercises,
        solutions=solutions,
        is_short=is_short,
    )
    places = {
        f"question {number}": f"question {number} ({template.id})"
        for number, (template, _) in enumerate(questions, 1)
    }
    return print_html(html, path, title=title, name_place=lambda _, x: places.get(x, x))


def _exercise(
    number: int, template: Template, variant: Variant, caption: str, solutions: SolutionPlacement
) -> Exercise:
    parts = template.parts
    labels = [f"{number}{_letters(at)}" for at in range(len(parts))] if parts[1:] else [str(number)]
    items = tuple(map(Item, labels, parts))
    question = Question(number, (Piece(0, template, items),))
    filler = Filler(template, [variant], SlotColumns())
    solved = None if solutions == "none" else solved_question(question, lambda _: filler)
    return Exercise(caption, set_question(question, lambda _: filler), solved)


def _letters(at: int) -> str:
    """The letters of a part: a to z, then aa, ab and so on."""
    rounds, place = divmod(at, _LETTERS)
    return (_letters(rounds - 1) if rounds else "") + chr(ord("a") + place)
