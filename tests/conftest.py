import os
import shutil
from random import Random
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from examwright.cli.main import cli
from examwright.questions.variants import allocation

pytest_plugins = ["tests.databases"]

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    # Neither of these says anything about the code on a busy machine.
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


# What `make quick` leaves out, besides whatever needs a browser or PostgreSQL.
SLOW = (
    *("test_docs.py", "test_install.py", "bank/", "cli/", "web/", "store/"),
    *("course/bank/", "course/drills/", "course/exams/", "course/test_printed_whole.py"),
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        needs_program = {"chromium", "postgres_server"} & set(item.fixturenames)
        on_postgres = hasattr(item, "callspec") and item.callspec.params.get("db") == "postgresql"
        if needs_program or on_postgres or item.nodeid.removeprefix("tests/").startswith(SLOW):
            item.add_marker(pytest.mark.slow)
    # Files with slow tests go first, so that no core is left waiting for one at the end.
    slow_files = {item.path for item in items if item.get_closest_marker("slow")}
    items.sort(key=lambda item: item.path not in slow_files)


@pytest.hookimpl(tryfirst=True)
def pytest_runtest_setup(item):
    """Where the product draws a seed for itself, a test gets the same ones on every run.

    This is no fixture, because it must also come before those that serve a whole module.
    """
    seeds = Random(item.nodeid)
    allocation.secrets = SimpleNamespace(token_hex=lambda size: seeds.randbytes(size).hex())


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skipped test is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty course folder, made the working folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("EXAMWRIGHT_DB", raising=False)
    return tmp_path


@pytest.fixture
def run(folder):
    """Run a command in the course folder and check that it succeeds, or with `ok=False` fails."""

    def run(*arguments, ok=True, input=None):
        words = [str(each) for each in arguments]
        result = CliRunner().invoke(cli, words, input=input, catch_exceptions=False)
        assert (result.exit_code == 0) == ok, result.output
        return result

    return run


@pytest.fixture(scope="session")
def chromium():
    from playwright.sync_api import expect, sync_playwright

    from tests.web.servers import PATIENCE_MS

    expect.set_options(timeout=PATIENCE_MS)
    program = shutil.which("chromium") or pytest.fail("These tests need Chromium on the PATH.")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        yield browser
        browser.close()
