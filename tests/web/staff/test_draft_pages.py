"""The draft editor's pages, as a browser without scripts uses them."""

import io
import re
import secrets
import tomllib
from datetime import timedelta
from html import unescape

import pytest

from examwright.course.bank.question_bank import Bank
from examwright.course.exams import drafts
from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.store import drafts as draft_store
from examwright.web.app import create_app
from tests.course import sample_course
from tests.course.sample_course import blueprint, choice, numeric
from tests.printing.pdf_contents import texts
from tests.web import servers
from tests.web.servers import hidden, words

THREE = blueprint('use = "own/n2"', 'use = "own/n3"  # the hard one', 'use = "own/n4"')
PICKS = blueprint('pick = { kind = "numeric" }\ncount = 2')


class Editor:
    """An instructor's tab. `page` is the editor as it was last shown there."""

    def __init__(self, course, staff, draft_id):
        self.course, self.staff, self.id = course, staff, draft_id
        self.path = f"/staff/plans/{draft_id}"
        self.page = staff.get(self.path)

    def other_tab(self):
        return Editor(self.course, self.staff, self.id)

    def post(self, path, fields=(), **more):
        return self.staff.post(path, dict(fields), _once=secrets.token_hex(8), **more)

    def press(self, button, fields=()):
        self.page = self.post(self.path, fields, edits=hidden(self.page, "edits"), do=button)
        return self.page

    def agree(self, page, marker="data-passes-on"):
        """Send the form of a page that asks a question, or offers to undo."""
        form = re.search(rf"<form[^>]*{marker}.*?</form>", page.text, re.DOTALL)[0]
        fields = re.findall(r'name="([^"]*)" value="([^"]*)"', form)
        action = re.search('action="(.*?)"', form)[1]
        return self.staff.post(action, {unescape(x): unescape(y) for x, y in fields})

    @property
    def draft(self):
        return drafts.find_draft(self.course, self.id)

    def questions(self, section=0):
        return tomllib.loads(self.draft.blueprint)["section"][section].get("question")

    def grey(self, name):
        field = re.search(rf'<input id="{name}"[^>]*>', self.page.text)[0]
        return re.search('placeholder="(.*?)"', field)[1]


@pytest.fixture
def start(bare_course):
    return starter(bare_course)


def starter(course):
    templates = {f"n{marks}": numeric(marks) for marks in range(2, 10)}
    sample_course.put(course.folder, **templates, metal=choice())
    staff = servers.instructor(create_app(course))
    return lambda text: Editor(course, staff, drafts.draft_from_text(course, text))


def built(tab, sitters=3, **options):
    chosen = drafts.build_options(tab.course, tab.draft, BuildOptions(**options))
    text = blueprint_from_text(tab.course, tab.draft.blueprint)
    return issue_exam(tab.course, text, sitters, chosen)


def shown(tab):
    page = tab.staff.get(tab.path)
    return re.findall('bank/(own/.*?)"', page.text), re.search(r"(\S+) marks in", words(page))[1]


def issued(exam):
    return sample_course.ids(exam.forms[0]), str(exam.forms[0].marks)


def test_a_draft_shows_the_picks_and_marks_that_are_built(start):
    tab = start(PICKS)
    first = shown(tab)
    page = tab.press("repick")
    assert shown(tab) != first
    tab.page = tab.agree(page, "undoable")
    tab.press("save", {":id": "another"})
    assert shown(tab) == first
    tab.press("save", {":id": "quiz"})
    exam = built(tab)
    assert issued(exam) == first

    again = Editor(tab.course, tab.staff, drafts.draft_from_text(tab.course, PICKS))
    assert shown(again) == first and "keep their papers" in words(again.page)
    replacing = BuildOptions(on_change="replace")
    assert "in place of" in " ".join(
        drafts.changes_from_preview(tab.course, again.draft, 3, replacing)
    )
    assert "everyone would get a new paper" in words(again.press("save", {"0.0:count": "3"}))
    expected = shown(again)
    assert issued(built(again, on_change="replace")) == expected


def test_papers_that_replace_a_drafts_own_have_other_numbers(start):
    tab = start(THREE)
    first, second = built(tab), built(tab, on_change="replace")
    assert first.papers[0].variants != second.papers[0].variants


def test_a_class_too_large_for_a_picked_template_is_said_before_the_build(start, bare_course):
    sample_course.put(bare_course.folder, few=numeric(12, to=104), many=numeric(13))
    tab = start(blueprint("pick = { marks = [12, 13] }"))
    while shown(tab)[1] != "12":
        tab.press("repick")
    assert not drafts.changes_from_preview(bare_course, tab.draft, 2, BuildOptions())
    changes = drafts.changes_from_preview(bare_course, tab.draft, 9, BuildOptions())
    assert changes[0].startswith("The exam will have 13 marks")


def test_an_edit_to_the_bank_since_the_page_was_shown_is_said_before_the_build(start):
    tab = start(THREE)
    seen = drafts.preview_draft(tab.course, Bank(tab.course), tab.draft).fingerprint
    assert not drafts.changes_from_preview(tab.course, tab.draft, 3, BuildOptions(), seen)
    sample_course.put(tab.course.folder, n2=numeric(5))
    [change] = drafts.changes_from_preview(tab.course, tab.draft, 3, BuildOptions(), seen)
    assert "now has 12 marks" in change


def test_grey_marks_are_those_that_will_print_and_an_either_or_counts_once(start):
    either = 'marks = 3\neither = [{ use = "own/n4" }, { use = "own/n5" }]'
    text = blueprint('use = "own/n6"\nparts = ["sigma"]', either)
    tab = start(text + '[[section]]\nmarks_each = 2.5\nquestion = { use = "own/n9" }')
    assert [tab.grey(f"{x}:marks") for x in ("0.0", "0.1.0", "0.1.1", "1.0")] == [*"533", "2.5"]
    assert "10.5 marks in 3 questions" in words(tab.page)


def test_the_preview_has_each_form_and_the_printed_page(start):
    tab = start(blueprint('use = "own/metal"', top='forms = 2\ninstructions = "No *phones*."'))
    page = tab.staff.get(f"{tab.path}/preview?form=B")
    assert "No <em>phones</em>." in page.text and 'aria-current="page">Form B' in page.text
    pdf = tab.course.folder / "sample.pdf"
    pdf.write_bytes(tab.staff.get(f"{tab.path}/preview?form=B&format=pdf").data)
    assert all(each in texts(pdf)[0] for each in ("No phones.", "Which is a metal?"))


def test_shares_and_marks_are_taken_as_people_write_them(start):
    tab = start(THREE)
    shares = {
        "follow_through": "1/2",
        "mistake_credit": "50 %",
        "slip_credit": "0,5",
        "negative": "¼",
    }
    marks = {"0.0:marks": "4,5", "0.1:marks": "3 1/2", "0.2:marks": "2½"}
    page = tab.press("save", marks | {f":marking.{key}": x for key, x in shares.items()})
    assert "10.5 marks" in words(page)
    assert all(f'name=":marking.{key}"' in page.text for key in shares)
    rules = built(tab).rules
    assert rules.follow_through == rules.mistake_credit == rules.slip_credit == 0.5


def test_each_fault_stands_at_its_field_in_the_forms_words_and_its_advice_works(start):
    tab = start(THREE + "[[section]]\n[[section.question]]\npick = { marks = [8, 9] }\n")
    cases = [
        (":minutes", "an hour", "Minutes: 'an hour' will not do. It must be a whole number.", "60"),
        (":title", "", "Title: It is empty.", "Quiz"),
        (":id", "a/b", "Id: 'a/b' cannot be the name of a folder", "a-b"),
        (":max_marks", "99", "Total marks: It is 99, but", ""),
        (
            ":marking.negative",
            "25",
            "Lost for a wrong choice: A share cannot be more than 1",
            "25%",
        ),
        (":instructions", r"$\frac{$", "Instructions: ", ""),
        ("0:answer_any", "7", "Answer any: It is 7, but the section has only 3.", "2"),
        ("0.0:marks", "0.5", "tick fewer under “Ask only these parts”", "1"),
        ("1.0:count", "3", "Lower “How many”", "2"),
        ("1.0:pick.marks", "x", "Worth in the bank: 'x' will not do", "7 or 8"),
    ]
    for name, wrong, said, mended in cases:
        page = tab.press("save", {name: wrong})
        assert said in words(page)
        assert f'id="fault-{name}"' in page.text and f'href="#{name}"' in page.text
        assert not re.search("answer_any|max_marks|marks_each|Input should|= \\[", words(page))
        assert "Not ready" not in words(tab.press("save", {name: mended}))
    assert "Type one figure in “Marks each”" in words(tab.press("either 0.2"))
    assert "Not ready" not in words(tab.press("save", {"0.1:marks": "4"}))
    assert "Section 3 : It has no questions." in words(tab.press("section"))
    assert words(tab.press("save", {":minutes": "x", ":forms": "0"})).count("will not do") == 4


def test_an_old_form_is_carried_to_where_its_question_now_is(no_bundled_bank, any_course):
    tab = starter(any_course)(THREE)
    old = tab.other_tab()
    tab.press("down 0.0", {":title": "Theirs"})
    asked = old.press("save", {"0.0:marks": "7", "0.1:marks": "", ":title": "Quiz"})
    assert asked.status_code == 409 and "marks" not in str(tab.questions())
    assert "Marks of own/n2 Saved now Nothing Yours 7" in words(asked)
    assert "These changes stay, whichever you choose: Title" in words(asked)
    tab.press("down 0.1")
    asked = old.agree(asked)
    assert asked.status_code == 409
    assert "Theirs" in words(old.agree(asked))
    assert tab.questions() == [{"use": "own/n3"}, {"use": "own/n4"}, {"use": "own/n2", "marks": 7}]
    assert "# the hard one" in tab.draft.blueprint


def test_a_change_that_would_be_written_over_is_not_said_to_stay(start):
    tab = start(blueprint('pick = { kind = "numeric" }', section='title = "A"'))
    old = tab.other_tab()
    tab.press("save", {"0:title": "Theirs", "0.0:pick.kind": "choice", ":minutes": "5"})
    asked = old.press("save", {"0:title": "Mine", "0.0:pick.kind": ""})
    assert "whichever you choose: Minutes." in words(asked)


def test_an_old_form_for_a_removed_question_shows_that_it_would_come_back(start):
    tab = start(THREE)
    old, idle = tab.other_tab(), tab.other_tab()
    tab.press("remove 0.0")
    assert idle.press("preview").request.path.endswith("/preview") and len(tab.questions()) == 2
    asked = old.press("save", {"0.0:marks": "7"})
    assert "Saved now 1. own/n3 2. own/n4 Yours 1. own/n2" in words(asked)
    old.agree(asked)
    assert tab.questions()[0] == {"use": "own/n2", "marks": 7}


def test_a_form_too_old_to_be_understood_changes_nothing(start, monkeypatch):
    monkeypatch.setattr(draft_store, "KEPT_VERSIONS", 1)
    tab = start(THREE)
    old = tab.other_tab()
    tab.press("down 0.0"), tab.press("down 0.1")
    assert "Use mine" not in words(old.press("save", {"0.0:marks": "7"}))
    assert "marks" not in str(tab.questions())


def test_a_button_that_cannot_act_says_so_to_a_person_and_to_a_program(start):
    tab = start(THREE)
    assert "The draft is saved. That part" in words(tab.press("either 0.0"))
    assert tab.staff.post(tab.path, edits="0", do="either 0.0").status_code == 422


def test_two_texts_are_shown_line_against_line(start):
    tab = start(THREE)
    tab.press("save", {":title": "Theirs"})
    mine = THREE.replace('"Quiz"', '"Mine"')
    asked = tab.post(f"{tab.path}/text", blueprint=mine.replace("\n", "\r\n"), edits="0")
    assert 'line 2 Saved now title = "Theirs" Yours title = "Mine"' in words(asked)
    tab.agree(asked)
    assert tab.draft.blueprint == mine


def test_the_bank_adds_to_the_section_that_was_meant(start):
    tab = start(THREE + '[[section]]\ntitle = "B"\n')
    bank = tab.other_tab().press("choose 1")

    def add(name):
        about = {x: hidden(bank, x) for x in ("section", "edits")}
        return tab.post(f"{tab.path}/questions", about, use=f"own/{name}")

    tab.press("up 1")
    add("n5"), add("n5")
    assert tab.questions(0) == [{"use": "own/n5"}]
    tab.other_tab().press("remove 0")
    assert "has been removed" in words(tab.staff.get(bank.request.full_path))
    asked = add("n6")
    assert asked.status_code == 409 and len(tab.questions(0)) == 3
    tab.agree(asked)
    assert tab.questions(1) == [{"use": "own/n6"}]


def test_adding_without_scripts_comes_back_to_the_same_list(start):
    tab = start(THREE)
    page = "/staff/bank?plan=1&section=0&edits=0&kind=numeric&page=2"
    fields = {"section": "0", "edits": "0", "use": "own/n5", "q": "force", "_page": page}
    back = tab.post(f"{tab.path}/questions", fields, follow=False).location
    assert back.endswith("edits=1&q=force&kind=numeric&page=2#row-own/n5")


def test_a_removal_is_undone_with_its_comments_and_what_was_typed(start):
    tab = start(THREE)
    page = tab.press("remove 0", {"0.1:marks": "6"})
    assert "with 3 questions" in words(page) and "own/" not in tab.draft.blueprint
    assert "Undone: removing the section" in words(tab.agree(page, "undoable"))
    assert tab.draft.blueprint == THREE.replace("hard one\n", "hard one\nmarks = 6\n")


def test_a_discarded_draft_can_come_back_and_its_id_is_never_reused(start, monkeypatch):
    tab = start(THREE)
    asked = tab.post(f"{tab.path}/discard")
    assert "It has 3 questions." in words(asked) and drafts.list_drafts(tab.course)
    page = tab.agree(asked)
    assert "has been discarded" in words(tab.staff.post(f"{tab.path}/build", who="copies"))
    tab.agree(page, "undoable")
    assert tab.draft.blueprint == THREE

    drafts.mark_built(tab.course, tab.draft)
    tab.agree(tab.press("save", {":title": "Typed later"}))
    assert drafts.named_in(tab.draft, "title") == "Typed later"

    monkeypatch.setattr(draft_store, "KEPT_CLOSED", timedelta(-1))
    drafts.discard(tab.course, tab.id)
    assert start(THREE).id != tab.id
    assert "built or discarded" in words(tab.post(f"{tab.path}/reopen"))


def test_an_uploaded_blueprint_does_not_take_the_id_of_last_years_exam(start):
    tab = start(THREE)
    built(tab)

    def upload(post):
        file = io.BytesIO(THREE.replace('"quiz"', '"QUIZ"  # mine').encode()), "old.toml"
        return post("/staff/plans", blueprint=file)

    assert "a new exam with the id “QUIZ-2”" in words(upload(tab.post))
    assert 'id = "QUIZ-2"  # mine' in drafts.list_drafts(tab.course)[0].blueprint
    assert id_on(upload(tab.staff.post)) == "QUIZ"  # as a program has always had it
    built(tab, on_change="replace")
    assert id_on(tab.post("/staff/exams/quiz~1/edit")) == "quiz-3"


def id_on(page):
    return re.search('name=":id" type="text" value="(.*?)"', page.text)[1]
