import base64
import json
import re
import zipfile
from xml.etree import ElementTree

import pytest

BAR = """
title = "Bar"
text = 'A bar of area {{ A }} carries {{ P }}. Is {1:NUMERICAL:=5} < $x_1$ & "safe"?'
[given]
P = { from = -90, to = -10, step = 0.5, unit = "kN" }
A = { from = 200, to = 400, unit = "mm**2" }
[[figure]]
alt = "A bar"
size = [200, 40]
draw = '<text x="20" y="20">{{ P }}</text>'
[[step]]
name = "sigma"
says = "Stress"
formula = "P / A"
unit = "MPa"
marks = 1.5
tolerance = "2%"
ask = "Find the stress."
mistake = [{ formula = "2 * P / A", says = 'Not #2 } ~ a & b', credit = 0.55 }]
[[step]]
name = "strain"
formula = "sigma / '200 GPa'"
ask = "Find the strain."
"""
MIXED = """
title = "Mixed"
[[step]]
name = "one"
ask = "Which?"
options = [{ text = "=right", correct = true }, { text = "%wrong", says = "No." }]
[[step]]
name = "some"
ask = "Which ones?"
options = [{ text = "p", correct = true }, { text = "q", correct = true }, "r", "s", "t"]
[[step]]
name = "pairs"
ask = "Match."
pairs = [["cat", "mew"], ["dog", "bark"]]
extra = ["moo"]
[[step]]
name = "why"
ask = "Why?"
answer = "Because."
"""


@pytest.fixture(autouse=True)
def templates(folder):
    (own := folder / "question_templates" / "own").mkdir(parents=True)
    (own / "bar.toml").write_text(BAR, encoding="utf-8")
    (own / "mixed.toml").write_text(MIXED, encoding="utf-8")
    for name, step in zip(
        ("one", "some", "pairs", "why"), MIXED.split("[[step]]")[1:], strict=True
    ):
        (own / f"{name}.toml").write_text(f'title = "x"\n[[step]]{step}', encoding="utf-8")


def parsed(content):
    root = ElementTree.fromstring(content)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def unpacked(path):
    with zipfile.ZipFile(path) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    listed = {each.get("href") for each in parsed(files["imsmanifest.xml"]).iter("file")}
    assert listed == set(files) - {"imsmanifest.xml"}
    return files


def stress_in(html):
    """Worked out from the words that the student sees."""
    area, load = re.search(r"area (\d+).mm² carries −([\d.]+).kN", html).groups()
    return -1000 * float(load) / float(area)


def test_moodle_cloze_holds_the_key_for_the_printed_numbers(run, folder):
    done = run("export", "moodle", "own/bar", "-n", 5, "-o", "q.xml")
    category, *questions = parsed((folder / "q.xml").read_bytes())
    assert category.findtext("category/text") == "$course$/top/examwright/own//bar"
    assert len({each.findtext("questiontext/text") for each in questions}) == 5
    for question in questions:
        text = question.findtext("questiontext/text")
        first, second = re.findall(r"\{(\d+):NUMERICAL:(.*?)(?<!\\)\}", text)
        right, mistake = first[1].split("~")
        stress = stress_in(text)
        assert (first[0], second[0]) == ("3", "2")
        assert [*map(float, right[1:].split(":"))] == pytest.approx([stress, -0.02 * stress])
        assert float(mistake.removeprefix("%50%").split(":")[0]) == pytest.approx(2 * stress)
        assert mistake.endswith(r"#Not \#2 \} &#126; a &amp;amp; b")
        assert "} MPa</p>" in text
        figure = question.find("questiontext/file")
        assert f'src="@@PLUGINFILE@@/{figure.get("name")}"' in text
        assert b"kN" in base64.b64decode(figure.text)
        assert "<mfrac>" in question.findtext("generalfeedback/text")
    assert "Follow-through" in done.stderr
    assert "Units" in done.stderr
    assert "maximum mark of own/bar (2.5)" in done.stderr


def test_moodle_uses_its_own_types_for_single_parts(run, folder):
    run("export", "moodle", "own/one", "own/some", "own/pairs", "own/why", "-n", 1, "-o", "q.xml")
    one, some, pairs, why = parsed((folder / "q.xml").read_bytes())[1::2]

    def by_text(question):
        return {x.findtext("text"): x.get("fraction") for x in question.findall("answer")}

    assert by_text(one) == {"=right": "100", "%wrong": "0"}
    assert by_text(some) == {"p": "50", "q": "50", **dict.fromkeys("rst", "-33.33333")}
    sides = [(x.findtext("text"), x.findtext("answer/text")[3:]) for x in pairs.iter("subquestion")]
    assert sides == [("1. cat", "mew"), ("2. dog", "bark"), ("", "moo")]
    assert (why.get("type"), "Because." in why.findtext("graderinfo/text")) == ("essay", True)


def test_moodle_sets_an_essay_apart_from_the_cloze(run, folder):
    done = run("export", "moodle", "own/mixed", "-n", 1, "-o", "q.xml")
    root = parsed((folder / "q.xml").read_bytes())
    assert [each.get("type") for each in root] == ["category", "cloze", "category", "essay"]
    text = root[1].findtext("questiontext/text")
    kinds = ["2:MULTICHOICE_V", "2:MULTIRESPONSE", "1:MULTICHOICE", "1:MULTICHOICE"]
    assert re.findall(r"\{(\d:\w+):", text) == kinds
    assert re.findall(r"[:~]=[A-E]\. ([^~}]*)", text)[::3] == ["=right", "mew"]
    assert "drawn apart" in done.stderr


def test_canvas_scores_only_the_key_and_rescales_tiny_answers(run, folder):
    done = run("export", "canvas", "own/bar", "-n", 3, "-o", "q.zip")
    files = unpacked(folder / "q.zip")
    [quiz] = (parsed(files[name]) for name in files if re.fullmatch(r"q\w+/q\w+\.xml", name))
    stresses, strains = quiz.findall("assessment/section/section")
    assert stresses.findtext(".//selection_number") == "1"
    assert stresses.findtext(".//points_per_item") == "1.5"
    for group, scale in ((stresses, 1), (strains, 1 / 200)):
        assert len(group.findall("item")) == 3
        for item in group.findall("item"):
            text = item.findtext("presentation/material/mattext")
            [low], [high] = (
                [float(x.text) for x in item.iter(tag)] for tag in ("vargte", "varlte")
            )
            assert (low + high) / 2 == pytest.approx(stress_in(text) * scale)
            assert ("multiple of 10⁻³" in text) == (scale != 1)
            assert re.search(r'\$IMS-CC-FILEBASE\$/([^"]*)', text)[1] in files
    assert "each part is a group" in done.stderr


def test_canvas_marks_the_right_options(run, folder):
    run("export", "canvas", "own/mixed", "-n", 1, "-o", "q.zip")
    files = unpacked(folder / "q.zip")
    items = list(parsed(files[max(files)]).iter("item"))
    kinds = [item.findtext(".//fieldentry").removesuffix("_question") for item in items]
    assert kinds == ["multiple_choice", "multiple_answers", "matching", "essay"]

    def scored(item):
        texts = {x.get("ident"): x.findtext(".//mattext") for x in item.iter("response_label")}
        tests = (x for x in item.iter("respcondition") if x.find("setvar") is not None)
        chosen = (
            x
            for test in tests
            for x in [*test.findall("*/varequal"), *test.findall("*/and/varequal")]
        )
        return [re.sub("</?div>", "", texts[each.text])[3:] for each in chosen]

    assert (scored(items[0]), sorted(scored(items[1]))) == (["=right"], ["p", "q"])
    assert scored(items[2]) == ["mew", "bark"]


def test_qti_items_hold_every_part_with_absolute_tolerances(run, folder):
    run("export", "qti", "own/bar", "own/mixed", "-n", 2, "-o", "q.zip")
    files = unpacked(folder / "q.zip")
    bars, mixed = parsed(files["test.xml"]).iter("assessmentSection")
    assert bars.find("selection").get("select") == "1"
    for reference in bars.findall("assessmentItemRef"):
        item = parsed(files[reference.get("href")])
        stress = stress_in("".join(item.find("itemBody").itertext()))
        right, mistake, _ = item.iter("equal")
        assert float(right.findtext("baseValue")) == pytest.approx(stress)
        assert float(mistake.findtext("baseValue")) == pytest.approx(2 * stress)
        assert [*map(float, right.get("tolerance").split())] == pytest.approx([-0.02 * stress] * 2)
        assert item.find(".//img").get("src") in files
        assert "Not #2 } ~ a & b" in "".join(item.find("modalFeedback").itertext())
    item = parsed(files[mixed.find("assessmentItemRef").get("href")])
    texts = {x.get("identifier"): x.text[3:] for x in item.iter("simpleAssociableChoice")}
    key = item.findall("responseDeclaration[@identifier='RESPONSE_c']//value")
    assert [[texts[x] for x in each.text.split()] for each in key] == [
        ["cat", "mew"],
        ["dog", "bark"],
    ]


def test_a_blueprint_gives_its_marks_and_says_what_is_left_behind(run, folder):
    (folder / "t.toml").write_text(
        'id = "t"\ntitle = "Test"\nminutes = 30\n[[section]]\n'
        '[[section.question]]\nuse = "own/bar"\nmarks = 10\n[[section.question]]\nuse = "own/why"',
        "utf-8",
    )
    done = run("export", "moodle", "t.toml", "-n", 2)
    root = parsed((folder / "output" / "moodle.xml").read_bytes())
    assert root[0].findtext("category/text") == "$course$/top/Test/Q1 own//bar"
    assert re.findall(r"\{(\d+):NUM", root[1].findtext("questiontext/text")) == ["6", "4"]
    assert "3 variants of 2 templates" in done.stdout
    assert "time limit" in done.stderr


def test_a_seed_gives_the_same_file_and_the_variants_that_variants_lists(run, folder):
    for name in ("a.zip", "b.zip"):
        run("export", "qti", "own/bar", "-n", 1, "--seed", 7, "-o", name)
    assert (folder / "a.zip").read_bytes() == (folder / "b.zip").read_bytes()
    [variant] = json.loads(run("variants", "own/bar", "-n", 1, "--seed", 7, "--json").stdout)
    key = f"{variant['answers']['sigma']['value']:.12g}".encode()
    assert any(key in content for content in unpacked(folder / "a.zip").values())


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["own/bar", "own/barr"], "Did you mean 'own/bar'?"),
        (["own/bar", "-n", 10_001], "limit of 10,000"),
        (["own/bar", "-o", "question_templates/own/bar.toml"], "must not take the place"),
    ],
)
def test_a_bad_request_writes_nothing(run, folder, words, message):
    assert message in run("export", "moodle", *words, ok=False).stderr
    assert not (folder / "output").exists()
