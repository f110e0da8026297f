import re
from pathlib import Path

import pytest

from examwright.errors import UserError
from examwright.render.booklet import print_booklet
from examwright.render.exam import check_layouts, print_papers
from examwright.render.exam.papers import paper_documents
from examwright.render.pages import BUILT_IN
from tests.render.samples import DRAG, TIE, exam, form, pages_of, template


@pytest.fixture(scope="module")
def small():
    return exam(form(("", None, [[[template(TIE)]], [[template(DRAG)]]])), students=2)


@pytest.fixture
def override(tmp_path):
    def write(name, text, encoding="utf-8"):
        (tmp_path / "layouts").mkdir(exist_ok=True)
        (tmp_path / "layouts" / name).write_text(text, encoding=encoding)

    return write


def test_a_course_changes_one_block_and_adds_a_style(small, override, tmp_path):
    override(
        "paper.html",
        '{% extends "examwright/paper.html" %}{% block candidate %}'
        '<p class="oath">I, {{ student.name }}, worked alone.</p>{% endblock %}',
        "utf-16",
    )
    override(
        "extra.css", ".oath { text-transform: uppercase }\n@page { @top-center { color: red } }"
    )
    check_layouts(tmp_path)
    assert print_papers(small, tmp_path / "papers.pdf", course=tmp_path).layouts == 1
    text = " ".join(pages_of(tmp_path / "papers.pdf"))
    assert "I, STUDENT NÚMERO 1, WORKED ALONE." in text
    assert "Find the stress." in text


def test_the_manuals_examples_work(small, override, tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "papers.md").read_text(encoding="utf-8")
    examples = dict(re.findall(r"```(css|html)\n(.*?)```", manual, re.DOTALL))
    override("extra.css", examples["css"])
    override("paper.html", examples["html"])
    page = paper_documents(small, tmp_path)[1].filled()
    assert "I, Student Número 1, have worked alone." in page
    assert "Name: <b>Student Número 1</b>" in page
    assert examples["css"] in page


def test_the_built_in_files_pass_as_a_courses_own(small, override, tmp_path):

    for path in BUILT_IN.iterdir():
        override(path.name, path.read_text(encoding="utf-8"))
    check_layouts(tmp_path)
    assert paper_documents(small, tmp_path)[0] == paper_documents(small)[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("paper.html", "\n{% if %}", "paper.html: line 2: Expected an expression"),
        ("paper.html", "\n\n{{ studnet.name }}", "paper.html: line 3: 'studnet' is undefined"),
        ("paper.html", '{% extends "bse.html" %}', "paper.html: line 1: .*mean 'base.html'"),
        ("paper.html", '{% extends "paper.html" %}', "paper.html: .*examwright/NAME.html"),
        ("paper.html", "{{ heading.__class__.__name__ }}", "paper.html: line 1: .*unsafe"),
        ("paper.html", "{{ sections[0].entries[0][0].pieces[0].title }}", "no attribute 'title'"),
        ("questions.html", "Nothing.", "layouts.*does not export"),
        ("extra.css", "p { color: red\nh1 { color: blue }", "extra.css: line 1: .*brace"),
        ("paper.css", "\np { color: red\n font-size: 9pt }", "paper.css: line 2: .*semicolon"),
        ("extra.css", "p { color red }", "extra.css: line 1: This is not valid CSS"),
        ("extra.css", '@import "more.css";', "extra.css: line 1: @import"),
    ],
)
def test_a_broken_override_is_named(small, override, tmp_path, name, text, message):
    override(name, text)
    with pytest.raises(UserError, match=message):
        paper_documents(small, tmp_path)


def test_a_practice_set_keeps_its_answers_for_the_back(small, tmp_path):
    pieces, variants = small.forms[0].pieces, small.papers[0].variants
    questions = [(piece.template, variants[piece.index]) for piece in pieces]
    print_booklet("Practice", questions, tmp_path / "set.pdf", solutions="at-back")
    front, *back = pages_of(tmp_path / "set.pdf")
    answer = f"{variants[0].answers['sigma']:.4g} MPa"
    assert "Find the stress." in front and "Explain why" in front
    assert answer not in front and "Secret" not in front
    assert back[0].startswith(f"Answers 1. (a) {answer}")
    assert "Drag takes energy throughout." in " ".join(back)
