import shutil
from dataclasses import dataclass

import pytest
from flask import Flask

from examwright.course.folder import Course
from examwright.web.app import create_app
from tests.web import servers


@dataclass
class Quiz:
    course: Course
    app: Flask
    codes: dict[str, str]

    def student(self, student="S001", app=None):
        return servers.Visitor(app or self.app).as_student(student, self.codes[student])


def _quiz(course):
    return Quiz(course, create_app(course), servers.set_quiz(course))


@pytest.fixture
def quiz(bare_course):
    """An exam for three students who have their codes, not yet opened."""
    return _quiz(bare_course)


@pytest.fixture
def any_quiz(no_bundled_bank, any_course):
    """The same, on each kind of database."""
    return _quiz(any_course)


@pytest.fixture(scope="module")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=servers.PATIENCE_MS)
    program = shutil.which("chromium") or pytest.fail("These tests need Chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()
