"""The forms that have been posted, so that one sent twice acts once on whichever server."""

import time
from datetime import timedelta
from typing import Any

from examwright.course.folder import Course
from examwright.errors import UserError
from examwright.runtime.request_lock import releasing_request_lock
from examwright.store.form_posts import FormPostStore
from examwright.store.models.base import now

KEPT_FOR = timedelta(days=1)
PATIENCE_SECONDS = 45.0  # with the first of two, which may be printing
_RETRY_SECONDS = 0.1


def begin(course: Course, digest: str) -> dict[str, Any] | None:
    """The reply that this post has had already, or None if it is new: then act, and `finish`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        is_new, reply = course.database.write_briefly(
            lambda session: FormPostStore(session).add(digest, now() - KEPT_FOR)
        )
        if is_new or reply is not None:
            return reply
        if time.monotonic() > deadline:
            cause = "That was sent before, and the server has not said how it ended."
            raise UserError(cause, "Go back to the page and reload it, to see if it was done.")
        with releasing_request_lock():
            time.sleep(_RETRY_SECONDS)


def finish(course: Course, digest: str, reply: dict[str, Any] | None) -> None:
    """Store the reply. A post that was refused has none, and may be tried again."""
    course.database.write_briefly(lambda session: FormPostStore(session).finish(digest, reply))
