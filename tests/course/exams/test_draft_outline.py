import tomllib

import pytest

from examwright.course.exams.blueprints import bundled_blueprints
from examwright.course.exams.draft_outline import Outline
from examwright.errors import UserError

KEYS = ("title", "date", "instructions", "marks", "parts", "pick.difficulty", "marking.negative")
TWO_SECTIONS = """
[[section]]
question = [{ use = "a", given.P = 5 }, { use = "b" }]
[[section]]
question = { use = "c" }
"""


def nodes(node):
    return [node, *(each for child in node.children for each in nodes(child))]


def shape(outline):
    def of(node):
        return [of(child) for child in node.children] if node.holds else node.use

    return of(outline.root)


@pytest.mark.parametrize("path", bundled_blueprints().values(), ids=lambda path: path.stem)
def test_saving_an_untouched_form_changes_nothing(path):
    outline = Outline(text := path.read_text(encoding="utf-8"))
    shown = {f"{x.address}:{key}": x.shown(key) for x in nodes(outline.root) for key in KEYS}
    outline.fill({name: each.replace("\n", "\r\n") for name, each in shown.items()})
    assert outline.text == text


def test_questions_move_between_sections_and_keep_what_the_form_cannot_show():
    outline = Outline(TWO_SECTIONS)
    assert outline.move("0.0", -1) == "0.0"
    assert outline.move(outline.move("0.0", 1), 1) == "1.0"
    assert shape(outline) == [["b"], ["a", "c"]]
    assert tomllib.loads(outline.text)["section"][1]["question"][0]["given"] == {"P": 5}


def test_a_group_of_one_dissolves_and_hands_down_its_marks():
    outline = Outline(TWO_SECTIONS)
    outline.fill({f"{outline.join('0.1', 'either')}:marks": "5"})
    assert shape(outline) == [[["a", "b"]], ["c"]]
    outline.remove("0.0.0")
    assert outline.root.children[0].table["question"] == [{"use": "b", "marks": 5}]


@pytest.mark.parametrize("address", ["", "7", "0.9", "x", "0.-1"])
def test_a_place_that_is_not_there_is_refused(address):
    with pytest.raises(UserError, match="no longer there"):
        Outline(TWO_SECTIONS).remove(address)


@pytest.mark.parametrize("text", ["section = 5", "layout = 1", "[[section]]\neither = []"])
def test_a_shape_that_the_form_cannot_show_is_refused(text):
    with pytest.raises(UserError, match="cannot show"):
        Outline(text)
