"""What did not reach the page as it was written, and the sentences that say so."""

import unicodedata
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import NamedTuple

from examwright.text.direction import DIRECTION_MARKS, OBJECT

#: Names the part of a document that an element holds, such as "question 3".
PLACE = "data-place"
#: In CSS pixels: 4.5 pt. A photocopy of anything smaller cannot be read.
SMALLEST_LABEL = 6.0
#: 5.5 pt, as a formula has scripts that are smaller still.
SMALLEST_FORMULA = 7.3

_LONGEST_EXCERPT = 40
_MOST_NAMED = 3
_FIT = "Shorten or split it, or mend the course's own layout if it has one."


class FaultKind(Enum):
    """What is wrong, and the mend."""

    OFF_THE_PAPER = f"runs off the paper. {_FIT}"
    NOT_DRAWN = f"has no room and is not printed. {_FIT}"
    AT_THE_EDGE = f"is so near the paper's edge that a printer may cut it off. {_FIT}"
    CLIPPED = "is cut off by the box around it. Mend the course's own layout."
    TOO_SMALL = "is shrunk to fit and is too small to read. Split it, or give it more room."
    OUTSIDE_FIGURE = (
        "runs outside its figure, where it may be cut off. Move it, or enlarge the figure."
    )
    SMALL_LABEL = "is too small to read. Use larger type, or give the figure a greater `width`."
    OFF_ITS_PATH = (
        "does not fit on the path that it follows, so a browser leaves it out. Lengthen the path."
    )
    UNORDERED = (
        "reads from right to left in a font or style that examwright cannot put in order. "
        "Check where its numbers and units stand."
    )
    NO_STROKE = "is printed without the stroke that cancels it. Say in words what cancels."
    MISSING_GLYPH = (
        "prints as a box or a gap. Install a font that has it, or spell the word without it."
    )


class Fault(NamedTuple):
    kind: FaultKind
    #: As "the label “45 kN”". For a missing glyph, the character.
    subject: str
    #: The numbers of the documents that have it.
    students: tuple[int, ...]
    place: str = ""
    page: int = 0

    @property
    def loses_part_of_a_question(self) -> bool:
        return bool(self.place) and self.kind is FaultKind.OFF_THE_PAPER


def quoted(what: str, text: str) -> str:
    words = " ".join(DIRECTION_MARKS.sub("", text).replace(OBJECT, "…").split())
    excerpt = words if len(words) <= _LONGEST_EXCERPT else f"{words[: _LONGEST_EXCERPT - 1]}…"
    return f"{what} “{excerpt}”" if excerpt else what


def warnings_about(faults: Iterable[Fault], file: str, titles: Sequence[str]) -> tuple[str, ...]:
    """A warning for each kind of fault in each place. `titles` has every document's title."""
    groups: dict[tuple[str, FaultKind], list[Fault]] = {}
    for fault in sorted(faults, key=lambda each: (each.students[0], each.page)):
        groups.setdefault((fault.place, fault.kind), []).append(fault)
    return tuple(f"{file}{_where(group, titles)}: {sentence(group)}" for group in groups.values())


def _where(faults: Sequence[Fault], titles: Sequence[str]) -> str:
    first = faults[0]
    place = first.place or (f"page {first.page}" if first.page else "")
    students = sorted({student for fault in faults for student in fault.students})
    names = [titles[student] for student in students]
    whose = f"for {_listed(names)}" if len(students) < len(titles) and all(names) else ""
    return "".join(f", {each}" for each in (place, whose) if each)


def sentence(faults: Sequence[Fault]) -> str:
    """What is wrong and how to mend it, for faults of one kind."""
    kind = faults[0].kind
    if kind is not FaultKind.MISSING_GLYPH:
        return f"{faults[0].subject[0].upper()}{faults[0].subject[1:]} {kind.value}"
    characters = list(map(_character_name, sorted({fault.subject for fault in faults})))
    several = len(characters) > 1
    subject = f"character{'s' * several} {_listed(characters)}, so {'each' if several else 'it'}"
    return f"No font has the {subject} {kind.value}"


def _character_name(character: str) -> str:
    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    return f"'{character}' ({name})" if character.isprintable() else f"({name})"


def _listed(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {more} more" if more > 0 else "")
