"""Starting a course, and building its exams."""

from pathlib import Path
from typing import Literal

import click

from examwright.cli.commands.mark import who
from examwright.cli.encoding_option import encoding_option
from examwright.cli.output import progress_bars, warn
from examwright.text.plurals import counted


@click.command()
@click.argument("folder", default=".", type=click.Path(path_type=Path))
@click.option(
    "--blueprint",
    default="starter",
    metavar="NAME",
    help="Copy this bundled blueprint: starter, class-test, final or objective.",
)
def init(folder: Path, blueprint: str) -> None:
    """Start a course folder with a blueprint and a roster, never replacing a file.

    Example: examwright init me301
    """
    from examwright.course.new_course import start_course

    written = start_course(folder, blueprint)
    for path, is_new in written.items():
        click.echo(f"Wrote {path}" if is_new else f"Kept {path}, which was already there")
    blueprint_file, roster_file = (path.name for path in written)
    where = "" if folder == Path() else f", in {folder}"
    click.echo(f"Next{where}: examwright build {blueprint_file} --roster {roster_file}")


@click.command()
@click.argument("blueprint")
@click.option("--roster", type=click.Path(path_type=Path), help="A table with id and name columns.")
@encoding_option
@click.option("--add", is_flag=True, help="Add the roster to the class, and take nobody off.")
@click.option(
    "--remove-unlisted", is_flag=True, help="Take off all whom the roster leaves out, in any case."
)
@click.option(
    "--new-ids",
    type=click.Choice(["corrected", "separate"]),
    help="Whether a new id with a missing student's name or email is theirs, or another person's.",
)
@click.option(
    "--copies", type=int, metavar="N", help="Anonymous coded papers, in place of a roster."
)
@click.option("--seed", help="Anyone with the seed can work out the papers.  [default: random]")
@click.option("--split", is_flag=True, help="Also write a paper and a scheme for each student.")
@click.option("--allow-repeats", is_flag=True, help="Let students share numbers if too few exist.")
@click.option(
    "--update", is_flag=True, help="Take a new heading, layout or rule; keep the numbers."
)
@click.option("--replace", is_flag=True, help="Issue new papers; the old exam is kept as ID~1.")
@click.pass_obj
def build(
    db: str | None,
    blueprint: str,
    roster: Path | None,
    encoding: str | None,
    add: bool,
    remove_unlisted: bool,
    new_ids: Literal["corrected", "separate"] | None,
    copies: int | None,
    seed: str | None,
    split: bool,
    allow_repeats: bool,
    update: bool,
    replace: bool,
) -> None:
    """Issue and print an exam from a blueprint (a file or a bundled name), or print it again.

    Example: examwright build blueprint.toml --roster roster.csv
    """
    if roster and copies is not None:
        raise click.UsageError("Give --roster or --copies, not both.")
    if update and replace:
        raise click.UsageError("--update keeps the papers and --replace does not: give only one.")
    if add and replace:
        raise click.UsageError("--add keeps the papers and --replace does not: give only one.")
    if add and remove_unlisted:
        raise click.UsageError("--add takes nobody off and --remove-unlisted does: give only one.")
    from examwright.course.exams.blueprints import read_blueprint
    from examwright.course.exams.build import BuildOptions, build_exam
    from examwright.course.folder import open_course
    from examwright.exchange.rosters import read_roster
    from examwright.exchange.spreadsheets import read_table

    options = BuildOptions(
        seed,
        allow_repeats,
        "replace" if replace else "update" if update else "refuse",
        split,
        unlisted="keep" if add else "remove" if remove_unlisted else "auto",
        new_ids=new_ids or "auto",
        by=who(None) if new_ids == "corrected" else "",
    )
    with open_course(db) as course:
        parsed = read_blueprint(course, blueprint)
        listed = read_roster(read_table(roster, encoding)) if roster else None
        warn(listed.notices if listed else ())
        with progress_bars() as progress:
            built = build_exam(
                course, parsed, listed.students if listed else copies, options, progress
            )
    warn(built.warnings)
    for note in built.notes:
        click.echo(note, err=True)
    if built.removed:
        click.echo("To put them back, build again with --add and a roster of them.", err=True)
    exam = built.exam
    forms = f" in {len(exam.forms)} forms" if len(exam.forms) > 1 else ""
    papers = counted(len(exam.papers), "paper")
    marks = counted(f"{float(exam.forms[0].marks):g}", "mark")
    click.echo(f"Built {exam.id}: {papers} of {marks}{forms}.")
    if built.copying is not None:
        click.echo(f"Copying a neighbour would earn {built.copying:.1%} of the automatic marks.")
    for path in built.files:
        click.echo(f"  {path}")


COMMANDS = [init, build]
