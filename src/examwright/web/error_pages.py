"""Pages for requests that cannot be met."""

from flask import Flask, current_app, jsonify, make_response, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from examwright.course.online.submissions import NoSuchExam
from examwright.errors import UserError
from examwright.web.access import is_staff, wants_json
from examwright.web.security import MEGABYTE

_EXPLAINED = {
    400: ("That did not work", "The request could not be understood. Reload the page."),
    401: ("Signed out", "You have been signed out. Sign in again."),
    403: ("Not for this account", "You are signed in as somebody who cannot see this."),
    404: ("Nothing here", "There is no such page, or it is not open to you."),
    405: ("Nothing here", "This address only receives a form. Go back to the page it came from."),
    500: ("Something went wrong", "The fault is in the server's log. Saved work is safe."),
}
_STALE = "The page was out of date, or cookies are switched off. Go back, reload it and try again."
_UNAVAILABLE = "The server cannot do that just now. Try again, and then tell your instructor."
_WRONG_NAME = "This server does not answer to that name. Start it with --url to give it one.\n"


def explain_failures(app: Flask) -> None:
    app.register_error_handler(HTTPException, _refused)
    app.register_error_handler(UserError, _mistaken)
    app.register_error_handler(NoSuchExam, lambda _: _page(404, *_EXPLAINED[404]))


def _refused(error: HTTPException) -> Response:
    status = error.code or 500
    if status == 421:
        return Response(_WRONG_NAME, status, mimetype="text/plain")
    if isinstance(error, CSRFError):
        return _page(status, "That was not sent", _STALE)
    if status == 413:
        most = (request.max_content_length or 0) // MEGABYTE
        return _page(status, "Too large", f"At most {most} MB can be sent at once.")
    return _page(status, *_EXPLAINED.get(status, (error.name, error.description or "")))


def _mistaken(error: UserError) -> Response:
    # One that names a file is the server's own trouble, and could name a template too.
    if error.file and not _is_known_staff():
        current_app.logger.error("%s", error)
        return _page(503, "Not just now", _UNAVAILABLE)
    return _page(422, "That could not be done", str(error))


def _is_known_staff() -> bool:
    try:
        return is_staff()
    except UserError:
        return False


def _page(status: int, title: str, message: str) -> Response:
    if wants_json():
        return make_response(jsonify(error=message), status)
    try:
        return make_response(render_template("failure.html", title=title, message=message), status)
    except UserError:  # the database is out of reach, and the layout asks it who is signed in
        return Response(message, status, mimetype="text/plain")
