"""Text that reads both ways: the level of each run, and the order of the runs on a line."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from examwright.printing.boxes import Box, side_by_side
from examwright.printing.text_shaper import HOLE, TextStyle, shaped
from examwright.printing.weasyprint_adapter.embedding_levels import embedding_levels
from examwright.text.direction import DIRECTION_MARKS, has_right_to_left, isolated


class LevelRun(NamedTuple):
    #: Which of the paragraph's texts it is a part of.
    source: int
    text: str
    level: int


def is_bidirectional(text: str) -> bool:
    return not text.isascii() and (has_right_to_left(text) or bool(DIRECTION_MARKS.search(text)))


def level_runs(texts: Sequence[str], right_to_left: bool) -> Iterator[LevelRun]:
    """A paragraph's texts cut wherever the level changes, without the marks that steer it."""
    whole = HOLE.sub("0", "".join(texts)).replace("\n", " ")
    levels = iter(embedding_levels(whole, right_to_left))
    for source, text in enumerate(texts):
        pairs = zip(text, levels, strict=False)
        shown = (pair for pair in pairs if not DIRECTION_MARKS.match(pair[0]))
        for level, run in groupby(shown, key=lambda pair: pair[1]):
            yield LevelRun(source, "".join(character for character, _ in run), level)


def visual_order(levels: Sequence[int]) -> list[int]:
    """The indices of a line's runs, from left to right."""
    order = list(range(len(levels)))
    for least in range(max(levels, default=0), 0, -1):
        groups = groupby(order, [level >= least for level in levels].__getitem__)
        order = [at for turned, group in groups for at in list(group)[:: -1 if turned else 1]]
    return order


def ordered_runs(texts: Sequence[str], right_to_left: bool) -> list[LevelRun]:
    """The runs of one line, from left to right."""
    runs = list(level_runs(texts, right_to_left))
    return [runs[at] for at in visual_order([run.level for run in runs])]


def shaped_phrase(text: str, text_style: TextStyle) -> Box:
    """Text that stands by itself on one line, whichever way it reads."""
    if not is_bidirectional(text):
        return shaped(text, text_style)
    runs = ordered_runs([isolated(text)], False)
    return side_by_side(shaped(run.text, text_style.at_level(run.level)) for run in runs)
