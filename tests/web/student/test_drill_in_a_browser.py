"""A student alone on a laptop, from `serve` to their progress in the terminal."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.course.drills.sample_drills import EVERY_KIND
from tests.course.sample_course import put
from tests.web.servers import PATIENCE_MS, serving

PHONE = {"width": 360, "height": 700}


@pytest.fixture
def address(folder):
    put(folder, every=EVERY_KIND)
    with serving(folder) as server:
        yield server.address


def press(page, name):
    with page.expect_navigation():
        page.get_by_role("button", name=name).click()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def begin(page, address):
    """The length in the question that is drawn."""
    page.set_default_timeout(PATIENCE_MS)
    page.goto(address)
    page.get_by_role("link", name="Start drilling").click()
    page.get_by_role("checkbox", name="Own").check()
    press(page, "Start")
    return int(re.search(r"rod is (\d+)", page.locator(".stem").inner_text())[1])


def test_a_student_drills_every_kind_of_part_on_a_phone(chromium, address, run):
    page, faults = chromium.new_page(viewport=PHONE), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith(address) or faults.append(sent.url))
    length = begin(page, address)
    box, verdict = page.get_by_role("textbox", name="Double it."), page.locator("#latest")
    box.fill("12,500")
    with page.expect_navigation():
        box.press("Enter")
    expect(page.locator(".reading")).to_contain_text("may mark decimals or thousands")
    box.fill(typed := f"{length / 5:g} cm")
    expect(page.locator(".reading")).to_have_text(f"Read as {typed} = {2 * length} mm")
    press(page, "Hint")
    page.reload()
    expect(page.locator(".hints math")).to_be_visible()
    expect(box).to_have_value(typed)
    expect(box).to_be_focused()
    press(page, "Check")
    expect(verdict).to_contain_text("Correct: 1 of 1")
    for option in (rf"\b{3 * length}\smm", "Oak"):
        page.get_by_role("radio", name=re.compile(option)).check()
        press(page, "Check")
    expect(verdict).to_contain_text("Wrong: 0 of 1")
    for option in ("Ash", "Elm"):
        page.get_by_role("checkbox", name=option).check()
    press(page, "Check")
    symbols = page.locator(".pairing li").all_inner_texts()
    for metal, symbol in (("Gold", "Au"), ("Lead", "Pb"), ("Silver", "Ag")):
        page.get_by_role("combobox", name=metal).select_option(label="ABC"[symbols.index(symbol)])
    press(page, "Check")
    page.get_by_role("textbox", name="Define creep.").fill("It is <slow>.")
    expect(page.get_by_text("Slow strain")).to_have_count(0)
    press(page, "Compare with the model")
    expect(page.get_by_text("It is <slow>.")).to_be_visible()
    page.get_by_role("checkbox", name="It is slow").check()
    page.get_by_role("combobox", name="The load is steady").select_option(label="0.5")
    press(page, "Save my marks")
    expect(page.get_by_role("heading", name="You scored 5.5 of 8, with 1 hint")).to_be_visible()
    expect(page.get_by_role("heading", name="Worked solution")).to_be_visible()
    press(page, "Next question")
    assert f"rod is {length}" not in page.locator(".stem").inner_text()
    assert not faults

    [topic] = json.loads(run("drill", "own", "--progress", "--json").stdout)
    assert (topic["tries"], topic["mastery"]) == (1, 0.625)
    run("drill", "own", input="1\n")
    page.goto(f"{address}/drill")
    page.get_by_role("link", name="Carry on").click()
    expect(verdict).to_contain_text("Wrong: 0 of 1")
    page.close()


def test_a_drill_needs_no_scripts(chromium, address):
    page = chromium.new_page(viewport=PHONE, java_script_enabled=False)
    length = begin(page, address)
    page.get_by_role("textbox").fill(str(2 * length))
    press(page, "Check")
    press(page, "Show the solution")
    expect(page.get_by_role("heading", name="You scored 1 of 8")).to_be_visible()
    page.close()
