"""The words round a number: labels and fillers that change nothing, and hedges that do."""

import re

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
    r"[<>≤≥±∓≠]|\+ ?/? ?-|!=|\b(?:not|than|between|above|below|under|over|least \d|most \d|up to)",
    re.IGNORECASE,
)
_ALTERNATIVE = re.compile(r"\b(?:or|and|to|either|else|but|if)\b|[,;&|]", re.IGNORECASE)
_EQUALS = re.compile(r" ?(?:=>|->|~=|=~|==|[=≈~→⇒]) ?")
_ANSWER = r"(?:the |my |final )*(?:answer|ans|result|solution|soln)(?![a-z])\.?"
_ABOUT = r"(?:approx(?:imately)?|about|around|roughly|nearly|almost|circa|ca|c|say|exactly)\b\.?"
_OPENING = re.compile(
    rf"(?:{_ANSWER}(?: ?:- | ?:)?|{_ABOUT}|(?:therefore|hence|thus|so|use|adopt|take)\b,?|∴"
    r"|(?:dia(?:meter)?|radius)(?![a-z])\.?|[øØ⌀∅φϕΦ](?= ?[0-9.])"
    r"|(?:\([a-z]\)|[0-9]{0,2}[a-z]\)|[0-9]{1,2} ?\([a-z]\))) ?",
    re.IGNORECASE,
)
_NAMED = re.compile(
    r"[^\W\d_][\w '()/.-]{0,60}?(?: ?:- | ?: ?| (?:is equal to|is|equals|are|will be|should be) )"
)
_CLOSING = re.compile(
    rf"(?:[ ,;(\[-]{{0,3}}(?<![a-z])(?:{_ANSWER}|approx(?:imately|\.)?|dia\.?|diameter|long|thick"
    r"|wide|each|only|say|ok|total|required|needed|safe"
    r"|max(?:imum)?|minimum|rounded(?: up| down| off)?"
    r"|(?:to )?[0-9] ?(?:s\.?f|d\.?p|sig\.? ?figs?)\.?)[)\]]?"
    r"|\(min\.?\)|/-|//|(?<=[0-9m ])[øØ⌀∅])$",
    re.IGNORECASE,
)
_PULLING = re.compile(
    r"(?<=[^\W\d]) ?\(T\)$| ?\((?:tensile|tension)\)$|,? (?:in )?(?:tensile|tension)$",
    re.IGNORECASE,
)
_SENSE = re.compile(
    r"(?:\b(?:in )?(?:compress\w+|comp|(?:anti|counter)?[- ]?clockwise|a?c?cw|up(?:wards?)?"
    r"|down(?:wards?)?|left|right|hogging|sagging|lead(?:ing)?|lag(?:ging)?|increase|decrease"
    r"|loss|gain|negative|north|south|east|west)\)?|(?<=[^\W\d]) ?\(C\)|[↑↓←])$",
    re.IGNORECASE,
)
_STOPS = ".!?,;✓✔ "
_WRAPPINGS = ('""', "''", "[]", "**", "__")


def refuse_damage(text: str) -> None:
    """What is left of an answer after a spreadsheet has taken it for something else."""
    if _DATE.fullmatch(text):
        reason = "This is a date or a time; a spreadsheet may have changed what was typed."
        raise RefusedError("unreadable", reason)
    if _SPREADSHEET_ERROR.fullmatch(text):
        raise RefusedError("unreadable", "This is a spreadsheet's error, not what was typed.")
    if _FORMULA.fullmatch(text) and not re.match(r"= ?[-+]?[0-9.,]+(?:E[-+0-9]| ?[A-Za-z ])", text):
        raise RefusedError("unreadable", "This is a spreadsheet formula, not a number.")


def sides(text: str) -> list[str]:
    """The text between the equals signs, each without its fillers."""
    pieces = _EQUALS.split(_unwrapped(text))
    if any(map(str.isdigit, text)) and _BOUND.search(" ".join(pieces)):
        raise RefusedError("ambiguous", "This gives a bound or a range, not one value.")
    return [side for piece in pieces if (side := _trimmed(piece))]


def _unwrapped(text: str) -> str:
    while len(text) > 2 and text[0] + text[-1] in _WRAPPINGS and text[-1] not in text[2:-2]:
        text = text[1:-1].strip()
    # A spreadsheet's export puts an apostrophe before a sign.
    return text.removeprefix("'").strip()


def _trimmed(text: str) -> str:
    while opening := _OPENING.match(text):
        text = _after_a_word(text, opening.end())
    if (named := _NAMED.match(text)) and not has_alternatives(named[0].replace("equal to", "")):
        text = _after_a_word(text, named.end())
        while opening := _OPENING.match(text):
            text = text[opening.end() :]
    text = text.rstrip(_STOPS)
    while (closing := _CLOSING.search(text)) and closing.start():
        text = text[: closing.start()].rstrip(_STOPS)
    if not text.startswith("-"):  # tension is positive, so only a minus sign could contradict it
        text = _PULLING.sub("", text)
    return _unwrapped(text)


def _after_a_word(text: str, end: int) -> str:
    before, after = text[:end], text[end:]
    is_spaced_sign = after.startswith("- ") and ":" not in before
    if is_spaced_sign or (after.startswith("-") and not before.endswith(" ")):
        raise RefusedError("ambiguous", "The dash may be a minus sign or only punctuation.")
    return after


def refuse_sense(text: str) -> None:
    if found := _SENSE.search(text):
        word = found[0].strip(" ()")
        raise RefusedError("ambiguous", f"'{word}' may stand for a minus sign; give the sign.")


def has_alternatives(text: str) -> bool:
    return bool(_ALTERNATIVE.search(text))


def is_label(side: str) -> bool:
    """Such as "d", "T2" or "least diameter (mm)"."""
    is_one_name = bool(re.fullmatch(r"[^\W\d_]\w*,\w+|[^\W\d_]\w*\([\w,]+\)", side))
    has_number = bool(re.search(r" [-+]?[0-9]", side))
    return side[0].isalpha() and (is_one_name or not (has_number and has_alternatives(side)))


def is_working(side: str) -> bool:
    """Such as "16 × 3820 / (π × 60)": operators join it all, so no second answer hides in it."""
    joined = re.sub(r"(?<=[0-9)]) ?x ?(?=[0-9(])", "×", side)
    has_operator = re.search(r"[\w)] ?[-+*/×·^] ?[\w(√]|[√∛(]", joined)
    return bool(has_operator) and not has_alternatives(side) and not re.search(r"[\w)] \w", joined)
