"""Looking over an exam before it is issued, as a second examiner would."""

from collections.abc import Iterator, Sequence

import numpy as np

from examwright.errors import UserError
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.model import Exam, Piece
from examwright.formulas.numbers import to_figures
from examwright.questions.checks.unit_warnings import unit_warnings
from examwright.questions.dependencies import distinguishing_givens, unshown_givens
from examwright.questions.marks import format_marks
from examwright.questions.model import Template
from examwright.questions.tolerances import STUDENT_FIGURES
from examwright.questions.variants.allocation import must_be_unique
from examwright.questions.variants.variant import Variant

_SAMPLE = 10


def check_exam(exam: Exam, blueprint: Blueprint) -> list[str]:
    """Warnings about an exam. A question that cannot be answered as printed is an error."""
    warnings = list(_uneven_choices(exam, blueprint))
    for number, form in enumerate(exam.forms):
        papers = [paper for paper in exam.papers if paper.form == number]
        for piece in form.pieces:
            variants = [paper.variants[piece.index] for paper in papers]
            warnings += [*_unshown(piece, variants, blueprint), *_too_tight(piece, variants)]
            warnings += (f"{piece.template.id}: {x}" for x in unit_warnings(piece.template))
    items = [item for form in exam.forms for each in form.questions for item in each.items]
    if any(each.negative for each in blueprint.requests) and not any(x.negative for x in items):
        warnings.append("Negative marks are set, but only choice items take them and none has any.")
    return list(dict.fromkeys(warnings))


def repeat_warnings(exam: Exam) -> list[str]:
    """A warning for each template whose givens some students share."""
    found: dict[str, dict[tuple[object, ...], set[str]]] = {}
    for number, form in enumerate(exam.forms):
        papers = [paper for paper in exam.papers if paper.form == number]
        for piece in (each for each in form.pieces if must_be_unique(each.template)):
            names = distinguishing_givens(piece.template)
            holders = found.setdefault(piece.template.id, {})
            for paper in papers:
                givens = tuple(map(paper.variants[piece.index].givens.get, names))
                holders.setdefault(givens, set()).add(paper.code)
    return [
        f"Givens of '{template_id}' repeat: {len(set().union(*holders.values()))} students"
        f" share {len(holders)} variant(s)."
        for template_id, holders in found.items()
        if any(len(codes) > 1 for codes in holders.values())
    ]


def _uneven_choices(exam: Exam, blueprint: Blueprint) -> Iterator[str]:
    for number, section in enumerate(exam.forms[0].sections, 1):
        marks = sorted({entry.marks for entry in section.entries})
        if section.answer_any and len(marks) > 1:
            yield (
                f"{blueprint.file}: section {number}: Students choose among questions worth"
                f" {', '.join(map(format_marks, marks))} marks, so not every choice can earn full"
                " marks. marks_each makes them equal."
            )


def _unshown(piece: Piece, variants: Sequence[Variant], blueprint: Blueprint) -> Iterator[str]:
    template = piece.template
    # Text that has no condition in it shows the same givens to everyone.
    asks = [template.text, *(step.ask for step in template.steps if step.ask)]
    may_differ = any("{%" in each.text or " if " in each.text for each in asks)
    looked_at = variants if may_differ else variants[:_SAMPLE]
    unshown = {name for variant in looked_at for name in unshown_givens(template, variant)}
    for name in sorted(unshown):
        said = f"The key of '{template.id}' needs '{name}', which the paper never shows."
        mend = f"Put {{{{ {name} }}}} in the template's text"
        mend += ", or keep the part that states it." if template.changes.parts else "."
        if name in _varying(template):
            place = blueprint.requests[piece.request].place
            raise UserError(said, mend, file=blueprint.file, place=place)
        yield f"{said} It is a constant, so students must know it. If they may not: {mend}"


def _too_tight(piece: Piece, variants: Sequence[Variant]) -> Iterator[str]:
    """Warnings of authors' tolerances that refuse the three figures which a paper asks for."""
    if not piece.template.has_first_rules:
        return  # the paper states the precision that each item needs
    for name, step in piece.template.numeric_steps.items():
        if step.ask and not step.choices and step.tolerance.kind in ("absolute", "relative"):
            keys = np.array([each.bands[name][0].value for each in variants])
            written = to_figures(keys, STUDENT_FIGURES).tolist()
            if not all(each.accepts(name, x) for each, x in zip(variants, written, strict=True)):
                yield (
                    f"The tolerance of '{name}' in '{piece.template.id}' marks a right answer"
                    " given to three figures wrong. Widen it, or make sure that the question"
                    " says how many figures it wants."
                )


def _varying(template: Template) -> set[str]:
    columns = (column for axis in template.axes for column in axis.columns.items())
    names = {name for name, values in columns if len(set(values)) > 1}
    for name, given in template.givens.items():
        if given.formula and names.intersection(given.formula.inputs):
            names.add(name)
    return names
