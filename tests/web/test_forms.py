"""What every form inherits: it acts once, names its version, loses nothing, and asks first."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect
from sqlalchemy import text

from examwright.course.accounts import sign_ins
from tests.web import servers
from tests.web.browser import browsing, follow, press, sign_in_as_staff
from tests.web.relay import Relay
from tests.web.sample_pages import Notes, app_with
from tests.web.servers import PASSWORD, Visitor, hidden, words

SEND = """async (name) => {
  const { send } = await import(document.querySelector("script").src.replace("site", "dom"));
  const form = document.getElementById(`form-${name}`);
  form.onsubmit = async (event) => (document.title = (await send(form, event)).status);
}"""


@pytest.fixture
def notes():
    return Notes()


@pytest.fixture
def relay(bare_course, notes):
    with servers.serving_here(app_with(bare_course, notes)) as address, Relay(address) as relay:
        yield relay


@pytest.fixture
def page(chromium, relay, bare_course):
    with browsing(chromium, relay.address) as page:
        sign_in_as_staff(page, bare_course)
        page.goto("/notes")
        yield page


def look_now(page):
    """As on coming back to the tab."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def test_the_same_post_acts_once_on_whichever_server(no_bundled_bank, any_course, notes):
    first = servers.instructor(app_with(any_course, notes))
    sent = {"csrf_token": first.token, "_once": hidden(first.get("/notes"), "_once"), "was": ""}
    name = first.client.application.config["SESSION_COOKIE_NAME"]
    others = [Visitor(app_with(any_course, notes)) for _ in range(3)]
    for each in others:
        each.client.set_cookie(name, first.client.get_cookie(name).value)
    with ThreadPoolExecutor(3) as threads:
        pages = list(threads.map(lambda x: x.post("/notes/a", sent, text="one"), others))
    assert [words(each).count("Saved a.") for each in pages] == [1, 1, 1]
    assert notes.writes == 1

    assert [first.post("/notes/file", sent).data for _ in "12"] == [b"secret 2"] * 2
    assert "done already" in words(others[0].post("/notes/file", sent))
    with any_course.database.reading() as session:
        assert "secret" not in str(session.execute(text("SELECT * FROM form_post")).all())
    assert first.post("/notes/file").data == b"secret 3"  # a program sends no key


def test_a_program_is_asked_nothing_and_another_sites_form_is_not_held(bare_course, notes):
    app = app_with(bare_course, notes)
    staff = servers.instructor(app)
    staff.post("/notes/a", was="", text="one")
    assert "It has changed." in words(staff.post("/notes/a", was="", text="two"))
    staff.post("/notes/clear")
    assert notes.texts["a"] == ""
    sent = {"_once": "1", "was": "", "text": "planted", "_held": '["/notes/a", "", []]'}
    for visitor in (staff, Visitor(app)):
        for path in ("/notes/a", "/staff/sign-in"):
            reply = visitor.client.post(path, data=sent, headers={"Origin": "http://other.test"})
            assert reply.status_code in (303, 400)
            assert "planted" not in reply.text
            assert "_held" not in reply.text


def test_a_double_click_or_a_lost_reply_acts_once(page, relay, notes):
    relay.delay = 0.1
    page.get_by_label("Note a").fill("one")
    page.get_by_role("button", name="Save a").dblclick()
    expect(page.get_by_text("Saved a.")).to_be_visible()
    page.wait_for_load_state()
    page.get_by_role("button", name="Undo").dblclick()
    expect(page.get_by_label("Note a")).to_have_value("")
    assert notes.writes == 2

    page.wait_for_load_state()
    page.evaluate(SEND, "b")
    relay.lose_reply = b"POST"
    page.get_by_label("Note b").fill("two")
    press(page, "Save b")
    expect(page).to_have_title("0")
    relay.mend()
    press(page, "Save b")
    expect(page).to_have_title("200")
    assert (notes.texts["b"], notes.writes) == ("two", 3)


def test_typing_outlives_another_forms_save_an_error_and_back(page, notes):
    first, second = page.get_by_label("Note a"), page.get_by_label("Note b")
    unsaved = page.get_by_text("not saved yet")
    second.fill("loud!")
    page.get_by_label("Urgent b").check()
    first.fill(" one ")
    press(page, "Save a")
    expect(unsaved).to_have_count(1)
    expect(first).to_have_value("one")
    press(page, "Save b")
    expect(page.get_by_text("must be calm")).to_be_visible()
    page.goto("/staff")
    page.go_back()
    expect(second).to_have_value("loud!")
    expect(page.get_by_label("Urgent b")).to_be_checked()

    notes.texts["b"] = "another's"
    page.reload()
    expect(page.get_by_text("Note b: loud!")).to_be_visible()
    expect(second).to_have_value("another's")
    press(page, "Dismiss")
    page.reload()
    expect(page.locator(".unsaved")).to_have_count(0)


@pytest.mark.parametrize("by_script", [False, True])
def test_the_later_writer_sees_both_and_chooses(page, notes, by_script):
    for name, choose, kept in (("a", "Use mine", "<mine>"), ("b", "Keep what is saved", "theirs")):
        if by_script:
            page.evaluate(SEND, name)
        page.get_by_label(f"Note {name}").fill("<mine>")
        notes.texts[name] = "theirs"
        press(page, f"Save {name}")
        expect(page.locator(".difference .typed")).to_have_text(["theirs", "<mine>"])
        page.wait_for_load_state()
        page.get_by_text(choose).click()
        expect(page.get_by_label(f"Note {name}")).to_have_value(kept)
        page.wait_for_load_state()
        assert (notes.texts[name], page.locator(".unsaved").count()) == (kept, 0)


def test_a_form_sent_while_signed_out_is_sent_on(page, notes, bare_course):
    page.get_by_label("Note a").fill('a "long" <thought> é')
    sign_ins.set_password(bare_course, PASSWORD)
    press(page, "Save a")
    for password in ("not the password", PASSWORD):
        expect(page.get_by_text("It is kept")).to_be_visible()
        page.get_by_label("Password").fill(password)
        press(page, "Sign in")
    press(page, "Send it now")
    expect(page.get_by_text("Saved a.")).to_be_visible()

    page.get_by_label("Note b").fill("two")
    sign_in_as_staff(page.context.new_page(), bare_course)  # which ends the first tab's token
    press(page, "Save b")
    press(page, "Send it now")
    expect(page.get_by_text("Saved b.")).to_be_visible()
    assert notes.texts == {"a": 'a "long" <thought> é', "b": "two"}


def test_agreeing_covers_only_what_was_shown(page, notes):
    notes.texts["a"] = "one"
    press(page, "Clear")
    follow(page, "Cancel")
    press(page, "Clear")
    expect(page.get_by_role("listitem")).to_have_text(["one is lost."])
    notes.texts["b"] = "two"
    press(page, "Do it")
    expect(page.get_by_text("Things have changed")).to_be_visible()
    assert notes.texts == {"a": "one", "b": "two"}
    press(page, "Do it")
    expect(page.get_by_label("Note b")).to_have_value("")
    page.go_back()
    expect(page.get_by_label("Note b")).to_have_value("")


def test_a_page_follows_the_server_or_says_that_it_cannot(page, relay, notes, bare_course):
    page.get_by_label("Note a").fill("half typed")
    notes.texts, notes.writes = {"new": "", "a": "theirs", "b": "two"}, 7
    look_now(page)
    expect(page.get_by_text("7 writes")).to_be_visible()
    expect(page.get_by_label("Note b")).to_have_value("two")
    expect(page.get_by_label("Note a")).to_have_value("half typed")
    expect(page.get_by_label("Note a")).to_be_focused()
    assert page.locator("#form-a [name=was]").input_value() == ""

    relay.cut()
    look_now(page)
    expect(page.get_by_role("alert")).to_contain_text("lost touch")
    relay.mend()
    look_now(page)
    expect(page.get_by_role("alert")).to_have_count(0)
    sign_ins.set_password(bare_course, PASSWORD)
    look_now(page)
    expect(page.get_by_role("alert")).to_contain_text("signed out")
