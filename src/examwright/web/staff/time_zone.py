"""Choosing the course's time zone."""

from flask import Blueprint, render_template, request
from flask.typing import ResponseReturnValue

from examwright.course.online.course_zone import course_zone, set_course_zone
from examwright.course.online.times import now, stated
from examwright.course.online.zone_search import zone_descriptions
from examwright.errors import UserError
from examwright.web.notices import flash_notice
from examwright.web.site import course
from examwright.web.staff.forms import redirect_to

pages = Blueprint("time_zone", __name__, url_prefix="/staff/time-zone")
pages.add_app_template_global(zone_descriptions)


@pages.get("")
def index() -> ResponseReturnValue:
    return render_template("staff/time_zone.html", zone=course_zone(course()))


@pages.post("")
def change() -> ResponseReturnValue:
    typed = request.form.get("zone", "").strip()
    try:
        name = set_course_zone(course(), typed or course_zone(course()))
    except UserError as error:
        return render_template("staff/time_zone.html", zone=typed, error=error), 422
    flash_notice(f"Times are in {name}, where it is {stated(now(), name)}.")
    return redirect_to(".index")
