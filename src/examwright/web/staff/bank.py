"""Browsing and searching the bank, and adding its templates to a draft."""

import secrets
from contextlib import suppress
from typing import Any, get_args

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from examwright.course.bank.question_bank import Bank, search
from examwright.course.bank.samples import sample_of
from examwright.course.exams import drafts
from examwright.course.exams.draft_outline import Outline, OutlineNode
from examwright.errors import UserError
from examwright.questions.model import Bloom, Difficulty, Kind
from examwright.render.markup import show_question, show_solution
from examwright.web.site import course

pages = Blueprint("staff_bank", __name__, url_prefix="/staff/bank")

PAGE_LENGTH = 30
FILTERS = {"kind": get_args(Kind), "difficulty": get_args(Difficulty), "bloom": get_args(Bloom)}
_LONGEST_SEED = 40


@pages.get("")
def index() -> ResponseReturnValue:
    bank = Bank(course())
    listing = bank.listing()
    found = search(
        listing.summaries,
        topics=_wanted("topic"),
        kinds=_wanted("kind"),
        blooms=_wanted("bloom"),
        difficulties=_wanted("difficulty"),
        words=_wanted("q"),
    )
    last = max((len(found) - 1) // PAGE_LENGTH + 1, 1)
    page = min(max(request.args.get("page", 1, int), 1), last)
    return render_template(
        "staff/bank.html",
        listing=listing,
        warnings=[*bank.warnings, *listing.broken.values()],
        filters={"topic": listing.topics, **FILTERS},
        count=len(found),
        found=found[(page - 1) * PAGE_LENGTH : page * PAGE_LENGTH],
        page=page,
        last=last,
        query={name: request.args.get(name) or None for name in ("q", "topic", *FILTERS)},
        **_draft_in_hand(),
    )


@pages.get("/<path:template_id>")
def template(template_id: str) -> ResponseReturnValue:
    bank = Bank(course())
    if template_id not in bank:
        abort(404)
    sample = sample_of(bank, template_id, request.args.get("seed", "")[:_LONGEST_SEED] or None)
    solutions = show_solution(sample.template, sample.variant)
    return render_template(
        "staff/template.html",
        summary=sample.summary,
        source=sample.template.source.text,
        origin=bank.origin(template_id),
        question=show_question(sample.template, sample.variant),
        solutions=[Markup(each.whole) for each in solutions.values()],
        next_seed=secrets.token_hex(4),
        **_draft_in_hand(),
    )


def _wanted(name: str) -> list[str]:
    return list(filter(None, request.args.getlist(name)))


def _draft_in_hand() -> dict[str, Any]:
    """The draft and section that questions are being chosen for, if any."""
    draft_id, address = request.args.get("plan", 0, int), request.args.get("section", "")
    with suppress(UserError, KeyError):
        draft = {each.id: each for each in drafts.list_drafts(course())}[draft_id]
        root = Outline(draft.blueprint).root
        section = {each.address: each for each in root.children}[address]
        choosing = {"plan": draft_id, "section": address}
        return {"choosing": choosing, "draft": root, "section": section, "used": used_in(root)}
    return {"choosing": {}}


def used_in(node: OutlineNode) -> set[str]:
    return {node.use, *(each for child in node.children for each in used_in(child))} - {""}
