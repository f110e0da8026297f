"""Flask's signed cookie, whose signature is not worked out again for every answer saved."""

import time
from copy import deepcopy
from functools import lru_cache
from typing import Any

from flask import Flask, Request
from flask.sessions import SecureCookieSession, SecureCookieSessionInterface

_COOKIES_REMEMBERED = 4000
_LONGEST_REMEMBERED = 1000  # characters
_SECONDS_REMEMBERED = 60  # after which its age is checked again


class Cookies(SecureCookieSessionInterface):
    """Signed cookies, with those lately checked remembered.

    Only the very same text is taken as checked. Who it signs in is looked up every time.
    """

    def __init__(self) -> None:
        # A place for the content of each recent cookie, empty until its signature has held.
        self._checked = lru_cache(_COOKIES_REMEMBERED)(lambda *_: {})

    def open_session(self, app: Flask, request: Request) -> SecureCookieSession | None:
        cookie = request.cookies.get(self.get_cookie_name(app), "")
        if len(cookie) > _LONGEST_REMEMBERED:
            return super().open_session(app, request)
        held: dict[str, Any] = self._checked(cookie, time.monotonic() // _SECONDS_REMEMBERED)
        if not held:
            held.update(dict(super().open_session(app, request) or {}))  # at once, for any thread
        return self.session_class(deepcopy(held))
