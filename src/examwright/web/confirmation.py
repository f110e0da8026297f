"""Asking before something is taken away."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from flask import request

from examwright.web.filters import fingerprint
from examwright.web.posted_forms import PostedForm, is_from_page, posted_form

_AGREED = "_agreed"


@dataclass
class Unconfirmed(Exception):
    """The question to put, and the form to post if the answer is yes."""

    title: str
    consequences: Sequence[str]
    button: str
    posted: PostedForm
    is_asked_again: bool


def confirm(title: str, consequences: Sequence[str], button: str) -> None:
    """Return only once the person has agreed to exactly these consequences.

    They are worked out afresh when the answer comes, so an old page agrees to nothing new.
    What changes by itself, such as the time left, belongs in the title, which is not compared.
    """
    if not is_from_page():
        return
    agreed = request.form.getlist(_AGREED)
    question = fingerprint(button)
    answer = question + fingerprint("\n".join(consequences))
    if answer in agreed:
        return
    posted = posted_form()
    posted = replace(posted, fields=(*posted.fields, (_AGREED, answer)))
    is_asked_again = any(each.startswith(question) for each in agreed)
    raise Unconfirmed(title, consequences, button, posted, is_asked_again)
