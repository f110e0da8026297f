"""What a layout is told about a question: as it is set on the paper, and as it is solved.

`Markup` fields may hold slots, which stand for each student's own values.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from math import ceil
from typing import Generic, TypeVar

from markupsafe import Markup

from examwright.exams.model import Item, Piece, Question
from examwright.questions.answer_kinds import answer_of
from examwright.render.figures import show_figure
from examwright.render.markup import question as markup
from examwright.render.markup.columns import without_slots
from examwright.render.markup.filler import Filler
from examwright.render.markup.solution import givens_line, solutions

# Rough sizes on paper, which only decide whether a question may be cut across pages.
_LINE_MM, _RULED_LINE_MM, _PART_MM = 5.0, 8.0, 11.0
_CHARACTERS_A_LINE = 95
_KEPT_WHOLE_MM = 105.0
_TAG = re.compile("<[^>]*>")


@dataclass(frozen=True)
class SetPart:
    label: str  # "1a"
    letter: str  # "a"; empty if it is the question's only item
    kind: str  # the value of its `AnswerKind`
    marks: Decimal
    negative: Decimal
    ask: Markup
    lists: Markup
    how: str
    unit: str
    pairs: int
    lines: int


@dataclass(frozen=True)
class SetPiece:
    text: Markup
    figures: Markup
    tables: tuple[Markup, ...]
    parts: tuple[SetPart, ...]
    outcome: str
    bloom: str
    height_mm: float


@dataclass(frozen=True)
class SolvedPart:
    label: str
    letter: str
    kind: str
    marks: Decimal
    negative: Decimal
    ask: Markup
    answer: Markup
    solution: Markup


@dataclass(frozen=True)
class SolvedPiece:
    title: str
    id: str
    minutes: float
    marks: Decimal
    text: Markup
    givens: Markup
    parts: tuple[SolvedPart, ...]
    outcome: str
    bloom: str
    difficulty: str


PieceView = TypeVar("PieceView", SetPiece, SolvedPiece)


@dataclass(frozen=True)
class QuestionView(Generic[PieceView]):
    number: int
    marks: Decimal
    pieces: tuple[PieceView, ...]


def set_question(
    question: Question, filler_of: Callable[[Piece], Filler]
) -> QuestionView[SetPiece]:
    pieces = tuple(_set_piece(question, each, filler_of(each)) for each in question.pieces)
    return QuestionView(question.number, question.marks, pieces)


def solved_question(
    question: Question, filler_of: Callable[[Piece], Filler], mistake_credit: Decimal = Decimal(0)
) -> QuestionView[SolvedPiece]:
    pieces = (_solved_piece(question, x, filler_of(x), mistake_credit) for x in question.pieces)
    return QuestionView(question.number, question.marks, tuple(pieces))


def is_short(pieces: Sequence[SetPiece], ruled: bool) -> bool:
    """Whether moving all of it to the next page leaves only a small gap."""
    lines = sum(part.lines for piece in pieces for part in piece.parts) if ruled else 0
    return sum(each.height_mm for each in pieces) + lines * _RULED_LINE_MM <= _KEPT_WHOLE_MM


def _letter(question: Question, item: Item) -> str:
    return item.label.removeprefix(str(question.number))


def _set_piece(question: Question, piece: Piece, filler: Filler) -> SetPiece:
    stem, template = markup.stem(filler), piece.template
    parts = tuple(_set_part(question, item, filler) for item in piece.items)
    figures = (show_figure(each, filler.values[0]).height_mm for each in template.figures)
    height = (
        ceil(len(_TAG.sub("", stem.text)) / _CHARACTERS_A_LINE) * _LINE_MM
        + sum(figures)
        + sum(each.height_mm for each in stem.tables)
        + sum(_PART_MM + each.lists.count("<li>") * _LINE_MM for each in parts)
    )
    tables = tuple(Markup(each.html) for each in stem.tables)
    text, drawn = Markup(stem.text), Markup(stem.figures)
    return SetPiece(
        text, drawn, tables, parts, without_slots(piece.outcome), template.bloom, height
    )


def _set_part(question: Question, item: Item, filler: Filler) -> SetPart:
    asked, answer = markup.asked(filler, item.part), answer_of(item.part)
    return SetPart(
        label=item.label,
        letter=_letter(question, item),
        kind=item.part.answer_kind.value,
        marks=item.out_of,
        negative=item.negative,
        ask=Markup(asked.ask),
        lists=Markup(asked.lists),
        how=answer.instruction,
        unit=answer.unit,
        pairs=len(asked.left),
        lines=answer.lines,
    )


def _solved_piece(question: Question, piece: Piece, filler: Filler, credit: Decimal) -> SolvedPiece:
    template, solved = piece.template, solutions(filler, credit)
    parts = tuple(
        SolvedPart(
            label=item.label,
            letter=_letter(question, item),
            kind=item.part.answer_kind.value,
            marks=item.out_of,
            negative=item.negative,
            ask=Markup(markup.ask(filler, item.part)),
            answer=Markup(solved[item.part.name].answer),
            solution=Markup(solved[item.part.name].whole),
        )
        for item in piece.items
    )
    return SolvedPiece(
        title=template.title,
        id=template.id,
        minutes=template.minutes,
        marks=template.marks,
        text=Markup(markup.stem_text(filler)),
        givens=Markup(givens_line(filler)),
        parts=parts,
        outcome=piece.outcome,
        bloom=template.bloom,
        difficulty=template.difficulty,
    )
