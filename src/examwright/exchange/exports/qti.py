"""A QTI 2.1 package: an item for each variant, and a test that draws one from each template."""

from decimal import Decimal
from typing import assert_never
from xml.etree.ElementTree import Element

from examwright.exchange.exports.documents import (
    add,
    add_resource,
    new_manifest,
    package,
    xml_bytes,
)
from examwright.exchange.exports.model import (
    ExportEssay,
    ExportFile,
    ExportNumber,
    ExportOptions,
    ExportPairs,
    ExportPart,
    ExportVariant,
    Quiz,
    decimal_text,
    with_picture_path,
)
from examwright.exchange.exports.xhtml import append_html
from examwright.questions.variants.options import letter
from examwright.questions.variants.variant import Band

_NAMESPACES = {
    "xmlns": "http://www.imsglobal.org/xsd/imsqti_v2p1",
    "xmlns:xsi": "http://www.w3.org/2001/XMLSchema-instance",
    "xsi:schemaLocation": "http://www.imsglobal.org/xsd/imsqti_v2p1"
    " http://www.imsglobal.org/xsd/qti/qtiv2p1/imsqti_v2p1.xsd",
}
_PICTURES = "figures/"
_TEST = "test.xml"
_BOX_WIDTH = "12"


def write_qti(quiz: Quiz) -> ExportFile:
    manifest, resources = new_manifest(f"{quiz.token}_manifest", "QTIv2.1 Package", "1.0.0")
    test_resource = add_resource(resources, quiz.token, "imsqti_test_xmlv2p1", [_TEST])
    test = Element("assessmentTest", _NAMESPACES, identifier=quiz.token, title=quiz.plain_title)
    _outcome(test, "SCORE", 0)
    modes = {"navigationMode": "nonlinear", "submissionMode": "simultaneous"}
    part = add(test, "testPart", identifier="part", **modes)
    files: dict[str, bytes] = {}
    for index, group in enumerate(quiz.groups, start=1):
        names = {"identifier": f"group_{index}", "title": group.plain_name}
        section = add(part, "assessmentSection", visible="false", **names)
        add(section, "selection", select="1")
        for number, posed in enumerate(group.variants, start=1):
            identifier = f"{quiz.token}_{index}_{number}"
            path = f"{identifier}.xml"
            item = _QtiItem(identifier, f"Question {index}", posed).root
            pictures = {_PICTURES + each.name: each.content for each in posed.pictures}
            files |= {path: xml_bytes(item, indent=False), **pictures}
            add(section, "assessmentItemRef", identifier=identifier, href=path)
            add_resource(resources, identifier, "imsqti_item_xmlv2p1", [path, *pictures])
            add(test_resource, "dependency", identifierref=identifier)
    total = add(test, "outcomeProcessing/setOutcomeValue", identifier="SCORE")
    add(total, "sum/testVariables", variableIdentifier="SCORE")
    losses = quiz.losses_anywhere()
    if quiz.names_with(ExportEssay):
        losses.append("Rubrics: a written part shows its own to the marker, but is scored by hand.")
    return ExportFile(package(manifest, {_TEST: xml_bytes(test), **files}), tuple(losses))


def _outcome(parent: Element, identifier: str, default: Decimal | int) -> None:
    kind = {"cardinality": "single", "baseType": "float"}
    declared = add(parent, "outcomeDeclaration", identifier=identifier, **kind)
    add(declared, "defaultValue/value", decimal_text(default))


def _html(parent: Element, html: str) -> Element:
    append_html(parent, with_picture_path(html, _PICTURES))
    return parent


class _QtiItem:
    """One item under construction.

    The schema fixes the order of an item's pieces, so they are built apart and then joined.
    """

    def __init__(self, identifier: str, title: str, posed: ExportVariant) -> None:
        fixed = {"adaptive": "false", "timeDependent": "false"}
        self.root = Element(
            "assessmentItem", _NAMESPACES | fixed, identifier=identifier, title=title
        )
        self._body, self._rules = Element("itemBody"), Element("responseProcessing")
        self._feedback: list[Element] = []
        reset = add(self._rules, "setOutcomeValue", identifier="SCORE")
        add(reset, "baseValue", "0", baseType="float")
        add(self._rules, "setOutcomeValue/null")
        self._rules[-1].set("identifier", "FEEDBACK")
        if posed.stem:
            _html(add(self._body, "div"), posed.stem)
        for part in posed.parts:
            self._part(part, f"RESPONSE_{part.letter}".rstrip("_"))
        self._show(self._rules, posed.solution(posed.parts))
        _outcome(self.root, "SCORE", 0)
        _outcome(self.root, "MAXSCORE", sum((part.marks for part in posed.parts), Decimal(0)))
        kind = {"cardinality": "multiple", "baseType": "identifier"}
        add(self.root, "outcomeDeclaration", identifier="FEEDBACK", **kind)
        self.root.extend([self._body, self._rules, *self._feedback])

    def _part(self, part: ExportPart, response: str) -> None:
        _html(add(self._body, "div"), part.prompt)
        if isinstance(part.answer, ExportNumber):
            self._box(part, part.answer, response)
        elif isinstance(part.answer, ExportOptions):
            self._options(part, part.answer, response)
        elif isinstance(part.answer, ExportPairs):
            self._pairs(part, part.answer, response)
        elif isinstance(part.answer, ExportEssay):
            self._declare(response, "single", "string", [])
            lines = str(max(1, part.answer.lines))
            add(
                self._body,
                "extendedTextInteraction",
                responseIdentifier=response,
                expectedLines=lines,
            )
            _html(add(add(self._body, "rubricBlock", view="scorer"), "div"), part.solution)
        else:
            assert_never(part.answer)

    def _declare(self, response: str, cardinality: str, kind: str, key: list[str]) -> Element:
        attributes = {"identifier": response, "cardinality": cardinality, "baseType": kind}
        declared = add(self.root, "responseDeclaration", **attributes)
        if key:
            correct = add(declared, "correctResponse")
            for value in key:
                add(correct, "value", value)
        return declared

    def _box(self, part: ExportPart, box: ExportNumber, response: str) -> None:
        self._declare(response, "single", "float", [decimal_text(box.accepted[0].value)])
        entry = add(self._body, "p/textEntryInteraction", responseIdentifier=response)
        entry.set("expectedLength", _BOX_WIDTH)
        entry.tail = f" {box.plain_unit}"
        condition = add(self._rules, "responseCondition")
        for band in box.accepted:
            _award(_when_within(condition, response, band), part.marks)
        for mistake in box.mistakes:
            branch = _when_within(condition, response, mistake.band)
            if mistake.credit:
                _award(branch, part.marks * mistake.credit)
            self._show(branch, f"<p>{part.label}{mistake.feedback}</p>")

    def _options(self, part: ExportPart, answer: ExportOptions, response: str) -> None:
        key = [letter(at) for at, option in enumerate(answer.options) if option.correct]
        cardinality = "multiple" if answer.several else "single"
        declared = self._declare(response, cardinality, "identifier", key)
        wrong = len(answer.options) - answer.right
        lost = -part.marks / wrong if answer.several and wrong else Decimal(0)
        gained = part.marks / answer.right if answer.several else part.marks
        self._map(declared, response, dict.fromkeys(key, gained), lost)
        most = "0" if answer.several else "1"
        choices = add(self._body, "choiceInteraction", responseIdentifier=response, maxChoices=most)
        choices.set("shuffle", "false")
        for at, (text, option) in enumerate(answer.lettered()):
            _html(add(choices, "simpleChoice", identifier=letter(at)), text)
            if option.feedback:
                branch = add(self._rules, "responseCondition/responseIf")
                test = add(branch, "member" if answer.several else "match")
                add(test, "baseValue", letter(at), baseType="identifier")
                add(test, "variable", identifier=response)
                self._show(branch, f"<p>{part.label}{option.feedback}</p>")

    def _pairs(self, part: ExportPart, answer: ExportPairs, response: str) -> None:
        key = [f"L{number} {letter(match)}" for number, match in enumerate(answer.matches, 1)]
        declared = self._declare(response, "multiple", "directedPair", key)
        self._map(declared, response, dict.fromkeys(key, part.marks / len(key)), Decimal(0))
        settings = {"shuffle": "false", "maxAssociations": str(len(key))}
        grid = add(self._body, "matchInteraction", responseIdentifier=response, **settings)
        left, right = add(grid, "simpleMatchSet"), add(grid, "simpleMatchSet")
        for number, text in enumerate(answer.numbered, start=1):
            _html(add(left, "simpleAssociableChoice", identifier=f"L{number}", matchMax="1"), text)
        for at, text in enumerate(answer.plain_lettered):
            add(right, "simpleAssociableChoice", text, identifier=letter(at), matchMax="0")

    def _map(
        self, declared: Element, response: str, marks: dict[str, Decimal], lost: Decimal
    ) -> None:
        mapping = add(declared, "mapping", lowerBound="0", defaultValue=decimal_text(lost))
        for key, value in marks.items():
            add(mapping, "mapEntry", mapKey=key, mappedValue=decimal_text(value))
        branch = add(self._rules, "responseCondition/responseIf")
        add(branch, "not/isNull/variable", identifier=response)
        add(_addition(branch), "mapResponse", identifier=response)

    def _show(self, branch: Element, html: str) -> None:
        identifier = f"feedback_{len(self._feedback) + 1}"
        shown = add(add(branch, "setOutcomeValue", identifier="FEEDBACK"), "multiple")
        add(shown, "variable", identifier="FEEDBACK")
        add(shown, "baseValue", identifier, baseType="identifier")
        switch = {"outcomeIdentifier": "FEEDBACK", "identifier": identifier, "showHide": "show"}
        self._feedback.append(_html(Element("modalFeedback", switch), html))


def _when_within(condition: Element, response: str, band: Band) -> Element:
    branch = add(condition, "responseElseIf" if len(condition) else "responseIf")
    # Relative tolerances fail on negative keys in some players. The first operand is the centre.
    margins = f"{decimal_text(band.value - band.low)} {decimal_text(band.high - band.value)}"
    test = add(branch, "equal", toleranceMode="absolute", tolerance=margins)
    add(test, "baseValue", decimal_text(band.value), baseType="float")
    add(test, "variable", identifier=response)
    return branch


def _addition(branch: Element) -> Element:
    total = add(add(branch, "setOutcomeValue", identifier="SCORE"), "sum")
    add(total, "variable", identifier="SCORE")
    return total


def _award(branch: Element, marks: Decimal) -> None:
    add(_addition(branch), "baseValue", decimal_text(marks), baseType="float")
