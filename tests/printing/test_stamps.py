import random
from itertools import pairwise, permutations

import numpy as np
import pytest

from examwright.printing import print_documents
from examwright.text.slots import Slotted, slot
from tests.printing.pdf_contents import LEFT, RIGHT, ink, page, texts, words

A, B, C = map(slot, range(3))
SENTENCE = f"A solid shaft carries {A} kW at {B} rpm."
HEADER = (
    "@page { @top-left { content: element(who) }"
    ' @bottom-right { content: "page " counter(page) " of " counter(pages) } }'
    ".who { position: running(who) }"
)


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"


def for_each(skeleton, *values):
    return [Slotted(skeleton, tuple(each)) for each in values]


@pytest.mark.parametrize("options", [(), ("-layout",), ("-raw",)])
def test_every_student_gets_their_own_numbers_in_reading_order(pdf, options):
    draw = random.Random(1)
    values = [(f"{draw.uniform(1, 999):.{n % 3}f}", str(draw.randint(9, 9999))) for n in range(99)]
    printed = print_documents(for_each(page(f"<p>{SENTENCE}</p><p>End.</p>"), *values), pdf)
    assert printed.layouts == 1
    assert texts(pdf, *options) == [
        f"A solid shaft carries {power} kW at {speed} rpm. End." for power, speed in values
    ]


def test_a_short_value_leaves_no_gap(pdf):
    print_documents(for_each(page(SENTENCE), ("5", "9"), ("2.5 × 10⁻⁶", "1,000,000")), pdf)
    for line in words(pdf):
        gaps = [after.left - before.right for before, after in pairwise(line)]
        assert max(gaps) - min(gaps) < 0.05 < min(gaps)
        assert len({round(word.bottom, 1) for word in line}) == 1


MIXED = page(
    f"<div class=who>Name: {C}</div><h2>Part A</h2>"
    f"<p>{SENTENCE} It is <b>bold</b> work, with <i>carefulness</i>, on two lines.</p>"
    f"<p style='text-align: justify'>{SENTENCE} {SENTENCE} {SENTENCE} Then it stops.</p>"
    f"<p style='text-align: center; color: #444'>{A} <u>and</u> {B}<br>again</p>"
    f"<ul><li>{A} mm</li><li style='text-transform: uppercase'>{C}</li></ul>"
    f"<table><tr><td>Power</td><td style='text-align: right'>{A}</td></tr></table>"
    f"<div style='display: flex; justify-content: space-between'><span>x</span>"
    f"<b style='text-align: right'>{B}</b></div>"
    f"<p style='position: relative'><span style='float: left; width: 3em'>(a)</span>{A} then"
    "<span style='position: absolute; right: -2em'>[2]</span></p>",
    HEADER + "td { border: 1px solid; width: 80pt }",
)


def test_stamping_agrees_with_a_full_layout_by_pango(tmp_path):
    documents = for_each(MIXED, ("60", "150", "Ann Example"), ("7.25", "1440", "Zoë Müller"))
    stamped, full = tmp_path / "stamped.pdf", tmp_path / "full.pdf"
    assert print_documents(documents, stamped).layouts == 1
    assert print_documents(documents, full, stamp=False).layouts == 2
    for ours, theirs in zip(words(stamped), words(full), strict=True):
        assert sorted(word.text for word in ours) == sorted(word.text for word in theirs)
        for word in ours:
            same = [o for o in theirs if o.text == word.text and abs(o.left - word.left) < 1]
            assert min(abs(other.middle - word.middle) for other in same) < 1.5

    def blocks(path, number):
        return ink(path, number).reshape(50, 10, 20, 20).mean(axis=(1, 3))

    for number in (1, 2):
        difference = np.abs(blocks(stamped, number) - blocks(full, number)).sum()
        assert difference < 0.2 * blocks(full, number).sum()


@pytest.mark.parametrize(
    "name",
    [
        "Nguyễn Thị Ștefan Łukasz",
        "कृष्ण श्रीवास्तव किर्ति",
        "<b>O'Neil</b> & {0} (Co) \\",
        "Ελένη Иванова",
    ],
)
def test_names_print_on_every_page_and_extract_as_typed(pdf, name):
    body = f"<div class=who><b>{A}</b></div><p>One</p><p style='break-before: page'>For {A}.</p>"
    printed = print_documents(for_each(page(body, HEADER), ("Ann",), (name,)), pdf)
    assert (printed.layouts, printed.warnings, printed.pages) == (1, (), (2, 2))
    assert texts(pdf)[2:] == [f"{name} One page 1 of 2", f"{name} For {name}. page 2 of 2"]


@pytest.mark.parametrize("value", ["W" * 100, "Wide " * 20, "श्री" * 40])
def test_a_long_value_wraps_and_pushes_what_follows(pdf, value):
    print_documents(for_each(page(f"<p>{A}</p><p>Next</p>"), ("x",), (value,)), pdf)
    *own, after = words(pdf)[1]
    assert "".join(word.text for word in own) == value.replace(" ", "")
    assert max(word.right for word in own) <= RIGHT + 0.5
    assert max(word.bottom for word in own) <= after.top


def test_a_paragraph_runs_over_pages_without_losing_a_word(pdf):
    values = [(" ".join(f"w{n}" for n in range(count)),) for count in (900, 700, 3)]
    style = "@page :first { margin-left: 150pt }"
    printed = print_documents(for_each(page(f"<p>{A}</p>", style), *values), pdf)
    pages, each = texts(pdf), printed.pages[0]
    assert each > 1
    for number, (value,) in enumerate(values):
        assert " ".join(pages[number * each : (number + 1) * each]).strip() == value


def test_the_number_of_pages_can_be_given_in_the_text(pdf):
    body = f"<p>It has <i></i> pages.</p><p style='break-before: page'>{A}</p>"
    skeleton = page(body, "i::before { content: counter(pages) }")
    assert print_documents(for_each(skeleton, ("a",), ("b",)), pdf).layouts == 1
    assert texts(pdf) == ["It has 2 pages.", "a", "It has 2 pages.", "b"]


def test_hidden_text_stays_hidden(pdf):
    body = f"Seen {A} <math class=key><mn>{B}</mn></math><p class=key>{B}</p>"
    print_documents(for_each(page(body, ".key { visibility: hidden }"), "a7", "b8"), pdf)
    assert texts(pdf) == ["Seen a", "Seen b"]


def test_preformatted_lines_keep_their_places_when_some_are_empty(pdf):
    skeleton = page(f"<pre><b>Head</b>\n{A}\n{B}\n\n{C}</pre>")
    print_documents(for_each(skeleton, ("1", "22", "end"), ("", "3.5", "end")), pdf)
    full, sparse = words(pdf)
    assert [word.text for word in sparse] == ["Head", "3.5", "end"]
    assert [word.top for word in sparse] == [word.top for word in full if word.text != "1"]
    assert full[3].top - full[2].top == pytest.approx(2 * (full[2].top - full[1].top), abs=0.1)


def test_marks_at_the_right_extract_after_their_question(pdf):
    question = f"<span style='float: right'>[2]</span><p>Find {A}.</p>"
    print_documents(for_each(page(question * 2, "p { margin: 0 }"), "x", "y"), pdf)
    assert texts(pdf, "-raw")[1] == "Find y. [2] Find y. [2]"


def test_an_empty_remark_leaves_one_space(pdf):
    print_documents(for_each(page(f"Before {A} after"), ("",), ("so\nso",)), pdf)
    before, after = words(pdf)[0]
    assert after.left - before.right < 3
    assert texts(pdf)[1] == "Before so so after"


@pytest.mark.parametrize(
    "body",
    [
        f"<p>Take {A} <span style='border: 1px solid'>now</span></p>",
        f"<p>Take {A} <span style='display: inline-block'>now</span></p>",
        f"<p style='font-family: Nonesuch'>Take {A} now</p>",
        f"<div style='opacity: 0.5'><p>Take {A} now</p></div>",
        f"<p style='margin-left: {A}px'>Take {A} now</p>",
        f"<p>Take <math><mn>{A}</mn></math> <span style='background: #eee'>now</span></p>",
    ],
)
def test_what_cannot_be_a_slot_is_laid_out_for_each_value(pdf, body):
    documents = for_each(page(f"{body}<p>{B}</p>"), ("1", "a"), ("22", "b"), ("1", "c"))
    assert print_documents(documents, pdf).layouts == 2
    assert texts(pdf) == ["Take 1 now a", "Take 22 now b", "Take 1 now c"]


def test_a_see_through_label_is_drawn_for_each_value(pdf):
    figure = f"<svg width=200 height=40><g opacity='.5'><text y='20'>Take {A}</text></g></svg>"
    assert print_documents(for_each(page(figure), ("1",), ("22",)), pdf).warnings == ()
    assert texts(pdf) == ["Take 1", "Take 22"]


def test_a_name_in_another_script_costs_only_its_own_layout(pdf):
    printed = print_documents(for_each(page(f"Hello {A}"), ("Ann",), ("สมชาย",), ("Bob",)), pdf)
    assert printed.layouts == 2
    assert texts(pdf)[::2] == ["Hello Ann", "Hello Bob"]


OPTIONS = ["alpha", f"beta {A}", "gamma " + "long " * 20 + "end", "delta"]
LETTERED = (
    "ol { list-style: none; counter-reset: o } li::before { counter-increment: o;"
    " content: counter(o, upper-alpha) '.\xa0' }"
)


@pytest.mark.parametrize(
    ("style", "layouts"),
    [
        ("ol { list-style: upper-alpha }", 1),
        (LETTERED, 1),
        (LETTERED + "li { border: 1px solid }", 1),
        (LETTERED + "ol { display: grid; grid-template-columns: 1fr 1fr; gap: 2em }", 1),
        (LETTERED + "ol { display: flex; gap: 2em }", 1),
        (LETTERED + "li { font-family: Nonesuch }", 8),
    ],
)
def test_shuffled_options_move_and_their_letters_stay(pdf, style, layouts):
    orders = list(permutations(range(4)))[::3]
    items = "".join(f"<li>{each}</li>" for each in OPTIONS)
    skeleton = page(f"<ol data-order='{B}'>{items}</ol><p>After</p>", style)
    documents = for_each(skeleton, *(("42", ",".join(map(str, order))) for order in orders))
    assert print_documents(documents, pdf).layouts == layouts
    for order, found in zip(orders, words(pdf), strict=True):
        at = {word.text: word for word in found}
        letters = [at[f"{letter}."] for letter in "ABCD"]
        assert letters == sorted(letters, key=lambda word: (round(word.top), word.left))
        for letter, number in zip(letters, order, strict=True):
            first = at[OPTIONS[number].split()[0]]
            assert abs(first.top - letter.top) < 1
            assert 0 < first.left - letter.right < 8
        for index, one in enumerate(found):
            assert not any(_overlap(one, other) for other in found[:index])


def _overlap(one, other):
    across = min(one.right, other.right) - max(one.left, other.left)
    return across > 0.5 and min(one.bottom, other.bottom) - max(one.top, other.top) > 0.5


def test_letters_that_cannot_be_followed_are_laid_out_for_each_order(pdf):
    style = "ol { list-style: none } b::before { content: counter(list-item, upper-alpha) ' ' }"
    skeleton = page(f"<ol data-order='{A}'><li><b>one</b></li><li><b>two</b></li></ol>", style)
    print_documents(for_each(skeleton, ("0,1",), ("1,0",)), pdf)
    assert texts(pdf) == ["A one B two", "A two B one"]


@pytest.mark.parametrize(("anchor", "share"), [("start", 0), ("middle", 0.5), ("end", 1)])
def test_a_label_keeps_to_its_anchor(pdf, anchor, share):
    figure = (
        f'<svg viewBox="0 0 300 60" width="300pt"><text x="150" y="30" text-anchor="{anchor}">'
        '<tspan font-style="italic">d</tspan><tspan baseline-shift="sub" font-size="70%">o</tspan>'
        f" = {A}</text></svg>"
    )
    assert print_documents(for_each(page(figure), ("5",), ("1250 mm",)), pdf).layouts == 1
    assert [text.replace(" ", "") for text in texts(pdf, "-raw")] == ["do=5", "do=1250mm"]
    for label in words(pdf):
        left, right = min(word.left for word in label), max(word.right for word in label)
        assert left + share * (right - left) == pytest.approx(LEFT + 150, abs=0.2)


def test_figures_drawn_to_scale_share_the_page_layout(pdf):
    def scaled(length):
        figure = f'<rect width="{length}" height="10"/><text x="{length}" y="40">{A}</text>'
        body = f'<svg viewBox="0 0 300 60" width="300pt" style="display: block">{figure}</svg>'
        return Slotted(page(f"{body}<p>It is {A}</p>"), (f"{length} mm",))

    lengths = (40, 200, 40, 120)
    assert print_documents([scaled(each) for each in lengths], pdf).layouts == 1
    for number, (length, found) in enumerate(zip(lengths, words(pdf), strict=True), 1):
        assert ink(pdf, number)[55].sum() == pytest.approx(length, abs=1.5)
        assert (str(length), pytest.approx(LEFT + length, abs=0.1)) in [w[:2] for w in found]
