"""Text in which each per-student value is a slot, so that students can share one layout.

A slot is a single private-use character that carries its own index. It passes unharmed through
Markdown, LaTeX, XML and HTML, in whatever order they put it.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

_FIRST = 0xF0000
SLOT = re.compile("[\U000f0000-\U000ffffd]")


def slot(index: int) -> str:
    """The character that stands for value number `index`."""
    return chr(_FIRST + index)


def slot_index(character: str) -> int:
    return ord(character) - _FIRST


@dataclass(frozen=True, slots=True)
class Slotted:
    """A skeleton of markup, and the plain text (never markup) that fills each of its slots."""

    skeleton: str
    values: tuple[str, ...] = ()

    def filled(self, escape: Callable[[str], str] = str) -> str:
        return SLOT.sub(lambda found: escape(self.values[slot_index(found[0])]), self.skeleton)
