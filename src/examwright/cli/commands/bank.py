"""Looking through the bank, and adding to it."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import click

from examwright.cli.output import echo_json_rows, echo_table, warn
from examwright.errors import UserError, did_you_mean
from examwright.text.plurals import counted

if TYPE_CHECKING:
    from examwright.exams.forms.summaries import Summary

# As in questions.model, which is too slow to import for --help.
KINDS = ("numeric", "choice", "written")
BLOOM_LEVELS = ("remember", "understand", "apply", "analyse", "evaluate", "create")
DIFFICULTIES = ("easy", "medium", "hard")

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _filter(name: str, values: tuple[str, ...]) -> Callable[[_Command], _Command]:
    choice = click.Choice(values, case_sensitive=False)
    return click.option(name, type=choice, multiple=True, help="Only these; may be repeated.")


@click.group()
def bank() -> None:
    """Look through, add to and check the question bank.

    Example: examwright bank list --topic shafts
    """


@bank.command("list")
@click.argument("words", nargs=-1)
@click.option("--topic", multiple=True, help="Only this topic; may be repeated.")
@_filter("--kind", KINDS)
@_filter("--bloom", BLOOM_LEVELS)
@_filter("--difficulty", DIFFICULTIES)
@click.option("--search", "searched", multiple=True, metavar="WORDS", help="The same as WORDS.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def list_templates(
    db: str | None,
    words: tuple[str, ...],
    topic: tuple[str, ...],
    kind: tuple[str, ...],
    bloom: tuple[str, ...],
    difficulty: tuple[str, ...],
    searched: tuple[str, ...],
    as_json: bool,
) -> None:
    """List the templates, or those whose id, title or question holds all of WORDS.

    Example: examwright bank list --kind numeric --difficulty easy torque
    """
    from examwright.course.bank.question_bank import Bank, search
    from examwright.course.drills.withheld import is_withheld, list_withheld
    from examwright.course.folder import open_course

    with open_course(db) as course:
        templates = Bank(course)
        listing, rules = templates.listing(), list_withheld(course)
    warn([*listing.broken.values(), *templates.warnings])
    known = [each.casefold() for each in listing.topics]
    for name in (each for each in topic if each.casefold() not in known):
        warn([UserError(f"There is no topic '{name}'.", did_you_mean(name, known, listed=40))])
    found = search(
        listing.summaries,
        topics=topic,
        kinds=kind,
        blooms=bloom,
        difficulties=difficulty,
        words=words + searched,
    )
    withheld = {each.id for each in found if is_withheld(rules, each.id, each.topic)}
    if as_json:
        echo_json_rows(
            _details(each, templates.origin(each.id)) | {"withheld": each.id in withheld}
            for each in found
        )
        return
    if found:
        lines = (_line(each, each.id in withheld) for each in found)
        echo_table(("Id", "Kind", "Bloom", "Difficulty", "Marks", "Title"), lines)
    click.echo(f"{len(found)} of {len(listing.summaries)} templates.", err=True)


@bank.command()
@click.argument("template_id", metavar="ID")
@click.option("--seed", help="Show another sample.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def show(db: str | None, template_id: str, seed: str | None, as_json: bool) -> None:
    """Show a sample question from a template, with its working.

    Example: examwright bank show shafts/power-and-twist
    """
    from examwright.course.bank.question_bank import Bank
    from examwright.course.bank.samples import sample_of
    from examwright.course.folder import open_course

    with open_course(db) as course:
        templates = Bank(course)
        sample = sample_of(templates, template_id, seed)
    warn(templates.warnings)
    about, origin = sample.summary, templates.origin(template_id)
    if as_json:
        click.echo(json.dumps(_details(about, origin) | sample.to_json(), indent=2))
        return
    marks, minutes = f"{float(about.marks):g}", f"{about.minutes:g}"
    click.secho(f"{about.id}: {about.title}", bold=True)
    click.echo(
        f"{about.topic}, {about.kind}, {about.bloom}, {about.difficulty};"
        f" {counted(marks, 'mark')}, {counted(minutes, 'minute')}; {origin}"
    )
    if about.few_variants:
        click.echo(f"Few variants: {about.few_variants}")
    click.echo(f"\n{sample.question}")
    for name, solution in sample.solutions.items():
        click.secho(f"\nSolution of part '{name}'", bold=True)
        click.echo(solution)


@bank.command()
@click.argument(
    "paths", metavar="FILE_OR_FOLDER...", nargs=-1, required=True, type=click.Path(path_type=Path)
)
@click.option("--id", "template_id", default="", help="Its id, in place of FOLDER/NAME.")
@click.pass_obj
def add(db: str | None, paths: tuple[Path, ...], template_id: str) -> None:
    """Check templates and store them, all or none; or import Moodle XML or GIFT.

    Example: examwright bank add ~/statics/beam.toml
    """
    from examwright.course.bank.added_templates import add_templates
    from examwright.course.bank.imports import import_questions, is_question_export
    from examwright.course.folder import open_course

    exports = [path for path in paths if is_question_export(path)]
    if exports and (template_id or len(exports) < len(paths)):
        cause = "An import does not go with --id or with template files."
        raise UserError(cause, "Add it by itself.", file=str(exports[0]))
    with open_course(db) as course:
        for path in exports:
            imported = import_questions(course, path)
            warn(imported.warnings)
            click.echo("\n".join(imported.summary))
        if not exports:
            addition = add_templates(course, paths, template_id)
            warn(addition.warnings)
            for name, outcome in addition.outcomes.items():
                click.echo(f"{outcome.capitalize()} {name}")


@bank.command()
@click.argument("template_id", metavar="ID")
@click.pass_obj
def remove(db: str | None, template_id: str) -> None:
    """Take an added template out of the bank, leaving issued exams as they are.

    Example: examwright bank remove statics/beam
    """
    from examwright.course.bank.added_templates import remove_template
    from examwright.course.folder import open_course

    with open_course(db) as course:
        remove_template(course, template_id)
    click.echo(f"Removed {template_id}")


def _line(each: "Summary", is_withheld: bool) -> tuple[str, ...]:
    title = each.title + (f" [few variants: {each.few_variants}]" if each.few_variants else "")
    title += " [withheld from drills]" if is_withheld else ""
    marks = f"{float(each.marks):g}"
    return each.id, each.kind, each.bloom, each.difficulty, marks, " ".join(title.split())


def _details(each: "Summary", origin: str) -> dict[str, object]:
    return {
        "id": each.id,
        "kind": each.kind,
        "topic": each.topic,
        "title": each.title,
        "bloom": each.bloom,
        "difficulty": each.difficulty,
        "marks": float(each.marks),
        "minutes": each.minutes,
        "few_variants": each.few_variants,
        "origin": origin,
    }


COMMANDS = [bank]
