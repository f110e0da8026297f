"""The Moodle XML reader. No entity is ever expanded and nothing is fetched."""

import re
from xml.etree.ElementTree import Element, ParseError, tostring

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import fromstring

from examwright.errors import UserError
from examwright.exchange.imports.model import (
    MoodleAnswer,
    MoodleQuestion,
    RichText,
    ToleranceKind,
    Wildcard,
    number_in,
)
from examwright.files.text import decode_unicode, marked_encoding

_TOLERANCES: dict[str, ToleranceKind] = {"1": "relative", "2": "nominal", "3": "geometric"}
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,100}encoding=["']([\w.-]{1,30})""")
_MOST_DECIMALS = 12


def read_moodle_xml(content: bytes) -> list[MoodleQuestion]:
    questions: list[MoodleQuestion] = []
    category = ""
    for element in _parsed(content).findall("question"):
        if element.get("type") == "category":
            category = _value(element, "category")
            continue
        place = f"question {len(questions) + 1}"
        question = MoodleQuestion(element.get("type", ""), "", place, category)
        try:
            question.name = _value(element, "name")
            _fill(question, element)
        except UserError as error:
            question.fault = error.cause
        except RecursionError:
            question.fault = "Its markup is nested too deeply."
        questions.append(question)
    return questions


def _parsed(content: bytes) -> Element:
    try:
        root: Element = fromstring(_decoded(content).lstrip())
    except DefusedXmlException:
        cause = "It declares XML entities, which are never expanded."
        raise UserError(cause, "Remove the DOCTYPE, or export the questions again.") from None
    except ParseError as error:
        cause = f"This is not well-formed XML: {re.sub(r': line .*', '', str(error))}."
        place = f"line {error.position[0]}"
        raise UserError(cause, "Mend it, or export the questions again.", place=place) from None
    except (ValueError, LookupError):
        raise UserError("Its encoding cannot be read.", "Save it as UTF-8.") from None
    if root.tag != "quiz":
        cause = f"This is not Moodle XML: it holds <{root.tag[-40:]}> in place of <quiz>."
        raise UserError(cause, "In Moodle's question bank, export as Moodle XML format.")
    return root


def _decoded(content: bytes) -> str:
    declared = _DECLARED.match(content)
    # An editor that saves as UTF-16 leaves the old declaration in place.
    if marked_encoding(content) or not declared or declared[1].lower().startswith(b"utf"):
        return decode_unicode(content)
    return content.decode(declared[1].decode())


def _value(parent: Element, path: str, default: str = "") -> str:
    """A child's text, whether or not this version of Moodle wraps it in <text>."""
    element = parent.find(path)
    if element is None:
        return default
    if (inner := element.find("text")) is None:
        return (element.text or "").strip() or default
    markup = "".join(tostring(child, encoding="unicode") for child in inner)
    return ((inner.text or "") + markup).strip() or default


def _flag(parent: Element, path: str, default: bool) -> bool:
    return _value(parent, path, str(default)).lower() not in ("false", "0")


def _rich(parent: Element, path: str, default_format: str) -> RichText:
    element = parent.find(path)
    if element is None:
        return RichText()
    files = {
        f"{each.get('path', '/')}{each.get('name', '')}".lstrip("/"): each.text or ""
        for each in element.findall("file")
    }
    return RichText(_value(element, "."), element.get("format", default_format), files)


def _fill(question: MoodleQuestion, element: Element) -> None:
    text = _rich(element, "questiontext", "html")
    if picture := _value(element, "image_base64"):  # as Moodle 1.9 wrote it
        tag = '<img src="@@PLUGINFILE@@/image">'
        text = RichText(text.text + tag, text.format, {**text.files, "image": picture})
    question.text = text
    question.feedback = _rich(element, "generalfeedback", text.format)
    question.grader_info = _rich(element, "graderinfo", text.format)
    question.marks = number_in(_value(element, "defaultgrade", "1"), "mark")
    question.single = _flag(element, "single", True)
    question.shuffle = _flag(element, "shuffleanswers", False)
    question.answers = [_answer(each, text.format, question) for each in element.findall("answer")]
    question.pairs = [
        (_rich(each, ".", text.format), _value(each, "answer"))
        for each in element.findall("subquestion")
    ]
    for unit in element.findall("units/unit"):
        if not question.unit and number_in(_value(unit, "multiplier", "1"), "multiplier") == 1:
            question.unit = _value(unit, "unit_name")
    question.wildcards = list(map(_wildcard, element.iterfind("dataset_definitions/*")))
    if lines := _value(element, "responsefieldlines"):
        question.lines = int(number_in(lines, "number of lines"))


def _answer(element: Element, default_format: str, question: MoodleQuestion) -> MoodleAnswer:
    percent = number_in(element.get("fraction") or "0", "fraction")
    if old := _value(element, "fraction"):
        percent = 100 * number_in(old, "fraction")
    is_calculated = question.kind.startswith("calculated")
    return MoodleAnswer(
        _rich(element, ".", default_format),
        percent,
        _rich(element, "feedback", default_format),
        abs(number_in(_value(element, "tolerance", "0.01" if is_calculated else "0"), "tolerance")),
        _TOLERANCES.get(_value(element, "tolerancetype"), "relative")
        if is_calculated
        else "nominal",
    )


def _wildcard(element: Element) -> Wildcard:
    name = _value(element, "name")
    items = element.findall("dataset_items/dataset_item")
    items.sort(key=lambda item: number_in(_value(item, "number", "0"), "item number"))
    decimals = int(number_in(_value(element, "decimals", "1"), f"number of decimals of {name}"))
    return Wildcard(
        name,
        number_in(_value(element, "minimum"), f"minimum of {name}"),
        number_in(_value(element, "maximum"), f"maximum of {name}"),
        min(max(decimals, 0), _MOST_DECIMALS),
        tuple(number_in(_value(item, "value"), f"value of {name}") for item in items),
        _value(element, "distribution", "uniform") == "uniform",
    )
