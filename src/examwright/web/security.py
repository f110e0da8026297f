"""What is checked of every request, and said in every response."""

import hashlib
from urllib.parse import urlsplit

from flask import Flask, abort, request
from flask_wtf.csrf import CSRFProtect
from werkzeug import Response

from examwright.course.accounts.sign_ins import secret_key
from examwright.web.access import check_access, is_staff
from examwright.web.cookies import Cookies
from examwright.web.site import course, site

MEGABYTE = 1_000_000
MAX_UPLOAD_BYTES = 50 * MEGABYTE  # from an instructor
MAX_REQUEST_BYTES = 2 * MEGABYTE  # from anybody else
MAX_FORM_FIELDS = 10_000

POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": POLICY,
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",  # the next person at a shared computer finds nothing
}
_HSTS = "max-age=31536000"


def protect(app: Flask) -> None:
    key, is_secure = secret_key(course()), site().is_secure
    # Cookies do not tell ports apart, and two courses may be served from one computer.
    name = f"examwright-{hashlib.sha256(key.encode()).hexdigest()[:8]}"
    app.config.update(
        SECRET_KEY=key,
        SESSION_COOKIE_NAME=f"__Host-{name}" if is_secure else name,
        SESSION_COOKIE_SECURE=is_secure,
        SESSION_COOKIE_SAMESITE="Lax",
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        MAX_FORM_MEMORY_SIZE=MAX_REQUEST_BYTES,
        MAX_FORM_PARTS=MAX_FORM_FIELDS,
        WTF_CSRF_TIME_LIMIT=None,  # a paper stays open for hours
        WTF_CSRF_SSL_STRICT=False,  # some browsers send no referrer, and the token is enough
    )
    app.session_interface = Cookies()
    app.before_request(_check_host)
    app.before_request(check_access)
    app.before_request(_allow_upload)
    CSRFProtect(app)
    app.after_request(_add_headers)


def _check_host() -> None:
    try:
        name = urlsplit(f"//{request.host}").hostname or ""
    except ValueError:
        name = ""
    if not site().answers_to(name):
        abort(421)


def _allow_upload() -> None:
    if request.mimetype == "multipart/form-data" and is_staff():
        request.max_content_length = MAX_UPLOAD_BYTES


def _add_headers(response: Response) -> Response:
    given = set(response.headers.keys())
    response.headers.extend([each for each in _HEADERS.items() if each[0] not in given])
    if site().is_secure:
        response.headers["Strict-Transport-Security"] = _HSTS
    return response
