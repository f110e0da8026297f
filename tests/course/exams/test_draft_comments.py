"""A blueprint's comments and layout, through everything that the form can do to it."""

import tomllib
from random import Random

import pytest
import tomlkit

from examwright.course.exams.blueprints import bundled_blueprints
from examwright.course.exams.draft_nodes import GROUPS
from examwright.course.exams.draft_outline import Outline
from examwright.files.toml_layout import comments_in

HEADED = """\
# Autumn, as agreed.
id = "quiz"      # in the timetable too
title = 'Quiz'
instructions = [
  "No phones.",  # the dean's rule
  # "No calculators.",
  "Use ink.",
]

[[section]]  # the easy one
title = "A"

# About a.
[[section.question]]
use = "a"   # beside a
marks = 4   # was 5
# given.P = 3

# About b.
[[section.question]]
use = "b"
[section.question.given.P]
from = 1  # under b

# ---- Harder ----

[[section]]
title = "B"
question = [  # one to a line
  # About c.
  { use = "c" },  # beside c
  { use = "d", marks = 2 },
  # The last.
]

# The end.
"""
ODD = """\
course = "Design" # short
id = "odd"
[[ section ]]
  title = '''
[[section]] # not a header'''
  question = { use = "a#1" } # lone

[marking]
negative = "1/4" # between

[[section]]
  [section.question] # lone too
  "pick".kind = "choice" # dotted
  count = 1

[[section]]
question.use = "c" # dotted and lone
[[section]]
[[section.question]]
# In the group.
marks = 3
either = [{ sub = [{ use = "d" }, { pick = {} }] }, # first
          {use="e"} # second
          , {use="f"}]"""
TEXTS = {
    "headed": HEADED,
    "odd": ODD,
    "windows": HEADED.replace("\n", "\r\n"),
    "bare": '[[section.question]] # no section\nuse = "a"\n[[section.question]]\nuse = "b"\n',
    "inline": 'section = [{ question = [{ use = "a" }, { use = "b" }] }, { title = "B" }] # all\n',
    **{name: path.read_text(encoding="utf-8") for name, path in bundled_blueprints().items()},
}
TYPED = ("", "2", "4.5", "1/2", "x, y", 'say "$\\tau$" # now', "a\nb")


def test_a_setting_changes_only_its_own_line():
    outline = Outline(HEADED)
    outline.fill({":id": "test", "0.0:marks": "6", "0.0:outcome": "CO1", "1.0:marks": "3"})
    outline.fill({"1.1:marks": "", ":instructions": "No phones at all.\r\nUse ink.\r\nSmile."})
    assert outline.text == (
        HEADED.replace('"quiz"', '"test"')
        .replace("4   # was 5\n", '6   # was 5\noutcome = "CO1"\n')
        .replace('"c" }', '"c", marks = 3 }')
        .replace(", marks = 2", "")
        .replace("phones.", "phones at all.")
        .replace('ink.",\n', 'ink.",\n  "Smile.",\n')
    )


def test_a_comment_outlasts_its_entry_in_a_list():
    outline = Outline('instructions = [\n  "a",  # one\n  "b",  # two\n]\n')
    outline.fill({":instructions": "b"})
    assert outline.text == '# one\ninstructions = [\n  "b",  # two\n]\n'


def test_an_emptied_setting_leaves_its_comment():
    outline = Outline(HEADED)
    outline.fill({"0.0:marks": ""})
    assert outline.text == HEADED.replace("marks = 4 ", "# marks = 4 ")


@pytest.mark.parametrize("address", ["0", "0.0", "1.0"])
def test_a_move_and_its_opposite_leave_the_text_as_it_was(address):
    outline = Outline(HEADED)
    moved = outline.move(address, 1)
    assert outline.text != HEADED
    outline.move(moved, -1)
    assert outline.text == HEADED


def test_comments_go_with_their_question():
    outline = Outline(HEADED)
    outline.move("0.0", 1)
    assert 'under b\n\n# About a.\n[[section.question]]\nuse = "a"   # beside a' in outline.text
    assert "# given.P = 3\n\n# ---- Harder" in outline.text
    outline.move("1.0", -1)
    assert '# About c.\n[[section.question]]  # beside c\nuse = "c"\n' in outline.text
    outline.join("0.1", "either")
    assert '# About b.\n[[section.question.either]]\nuse = "b"\n' in outline.text
    assert "[section.question.either.given.P]\nfrom = 1  # under b" in outline.text


def test_a_removal_takes_only_the_comments_that_touch_it():
    outline = Outline(HEADED)
    outline.remove("1")
    outline.remove("0.0")
    assert [x for x in comments_in(outline.text) if x not in comments_in(HEADED)[:5]] == [
        "# About b.",
        "# under b",
        "# ---- Harder ----",
        "# The end.",
    ]


def random_edit(outline, random):
    """An edit that the form offers, as a function of an outline."""
    node = random.choice(list(outline.root.nodes()))
    address, (outer, _, last) = node.address, node.address.rpartition(".")
    field = {f"{address}:{random.choice(node.fields)}": random.choice(TYPED)}
    by, group = random.choice((-1, 1)), random.choice(GROUPS)
    edits = [lambda x: x.fill(field)] * 2
    edits += [lambda x: x.move(address, by)] * 2 if address else [Outline.add_section]
    edits += [lambda x: x.remove(address)] * bool(address and random.random() < 0.3)
    edits += [lambda x: x.split(address)] * (node.holds in GROUPS)
    edits += [lambda x: x.add_question(address, {"use": "new"})] * (node.holds == "question")
    has_earlier = address.count(".") == 1 and int(last)
    if has_earlier and node.can_join(outline.node(f"{outer}.{int(last) - 1}"), group):
        edits += [lambda x: x.join(address, group)] * 2
    return random.choice(edits)


@pytest.mark.parametrize("name", TEXTS)
def test_any_run_of_edits_means_the_same_in_any_layout_and_keeps_the_comments(name):
    random, outline = Random(name), Outline(TEXTS[name])
    plain = Outline(tomlkit.dumps(tomllib.loads(TEXTS[name])))
    for _ in range(50):
        edit, before = random_edit(outline, random), outline.text
        assert edit(outline) == edit(plain)
        assert [x.settings for x in outline.root.nodes()] == [
            x.settings for x in plain.root.nodes()
        ]
        if not {"remove", "fill"} & set(edit.__code__.co_names):
            assert sorted(comments_in(outline.text)) == sorted(comments_in(before))
        assert ("\r" in outline.text) == (name == "windows")
