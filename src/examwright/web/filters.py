"""How values are written on pages."""

import hashlib
import re
from datetime import datetime
from decimal import Decimal

from flask import Blueprint, g
from markupsafe import Markup, escape

from examwright.course.online.course_zone import course_zone
from examwright.course.online.times import stated
from examwright.questions.marks import format_marks
from examwright.questions.variants.options import letter
from examwright.render.markup import show_markdown
from examwright.render.pages import counted
from examwright.text.direction import isolated
from examwright.web import access
from examwright.web.advice import in_page_words
from examwright.web.site import course, site

pages = Blueprint("filters", __name__)

_CODE = re.compile("`([^`]+)`")
_VERDICTS = {"follow-through": "Follow-through", "review": "To be marked", "manual": "By hand"}

pages.add_app_template_filter(counted)
pages.add_app_template_filter(isolated)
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
    text = in_page_words(str(said))
    return Markup(_CODE.sub(r"<code>\1</code>", str(escape(text))))


@pages.app_template_filter()
def verdict_name(verdict: str) -> str:
    return _VERDICTS.get(verdict, verdict.capitalize())


@pages.app_template_global()
def time_zone() -> str:
    """The course's time zone, looked up once for a page."""
    if "time_zone" not in g:
        g.time_zone = course_zone(course())
    return str(g.time_zone)


@pages.app_template_filter()
def when(moment: datetime | None, zone: str = "", seconds: bool = False) -> Markup:
    if moment is None:
        return Markup("–")
    words = stated(moment, zone or time_zone(), seconds=seconds)
    return Markup('<time datetime="{}">{}</time>').format(moment.isoformat("T", "seconds"), words)


@pages.app_template_filter()
def fingerprint(text: str) -> str:
    """A short hash of a text, which a form carries to tell later whether the text has changed."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n")
    return hashlib.sha256(lines.encode(errors="replace")).hexdigest()[:12]
