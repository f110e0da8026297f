"""Marking a written answer by ticking the lines of its rubric."""

from collections.abc import Collection
from decimal import Decimal

from examwright.errors import UserError
from examwright.grading.decisions import Decision
from examwright.grading.places import Place
from examwright.questions.model import RubricLine, WrittenStep

MAX_WHY = 2000
_EARNED, _JUDGED = "Earned for: ", "Judged by the rubric"


def rubric_of(place: Place) -> tuple[RubricLine, ...]:
    step = place.item.part.step
    return step.rubric if isinstance(step, WrittenStep) else ()


def ticked_marks(place: Place, ticks: Collection[int]) -> Decimal:
    """What the ticked lines, counted from 0, add up to."""
    rubric, label = rubric_of(place), place.item.label
    if not rubric:
        raise UserError(f"{label} has no rubric.", "Give it a number of marks.")
    if any(not 0 <= at < len(rubric) for at in ticks):
        raise UserError(f"The rubric of {label} has no such line.", f"It has {len(rubric)}.")
    return sum((rubric[at].marks for at in set(ticks)), Decimal(0))


def default_comment(place: Place, ticks: Collection[int]) -> str:
    """What the student is told when the marker writes nothing."""
    said = [words for at, words in enumerate(_plain_lines(place)) if at in ticks]
    return (_EARNED + "; ".join(said))[:MAX_WHY] if said else _JUDGED


def ticks_and_comment(place: Place, given: Decision) -> tuple[tuple[int, ...], str]:
    """What the marker ticked and wrote, to fill the form with again."""
    rubric = rubric_of(place)
    if not rubric:
        return (), given.why
    if given.ticks is not None:
        ticks = tuple(at for at in given.ticks if at < len(rubric))
    else:  # stored before ticks were, when the default comment was their only record
        listed = f"; {given.why.removeprefix(_EARNED)}; " * given.why.startswith(_EARNED)
        ticks = tuple(at for at, x in enumerate(_plain_lines(place)) if f"; {x}; " in listed)
    return ticks, "" if given.why == default_comment(place, ticks) else given.why


def _plain_lines(place: Place) -> list[str]:
    from examwright.render.markup import show_markdown  # slow to import

    lines = (show_markdown(each.says, inline=True, plain=True) for each in rubric_of(place))
    return [" ".join(each.split()).rstrip(".") for each in lines]
