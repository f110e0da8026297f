"""`drill` and `practice`: a student's own work."""

from pathlib import Path

import click

from examwright.cli.commands.bank import KINDS
from examwright.cli.output import echo_json_rows, echo_table, warn

_USUAL_COUNT = 10
_BAR_WIDTH = 20

_names = click.argument("names", metavar="[TOPIC_OR_ID]...", nargs=-1)
_topics = click.option("--topic", "topics", multiple=True, help="The same as naming the topic.")
_kinds = click.option(
    "--kind",
    "kinds",
    type=click.Choice(KINDS, case_sensitive=False),
    multiple=True,
    help="Only questions of this kind; may be repeated.",
)
_seed = click.option("--seed", help="Get the same questions again. Default: fresh ones.")


@click.command()
@_names
@_topics
@_kinds
@click.option("--due", is_flag=True, help="Only what is due to be tried again.")
@click.option(
    "-n",
    "--count",
    type=click.IntRange(min=1),
    default=_USUAL_COUNT,
    show_default=True,
    help="How many questions.",
)
@_seed
@click.option("--progress", is_flag=True, help="Show mastery by topic, and ask nothing.")
@click.option("--json", "as_json", is_flag=True, help="With --progress, print JSON.")
@click.pass_obj
def drill(
    db: str | None,
    names: tuple[str, ...],
    topics: tuple[str, ...],
    kinds: tuple[str, ...],
    due: bool,
    count: int,
    seed: str | None,
    progress: bool,
    as_json: bool,
) -> None:
    """Answer questions with fresh numbers, marked at once, starting with what is due.

    Example: examwright drill shafts keys -n 5
    """
    if as_json and not progress:
        raise click.UsageError("--json goes with --progress.")
    if progress:
        _show_progress(db, names + topics, as_json)
        return
    from examwright.cli.drill_dialogue import Dialogue
    from examwright.course.drills.available_templates import DrillSelection
    from examwright.course.drills.drill import Drill
    from examwright.course.folder import open_course

    with open_course(db) as course:
        Dialogue(Drill(course)).run(DrillSelection(names + topics, kinds, due), count, seed)


@click.command()
@_names
@_topics
@_kinds
@click.option(
    "-n",
    "--count",
    type=click.IntRange(min=1),
    help=f"How many questions. Default: {_USUAL_COUNT}.",
)
@_seed
@click.option(
    "-o",
    "--output",
    "path",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The PDF to write. Default: output/practice.pdf.",
)
@click.pass_obj
def practice(
    db: str | None,
    names: tuple[str, ...],
    topics: tuple[str, ...],
    kinds: tuple[str, ...],
    count: int | None,
    seed: str | None,
    path: Path | None,
) -> None:
    """Print a set of questions with answers and solutions at the back.

    Example: examwright practice fatigue -n 6
    """
    from examwright.course.drills import practice_sets
    from examwright.course.drills.available_templates import DrillSelection
    from examwright.course.folder import open_course
    from examwright.files.backups import keeping_backup

    with open_course(db) as course:
        path = path or course.output / practice_sets.USUAL_FILE
        drawn = practice_sets.draw_practice_set(
            course, DrillSelection(names + topics, kinds), count, seed
        )
        with keeping_backup(path, warn):
            warn(practice_sets.print_practice_set(course, drawn, path))
    click.echo(path)


def _show_progress(db: str | None, names: tuple[str, ...], as_json: bool) -> None:
    from examwright.course.drills.progress import load_progress
    from examwright.course.folder import open_course

    with open_course(db) as course:
        progress = load_progress(course, names=names)
    if as_json:
        echo_json_rows(progress.to_json())
        return
    rows = [
        (
            each.topic,
            f"{each.mastery:4.0%} {'#' * round(_BAR_WIDTH * each.mastery):.<{_BAR_WIDTH}}",
            f"{each.tried} of {each.templates}",
            str(each.tries),
            f"{each.due} now" if each.due else progress.when(each.next_due),
        )
        for each in progress.topics
    ]
    echo_table(("Topic", "Mastery", "Tried", "Tries", "Due"), rows)
    if progress.due:
        click.echo(f"{progress.due} due now. Start with: examwright drill --due", err=True)


COMMANDS = [drill, practice]
