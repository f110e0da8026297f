"""`read`: how a typed answer is taken."""

import click


@click.command()
@click.option("--unit", default="", help="The unit beside the box, such as 'N*m'. Default: none.")
@click.option(
    "--decimal-mark",
    type=click.Choice([".", ","]),
    help="Default: the course's, if examwright.toml declares one.",
)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@click.argument("words", metavar="TEXT", nargs=-1, required=True)
def read(unit: str, decimal_mark: str | None, as_json: bool, words: tuple[str, ...]) -> None:
    """Show how the grader takes a typed answer.

    Example: examwright read --unit 'N*m' -- '1.2 kNm'
    """
    import json

    from examwright.course.folder import open_course
    from examwright.errors import located
    from examwright.formulas.units import parse_unit
    from examwright.grading.answer_parser import ParsedNumber, read_number

    with located(place="--unit"):
        box = parse_unit(unit)
    taken = read_number(" ".join(words), box, decimal_mark or open_course().decimal_mark)
    if isinstance(taken, ParsedNumber):
        click.echo(json.dumps({"value": taken.value}) if as_json else taken.shown)
    else:
        click.echo(
            json.dumps({"refused": taken.kind}) if as_json else f"{taken.kind}: {taken.reason}"
        )


COMMANDS = [read]
