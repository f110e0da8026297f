"""What a column's header means, however it is spelled."""

import re
import unicodedata
from collections.abc import Collection
from functools import lru_cache
from typing import Literal

Role = Literal[
    "id",
    "login",
    "email",
    "paper",
    "name",
    "first",
    "last",
    "middle",
    "row",
    "seat",
    "room",
    "section",
    "item",
    "answer",
    "marks",
    "why",
    "time",
    "state",
    "ignore",
]
IDENTIFYING: tuple[Role, ...] = ("id", "login", "email", "paper")

_WHOSE = "(?:students?|stud|candidates?|learners?|participants?|pupils?|university|univ|college)?"
_NUMBER = "(?:number|num|nr|no|id|code)"
_REGISTER = (
    "(?:roll|reg|regn|regd|register|registration|matric|matriculation|enroll?(?:ment)?|admission"
    "|adm|index|hallticket|exam|matrikel)"
)
# Each is matched against the whole of a header, less case, spaces and punctuation.
_SPELLINGS: dict[Role, str] = {
    "id": (
        f"{_WHOSE}(?:id{_NUMBER}?|identifier|{_REGISTER}{_NUMBER}|roll|matric)|(?!{_NUMBER}$)"
        f"{_WHOSE}{_NUMBER}|sisuserid|sisid|orgdefinedid|sid|uid|uin|usn|prn|htno|matrikelnummer"
        "|matricule|matricula|registration|enroll?ment"
    ),
    "login": "username|userid|login|loginid|sisloginid|netid",
    "email": f"{_WHOSE}e?mail(?:address|id)?|courriel|correo",
    "paper": f"(?:exam|question)?paper{_NUMBER}?|code|scriptcode",
    "name": f"{_WHOSE}(?:full)?names?(?:of(?:the)?{_WHOSE})?|student|candidate|nombre|nome|naam",
    "first": f"{_WHOSE}(?:first|given|fore)names?|first|vorname|prenom",
    "last": f"{_WHOSE}(?:last|family|sur)name|last|nachname|nom|apellidos?",
    "middle": "middlenames?",
    "row": f"(?:seat)?row{_NUMBER}?",
    "seat": f"(?:seat|desk){_NUMBER}?|column|col",
    "room": f"(?:exam)?(?:room|hall){_NUMBER}?|venue",
    "section": "section",
    "item": f"(?:item|question|q|part){_NUMBER}?(?:label)?|label",
    "answer": f"{_WHOSE}(?:typed)?(?:answers?|ans|responses?)|typed|value",
    "marks": "marks?|score|points|marksawarded",
    "why": "why|reason|comments?|notes?|remarks?",
    "time": "timestamp|completiontime|completed|submitted(?:at|on)?|submission(?:time|date)"
    "|datetime|time|date|zeitstempel|horodateur|marcatemporal|carimbodedatahora|tijdstempel"
    "|(?:date|time)(?:submitted|completed|received)|completed(?:at|on)|end(?:date|time)",
    "state": "(?:submission|attempt|response)?(?:state|status)",
    "ignore": "starttime|started(?:on)?|timetaken|duration|lastmodifiedtime|total(?:score|points)?"
    r"|quizfeedback|grade\d*|gradepostedtime|form|institution|department|groups?|s[lr]?no|serialno"
    r"|lastdownloadedfromthiscourse|attempt|attempt(?:no|number)|timezone|unnamed\d+",
}
_PATTERNS = {role: re.compile(spelling) for role, spelling in _SPELLINGS.items()}
_ASKING = re.compile(
    r"^(?:\d+[.)] ?)?(?:please )?(?:(?:enter|type|write|give|what is|what's) )?(?:your |the )?"
)
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
# What Google Forms, Microsoft Forms and Moodle put beside each answer.
_BESIDE_AN_ANSWER = re.compile(
    r"\[(?:score|feedback)\]$|^(?:points|feedback) - |^right answer \d+$|^q\. \d+ ?/\d"
)
_LABEL = re.compile(
    r"[#(\[]?(?P<word>(?:(?:answer|ans|response)(?: to| for)?[ ._:-]*)?"
    r"(?:(?:question|ques|qn|q|item|problem|part)[ ._:#-]*(?:no[ .]*)?)?)0*(?P<number>[0-9]{1,3})"
    r"(?:\.0+$)?(?![0-9])(?P<rest>.*)"
)
_PART = re.compile(
    r"(?P<gap>[ ._:,)-]*(?:part )?[(\[]?)(?P<letter>[a-z]{1,2})(?![^\W_]|['’])(?P<rest>.*)"
)
# "Torque (1a)" or "Torque [Q2]"; a bare "(2)" is more likely the marks.
_CLOSING_LABEL = re.compile(r" [(\[](?:q([0-9]+)|([0-9]+)(?=[a-z(]))(?:([a-z])|\(([a-z])\))?[)\]]$")
_SENTENCE = re.compile(r"\s*[0-9]+\s+(?:[A-Z][a-z]{2}|An? )")
_BRACKETED = re.compile(r"[(\[{]((?:[^()\[\]{}]|\([^()]*\))+)[)\]}]")
_BY_FORM = re.compile(r"[A-Z]{1,2}: .*, [A-Z]{1,2}: ")  # as our own response sheet has it
_BEFORE_A_UNIT = re.compile(
    r"(?:^| )(?:in|into|to|units?:?) |(?:^|[,;:/–-]) |[,;_]|^[/–-]|[.?] |^\w{1,2}/(?=\w\w)"
)
_AFTER_A_UNIT = re.compile(
    r"[,;:?]|\.(?= |$)| [(\[]| (?:to|and|with|if|when|of|at|for|that) | please"
)
_POWER_OF_TEN = re.compile(r"[x×*]? ?(?:10(?:\^-?[0-9]+|[⁻²³⁴-⁹¹⁰]+)|10{3,9})\b.*")
_LONGEST_HEADER = 400


def tidy(header: str) -> str:
    """A header in lower case, with single spaces and no invisible characters."""
    text = " ".join(unicodedata.normalize("NFKC", header[:_LONGEST_HEADER]).casefold().split())
    return "".join(each for each in text if each.isprintable()).strip("'\" ")


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    text = tidy(header)
    if _BESIDE_AN_ANSWER.search(text):
        return "ignore"
    text = _ASKING.sub("", _ASIDE.sub("", text)).replace("#", "no")
    letters = "".join(each for each in unicodedata.normalize("NFD", text) if each.isalnum())
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(letters)), None)


def label_in(header: str, labels: Collection[str]) -> tuple[str, bool] | None:
    """The item that a header such as "Q1(a)" or "1a. Find the torque" names, be it known or not.

    With it comes whether the header is the label and no more. `labels` settles whether a letter
    is a part or the first word of the question.
    """
    match = _LABEL.fullmatch(tidy(header))
    if not match:
        closing = _CLOSING_LABEL.search(tidy(header))
        label = closing and (closing[1] or closing[2]) + (closing[3] or closing[4] or "")
        return (label, False) if label and label in labels else None
    number, rest = match["number"], match["rest"]
    if not rest.strip(" .:)]"):
        return number, True
    if part := _PART.fullmatch(rest):
        label = number + part["letter"]
        is_all = not part["rest"].strip(" .:)]")
        is_loose = part["gap"].endswith(" ") and re.match(r" \w|-", part["rest"])
        is_aside = label not in labels or part["rest"].startswith(":")
        if part["gap"] in (" (", " [") and number in labels and is_aside:
            return number, False  # "2 (m)" gives a unit, and "2 (A: m, B: kN)" each form's
        if not is_loose or (label in labels and not _is_article(header)):
            return label, is_all
    # "2 mm plates are riveted..." is not question 2, and "1.2" is not question 1.
    is_set_off = re.match(r" ?(?:[.:)\]_–-](?![0-9])|[(\[])", rest)
    opens_sentence = rest[0] == " " and (match["word"] or _SENTENCE.match(header))
    return (number, False) if is_set_off or opens_sentence else None


def units_named_in(header: str, label: str) -> tuple[str, ...]:
    """The pieces of an item's header that may be its unit, the likeliest first.

    They are those in brackets, those after "in" or a comma, and the last words. The unit of a
    quantity in the question, such as "5 kN", is none of them.
    """
    number, letters = re.sub("[a-z]+", "", label), label.lstrip("0123456789")
    own = rf"(?:q|question)? ?0*{number}(?![0-9])" + (
        rf"[ ._:-]*(?:\({letters}\)|\[{letters}\]|{letters}\)?(?![^\W_]))" if letters else ""
    )
    text = " ".join(header[-_LONGEST_HEADER:].split())
    text = re.sub(rf"[(\[]{own}[)\]]|(?<![\w.]){own}[.):]?", " ", text, count=1, flags=re.I)
    text = re.sub("<([^<>]+)>", r"(\1)", re.sub("['’]000s?", "1000", text))
    asides = [each for each in _BRACKETED.findall(text) if not _BY_FORM.match(each)]
    rest = " ".join(_BRACKETED.sub(" ", text).split()).rstrip(" *.?:")
    found: list[str] = []
    if re.fullmatch(r"(?:_[^\W_]+){2,}", rest):  # "1a_kN_m"
        found.append(rest.replace("_", " "))
    for piece in (*reversed(asides), rest):
        for before in reversed(list(_BEFORE_A_UNIT.finditer(piece))):
            found.append(_AFTER_A_UNIT.split(piece[before.end() :])[0])
        found += [piece, _AFTER_A_UNIT.split(piece)[0] if piece in asides else ""]
    words = rest.split()
    for count in (2, 1):
        follows_a_number = words[-count - 1 : -count] and words[-count - 1][-1].isdigit()
        if len(tail := " ".join(words[-count:])) > 1 and tail != "in" and not follows_a_number:
            found.append(tail)
    names = (_as_a_unit(each.strip()) for each in found)
    return tuple(dict.fromkeys(filter(None, names)))


def _as_a_unit(text: str) -> str:
    if _POWER_OF_TEN.fullmatch(text):
        text = text.lstrip("x×* ")
        zeros = re.match("10{3,9}", text)
        return f"× 10^{zeros.end() - 1}{text[zeros.end() :]}" if zeros else f"× {text}"
    return "" if text[:1].isdigit() and not text.startswith("1/") else text


def _is_article(header: str) -> bool:
    """Whether the letter after the number is an article, as in "1. A shaft turns"."""
    return bool(re.match(r"\D*\d+\W+A\s+[a-z0-9]", header))
