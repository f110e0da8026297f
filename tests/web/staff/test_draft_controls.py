"""What the controls of the draft editor's form store."""

import tinyhtml5

from examwright.course.exams.draft_fields import typed_value
from examwright.course.exams.draft_outline import Outline
from tests.course.sample_course import blueprint
from tests.web.servers import words
from tests.web.staff.test_draft_pages import starter


def controls(page):
    """The named controls of the editor's form that a person can change."""
    form = tinyhtml5.parse(page.text, namespace_html_elements=False).find(".//*[@class='editor']")
    found = (x for x in form.iter() if x.tag in ("input", "select", "textarea"))
    return [each for each in found if each.get("type") != "hidden"]


def as_sent(page):
    sent = {}
    for each in controls(page):
        if each.tag == "select":
            values = [x.get("value") for x in each if "selected" in x.attrib]
        elif each.get("type") == "checkbox":
            values = [each.get("value")] * ("checked" in each.attrib)
        else:
            values = [each.get("value", each.text or "")]
        sent.setdefault(each.get("name"), []).extend(values)
    return sent


def test_every_control_saves_and_an_untouched_form_changes_nothing(bare_course):
    either = 'either = [{ use = "own/n4" }, { pick = { marks = 4 } }]'
    text = blueprint('use = "own/n6"\nparts = ["tau", "sigma"]', "pick = {}", either)
    tab = starter(bare_course)(text)
    tab.press("save", as_sent(tab.page))
    assert tab.draft.blueprint == text

    typed = {}
    for number, each in enumerate(controls(tab.page), 100):
        chosen = each[-1].get("value") if each.tag == "select" else str(number)
        typed[each.get("name")] = [each.get("value") if each.get("type") == "checkbox" else chosen]
    assert as_sent(tab.press("save", typed)) == typed
    nodes = Outline(tab.draft.blueprint).root.nodes()
    assert typed.keys() == {f"{node.address}:{key}" for node in nodes for key in node.fields}
    # Every value may be out of range, but none is under a key that a blueprint lacks.
    assert "is not a key" not in words(tab.page)


def test_a_mixed_number_in_a_list_is_one_number():
    assert typed_value("pick.marks", "3  4 1/2, 5 ½ or 6;1/2") == [3, 4.5, 5.5, 6, 0.5]


def test_separated_alternatives_keep_their_count():
    outline = Outline(blueprint("count = 2\neither = [{ pick = {} }, { pick = {} }]"))
    outline.split("0.0")
    assert [each.shown("count") for each in outline.node("0").children] == ["2", "2"]
