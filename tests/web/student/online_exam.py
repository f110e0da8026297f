"""An open exam on a real server, behind a relay, for tests in a browser."""

from contextlib import ExitStack, contextmanager

from playwright.sync_api import expect

from examwright.course.online import answer_history, sittings
from examwright.web.site import Site
from tests.web import browser, servers
from tests.web.relay import Relay

PAPER = "/exams/quiz"
STRESS, SHEAR, ESSAY = "Find the stress.", "greatest shear", "Define creep."


class OnlineExam:
    def __init__(self, quiz, chromium, stack):
        self.quiz, self.course, self._chromium, self._stack = quiz, quiz.course, chromium, stack
        quiz.app.config["SITE"] = Site(
            host="0.0.0.0"
        )  # any name is answered; only loopback listens
        self.relay = stack.enter_context(Relay(stack.enter_context(servers.serving_here(quiz.app))))

    def device(self, visitor, plain_http=False, **options):
        """A browser of its own, signed in as the visitor is.

        Loopback counts as secure, so plain HTTP needs another name, with the relay as its proxy.
        """
        address = "http://exams.test" if plain_http else self.relay.address
        if plain_http:
            options["proxy"] = {"server": self.relay.address}
        page = self._stack.enter_context(browser.browsing(self._chromium, address, **options))
        cookie = visitor.client.get_cookie(self.quiz.app.config["SESSION_COOKIE_NAME"])
        page.context.add_cookies([{"name": cookie.key, "value": cookie.value, "url": address}])
        return page

    def started(self, student="S001", **options):
        return self.device(self.quiz.student(student).start(), **options)

    def writing(self, student="S001", **options):
        """A page that shows the paper and is saving it."""
        page = self.started(student, **options)
        page.goto(PAPER)
        expect_saved(page)
        return page

    def staff(self, path, **options):
        page = self.device(servers.instructor(self.quiz.app), **options)
        page.goto(path)
        return page

    def status(self, student="S001"):
        return sittings.load_exam_status(self.course, "quiz").paper_status(student)

    @property
    def stored(self):
        return {label: text for label, text in self.status().typed.items() if text}

    def versions(self, label):
        found = answer_history.load_history(self.course, self.status(), label)
        return [version for each in found for version in each.versions]


@contextmanager
def online_exam(quiz, chromium, is_open=True):
    if is_open:
        sittings.open_exam(quiz.course, "quiz", closes=30)
    with ExitStack() as stack:
        yield OnlineExam(quiz, chromium, stack)


def expect_saved(page):
    expect(page.get_by_text("All saved")).to_be_visible()


def come_back(page):
    """As when the tab is returned to, which spares a test the wait for the page's next look."""
    page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")


def wait_for_worker(page):
    page.evaluate("navigator.serviceWorker.ready.then(() => true)")
    while not page.evaluate("caches.match('/exams/quiz/submit').then(Boolean)"):
        page.wait_for_timeout(50)
