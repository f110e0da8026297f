"""`bank withhold`: keeping templates out of drills."""

import click

from examwright.cli.commands.bank import bank
from examwright.cli.output import echo_json_rows, echo_table


@bank.command()
@click.argument("names", metavar="[TOPIC_OR_ID]...", nargs=-1)
@click.option("--undo", is_flag=True, help="Let them be drilled again.")
@click.option("--json", "as_json", is_flag=True, help="Print all that is now withheld, as JSON.")
@click.pass_obj
def withhold(db: str | None, names: tuple[str, ...], undo: bool, as_json: bool) -> None:
    """Keep templates or whole topics out of drills and practice sets, or list those that are.

    Example: examwright bank withhold shafts/power-and-twist gears
    """
    if undo and not names:
        raise click.UsageError("--undo needs the topics or ids to restore.")
    from examwright.course.drills import withheld as withheld_templates
    from examwright.course.folder import open_course

    with open_course(db) as course:
        change = withheld_templates.restore if undo else withheld_templates.withhold
        changed = change(course, names) if names else []
        withheld = withheld_templates.list_withheld(course)
    if as_json:
        echo_json_rows(each._asdict() for each in withheld)
    elif names:
        for each in changed:
            click.echo(f"{'Restored' if undo else 'Withheld'} the {each.kind} {each.name}")
    elif withheld:
        echo_table(("Kind", "Name"), withheld)
    else:
        click.echo("Nothing is withheld.", err=True)


COMMANDS: list[click.Command] = []
