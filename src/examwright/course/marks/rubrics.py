"""Marking a written answer by ticking the lines of its rubric."""

from collections.abc import Collection

from examwright.errors import UserError
from examwright.grading.decisions import Decision
from examwright.grading.places import Place
from examwright.grading.rubrics import JudgedRubric, carried_over, judged, rubric_of, ticks_of

MAX_WHY = 2000
_EARNED, _JUDGED = "Earned for: ", "Judged by the rubric"


def ticked_rubric(place: Place, ticks: Collection[int]) -> JudgedRubric:
    """An item's rubric with the lines that a marker names, counting from 0."""
    rubric, label = rubric_of(place), place.item.label
    if not rubric:
        raise UserError(f"{label} has no rubric.", "Give it a number of marks.")
    if any(not 0 <= at < len(rubric) for at in ticks):
        raise UserError(f"The rubric of {label} has no such line.", f"It has {len(rubric)}.")
    return judged(place, ticks)


def default_comment(rubric: JudgedRubric) -> str:
    """What the student is told when the marker writes nothing."""
    said = [_plain(line.says) for line in rubric if line.is_met]
    return (_EARNED + "; ".join(said))[:MAX_WHY] if said else _JUDGED


def ticks_and_comment(place: Place, given: Decision) -> tuple[tuple[int, ...], str]:
    """What the marker ticked and wrote, to fill the form with again."""
    if not rubric_of(place):
        return (), given.why
    rubric = given.rubric or _named_in_comment(place, given.why)
    comment = "" if given.why == default_comment(rubric) else given.why
    return ticks_of(carried_over(rubric, place)), comment


def _named_in_comment(place: Place, why: str) -> JudgedRubric:
    """The ticks of a mark from release 1.0, of which the default comment is the only record."""
    listed = f"; {why.removeprefix(_EARNED)}; " * why.startswith(_EARNED)
    lines = enumerate(rubric_of(place))
    return judged(place, [at for at, line in lines if f"; {_plain(line.says)}; " in listed])


def _plain(markdown: str) -> str:
    from examwright.render.markup import show_markdown  # slow to import

    return " ".join(show_markdown(markdown, inline=True, plain=True).split()).rstrip(".")
