"""Serving a course to browsers, and the password and codes with which people sign in."""

import os
from pathlib import Path

import click

from examwright.cli.output import echo_json_rows, warn
from examwright.text.plurals import counted

PASSWORD_VARIABLE = "EXAMWRIGHT_PASSWORD"


@click.command()
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks one."
)
@click.option(
    "--host", default="127.0.0.1", show_default=True, help="0.0.0.0 lets other computers in."
)
@click.option("--url", default="", help="The address that people use, if it is a proxy's.")
@click.option("--proxy", default="", metavar="IP", help="Believe X-Forwarded-For from this proxy.")
@click.pass_obj
def serve(db: str | None, port: int, host: str, url: str, proxy: str) -> None:
    """Serve drills, online exams and the instructor's pages to a browser.

    Example: examwright serve --port 8000
    """
    from examwright.course.accounts import sign_ins
    from examwright.course.folder import open_course
    from examwright.errors import located
    from examwright.web.server import Server
    from examwright.web.site import Site

    site = Site(host, url.rstrip("/"), proxy)
    with open_course(db) as course, Server(course, site, port) as server:
        # Taken out of the environment, which the processes that print would inherit.
        given = os.environ.pop(PASSWORD_VARIABLE, "")
        if given and not sign_ins.is_password(course, given):
            with located(place=PASSWORD_VARIABLE):
                sign_ins.set_password(course, given)
        if sign_ins.has_password(course):
            staff = f"sign in with the course's password at {server.address}/staff"
        else:
            link = f"{server.address}/staff/set-up?key={sign_ins.offer_set_up(course)}"
            staff = f"choose a password at this one-time link:\n    {link}"
        click.echo(f"Serving at {server.address}/")
        click.echo(f"  Instructors: {staff}")
        click.echo("  Students: sign in with an id and the access code on their slip.")
        if site.is_personal:
            click.echo(f"  Drilling on this computer needs no account: {server.address}/drill")
        for remark in server.remarks:
            click.echo(remark, err=True)
        server.run()


@click.command()
@click.pass_obj
def password(db: str | None) -> None:
    """Set the password with which instructors sign in to the server, and sign them all out.

    Example: examwright password
    """
    from examwright.course.accounts.sign_ins import set_password
    from examwright.course.folder import open_course

    new = os.environ.get(PASSWORD_VARIABLE) or click.prompt(
        "New password", hide_input=True, confirmation_prompt="The same again", err=True
    )
    with open_course(db) as course:
        set_password(course, new)
    click.echo("The password is set.")


@click.command()
@click.argument("exam_id", metavar="EXAM")
@click.option(
    "--student", "named", multiple=True, metavar="ID", help="A new code for this student."
)
@click.option("--all", "everyone", is_flag=True, help="New codes for all; their old ones end.")
@click.option("--url", default="", help="The server's address, to be printed on each slip.")
@click.option(
    "-o",
    "--output",
    type=click.Path(path_type=Path, dir_okay=False),
    help="A .pdf, or a .csv or .xlsx for a mail merge.  [default: output/EXAM/staff/slips.pdf]",
)
@click.option("--undo", is_flag=True, help="End the codes last issued, and put back the old ones.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON in place of the default file.")
@click.pass_obj
def slips(
    db: str | None,
    exam_id: str,
    named: tuple[str, ...],
    everyone: bool,
    url: str,
    output: Path | None,
    undo: bool,
    as_json: bool,
) -> None:
    """Issue access codes to the students of an exam who have none, and print them on slips.

    Example: examwright slips midterm --url https://exams.example.edu
    """
    if named and everyone:
        raise click.UsageError("Give --student or --all, not both.")
    if undo and (named or everyone or output or as_json):
        raise click.UsageError("Give --undo alone: it applies to all the codes last issued.")
    if undo:
        _undo_issue(db, exam_id)
        return
    from examwright.course.accounts.access_codes import choose_students, issuing_codes
    from examwright.course.accounts.slips import is_only_local, usual_path, write_slips
    from examwright.course.folder import open_course
    from examwright.files.backups import back_up

    with open_course(db) as course:
        students = choose_students(course, exam_id, named, everyone=everyone)
        if not students:
            raise click.ClickException(
                "Every student already has a code, and a code cannot be shown again. "
                "Use --student ID for a lost slip, or --all to replace them all."
            )
        path = output or (None if as_json else usual_path(course, exam_id))
        with issuing_codes(course, students) as issued:
            if path:
                if backup := back_up(path):  # it may be the only copy of codes still in force
                    warn([f"{path} was there already. What it held is kept as {backup.name}."])
                warn(write_slips(course, issued, url, path))
    undoing = f"`examwright slips {exam_id} --undo`"
    if replaced := sum(bool(each.code_issued_at) for each in students):
        warn([f"This ended {counted(replaced, 'earlier code')}. {undoing} reverses it."])
    if path and is_only_local(url):
        mend = f"Run {undoing}, then give --url the address that students will type."
        warn([f"Only the server's own computer can reach {url}. {mend}"])
    if as_json:
        echo_json_rows({"id": x.student.id, "name": x.student.name, "code": x.code} for x in issued)
        return
    click.echo(f"Issued {counted(len(issued), 'access code')}: {path}")
    click.echo("That file is the only copy of them. Delete it when they are handed out.", err=True)


def _undo_issue(db: str | None, exam_id: str) -> None:
    from examwright.course.accounts.access_codes import undo_issue
    from examwright.course.folder import open_course

    with open_course(db) as course:
        click.echo(undo_issue(course, exam_id).undone)


COMMANDS = [serve, password, slips]
