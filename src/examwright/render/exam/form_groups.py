"""The students who sit one form, and what every document of an exam says at its head."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, overload

from markupsafe import Markup

from examwright.errors import located
from examwright.exams.model import Exam, Form, Paper, Piece, Student
from examwright.render.figures.pictures import read_picture
from examwright.render.markup.columns import Documents, SlotColumns, without_slots
from examwright.render.markup.filler import Filler
from examwright.render.pages import counted, shortened
from examwright.text.slots import Slotted

_MINUTES_AN_HOUR = 60
_LONGEST_NAME = 60


@dataclass(frozen=True)
class StudentView:
    """What a layout is told of the student. Each field stands for every student's own."""

    name: Markup
    id: Markup
    seat: Markup
    code: Markup
    anonymous: bool
    #: For the running head, which has room for two lines.
    short_name: Markup


class FormGroup:
    def __init__(self, form: Form, papers: Sequence[Paper]) -> None:
        self.form, self.papers = form, papers
        self.columns = SlotColumns()

    def filler(self, piece: Piece) -> Filler:
        variants = [paper.variants[piece.index] for paper in self.papers]
        return Filler(piece.template, variants, self.columns)

    def each(self, text_of: Callable[[Paper], str]) -> Markup:
        return Markup(self.columns.text([text_of(paper) for paper in self.papers]))

    def student(self) -> StudentView:
        return StudentView(
            self.each(lambda paper: paper.student.name),
            self.each(lambda paper: paper.student.id),
            self.each(lambda paper: _seat(paper.student)),
            self.each(lambda paper: paper.code),
            is_anonymous(self.papers[0]),
            self.each(lambda paper: short_name(paper.student.name)),
        )


def short_name(name: str) -> str:
    return shortened(" ".join(name.split()), _LONGEST_NAME)


def is_anonymous(paper: Paper) -> bool:
    return not paper.student.name and paper.student.id == paper.code


def printed_papers(exam: Exam) -> list[Paper]:
    return [paper for paper in exam.papers if paper.on_roster]


def form_groups(exam: Exam) -> list[FormGroup]:
    """The papers in groups that share a layout.

    By form. Spare anonymous copies are laid out apart from named ones.
    """
    groups: dict[tuple[int, bool], list[Paper]] = {}
    for paper in printed_papers(exam):
        groups.setdefault((paper.form, is_anonymous(paper)), []).append(paper)
    return [FormGroup(exam.forms[form], papers) for (form, _), papers in sorted(groups.items())]


class DocumentSequence(Sequence[Slotted]):
    """Documents in the order of printing, each made only when it is asked for."""

    def __init__(self, places: Iterable[tuple[Documents, int]]) -> None:
        self._places = list(places)

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, at: int) -> Slotted: ...
    @overload
    def __getitem__(self, at: slice) -> "DocumentSequence": ...
    def __getitem__(self, at: int | slice) -> "Slotted | DocumentSequence":
        if isinstance(at, slice):
            return DocumentSequence(self._places[at])
        documents, row = self._places[at]
        return documents[row]


def in_roster_order(exam: Exam, skeleton_of: Callable[[FormGroup], str]) -> DocumentSequence:
    places: dict[int, tuple[Documents, int]] = {}
    for group in form_groups(exam):
        documents = group.columns.documents(skeleton_of(group))
        places |= {id(paper): (documents, row) for row, paper in enumerate(group.papers)}
    return DocumentSequence(places[id(paper)] for paper in printed_papers(exam))


def heading_context(exam: Exam) -> dict[str, object]:
    texts = {name: each for name, each in vars(exam.heading).items() if isinstance(each, str)}
    cleaned: dict[str, Any] = {name: without_slots(each) for name, each in texts.items()}
    heading = replace(exam.heading, **cleaned)
    return {
        "heading": heading,
        "layout": exam.layout,
        "page": exam.layout.page,
        "logo": _data_url(heading.logo) if heading.logo else "",
        "duration": duration(heading.minutes) if heading.minutes else "",
        "exam_name": exam_name(exam),
        "forms": len(exam.forms),
    }


def exam_name(exam: Exam) -> str:
    return " ".join(filter(None, (exam.heading.course_code, exam.heading.title)))


def duration(minutes: int) -> str:
    hours, rest = divmod(minutes, _MINUTES_AN_HOUR)
    return " ".join(counted(n, noun) for n, noun in ((hours, "hour"), (rest, "minute")) if n)


def _data_url(logo: bytes) -> str:
    with located(place="logo"):
        return read_picture(logo).data_url


def _seat(student: Student) -> str:
    places = (("room", student.extra.get("room")), ("row", student.row), ("seat", student.seat))
    text = ", ".join(f"{name}\xa0{value}" for name, value in places if value not in (None, ""))
    return text[:1].upper() + text[1:]
