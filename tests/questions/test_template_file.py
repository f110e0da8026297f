import re
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from examwright.errors import UserError
from examwright.exams.forms.summaries import summarise
from examwright.questions.checks.template_check import check
from examwright.questions.marks import share_out
from examwright.questions.model import Source
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.chosen_givens import solve_with
from examwright.questions.worked_solution import printed_keys, worked_steps

REFERENCE = (Path(__file__).parents[2] / "docs/templates.md").read_text(encoding="utf-8")

PLATE = """
text = "A plate is {{ a }} by {{ b }}."
[given]
a = { from = 10, to = 90, unit = "mm" }
b = { from = 100, to = 300, step = 2.5, unit = "mm" }
[[step]]
name = "half"
formula = "a + b"
unit = "mm"
marks = 1
[[step]]
name = "edge"
formula = "2 * half"
unit = "mm"
marks = 2
ask = "Find the perimeter."
[[step]]
name = "area"
formula = "a * b"
unit = "mm**2"
marks = 4
ask = "Find the area."
"""


@pytest.mark.parametrize("text", re.findall(r"```toml\n(.*?)```", REFERENCE, re.DOTALL))
def test_the_examples_in_the_reference_pass_the_check(text):
    assert check(load_template(Source("docs/example", text))).faults == []


def test_derived_givens_may_stand_in_any_order(load):
    derived = "[given]\nx = { formula = '2 * y' }\ny = { formula = 'b / a' }"
    template = load(PLATE.replace("[given]", derived))
    assert solve_with(template, {"a": 50, "b": 150}).givens["x"] == 6


def test_a_mistake_may_convert_wrongly(load):
    slip = 'mistake = { formula = "2 * half / 1000", says = "Converted twice." }'
    template = load(PLATE.replace('"2 * half"\nunit = "mm"', f'"2 * half"\nunit = "m"\n{slip}'))
    assert len(template.numeric_steps["edge"].mistakes) == 1


def test_a_list_and_other_spellings_are_understood(load):
    text = 'bloom = "Analyze"' + PLATE.replace("[given]", "[given]\nn = [2, 3]")
    template = load(text)
    assert template.axes[0].columns == {"n": (2, 3)}
    assert template.bloom == summarise("a/b", template.source.text).bloom == "analyse"


def test_a_unit_typed_after_a_given_is_pointed_out(load):
    [warning] = check(load(PLATE.replace("{{ a }}", "{{ a }} mm"))).warnings
    assert warning.startswith("{{ a }} prints its own unit")


def test_a_picture_that_expects_filling_in_is_refused():
    text = f'title = "t"\nfigure = {{ alt = "A plate", file = "p.svg" }}{PLATE}'
    with pytest.raises(UserError, match="would not be filled in"):
        load_template(Source("a/b", text, files={"p.svg": b"<svg><text>{{ a }}</text></svg>"}))


def test_a_key_is_printed_inside_a_tight_range(load):
    template = load(PLATE.replace('"a * b"', '"a * b / 7"\ntolerance = "0.01 mm**2"'))
    variant = solve_with(template, {"a": 89, "b": 298.5})
    assert printed_keys(variant.bands["area"]) == ["3795.21"]
    assert worked_steps(template, [variant])["area"].substitution.columns[-1] == ["3795.21"]


def test_a_box_is_worth_the_unasked_steps_before_it(load):
    assert [(x.name, x.marks) for x in load(PLATE).parts] == [("edge", 3), ("area", 4)]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            'unit = "mm**2"',
            'unit = "mm"',
            "step 'area': It is declared in mm but its formula gives mm^2",
        ),
        ("marks = 4", "mraks = 4", "step 'area': 'mraks' is not a key here. Did you mean 'marks'?"),
        ("marks = 4", 'marks = "four"', "step 'area', marks: 'four' will not do"),
        ("marks = 4", "marks = 0", "step 'area': It is asked but worth no marks"),
        ('name = "area"', "", "step 3: 'name' is missing"),
        ('name = "area"', 'name = "a"', "The name 'a' is used twice"),
        ('"a + b"', '"a + edge"', "step 'half': 'edge' is not a numeric given or an earlier step"),
        ("{{ b }}", "{{ area }}", "text: It would print the step 'area'"),
        ("{{ b }}", "{{ B }}", "text: 'B' is not a given. Did you mean 'b'?"),
        ("{{ b }}", "{{ b }", "text: Line 1 of the text cannot be read"),
        ("to = 90", "to = 9", "given 'a': It runs from 10 down to 9"),
        ("step = 2.5", "step = 1e-9", "given 'b': The range holds more than"),
        ("step = 2.5", "step = 0", "given, b, step: 0 will not do"),
        ("to = 90", "to = 90, choose = [1]", "given 'a': It does not say one way"),
        ('unit = "mm" }', 'unit = "mn2" }', "given 'a': 'mn2' is not a unit"),
        ('"a + b"', "“a + b”", "line 9: This is not valid TOML"),
        ("marks = 4", 'marks = 4\ntolerance = "2 kg"', "does not suit the step's unit"),
        ("marks = 4", "marks = 4\nlines = 3", "'lines' does not go with 'formula'"),
        ("text =", 'bloom = "analise"\ntext =', "Did you mean 'analyse'?"),
        ("A plate", r"$\tau$", r"line 3: Between double quotes, \tau loses"),
        ("A plate", r"$\nu$", "between single quotes"),
        ("[given]", "[given]\nrequire = ['a < b']", "Move require = ... above [given]"),
        ("[given]", "[given]\nx = { formula = 'y' }\ny = { formula = 'x' }", "'y' is not a"),
        ("[given]", '[given]\ndT = "40 degC"', "given 'dT': It is named as a temperature diff"),
        ('"a + b"\nunit = "mm"', '"(a + b) / 1000"\nunit = "m"', "would be applied twice"),
        ("A plate", r"$\beta$", "between single quotes"),
    ],
)
def test_a_fault_is_named_with_its_file_and_place(load, old, new, message):
    with pytest.raises(UserError, match=f"^name.toml: .*{re.escape(message)}"):
        load(PLATE.replace(old, new, 1))


@pytest.mark.parametrize(
    "text",
    [
        "{{ a.__class__.__mro__ }}",
        "{{ a['_trace'] }}",
        "{{ range.__globals__ }}",
        "{{ cycler.__init__ }}",
        "{{ self._TemplateReference__context }}",
        "{% include 'other.toml' %}",
        "{{ 'x' * 10**10 }}",
        "{{ 'x'.ljust(10**10) }}",
        "{{ '{:>9999999999}'.format(1) }}",
        "{{ '%9999999999d' % 1 }}",
        "{{ 9**(9**9) }}",
        "{% for i in range(10**9) %}{% endfor %}",
        "{% for i in range(999) %}" * 4 + "{% endfor %}" * 4,
        "{% macro m(x) %}{{ m(x ~ x) }}{% endmacro %}{{ m('x') }}",
        "{% macro m() %}{{ m() }}{{ m() }}{% endmacro %}{{ m() }}",
        "{% set x = [1] %}" + "{% set x = [x, x] %}" * 60 + "{{ x }}",
        "{% set x = 'ab' %}" + "{% set x = x + x %}" * 60 + "{{ x }}",
        "{{ " + "(" * 2000 + "1" + ")" * 2000 + " }}",
    ],
)
def test_a_strangers_text_cannot_escape_or_hang(load, text):
    with pytest.raises(UserError, match=r"^name\.toml: text: "):
        load(PLATE.replace("A plate", text)).text.fill({"a": 1.0, "b": 2.0})


def test_variants_share_a_skeleton_unless_their_wording_differs(load):
    text = load(PLATE.replace("A plate", "A {{ 'wide' if a > 50 else 'thin' }} plate")).text
    thin, thinner, wide = (text.fill({"a": a, "b": 102.5}) for a in (20.0, 10.0, 60.0))
    assert thin.skeleton == thinner.skeleton != wide.skeleton
    assert wide.filled() == "A wide plate is 60\xa0mm by 102.5\xa0mm."


@pytest.mark.parametrize("name", ["../secret.png", "/tmp/secret.png", "C:/secret.png", "link.png"])
def test_a_figure_outside_the_folder_is_not_read(tmp_path, name):
    (tmp_path / "secret.png").write_bytes(b"\x89PNG\r\n\x1a\n")
    (folder := tmp_path / "topic").mkdir()
    (folder / "link.png").symlink_to(tmp_path / "secret.png")
    (folder / "a.toml").write_text(f'figure = {{ file = "{name}", alt = "x" }}', "utf-8")
    with pytest.raises(UserError, match="outside the template's folder"):
        SourceReader([tmp_path]).read(folder / "a.toml", "topic/a")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_a_file_reads_alike_however_windows_saved_it(tmp_path, encoding):
    text = f'title = "Plaque carrée"\n{PLATE}'
    (tmp_path / "a.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert SourceReader([]).read(tmp_path / "a.toml", "a").text == text


def test_a_derived_given_is_used_as_printed(load):
    template = load(PLATE.replace("from = 10, to = 90", 'formula = "b / 3"'))
    variant = solve_with(template, {"b": 100})
    assert (variant.givens["a"], variant.answers["area"]) == (33.33, 3333)


def test_a_given_may_be_set_outside_its_range_and_in_another_unit(load):
    template = load('require = ["a < b"]\n' + PLATE)
    assert solve_with(template, {"a": "2 m", "b": "5"}).answers["area"] == 10_000
    with pytest.raises(UserError, match="does not convert"):
        solve_with(template, {"a": "2 kg"})


def test_an_exam_may_keep_some_parts_and_change_ranges_and_marks(load):
    template = load(PLATE, parts=("area",), given={"a": {"to": 12}}, marks=Decimal("2.5"))
    assert [(x.name, len(x.working), x.marks) for x in template.parts] == [("area", 1, 2.5)]
    assert {each.givens["a"] for each in draw(template, 100, 1)} == {10, 11, 12}


@given(st.lists(st.integers(1, 12), min_size=1, max_size=8), st.integers(8, 60))
def test_rescaled_marks_are_halves_that_add_up(weights, halves):
    shares = share_out(Decimal(halves) / 2, list(map(Decimal, weights)))
    assert sum(shares) * 2 == halves
    assert all(share > 0 and share * 2 % 1 == 0 for share in shares)
