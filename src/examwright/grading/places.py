"""The place of an item on each form. Labels differ between forms; what is asked does not."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from examwright.errors import UserError, did_you_mean
from examwright.exams.model import Exam, Form, Item, Paper, Piece
from examwright.grading.plausible_values import nearest_equivalent
from examwright.questions.answer_kinds import answer_of


class ItemIdentity(NamedTuple):
    """What an item asks, whichever form it is on and whatever its label there."""

    template: str
    step: str
    occurrence: int  # above zero when a form asks the same thing again


@dataclass(frozen=True)
class Place:
    asked: ItemIdentity
    form: int
    piece: Piece
    item: Item


def places_on(form: Form, index: int) -> dict[str, Place]:
    """A form's items by label, in order."""
    seen: Counter[tuple[str, str]] = Counter()
    places = {}
    for piece in form.pieces:
        for item in piece.items:
            what = piece.template.id, item.part.name
            places[item.label] = Place(ItemIdentity(*what, seen[what]), index, piece, item)
            seen[what] += 1
    return places


def all_places(exam: Exam) -> list[dict[str, Place]]:
    return [places_on(form, index) for index, form in enumerate(exam.forms)]


def by_asked(exam: Exam) -> dict[ItemIdentity, list[Place]]:
    found: dict[ItemIdentity, list[Place]] = {}
    for places in all_places(exam):
        for place in places.values():
            found.setdefault(place.asked, []).append(place)
    return found


def name_of(exam: Exam, places: list[Place]) -> str:
    """An item's name: "2b" if every form calls it that, and otherwise "A:2b, B:4b"."""
    labels = {place.item.label for place in places}
    if len(labels) == 1 and len(places) == len(exam.forms):
        return labels.pop()
    return ", ".join(f"{exam.forms[each.form].name}:{each.item.label}" for each in places)


def tidy_label(text: str) -> str:
    """A label in its plain form, such as "1a" for "Q1(a)"."""
    return "".join(filter(str.isalnum, text)).lower().removeprefix("q")


def find_label(places: dict[str, Place], text: str, whose: str) -> Place:
    for label, place in places.items():
        if tidy_label(label) == tidy_label(text):
            return place
    raise UserError(f"{whose} has no item '{text}'.", did_you_mean(text, places, listed=60))


def find_everywhere(exam: Exam, text: str) -> list[Place]:
    """The item called "2b", or "A:2b" for that of form A, with the same item on other forms."""
    form_name, _, label = text.rpartition(":")
    names = [form.name for form in exam.forms]
    if form_name and form_name.upper() not in names:
        raise UserError(f"There is no form '{form_name}'.", did_you_mean(form_name, names))
    forms = dict(zip(names, all_places(exam), strict=True))
    if form_name:
        meant = find_label(forms[form_name.upper()], label, f"Form {form_name.upper()}")
        return by_asked(exam)[meant.asked]
    anywhere = {each: place for places in forms.values() for each, place in places.items()}
    meant = find_label(anywhere, label, f"'{exam.id}'")
    label = meant.item.label
    same = {name: places[label].asked for name, places in forms.items() if label in places}
    if len(set(same.values())) > 1:
        which = "; ".join(f"{name}:{label} is {x.step} of {x.template}" for name, x in same.items())
        raise UserError(f"{label} is not the same item on every form.", f"Name one: {which}.")
    return by_asked(exam)[meant.asked]


def factor_of_key(paper: Paper, place: Place, number: float) -> float:
    """How many times the paper's key a number is; NaN if the key is zero."""
    variant, name = paper.variants[place.piece.index], place.item.part.name
    key, period = variant.bands[name][0].value, variant.periods.get(name, 0.0)
    return nearest_equivalent(number, key, period) / key if key else math.nan


def key_text(paper: Paper, place: Place) -> str:
    """The right answer on one paper, as a student would type it; nothing for a written part."""
    return answer_of(place.item.part).key_text(paper.variants[place.piece.index])
