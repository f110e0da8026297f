"""A variant as HTML that needs no style sheet, with its figures as files."""

import hashlib
import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from html import escape
from typing import assert_never

import numpy as np

from examwright.exchange.exports.model import (
    PICTURE_PATH,
    ExportAnswer,
    ExportEssay,
    ExportMistake,
    ExportNumber,
    ExportOption,
    ExportOptions,
    ExportPairs,
    ExportPart,
    ExportPicture,
    ExportVariant,
)
from examwright.formulas.numbers import to_figures
from examwright.questions.acceptance import STUDENT_FIGURES, half_unit
from examwright.questions.mistakes import known_mistakes, mistaken_answers
from examwright.questions.model import (
    AnswerKind,
    Figure,
    NumericStep,
    Part,
    Template,
    WrittenStep,
)
from examwright.questions.solver import columns_of
from examwright.questions.variants.options import letter, option_feedback
from examwright.questions.variants.variant import Band, Variant
from examwright.render.figures import figure_file
from examwright.render.markup import (
    ShownPart,
    show_givens,
    show_markdown,
    show_question,
    show_solution,
)

_FIGURE = re.compile(r"<figure\b.*?(?:<figcaption>(.*?)</figcaption>)?</figure>", re.DOTALL)
_MARKS = re.compile(r'<span class="marks">([^<]*)</span>')
_OPTIONS = re.compile(r'<ol class="options[^>]*>(.*?)</ol>', re.DOTALL)
_CLASSES = re.compile(r'(<\w+[^<>]*?) class="[^"]*"')
_NAME_LENGTH = 16


def export_variant(template: Template, variant: Variant, mistake_credit: Decimal) -> ExportVariant:
    """One variant, ready for any writer.

    `mistake_credit` is for the known mistakes that set none of their own.
    """
    question, solutions = show_question(template, variant), show_solution(template, variant)
    pictures: dict[str, ExportPicture] = {}
    stem = _portable(question.stem, template.figures, variant, pictures)
    parts = []
    for at, part in enumerate(template.parts):
        sketches = part.step.sketches if isinstance(part.step, WrittenStep) else ()
        shown = question.parts[part.name]
        parts.append(
            ExportPart(
                letter(at).lower() if len(template.parts) > 1 else "",
                _portable(shown.ask, (), variant, pictures),
                part.marks,
                _answer(template, variant, part, shown, mistake_credit),
                _portable(solutions[part.name].whole, sketches, variant, pictures),
            )
        )
    givens = _portable(show_givens(template, variant), (), variant, pictures)
    return ExportVariant(stem, givens, tuple(parts), tuple(pictures.values()))


def _portable(
    html: str, figures: Sequence[Figure], variant: Variant, pictures: dict[str, ExportPicture]
) -> str:
    waiting = iter(figures)

    def as_file(found: re.Match[str]) -> str:
        file = figure_file(next(waiting), variant.values)
        # Named by content: equal figures are stored once, and no name hints at an answer.
        name = hashlib.sha256(file.content).hexdigest()[:_NAME_LENGTH] + file.suffix
        pictures[name] = ExportPicture(name, file.content)
        size = f'width="{file.width_px}" height="{file.height_px}"'
        caption = f"<br>{found[1]}" if found[1] else ""
        return f'<p><img {PICTURE_PATH}{name}" alt="{escape(file.alt)}" {size}>{caption}</p>'

    html = _MARKS.sub(r"[\1] ", _OPTIONS.sub(_lettered, _FIGURE.sub(as_file, html)))
    html = html.replace("<table>", '<table border="1" cellpadding="4">')
    return _CLASSES.sub(r"\1", html)


def _lettered(options: re.Match[str]) -> str:
    entries = re.findall("<li>(.*?)</li>", options[1], re.DOTALL)
    return f"<p>{'<br>'.join(f'{letter(at)}. {each}' for at, each in enumerate(entries))}</p>"


def _answer(
    template: Template, variant: Variant, part: Part, shown: ShownPart, credit: Decimal
) -> ExportAnswer:
    match part.answer_kind:
        case AnswerKind.NUMBER:
            return _number(template, variant, part.step_as(NumericStep), shown.unit, credit)
        case AnswerKind.CHOICE | AnswerKind.SEVERAL:
            options = _options(template, variant, part, shown)
            return ExportOptions(options, several=part.answer_kind is AnswerKind.SEVERAL)
        case AnswerKind.MATCHING:
            plain = show_question(template, variant, plain=True).parts[part.name]
            return ExportPairs(shown.left, plain.options, variant.options[part.name].correct)
        case AnswerKind.WRITTEN:
            return ExportEssay(part.step_as(WrittenStep).lines)
        case unknown:
            assert_never(unknown)


def _options(
    template: Template, variant: Variant, part: Part, shown: ShownPart
) -> tuple[ExportOption, ...]:
    printed, options = variant.options[part.name], []
    for at, text in enumerate(shown.options):
        remark = show_markdown(option_feedback(template, part.step, printed, at), inline=True)
        options.append(ExportOption(text, at in printed.correct, remark))
    return tuple(options)


def _number(
    template: Template, variant: Variant, step: NumericStep, unit: str, credit: Decimal
) -> ExportNumber:
    mistakes = _mistakes(template, variant, step, credit)
    accepted = [*variant.bands[step.name], *(x.band for x in mistakes if x.credit == 1)]
    if step.period:
        accepted += [x for band in accepted for x in _in_other_periods(band, step.period)]
    wrong = tuple(each for each in mistakes if each.credit < 1)
    return ExportNumber(unit, tuple(accepted), wrong, has_period=bool(step.period))


def _in_other_periods(band: Band, period: float) -> Iterator[Band]:
    """The band one period up and down, and in the period from zero, also to three figures."""
    for count in sorted({-1, 1, -math.floor(band.value / period)} - {0}):
        shifted = Band(*(each + count * period for each in band))
        yield shifted
        ends = to_figures(np.array(shifted), STUDENT_FIGURES).tolist()
        rounded = (x for x in dict.fromkeys(ends) if band.holds(x, period) and not shifted.holds(x))
        yield from (Band(each, each, each) for each in rounded)


def _mistakes(
    template: Template, variant: Variant, step: NumericStep, credit: Decimal
) -> tuple[ExportMistake, ...]:
    key = variant.bands[step.name][0]
    answers = mistaken_answers(template, step.name, columns_of(template, [variant]), 1)
    mistakes = []
    for known, answer in zip(known_mistakes(template, step.name), answers, strict=True):
        value, mistake = float(answer[0]), known.mistake
        if math.isfinite(value) and not variant.accepts(step.name, value):
            margin = (key.high - key.low) / 2
            if key.value and step.tolerance.kind != "absolute":
                margin *= abs(value / key.value)
            if step.tolerance.kind == "automatic" and not float(value).is_integer():
                margin = max(margin, float(half_unit(np.array(value))))
            share = credit if mistake.credit is None else mistake.credit
            feedback = show_markdown(mistake.says, inline=True)
            mistakes.append(
                ExportMistake(Band(value, value - margin, value + margin), feedback, share)
            )
    return tuple(mistakes)
