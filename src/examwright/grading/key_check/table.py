"""A class's marked answers as rows and columns, and how likely each is to be right by luck."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from examwright.exams.model import Exam
from examwright.grading.answer_parser import ParsedNumber, read_number
from examwright.grading.places import Place, all_places, key_text
from examwright.grading.verdicts import AutomaticMark
from examwright.questions.model import AnswerKind, NumericStep

Cell = tuple[str, str]  # a student id and a label

# The chance that a wrong answer falls in the range of a key that it has nothing to do with.
_CHANCE = 0.01
_CHANCE_IF_ROUND = 0.04
GUESSABLE = 0.1  # a small whole number; a choice is likelier still
_LARGEST_SMALL_NUMBER = 12
_PAPERS_SAMPLED = 50


class Finding(NamedTuple):
    """Answers that a person should look at together."""

    cells: list[Cell]
    subject: str  # "The answers of S1", to open a sentence
    reason: str  # a sentence about any one of them, which a student could be shown
    mend: str


class Keys:
    """What each paper of an exam accepts."""

    def __init__(self, exam: Exam) -> None:
        self.exam = exam
        self.papers = {paper.student.id: paper for paper in exam.papers}
        self._places = all_places(exam)
        self._steps = [{x: _numeric_step(its) for x, its in own.items()} for own in self._places]
        self._read = cache(read_number)

    def labels(self, student: str) -> Mapping[str, Place]:
        return self._places[self.papers[student].form] if student in self.papers else {}

    def step(self, cell: Cell) -> NumericStep | None:
        """The cell's step, if it is a box for a number."""
        return self._steps[self.papers[cell[0]].form][cell[1]]

    def is_written(self, cell: Cell) -> bool:
        return self.labels(cell[0])[cell[1]].item.part.is_written

    def value(self, cell: Cell, step: NumericStep) -> float:
        paper = self.papers[cell[0]]
        variant = paper.variants[self._places[paper.form][cell[1]].piece.index]
        return variant.bands[step.name][0].value

    def accepts_number(self, cell: Cell, step: NumericStep, number: float) -> bool:
        paper = self.papers[cell[0]]
        variant = paper.variants[self._places[paper.form][cell[1]].piece.index]
        return variant.accepts(step.name, number)

    def accepts(self, cell: Cell, text: str, letters: str = "") -> bool:
        """Whether a box accepts a text. `letters` are the options that it was read as, if any."""
        place = self.labels(cell[0]).get(cell[1])
        if place is None:
            return False
        if step := self.step(cell):
            number = _plain_number(text) if self.exam.rules.decimal_mark != "," else None
            if number is None:
                read = self._read(text, step.unit, self.exam.rules.decimal_mark)
                number = read.value if isinstance(read, ParsedNumber) else None
            return number is not None and self.accepts_number(cell, step, number)
        return (letters or text.strip().upper()) == key_text(self.papers[cell[0]], place)

    def chance(self, cell: Cell) -> float:
        """How likely the box is to accept an answer that was meant for another."""
        if step := self.step(cell):
            key = abs(self.value(cell, step))
            if key <= _LARGEST_SMALL_NUMBER and key == round(key):
                return GUESSABLE
            return _CHANCE_IF_ROUND if key == float(f"{key:.2g}") else _CHANCE
        place = self.labels(cell[0])[cell[1]]
        variant = self.papers[cell[0]].variants[place.piece.index]
        options = variant.options.get(place.item.part.name)
        return 1 / len(options.order) if options and len(options.correct) == 1 else GUESSABLE

    def share_accepting(self, label: str, text: str, letters: str = "") -> float:
        """The share of the class for whom this would be right."""
        sample = list(islice(self.papers, _PAPERS_SAMPLED))
        others = sum(self.accepts((each, label), text, letters) for each in sample) - 1
        return max(others, 0) / len(sample)


def _numeric_step(place: Place) -> NumericStep | None:
    part = place.item.part
    return part.step_as(NumericStep) if part.answer_kind is AnswerKind.NUMBER else None


def _plain_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


class MarkedTable:
    """A class's answers and their marks.

    Both mappings are by student id and label. `order` lists the students as the rows do.
    """

    def __init__(
        self,
        exam: Exam,
        typed: Mapping[str, Mapping[str, str]],
        marks: Mapping[str, Mapping[str, AutomaticMark]],
        order: Sequence[str],
    ) -> None:
        self.keys, self.order = Keys(exam), order
        self._typed, self._marks = typed, marks

    def text(self, cell: Cell) -> str:
        return self._typed.get(cell[0], {}).get(cell[1], "")

    def mark(self, cell: Cell) -> AutomaticMark:
        return self._marks[cell[0]][cell[1]]

    def is_filled(self, cell: Cell) -> bool:
        return bool(self.text(cell)) and self.mark(cell).verdict != "blank"

    def is_right(self, cell: Cell) -> bool:
        return bool(self.text(cell)) and self.mark(cell).verdict in ("correct", "follow-through")

    def row(self, student: str) -> list[Cell]:
        """A student's cells, in the order of the table's columns."""
        return [(student, label) for label in self._typed.get(student, ())]

    @cached_property
    def not_right(self) -> dict[str, list[Cell]]:
        """The answers that earn nothing as they stand, by student."""
        return {
            student: [
                (student, label)
                for label, mark in self._marks.get(student, {}).items()
                if mark.verdict in ("wrong", "review") and self.text((student, label))
            ]
            for student in self.order
        }

    def columns(self) -> Iterator[list[Cell]]:
        """Each item's cells from top to bottom, for each form."""
        forms: dict[int, list[str]] = {}
        for student in self.order:
            forms.setdefault(self.keys.papers[student].form, []).append(student)
        for students in forms.values():
            for label in self.keys.labels(students[0]):
                yield [(student, label) for student in students]

    def fits(self, cell: Cell, target: Cell, keys: Keys | None = None) -> bool:
        """Whether the answer in `cell` would be right in `target`, which may be another exam's."""
        keys, text, mark = keys or self.keys, self.text(cell), self.mark(cell)
        if mark.value is not None and target[1] in keys.labels(target[0]):
            own, its = self.keys.step(cell), keys.step(target)
            # These two spare reading the number again, which is most of the check's time.
            if own and its and own.unit.spelling == its.unit.spelling:
                return keys.accepts_number(target, its, mark.value)
            if own and (
                not its or (text[-1].isalpha() and own.unit.dimension != its.unit.dimension)
            ):
                return False
        return keys.accepts(target, text, mark.letters)
