"""A QTI 1.2 package as Canvas reads it: one quiz, with a group for each part of each template."""

import math
from collections.abc import Sequence
from html import escape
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
    centred,
    decimal_text,
    with_picture_path,
)
from examwright.exchange.notices import listed
from examwright.formulas.numbers import superscript

_NAMESPACE = "http://www.imsglobal.org/xsd/ims_qtiasiv1p2"
_PICTURES = "figures/"
_RESPONSE = "response1"
# Canvas's answer box keeps four decimals, which is three figures of a number this small.
_SMALLEST_KEY = 0.01


def write_canvas(quiz: Quiz) -> ExportFile:
    root = Element("questestinterop", xmlns=_NAMESPACE)
    assessment = add(root, "assessment", ident=quiz.token, title=quiz.plain_title)
    sections = add(assessment, "section", ident="root_section")
    for index, group in enumerate(quiz.groups, start=1):
        for at, part in enumerate(group.parts):
            ident = f"{quiz.token}_{index}_{at + 1}"
            title = f"{group.plain_name} {part.label}".strip()
            section = add(sections, "section", ident=ident, title=title)
            selection = add(section, "selection_ordering/selection")
            add(selection, "selection_number", "1")
            add(selection, "selection_extension/points_per_item", decimal_text(part.marks))
            power = _power_of_ten([each.parts[at] for each in group.variants])
            for number, posed in enumerate(group.variants, start=1):
                # Students see an item's title, and a template's name may give the method away.
                item = add(section, "item", ident=f"{ident}_{number}", title="Question")
                _item(item, posed, posed.parts[at], power)
    path = f"{quiz.token}/{quiz.token}.xml"
    manifest, resources = new_manifest(f"{quiz.token}_manifest", "IMS Content", "1.1.3")
    add_resource(resources, quiz.token, "imsqti_xmlv1p2", [path])
    posed_all = (posed for group in quiz.groups for posed in group.variants)
    pictures = {_PICTURES + x.name: x.content for posed in posed_all for x in posed.pictures}
    for number, name in enumerate(pictures, start=1):
        add_resource(resources, f"{quiz.token}_figure_{number}", "webcontent", [name])
    return ExportFile(package(manifest, {path: xml_bytes(root), **pictures}), tuple(_losses(quiz)))


def _power_of_ten(parts: Sequence[ExportPart]) -> int:
    """The power of a thousand, as a power of ten, in multiples of which to ask for the answer."""
    boxes = (part.answer for part in parts if isinstance(part.answer, ExportNumber))
    smallest = min(filter(None, (abs(box.accepted[0].value) for box in boxes)), default=1)
    return 3 * math.floor(math.log10(smallest * 10) / 3) if smallest < _SMALLEST_KEY else 0


def _item(item: Element, posed: ExportVariant, part: ExportPart, power: int) -> None:
    answer = part.answer
    fields = add(item, "itemmetadata/qtimetadata")
    for label, entry in (
        ("question_type", _type(part)),
        ("points_possible", decimal_text(part.marks)),
    ):
        field = add(fields, "qtimetadatafield")
        add(field, "fieldlabel", label)
        add(field, "fieldentry", entry)
    presentation = add(item, "presentation")
    _html(presentation, posed.text_for(part) + _how(part, power))
    processing = add(item, "resprocessing")
    limits = {"minvalue": "0", "maxvalue": "100", "varname": "SCORE", "vartype": "Decimal"}
    add(processing, "outcomes/decvar", **limits)
    always, test = _condition(processing, goes_on=True)
    add(test, "other")
    _feedback(item, always, "general_fb", posed.solution([part]))
    if isinstance(answer, ExportOptions):
        _options(item, presentation, processing, answer)
    elif isinstance(answer, ExportPairs):
        _pairs(presentation, processing, answer)
    else:
        blank = add(
            add(presentation, "response_str", ident=_RESPONSE, rcardinality="Single"), "render_fib"
        )
        add(blank, "response_label", ident="answer1")
        if isinstance(answer, ExportNumber):
            blank.set("fibtype", "Decimal")
            _numbers(processing, answer, 10.0**-power)
        else:
            add(_condition(processing)[1], "other")


def _type(part: ExportPart) -> str:
    match part.answer:
        case ExportNumber():
            return "numerical_question"
        case ExportOptions(several=several):
            return "multiple_answers_question" if several else "multiple_choice_question"
        case ExportPairs():
            return "matching_question"
        case ExportEssay():
            return "essay_question"
        case unknown:
            assert_never(unknown)


def _how(part: ExportPart, power: int) -> str:
    if not isinstance(part.answer, ExportNumber):
        return ""
    unit = escape(part.answer.plain_unit)
    if power:
        multiple = f"10{superscript(str(power))} {unit}".strip()
        return f"<p>Give the answer as a multiple of {multiple}: for 5 × {multiple}, type 5.</p>"
    return unit and f"<p>Give the number alone, in {unit}.</p>"


def _html(parent: Element, html: str) -> None:
    html = with_picture_path(html, f"$IMS-CC-FILEBASE$/{_PICTURES}")
    add(parent, "material/mattext", f"<div>{html}</div>", texttype="text/html")


def _condition(processing: Element, goes_on: bool = False) -> tuple[Element, Element]:
    condition = add(processing, "respcondition", **{"continue": "Yes" if goes_on else "No"})
    return condition, add(condition, "conditionvar")


def _feedback(item: Element, condition: Element, ident: str, html: str) -> None:
    add(condition, "displayfeedback", feedbacktype="Response", linkrefid=ident)
    _html(add(add(item, "itemfeedback", ident=ident), "flow_mat"), html)


def _numbers(processing: Element, box: ExportNumber, scale: float) -> None:
    """Add a box's accepted ranges.

    Canvas gives full marks for any range listed here, so a known mistake must never be.
    """
    for band in box.accepted:
        for value, tolerance in centred(band):
            condition, test = _condition(processing)
            either = add(test, "or")
            add(either, "varequal", decimal_text(value * scale), respident=_RESPONSE)
            both = add(either, "and")
            add(both, "vargte", decimal_text((value - tolerance) * scale), respident=_RESPONSE)
            add(both, "varlte", decimal_text((value + tolerance) * scale), respident=_RESPONSE)
            add(condition, "setvar", "100", action="Set", varname="SCORE")


def _options(
    item: Element, presentation: Element, processing: Element, answer: ExportOptions
) -> None:
    cardinality = "Multiple" if answer.several else "Single"
    response = add(presentation, "response_lid", ident=_RESPONSE, rcardinality=cardinality)
    choices = add(response, "render_choice")
    for ident, (text, option) in enumerate(answer.lettered(), start=1):
        _html(add(choices, "response_label", ident=str(ident)), text)
        if option.feedback:
            condition, test = _condition(processing, goes_on=True)
            add(test, "varequal", str(ident), respident=_RESPONSE)
            _feedback(item, condition, f"{ident}_fb", option.feedback)
    condition, test = _condition(processing)
    test = add(test, "and") if answer.several else test
    for ident, option in enumerate(answer.options, start=1):
        if option.correct or answer.several:
            path = "varequal" if option.correct else "not/varequal"
            add(test, path, str(ident), respident=_RESPONSE)
    add(condition, "setvar", "100", action="Set", varname="SCORE")


def _pairs(presentation: Element, processing: Element, answer: ExportPairs) -> None:
    for number, (left, match) in enumerate(zip(answer.numbered, answer.matches, strict=True), 1):
        response = add(presentation, "response_lid", ident=f"response_{number}")
        _html(response, left)
        choices = add(response, "render_choice")
        for ident, text in enumerate(answer.plain_lettered, start=1):
            add(add(choices, "response_label", ident=str(ident)), "material/mattext", text)
        condition, test = _condition(processing, goes_on=True)
        add(test, "varequal", str(match + 1), respident=f"response_{number}")
        add(condition, "setvar", f"{100 / len(answer.left):.2f}", action="Add", varname="SCORE")


def _losses(quiz: Quiz) -> list[str]:
    losses = quiz.losses_anywhere()
    if split := [each.plain_name for each in quiz.groups if len(each.parts) > 1]:
        losses.append(
            "Questions in parts: Canvas takes one answer a question, so each part is a group of"
            f" its own and draws its own numbers, in {listed(split)}."
        )
    parts = (part for group in quiz.groups for part in group.parts)
    if any(isinstance(part.answer, ExportNumber) and part.answer.mistakes for part in parts):
        losses.append("Feedback and credit for a known mistake: the solution lists them instead.")
    small = [
        group.plain_name
        for group in quiz.groups
        if any(map(_power_of_ten, zip(*(posed.parts for posed in group.variants), strict=True)))
    ]
    if small:
        losses.append(
            "Very small numbers: Canvas keeps four decimals, so the answer is asked for as a"
            f" multiple of a power of ten in {listed(small)}."
        )
    if quiz.names_with(ExportPairs):
        losses.append("Typeset maths on the right of a matching list: it is plain text there.")
    return losses
