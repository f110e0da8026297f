import re
import subprocess
import sys
from dataclasses import replace

import pytest

from examwright.errors import UserError
from examwright.formulas.tables import Table, TableColumn
from examwright.formulas.units import PLAIN
from examwright.questions.model import Changes
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.chosen_givens import solve_with
from examwright.questions.variants.options import option_texts
from examwright.render.markup import (
    check_markup,
    show_givens,
    show_markdown,
    show_question,
    show_solution,
)
from examwright.render.markup.tables import data_table
from examwright.text.slots import SLOT
from tests.render.samples import BALL, DRAG, TIE, WIRE, template

GIVENS = {"P": 40, "d": 20, "n": 2, "metal": "mild steel"}


def test_a_question_in_a_terminal_states_what_only_its_figure_shows():
    tie = template(TIE)
    assert show_question(tie, solve_with(tie, GIVENS), plain=True).whole.splitlines() == [
        "A mild steel bar carries a pull of 40 kN, with two pins at each end. "
        "It yields at 250 MPa.",
        "[Figure: A round bar. It shows d = 20 mm.]",
        "(a) Find the stress.",
        "(b) Find the factor of safety.",
    ]


def test_html_is_finished_and_givens_stay_text():
    tie = template(TIE.replace("mild steel", "<i>steel</i>"))
    variant = solve_with(tie, GIVENS | {"metal": "<i>steel</i>"})
    shown = show_question(tie, variant)
    assert "&lt;i&gt;steel" in shown.stem
    assert "dia 20\xa0mm" in shown.stem
    assert shown.parts["sigma"].unit == "MPa"
    assert not SLOT.search(shown.whole + show_solution(tie, variant)["sigma"].whole)


def test_a_text_given_may_hold_maths():
    tie = template(TIE.replace("brass", "$x^2$ brass"))
    variant = solve_with(tie, GIVENS | {"metal": "$x^2$ brass"})
    assert "A x² brass bar" in show_question(tie, variant, plain=True).stem
    assert "metal: x² brass" in show_givens(tie, variant, plain=True)


def test_a_solution_comes_a_step_at_a_time():
    tie = template(TIE)
    solution = show_solution(tie, solve_with(tie, GIVENS), plain=True)["sigma"]
    area, stress = solution.steps
    assert (area.says, area.formula.strip()) == ("Area", "A = (π d²)/4")
    assert area.working.endswith("(π × (20 mm)²)/4 = 314.2 mm²")
    assert "The pins do not matter." in stress.working
    assert solution.answer == "127.3 MPa"
    assert "Answer: 127.3 MPa (accept 126.1 to 128.5 MPa)" in solution.whole
    assert "giving 31.83 MPa: The diameter was used as the radius." in solution.whole


def test_a_mistake_is_not_listed_under_an_answer_that_it_cannot_change():
    tie = template(TIE.replace('"P / A"', "\"P / min(A, '1 mm**2')\""))
    assert "mistake" not in show_solution(tie, solve_with(tie, GIVENS))["sigma"].whole


def test_working_after_the_last_box_is_marked_as_unasked():
    tie = template(TIE + '[[step]]\nname = "margin"\nsays = "Margin"\nformula = "fos - 1"')
    solution = show_solution(tie, solve_with(tie, GIVENS), plain=True)["fos"]
    assert "earns no marks.\nMargin" in solution.whole
    assert [step.name for step in solution.steps] == ["fos"]


def test_a_part_posed_alone_leaves_out_the_working_of_the_others():
    tie = template(TIE, Changes(parts=("sigma",)))
    assert "safety" not in show_solution(tie, solve_with(tie, GIVENS))["sigma"].whole


@pytest.mark.parametrize(("text", "changes"), [(BALL, Changes()), (TIE, Changes(choices=4))])
def test_options_come_in_the_variants_order(text, changes):
    posed = template(text, changes)
    for variant in draw(posed, 6, seed=1):
        parts = show_question(posed, variant, plain=True).parts
        for part in posed.parts:
            texts = (each.filled() for each in option_texts(part.step, variant))
            assert parts[part.name].options == tuple(show_markdown(x, plain=True) for x in texts)


def test_a_neighbouring_size_is_given_with_what_follows_from_it():
    wire = template(WIRE)
    solved = show_solution(wire, solve_with(wire, {"least": 6.935}), plain=True)
    assert "accept 7.01 or 7.62 mm" in solved["d"].whole
    assert re.search(r"accept 38\.\d+ to 38\.\d+ or 45\.\d+ to 46\.\d+ mm²", solved["A"].whole)
    assert "the neighbouring size, and what follows from it, is accepted" in solved["A"].whole


def test_a_table_value_to_three_figures_is_not_called_a_neighbouring_size():
    wire = template(WIRE)
    solved = show_solution(wire, solve_with(wire, {"least": 6.1}), plain=True)
    assert "accept 6.401 or 6.4 mm" in solved["d"].whole
    assert "three figures" in solved["A"].whole
    assert "neighbouring" not in solved["A"].whole


@pytest.mark.parametrize(
    ("text", "words", "place"),
    [
        (TIE, "It yields", "text"),
        (TIE, "Find the stress.", "step 'sigma'"),
        (TIE, "Area", "step 'A'"),
        (TIE, "as the radius", "step 'A', mistake"),
        (TIE, "The pins", "step 'sigma'"),
        (BALL, "Its speed", "step 'kept'"),
        (BALL, "The mean speed", "step 'h'"),
        (BALL, "Velocity", "step 'top'"),
        (DRAG, "Names drag", "step 'air'"),
        (DRAG, "Drag takes", "step 'air'"),
        (WIRE, "Diameter", "table 'wires'"),
    ],
    ids=lambda each: each[:20],
)
def test_bad_maths_anywhere_is_named(text, words, place):
    sound, broken = template(text), template(text.replace(words, "$x^{2$ " + words))
    (variant,) = draw(sound, 1, seed=1)
    check_markup(sound, variant)
    with pytest.raises(UserError, match=f"sample.toml: {place}.*cannot be read"):
        check_markup(broken, variant)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [("It yields", r"With $\tau it yields", "dollar signs"), ("</text>", "", "figure")],
)
def test_an_unclosed_formula_or_figure_is_a_fault(old, new, message):
    broken = template(TIE.replace(old, new))
    with pytest.raises(UserError, match=message):
        check_markup(broken, solve_with(broken, GIVENS))


def test_markup_does_not_load_weasyprint():
    code = "import sys, examwright.render.markup; sys.exit('weasyprint' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize(("across", "down"), [(1, 40), (2, 37), (3, 24), (9, 2), (6, 50)])
def test_a_table_is_compact_and_keeps_each_row_together(across, down):
    numbers = [[1000.0 * (x + 1) + y for y in range(down)] for x in range(across)]
    column = TableColumn("c", "Some heading", PLAIN, ())
    table = Table("t", "T", {str(x): replace(column, values=tuple(x)) for x in numbers})
    html = data_table(table, 142).html
    assert sorted(map(float, re.findall(r"\d{4}", html))) == [y for x in numbers for y in x]
    rows = [re.findall(r"\d{4}", each) for each in html.split("<tr>")[1:]]
    assert len(rows) <= max(3, down * 0.6)
    if 'scope="row"' in html:
        lines = (
            x for at in range(0, len(rows), across) for x in zip(*rows[at:][:across], strict=True)
        )
    else:
        lines = (row[at : at + across] for row in rows for at in range(0, len(row), across))
    assert all(len({each[1:] for each in line}) == 1 for line in lines)
