"""The pieces of a typed answer: its labels, its amounts and the fillers that change nothing."""

import re
from typing import NamedTuple

from examwright.grading.answer_parser.parsed_answers import RefusedError

_MONTH = r"(?:jan|feb|m[aä]r|mrz|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])[a-z]{0,6}\.?"
_DATE = re.compile(
    rf"[0-9]{{1,2}}(?:[-/ ]|\. ?){_MONTH}(?<!decibel)(?<!decibels)(?:[-/ ][0-9]{{2,4}})?"
    rf"|{_MONTH}[-/ ][0-9]{{1,4}}(?:,? [0-9]{{4}})?"
    r"|(?:[0-9]{4}([-/.])[0-9]{1,2}\1[0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2(?:[0-9]{2}){1,2})"
    r"(?:[ T][0-9:]+(?: ?[ap]m)?)?"
    r"|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?: ?[ap]m)?",
    re.IGNORECASE,
)
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-Z/0!?]{3,12}|#+)|Err:[0-9]+")
_FORMULA = re.compile(r"=(?:.*\b|\$)?[A-Z]{1,3}\$?[0-9].*|=[A-Z]+\(.*")
_BOUND = re.compile(
    r"[<>≤≥±∓≠]|\+ ?/? ?-|!=|n't\b"
    r"|\b(?:not\b|than|between|above|below|under\b|over\b|least \d|most \d|up to)"
    r"|\b(?:nicht|kein|mehr als|weniger als|m[aá]s de|mais de|plus de|mindestens|höchstens)\b",
    re.IGNORECASE,
)
_ALTERNATIVE = re.compile(r"\b(?:or|and|to|either|else|but|if)\b|[,;&|]", re.IGNORECASE)
_EQUALS = re.compile(r" ?(?:=>|->|~=|=~|==|[=≈~→⇒]) ?")
# The brackets of "P(X < 3) = 0.4" or "F(2, 27) = 3.4" hold no second answer.
_STATISTIC = re.compile(r"(?:(?<=^[PpF])|(?<=^Pr)) ?\([^()]*(?:[<>≤≥=,]|not )[^()]*\)(?= ?[=≈])")
_ANSWER = r"(?:the |my |final )*(?:answer|ans|result|solution|soln)(?![a-z])\.?"
_ABOUT = r"(?:approx(?:imately)?|about|around|roughly|nearly|almost|circa|ca|c|say|exactly)\b\.?"
_OPENING = re.compile(
    rf"(?:{_ANSWER}(?: ?:- | ?:)?|{_ABOUT}|(?:therefore|hence|thus|so|use|adopt|take)\b,?|∴"
    r"|(?:dia(?:meter)?|radius)(?![a-z])\.?|(?:[øØ⌀∅φϕΦ]|pO?H |pK[ab] |Mach )(?= ?[0-9.])"
    r"|(?:\([a-z]\)|[0-9]{0,2}[a-z]\)|[0-9]{1,2} ?\([a-z]\))) ?",
    re.IGNORECASE,
)
_VERB = r"(?: ?:- | ?: ?| (?:is equal to|is|equals|are|will be|should be|ist|est|es) )"
_NAMED = re.compile(rf"(?:[^\W\d_]|[(\[%∆])[\w '()\[\]/.·*×^°%$€£-]{{0,60}}?{_VERB}")
_FILLERS = re.compile(
    rf"\b(?:{_ANSWER}|{_ABOUT}|(?:therefore|hence|thus|use|adopt|take|dia|the|equals?|are|will"
    r"|should|value|required|total|and|for)\b)",
    re.IGNORECASE,
)
_CLOSING = re.compile(
    rf"(?:[ ,;(\[-]{{0,3}}(?<![a-z])(?:{_ANSWER}|approx(?:imately|\.)?|dia\.?|diameter|long|thick"
    r"|wide|each|only|say|ok|total|required|needed|safe"
    r"|minimum|rounded(?: up| down| off)?"
    r"|(?:to )?[0-9] ?(?:s\.?f|d\.?p|sig\.? ?figs?)\.?)[)\]]?"
    r"|/-|//|(?<=[0-9m ])[øØ⌀∅])$|(?<=[VA]) ?\(?[ad]\.?c\)?$",
    re.IGNORECASE,
)
_STOPS = ".!?,;✓✔ "
_WRAPPINGS = ('""', "''", "[]", "**", "__")


class Side(NamedTuple):
    """The text on one side of an equals sign."""

    label: str  # the words that it opens with, such as "Ans:" or "Torque in kNm is"
    text: str  # the rest, without closing fillers


def refuse_damage(text: str) -> None:
    """Refuse what is struck out, or what a spreadsheet has made a date, an error or a formula."""
    if _DATE.fullmatch(text):
        reason = "This is a date or a time; a spreadsheet may have changed what was typed."
        raise RefusedError("unreadable", reason)
    if re.search("~~.+~~|\u0336", text):
        raise RefusedError("ambiguous", "Some of it is struck out.")
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise RefusedError("unreadable", "This is a spreadsheet's error, not what was typed.")
    if _FORMULA.fullmatch(text) and not re.match(r"= ?[-+]?[0-9.,]+(?:E[-+0-9]| ?[A-Za-z ])", text):
        raise RefusedError("unreadable", "This is a spreadsheet formula, not a number.")


def sides(text: str) -> list[Side]:
    """The pieces between the equals signs."""
    if re.search(r"[0-9].*(?:→|->)\)?$", text):
        raise RefusedError("ambiguous", "The arrow may stand for a sign; give the sign.")
    pieces = _EQUALS.split(_STATISTIC.sub("", _unwrapped(text), count=1))
    if any(map(str.isdigit, text)) and _BOUND.search(" ".join(pieces)):
        raise RefusedError("ambiguous", "This gives a bound or a range, not one value.")
    return [_side(piece) for piece in pieces]


def _unwrapped(text: str) -> str:
    while len(text) > 2 and text[0] + text[-1] in _WRAPPINGS and text[-1] not in text[2:-2]:
        text = text[1:-1].strip()
    # A spreadsheet's export puts an apostrophe before a sign.
    return text.removeprefix("'").strip()


def _side(piece: str) -> Side:
    text = piece
    while opening := _OPENING.match(text):
        text = _after_a_word(text, opening.end())
    if (named := _NAMED.match(text)) and not has_alternatives(named[0].replace("equal to", "")):
        text = _after_a_word(text, named.end())
        while opening := _OPENING.match(text):
            text = text[opening.end() :]
    label, text = piece.removesuffix(text), text.rstrip(_STOPS)
    while (closing := _CLOSING.search(text)) and closing.start():
        text = text[: closing.start()].rstrip(_STOPS)
    # Brackets round a number are only for show, but those of "Ans [N]" hold a unit.
    return Side(label.strip(), _unwrapped(text) if re.search("[0-9]", text) else text)


def _after_a_word(text: str, end: int) -> str:
    before, after = text[:end], text[end:]
    is_spaced_sign = after.startswith("- ") and ":" not in before
    if is_spaced_sign or (after.startswith("-") and not before.endswith(" ")):
        raise RefusedError("ambiguous", "The dash may be a minus sign or only punctuation.")
    return after


def without_fillers(label: str) -> str:
    return _FILLERS.sub(" ", label)


def without_verb(label: str) -> str:
    """A label up to its colon or its "is"."""
    return re.sub(rf"(?:{_VERB} ?(?:{_ABOUT})?| {_ABOUT}) *$", "", f"{label} ").strip()


def has_alternatives(text: str) -> bool:
    return bool(_ALTERNATIVE.search(text))


def is_label(side: str) -> bool:
    """Whether a side names the answer, as "d", "T2" or "least diameter (mm)" does."""
    is_one_name = bool(re.fullmatch(r"[^\W\d_]\w*,\w+|[^\W\d_]\w*\([\w,]+\)", side))
    has_number = bool(re.search(r" [-+]?[0-9]", side))
    starts_as_one = re.match(r"[^\W\d_]|[%∆]|[(\[][^0-9]*[)\]]$", side)
    return bool(starts_as_one) and (is_one_name or not (has_number and has_alternatives(side)))


def is_working(side: str) -> bool:
    """Whether operators join all of a side, as in "16 × 3820 / π", so it is no second answer."""
    joined = re.sub(r"(?<=[0-9)]) ?x ?(?=[0-9(])", "×", side)
    has_operator = re.search(r"[\w)] ?[-+*/×·^] ?[\w(√]|[√∛(]", joined)
    return bool(has_operator) and not has_alternatives(side) and not re.search(r"[\w)] \w", joined)
