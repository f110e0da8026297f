import base64
import html
import io
import json
import math
import re
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from examwright.errors import UserError
from examwright.exchange.imports.expressions import translate
from examwright.exchange.imports.model import RichText
from examwright.exchange.imports.prose import as_markdown
from examwright.formulas.formula import compile_formula
from examwright.formulas.units import PLAIN
from examwright.questions.text.wording import Vocabulary, Wording
from examwright.render.markup import show_markdown

GIFT = r"""
// A comment
$CATEGORY: $course$/top/Physics/Forces

::Unit::Force is measured in {=newtons#Yes ~joules#That is energy ~watts ####By definition.} here.

::Some::[html]<p>Which are <b>vectors</b>\: \{these\}?</p>{~%50%force ~%50%velocity ~%-100%mass}

::Truth::Mass is weight.{FALSE#They differ.}

::Gravity::What is g?{#
=9.81:0.05
=%50%10:0#Too rough.
}

::Range::Pick from 1 to 5.{#1..5}

::Pairs::Match.{=force -> N =energy -> J = -> W}

::Essay::Discuss inertia.{}

::Word::Who?{=Newton =%50%Isaac}

::Broken::Two {=a ~b} sets {=c ~d}
"""


def question(kind, name, text, inside=""):
    return (
        f'<question type="{kind}"><name><text>{name}</text></name><questiontext format="html">'
        f"<text><![CDATA[{text}]]></text></questiontext>{inside}</question>"
    )


def answer(text, fraction=100, inside=""):
    return f'<answer fraction="{fraction}"><text>{text}</text>{inside}</answer>'


def wildcards(*entries):
    def one(name, low, high, decimals, values=()):
        items = "".join(f"<dataset_item><value>{each}</value></dataset_item>" for each in values)
        limits = f"<minimum><text>{low}</text></minimum><maximum><text>{high}</text></maximum>"
        return (
            f"<dataset_definition><name><text>{name}</text></name>{limits}<decimals><text>{decimals}"
            f"</text></decimals><dataset_items>{items}</dataset_items></dataset_definition>"
        )

    return f"<dataset_definitions>{''.join(one(*each) for each in entries)}</dataset_definitions>"


TORQUE = question(
    "calculated",
    "Torque",
    r"<p>A force of {F} N acts at \(r = {lambda}\) m, or {={lambda}*100} cm.</p>",
    "<defaultgrade>2.5</defaultgrade>"
    + answer(
        "{F} * pow({lambda}, 1)", 100, "<tolerance>0.02</tolerance><tolerancetype>1</tolerancetype>"
    )
    + answer("{F}/{lambda}", 25, "<feedback><text>Multiply by {lambda}.</text></feedback>")
    + "<units><unit><multiplier>1</multiplier><unit_name>Nm</unit_name></unit></units>"
    + wildcards(("F", 10, 500, 0), ("lambda", 1.5, 3, 2), ("unused", 1, 2, 0)),
)


@pytest.fixture
def add(run, folder):
    def add(*questions, name="quiz.xml", ok=True):
        text = f"<quiz>{''.join(questions)}</quiz>" if name.endswith(".xml") else questions[0]
        (folder / name).write_text(text, encoding="utf-8")
        return run("bank", "add", name, ok=ok)

    return add


@pytest.fixture
def written(folder):
    return lambda name: tomllib.loads(
        (folder / "question_templates" / f"{name}.toml").read_text(encoding="utf-8")
    )


def test_a_calculated_question_keeps_its_ranges_formula_unit_and_tolerance(add, run, written):
    add(TORQUE)
    template = written("quiz/torque")
    assert template["given"]["F"] == {"from": 10, "to": 500, "step": 1}
    assert template["given"]["lambda_2"] == {"from": 1.5, "to": 3, "step": 0.01}
    [step] = template["step"]
    assert (step["tolerance"], step["marks"], step["mistake"][0]["credit"]) == ("2%", 2.5, 0.25)
    solved = run("solve", "quiz/torque", "--set", "F=40", "--set", "lambda_2=2.5", "--json").stdout
    assert json.loads(solved)["answers"]["answer"] == {"value": 100, "unit": "N*m"}
    run("bank", "check", "quiz/torque")


def test_values_outside_the_range_are_kept_as_sets(add, written):
    sets = wildcards(("a", 1, 10, 0, (30, 50)), ("b", 1, 10, 0, (40, 120)))
    margin = "<tolerance>0.5</tolerance><tolerancetype>2</tolerancetype>"
    add(question("calculatedsimple", "T", "{a} and {b}", answer("{a}+{b}", 100, margin) + sets))
    assert written("quiz/t")["given"]["values"]["rows"] == [[30, 40], [50, 120]]
    assert written("quiz/t")["step"][0]["tolerance"] == "0.5"


@pytest.mark.parametrize(
    ("php", "value"),
    [
        ("pow(-{a}, 2) - {a}/2/2", 8.25),
        ("pow({a} + 1, 1/2) * pi()", 2 * math.pi),
        ("2 - ({a} - 1)", 0),
        ("log({a}) + log(8, 2) + log10(100)", math.log(3) + 5),
        ("sin(deg2rad({a} * 10)) + rad2deg(atan(1))", 45.5),
        ("round(10 / {a}, 2) + round(2.5)", 6.33),
        ("fmod(-7.5, {a}) + 7.9 % {a}", -0.5),
        ("max({a}, 1e1, 2) - ABS(-1)", 9),
    ],
)
def test_php_formulas_keep_their_meaning(php, value):
    formula = compile_formula(translate(php, {"a": "a"})[0], {"a": PLAIN}, PLAIN)
    assert float(formula.evaluate({"a": 3.0})) == pytest.approx(value)


@pytest.mark.parametrize(
    "php", ["{a}^2", "{b}", "bindec({a})", "__import__('os')", "(" * 900, "a.b"]
)
def test_a_formula_with_no_equivalent_is_refused(php):
    with pytest.raises(UserError):
        translate(php, {"a": "a"})


def test_every_kind_of_gift_question(add, written):
    done = add(GIFT, name="forces.txt")
    assert "8 imported" in done.stdout
    assert "line 24 'Broken': Its braces do not make one pair" in done.stderr

    def step(name):
        return written(f"forces/{name}")["step"][0]

    def right(name):
        return [each["text"] for each in step(name)["options"] if each.get("correct")]

    assert (right("unit"), right("some"), right("truth")) == (
        ["newtons"],
        ["force", "velocity"],
        ["False"],
    )
    assert step("some")["ask"] == "Which are **vectors**: {these}?"
    assert step("truth")["options"][0] == {"text": "True", "says": "They differ."}
    assert step("unit")["explanation"] == "By definition."
    assert (step("gravity")["formula"], step("gravity")["tolerance"]) == ("9.81", "0.05")
    assert step("gravity")["mistake"] == [{"formula": "10", "says": "Too rough.", "credit": 0.5}]
    assert (step("range")["formula"], step("range")["tolerance"]) == ("3", "2")
    assert (step("pairs")["pairs"], step("pairs")["extra"]) == (
        [["force", "N"], ["energy", "J"]],
        ["W"],
    )
    assert step("word")["answer"] == "Newton; or Isaac (50 %)"


def test_what_cannot_be_converted_is_listed_and_stops_nothing(add, folder):
    two = answer("a") + answer("b", 0)
    done = add(
        question("ddwtos", "Drag", "x"),
        question("multichoice", "Far", '<img src="https://example.org/a.png">', two),
        question("multichoice", "Either", "x", answer("a") + answer("b")),
        question("numerical", "Word", "x", answer("five")),
        question("multichoice", "../../Fine", "x", two),
    )
    for line in (
        "1 'Drag': Questions of type 'ddwtos'",
        "2 'Far': Its picture",
        "3 'Either'",
        "4 'Word'",
    ):
        assert f"Skipped question {line}" in done.stderr
    assert [each.name for each in folder.rglob("*.toml")] == ["fine.toml"]


def test_a_picture_becomes_a_file_beside_the_template(add, folder, written):
    Image.new("RGB", (40, 30)).save(stream := io.BytesIO(), "PNG")
    file = f'<file name="a b.png" path="/">{base64.b64encode(stream.getvalue()).decode()}</file>'
    text = 'See <img src="@@PLUGINFILE@@/a%20b.png" alt="A beam">'
    add(question("essay", "Beam", text).replace("</questiontext>", f"{file}</questiontext>"))
    [figure] = written("quiz/beam")["figure"]
    assert figure["alt"] == "A beam"
    assert (folder / "question_templates/quiz" / figure["file"]).read_bytes() == stream.getvalue()


@pytest.mark.parametrize(("declared", "real"), [("GBK", "gbk"), ("UTF-8", "utf-16")])
def test_xml_in_other_encodings(run, folder, written, declared, real):
    text = f'<?xml version="1.0" encoding="{declared}"?><quiz>{question("essay", "A", "力")}</quiz>'
    (folder / "quiz.xml").write_bytes(text.encode(real))
    run("bank", "add", "quiz.xml")
    assert written("quiz/a")["step"][0]["ask"] == "力"


def test_importing_again_keeps_edits_and_adds_only_what_is_new(add, folder):
    add(TORQUE)
    path = folder / "question_templates/quiz/torque.toml"
    path.write_text(edited := path.read_text("utf-8").replace("500", "600"), "utf-8")
    done = add(question("essay", "Torque", "Explain."), TORQUE)
    assert "Added quiz/torque-2" in done.stdout
    assert "1 already there" in done.stdout
    assert path.read_text("utf-8") == edited


def test_an_export_comes_back_with_the_same_keys(run, folder, written):
    run("export", "moodle", "shafts/power-and-twist", "-n", 1, "--seed", 1, "-o", "out.xml")
    [drawn] = json.loads(
        run("variants", "shafts/power-and-twist", "-n", 1, "--seed", 1, "--json").stdout
    )
    name = run("bank", "add", "out.xml").stdout.split()[1]
    keys = [each["value"] for each in drawn["answers"].values()]
    steps = written(name)["step"]
    assert len(steps) > 1
    assert all(any(math.isclose(float(step["formula"]), key) for key in keys) for step in steps)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE quiz [<!ENTITY a "x">]><quiz>&a;</quiz>', "entities"),
        ('<!DOCTYPE quiz [<!ENTITY a SYSTEM "quiz.gift">]><quiz>&a;</quiz>', "entities"),
        ("<quiz>\n<question>", "line 2: This is not well-formed XML"),
        ('<?xml version="1.0"?><html/>', "not Moodle XML"),
        ("Just some notes.", "no questions"),
        (f"<quiz>{question('ddwtos', 'Drag', 'x')}</quiz>", "question 1 'Drag'"),
    ],
)
def test_a_file_that_gives_nothing_is_an_error(add, folder, text, message):
    assert message in add(text, name="quiz.gift", ok=False).stderr
    assert not (folder / "question_templates").exists()


def shown(text, style="html"):
    markdown, _ = as_markdown(RichText(text, style), lambda _: None)
    return show_markdown(Wording(markdown, Vocabulary({})).fill({}).filled())


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("<p>a<br>b</p><p>1. c</p>", "<p>a<br />\nb</p>\n<p>1. c</p>"),
        ("<b>NOT: </b>x<sup>2</sup> H<sub>2</sub>O", "<p><strong>NOT</strong>: x² H₂O</p>"),
        ("$5 or $8, 2*3*4 {{ 7*7 }} {% x %}", "<p>$5 or $8, 2*3*4 {{ 7*7 }} {% x %}</p>"),
        ("<ul><li>a<li>b</ul><script>x()</script>", "<ul>\n<li>a</li>\n<li>b</li>\n</ul>"),
        (
            "<pre>if (a &lt; b) {{\n  c;\n}}</pre>",
            "<pre><code>if (a &lt; b) {{\n  c;\n}}\n</code></pre>",
        ),
        ("<table><tr><td>a|b<td>c<tr><td>1<td>2</table>", "<th>a|b</th>"),
        (r"\(\frac{{1}}{2}\)", "<mfrac>"),
        ("<math><msqrt><mi>x</mi></msqrt></math>", "<msqrt>"),
    ],
)
def test_html_prints_as_it_did_in_moodle(source, expected):
    assert expected in shown(source)


@settings(max_examples=300)
@given(st.text("ab1 .{}%#$*_`|<>&-+=![]()~\\", max_size=14))
def test_plain_text_stays_text(text):
    if not re.search(r"\$\$|\\[(\[]", text):  # those open maths
        printed = html.unescape(re.sub("</?(?:p|code)>", "", shown(text, "plain_text")))
        assert printed.split() == text.split()


def test_a_wildcard_has_no_more_decimals_than_it_was_given(add, written):
    add(question("calculated", "N", "Take {n}.", answer("2 * {n}") + wildcards(("n", 1.5, 9, 0))))
    assert written("quiz/n")["given"]["n"] == {"from": 2, "to": 9, "step": 1}
