"""From a template's source to a checked template."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from examwright.errors import UserError, did_you_mean, located
from examwright.files.toml import parse_toml, strings_in, validated
from examwright.formulas.evaluation import cost
from examwright.formulas.formula import Formula, compile_formula
from examwright.formulas.tables import Table
from examwright.questions.dependencies import answer_formulas
from examwright.questions.model import Changes, Example, NumericStep, Source, Template
from examwright.questions.template_file.attachments import compile_figure, compile_tables
from examwright.questions.template_file.exam_changes import apply_changes, with_givens
from examwright.questions.template_file.fileformat import ExampleEntry, TemplateFile
from examwright.questions.template_file.givens import compile_givens
from examwright.questions.template_file.steps import StepCompiler
from examwright.questions.text.wording import Wording
from examwright.text.slots import SLOT

MAX_COST = 60_000
MINUTES_PER_MARK = 1.5
DEFAULT_TOPIC = "general"
UNCHANGED = Changes()


def load_template(source: Source, changes: Changes = UNCHANGED) -> Template:
    """Check everything that can be checked without drawing, and pose it as `changes` asks."""
    file = source.origin or source.id
    with located(file=file):
        data = parse_toml(source.text)
        _check_characters(data)
        template = _compile(source, validated(TemplateFile, data), changes)
    if changes.given:
        # A fault from here on is the blueprint's, and the caller knows its file and place.
        changed = validated(TemplateFile, with_givens(data, changes.given))
        template = replace(_compile(source, changed, changes), examples=())
    return apply_changes(template, changes)


def _check_characters(data: Any) -> None:
    for each in strings_in(data):
        if SLOT.search(each):
            raise UserError("It holds a private-use character.", "Remove it.")
        if any(code in each for code in "\b\f\0"):
            cause = f"The text {each[:40]!r} holds a control character."
            raise UserError(cause, "Put text that has a backslash between single quotes.")


def _compile(source: Source, entries: TemplateFile, changes: Changes) -> Template:
    tables = compile_tables(source, entries.table)
    givens, axes = compile_givens(entries.given, tables)
    compiler = StepCompiler(source, givens, tables, entries.step, changes.tolerance_rules)
    steps = tuple(map(compiler.compile, entries.step))
    require = []
    for line in entries.require:
        with located(place=f'require "{line[:60]}"'):
            require.append(compile_formula(line, compiler.units, None, tables))
    words = compiler.vocabulary(for_students=True)
    folder, _, _ = source.id.rpartition("/")
    template = Template(
        source=source,
        changes=UNCHANGED,
        title=entries.title,
        topic=entries.topic or folder.partition("/")[0] or DEFAULT_TOPIC,
        bloom=entries.bloom,
        difficulty=entries.difficulty,
        minutes=0,
        text=Wording(entries.text.strip(), words, source.origin or source.id, "text"),
        figures=tuple(compile_figure(each, source, words, "figure") for each in entries.figure),
        tables=(),
        givens=givens,
        axes=axes,
        require=tuple(require),
        steps=steps,
        examples=(),
        few_variants=entries.few_variants,
    )
    _check_whole(template)
    return replace(
        template,
        minutes=entries.minutes or float(template.marks) * MINUTES_PER_MARK,
        tables=_printed_tables(template, entries.print_tables, tables),
        examples=tuple(_example(template, n, x) for n, x in enumerate(entries.example, 1)),
    )


def _check_whole(template: Template) -> None:
    if not template.parts:
        raise UserError("No step is asked.", 'Add ask = "..." to the steps that students answer.')
    for part in template.parts:
        if not part.marks:
            cause = "It is asked but worth no marks."
            raise UserError(cause, "Give it marks.", place=f"step '{part.name}'")
    if sum(cost(formula.tree) for formula in _all_formulas(template)) > MAX_COST:
        raise UserError("Its formulas would take too long to work out.", "Use fewer roots.")


def _all_formulas(template: Template) -> Iterator[Formula]:
    yield from template.require
    yield from (given.formula for given in template.givens.values() if given.formula)
    for step in template.steps:
        yield from answer_formulas(step)
        if isinstance(step, NumericStep):
            yield from (mistake.formula for mistake in step.mistakes)


def _printed_tables(
    template: Template, names: list[str] | None, tables: Mapping[str, Table]
) -> tuple[Table, ...]:
    if names is None:
        formulas = (formula for step in template.steps for formula in answer_formulas(step))
        names = [table.name for formula in formulas for table in formula.tables]
    for name in names:
        if name not in tables:
            cause = f"There is no table '{name}'."
            raise UserError(cause, did_you_mean(name, tables), place="print_tables")
    return tuple(tables[name] for name in dict.fromkeys(names))


def _example(template: Template, number: int, entry: ExampleEntry) -> Example:
    for what, names, known in (
        ("a given", entry.givens, template.givens),
        ("a numeric step", entry.answers, template.numeric_steps),
    ):
        for name in names:
            if name not in known:
                mend = did_you_mean(name, known)
                raise UserError(f"'{name}' is not {what}.", mend, place=f"example {number}")
    return Example(entry.givens, entry.answers)
