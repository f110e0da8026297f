"""The HTML of each kind of answer, on the paper and in the scheme."""

from typing import assert_never

from examwright.questions.model import AnswerKind, Part
from examwright.render.markup.answer_kinds.base import AnswerMarkup
from examwright.render.markup.answer_kinds.choice import ChoiceMarkup
from examwright.render.markup.answer_kinds.matching import MatchingMarkup
from examwright.render.markup.answer_kinds.number import NumberMarkup
from examwright.render.markup.answer_kinds.written import WrittenMarkup
from examwright.render.markup.filler import Filler


def markup_for(filler: Filler, part: Part) -> AnswerMarkup:
    match part.answer_kind:
        case AnswerKind.NUMBER:
            return NumberMarkup(filler, part)
        case AnswerKind.CHOICE | AnswerKind.SEVERAL:
            return ChoiceMarkup(filler, part)
        case AnswerKind.MATCHING:
            return MatchingMarkup(filler, part)
        case AnswerKind.WRITTEN:
            return WrittenMarkup(filler, part)
        case unknown:
            assert_never(unknown)
