"""The parts of a cloze question: its text, and a small question for each field."""

import html
import re

from examwright.errors import UserError
from examwright.exchange.imports.model import MoodleAnswer, MoodleQuestion, RichText, number_in

_FIELD = re.compile(r"\{([0-9]{0,4}):([A-Z_]{2,20}):((?:[^\\}]|\\.)+)\}", re.DOTALL)
_ALTERNATIVE = re.compile(r"(?:(=)|%(-?[0-9.,]+)%)?(.*?)(?:(?<![\\&])#(.*))?", re.DOTALL)
_MOST_FIELDS = 26  # a question's parts are lettered
_KINDS = {
    "numerical": "NUMERICAL|NM",
    "multichoice": "(?:MULTICHOICE|MULTIRESPONSE|MC|MR)_?[VH]?S?",
    "shortanswer": "SHORTANSWER(?:_C)?|SAC?|MWC?",
}


def split_cloze(question: MoodleQuestion) -> tuple[RichText, list[MoodleQuestion]]:
    """The text, with a numbered blank in place of each field, and the fields."""
    fields: list[MoodleQuestion] = []

    def blank(found: re.Match[str]) -> str:
        fields.append(_field(*found.groups()))
        return f"_____[{len(fields)}]"

    if len(re.findall(r"\{[0-9]{0,4}:[A-Z]", question.text.text)) > _MOST_FIELDS:
        raise UserError(f"It has more than {_MOST_FIELDS} fields.")
    text = _FIELD.sub(blank, question.text.text)
    if not fields:
        raise UserError("It is a cloze question with no fields.")
    return RichText(text, question.text.format, question.text.files), fields


def _field(weight: str, name: str, alternatives: str) -> MoodleQuestion:
    kind = next((kind for kind, names in _KINDS.items() if re.fullmatch(names, name)), None)
    if not kind:
        raise UserError(f"It has a field of type {name}, which has no equivalent.")
    field = MoodleQuestion(kind, "", "", marks=float(weight or 1), shuffle=name.endswith("S"))
    field.single = not name.startswith(("MULTIRESPONSE", "MR"))
    for piece in filter(str.strip, re.split(r"(?<!\\)~", alternatives)):
        found = _ALTERNATIVE.fullmatch(piece)
        assert found, "every part of the pattern is optional"
        percent = 100 if found[1] else number_in(found[2] or "0", "weight")
        text, tolerance = _unescaped(found[3]), ""
        if kind == "numerical":
            text, _, tolerance = text.partition(":")
        margin = abs(number_in(tolerance or "0", "tolerance"))
        field.answers.append(
            MoodleAnswer(RichText(text), percent, RichText(_unescaped(found[4] or "")), margin)
        )
    return field


def _unescaped(text: str) -> str:
    return re.sub(r"\\([}#~])", r"\1", html.unescape(text)).strip()
