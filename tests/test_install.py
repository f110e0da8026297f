"""The wheel, built from the sdist, works in a clean environment far from the checkout."""

import os
import re
import subprocess
import sys
import urllib.request
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
ASCII_LOCALE = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def call(*command, **options):
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    place = tmp_path_factory.mktemp("with spaces")
    call(sys.executable, "-m", "build", "--outdir", place / "dist", ROOT)
    call(sys.executable, "-m", "venv", place / "env")
    scripts = place / "env" / ("Scripts" if os.name == "nt" else "bin")
    call(scripts / "python", "-m", "pip", "install", "--no-compile", *place.glob("dist/*.whl"))
    return scripts


@pytest.fixture
def course(tmp_path):
    (folder := tmp_path / "cours d'été").mkdir()
    environment = {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "EXAMWRIGHT_DB")}
    return {"cwd": folder, "env": environment | ASCII_LOCALE}


def test_the_demo_runs(installed, course):
    call(installed / "examwright", "demo", **course)
    [papers] = course["cwd"].rglob("papers.pdf")
    assert "Page 1 of" in call("pdftotext", papers, "-")


def test_the_package_is_typed_and_holds_the_whole_bank(installed, course):
    [package] = installed.parent.glob("**/site-packages/examwright")
    listed = call(installed / "examwright", "bank", "list", "--json", **course)
    assert (package / "py.typed").exists()
    assert listed.count('"id"') == len(list(ROOT.glob("question_templates/[!_]*/*.toml")))


def test_the_server_sends_its_pages_and_what_they_load(installed, course):
    command = [installed / "examwright", "serve", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, encoding="utf-8", **course) as server:
        try:
            found = (re.search(r"http://127\.0\.0\.1:\d+", line) for line in server.stdout)
            address = next(filter(None, found))[0]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            page = direct.open(address, timeout=60).read().decode()
            sheets = re.findall(r'href="(/[^"]+\.css[^"]*)"', page)
            assert sheets
            assert all(direct.open(address + each, timeout=60).read() for each in sheets)
        finally:
            server.terminate()
