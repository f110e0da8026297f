"""One student's paper, arranged for a page."""

import threading
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal

from markupsafe import Markup

from examwright.exams.model import Exam, Item, Paper, Piece, Question, Section
from examwright.render.exam.sections import SectionView, section_views
from examwright.render.markup import show_question, show_solution
from examwright.render.question_views import QuestionView, SetPiece
from examwright.web.answer_boxes import AnswerBox, box_for

_BUILDING = threading.Lock()  # or each of the first to arrive would compile the same figures


@dataclass(frozen=True)
class PageItem:
    lead: str  # "(a)"; empty if it is the question's only item
    marks: Decimal
    negative: Decimal  # zero if its section states the penalty
    box: AnswerBox
    solution: Markup  # empty unless solutions were asked for


@dataclass(frozen=True)
class PagePiece:
    stem: Markup
    items: list[PageItem]


@dataclass(frozen=True)
class PageQuestion:
    number: int
    marks: Decimal
    pieces: list[PagePiece]


@dataclass(frozen=True)
class PageSection:
    title: str
    rubric: str  # Markdown
    rules: str
    marks: Decimal
    entries: list[list[PageQuestion]]  # either/or alternatives together


@dataclass(frozen=True)
class PagePaper:
    """A paper as a page shows it. It holds no template, whose title or key might leak."""

    sections: list[PageSection]
    marks: Decimal

    @property
    def questions(self) -> list[PageQuestion]:
        return [each for section in self.sections for entry in section.entries for each in entry]

    @property
    def kinds(self) -> set[str]:
        pieces = (piece for question in self.questions for piece in question.pieces)
        return {item.box.kind for piece in pieces for item in piece.items}


def page_paper(
    exam: Exam, paper: Paper, typed: Mapping[str, str], *, solutions: bool = False
) -> PagePaper:
    form, builder = exam.forms[paper.form], _PageBuilder(exam, paper, typed, solutions)
    views = section_views(form, _without_pieces)
    with _BUILDING:
        return PagePaper(list(map(builder.section, form.sections, views)), form.marks)


def _without_pieces(question: Question) -> QuestionView[SetPiece]:
    """A question with no pieces, as only the headings of the printed sections are wanted."""
    return QuestionView(question.number, question.marks, ())


@dataclass(frozen=True)
class _PageBuilder:
    exam: Exam
    paper: Paper
    typed: Mapping[str, str]
    with_solutions: bool

    def section(self, section: Section, view: SectionView[SetPiece]) -> PageSection:
        entries = [
            [self._question(each, not view.penalty) for each in entry.alternatives]
            for entry in section.entries
        ]
        rules = f"{view.choice} {view.penalty}".strip()
        return PageSection(view.title, view.rubric, rules, view.marks, entries)

    def _question(self, question: Question, states_negative: bool) -> PageQuestion:
        pieces = list(self._pieces(question, states_negative))
        return PageQuestion(question.number, question.marks, pieces)

    def _pieces(self, question: Question, states_negative: bool) -> Iterator[PagePiece]:
        for piece in question.pieces:
            variant, solved = self.paper.variants[piece.index], self._solutions(piece)
            shown, mark = show_question(piece.template, variant), self.exam.rules.decimal_mark
            items = [
                PageItem(
                    _lead(question, item),
                    item.out_of,
                    item.negative * states_negative,
                    box_for(
                        item,
                        shown.parts[item.part.name],
                        variant,
                        self.typed.get(item.label, ""),
                        mark,
                    ),
                    Markup(solved.get(item.part.name, "")),
                )
                for item in piece.items
            ]
            yield PagePiece(Markup(shown.stem), items)

    def _solutions(self, piece: Piece) -> dict[str, str]:
        if not self.with_solutions:
            return {}
        solved = show_solution(piece.template, self.paper.variants[piece.index])
        return {name: each.whole for name, each in solved.items()}


def _lead(question: Question, item: Item) -> str:
    letter = item.label.removeprefix(str(question.number))
    return letter and f"({letter})"
