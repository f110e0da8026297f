"""Who is asking, and whether they may. A page that says nothing of it is for instructors."""

from collections.abc import Callable
from typing import Any, Literal, TypeVar

from flask import (
    abort,
    current_app,
    g,
    make_response,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from werkzeug import Response

from examwright.course.accounts.sign_ins import Account, signed_in
from examwright.web.posted_forms import can_send_again, hold_form, page_address
from examwright.web.site import course, site

Audience = Literal["anyone", "learners", "students", "staff"]
ViewFunction = TypeVar("ViewFunction", bound=Callable[..., Any])
TOKEN = "token"
_FROM_A_PROXY = ("Forwarded", "X-Forwarded-For", "X-Real-IP", "Via")


def open_to(audience: Audience) -> Callable[[ViewFunction], ViewFunction]:
    """Mark a view with who may use it.

    Learners are students, instructors, and whoever is at the computer of a personal server.
    """

    def mark(view: ViewFunction) -> ViewFunction:
        view.audience = audience  # type: ignore[attr-defined]
        return view

    return mark


def audience_of(endpoint: str) -> Audience:
    return getattr(current_app.view_functions[endpoint], "audience", "staff")


def account() -> Account | None:
    if "account" not in g:
        token = session.get(TOKEN)
        g.account = signed_in(course(), token) if isinstance(token, str) else None
    found: Account | None = g.account
    return found


def student_id() -> str | None:
    who = account()
    return who.student_id if who else None


def is_staff() -> bool:
    who = account()
    return who is not None and who.role == "staff"


def is_own_computer() -> bool:
    """Whether the request can only be from this computer. A proxy may not have been declared."""
    return site().is_personal and not any(name in request.headers for name in _FROM_A_PROXY)


def can_learn() -> bool:
    return is_own_computer() or is_staff() or student_id() is not None


def wants_json() -> bool:
    return request.is_json or request.accept_mimetypes.best == "application/json"


def check_access() -> Response | None:
    audience = audience_of(request.endpoint) if request.endpoint else "anyone"
    if audience == "anyone" or _belongs_to(audience):
        return None
    if wants_json():
        abort(403 if account() else 401)
    if can_send_again():
        hold_form()
        page = "staff_sign_in.html" if audience == "staff" else "sign_in.html"
        return make_response(render_template(page), 401)
    sign_in = "auth.staff" if audience == "staff" else "auth.student"
    return redirect(url_for(sign_in, next=page_address() or None), 303)


def _belongs_to(audience: Audience) -> bool:
    if audience == "learners":
        return can_learn()
    return is_staff() if audience == "staff" else student_id() is not None
