import numpy as np
import pytest
from latex2mathml.converter import convert

from examwright.errors import UserError
from examwright.printing import print_documents, print_html
from examwright.text.slots import Slotted, slot
from tests.printing.pdf_contents import LEFT, RIGHT, ink, page, texts, words

NUMBER = f"<mn>{slot(0)}</mn>"


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"


def typeset(pdf, latex):
    assert print_html(page(convert(latex, display="block")), pdf).warnings == ()
    return {word.text: word for word in words(pdf)[0]}


def extent(dark):
    return np.ptp(np.flatnonzero(dark > 0.5))


def test_a_fraction_bar_fits_each_students_number(pdf):
    skeleton = page(f"<math display='block'><mfrac>{NUMBER}<mi>x</mi></mfrac></math>")
    documents = [Slotted(skeleton, (value,)) for value in ("70", "1234.5678")]
    assert print_documents(documents, pdf).layouts == 1
    for number, (top, bottom) in enumerate(words(pdf), 1):
        assert top.bottom <= bottom.top
        assert top.left + top.right == pytest.approx(bottom.left + bottom.right, abs=1)
        bar = ink(pdf, number, per_point=4).sum(axis=1).max() / 4
        assert bar == pytest.approx(top.right - top.left, abs=2)


def test_scripts_are_small_and_off_the_baseline(pdf):
    at = typeset(pdf, r"X\,^{\text{up}} + Y\,_{\text{down}}")
    assert at["up"].bottom < at["X"].bottom - 3
    assert at["down"].top > at["Y"].top + 3
    assert at["up"].bottom - at["up"].top < 0.8 * (at["X"].bottom - at["X"].top)


@pytest.mark.parametrize("around", [r"\left(%s\right)", r"\left|%s\right|", r"\sqrt{%s}"])
def test_brackets_and_roots_grow_with_what_they_hold(pdf, around):
    heights = []
    for inside in ("x", r"\frac{a}{b}", r"\begin{matrix}a\\b\\c\\d\\e\\f\end{matrix}"):
        typeset(pdf, around % inside)
        dark = ink(pdf, per_point=2)
        start = np.flatnonzero(dark.max(axis=0) > 0.5)[0]
        sign = dark[:, start : start + (10 if "left" in around else 22)]
        heights.append(extent(sign.max(axis=1)) / 2)
        assert heights[-1] > 0.8 * extent(dark.max(axis=1)) / 2
    assert heights[0] < 15 < heights[1] < 60 < heights[2]


def test_a_sign_sits_closer_than_a_subtraction(pdf):
    assert list(typeset(pdf, r"a - b = -c \sin x")) == ["a", "−", "b", "=", "−c", "sin", "x"]


@pytest.mark.parametrize("kind", ["cases", "aligned"])
def test_rows_line_up(pdf, kind):
    rows = r"1 & \text{ first} \\ 1000 & \text{ second}"
    at = typeset(pdf, rf"\begin{{{kind}}} {rows} \end{{{kind}}}")
    assert at["first"].left == pytest.approx(at["second"].left, abs=0.1)
    assert at["first"].bottom < at["second"].top


TERMS = "<mo>+</mo>".join([NUMBER] * 12)


@pytest.mark.parametrize(
    ("inside", "is_broken"),
    [
        (TERMS, True),
        (f"<mrow><mo>(</mo>{TERMS.replace('+', ',')}<mo>)</mo></mrow>", True),
        (f"<mfrac><mrow>{TERMS}</mrow><mi>y</mi></mfrac>", False),
    ],
)
@pytest.mark.parametrize("around", ["<p>So %s</p>", "<table><tr><td>%s</td></tr></table>"])
def test_a_wide_formula_is_broken_or_shrunk_to_fit(pdf, inside, is_broken, around):
    skeleton = page(around % f"<math displaystyle='true'><mi>x</mi><mo>=</mo>{inside}</math>")
    print_documents([Slotted(skeleton, (value,)) for value in ("7", "12345.6")], pdf)
    assert texts(pdf)[1].count("12345.6") == 12
    found = words(pdf)[1]
    assert all(word.left >= LEFT and word.right <= RIGHT + 0.1 for word in found)
    assert (len({word.top for word in found if "12345.6" in word.text}) > 1) == is_broken


def test_a_list_letter_stands_on_the_baseline_of_a_tall_line(pdf):
    fraction = "<math displaystyle='true'><mfrac><mn>8</mn><mn>9</mn></mfrac></math>"
    print_html(
        page(f"<ol type='A'><li>Take {fraction}</li></ol>", "ol{list-style:upper-alpha}"), pdf
    )
    at = {word.text: word for word in words(pdf)[0]}
    assert at["A."].bottom == pytest.approx(at["Take"].bottom, abs=0.1)


@pytest.mark.parametrize(
    "inside",
    ["", "<mfrac/>", "<msubsup><mi>x</mi></msubsup>", "<mtable/>", "<mover/>", "<mi>&nbsp;</mi>"],
)
def test_incomplete_mathml_does_not_stop_the_page(pdf, inside):
    print_html(page(f"<p>Before <math>{inside}</math> after</p>"), pdf)
    assert texts(pdf)[0].replace(" x", "") == "Before after"


def test_endless_nesting_is_refused(pdf):
    with pytest.raises(UserError, match="nested more than"):
        print_html(page(f"<math>{'<msqrt>' * 2000}{'</msqrt>' * 2000}</math>"), pdf)
