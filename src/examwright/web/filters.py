"""How values are written on pages."""

import re
from decimal import Decimal

from flask import Blueprint
from markupsafe import Markup, escape

from examwright.questions.marks import format_marks
from examwright.questions.options import letter
from examwright.render.markup import show_markdown
from examwright.render.pages import counted
from examwright.web import access
from examwright.web.site import site

pages = Blueprint("filters", __name__)

_CODE = re.compile("`([^`]+)`")
_VERDICTS = {"follow-through": "Follow-through", "review": "To be marked", "manual": "By hand"}

pages.add_app_template_filter(counted)
pages.add_app_template_filter(letter)
for _function in (access.account, access.student_id, access.is_staff, access.can_learn, site):
    pages.add_app_template_global(_function)


@pages.app_template_filter()
def marks(number: Decimal | None) -> str:
    return "–" if number is None else format_marks(number).replace("-", "−")


@pages.app_template_filter()
def percent(share: float | None) -> str:
    return "–" if share is None else f"{share:.0%}".replace("-", "−")


@pages.app_template_filter()
def markdown(text: str, inline: bool = True) -> Markup:
    return Markup(show_markdown(text, inline=inline))


@pages.app_template_filter()
def message(said: object) -> Markup:
    """An error or a notice, with its `commands` set as code."""
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(str(said)))))


@pages.app_template_filter()
def verdict_name(verdict: str) -> str:
    return _VERDICTS.get(verdict, verdict.capitalize())
