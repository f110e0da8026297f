"""The form that a request posted, kept whole so that a person can send it again.

Every form on our pages carries a one-time key and the address of its page. A request without
them comes from a program, which is never asked a question.
"""

import json
import re
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self
from urllib.parse import quote, urlsplit

from flask import Blueprint, g, request
from werkzeug.exceptions import RequestEntityTooLarge

from examwright.web.site import site

pages = Blueprint("posted_forms", __name__)

KEY, PAGE, HELD = "_once", "_page", "_held"
_MADE_ANEW = ("csrf_token", KEY, PAGE)
_OWN_ADDRESS = re.compile(r"/(?![/\\])[^\s\\\x00-\x1f]*")


@dataclass(frozen=True)
class PostedForm:
    """A form's address, page and fields. It has no files: a view stores an upload first."""

    action: str
    page: str
    fields: tuple[tuple[str, str], ...]

    def with_fields(self, changed: Mapping[str, str]) -> Self:
        kept = [each for each in self.fields if each[0] not in changed]
        return replace(self, fields=(*kept, *changed.items()))


def own_address(text: str) -> str:
    """The text if it is a path on this site, and otherwise nothing."""
    return text if _OWN_ADDRESS.fullmatch(text) else ""


@pages.app_template_global()
def form_key() -> str:
    """The one-time key for the forms of the page that is being made."""
    key: str = g.setdefault("form_key", secrets.token_hex(8))
    return key


@pages.app_template_global()
def page_address() -> str:
    """The address that shows this page, or the page that the posted form was on."""
    return own_address(_field(PAGE)) if request.method == "POST" else _asked_for()


def posted_key() -> str:
    return _field(KEY)[:64]


def posted_fields() -> tuple[tuple[str, str], ...]:
    """What the form itself says, without the fields that every form has."""
    return tuple(each for each in request.form.items(multi=True) if each[0] not in _MADE_ANEW)


def is_from_page() -> bool:
    """Whether the request is a form from one of our pages, so that a person is there to ask.

    Its token against forgery may have failed, and then the browser's word on its origin is needed.
    """
    return bool(posted_key()) and not _is_from_elsewhere()


def posted_form() -> PostedForm:
    return PostedForm(_asked_for(), page_address(), posted_fields())


def can_send_again() -> bool:
    """Whether the form can be kept whole on a page. Files cannot, and passwords must not."""
    if not is_from_page() or "password" in request.form:
        return False
    return not any(each.filename for _, each in request.files.items(multi=True))


def hold_form() -> None:
    """Put the posted form into the form for signing in."""
    posted = posted_form()
    g.held = json.dumps([posted.action, posted.page, posted.fields], ensure_ascii=False)


@pages.app_template_global()
def held_text() -> str:
    """The held form as one field. Another site's request could not have put it there."""
    text: str = g.get("held") or (_field(HELD) if g.get("csrf_valid") else "")
    return text


def held_form() -> PostedForm | None:
    try:
        action, page, fields = json.loads(held_text())
        pairs = tuple((str(name), str(value)) for name, value in fields)
        return PostedForm(action, own_address(page), pairs) if own_address(action) else None
    except (ValueError, TypeError, RecursionError):
        return None


def _field(name: str) -> str:
    try:
        return request.form.get(name, "") if request.method == "POST" else ""
    except RequestEntityTooLarge:
        return ""


def _asked_for() -> str:
    query = quote(request.query_string, safe="%&=+")
    return quote(request.script_root + request.path, safe="/:@,") + (f"?{query}" if query else "")


def _is_from_elsewhere() -> bool:
    if g.get("csrf_valid"):
        return False
    ours = {request.host, urlsplit(site().url).netloc} - {""}
    return (request.origin or "").partition("://")[2] not in ours
