"""The hints for a part, in the order in which they are given. None gives the whole answer."""

import math
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal, assert_never

from examwright.questions.marks import HALF, format_marks
from examwright.questions.model import AnswerKind, MatchingStep, Part, RubricLine, WrittenStep
from examwright.questions.variants.variant import Options, Variant

HINT_COST = 0.5  # the share of a part's credit that all of its hints together cost
_LEFT_TO_CHOOSE = 2
_WHOLE_ANSWER = "My answer says what the model answer says"


@dataclass(frozen=True)
class Hint:
    """One hint. `at` indexes the part's working, printed options, left list or rubric."""

    kind: Literal["step", "wrong-option", "pair", "rubric"]
    at: int


def hints_for(part: Part, variant: Variant) -> list[Hint]:
    match part.answer_kind:
        case AnswerKind.NUMBER:
            return _working_hints(part)
        case AnswerKind.CHOICE | AnswerKind.SEVERAL:
            return _working_hints(part) + _wrong_options(variant.options[part.name])
        case AnswerKind.MATCHING:
            entries = len(part.step_as(MatchingStep).left)
            return [Hint("pair", at) for at in range(entries - _LEFT_TO_CHOOSE)]
        case AnswerKind.WRITTEN:
            return [Hint("rubric", at) for at in range(len(part.step_as(WrittenStep).rubric) - 1)]
        case unknown:
            assert_never(unknown)


def _working_hints(part: Part) -> list[Hint]:
    return [Hint("step", at) for at, x in enumerate(part.working) if x.says or x.formula.inputs]


def _wrong_options(options: Options) -> list[Hint]:
    wrong = [at for at in range(len(options.order)) if at not in options.correct]
    # Not in printed order, in which passing over an option would show that it is right.
    wrong.sort(key=lambda at: (options.order[at], options.values[at] or 0))
    return [Hint("wrong-option", at) for at in wrong[:-1]]


def credit_for(marks: Decimal, taken: int, offered: int) -> float:
    """What a part's marks count for in the schedule, once its hints are paid for."""
    return float(marks) * (1 - HINT_COST * taken / offered if taken else 1)


def rubric_of(step: WrittenStep) -> tuple[RubricLine, ...]:
    """What a learner marks their own answer against."""
    return step.rubric or (RubricLine(_WHOLE_ANSWER, step.marks),)


def claimable(line: RubricLine) -> dict[str, Decimal]:
    """What may be claimed for a line, by how it is written: nothing, half marks, or all of it."""
    amounts = (*(HALF * count for count in range(math.ceil(line.marks / HALF))), line.marks)
    return {format_marks(each): each for each in amounts}
