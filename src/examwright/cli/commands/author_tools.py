"""`bank new`, `bank check` and `bank export`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from examwright.cli.commands.bank import bank
from examwright.cli.output import warn

if TYPE_CHECKING:
    from examwright.questions.checks.method_warnings import Weakness
    from examwright.questions.checks.template_check import CheckReport
    from examwright.questions.model import Kind

# Up to this many templates are reported in full without being asked.
FEW = 5


@bank.command()
@click.argument("name", metavar="ID_OR_FILE")
@click.option("--kind", type=click.Choice(["numeric", "choice", "written"]), default="numeric")
@click.pass_obj
def new(db: str | None, name: str, kind: "Kind") -> None:
    """Start a template from a commented one that already works.

    Example: examwright bank new motion/stopping-distance
    """
    from examwright.course.bank.author_tools import new_template
    from examwright.course.folder import open_course

    with open_course(db) as course:
        click.echo(new_template(course, name, kind))
    click.echo(f"Edit it, then run: examwright bank check {name}", err=True)


@bank.command()
@click.argument("names", metavar="[ID_TOPIC_OR_FILE]...", nargs=-1)
@click.option("--details", is_flag=True, help="Show each answer's range, however many templates.")
@click.option("--seed", type=int, default=0, help="Try other draws.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.pass_obj
def check(db: str | None, names: tuple[str, ...], details: bool, seed: int, as_json: bool) -> None:
    """Try templates, or the whole bank, on 1,000 draws each, and fail if any has a fault.

    Example: examwright bank check shafts/power-and-twist
    """
    from examwright.course.bank.author_tools import check_targets, check_template
    from examwright.course.bank.question_bank import Bank
    from examwright.course.folder import open_course

    found = []
    with open_course(db) as course:
        templates = Bank(course)
        targets = check_targets(templates, names)
        for target in targets:
            found.append(check_template(templates, target, seed))
            if not as_json:
                click.echo("\n".join(_report(found[-1], details or len(targets) <= FEW)))
    click.echo(json.dumps(list(map(_json, found)), indent=2) if as_json else _summary(found))
    if any(each.faults for each in found):
        raise click.exceptions.Exit(1)


@bank.command()
@click.argument("names", metavar="[ID_OR_TOPIC]...", nargs=-1)
@click.option(
    "-o",
    "--output",
    "folder",
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder to write to. Default: question_templates, where they override the bank's.",
)
@click.option("--force", is_flag=True, help="Overwrite files that differ, keeping a copy.")
@click.pass_obj
def export(db: str | None, names: tuple[str, ...], folder: Path | None, force: bool) -> None:
    """Write templates, or the whole bank, as files to edit or share.

    Example: examwright bank export shafts/power-and-twist
    """
    from examwright.course.bank.author_tools import export_templates
    from examwright.course.bank.question_bank import Bank
    from examwright.course.folder import open_course

    with open_course(db) as course:
        folder = folder or course.templates
        paths = export_templates(Bank(course), names, folder, overwrite=force, warn=warn)
    click.echo("\n".join(map(str, paths)))


def _report(found: "CheckReport", details: bool) -> Iterator[str]:
    from examwright.formulas.numbers import format_result

    line = f"{'FAULT' if found.faults else 'ok':5} {found.id}"
    if found.answers:
        line += f": {'' if found.variants_exact else 'about '}{found.variants:,} variants"
        line += f"; require passes {found.require_passes:.0%}"
        line += f"; rounding student {found.rounding_score:.1%}; copier {found.copying.share:.1%}"
        line += f"; on an edge {found.on_edge:.0%}" if found.on_edge else ""
    yield line
    for each in found.answers if details else ():
        span = f"{format_result(each.low)} to {format_result(each.high)}{each.unit.suffix}"
        widest = _tolerance_text(each.widest_tolerance)
        if weakness := found.weaknesses.get(each.step):
            widest += f"; best guess {weakness.guess_share:.0%}"
            widest += f"; wrong method {weakness.wrong_method_share:.0%}"
        yield f"      {each.step:18} {span:34} {widest if each.asked else 'not asked'}"
        if each.step in found.stated:
            yield f"      {'':18} The paper adds: {found.stated[each.step]}"
    yield from (f"      Fault: {fault}" for fault in found.faults)
    yield from (f"      Warning: {warning}" for warning in found.warnings)


def _tolerance_text(share: float) -> str:
    amount = f"{share:.1%}" if share >= 0.0005 else "below 0.1%"
    return f"widest tolerance {amount}" if share else "exact"


def _summary(found: Sequence["CheckReport"]) -> str:
    from examwright.questions.variants.neighbours import Copying

    faults, warnings = sum(len(x.faults) for x in found), sum(len(x.warnings) for x in found)
    summary = f"{len(found)} checked: {faults} fault(s), {warnings} warning(s)."
    copying = sum((each.copying for each in found), Copying())
    if len(found) > 1 and copying.offered:
        summary += f" Copying a neighbour earns {copying.share:.2%} of the marks."
    return summary


def _json(found: "CheckReport") -> dict[str, Any]:
    return {
        "id": found.id,
        "faults": found.faults,
        "warnings": found.warnings,
        "variants": found.variants,
        "variants_exact": found.variants_exact,
        "require_passes": found.require_passes,
        "rounding_score": found.rounding_score,
        "copier_score": found.copying.share,
        "on_edge": found.on_edge,
        "answers": {
            each.step: {
                "unit": each.unit.spelling,
                "asked": each.asked,
                "low": each.low,
                "high": each.high,
                "widest_tolerance": each.widest_tolerance,
                "stated_precision": found.stated.get(each.step),
                **_weakness_json(found.weaknesses.get(each.step)),
            }
            for each in found.answers
        },
    }


def _weakness_json(weakness: "Weakness | None") -> dict[str, Any]:
    fields = ("guess", "guess_share", "wrong_method", "wrong_method_share")
    return {name: getattr(weakness, name, None) for name in fields}


COMMANDS: list[click.Command] = []
