"""What does not reach the page is named, with its question and its students."""

import pytest

from examwright.errors import UserError
from examwright.printing import print_documents, print_html
from examwright.text.slots import Slotted, slot
from tests.printing.pdf_contents import LEFT, RIGHT, page, texts, words

A, B = slot(0), slot(1)
LONG_SUM = "<mo>+</mo>".join(f"<mn>{n}</mn>" for n in range(100, 140))
FIGURE = "<svg viewBox='0 0 200 40' width='200'>{}</svg>"


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"


def question(body, style=""):
    return page(f"<div data-place='question 7'>{body}</div>", style, f"<title>{B}</title>")


def for_ann_and_bob(pdf, body, ann="1", bob="2"):
    return print_documents([Slotted(body, (ann, "Ann")), Slotted(body, (bob, "Bob"))], pdf)


@pytest.mark.parametrize(
    ("body", "said", "is_lost"),
    [
        ("<p style='margin-left: 340pt; width: 99pt'>Far out</p>", "“Far out” runs off the", True),
        ("<p style='margin-left: -70pt; font-family: X'>Far</p>", "“Far” runs off the paper", True),
        ("<p style='position: relative; top: 480pt'>Low</p>", "“Low” runs off the paper", True),
        ("<svg aria-label='Rig' width='500' height='9'></svg>", "figure “Rig” runs off the", True),
        ("<p style='margin-left: -45pt'>Near</p>", "“Near” is so near the paper's edge", False),
        ("<p style='height: 14pt; overflow: hidden'>A<br>Under</p>", "“Under” is cut off", False),
        ("<p style='max-lines: 1'>One<br>two</p>", "“One two” has no room", False),
        (f"<math><mfrac><mrow>{LONG_SUM}</mrow><mn>2</mn></mfrac></math>", "too small", False),
        ("<math><menclose notation='updiagonalstrike'><mi>x</mi></menclose></math>", "“x”", False),
        (FIGURE.format("<text x='180' y='20'>45 kN</text>"), "“45 kN” runs outside its", False),
        (FIGURE.format("<text y='70' font-family='X'>45</text>"), "“45” runs outside its", False),
        (FIGURE.format("<text y='20' font-size='4'>45</text>"), "“45” is too small", False),
        (FIGURE.format("<text y='9'><textPath href='#no'>45</textPath></text>"), "path", False),
        ("<p>a\U0003fff0</p>", "U+3FFF0", False),
        (FIGURE.format("<text y='20'>\U0003fff0</text>"), "U+3FFF0", False),
        ("<math><mtext>\U0003fff0</mtext></math>", "U+3FFF0", False),
        ("<p dir=rtl style='font-family: X'>מסה <bdi>5 kg</bdi></p>", "cannot put in order", False),
    ],
)
def test_a_fault_names_its_question(pdf, body, said, is_lost):
    printed = for_ann_and_bob(pdf, question(body))
    (warning,) = printed.warnings
    assert warning.startswith("out.pdf, question 7: ")
    assert said in warning
    assert printed.lost == (warning,) * is_lost


@pytest.mark.parametrize(
    ("body", "said"),
    [
        (f"<p style='margin-left: 300pt; width: 200pt'>{A}</p>", "The text “1234567890 kN” runs"),
        (FIGURE.format(f"<text x='150' y='20'>{A}</text>"), "The label “1234567890 kN” runs"),
    ],
)
def test_only_the_students_whose_values_do_not_fit_are_named(pdf, body, said):
    printed = for_ann_and_bob(pdf, question(body), "5 kN", "1234567890 kN")
    assert printed.layouts == 1
    (warning,) = printed.warnings
    assert warning.startswith(f"out.pdf, question 7, for Bob: {said}")


def test_only_a_question_off_the_paper_refuses_the_papers(pdf):
    off = "<p style='margin-left: 400pt; width: 99pt'>Far</p>"
    decoration = print_html(page(off), pdf)
    assert decoration.warnings[0].startswith("out.pdf, page 1: The text “Far” runs off")
    decoration.raise_if_lost()
    with pytest.raises(UserError, match="question 7"):
        for_ann_and_bob(pdf, question(off)).raise_if_lost()


def test_text_hidden_on_purpose_is_no_fault(pdf):
    body = question("<p style='position: absolute; left: -9999px'>Hidden</p>")
    assert print_html(body, pdf).warnings == ()


def test_long_words_code_and_formulas_fit_without_a_warning(pdf):
    body = f"<p>{'ACGT' * 60}</p><pre>{'call(x) ' * 30}</pre><math>{LONG_SUM}</math>"
    assert for_ann_and_bob(pdf, question(body)).warnings == ()
    found = words(pdf)[0]
    assert max(word.right for word in found) <= RIGHT + 0.5
    assert "139" in found[-1].text


def table(*rows, attributes=""):
    cells = ("".join(f"<td>{cell}</td>" for cell in row) for row in rows)
    return f"<table {attributes}>{''.join(f'<tr>{row}</tr>' for row in cells)}</table>"


def lines(pdf, student=0):
    found = {}
    for word in words(pdf)[student]:
        assert LEFT - 0.5 <= word.left <= word.right <= RIGHT + 0.5
        found.setdefault(round(word.middle), []).append(word)
    return [[x.text for x in sorted(found[y], key=lambda x: x.left)] for y in sorted(found)]


PADDED = "td { padding: 0 0.7em }"
MONTHS = [f"M{n}" for n in range(1, 13)]
SALES = [str(10_000 + n) for n in range(11)]


def test_a_wide_table_goes_on_in_bands_with_its_row_headings(pdf):
    body = table(["Month", *MONTHS], ["Sold", *SALES, A]) + "After"
    printed = for_ann_and_bob(pdf, question(body, PADDED), "34567", "7654321")
    assert (printed.warnings, printed.layouts) == ((), 1)
    *bands, after = lines(pdf, 1)
    assert [row[0] for row in bands] == ["Month", "Sold"] * 3
    assert [cell for row in bands[::2] for cell in row[1:]] == MONTHS
    assert [cell for row in bands[1::2] for cell in row[1:]] == [*SALES, "7654321"]
    assert after == ["After"]


@pytest.mark.parametrize(("direction", "step"), [("ltr", 1), ("rtl", -1)])
def test_no_reading_is_repeated_in_the_bands(pdf, direction, step):
    print_html(page(table(SALES, SALES, attributes=f"dir={direction}"), PADDED), pdf)
    assert [cell for row in lines(pdf)[::2] for cell in row[::step]] == SALES


def test_a_table_that_nearly_fits_is_only_set_smaller(pdf):
    print_html(page(table(SALES[:7]), PADDED), pdf)
    assert lines(pdf) == [SALES[:7]]


def test_a_wide_table_with_merged_cells_loses_nothing(pdf):
    body = table(SALES).replace("<tr>", "<tr><td colspan=11>All</td></tr><tr>")
    assert print_html(page(body, "td { padding: 0 0.2em }"), pdf).warnings == ()
    assert lines(pdf) == [["All"], SALES]
    assert len(texts(pdf)) == 1
