"""A form acts once: the same POST sent again gets the first one's reply, and does nothing.

A redirect or a JSON reply is stored, so any server can repeat it. A page or a file may hold access
codes, so it stays in the memory of the server that made it, and only for a few minutes.
"""

import hashlib
import json
import threading
import time
from typing import Any

from flask import Flask, current_app, flash, g, jsonify, redirect, request, session
from werkzeug import Response

from examwright.course import form_posts
from examwright.errors import UserError
from examwright.web.access import TOKEN, ViewFunction, audience_of
from examwright.web.posted_forms import posted_fields, posted_key
from examwright.web.site import course

REMEMBERED_SECONDS = 600
_MOST_REMEMBERED = 100
_ACCEPTED, _MOST_ACCEPTED = "accepted", 4
_FLASHES = "_flashes"  # Flask's place for them in the cookie


class _RecentReplies:
    """The pages and files that this server has lately sent in reply to forms."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._replies: dict[str, tuple[float, bytes, list[tuple[str, str]]]] = {}

    def add(self, digest: str, response: Response) -> None:
        response.direct_passthrough = False
        with self._lock:
            self._replies[digest] = (time.monotonic(), response.get_data(), list(response.headers))
            self._forget_old()

    def get(self, digest: str) -> Response | None:
        with self._lock:
            self._forget_old()
            found = self._replies.get(digest)
        return Response(found[1], headers=found[2]) if found else None

    def _forget_old(self) -> None:
        oldest = time.monotonic() - REMEMBERED_SECONDS
        latest = list(self._replies.items())[-_MOST_REMEMBERED:]
        self._replies = {digest: reply for digest, reply in latest if reply[0] > oldest}


def act_once(app: Flask) -> None:
    app.extensions[__name__] = _RecentReplies()
    app.before_request(_repeat_reply)
    app.after_request(_keep_reply)
    app.add_template_global(accepted_keys)


def repeatable(view: ViewFunction) -> ViewFunction:
    """Mark a view that runs every time, because it changes nothing or is safe to repeat."""
    view.is_repeatable = True  # type: ignore[attr-defined]
    return view


def accepted_keys() -> list[str]:
    """The keys of the last few forms that were accepted, whose typing a page need keep no more."""
    return list(session.get(_ACCEPTED, ()))


def _repeat_reply() -> Response | None:
    if not (request.endpoint and posted_key()) or audience_of(request.endpoint) == "anyone":
        return None
    g.earlier_notices = len(session.get(_FLASHES, ()))
    if getattr(current_app.view_functions[request.endpoint], "is_repeatable", False):
        return None
    digest = _digest()
    reply = form_posts.begin(course(), digest)
    if reply is None:
        g.post_digest = digest
        return None
    for tone, said in reply["notices"]:
        if (tone, said) not in session.get(_FLASHES, ()):
            flash(said, tone)
    if "location" in reply:
        return redirect(reply["location"], 303)
    if "json" in reply:
        return jsonify(reply["json"])
    remembered: Response | None = current_app.extensions[__name__].get(digest)
    if remembered:
        return remembered
    raise UserError("That has been done already, and was not done again.", "Go back to the page.")


def _keep_reply(response: Response) -> Response:
    if "earlier_notices" not in g:
        return response
    notices = session.get(_FLASHES, [])[g.earlier_notices :]
    is_accepted = response.status_code < 400 and all(tone != "bad" for tone, _ in notices)
    if is_accepted:
        session[_ACCEPTED] = [*accepted_keys(), posted_key()][-_MOST_ACCEPTED:]
    if digest := g.pop("post_digest", None):
        reply = {"notices": notices, **_stored(digest, response)} if is_accepted else None
        try:
            form_posts.finish(course(), digest, reply)
        except UserError as error:  # the work is done, and its reply must still be delivered
            current_app.logger.error("%s", error)
    return response


def _stored(digest: str, response: Response) -> dict[str, Any]:
    if response.location:
        return {"location": response.location}
    if response.is_json:
        return {"json": response.get_json()}
    current_app.extensions[__name__].add(digest, response)
    return {}


def _digest() -> str:
    """A hash of the sender and of all that they sent, so that a corrected form is a new one."""
    sent: list[object] = [session.get(TOKEN), posted_key(), request.full_path, posted_fields()]
    for name, file in request.files.items(multi=True):
        sent.append((name, file.filename, hashlib.sha256(file.read()).hexdigest()))
        file.seek(0)
    return hashlib.sha256(json.dumps(sent).encode()).hexdigest()
