"""The settings of a blueprint that the draft editor shows: their labels, and their text."""

import re
from typing import Any, Literal, NamedTuple

from examwright.exams.blueprint.fileformat import parse_share

FieldKind = Literal["text", "lines", "number", "share", "flag", "list", "numbers"]


class Field(NamedTuple):
    label: str
    kind: FieldKind = "text"


EXAM_FIELDS = {
    "id": Field("Id"),
    "title": Field("Title"),
    "course.code": Field("Course code"),
    "course.name": Field("Course name"),
    "minutes": Field("Minutes", "number"),
    "instructions": Field("Instructions", "lines"),
    "institution": Field("Institution"),
    "programme": Field("Programme"),
    "semester": Field("Semester"),
    "date": Field("Date"),
    "time": Field("Time"),
    "weightage": Field("Weightage"),
    "max_marks": Field("Total marks", "number"),
    "forms": Field("Forms", "number"),
    "layout.page": Field("Paper size"),
    "layout.answers": Field("Answers go"),
    "layout.outcome_tags": Field("Print outcomes", "flag"),
    "layout.bloom_tags": Field("Print levels", "flag"),
    "marking.follow_through": Field("Follow-through", "share"),
    "marking.mistake_credit": Field("A known mistake", "share"),
    "marking.slip_credit": Field("A slip of sign or of ten", "share"),
    "marking.negative": Field("Lost for a wrong choice", "share"),
    "marking.decimal_mark": Field("Decimal mark"),
}
FIELDS = {
    **EXAM_FIELDS,
    "rubric": Field("Note under the title"),
    "answer_any": Field("Answer any", "number"),
    "marks_each": Field("Marks each", "number"),
    "shuffle": Field("Shuffle", "flag"),
    "marks": Field("Marks", "number"),
    "outcome": Field("Outcome"),
    "count": Field("How many", "number"),
    "parts": Field("Ask only these parts", "list"),
    "first_parts": Field("First parts", "number"),
    "choices": Field("Choices", "number"),
    "negative": Field("Lost for a wrong choice", "share"),
    "pick.topic": Field("Topic", "list"),
    "pick.kind": Field("Kind", "list"),
    "pick.difficulty": Field("Difficulty", "list"),
    "pick.bloom": Field("Level", "list"),
    "pick.marks": Field("Worth in the bank", "numbers"),
}
SECTION_FIELDS = ("title", "rubric", "answer_any", "marks_each")
PICK_FIELDS = tuple(key for key in FIELDS if key.startswith("pick."))
LIST_JOINT = ", "
_NUMBER = re.compile(r"[-+]?(\d{1,15}(\.\d*)?|\.\d+|\d{1,15},\d\d?)", re.ASCII)
_FRACTION = re.compile(r"(?:(\d{1,4})(?:\s+|(?=[¼-¾])))?(\d{1,4}/\d{1,4}|[¼-¾])", re.ASCII)
# The space in "4 1/2" is within one number.
_BETWEEN_NUMBERS = re.compile(r" ?(?:[,;]|\bor\b) ?| (?!\d+/|[¼-¾])")


def shown_value(key: str, value: Any) -> str:
    """A stored value as its field shows it."""
    kind = FIELDS[key].kind if key in FIELDS else "text"
    if isinstance(value, list):
        return ("\n" if kind == "lines" else LIST_JOINT).join(map(str, value))
    if isinstance(value, bool):
        return ("no", "yes")[value] if kind == "flag" else str(int(value))
    return str(value)


def is_same_text(key: str, typed: str, shown: str) -> bool:
    """Whether a field is as it was, allowing for a browser's line breaks and order of ticks."""
    if key == "parts":
        return set(typed.split(LIST_JOINT)) == set(shown.split(LIST_JOINT))
    if FIELDS[key].kind == "lines":
        return typed.replace("\r\n", "\n").strip() == shown.strip()
    return typed.split() in (shown.split(), shown.replace("\n", "").split())


def typed_value(key: str, typed: str) -> Any:
    """What to store. What is not a number is kept as text, and the blueprint's parser says so."""
    match FIELDS[key].kind:
        case "text":
            return typed
        case "lines":
            return [line.strip() for line in typed.split("\n") if line.strip()]
        case "list":
            return typed.split(LIST_JOINT)
        case "flag":
            return typed == "yes"
        case "number":
            return _number(typed)
        case "numbers":
            numbers = _BETWEEN_NUMBERS.split(" ".join(typed.split()))
            return [_number(each) for each in numbers if each]
        case "share":
            return _number(typed) if _NUMBER.fullmatch(typed) else typed  # 1/3 has no decimal


def _number(typed: str) -> int | float | str:
    if _NUMBER.fullmatch(typed):
        number = float(typed.replace(",", "."))
    elif (found := _FRACTION.fullmatch(typed)) and not re.search("/0+$", typed):
        number = int(found[1] or 0) + float(parse_share(found[2]))
    else:
        return typed
    return int(number) if number.is_integer() else number
