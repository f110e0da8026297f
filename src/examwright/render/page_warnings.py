"""What a template's page would lose, found by printing it, for `bank check`."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from examwright.errors import UserError
from examwright.printing import check_printing
from examwright.printing.faults import sentence
from examwright.printing.fonts import can_set
from examwright.questions.model import Template
from examwright.questions.variants.variant import Variant
from examwright.render.booklet import print_booklet
from examwright.render.markup import show_question

# Words always fit, and a small formula does. These may not.
_AT_RISK = ("<svg", "<img", "<table", "<menclose", "<mtable")
_LONG_MATHS = 60


def page_warnings(template: Template, variants: Sequence[Variant]) -> list[str]:
    """A sentence for each kind of fault. Only a question that could go wrong is printed."""
    if not any(_is_at_risk(show_question(template, each).whole) for each in variants):
        return []
    try:
        check_printing()
    except UserError:
        return []  # a bank can be checked on a machine that cannot print
    with TemporaryDirectory() as folder:
        path = Path(folder, "page.pdf")
        printed = print_booklet("", [(template, x) for x in variants], path, solutions="none")
    kinds = dict.fromkeys(fault.kind for fault in printed.faults)
    return [sentence([x for x in printed.faults if x.kind is kind]) for kind in kinds]


def _is_at_risk(html: str) -> bool:
    has_long_maths = html.count("</m") > _LONG_MATHS
    return has_long_maths or not can_set(html) or any(each in html for each in _AT_RISK)
