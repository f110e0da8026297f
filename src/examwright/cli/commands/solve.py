"""`solve` and `variants`: a template's numbers."""

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING

import click

from examwright.cli.output import warn
from examwright.errors import UserError

if TYPE_CHECKING:
    from examwright.course.bank.solutions import SolvedVariants
    from examwright.questions.model import Template

_as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON.")


@click.command()
@click.argument("name", metavar="ID_OR_FILE")
@click.option(
    "--set",
    "settings",
    metavar="NAME=NUMBER",
    multiple=True,
    help="A given, in its own unit unless you type one. Those not set are drawn.",
)
@click.option("--seed", default="0", help="Draw other values for the givens that are not set.")
@_as_json
@click.pass_obj
def solve(db: str | None, name: str, settings: tuple[str, ...], seed: str, as_json: bool) -> None:
    """Work out every step of a template.

    Example: examwright solve shafts/power-and-twist --set P=60 --set "L=2500 mm"
    """
    from examwright.course.bank.solutions import solve_template

    solved = solve_template(_template(db, name), dict(map(_setting, settings)), seed)
    click.echo(json.dumps(solved.row(0), indent=2) if as_json else "\n".join(_working(solved)))


@click.command()
@click.argument("name", metavar="ID_OR_FILE")
@click.option("-n", "count", type=int, default=5, show_default=True, help="How many.")
@click.option("--seed", help="Draw the same variants again. Default: fresh ones.")
@_as_json
@click.pass_obj
def variants(db: str | None, name: str, count: int, seed: str | None, as_json: bool) -> None:
    """List different variants of a template, with their answers.

    Example: examwright variants shafts/power-and-twist -n 10 --seed 1
    """
    from examwright.course.bank.solutions import list_variants

    found = list_variants(_template(db, name), count, seed)
    if found.count < count:
        warn([f"'{name}' has only {found.count:,} different variant(s)."])
    if not (as_json or found.columns):
        click.echo(f"'{name}' has no numbers. `examwright bank show {name}` shows it.", err=True)
    click.echo(_json_list(found) if as_json else "\n".join(_table(found)))


def _template(db: str | None, name: str) -> "Template":
    from examwright.course.bank.question_bank import Bank
    from examwright.course.bank.solutions import find_template
    from examwright.course.folder import open_course

    with open_course(db) as course:
        bank = Bank(course)
        template = find_template(bank, name)
    warn(bank.warnings)
    return template


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise UserError(f"--set {text} gives no value.", "Write it like --set P=60.")
    return name.strip(), value.strip()


def _printed(solved: "SolvedVariants", name: str, row: int) -> str:
    from examwright.formulas.numbers import format_number, format_result

    value = solved.columns[name][row]
    if isinstance(value, str):
        return value
    return format_number(value) if name in solved.template.givens else format_result(value)


def _working(solved: "SolvedVariants") -> Iterator[str]:
    template = solved.template
    shown = {x: _printed(solved, x, 0) + template.unit_of(x).suffix for x in solved.columns}
    names, values = (max(map(len, each), default=0) for each in (shown, shown.values()))
    yield template.title
    yield "\nGivens"
    yield from (f"  {name:{names}} = {shown[name]}" for name in template.givens)
    yield "\nAnswers"
    for name, step in template.numeric_steps.items():
        yield f"  {name:{names}} = {shown[name]:{values}}  {step.says}".rstrip()


def _table(found: "SolvedVariants") -> Iterator[str]:
    columns = [
        [name, found.template.unit_of(name).pretty]
        + [_printed(found, name, row) for row in range(found.count)]
        for name in found.columns
    ]
    widths = [max(map(len, column)) for column in columns]
    for row in zip(*columns, strict=True):
        yield "  ".join(map(str.rjust, row, widths))


def _json_list(found: "SolvedVariants") -> str:
    """The variants as a JSON list.

    One variant a line. They differ only in their values, so the rest is encoded just once.
    """
    shape = found.row(0)
    names = [name for group in shape.values() for name in group]
    for group in shape.values():
        for entry in group.values():
            entry["value"] = None
    line = json.dumps(shape).replace("%", "%%").replace('{"value": null', '{"value": %s')
    columns = [
        map(json.dumps if isinstance(found.columns[name][0], str) else repr, found.columns[name])
        for name in names
    ]
    rows = zip(*columns, strict=True) if names else [()] * found.count
    return "[\n" + ",\n".join(line % row for row in rows) + "\n]"


COMMANDS = [solve, variants]
