import re
from dataclasses import replace
from decimal import Decimal

import pikepdf
import pytest

from examwright.exams.model import Heading, Layout, Rules
from examwright.formulas.numbers import format_result
from examwright.questions.variants.options import key_letters, letter, option_texts
from examwright.questions.worked_solution import accepted_ranges
from examwright.render.exam import print_key, print_papers, print_schemes, print_specification
from examwright.render.exam.papers import paper_documents, scheme_documents
from examwright.render.markup.plain import plain_text
from tests.printing.pdf_contents import words as words_of
from tests.render.samples import BALL, DRAG, TIE, WIRE, exam, form, pages_of, template

HEADING = Heading(
    "Final <exam>",
    "ME 301",
    "Machine Design",
    "Example Institute",
    b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><circle r="9"/></svg>',
    "B.Tech.",
    "5",
    "12 May 2027",
    "09:30",
    90,
    "40 %",
    ("Bring a **calculator**.",),
)


@pytest.fixture(scope="module")
def final():
    tie, ball, drag, wire = map(template, (TIE, BALL, DRAG, WIRE))
    first = form(
        ("Part A", None, [[[ball]]]),
        ("Part B", 1, [[[drag, tie]], [[wire], [wire]]]),
        negative=0.25,
    )
    second = form(("", None, [[[tie]], [[ball]]]), name="B")
    layout = Layout(outcome_tags=True, bloom_tags=True)
    return exam(first, second, students=8, heading=HEADING, layout=layout)


def each_students_pages(path, printed):
    pages, start = pages_of(path), 0
    for count in printed.pages:
        yield pages[start : start + count]
        start += count + count % 2


def printed_with(print_them, exam, factory):
    path = factory.mktemp("printed") / "all.pdf"
    own_files = [path.with_stem(paper.code) for paper in exam.papers]
    printed = print_them(exam, path, split=own_files)
    assert (printed.layouts, printed.warnings) == (len(exam.forms), ())
    return own_files[2], list(zip(exam.papers, each_students_pages(path, printed), strict=True))


@pytest.fixture(scope="module")
def papers(final, tmp_path_factory):
    return printed_with(print_papers, final, tmp_path_factory)


@pytest.fixture(scope="module")
def schemes(final, tmp_path_factory):
    return printed_with(print_schemes, final, tmp_path_factory)


def posed(exam, paper, title):
    for piece in exam.forms[paper.form].pieces:
        if title in piece.template.title:
            yield piece.template, paper.variants[piece.index]


def text_of(document):
    return " ".join(plain_text(document.filled().partition("<body>")[2]).split())


def test_every_page_says_whose_it_is(papers, schemes):
    for paper, pages in papers[1] + schemes[1]:
        for number, page in enumerate(pages, 1):
            assert page.startswith(
                f"{paper.student.name} {paper.student.id} Paper code {paper.code}"
            )
            assert page.endswith(f"Page {number} of {len(pages)}")


def test_each_paper_has_its_stored_givens(final, papers):
    for paper, pages in papers[1]:
        text = " ".join(pages)
        for _, variant in posed(final, paper, "tie"):
            givens = variant.givens
            pins = "two pins" if givens["n"] == 2 else "one pin"
            assert (
                f"A {givens['metal']} bar carries a pull of {givens['P']:g} kN, with {pins}" in text
            )
            assert f"dia {givens['d']:g} mm" in text
            assert f" {givens['S_y']:g} MPa" in text


def test_options_are_lettered_as_they_will_be_marked(final, papers, schemes):
    for paper, pages in papers[1] + schemes[1]:
        text = " ".join(pages)
        for ball, variant in posed(final, paper, "ball"):
            for step in ball.steps:
                for at, option in enumerate(option_texts(step, variant)):
                    words = " ".join(option.filled().partition("$")[0].split()[:2])
                    is_left_out = words == "Upwards" and "scheme" in text
                    assert is_left_out or f"{letter(at)}. {words}" in text


def test_each_scheme_has_its_stored_key(final, schemes):
    for paper, pages in schemes[1]:
        text = " ".join(pages)
        for piece in final.forms[paper.form].pieces:
            variant = paper.variants[piece.index]
            for part in piece.template.parts:
                if part.kind == "choice":
                    assert f"Answer: {key_letters(part.step, variant.options[part.name])}" in text
                for step in part.working:
                    assert (
                        f"accept {' or '.join(accepted_ranges(variant.bands[step.name]))}" in text
                    )
                if part.kind == "numeric":
                    assert f"Answer: {format_result(variant.answers[part.name])} " in text
        for _, variant in posed(final, paper, "tie"):
            assert f"giving {format_result(variant.answers['sigma'] / 4)} MPa" in text


def test_the_paper_states_its_heading_and_rules(papers):
    text = " ".join(papers[1][0][1])
    for words in (
        "Example Institute",
        "B.Tech., Semester 5",
        "Final <exam>",
        "ME 301: Machine Design",
        "Date: 12 May 2027",
        "Time: 09:30",
        "Time allowed: 1 hour 30 minutes",
        "Maximum marks: 12",
        "Weightage: 40 %",
        "Bring a calculator.",
        "Part A (4 marks) Each wrong answer loses 0.25 marks",
        "Answer any one of the two questions.",
        "Answer either question 3 or question 4.",
        "One or more may be right",
        "Give one letter for each number.",
        "For (b) and (c):",
        "Diameter (mm): 5.385, 5.893",
        "CO2",
        "Understand",
    ):
        assert words in text


def test_the_scheme_has_all_that_a_marker_needs(schemes):
    text = " ".join(schemes[1][0][1])
    for words in (
        "Secret tie bar 7 minutes, 4 marks",
        "The pins do not matter.",
        "The mean speed is half the first.",
        "It rises by",
        "Drag takes energy throughout.",
        "sketched loop",
        "Compares the speeds 3",
        "earns full marks",
    ):
        assert words in text


def test_a_paper_reveals_nothing(final):
    for paper, document in zip(final.papers, paper_documents(final), strict=True):
        everything = document.skeleton + " ".join(document.values)
        for secret in ("Secret", "hidden/", "radius", "mean speed", "Drag takes", "sketched loop"):
            assert secret not in everything
        for _, variant in posed(final, paper, "tie"):
            assert format_result(variant.answers["sigma"]) not in everything


def test_no_words_overlap(papers, schemes):
    for path in (papers[0], schemes[0]):
        for page in words_of(path):
            words = [each for each in page if re.fullmatch("[A-Za-z]{3,}", each.text)]
            assert words
            for at, a in enumerate(words):
                for b in words[:at]:
                    across = min(a.right, b.right) - max(a.left, b.left)
                    down = min(a.bottom, b.bottom) - max(a.top, b.top)
                    assert across < 1 or down < 4, (a, b)


def test_anonymous_copies_with_an_answer_sheet(final, tmp_path):
    copies = exam(final.forms[0], students=2, anonymous=True, layout=Layout("Letter", "sheet"))
    printed = print_papers(copies, tmp_path / "papers.pdf")
    pages = next(each_students_pages(tmp_path / "papers.pdf", printed))
    (sheet,) = (at for at, page in enumerate(pages) if "Answer sheet" in page)
    assert sheet % 2 == 0
    assert "Name Id" in pages[0] and "Name Id" in pages[sheet]
    assert all("Paper code K000X" in page for page in pages)
    for question in final.forms[0].questions:
        assert all(item.label in " ".join(pages[sheet:]).split() for item in question.items)
    assert "2b MPa" in pages[sheet]
    with pikepdf.open(tmp_path / "papers.pdf") as pdf:
        assert list(pdf.pages[0].mediabox) == [0, 0, 612, 792]


def test_a_student_off_the_roster_is_not_printed(final):
    kept = tuple(replace(paper, on_roster=at != 2) for at, paper in enumerate(final.papers))
    ids = [
        re.search(r"S\d{4}", text_of(x))[0] for x in paper_documents(replace(final, papers=kept))
    ]
    assert ids == [paper.student.id for paper in kept if paper.on_roster]


def test_negative_marks_that_differ_are_stated_where_they_apply():
    mixed = exam(form(("", None, [[[template(BALL)]], [[template(TIE)]]]), negative=1), students=1)
    assert text_of(paper_documents(mixed)[0]).count("A wrong answer loses 1 mark.") == 3


def test_the_scheme_states_the_exams_own_rules():
    rules = Rules(follow_through=Decimal("0.5"), mistake_credit=Decimal("0.25"))
    one = exam(form(("", None, [[[template(TIE)]]])), students=1, rules=rules)
    text = text_of(scheme_documents(one)[0])
    assert "earns 50 % of its marks" in text
    assert "It earns 25 % of this part’s marks." in text


def test_the_key_has_every_students_answers_in_their_row(tmp_path):
    tie, ball = template(TIE), template(BALL)
    large = exam(form(("", None, [[[tie]]] * 6 + [[[ball]], [[template(DRAG)]]])), students=40)
    printed = print_key(large, tmp_path / "key.pdf")
    pages = pages_of(tmp_path / "key.pdf")
    assert printed.layouts == 1
    assert set(printed.pages) == {1} and len(pages) > 1
    assert all(x.endswith(f"Page {n} of {len(pages)}") for n, x in enumerate(pages, 1))
    assert "Mark 8 by the scheme’s rubric." in pages[0]
    for paper in large.papers:
        (page,) = (each for each in pages if paper.code in each)
        rows = re.findall(rf"{paper.student.name} (.*?) {paper.student.id}, {paper.code}", page)
        numbers = [x.answers[name] for x in paper.variants[:6] for name in ("sigma", "fos")]
        letters = [key_letters(x, paper.variants[6].options[x.name]) for x in ball.steps]
        assert " ".join(rows) == " ".join([*map(format_result, numbers), *letters])
        assert accepted_ranges(paper.variants[0].bands["sigma"])[0].replace(" to ", "–") in page


def test_the_specification_adds_up(final, tmp_path):
    print_specification(replace(final, heading=replace(HEADING, minutes=12)), tmp_path / "s.pdf")
    text = " ".join(pages_of(tmp_path / "s.pdf"))
    for words in (
        "specification of form A",
        "specification of form B",
        "2b–c Secret tie bar Hidden CO1 Apply Medium 7 4",
        "or 4 Secret wire",
        "Maximum marks 12",
        "the paper sets 16 marks",
        "CO1 2a, 2b–c, 4 10 63 %",
        "Analyse 2a 4 25 %",
        "Easy 1 4 25 % 60 % −35",
        "Medium 2b–c, 3, 4 8 50 % 20 % +30",
        "about 7 to 16 minutes",
        "up to 4 minutes too short",
        "leaves 1 minute to spare",
        "Setter’s name Signature Date Reviewer’s name",
    ):
        assert words in text


def test_a_long_name_stays_above_the_questions_and_a_table_in_a_part_has_columns(tmp_path):
    table = "Add these.\\n\\n| a | b |\\n|---|---|\\n| 1111 | 2222 |"
    asked = template(f'title = "T"\n[[step]]\nname = "s"\nformula = "3333"\nask = "{table}"')
    test = exam(form(("", None, [[[asked]]])), students=1)
    (paper,) = test.papers
    student = replace(paper.student, name="Madeup " * 40 + "Last")
    test = replace(test, papers=(replace(paper, student=student),))
    own = tmp_path / "own.pdf"
    assert print_papers(test, tmp_path / "all.pdf", split=[own]).warnings == ()
    found = {word.text: word for word in reversed(words_of(own)[0])}
    top_margin = 21 / 25.4 * 72
    assert found[student.id].middle < top_margin < found["Last"].middle
    assert found["2222"].left - found["1111"].right > 10
