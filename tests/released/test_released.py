"""What each release stored still opens whole. A release's folder here is never edited."""

import json
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/examwright.sql"))
# Their wording may improve.
SENTENCES = ("reason",)


@pytest.fixture(params=RELEASES, ids=lambda path: path.name)
def release(request, folder):
    shutil.copytree(request.param, folder, dirs_exist_ok=True)
    return folder


@pytest.fixture
def stored(release):
    with closing(sqlite3.connect(release / "examwright.db")) as database:
        database.executescript((release / "examwright.sql").read_text("utf-8"))
    shutil.rmtree(release / "question_templates")
    return release


def like(now, then):
    """`now`, without the fields that have been added since."""
    if isinstance(then, dict):
        return {k: then[k] if k in SENTENCES else like(now[k], then[k]) for k in then}
    if isinstance(then, list):
        return [like(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.mark.parametrize("command", ["key", "results"])
def test_its_database_gives_the_same_key_and_marks(run, stored, command):
    then = json.loads((stored / f"{command}.json").read_text("utf-8"))
    assert like(json.loads(run(command, "old", "--json").stdout), then) == then


def test_its_exam_prints_again_with_the_same_numbers(run, stored):
    run("build", "blueprint.toml")
    command = ["pdftotext", "output/old/students/papers.pdf", "-"]
    text = " ".join(subprocess.check_output(command, encoding="utf-8").split())
    for row in json.loads((stored / "key.json").read_text("utf-8")):
        assert row["paper"] in text
        assert "u" not in row["givens"] or f"{row['givens']['u']['value']:g} m/s" in text


def test_its_templates_and_blueprint_still_build(run, release):
    run("bank", "check", "old")
    assert "3 papers of 12 marks" in run("build", "blueprint.toml", "--roster", "roster.csv").stdout
