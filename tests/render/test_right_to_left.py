"""Hebrew, Arabic and Persian, with numbers, units and maths among their words."""

import random
import re
from dataclasses import replace

import pytest

from examwright.exams.model import Student
from examwright.printing import print_html
from examwright.render.exam import print_papers
from examwright.render.markup import show_markdown
from examwright.text.direction import (
    DIRECTION_MARKS,
    isolated,
    left_to_right_spans,
    reads_right_to_left,
)
from tests.printing.pdf_contents import RIGHT, page, words
from tests.render import samples

CART = """
title = "עגלה"
text = '''
עגלה מ{{ metal }} שמסתה {{ m }} נוסעת במהירות $v$ = {{ v }} כאן

| חומר | מסה |
|---|---|
| ברזל | -40 °C |
'''
[given]
m = { from = 11, to = 99, unit = "kg" }
v = { from = -58, to = -21, unit = "m/s" }
metal = { choose = ["פלדה", "נחושת"] }
[[figure]]
alt = "עגלה"
size = [300, 30]
draw = '<text x="9" y="20">משקל {{ m }} למטה</text>'
[[step]]
name = "which"
ask = "בחרו"
options = [{ text = "עד 7 kN בלבד", correct = true }, "מעל 9 kN תמיד, בכל מקרה ובכל מקום שהוא"]
"""
RIGHT_TO_LEFT = re.compile("[\u0590-\u06ef]")


def seen(found, word):
    """The line that has this word, from left to right, with each word spelt as it is read."""
    spelt = [(x.text[::-1] if RIGHT_TO_LEFT.search(x.text) else x.text, x) for x in found]
    level = next(x.middle for text, x in spelt if text == word)
    line = sorted((x.left, text) for text, x in spelt if abs(x.middle - level) < 4)
    return " ".join(text for _, text in line)


def test_each_students_values_stand_in_order_in_one_layout(tmp_path):
    exam = samples.exam(samples.form(("", None, [[[samples.template(CART)]]])))
    named = replace(exam.papers[0], student=Student("1001", "שרה כהן"))
    exam = replace(exam, papers=(named, *exam.papers[1:]))
    split = [tmp_path / f"{paper.code}.pdf" for paper in exam.papers]
    printed = print_papers(exam, tmp_path / "papers.pdf", split=split)
    assert (printed.layouts, printed.warnings) == (1, ())
    pages = [words(path)[0] for path in split]
    assert seen(pages[0], "שרה").startswith("כהן שרה 1001")
    for paper, found in zip(exam.papers, pages, strict=True):
        m, v, metal = (paper.variants[0].givens[name] for name in ("m", "v", "metal"))
        assert seen(found, "נוסעת").split() == [
            *("כאן", "v", "=", f"−{-v:g}", "m/s", "במהירות", "נוסעת"),
            *(f"{m:g}", "kg", "שמסתה", f"מ{metal}", "עגלה", ".1"),
        ]
        assert seen(found, "ברזל") == "-40 °C ברזל"
        assert seen(found, "משקל") == f"למטה {m:g} kg משקל"
        assert re.fullmatch(r"בלבד 7 kN עד \.[AB]", seen(found, "בלבד"))


@pytest.mark.parametrize("convert", [show_markdown, isolated])
def test_an_english_sentence_keeps_its_order_round_hebrew_words(convert, tmp_path):
    lines = "First, say אחת or שתיים and then stop", "Next, read מסה 5 kg בלבד to the class"
    body = "".join(f"<div>{convert(each)}</div>" for each in lines)
    assert print_html(page(body), tmp_path / "page.pdf").warnings == ()
    (found,) = words(tmp_path / "page.pdf")
    assert DIRECTION_MARKS.sub("", seen(found, "First,")) == lines[0]
    assert DIRECTION_MARKS.sub("", seen(found, "Next,")) == "Next, read בלבד 5 kg מסה to the class"


def test_arabic_letters_are_joined_and_a_paragraph_starts_at_the_right(tmp_path):
    html = show_markdown("سسس 5 kg\n\nس\u200cس\u200cس\n\nנגמר " + "מילה " * 20 + "סוף")
    print_html(page(html), tmp_path / "page.pdf")
    (found,) = words(tmp_path / "page.pdf")
    joined, apart = (x for x in found if "س" in x.text)
    assert joined.right == pytest.approx(RIGHT, abs=0.1)
    assert joined.right - joined.left < 0.9 * (apart.right - apart.left)
    assert seen(found, "נגמר").endswith("נגמר")
    assert seen(found, "סוף").startswith("סוף")


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("מסה -5 kg, ואז 3 × 10⁻¹² C.", ["-5 kg", "3 × 10⁻¹² C"]),
        ("גדל ב-3 או ב-85%.", ["3", "85%"]),
        ("בנקודה (3, -4) או f(x, y)", ["(3, -4)", "f(x, y)"]),
        ("הערכים 1, 2, 3 (בערך 10 000 N)", ["1", "2", "3", "10 000 N"]),
        ("כוח 5 N. F = ? כאן", ["5 N", "F = ?"]),
        ("دما −۲٫۵ °C است", ["−۲٫۵ °C"]),
        ("החוק Hooke's law, simply כאן", ["Hooke's law, simply"]),
    ],
)
def test_what_reads_from_left_to_right(text, spans):
    assert [text[start:end] for start, end in left_to_right_spans(text)] == spans


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("F = 5 kN הוא הכוח", True),
        ("מהי ה-transfer function?", True),
        ("محمد has 5 apples.", False),
        ("سارة buys a pen.", False),
        ("חשבו transfer function", True),
        ("What does שלום mean?", False),
        ("محمد has five apples in his bag", False),
        ("\u200fTransfer function של", True),
    ],
)
def test_the_direction_of_a_paragraph(text, expected):
    assert reads_right_to_left(text) is expected


def test_a_word_in_a_subscript_is_one_text():
    assert "<mtext>מקס</mtext>" in show_markdown("$F_{מקס}$")


def test_any_typed_text_is_isolated_without_loss():
    draw = random.Random(1)
    pieces = [*"אב سل12-−.,()[]|%$\n\u2069\u202e", " ", "kg", "note: "]
    typed = ["".join(draw.choices(pieces, k=30)) for _ in range(300)] + ["note: " * 3000 + "א"]
    for text in typed:
        assert DIRECTION_MARKS.sub("", isolated(text)) == DIRECTION_MARKS.sub("", text)
