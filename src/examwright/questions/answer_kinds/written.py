"""Words or a sketch, which a person marks against a rubric."""

from collections.abc import Sequence
from typing import Any

from examwright.questions.answer_kinds.base import KeyLine, PartAnswer
from examwright.questions.model import WrittenStep
from examwright.questions.variants.variant import Variant


class WrittenAnswer(PartAnswer):
    column_hint = "written"

    @property
    def lines(self) -> int:
        return self.part.step_as(WrittenStep).lines

    def key_text(self, variant: Variant) -> str:
        return ""

    def key_line(self, variant: Variant) -> KeyLine:
        return KeyLine("written", "see the scheme")

    def key_cells(self, variants: Sequence[Variant]) -> list[KeyLine]:
        return []

    def key_json(self, variant: Variant) -> dict[str, Any]:
        return {}

    def accepts_key_of(self, own: Variant, other: Variant) -> bool:
        return False
