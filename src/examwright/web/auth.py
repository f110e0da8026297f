"""The first page, signing in and out, and choosing the instructors' password."""

import hashlib
import secrets

from flask import (
    Blueprint,
    flash,
    g,
    make_response,
    redirect,
    render_template,
    request,
    session,
    url_for,
)
from flask.typing import ResponseReturnValue
from werkzeug import Response

from examwright.course.accounts import sign_ins
from examwright.course.accounts.sign_in_limits import (
    STAFF_ACCOUNT,
    Requester,
    TooManyAttempts,
    student_account,
)
from examwright.errors import UserError
from examwright.web.access import TOKEN, account, is_staff, open_to, student_id
from examwright.web.posted_forms import held_form, own_address
from examwright.web.repeated_posts import repeatable
from examwright.web.site import course

pages = Blueprint("auth", __name__)
pages.context_processor(lambda: {"shortest_password": sign_ins.SHORTEST_PASSWORD})

_KNOWN = "known"  # the account that this browser last signed in to, and the browser's own name


@pages.get("/")
@open_to("anyone")
def first() -> ResponseReturnValue:
    if is_staff():
        return redirect(url_for("staff_exams.index"))
    if student_id():
        return redirect(url_for("exams.index"))
    return render_template("sign_in.html", is_first=True)


@pages.route("/sign-in", methods=["GET", "POST"])
@open_to("anyone")
def student() -> ResponseReturnValue:
    if request.method != "POST":
        return render_template("sign_in.html")
    typed_id, code = request.form.get("id", ""), request.form.get("code", "")
    name = student_account(typed_id)
    try:
        token = sign_ins.sign_in_student(course(), typed_id, code, _origin(name))
    except UserError as error:
        return _refused("sign_in.html", error)
    return _enter(token, name)


@pages.route("/staff/sign-in", methods=["GET", "POST"])
@open_to("anyone")
def staff() -> ResponseReturnValue:
    if not sign_ins.has_password(course()):
        return render_template("set_up.html")
    if request.method != "POST":
        return render_template("staff_sign_in.html")
    try:
        return _enter(_sign_in_staff("password", request.form.get("name", "")), STAFF_ACCOUNT)
    except UserError as error:
        return _refused("staff_sign_in.html", error)


@pages.route("/staff/set-up", methods=["GET", "POST"])
@open_to("anyone")
def set_up() -> ResponseReturnValue:
    if sign_ins.has_password(course()):
        return redirect(url_for(".staff"), 303)
    key = request.values.get("key", "").strip()
    if not sign_ins.can_set_up(course(), key):
        return render_template("set_up.html", is_stale=bool(key)), 403 if key else 200
    if request.method != "POST":
        return render_template("set_up.html", key=key)
    try:
        token = sign_ins.set_up(course(), key, _new_password(), request.form.get("name", ""))
    except UserError as error:
        return render_template("set_up.html", key=key, error=error), 422
    return _enter(token, STAFF_ACCOUNT)


@pages.route("/staff/password", methods=["GET", "POST"])
@repeatable
def password() -> ResponseReturnValue:
    who = account()
    if request.method != "POST" or not who:
        return render_template("password.html")
    try:
        new = _new_password()
        _sign_in_staff("current", who.name)
        sign_ins.set_password(course(), new)
    except UserError as error:
        return _refused("password.html", error, 422)
    entered = _enter(_sign_in_staff("password", who.name), STAFF_ACCOUNT)
    flash("The password is changed, and every other instructor is signed out.", "good")
    return entered


@pages.post("/sign-out")
@open_to("anyone")
def sign_out() -> ResponseReturnValue:
    _leave()
    flash("You have signed out.", "good")
    return redirect(url_for(".first"), 303)


def _sign_in_staff(field: str, name: str) -> str:
    typed = request.form.get(field, "")
    return sign_ins.sign_in_staff(course(), typed, name, _origin(STAFF_ACCOUNT))


def _new_password() -> str:
    if request.form.get("password") != request.form.get("again"):
        raise UserError("The two passwords differ.", "Type the same one twice.")
    return request.form.get("password", "")


def _origin(name: str) -> Requester:
    known, browser = session.get(_KNOWN, ("", ""))
    return Requester(request.remote_addr or "", browser if known == _tag(name, browser) else "")


def _tag(name: str, browser: str) -> str:
    """A hash of the account's name, as the cookie can be read and stays on a shared computer."""
    return hashlib.sha256(f"{browser} {name}".encode()).hexdigest()[:16]


def _enter(token: str, name: str) -> Response:
    _leave()
    browser = secrets.token_hex(8)
    session.update({TOKEN: token, _KNOWN: (_tag(name, browser), browser)})
    g.pop("account", None)
    if held := held_form():
        return make_response(render_template("send_again.html", posted=held))
    return redirect(own_address(request.args.get("next", "")) or url_for(".first"), 303)


def _leave() -> None:
    if token := session.get(TOKEN):
        sign_ins.sign_out(course(), token)
    for name in set(session) - {_KNOWN}:
        del session[name]


def _refused(page: str, error: UserError, status: int = 401) -> ResponseReturnValue:
    if error.file:
        raise error
    if isinstance(error, TooManyAttempts):
        return render_template(page, error=error), 429, {"Retry-After": str(error.seconds)}
    return render_template(page, error=error), status
