"""Slips that tell each student how to sign in, several to a page."""

from collections.abc import Sequence
from pathlib import Path

from markupsafe import Markup

from examwright.printing import PrintResult, check_printing, print_documents
from examwright.render.markup.columns import without_slots
from examwright.render.pages import Layouts
from examwright.text.direction import isolated
from examwright.text.slots import Slotted, slot

SLIPS_A_PAGE = 12
Card = tuple[str, str, str]  # a name, an id and an access code


def print_slips(
    cards: Sequence[Card], address: str, path: Path, *, course: Path | None
) -> PrintResult:
    check_printing()
    pages = [cards[at : at + SLIPS_A_PAGE] for at in range(0, len(cards), SLIPS_A_PAGE)]
    layouts = Layouts(course)
    skeletons = {count: _skeleton(layouts, count, address) for count in set(map(len, pages))}
    documents = [
        Slotted(skeletons[len(page)], tuple(text for card in page for text in _texts(card)))
        for page in pages
    ]
    return print_documents(documents, path, title="Access codes")


def _skeleton(layouts: Layouts, count: int, address: str) -> str:
    slips = [[Markup(slot(3 * at + each)) for each in range(3)] for at in range(count)]
    return layouts.render("slips.html", slips=slips, address=address)


def _texts(card: Card) -> list[str]:
    name, student_id, code = card
    return [isolated(without_slots(each)) for each in (name or "Student", student_id, code)]
