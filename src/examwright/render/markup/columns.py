"""One skeleton of HTML for many students, with what differs between them kept in columns."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape, unescape

from examwright.text.direction import has_right_to_left, isolated
from examwright.text.slots import SLOT, Slotted, slot

_VARIES = re.compile(r"<!--varies (\d+)-->")
# A formula counts as one tag: its letters and signs are not set as plain text is.
_TAG = re.compile(r"(<math\b.*?</math>|<[^>]*>)", re.DOTALL)
_SKELETONS_KEPT = 64


def without_slots(text: str) -> str:
    """A user's text, in which no character can be taken for a slot."""
    return SLOT.sub("\ufffd", text)


class SlotColumns:
    """The values of a skeleton's slots: a column for each slot, with a row for each student.

    Every method takes one entry for each student, and returns the HTML that stands for them. What
    is the same for all is written out, so for one student the result is finished HTML.
    """

    def __init__(self) -> None:
        self._texts: list[Sequence[str]] = []
        self._markups: list[Sequence[str]] = []

    def text(self, texts: Sequence[str]) -> str:
        """The HTML for plain texts that each stand by themselves, as a name does."""
        is_mixed = has_right_to_left("".join(texts))
        return self._column([isolated(each) for each in texts] if is_mixed else texts)

    def _column(self, texts: Sequence[str]) -> str:
        if len(set(texts)) == 1:
            return escape(without_slots(texts[0]))
        self._texts.append(texts)
        return slot(len(self._texts) - 1)

    def placed(self, skeleton: str, columns: Sequence[Sequence[str]]) -> str:
        """`skeleton`, whose own slot i is filled from `columns[i]`."""
        return skeleton.translate(self._renumbering(columns))

    def markup(self, fragments: Sequence[Slotted]) -> str:
        """The HTML for each student's fragment.

        Students whose fragments differ in more than their slots get different skeletons.
        """
        size = max(len(each.values) for each in fragments)
        rows = (each.values + ("",) * (size - len(each.values)) for each in fragments)
        renumbering = self._renumbering(list(zip(*rows, strict=True)))
        skeletons = {each.skeleton for each in fragments}
        placed = {each: each.translate(renumbering) for each in skeletons}
        if len(placed) == 1:
            return placed[fragments[0].skeleton]
        self._markups.append([placed[each.skeleton] for each in fragments])
        return f"<!--varies {len(self._markups) - 1}-->"

    def prose(self, fragments: Sequence[Slotted]) -> str:
        """As `markup`, but words that differ between the same tags become slots too."""
        split = {each: _TAG.split(each) for each in {x.skeleton for x in fragments}}
        if len(split) == 1 or len({tuple(each[1::2]) for each in split.values()}) > 1:
            return self.markup(fragments)
        pieces = []
        for at, versions in enumerate(zip(*split.values(), strict=True)):
            own = [Slotted(split[each.skeleton][at], each.values) for each in fragments]
            if len(set(versions)) > 1:
                words = (Slotted(unescape(each.skeleton), each.values) for each in own)
                pieces.append(self._column([each.filled() for each in words]))
            else:
                pieces.append(self.markup(own) if SLOT.search(versions[0]) else versions[0])
        return "".join(pieces)

    def _renumbering(self, columns: Sequence[Sequence[str]]) -> dict[int, str]:
        return {ord(slot(at)): self._column(column) for at, column in enumerate(columns)}

    def documents(self, skeleton: str) -> "Documents":
        return Documents(skeleton, self._texts, self._markups)


class Documents:
    """Each student's copy of a skeleton, put together only when it is asked for."""

    def __init__(
        self, skeleton: str, texts: Sequence[Sequence[str]], markups: Sequence[Sequence[str]]
    ) -> None:
        self._pieces = _VARIES.split(skeleton)
        self._markups = [markups[int(number)] for number in self._pieces[1::2]]
        self._texts = texts
        self._joined = lru_cache(maxsize=_SKELETONS_KEPT)(self._join)

    def _join(self, own: tuple[str, ...]) -> str:
        pieces = list(self._pieces)
        pieces[1::2] = own
        return "".join(pieces)

    def __getitem__(self, student: int) -> Slotted:
        skeleton = self._joined(tuple(column[student] for column in self._markups))
        return Slotted(skeleton, tuple([column[student] for column in self._texts]))
