"""For instructors: how the class is drilling, and what is kept out of drills."""

from urllib.parse import quote

from flask import Blueprint, abort, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from examwright.course.drills.progress import class_sheet, load_class_progress
from examwright.course.drills.template_status import load_topic_statuses
from examwright.course.drills.withheld import restore, withhold
from examwright.web.notices import flash_notice, flashing_errors
from examwright.web.posted_forms import page_address
from examwright.web.site import course

pages = Blueprint("staff_drills", __name__, url_prefix="/staff/drills")

_WEAKEST_SHOWN = 10
_LONGEST_NAME = 200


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
    """Withhold or restore. A form that names a `row` is answered with its own page, there."""
    form = request.form
    place = {name: form[name][:_LONGEST_NAME] for name in ("topic", "row") if name in form}
    with flashing_errors():
        for name, action, done, opposite in (
            ("withhold", withhold, "Withheld", "restore"),
            ("restore", restore, "Restored", "withhold"),
        ):
            for each in action(course(), form.getlist(name)) if name in form else ():
                undo = url_for(".change"), {opposite: each.name, **place}
                flash_notice(f"{done} the {each.kind} {each.name}.", undo=undo)
    if "row" in place and page_address():
        return redirect(f"{page_address()}#{quote(place['row'])}", 303)
    topic = place.get("topic")
    return redirect(url_for(".withheld", topic=topic, _anchor=topic and "opened"), 303)
