"""Pages for requests that cannot be met."""

from flask import Flask, current_app, jsonify, make_response, render_template, request
from flask_wtf.csrf import CSRFError
from werkzeug import Response
from werkzeug.exceptions import HTTPException

from examwright.course.online.submissions import NoSuchExam
from examwright.errors import Conflict, UserError
from examwright.web.access import account, is_staff, wants_json
from examwright.web.confirmation import Unconfirmed
from examwright.web.posted_forms import can_send_again, is_from_page, posted_form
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
    app.register_error_handler(Conflict, _show_both)
    app.register_error_handler(Unconfirmed, _ask_first)
    app.register_error_handler(NoSuchExam, lambda _: _page(404, *_EXPLAINED[404]))


def _refused(error: HTTPException) -> Response:
    status = error.code or 500
    if status == 421:
        return Response(_WRONG_NAME, status, mimetype="text/plain")
    if isinstance(error, CSRFError):
        if not wants_json() and account() and can_send_again():
            return make_response(render_template("send_again.html", posted=posted_form()), status)
        return _page(status, "That was not sent", _STALE, needs_page=True)
    if status == 413:
        most = (request.max_content_length or 0) // MEGABYTE
        return _page(status, "Too large", f"At most {most} MB can be sent at once.")
    title, message = _EXPLAINED.get(status, (error.name, error.description or ""))
    return _page(status, title, message, needs_page=status in (401, 403))


def _show_both(conflict: Conflict) -> Response:
    """The page on which the later writer chooses. A program gets 422, as for any refusal."""
    if wants_json() or not is_from_page():
        return _page(422, "That could not be done", str(conflict), needs_page=True)
    posted = posted_form().with_fields(conflict.version)
    return make_response(render_template("conflict.html", conflict=conflict, posted=posted), 409)


def _ask_first(question: Unconfirmed) -> Response:
    if wants_json():
        return _page(428, question.title, question.title, needs_page=True)
    return make_response(render_template("confirm.html", question=question), 428)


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


def _page(status: int, title: str, message: str, *, needs_page: bool = False) -> Response:
    """An error as a page or JSON. `needs_page` tells a script to post the form as a page."""
    if wants_json():
        response = make_response(jsonify(error=message), status)
        if needs_page:
            response.headers["X-Needs-Page"] = "yes"
        return response
    try:
        return make_response(render_template("failure.html", title=title, message=message), status)
    except UserError:  # the database is out of reach, and the layout asks it who is signed in
        return Response(message, status, mimetype="text/plain")
