"""The answers in a request: as a page's script sends them, or as a plain form does."""

import re
from typing import Any

from flask import abort, request

from examwright.course.online.saves import LAST_STAMP, NOW, Edit
from examwright.course.online.submissions import OwnPaper
from examwright.web.answer_boxes import typed_in
from examwright.web.filters import fingerprint

_WRITER = re.compile("[0-9a-f]{0,32}")


def edits_in_json() -> tuple[str, dict[str, Edit]]:
    """The paper's code, and the edits by label."""
    try:
        sent = request.get_json()
        return str(sent.get("paper")), {label: _edit(x) for label, x in sent["answers"].items()}
    except (TypeError, KeyError, AttributeError, RecursionError):
        abort(400)


def edits_in_form(own: OwnPaper) -> dict[str, Edit]:
    """The edits by label: only what was changed, so that an old page undoes nothing newer."""
    edits = {}
    for label, place in own.places.items():
        text, shown = typed_in(request.form, place.item), request.form.get(f"shown-{label}")
        if shown is not None and fingerprint(text) != shown:
            edits[label] = Edit(text, NOW, request.form.get(base_field(label), type=int))
    return edits


def base_field(label: str) -> str:
    """The name of the field that has the stamp of the version that a form showed."""
    return f"base-{label}"


def _edit(sent: Any) -> Edit:
    edit = Edit(
        sent["text"], sent["stamp"], sent.get("base"), sent.get("writer", ""), sent.get("after", {})
    )
    stamps = (edit.stamp, 0 if edit.base is None else edit.base, *edit.after.values())
    are_stamps = edit.stamp and all(type(x) is int and 0 <= x <= LAST_STAMP for x in stamps)
    if not (isinstance(edit.text, str) and are_stamps and _WRITER.fullmatch(edit.writer)):
        abort(400)
    return edit
