"""Each student's answers, with the reason for each mark and the worked solution."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cache, partial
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
from examwright.render.exam.sections import section_views
from examwright.render.markup import show_markdown
from examwright.render.pages import Layouts, shortened
from examwright.render.question_views import solved_question
from examwright.text.slots import Slotted

# Every student's sheet leaves room for the longest answer, so one essay must not set it.
_LONGEST_ANSWER, _LONGEST_WRITTEN, _LONGEST_REASON = 80, 400, 500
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
    """Each field stands for every student's own."""

    typed: Markup
    verdict: Markup
    marks: Markup
    reason: Markup


def print_feedback(
    exam: Exam,
    results: Sequence[Result],
    path: Path,
    *,
    course: Path | None = None,
    split: Sequence[Path] = (),
    progress: Callable[[int, int], None] | None = None,
) -> PrintResult:
    """`results` are of students who sat the exam, and `split` names a further file for each."""
    return print_documents(
        feedback_documents(exam, results, course),
        path,
        title=f"{exam_name(exam)}: feedback",
        double_sided=True,
        split=split,
        progress=progress,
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
            return AnswerView(
                each(lambda result: _typed(result.lines[label])),
                each(lambda result: _verdict(result.lines[label])),
                each(lambda result: _marks(result.lines[label])),
                each(lambda result: _reason(result.lines[label], plain)),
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


def _one_line(text: str, longest: int) -> str:
    return shortened("".join(filter(str.isprintable, " ".join(text.split()))), longest)


def _typed(line: ItemResult) -> str:
    is_written = line.place.item.part.is_written
    typed = _one_line(line.typed or "", _LONGEST_WRITTEN if is_written else _LONGEST_ANSWER)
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
    return _one_line(f"{line.reason} {line.feedback and plain(line.feedback)}", _LONGEST_REASON)
