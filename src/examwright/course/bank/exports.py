"""Exporting variants of templates, or of a blueprint's questions, to other systems."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from random import Random

from examwright.course.bank.export_markup import export_variant
from examwright.course.bank.question_bank import Bank
from examwright.course.bank.solutions import find_template
from examwright.course.exams.blueprints import bundled_blueprints, read_blueprint
from examwright.course.folder import Course
from examwright.errors import UserError, did_you_mean, located
from examwright.exams.blueprint.model import Blueprint
from examwright.exams.forms.assembly import assemble
from examwright.exams.model import Form
from examwright.exchange.exports import WRITERS
from examwright.exchange.exports.model import ExportTemplate, Quiz
from examwright.exchange.spreadsheets.writer import write_file
from examwright.files.text import decode_unicode, read_bytes
from examwright.files.toml import parse_toml
from examwright.questions.model import Template
from examwright.questions.template_file.sources import MAX_TEMPLATE_BYTES
from examwright.questions.variants.allocation import draw, fresh_seed, must_be_unique
from examwright.questions.variants.variant import Variant

MAX_QUESTIONS = 10_000
DEFAULT_TITLE = "examwright"
_TOKEN_LENGTH = 10


@dataclass(frozen=True)
class ExportReport:
    templates: int
    questions: int
    losses: tuple[str, ...]  # what the system cannot keep
    warnings: tuple[str, ...]


@dataclass
class _ExportSelection:
    title: str = DEFAULT_TITLE
    templates: dict[str, tuple[Template, Decimal]] = field(default_factory=dict)  # mistake credit
    losses: list[str] = field(default_factory=list)


def export(
    course: Course,
    system: str,
    names: Sequence[str],
    count: int,
    path: Path,
    *,
    seed: str | None = None,
) -> ExportReport:
    """Write variants to a file for another system.

    `names` are template ids, topics, template files or blueprints.
    """
    if system not in WRITERS:
        raise UserError(f"There is no format '{system}'.", did_you_mean(system, WRITERS))
    if path.suffix.lower() in (".toml", ".db"):
        mend = f"End the name in {'.xml' if system == 'moodle' else '.zip'}."
        raise UserError("An export must not take the place of such a file.", mend, file=str(path))
    seed = fresh_seed() if seed is None else seed
    bank, selection = Bank(course), _ExportSelection()
    for name in names:
        _select(course, bank, name, Random(seed), selection)
    if len(selection.templates) * count > MAX_QUESTIONS:
        cause = f"That is more than the limit of {MAX_QUESTIONS:,} questions in one export."
        raise UserError(cause, "Ask for fewer variants, or export in several files.")
    groups, warnings = [], list(bank.warnings)
    for name, (template, credit) in selection.templates.items():
        with located(file=template.source.origin or template.id):
            variants = _variants(template, count, seed)
            groups.append(
                ExportTemplate(
                    name, tuple(export_variant(template, each, credit) for each in variants)
                )
            )
        if len(variants) < count and must_be_unique(template):
            warnings.append(f"{name} has only {len(variants):,} different variants.")
    digest = hashlib.sha256(repr((selection.title, groups)).encode()).hexdigest()
    written = WRITERS[system](Quiz(selection.title, tuple(groups), f"q{digest[:_TOKEN_LENGTH]}"))
    write_file(path, written.content)
    questions = sum(len(group.variants) for group in groups)
    losses = tuple(dict.fromkeys([*written.losses, *selection.losses]))
    return ExportReport(len(groups), questions, losses, tuple(warnings))


def _variants(template: Template, count: int, seed: str) -> list[Variant]:
    """Up to `count` variants.

    No two alike. A question without numbers differs only in the order of its options.
    """
    drawn = draw(template, count, seed)
    return list({repr((each.givens, each.options)): each for each in drawn}.values())


def _select(
    course: Course, bank: Bank, name: str, random: Random, selection: _ExportSelection
) -> None:
    if name not in bank and _is_blueprint(course.folder / name, name):
        _select_blueprint(read_blueprint(course, name), bank, random, selection)
        return
    in_topic = bank.ids_under(name)
    for each in in_topic if in_topic and name not in bank else [name]:
        template = find_template(bank, each)
        selection.templates[template.id] = template, Decimal(0)


def _is_blueprint(path: Path, name: str) -> bool:
    for file in (path, Path(f"{path}.toml")):
        if file.is_file():
            with located(file=str(file)):
                text = decode_unicode(read_bytes(file, MAX_TEMPLATE_BYTES))
                return "step" not in parse_toml(text)
    return name in bundled_blueprints()


def _select_blueprint(
    blueprint: Blueprint, bank: Bank, random: Random, selection: _ExportSelection
) -> None:
    """The questions of its first form, numbered as on the paper."""
    has_picks = any(request.pick for request in blueprint.requests)
    summaries = bank.listing().summaries if has_picks else ()
    form = assemble(blueprint, summaries, bank.template, random)[0]
    selection.title = blueprint.heading.title
    for question in form.questions:
        for piece in question.pieces:
            number = piece.items[0].label if len(question.pieces) > 1 else question.number
            name = f"Q{number} {piece.template.id}"
            selection.templates[name] = piece.template, blueprint.rules.mistake_credit
    if lost := _paper_rules(blueprint, form):
        selection.losses.append(f"The blueprint's {', '.join(lost)}: set these in the quiz.")


def _paper_rules(blueprint: Blueprint, form: Form) -> list[str]:
    entries = (entry for section in form.sections for entry in section.entries)
    rules = {
        "time limit": blueprint.heading.minutes,
        "instructions": blueprint.heading.instructions,
        "other forms": blueprint.forms > 1,
        "choice of questions": any(section.answer_any for section in form.sections)
        or any(len(entry.alternatives) > 1 for entry in entries),
        "negative marks": any(request.negative for request in blueprint.requests),
        "credit for slips": blueprint.rules.slip_credit,
    }
    return [name for name, is_used in rules.items() if is_used]
