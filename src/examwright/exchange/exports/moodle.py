"""Moodle XML. A template is a category, and a variant is one question in it."""

from base64 import b64encode
from collections.abc import Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from examwright.exchange.exports.cloze import cloze_text, weight_scale
from examwright.exchange.exports.documents import add, xml_bytes
from examwright.exchange.exports.model import (
    ExportEssay,
    ExportFile,
    ExportOptions,
    ExportPairs,
    ExportPart,
    ExportTemplate,
    ExportVariant,
    Quiz,
    decimal_text,
    with_picture_path,
)
from examwright.exchange.notices import listed

# Moodle's grades include 1/n only up to here, and any other grade fails the import.
_MOST_SHARES = 10
_LONGEST_NAME = 200
_ESSAY_LINES = (5, 10, 15, 20, 25, 30, 35, 40)


def write_moodle(quiz: Quiz) -> ExportFile:
    root = Element("quiz")
    for group in quiz.groups:
        for places in _questions(group):
            suffix = "" if places == _questions(group)[0] else group.parts[places[0]].label
            name = f"{group.plain_name[:_LONGEST_NAME]} {suffix}".strip()
            _category(root, quiz.plain_title, name)
            for number, posed in enumerate(group.variants, start=1):
                parts = [posed.parts[at] for at in places]
                _question(root, f"{name}, variant {number}", posed, parts)
    return ExportFile(xml_bytes(root), tuple(_losses(quiz)))


def _questions(group: ExportTemplate) -> list[list[int]]:
    """The parts that go together. An essay cannot be a field of a cloze question."""
    essays = [at for at, part in enumerate(group.parts) if isinstance(part.answer, ExportEssay)]
    others = [at for at in range(len(group.parts)) if at not in essays]
    return [places for places in (others, *([at] for at in essays)) if places]


def _category(root: Element, *names: str) -> None:
    # Moodle takes a doubled slash for one within a name.
    path = "/".join(name[:_LONGEST_NAME].strip("/").replace("/", "//") for name in names)
    add(add(root, "question", type="category"), "category/text", f"$course$/top/{path}")


def _question(root: Element, name: str, posed: ExportVariant, parts: Sequence[ExportPart]) -> None:
    kind, first = _kind(parts), parts[0]
    question = add(root, "question", type=kind)
    add(question, "name/text", name)
    text = cloze_text(posed.stem, parts) if kind == "cloze" else posed.text_for(first)
    _html(question, "questiontext", text, posed)
    _html(question, "generalfeedback", posed.solution(parts), posed)
    if kind != "cloze":
        add(question, "defaultgrade", decimal_text(first.marks))
    if kind == "multichoice" and isinstance(first.answer, ExportOptions):
        _options(question, first.answer, posed)
    elif kind == "matching" and isinstance(first.answer, ExportPairs):
        _pairs(question, first.answer, posed)
    elif isinstance(first.answer, ExportEssay):
        lines = next((n for n in _ESSAY_LINES if n >= first.answer.lines), _ESSAY_LINES[-1])
        add(question, "responseformat", "editorfilepicker")  # so that a sketch can be put in
        add(question, "responsefieldlines", str(lines))
        _html(question, "graderinfo", first.solution, posed)


def _kind(parts: Sequence[ExportPart]) -> str:
    answer = parts[0].answer if len(parts) == 1 else None
    if isinstance(answer, ExportOptions) and (not answer.several or _has_grades(answer)):
        return "multichoice"
    if isinstance(answer, ExportEssay):
        return "essay"
    return "matching" if isinstance(answer, ExportPairs) else "cloze"


def _has_grades(answer: ExportOptions) -> bool:
    return max(answer.right, len(answer.options) - answer.right) <= _MOST_SHARES


def _html(parent: Element, tag: str, html: str, posed: ExportVariant, **attributes: str) -> Element:
    element = add(parent, tag, format="html", **attributes)
    add(element, "text", with_picture_path(html, "@@PLUGINFILE@@/"))
    for picture in posed.pictures_in(html):
        content = b64encode(picture.content).decode()
        add(element, "file", content, name=picture.name, path="/", encoding="base64")
    return element


def _options(question: Element, answer: ExportOptions, posed: ExportVariant) -> None:
    add(question, "single", "false" if answer.several else "true")
    add(question, "shuffleanswers", "false")  # the solution names options by letter
    add(question, "answernumbering", "ABCD")
    wrong = len(answer.options) - answer.right
    for option in answer.options:
        if answer.several:
            percent = 100 / answer.right if option.correct else -100 / wrong
        else:
            percent = 100 * option.correct
        fraction = decimal_text(round(percent, 5))
        element = _html(question, "answer", option.text, posed, fraction=fraction)
        _html(element, "feedback", option.feedback, posed)


def _pairs(question: Element, answer: ExportPairs, posed: ExportVariant) -> None:
    add(question, "shuffleanswers", "false")
    extra = [("", at) for at in range(len(answer.plain_right)) if at not in answer.matches]
    for left, match in [*zip(answer.numbered, answer.matches, strict=True), *extra]:
        add(
            _html(question, "subquestion", left, posed), "answer/text", answer.plain_lettered[match]
        )


def _losses(quiz: Quiz) -> list[str]:
    losses = quiz.losses_anywhere()
    rescaled = []
    for group in quiz.groups:
        parts = [group.parts[at] for at in _questions(group)[0]]
        if _kind(parts) == "cloze" and weight_scale(parts) > 1:
            marks = sum((part.marks for part in parts), Decimal(0))
            rescaled.append(f"{group.plain_name} ({decimal_text(marks)})")
    if rescaled:
        losses.append(
            "Fractions of a mark: Moodle's weights are whole numbers, so they were scaled up."
            f" In the quiz, set the maximum mark of {listed(rescaled)}."
        )
    if split := [each.plain_name for each in quiz.groups if len(_questions(each)) > 1]:
        losses.append(
            "Written parts beside others: each is an essay in a category of its own, drawn"
            f" apart from the rest of {listed(split)}."
        )
    if quiz.names_with(ExportPairs):
        losses.append("Typeset maths on the right of a matching list: it is plain text there.")
    return losses
