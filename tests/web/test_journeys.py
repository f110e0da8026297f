"""An instructor and a student, in Chromium, against a real server."""

import re

from playwright.sync_api import expect

from examwright.course.folder import open_course
from examwright.course.online import sittings
from tests.course import sample_course
from tests.course.marks.saved_answers import saved_answers
from tests.web import servers
from tests.web.browser import PHONE, begin, browsing, follow, press, sign_in
from tests.web.servers import PASSWORD


def set_exam(page, folder):
    press(page, "New exam")
    page.get_by_label("Id", exact=True).fill("quiz")
    press(page, "Add from the bank")
    page.get_by_label("Search").fill("unseen")
    expect(page.get_by_role("status")).to_contain_text("5 of")
    press(page, "Preview Unseen title")
    expect(page.get_by_text("Find the stress.")).to_be_visible()
    for count, name in enumerate(("title", "belts", "metals", "units", "creep"), 1):
        press(page, f"Add Unseen {name}")
        expect(page.get_by_text("Added", exact=True)).to_have_count(count)
    follow(page, "Back to the exam")
    press(page, "Next: the class")
    (folder / "class.csv").write_text("id,name\nS001,Sample One\nS002,Sample Two\n")
    page.get_by_label("Roster file").set_input_files(folder / "class.csv")
    press(page, "Upload the roster")
    # The page hears nothing of the build until it has been looked at, however quick that is.
    page.route(
        "**/jobs/*", lambda x: x.abort() if x.request.resource_type == "fetch" else x.fallback()
    )
    press(page, "Build the exam")
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.unroute("**/jobs/*")
    with page.expect_download() as download:
        follow(page, "papers.pdf")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    follow(page, "Go to the exam")


def answer(page, key):
    page.get_by_label("Find the stress.").fill("1.2 GPa")
    expect(page.get_by_text("Read as 1.2 GPa = 1200 MPa")).to_be_visible()
    page.get_by_label("Find the stress.").fill(key["1a"])
    page.get_by_label("greatest shear").fill("1,200")
    expect(page.get_by_text("may mark decimals or thousands")).to_be_visible()
    page.get_by_role("radio", name=f"{key['2']} D").check()
    for metal in ("Iron", "Tin"):
        page.get_by_role("checkbox", name=metal).check()
    for quantity, pair in zip(("Force", "Power", "Stress"), key["4"].split(", "), strict=True):
        page.get_by_role("combobox", name=quantity).select_option(pair)
    page.get_by_label("Define creep.").fill("Slow strain.")
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_from_an_empty_database_to_released_marks(chromium, folder):
    sample_course.put(folder, **servers.TEMPLATES)
    with (
        servers.serving(folder) as server,
        open_course(None, folder) as course,
        browsing(chromium, server.address, timezone_id="Europe/Paris") as staff,
        browsing(chromium, server.address, viewport=PHONE) as student,
    ):
        staff.goto(re.search(r"\S+key=\S+", server.said)[0])
        staff.get_by_label("New password").fill(PASSWORD)
        staff.get_by_label("The same again").fill(PASSWORD)
        press(staff, "Set the password")
        set_exam(staff, folder)
        follow(staff, "Print slips")
        press(staff, "Issue codes")
        code = staff.locator(".slips .code").first.inner_text()
        staff.goto("/staff/exams/quiz/sitting")
        staff.get_by_label("minutes after opening").fill("30")
        press(staff, "Open the exam")
        expect(staff.get_by_role("status")).to_contain_text(re.compile("open until .* CES?T"))

        begin(student, code)
        expect(student.get_by_role("timer")).to_contain_text(re.compile(r"2\d:\d\d left"))
        answer(student, servers.key_of(course, "S001"))
        press(student, "Check and submit")
        expect(student.get_by_text("Look again at 1b")).to_be_visible()
        press(student, "Submit")
        receipt = student.locator("#receipt").inner_text()

        press(staff, "Close now")
        press(staff, "Close now")  # on the page that says what closing does
        expect(staff.get_by_text(receipt)).to_be_visible()
        follow(staff, "Responses")
        (folder / "paper.csv").write_text("id,1a\nS002,5\n")
        staff.get_by_label("File").set_input_files(folder / "paper.csv")
        press(staff, "Try it")
        press(staff, "Store and mark")
        follow(staff, "Marking")
        follow(staff, re.compile("for 1b"))
        staff.get_by_label("Take the answer as").first.fill("1.2")
        press(staff, "Mark it again")
        expect(staff.get_by_text("S001, 1b: 0 out of 1")).to_be_visible()
        follow(staff, "Back to the queue")
        follow(staff, re.compile("for 5"))
        staff.get_by_label("Unseen slowness").first.check()
        press(staff, "Save the mark")
        expect(staff.get_by_text("S001, 5: 2 out of 3")).to_be_visible()
        follow(staff, "Report")
        expect(staff.get_by_alt_text("How many students")).to_be_visible()
        follow(staff, "Results")
        press(staff, "Release the results")
        expect(staff.get_by_text("Students can now see")).to_be_visible()

        student.goto("/exams")
        follow(student, "See your result")
        expect(student.locator("#total")).to_have_text("9 / 11")
        expect(student.get_by_text("Unseen model answer.")).to_be_visible()


def test_answers_outlive_a_reload_a_killed_server_and_a_wrong_clock(chromium, bare_course):
    folder, code = bare_course.folder, servers.set_quiz(bare_course)["S001"]
    sittings.open_exam(bare_course, "quiz", closes=30)

    def held(*labels):
        return [saved_answers(bare_course, "quiz", "S001")[each] for each in labels]

    with servers.serving(folder) as first, browsing(chromium, first.address) as page:
        page.clock.set_system_time("2001-01-01")
        begin(page, code)
        stress, shear = page.get_by_label("Find the stress."), page.get_by_label("greatest shear")
        expect(page.get_by_role("timer")).to_contain_text(re.compile(r"2\d:\d\d left"))
        stress.fill("11")
        expect(page.get_by_text("Read as 11 MPa")).to_be_visible()
        first.process.kill()
        first.process.wait()
        assert held("1a") == ["11"]
        shear.fill("22")
        expect(page.get_by_role("alert")).to_contain_text("cannot be reached")
        with servers.serving(folder, first.port):
            expect(page.get_by_text("All saved")).to_be_visible()
            assert held("1a", "1b") == ["11", "22"]

            # A route misses what a page sends as it closes, so this page loses its means to send.
            page.evaluate("void (window.fetch = () => Promise.reject())")
            page.route("**/answers", lambda route: route.abort())
            page.get_by_role("checkbox", name="Iron").check()
            stress.fill("33")
            page.reload()
            expect(stress).to_have_value("33")
            expect(page.get_by_role("checkbox", name="Iron")).to_be_checked()
            assert held("1a") == ["11"]

            sittings.close_exam(bare_course, "quiz")
            page.unroute("**/answers")
            expect(page.get_by_role("alert")).to_contain_text("1a, 3 did not arrive in time")
            sittings.extend(bare_course, "quiz", ["S001"], 5)
            page.reload()
            expect(page.get_by_text("Read as 33 MPa")).to_be_visible()
            assert "examwright http" not in page.evaluate("Object.keys(localStorage).join()")

            with browsing(chromium, first.address, java_script_enabled=False) as plain:
                plain.goto("/exams/quiz")
                sign_in(plain, code)
                plain.get_by_label("greatest shear").fill("44")
                press(plain, "Check and submit")
                press(plain, "Submit")
                expect(plain.get_by_text("have been submitted")).to_be_visible()
            assert held("1a", "1b") == ["33", "44"]
