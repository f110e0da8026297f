import os

import pytest
from click.testing import CliRunner
from hypothesis import settings

from examwright.cli.main import cli

pytest_plugins = ["tests.databases"]

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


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
