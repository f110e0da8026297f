"""`demo`: the whole job, for a made-up class."""

import click

from examwright.cli.output import echo_table, progress_bars, warn


@click.command()
def demo() -> None:
    """Build, grade and report on an exam for 30 made-up students, in output/demo/.

    Example: examwright demo
    """
    from examwright.cli import marks as shown
    from examwright.course.demo import EXAM, run_demo
    from examwright.course.exams.build import KEY, PAPERS, SCHEMES
    from examwright.course.marks.reports import FEEDBACK

    with progress_bars() as progress:
        done = run_demo(progress=progress)
    warn([*done.built.warnings, *done.reported.warnings])
    marks, folder = done.marks, done.built.folder
    shown.echo_totals(marks, marks.results)
    click.echo(f"\nAnswers: {shown.verdict_counts(marks.sat)}. Some of the reasons:\n")
    shown.echo_lines(done.examples)
    for suspicion in marks.suspicions:
        click.echo(f"\nPossible copying: {suspicion}")
    click.echo()
    files = {
        folder / PAPERS: "a paper for each student, no two with the same numbers",
        folder / SCHEMES: "a worked marking scheme for each paper",
        folder / KEY: "every student's final answers",
        done.responses: "the made-up answers that were graded",
        done.results: "totals, and every answer with its reason",
        done.reported.report: "plots and statistics of the class",
        folder / FEEDBACK: "each student's marks, reasons and solutions",
    }
    echo_table(["Open", "For"], ([str(path), what] for path, what in files.items()))
    click.echo(f"\nThen try: examwright --db {done.database} results {EXAM} --student S005")
    click.echo("To start a course of your own: examwright init")


COMMANDS = [demo]
