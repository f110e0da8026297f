"""Signs that an item's key, and not the class, is what is wrong."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from examwright.exams.model import Paper
from examwright.grading.places import factor_of_key
from examwright.grading.totals import ItemResult
from examwright.questions.model import ChoiceStep
from examwright.questions.variants.options import option_texts

LEAST_ANSWERS = 8
FEW_RIGHT = 0.1
# So many of those who answered must agree, and outnumber those who met the key.
AGREEING = 0.25
SAME_FACTOR = 0.01
# A correlation is taken as negative once it is this many standard errors below zero.
STANDARD_ERRORS = 1.65


class ScoredAnswer(NamedTuple):
    paper: Paper
    line: ItemResult
    rest: float  # the student's share of the marks for the other items


def doubts_about(responses: Sequence[ScoredAnswer], discrimination: float | None) -> Iterator[str]:
    judged = ("correct", "follow-through", "wrong")
    answered = [each for each in responses if each.line.automatic.verdict in judged]
    if len(answered) < LEAST_ANSWERS:
        return
    missed = [each for each in answered if each.line.automatic.verdict == "wrong"]
    right = len(answered) - len(missed)
    least = max(AGREEING * len(answered), right + 1)
    if right <= FEW_RIGHT * len(answered):
        yield f"Only {right} of {len(answered)} answers are right."
    factor, count = _commonest_factor(missed)
    if count >= least:
        yield f"{count} of {len(answered)} answers are {factor:.3g} times the key."
    option, count = _commonest_option(missed)
    if count >= least:
        yield f"{count} of {len(answered)} students chose one wrong option: {option}"
    if discrimination is not None and discrimination * len(responses) ** 0.5 < -STANDARD_ERRORS:
        yield "Students who did well on the rest of the paper did worse on this."


def _commonest_factor(missed: Sequence[ScoredAnswer]) -> tuple[float, int]:
    """The factor of the key that most answers share, as after a wrong constant, and how many."""
    numbers = ((paper, line.place, line.automatic.value) for paper, line, _ in missed)
    each = (factor_of_key(paper, place, number) for paper, place, number in numbers if number)
    factors = [factor for factor in each if np.isfinite(factor)]
    if not factors:
        return 1.0, 0
    ordered = np.sort(factors)
    ends = ordered.searchsorted(ordered + 2 * SAME_FACTOR * np.abs(ordered), "right")
    start = int(np.argmax(ends - np.arange(len(ordered))))
    return float(np.median(ordered[start : ends[start]])), int(ends[start]) - start


def _commonest_option(missed: Sequence[ScoredAnswer]) -> tuple[str, int]:
    """The wrong option that most chose, whatever its letter was for each, and how many."""
    counts: Counter[int] = Counter()
    texts: dict[int, str] = {}
    for paper, line, _ in missed:
        step, letters = line.place.item.part.step, line.automatic.letters
        if len(letters) == 1 and not (isinstance(step, ChoiceStep) and step.several):
            variant, position = paper.variants[line.place.piece.index], ord(letters) - ord("A")
            if (index := variant.options[step.name].order[position]) >= 0:
                counts[index] += 1
                if index not in texts:
                    is_own = isinstance(step, ChoiceStep)
                    text = option_texts(step, variant)[position].filled()
                    texts[index] = text if is_own else line.automatic.feedback
    return next(((texts[index], n) for index, n in counts.most_common(1)), ("", 0))
