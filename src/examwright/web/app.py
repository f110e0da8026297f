"""The Flask application. Each module of pages has a blueprint named `pages`."""

from flask import Flask

from examwright.course.folder import Course
from examwright.web import assets, auth, filters, notices, posted_forms, staff
from examwright.web.error_pages import explain_failures
from examwright.web.repeated_posts import act_once
from examwright.web.security import protect
from examwright.web.site import Site
from examwright.web.student import drills, exams, feedback

_PERSONAL = Site()
_BLUEPRINTS = (
    assets.pages,
    filters.pages,
    notices.pages,
    posted_forms.pages,
    auth.pages,
    exams.pages,
    feedback.pages,
    *staff.BLUEPRINTS,
    drills.pages,
)


def create_app(course: Course, site: Site = _PERSONAL) -> Flask:
    app = Flask(__package__, static_folder=None)
    app.config.update(COURSE=course, SITE=site)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    with app.app_context():
        protect(app)
    act_once(app)
    explain_failures(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app
