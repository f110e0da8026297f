"""Moodle XML. A template is a category, and a variant is one question in it."""

from base64 import b64encode
from collections.abc import Sequence
from decimal import Decimal
from xml.etree.ElementTree import Element

from examwright.exchange.exports.cloze import cloze_text, weight_scale
from examwright.exchange.exports.documents import add, xml_bytes
from examwright.exchange.exports.model import (
    Essay,
    Group,
    Options,
    Pairs,
    Posed,
    Quiz,
    Task,
    Written,
    decimal_text,
    with_picture_path,
)
from examwright.exchange.notices import listed

# Moodle's grades include 1/n only up to here, and any other grade fails the import.
_MOST_SHARES = 10
_LONGEST_NAME = 200
_ESSAY_LINES = (5, 10, 15, 20, 25, 30, 35, 40)


def write_moodle(quiz: Quiz) -> Written:
    root = Element("quiz")
    for group in quiz.groups:
        for places in _questions(group):
            suffix = "" if places == _questions(group)[0] else group.tasks[places[0]].label
            name = f"{group.plain_name[:_LONGEST_NAME]} {suffix}".strip()
            _category(root, quiz.plain_title, name)
            for number, posed in enumerate(group.variants, start=1):
                tasks = [posed.tasks[at] for at in places]
                _question(root, f"{name}, variant {number}", posed, tasks)
    return Written(xml_bytes(root), tuple(_losses(quiz)))


def _questions(group: Group) -> list[list[int]]:
    """The parts that go together. An essay cannot be a field of a cloze question."""
    essays = [at for at, task in enumerate(group.tasks) if isinstance(task.answer, Essay)]
    others = [at for at in range(len(group.tasks)) if at not in essays]
    return [places for places in (others, *([at] for at in essays)) if places]


def _category(root: Element, *names: str) -> None:
    # Moodle takes a doubled slash for one within a name.
    path = "/".join(name[:_LONGEST_NAME].strip("/").replace("/", "//") for name in names)
    add(add(root, "question", type="category"), "category/text", f"$course$/top/{path}")


def _question(root: Element, name: str, posed: Posed, tasks: Sequence[Task]) -> None:
    kind, first = _kind(tasks), tasks[0]
    question = add(root, "question", type=kind)
    add(question, "name/text", name)
    text = cloze_text(posed.stem, tasks) if kind == "cloze" else posed.text_for(first)
    _html(question, "questiontext", text, posed)
    _html(question, "generalfeedback", posed.solution(tasks), posed)
    if kind != "cloze":
        add(question, "defaultgrade", decimal_text(first.marks))
    if kind == "multichoice" and isinstance(first.answer, Options):
        _options(question, first.answer, posed)
    elif kind == "matching" and isinstance(first.answer, Pairs):
        _pairs(question, first.answer, posed)
    elif isinstance(first.answer, Essay):
        lines = next((n for n in _ESSAY_LINES if n >= first.answer.lines), _ESSAY_LINES[-1])
        add(question, "responseformat", "editorfilepicker")  # so that a sketch can be put in
        add(question, "responsefieldlines", str(lines))
        _html(question, "graderinfo", first.solution, posed)


def _kind(tasks: Sequence[Task]) -> str:
    answer = tasks[0].answer if len(tasks) == 1 else None
    if isinstance(answer, Options) and (not answer.several or _has_grades(answer)):
        return "multichoice"
    if isinstance(answer, Essay):
        return "essay"
    return "matching" if isinstance(answer, Pairs) else "cloze"


def _has_grades(answer: Options) -> bool:
    return max(answer.right, len(answer.options) - answer.right) <= _MOST_SHARES


def _html(parent: Element, tag: str, html: str, posed: Posed, **attributes: str) -> Element:
    element = add(parent, tag, format="html", **attributes)
    add(element, "text", with_picture_path(html, "@@PLUGINFILE@@/"))
    for picture in posed.pictures_in(html):
        content = b64encode(picture.content).decode()
        add(element, "file", content, name=picture.name, path="/", encoding="base64")
    return element


def _options(question: Element, answer: Options, posed: Posed) -> None:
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


def _pairs(question: Element, answer: Pairs, posed: Posed) -> None:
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
        tasks = [group.tasks[at] for at in _questions(group)[0]]
        if _kind(tasks) == "cloze" and weight_scale(tasks) > 1:
            marks = sum((task.marks for task in tasks), Decimal(0))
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
    if quiz.names_with(Pairs):
        losses.append("Typeset maths on the right of a matching list: it is plain text there.")
    return losses
