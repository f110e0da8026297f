"""Compiling pages and questions when the server starts, before anybody is waiting.

It takes seconds, and a class that arrives meanwhile makes a queue which is slow to clear.
"""

from contextlib import suppress

from flask import Flask

from examwright.course.folder import Course
from examwright.course.online.sittings import list_exam_statuses
from examwright.course.online.submissions import own_paper
from examwright.errors import UserError
from examwright.web.paper_view import page_paper


def warm_up(app: Flask, course: Course) -> None:
    """Compiles the students' pages, and the questions of each exam that is or will be open."""
    exam_statuses = [
        x for x in list_exam_statuses(course) if x.is_under_way or x.phase == "scheduled"
    ]
    if not exam_statuses:
        return
    for name in app.jinja_env.list_templates():
        if not name.startswith(("staff/", "drill/")):
            app.jinja_env.get_template(name)
    for online_paper in (
        each
        for exam_status in exam_statuses
        for each in exam_status.online_papers[: exam_status.exam.forms]
    ):
        with suppress(UserError):  # the page that needs this paper will explain
            own = own_paper(course, online_paper)
            page_paper(own.exam, own.paper, {})
