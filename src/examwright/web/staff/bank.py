"""Browsing and searching the bank, and adding its templates to a draft."""

import secrets
from collections.abc import Iterable
from typing import Any, get_args

from flask import Blueprint, abort, render_template, request
from flask.typing import ResponseReturnValue
from markupsafe import Markup

from examwright.course.bank.question_bank import Bank
from examwright.course.bank.samples import sample_of
from examwright.course.bank.search import search
from examwright.course.drills.withheld import list_withheld, withheld_as
from examwright.course.exams import drafts
from examwright.course.exams.draft_edits import section_now
from examwright.course.exams.draft_outline import Outline
from examwright.exams.forms.summaries import Summary
from examwright.questions.model import Bloom, Difficulty, Kind
from examwright.render.markup import show_question, show_solution
from examwright.web.site import course

pages = Blueprint("staff_bank", __name__, url_prefix="/staff/bank")

PAGE_LENGTH = 30
FILTERS = {"kind": get_args(Kind), "difficulty": get_args(Difficulty), "bloom": get_args(Bloom)}
SEARCH_FIELDS = ("q", "topic", "drills", *FILTERS)
_LONGEST_SEED = 40


@pages.get("")
def index() -> ResponseReturnValue:
    if "banner" in request.args:  # which is all that an open page needs to be told
        return render_template("staff/bank_banner.html", **_chosen_for())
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
    withheld = _withheld(found)
    if (drills := request.args.get("drills")) in ("offered", "withheld"):
        found = [each for each in found if (each.id in withheld) == (drills == "withheld")]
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
        query={name: request.args.get(name) or None for name in SEARCH_FIELDS},
        withheld=withheld,
        **_chosen_for(),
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
        withheld=_withheld([sample.summary]),
        source=sample.template.source.text,
        origin=bank.origin(template_id),
        question=show_question(sample.template, sample.variant),
        solutions=[Markup(each.whole) for each in solutions.values()],
        next_seed=secrets.token_hex(4),
        **_chosen_for(),
    )


def _wanted(name: str) -> list[str]:
    return list(filter(None, request.args.getlist(name)))


def _withheld(summaries: Iterable[Summary]) -> dict[str, str]:
    """What each withheld template is withheld as, "topic" or "template", by its id."""
    rules = list_withheld(course())
    return {
        each.id: kind for each in summaries if (kind := withheld_as(rules, each.id, each.topic))
    }


def _chosen_for() -> dict[str, Any]:
    """The draft and the section that questions are being chosen for, if any."""
    draft_id, address = request.args.get("plan", 0, int), request.args.get("section", "")
    draft = {each.id: each for each in drafts.list_drafts(course())}.get(draft_id)
    edits = request.args.get("edits", draft.edits if draft else 0, int)
    if not (draft and (section := section_now(course(), draft, address, edits))):
        return {"choosing": {}, "is_section_gone": bool(draft_id)}
    root = Outline(draft.blueprint).root
    choosing = {"plan": draft_id, "section": section.address, "edits": draft.edits}
    return {"choosing": choosing, "draft": root, "section": section, "used": root.used_templates()}
