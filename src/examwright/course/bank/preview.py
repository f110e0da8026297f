"""`preview`: a few variants of some templates on paper, each with its scheme."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from examwright.course.bank.question_bank import Bank
from examwright.course.bank.solutions import find_template
from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.exams.file_names import file_stems
from examwright.files.backups import keeping_backup
from examwright.printing import check_printing
from examwright.questions.model import Template
from examwright.questions.variants.allocation import Seed, draw
from examwright.questions.variants.extremes import extreme_variants
from examwright.render.booklet import print_booklet

USUAL_COUNT = 3
MOST_EXTREMES = 6
MOST_QUESTIONS = 500
_SEARCHED_FOR_EXTREMES = 1000


@dataclass(frozen=True)
class Preview:
    path: Path
    questions: int
    warnings: tuple[str, ...]


def preview_templates(
    course: Course,
    names: Sequence[str],
    *,
    count: int | None = None,
    seed: Seed = None,
    path: Path | None = None,
    extremes: bool = False,
    schemes: bool = True,
) -> Preview:
    """`names` are ids or files, and `count` is of variants for each."""
    if path and path.suffix.lower() != ".pdf":
        raise UserError("A preview is a PDF.", "End the name in .pdf.", file=str(path))
    if len(names) * (count or USUAL_COUNT) > MOST_QUESTIONS:
        cause = f"A preview holds at most {MOST_QUESTIONS} questions."
        raise UserError(cause, "Name fewer templates, or lower -n.")
    check_printing()
    bank = Bank(course)
    templates = [find_template(bank, name) for name in dict.fromkeys(names)]
    questions, captions, warnings = [], [], list(bank.warnings)
    for template in templates:
        if extremes:
            drawn = draw(template, _SEARCHED_FOR_EXTREMES, seed)
            variants = extreme_variants(template, drawn, count or MOST_EXTREMES)
        else:
            variants = draw(template, count or _usual_count(template), seed)
            if count and len(variants) < count:
                warnings.append(f"'{template.id}' has only {len(variants)} different variant(s).")
        for number, variant in enumerate(variants, 1):
            questions.append((template, variant))
            captions.append(f"{template.id}, variant {number} of {len(variants)}")
    stem = file_stems([templates[0].id.rpartition("/")[2]])[0] if len(templates) == 1 else "preview"
    path = path or course.output / "preview" / f"{stem}.pdf"
    with keeping_backup(path, warnings.extend):
        printed = print_booklet(
            "Preview",
            questions,
            path,
            solutions="after-each" if schemes else "none",
            course=course.folder,
            captions=captions,
        )
    return Preview(path, len(questions), (*warnings, *printed.warnings))


def _usual_count(template: Template) -> int:
    """Where nothing is drawn, further variants would only shuffle the options."""
    return USUAL_COUNT if any(len(axis) > 1 for axis in template.axes) else 1
