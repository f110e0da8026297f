"""The draft editor and the bank in Chromium, over a link that can be cut and held."""

import tomllib

import pytest
from playwright.sync_api import expect

from examwright.course.drills.withheld import list_withheld, withhold
from examwright.course.exams import drafts
from examwright.web.app import create_app
from tests.course.sample_course import blueprint, numeric, put
from tests.web.browser import browsing, follow, press, sign_in_as_staff
from tests.web.relay import Relay
from tests.web.servers import PASSWORD, serving_here


@pytest.fixture
def relay(bare_course):
    titled = {
        x: numeric().replace('"Stress"', f'"{x.capitalize()}"') for x in ("ash", "elm", "oak")
    }
    put(bare_course.folder, **titled)
    drafts.draft_from_text(bare_course, blueprint('use = "own/ash"\nmarks = 3', 'use = "own/elm"'))
    with serving_here(create_app(bare_course)) as address, Relay(address) as relay:
        yield relay


@pytest.fixture
def page(chromium, relay, bare_course):
    with browsing(chromium, relay.address) as page:
        sign_in_as_staff(page, bare_course)
        page.goto("/staff/plans/1")
        yield page


def marks_box(page, title):
    return page.get_by_role("group").filter(has_text=title).get_by_label("Marks", exact=True)


def stored(course):
    questions = tomllib.loads(drafts.find_draft(course, 1).blueprint)["section"][0]["question"]
    return [(each["use"][4:], each.get("marks")) for each in questions]


def double_click(page, relay, name):
    """Two clicks that both come before the reply to the first."""
    box = page.get_by_role("button", name=name).first.bounding_box()
    relay.delay = 0.1
    with page.expect_navigation():
        page.mouse.dblclick(box["x"] + 5, box["y"] + 5, delay=20)
    relay.mend()


def test_marks_stay_with_their_question_through_double_clicks_back_and_a_second_tab(
    page, relay, bare_course
):
    marks_box(page, "Ash").fill("5")
    double_click(page, relay, "Save")
    expect(page.get_by_text("The draft is saved.")).to_be_visible()
    marks_box(page, "Ash").fill("6")
    press(page, "Move section 1, question 1 down")
    page.go_back()
    expect(marks_box(page, "Elm")).to_have_value("")
    press(page, "Save")
    assert stored(bare_course) == [("elm", None), ("ash", 6)]

    marks_box(page, "Elm").fill("4")
    other = page.context.new_page()
    other.goto("/staff/plans/1")
    press(other, "Move section 1, question 1 down")
    page.evaluate("dispatchEvent(new Event('online'))")
    follow(page, "Show it as it is now")
    expect(page.get_by_text("not saved yet")).to_be_visible()
    expect(marks_box(page, "Elm")).to_have_value("4")
    expect(marks_box(page, "Ash")).to_have_value("6")

    marks_box(other, "Elm").fill("8")
    press(other, "Save")
    press(page, "Save")
    expect(page.locator(".difference")).to_contain_text("Saved now 8 Yours 4")
    follow(page, "Keep what is saved")
    expect(marks_box(page, "Elm")).to_have_value("8")

    page.goto("/staff")
    double_click(page, relay, "New exam")
    assert len(drafts.list_drafts(bare_course)) == 2


def test_typing_outlasts_a_cut_link_being_signed_out_and_a_removal(page, relay, bare_course):
    expect(page.get_by_text("as last saved")).to_be_hidden()
    marks_box(page, "Elm").fill("7")
    expect(page.get_by_text("as last saved")).to_be_visible()
    relay.cut()
    page.get_by_role("button", name="Save").click()
    page.wait_for_url("chrome-error://**")
    relay.mend()
    page.goto("/staff/plans/1")
    expect(marks_box(page, "Elm")).to_have_value("7")
    expect(page.get_by_text("as last saved")).to_be_visible()

    page.context.clear_cookies()
    press(page, "Remove section 1, question 2")
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    press(page, "Send it now")
    expect(page.get_by_text("Removed “Elm”.")).to_be_in_viewport()
    assert stored(bare_course) == [("ash", 3)]
    press(page, "Undo")
    assert stored(bare_course) == [("ash", 3), ("elm", 7)]


def test_the_bank_adds_once_over_a_bad_link_and_withholds(page, relay, bare_course):
    press(page, "Add from the bank")
    page.get_by_label("Search").fill("“ÓAK”,")
    expect(page.locator("#count")).to_contain_text("1 of 3")
    relay.lose_reply = b"POST"
    press(page, "Add Oak")
    expect(page.get_by_role("alert")).to_contain_text("did not reply")
    relay.mend()
    press(page, "Add Oak")
    expect(page.get_by_text("Added", exact=True)).to_be_visible()
    expect(page.locator("#choosing")).to_contain_text("3 questions so far")
    assert [name for name, _ in stored(bare_course)] == ["ash", "elm", "oak"]

    press(page, "Withhold Oak")
    expect(page.locator("#found .badge.bad")).to_have_text("Withheld")
    expect(page.locator("#count")).to_contain_text("1 of 3")
    assert list_withheld(bare_course) == [("template", "own/oak")]
    page.goto("/staff/bank?drills=withheld")
    follow(page, "Oak")
    press(page, "Restore")
    assert not list_withheld(bare_course)
    withhold(bare_course, ["own"])
    page.reload()
    follow(page, "Withheld with its topic")
    expect(page.get_by_role("button", name="Restore the topic own")).to_be_visible()
