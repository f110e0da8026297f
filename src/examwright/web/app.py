"""The Flask application. Each module of pages has a blueprint named `pages`."""

from flask import Flask

from examwright.course.opening import Course
from examwright.web import assets, exams, filters, signing, staff
from examwright.web.drill import learning as drill
from examwright.web.drill import staff as staff_drills
from examwright.web.failures import explain_failures
from examwright.web.protection import protect
from examwright.web.site import Site

_PERSONAL = Site()
_BLUEPRINTS = (
    assets.pages,
    filters.pages,
    signing.pages,
    exams.pages,
    *staff.BLUEPRINTS,
    drill.pages,
    staff_drills.pages,
)


def create_app(course: Course, site: Site = _PERSONAL) -> Flask:
    app = Flask(__package__, static_folder=None)
    app.config.update(COURSE=course, SITE=site)
    app.jinja_options = {"trim_blocks": True, "lstrip_blocks": True}
    with app.app_context():
        protect(app)
    explain_failures(app)
    for blueprint in _BLUEPRINTS:
        app.register_blueprint(blueprint)
    return app
