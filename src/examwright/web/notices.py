"""Notices at the top of the next page, which may offer to undo what they report."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from flask import Blueprint, flash, get_flashed_messages, request

from examwright.errors import Conflict, UserError
from examwright.web.posted_forms import is_from_page

pages = Blueprint("notices", __name__)

_LONGEST = 900  # characters, as a notice travels in a cookie


def flash_notice(
    said: object, tone: str = "good", undo: tuple[str, Mapping[str, object]] | None = None
) -> None:
    """Say something on the next page. `undo` is an address, and short fields to post to it."""
    text = str(said)
    text = text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"
    notice: Any = text
    if undo:
        fields = {name: str(value) for name, value in undo[1].items()}
        notice = {"text": text, "url": undo[0], "fields": fields}
    flash(notice, tone)


@contextmanager
def flashing_errors() -> Iterator[None]:
    """Turn an error into a notice. A conflict has a page of its own."""
    try:
        yield
    except UserError as error:
        if isinstance(error, Conflict) and is_from_page():
            raise
        flash_notice(error, "bad")


@pages.app_template_global()
def waiting_notices() -> list[Any]:
    """The waiting notices with their tones. A page that a script fetches leaves them waiting."""
    return [] if "X-Background" in request.headers else get_flashed_messages(with_categories=True)
