"""For instructors: how the class is drilling, and what is kept out of drills."""

from flask import Blueprint, abort, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from examwright.course.drills.progress import class_sheet, load_class_progress
from examwright.course.drills.template_status import load_topic_statuses
from examwright.course.drills.withheld import restore, withhold
from examwright.errors import UserError
from examwright.web.site import course

pages = Blueprint("staff_drills", __name__, url_prefix="/staff/drills")

_WEAKEST_SHOWN = 10


@pages.get("")
def overview() -> str:
    progress = load_class_progress(course())
    weakest = [each for each in progress.templates if each.score < 1][:_WEAKEST_SHOWN]
    return render_template("drill/class.html", progress=progress, weakest=weakest)


@pages.get("/progress.csv")
def sheet() -> Response:
    response = Response(class_sheet(load_class_progress(course())), mimetype="text/csv")
    response.headers.set("Content-Disposition", "attachment", filename="drill-progress.csv")
    return response


@pages.get("/student")
def student() -> str:
    wanted = request.args.get("id")
    found = [each for each in load_class_progress(course()).students if each.id == wanted]
    return render_template("drill/student.html", student=found[0] if found else abort(404))


@pages.get("/withheld")
def withheld() -> str:
    topics = load_topic_statuses(course())
    return render_template("drill/withheld.html", topics=topics, opened=request.args.get("topic"))


@pages.post("/withheld")
def change() -> ResponseReturnValue:
    form = request.form
    try:
        for name, action, done in (
            ("withhold", withhold, "Withheld"),
            ("restore", restore, "Restored"),
        ):
            for each in action(course(), form.getlist(name)):
                flash(f"{done} the {each.kind} {each.name}.", "good")
    except UserError as error:
        flash(str(error), "bad")
    return redirect(
        url_for(".withheld", topic=form.get("topic"), _anchor=form.get("topic") and "opened"), 303
    )
