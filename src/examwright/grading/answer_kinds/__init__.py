"""The grader of each kind of answer."""

from typing import assert_never

from examwright.grading.answer_kinds.base import PartGrader
from examwright.grading.answer_kinds.choice import ChoiceGrader
from examwright.grading.answer_kinds.matching import MatchingGrader
from examwright.grading.answer_kinds.number import NumberGrader
from examwright.grading.answer_kinds.written import WrittenGrader
from examwright.questions.model import AnswerKind, Part


def grader_for(part: Part) -> PartGrader:
    match part.answer_kind:
        case AnswerKind.NUMBER:
            return NumberGrader(part)
        case AnswerKind.CHOICE | AnswerKind.SEVERAL:
            return ChoiceGrader(part)
        case AnswerKind.MATCHING:
            return MatchingGrader(part)
        case AnswerKind.WRITTEN:
            return WrittenGrader(part)
        case unknown:
            assert_never(unknown)
