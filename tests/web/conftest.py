from dataclasses import dataclass
from functools import partial

import pytest
from flask import Flask
from werkzeug.security import generate_password_hash

from examwright.course.accounts import sign_ins
from examwright.course.folder import Course
from examwright.web.app import create_app
from tests.web import servers


@pytest.fixture(autouse=True)
def quick_passwords(monkeypatch, request):
    """Hashing a password at its real cost would take most of a test that is not about it."""
    if request.path.name != "test_auth.py":
        cheap = partial(generate_password_hash, method="pbkdf2:sha256:1")
        monkeypatch.setattr(sign_ins, "generate_password_hash", cheap)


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
