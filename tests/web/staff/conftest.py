"""The tests here sign in as an instructor, and are not about signing in."""

from functools import partial

import pytest
from werkzeug.security import generate_password_hash

from examwright.course.accounts import sign_ins


@pytest.fixture(autouse=True)
def quick_passwords(monkeypatch):
    """Setting and checking a password at its real cost would take most of a test's time."""
    cheap = partial(generate_password_hash, method="pbkdf2:sha256:1")
    monkeypatch.setattr(sign_ins, "generate_password_hash", cheap)
