"""A drill's moves from a second tab, a second tap and a slow link."""

import re
from secrets import token_hex

import pytest
from playwright.sync_api import expect

from examwright.course.drills.available_templates import DrillSelection
from examwright.course.drills.drill import Drill
from examwright.web.app import create_app
from tests.course.drills.sample_drills import BEAM, EVERY_KIND
from tests.course.sample_course import put
from tests.web.browser import PHONE, browsing, press
from tests.web.relay import Relay
from tests.web.servers import Visitor, serving_here, words


def send(visitor, page, **fields):
    action = re.search('id="move" method="post" action="([^"#]*)', page.text)[1]
    part = re.search('name="part" value="(.*?)"', page.text)[1]
    fields["answer-drill"] = fields.pop("typed", "")
    return visitor.post(action.replace("&amp;", "&"), fields, part=part, _once=token_hex(8))


def title(page):
    return re.search("<h1>(.*?)</h1>", page.text)[1]


@pytest.fixture
def visitor(bare_course):
    put(bare_course.folder, **{x: BEAM.replace("A tie", x) for x in "abc"})
    return Visitor(create_app(bare_course))


def test_leaving_goes_through_every_question_before_any_comes_again(visitor):
    first = visitor.post("/drill/tries", pick="own")
    pages = [send(visitor, first, move="leave", typed="12 MPa")]
    for _ in range(4):
        pages.append(send(visitor, pages[-1], move="leave"))
    titles = list(map(title, (first, *pages)))
    assert sorted(titles[:3]) == ["a", "b", "c"] and titles[3:] == titles[:3]
    assert 'value="12 MPa"' in pages[2].text


def test_leaving_the_one_question_chosen_gives_another_of_its_topic(visitor):
    page = send(visitor, visitor.post("/drill/tries", pick="own/a"), move="leave")
    assert title(page) != "a" and "another on its topic" in words(page)


def test_an_old_page_does_nothing_and_shows_what_was_typed_on_it(visitor, bare_course):
    old = visitor.post("/drill/tries", pick="own/a")
    assert 'value="7 MPa"' in send(visitor, old, move="hint", typed="7 MPa").text
    for move in ("skip", "solution"):
        page = send(visitor, old, move=move)
        assert "nothing was done" in words(page) and 'value="7 MPa"' in page.text
    assert "You gave 8" in words(send(visitor, old, typed="8"))
    for move in ("answer", "hint", "solution"):
        page = send(visitor, old, move=move, typed="9 <b>")
        assert "was not counted" in words(page) and "You had typed 9 <b>" in words(page)
    drill_try = Drill(bare_course).unfinished()
    assert (drill_try.current.name, drill_try.work["sigma"].typed) == ("tau", "8")


def test_an_answer_that_a_hint_overtakes_still_counts(bare_course):
    put(bare_course.folder, beam=BEAM)
    try_id = Drill(bare_course).next_try(DrillSelection()).id

    class Overtaken(Drill):
        def load(self, try_id):
            loaded = super().load(try_id)
            Drill(bare_course).hint(try_id, "sigma", 1)
            return loaded

    work = Overtaken(bare_course).answer(try_id, "sigma", "5").work["sigma"]
    assert (work.typed, work.hints) == ("5", 1)


def test_a_hint_leaves_its_button_in_place_and_drops_no_typing(chromium, bare_course):
    put(bare_course.folder, every=EVERY_KIND.replace("long.", "long. " + "It is straight. " * 60))
    drill = Drill(bare_course)
    try_id = drill.next_try(DrillSelection()).id
    with (
        serving_here(create_app(bare_course)) as address,
        Relay(address) as relay,
        browsing(chromium, relay.address, viewport=PHONE, has_touch=True) as page,
    ):
        page.goto(path := f"/drill/tries/{try_id}")
        box, hint = page.get_by_role("textbox"), page.get_by_role("button", name="Hint")
        box.fill("12")
        hint.evaluate("button => button.scrollIntoView({block: 'center'})")
        place = hint.bounding_box()
        # One call does both, as a page that is being left answers no further ones.
        with page.expect_navigation():
            box.evaluate("""box => {
              document.querySelector("#hint-button").click();
              box.value += "3";
              box.dispatchEvent(new Event("input", {bubbles: true}));
            }""")
        assert hint.bounding_box() == pytest.approx(place, abs=1)
        page.touchscreen.tap(place["x"] + 20, place["y"] + 10)
        expect(page.locator(".hints li")).to_be_in_viewport()
        expect(box).to_have_value("123")
        assert drill.load(try_id).current.name == "double"

        other = page.context.new_page()
        other.goto(path)
        expect(other.get_by_role("textbox")).to_have_value("12")
        press(other, "Skip this part")
        other.get_by_role("radio").nth(1).check()
        press(other, "Hint")
        other.go_back()
        expect(other.get_by_role("radio").nth(1)).to_be_checked()

        page.evaluate("dispatchEvent(new Event('online'))")
        expect(page.get_by_text("moved on in another window")).to_be_in_viewport()
        press(page, "Check")
        expect(page.get_by_role("alert")).to_contain_text("You had typed 123")

        press(page, "Leave this")
        expect(page.get_by_role("heading", level=1)).to_be_in_viewport()
