"""The class that each kind of answer fills in."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, NamedTuple

from examwright.questions.model import Part
from examwright.questions.variants.variant import Variant


class KeyLine(NamedTuple):
    """A key for a person to read: the answer, and what is accepted for it."""

    answer: str
    accepted: str = ""


class PartAnswer(ABC):
    """What a part's box takes, and how its key is written. Every text is plain."""

    def __init__(self, part: Part) -> None:
        self.part = part

    @property
    def instruction(self) -> str:
        """A sentence on how to answer, where the box alone does not show it."""
        return ""

    @property
    def example(self) -> str:
        """How to type an answer, for a terminal, which has no controls to show it."""
        return ""

    @property
    def unit(self) -> str:
        """The unit that is printed in the box."""
        return ""

    @property
    def lines(self) -> int:
        """The number of ruled lines to leave on the paper."""
        return 0

    @property
    @abstractmethod
    def column_hint(self) -> str:
        """A word or two for the head of its column in the response sheet."""

    @abstractmethod
    def key_text(self, variant: Variant) -> str:
        """The right answer as a student would type it; empty if only a person can judge it."""

    @abstractmethod
    def key_line(self, variant: Variant) -> KeyLine:
        """The key as the `key` command prints it."""

    @abstractmethod
    def key_cells(self, variants: Sequence[Variant]) -> list[KeyLine]:
        """Each variant's key for the printed table of keys; none if it has no column there."""

    @abstractmethod
    def key_json(self, variant: Variant) -> dict[str, Any]:
        """The fields of `key --json` that this kind fills."""

    @abstractmethod
    def accepts_key_of(self, own: Variant, other: Variant) -> bool:
        """Whether the right answer to `other` would be right for `own` too."""
