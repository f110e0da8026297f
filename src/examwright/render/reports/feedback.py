"""Each student's answers, with the reason for each mark and the worked solution."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, partial
from math import ceil
from pathlib import Path

from markupsafe import Markup

from examwright.exams.model import Exam
from examwright.grading.totals import ItemResult, Result
from examwright.printing import PrintResult, print_documents
from examwright.questions.marks import format_marks
from examwright.render.exam.form_groups import (
    FormGroup,
    exam_name,
    heading_context,
    in_roster_order,
)
from examwright.render.exam.papers import question_name
from examwright.render.exam.sections import section_views
from examwright.render.markup import show_markdown
from examwright.render.markup.direction import RIGHT_TO_LEFT
from examwright.render.pages import Layouts
from examwright.render.question_views import solved_question
from examwright.text.direction import isolated, reads_right_to_left
from examwright.text.slots import Slotted

# Students who share a layout all get room for the longest text among them, and each further
# layout is slow. So they share one where their texts are within this many lines of each other.
_MOST_BLANK_LINES = 7
_CHARACTERS_A_LINE = 85
_BLANK_LINES = re.compile(r"\n{3,}")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
_VERDICTS = {
    "correct": "Correct",
    "follow-through": "Follow-through",
    "wrong": "Wrong",
    "blank": "Blank",
    "review": "Not marked yet",
    "manual": "",
}


@dataclass(frozen=True)
class AnswerView:
    """An item's answer and mark for a layout. Each field stands for every student's own."""

    typed: Markup
    verdict: Markup
    marks: Markup
    reason: Markup
    #: The class "long", where the answer and its reason may run on to another page.
    length: Markup


def print_feedback(
    exam: Exam,
    results: Sequence[Result],
    path: Path,
    *,
    course: Path | None = None,
    split: Sequence[Path] = (),
    progress: Callable[[int, int], None] | None = None,
) -> PrintResult:
    """Print the feedback of those who sat the exam. `split` names a further file for each."""
    return print_documents(
        feedback_documents(exam, results, course),
        path,
        title=f"{exam_name(exam)}: feedback",
        double_sided=True,
        split=split,
        progress=progress,
        name_place=partial(question_name, exam, [result.paper for result in results]),
    )


def feedback_documents(
    exam: Exam, results: Sequence[Result], course: Path | None = None
) -> Sequence[Slotted]:
    layouts, context = Layouts(course), heading_context(exam)
    by_code = {result.paper.code: result for result in results}
    plain = cache(partial(show_markdown, inline=True, plain=True))

    def skeleton(group: FormGroup) -> str:
        def each(text_of: Callable[[Result], str]) -> Markup:
            return group.each(lambda paper: text_of(by_code[paper.code]))

        def answer(label: str) -> AnswerView:
            lines = [by_code[paper.code].lines[label] for paper in group.papers]
            typed, reasons = list(map(_typed, lines)), [_reason(line, plain) for line in lines]
            are_long = (any(map(_size_class, texts)) for texts in zip(typed, reasons, strict=True))
            return AnswerView(
                _whole(group, typed),
                each(lambda result: _verdict(result.lines[label])),
                each(lambda result: _marks(result.lines[label])),
                _whole(group, reasons),
                Markup(group.columns.markup([Slotted("long" * each) for each in are_long])),
            )

        credit = exam.rules.mistake_credit
        solved = partial(solved_question, filler_of=group.filler, mistake_credit=credit)
        return layouts.render(
            "feedback.html",
            **context,
            student=group.student(),
            total=each(_total),
            remark=each(_remark),
            sections=section_views(group.form, solved),
            answers={x.label: answer(x.label) for q in group.form.questions for x in q.items},
        )

    papers = tuple(replace(result.paper, on_roster=True) for result in results)
    return in_roster_order(replace(exam, papers=papers), skeleton)


def _signed(marks: Decimal) -> str:
    return format_marks(marks).replace("-", "−")


def _total(result: Result) -> str:
    share = "" if result.percent is None else f" ({result.percent:z.1f}\xa0%)".replace("-", "−")
    return f"{_signed(result.total or Decimal(0))} out of {format_marks(result.out_of)}{share}"


def _remark(result: Result) -> str:
    labels = ", ".join(line.label for line in result.pending)
    return labels and f"This total is not final. Still to be marked: {labels}."


def _whole(group: FormGroup, texts: Sequence[str]) -> Markup:
    """Each student's text with its line breaks. A long one is a block, in a layout of its size."""
    tags = [Slotted(_opening_tag(text)) for text in texts]
    return Markup(f"{group.columns.markup(tags)}{group.columns.text(texts)}</span>")


def _opening_tag(text: str) -> str:
    if not (size := _size_class(text)):
        return '<span class="as-typed">'
    direction = RIGHT_TO_LEFT if reads_right_to_left(text) else ""
    return f'<span class="as-typed long" data-size="{size}"{direction}>'


def _size_class(text: str) -> int:
    lines = sum(ceil(len(line) / _CHARACTERS_A_LINE) or 1 for line in text.split("\n"))
    return lines // _MOST_BLANK_LINES


def _tidied(text: str) -> str:
    """The text without control characters, and with at most one blank line at a time."""
    lines = (_CONTROL.sub("", line).rstrip() for line in text.splitlines())
    return _BLANK_LINES.sub("\n\n", "\n".join(lines)).strip()


def _typed(line: ItemResult) -> str:
    typed = _tidied(line.typed or "")
    return typed or ("on your paper" if "written" in line.automatic.flags else "none")


def _verdict(line: ItemResult) -> str:
    if line.is_passed_over:
        return "Not attempted."
    verdict = "Partly right" if "part-credit" in line.flags else _VERDICTS[line.verdict]
    return verdict and f"{verdict}."


def _marks(line: ItemResult) -> str:
    if line.is_dropped:
        return "dropped"
    earned = "?" if line.is_pending else _signed(line.marks)
    return (
        f"{earned} / {format_marks(line.out_of)}"
        if line.counts or line.is_pending
        else f"({earned})"
    )


def _reason(line: ItemResult, plain: Callable[[str], str]) -> str:
    if line.is_passed_over:
        return "Other questions count in its place."
    # An author's remark may read the other way from the words before it.
    return _tidied(f"{line.reason} {isolated(line.feedback and plain(line.feedback))}")
