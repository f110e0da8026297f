"""`preview`: templates on paper."""

from pathlib import Path

import click

from examwright.cli.output import warn


@click.command()
@click.argument("names", metavar="ID_OR_FILE...", nargs=-1, required=True)
@click.option("-n", "count", type=click.IntRange(min=1), help="Variants of each. Default: 3.")
@click.option("--seed", help="Draw the same variants again. Default: fresh ones.")
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The PDF to write. Default: output/preview/NAME.pdf.",
)
@click.option("--extremes", is_flag=True, help="Show the smallest and the largest values.")
@click.option("--questions-only", is_flag=True, help="Leave out the schemes.")
@click.pass_obj
def preview(
    db: str | None,
    names: tuple[str, ...],
    count: int | None,
    seed: str | None,
    path: Path | None,
    extremes: bool,
    questions_only: bool,
) -> None:
    """Print a few variants of templates, each with its scheme.

    Example: examwright preview shafts/power-and-twist -n 2
    """
    from examwright.course.bank.preview import preview_templates
    from examwright.course.folder import open_course

    with open_course(db) as course:
        done = preview_templates(
            course,
            names,
            count=count,
            seed=seed,
            path=path,
            extremes=extremes,
            schemes=not questions_only,
        )
    warn(done.warnings)
    click.echo(done.path)


COMMANDS = [preview]
