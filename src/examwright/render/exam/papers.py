"""Each student's paper and scheme. A layout is rendered once for all who sit a form."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from examwright.exams.model import Exam, Paper
from examwright.printing import PrintResult, print_documents
from examwright.render.exam.form_groups import (
    FormGroup,
    exam_name,
    heading_context,
    in_roster_order,
    printed_papers,
)
from examwright.render.exam.sections import section_views
from examwright.render.pages import Layouts
from examwright.render.question_views import is_short, set_question, solved_question
from examwright.text.slots import Slotted

CountProgress = Callable[[int, int], None]


def print_papers(
    exam: Exam,
    path: Path,
    *,
    course: Path | None = None,
    split: Sequence[Path] = (),
    progress: CountProgress | None = None,
) -> PrintResult:
    """Print the papers of all on the roster. `split` names a further file for each."""
    return _print(exam, paper_documents(exam, course), path, exam_name(exam), split, progress)


def print_schemes(
    exam: Exam,
    path: Path,
    *,
    course: Path | None = None,
    split: Sequence[Path] = (),
    progress: CountProgress | None = None,
) -> PrintResult:
    title = f"{exam_name(exam)}: marking schemes"
    return _print(exam, scheme_documents(exam, course), path, title, split, progress)


def _print(
    exam: Exam,
    documents: Sequence[Slotted],
    path: Path,
    title: str,
    split: Sequence[Path],
    progress: CountProgress | None,
) -> PrintResult:
    return print_documents(
        documents,
        path,
        title=title,
        double_sided=True,
        split=split,
        progress=progress,
        name_place=partial(question_name, exam, printed_papers(exam)),
    )


def question_name(exam: Exam, papers: Sequence[Paper], student: int, place: str) -> str:
    """The "question 3" of a student's paper, with its form and its templates' ids."""
    form = exam.forms[papers[student].form]
    in_form = f" of form {form.name}" if exam.forms[1:] else ""
    for question in form.questions:
        if place == f"question {question.number}":
            return f"{place}{in_form} ({', '.join(each.template.id for each in question.pieces)})"
    return place


def paper_documents(exam: Exam, course: Path | None = None) -> Sequence[Slotted]:
    """Each student's paper as HTML with slots.

    A paper's layout is never handed an answer, nor a template's title or id.
    """
    layouts, context = Layouts(course), heading_context(exam)

    def skeleton(group: FormGroup) -> str:
        form = group.form
        return layouts.render(
            "paper.html",
            **context,
            student=group.student(),
            marks=form.marks,
            sections=section_views(form, partial(set_question, filler_of=group.filler)),
            kinds={
                item.part.answer_kind.value
                for question in form.questions
                for item in question.items
            },
            decimal_mark=exam.rules.decimal_mark,
            is_short=is_short,
        )

    return in_roster_order(exam, skeleton)


def scheme_documents(exam: Exam, course: Path | None = None) -> Sequence[Slotted]:
    layouts, context = Layouts(course), heading_context(exam)
    credit = exam.rules.mistake_credit

    def skeleton(group: FormGroup) -> str:
        form = group.form
        solved = partial(solved_question, filler_of=group.filler, mistake_credit=credit)
        return layouts.render(
            "scheme.html",
            **context,
            student=group.student(),
            form=form.name,
            marks=form.marks,
            sections=section_views(form, solved),
            kinds={
                item.part.answer_kind.value
                for question in form.questions
                for item in question.items
            },
            rules=exam.rules,
        )

    return in_roster_order(exam, skeleton)
