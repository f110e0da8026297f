"""Using the pages in a real browser."""

from contextlib import contextmanager

from examwright.course.accounts import sign_ins
from tests.web.servers import PASSWORD, PATIENCE_MS

PHONE = {"width": 360, "height": 740}


@contextmanager
def browsing(chromium, address, **options):
    """A page that must raise no error, break no policy and ask nothing of another host.

    `page.context.new_page()` opens a second tab, which is held to the same.
    """
    faults, own = [], (address, "chrome-error:", "data:")
    with chromium.new_context(base_url=address, **options) as context:
        context.set_default_timeout(PATIENCE_MS)
        context.on("weberror", lambda x: faults.append(x.error))
        context.on("console", lambda x: "Content Security" in x.text and faults.append(x.text))
        context.on(
            "request",
            lambda x: x.url.startswith(own) or faults.append(x.url),
        )
        context.on("dialog", lambda dialog: dialog.accept())
        yield context.new_page()
    assert not faults


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    page.wait_for_load_state()  # or the next step could come before the page's scripts


def follow(page, name):
    page.get_by_role("link", name=name).first.click()
    page.wait_for_load_state()


def sign_in(page, code, student="S001"):
    page.get_by_label("Student id").fill(student)
    page.get_by_label("Access code").fill(code)
    page.keyboard.press("Enter")


def begin(page, code, student="S001"):
    page.goto("/")
    sign_in(page, code, student)
    follow(page, "Go to the exam")
    press(page, "Start the exam")


def sign_in_as_staff(page, course, name="Dr Sample"):
    if not sign_ins.has_password(course):
        sign_ins.set_password(course, PASSWORD)
    page.goto("/staff/sign-in")
    page.get_by_label("Your name").fill(name)
    page.get_by_label("Password").fill(PASSWORD)
    press(page, "Sign in")
    page.wait_for_url("**/staff")
