"""`export`: questions for Moodle, Canvas or any system that reads QTI."""

from pathlib import Path

import click

from examwright.cli.output import warn
from examwright.text.plurals import counted

DEFAULT_VARIANTS = 20


@click.command()
@click.argument(
    "system", metavar="{moodle|canvas|qti}", type=click.Choice(["moodle", "canvas", "qti"])
)
@click.argument("names", metavar="ID_OR_BLUEPRINT...", nargs=-1, required=True)
@click.option(
    "-n",
    "count",
    type=click.IntRange(min=1),
    default=DEFAULT_VARIANTS,
    show_default=True,
    help="Variants of each template.",
)
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The file to write. Default: output/moodle.xml, output/canvas.zip or output/qti.zip.",
)
@click.option("--seed", help="Draw the same variants again. Default: fresh ones.")
@click.pass_obj
def export(
    db: str | None,
    system: str,
    names: tuple[str, ...],
    count: int,
    output: Path | None,
    seed: str | None,
) -> None:
    """Write variants of templates, topics or a blueprint's questions for another system.

    Example: examwright export moodle shafts/power-and-twist -n 50 -o shafts.xml
    """
    from examwright.course.bank import exports
    from examwright.course.folder import open_course
    from examwright.files.backups import keeping_backup

    with open_course(db) as course:
        path = output or course.output / f"{system}.{'xml' if system == 'moodle' else 'zip'}"
        with keeping_backup(path, warn):
            done = exports.export(course, system, names, count, path, seed=seed)
    variants = counted(f"{done.questions:,}", "variant")
    click.echo(f"Wrote {path}: {variants} of {counted(done.templates, 'template')}.")
    warn(done.warnings)
    if done.losses:
        click.echo("What this format cannot keep:", err=True)
        for loss in done.losses:
            click.echo(f"  - {loss}", err=True)


COMMANDS = [export]
