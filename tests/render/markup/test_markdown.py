import re

import pytest

from examwright.errors import UserError
from examwright.render.markup import show_markdown
from examwright.render.markup.markdown import inline
from examwright.text.slots import slot


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5.",
        "It costs $5 or $8.",
        "From $5-$10, or $3/$4.",
        "Either 5$ or 6$ each.",
        "Cost ($) against price ($).",
        f"Buy at ${slot(0)} and sell at ${slot(1)}.",
        f"Between ${slot(0)}–${slot(1)}.",
    ],
)
def test_a_price_stays_text(text):
    assert inline(text) == text


@pytest.mark.parametrize(
    ("text", "formulas", "dollars"),
    [
        ("$x$ and $2x$", 2, 0),
        ("$ a + b $ is", 1, 0),
        ("$P = $ 40 kN", 1, 0),
        (r"$2\pi$rad", 1, 0),
        ("$5 for each $x$", 1, 1),
        ("$5 ($x$ times)", 1, 1),
        (r"\$x\$ and `$y$`", 0, 4),
        ("$a_1 * b_1$ and $c_1 * d_1$", 2, 0),
    ],
)
def test_maths_is_told_from_money(text, formulas, dollars):
    html = inline(text)
    assert (html.count("<math"), html.count("$")) == (formulas, dollars)


@pytest.mark.parametrize(
    "text", ["5*3*2", "x**2 + y**2", "a*(b + c)*d*e", f"{slot(0)}*{slot(1)} and 2*π"]
)
def test_the_stars_of_a_product_or_a_power_are_printed(text):
    assert inline(text) == text


@pytest.mark.parametrize(
    "text", ["2*x* + 3*y*", "*P*1 and *P*2", "这是**重点**内容", "*a* 2*3 *b*"]
)
def test_emphasis_may_touch_a_word(text):
    assert inline(text).count("*") == text.count("2*3")


@pytest.mark.parametrize(
    ("latex", "printed"),
    [
        ("r = 5% + x", "r=5%+x"),
        (r"5\% \text{(2%)}", "5%(2%)"),
        ("a % a comment\n+ b", "a+b"),
        (r"a \not= b", "a≠b"),
    ],
)
def test_no_sign_of_a_formula_is_lost(latex, printed):
    assert re.sub("<[^>]*>", "", inline(f"${latex}$")) == printed


def test_a_displayed_formula_may_have_a_line_that_starts_with_a_sign():
    html = show_markdown("So\n$$\na\n- b\n$$\nholds.")
    assert '<math display="block">' in html
    assert "<li>" not in html


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "<img src=x.png>",
        "![a](x.png)",
        "[a](page.html)",
        "<http://example.invalid>",
        "![a][b]\n\n[b]: x.png",
        r"$\text{<img src=x.png>}$",
    ],
)
def test_nothing_loads_or_runs(text):
    html = show_markdown(text)
    assert not any(tag in html for tag in ("<script", "<img", "<a "))


def test_tables_are_aligned_without_style_attributes():
    html = show_markdown("| a | b |\n|---|--:|\n| 1 | 2 |")
    assert '<td class="right">2</td>' in html
    assert "style" not in html


def test_indented_text_is_not_code_and_a_phrase_is_not_a_list():
    assert show_markdown("    A bar of $d$.").startswith("<p>A bar of <math>")
    assert show_markdown("1. (c) -- x", inline=True) == "1. (c) -- x"


def test_bad_maths_is_an_error():
    with pytest.raises(UserError, match="fraq"):
        show_markdown(r"$\fraq{a}{b}$")


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{a+b}{2c}", "(a + b)/(2c)"),
        (r"\frac{a}{b} c", "(a/b)c"),
        (r"\frac{a}{b}^2", "(a/b)²"),
        (r"\left(\frac{a}{b}\right)^{n+1}", "(a/b)^(n + 1)"),
        (r"\sqrt{\sigma_x^2 + 3\tau^2}", "√(σ_x² + 3τ²)"),
        (r"\sqrt[3]{2 x}", "∛(2x)"),
        (r"\sqrt{2} a", "(√2)a"),
        (r"e^{\mu\theta}", "e^(μθ)"),
        (r"x^2 y_1 z", "x²y_1 z"),
        (r"10^{-3}", "10⁻³"),
        (r"\sin x", "sin x"),
    ],
)
def test_maths_reads_on_one_line_without_changing_its_meaning(latex, text):
    assert show_markdown(f"${latex}$", plain=True) == text


def test_plain_text_carries_no_terminal_escapes():
    assert show_markdown("a\x1b[2Jb &amp; <c>", plain=True) == "a[2Jb & <c>"
