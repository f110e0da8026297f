"""A letter for each numbered entry of a matching list."""

from examwright.questions.answer_kinds.choice import LetteredAnswer


class MatchingAnswer(LetteredAnswer):
    instruction = "Give one letter for each number."
    example = "Like this: 1-B, 2-A."
    column_hint = "letters in order"
