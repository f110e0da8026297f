"""What the box takes, and how the key is written, for each kind of answer."""

from typing import assert_never

from examwright.questions.answer_kinds.base import PartAnswer
from examwright.questions.answer_kinds.choice import ChoiceAnswer, SeveralAnswer
from examwright.questions.answer_kinds.matching import MatchingAnswer
from examwright.questions.answer_kinds.number import NumberAnswer
from examwright.questions.answer_kinds.written import WrittenAnswer
from examwright.questions.model import AnswerKind, Part


def answer_of(part: Part) -> PartAnswer:
    match part.answer_kind:
        case AnswerKind.NUMBER:
            return NumberAnswer(part)
        case AnswerKind.CHOICE:
            return ChoiceAnswer(part)
        case AnswerKind.SEVERAL:
            return SeveralAnswer(part)
        case AnswerKind.MATCHING:
            return MatchingAnswer(part)
        case AnswerKind.WRITTEN:
            return WrittenAnswer(part)
        case unknown:
            assert_never(unknown)
