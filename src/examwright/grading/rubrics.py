"""A rubric as a marker ticked it, and where those ticks belong once it has been corrected."""

from collections.abc import Collection, Sequence
from decimal import Decimal
from difflib import SequenceMatcher
from functools import lru_cache
from typing import NamedTuple

from examwright.grading.places import Place
from examwright.questions.model import RubricLine, WrittenStep

_ALIKE = 0.75  # of the characters of a line and of its rewording


class JudgedLine(NamedTuple):
    """A line of a rubric as the marker saw it."""

    says: str  # Markdown
    marks: Decimal
    is_met: bool


JudgedRubric = tuple[JudgedLine, ...]


def rubric_of(place: Place) -> tuple[RubricLine, ...]:
    step = place.item.part.step
    return step.rubric if isinstance(step, WrittenStep) else ()


def judged(place: Place, ticks: Collection[int]) -> JudgedRubric:
    """An item's rubric with these lines ticked, counting from 0."""
    return tuple(JudgedLine(x.says, x.marks, at in ticks) for at, x in enumerate(rubric_of(place)))


def ticks_of(rubric: JudgedRubric) -> tuple[int, ...]:
    return tuple(at for at, line in enumerate(rubric) if line.is_met)


def earned(rubric: JudgedRubric) -> Decimal:
    return sum((line.marks for line in rubric if line.is_met), Decimal(0))


def carried_over(rubric: JudgedRubric, place: Place) -> JudgedRubric:
    """The item's present rubric, with the ticks that were given on an earlier one.

    A tick follows its line's words. It is lost if no line is like them any more.
    """
    old, new = (tuple(line.says for line in each) for each in (rubric, rubric_of(place)))
    return judged(place, [now for was, now in _same_lines(old, new) if rubric[was].is_met])


@lru_cache(maxsize=256)
def _same_lines(old: Sequence[str], new: Sequence[str]) -> list[tuple[int, int]]:
    """The old and new position of each line that is in both, the most alike being paired first."""
    pairs = sorted(
        (-SequenceMatcher(None, before, after, autojunk=False).ratio(), was, now)
        for was, before in enumerate(old)
        for now, after in enumerate(new)
    )
    found: dict[int, int] = {}
    for unlikeness, was, now in pairs:
        if -unlikeness >= _ALIKE and was not in found and now not in found.values():
            found[was] = now
    return list(found.items())
