"""The letter of one option, or the letters of several."""

from collections.abc import Sequence
from typing import Any

from examwright.questions.answer_kinds.base import KeyLine, PartAnswer
from examwright.questions.variants.options import key_letters
from examwright.questions.variants.variant import Variant


class LetteredAnswer(PartAnswer):
    """An answer in letters, which stand for options in each student's own order."""

    def key_text(self, variant: Variant) -> str:
        return key_letters(self.part.step, variant.options[self.part.name])

    def key_line(self, variant: Variant) -> KeyLine:
        return KeyLine(self.key_text(variant))

    def key_cells(self, variants: Sequence[Variant]) -> list[KeyLine]:
        return list(map(self.key_line, variants))

    def key_json(self, variant: Variant) -> dict[str, Any]:
        return {"value": self.key_text(variant)}

    def accepts_key_of(self, own: Variant, other: Variant) -> bool:
        return own.options[self.part.name].correct == other.options[self.part.name].correct


class ChoiceAnswer(LetteredAnswer):
    instruction = "Give one letter."
    column_hint = "letter"


class SeveralAnswer(LetteredAnswer):
    instruction = "One or more may be right: give the letters of all that are."
    column_hint = "letters"
