import json
import sqlite3
from contextlib import closing
from typing import get_args

import pytest

from examwright.cli.commands import bank as commands
from examwright.course.bank.question_bank import Bank
from examwright.course.folder import open_course
from examwright.errors import UserError
from examwright.questions.model import Bloom, Difficulty, Kind
from tests.course.sample_course import blueprint, choice, ids, issue, numeric, put, written

BROKEN = numeric().replace('"F / A"', '"F * A"')


@pytest.fixture
def listed(run):
    def listed(*words):
        return {x["id"]: x for x in json.loads(run("bank", "list", "--json", *words).stdout)}

    return listed


@pytest.fixture
def bundle(no_bundled_bank):
    """A bundled bank of one template, own/a."""
    (no_bundled_bank / "own").mkdir()
    (no_bundled_bank / "own" / "a.toml").write_text(choice(), "utf-8")


def dump(folder):
    with closing(sqlite3.connect(folder / "examwright.db")) as database:
        return list(database.iterdump())


def test_the_database_appears_holding_the_bundled_bank(run, folder, listed):
    run("exams")
    with closing(sqlite3.connect(folder / "examwright.db")) as database:
        stored = {name for (name,) in database.execute("SELECT template_id FROM template_version")}
    assert "shafts/power-and-twist" in stored
    worked_out, remembered = listed(), listed()
    assert worked_out == remembered
    assert set(remembered) == stored


def test_what_is_listed_without_compiling_agrees_with_the_compiled_templates(folder):
    with open_course() as course:
        bank = Bank(course)
        listing = bank.listing()
    assert not listing.broken
    names = ("title", "topic", "kind", "bloom", "difficulty", "marks", "minutes", "few_variants")
    for summary in listing.summaries:
        template = bank.template(summary.id)
        assert [getattr(summary, x) for x in names] == [getattr(template, x) for x in names]
        assert summary.parts == len(template.parts)


def test_the_filters_offer_every_value():
    offered = (commands.KINDS, commands.BLOOM_LEVELS, commands.DIFFICULTIES)
    assert offered == tuple(map(get_args, (Kind, Bloom, Difficulty)))


def test_filters(no_bundled_bank, db, run, folder, listed):
    narrow = numeric(top='difficulty = "hard"\nfew_variants = "One size is made."')
    put(folder, n=narrow, c=choice(top='topic = "Metals"'), w=written(top='bloom = "remember"'))
    assert list(listed("--topic", "metals")) == ["own/c"]
    assert list(listed("--kind", "written", "--kind", "choice")) == ["own/c", "own/w"]
    assert list(listed("--bloom", "remember")) == list(listed("--search", "CREEP")) == ["own/w"]
    assert list(listed("--difficulty", "hard")) == list(listed("shear", "force")) == ["own/n"]
    assert listed("shear", "creep") == {}
    assert "[few variants: One size is made.]" in run("bank", "list").stdout
    assert "Did you mean 'metals'" in run("bank", "list", "--topic", "metls").stderr


def test_show(bundle, run, folder):
    put(folder, n=numeric())
    shown = json.loads(run("bank", "show", "own/n", "--json").stdout)
    force = shown["givens"]["F"]["value"]
    assert shown["steps"][0]["value"] == pytest.approx(force / 7)
    said = " ".join(run("bank", "show", "own/n").stdout.split())
    assert f"A force of {force:g} N" in said
    assert "Solution of part 'tau'" in said
    assert "Did you mean 'own/n'" in run("bank", "show", "n", ok=False).stderr


def test_the_courses_files_override_and_are_never_stale(bundle, folder, listed):
    for marks in (4, 5):
        put(folder, a=numeric(marks))
        assert (listed()["own/a"]["marks"], listed()["own/a"]["origin"]) == (marks, "course")
    (folder / "question_templates" / "own" / "a.toml").unlink()
    assert (listed()["own/a"]["kind"], listed()["own/a"]["origin"]) == ("choice", "bundled")


@pytest.mark.parametrize("broken", [BROKEN, "title = "], ids=["units", "toml"])
def test_a_broken_file_is_never_stood_in_for(bundle, bare_course, run, folder, listed, broken):
    put(folder, a=numeric(), b=choice(top='topic = "other"'))
    listed()
    put(folder, a=broken)
    before = dump(folder)
    assert list(listed()) == ["own/b"]
    assert "a.toml" in run("bank", "list").stderr
    assert "a.toml" in run("bank", "show", "own/a", ok=False).stderr
    for question in ('use = "own/a"', 'pick = { kind = "choice" }'):
        with pytest.raises(UserError, match=r"a\.toml"):
            issue(bare_course, blueprint(question))
    assert dump(folder) == before
    assert ids(issue(bare_course, blueprint('pick.topic = "other"')).forms[0]) == ["own/b"]


def test_an_added_template_follows_its_file_and_outlives_it(bundle, db, run, folder, listed):
    path = folder / "statics" / "beam.toml"
    path.parent.mkdir()
    path.write_text(numeric(3), "utf-8")
    assert run("bank", "add", path).stdout == "Added statics/beam\n"
    assert run("bank", "add", "statics").stdout == "Unchanged statics/beam\n"
    path.write_text(numeric(4), "utf-8")
    assert listed()["statics/beam"]["marks"] == 4
    path.write_text(BROKEN, "utf-8")
    assert "as it was when added" in run("bank", "show", "statics/beam").stderr
    with open_course(db) as course, pytest.raises(UserError, match=r"beam\.toml"):
        issue(course, blueprint('use = "statics/beam"'))
    path.unlink()
    assert listed()["statics/beam"]["marks"] == 4
    run("bank", "remove", "statics/beam")
    assert list(listed()) == ["own/a"]
    assert "bundled" in run("bank", "remove", "own/a", ok=False).stderr


@pytest.mark.parametrize("bad", [BROKEN, numeric(top='require = "F < 0"')], ids=["load", "draw"])
def test_add_stores_all_or_nothing(bundle, run, folder, listed, bad):
    (folder / "good.toml").write_text(numeric(), "utf-8")
    (folder / "bad.toml").write_text(bad, "utf-8")
    listed()
    before = dump(folder)
    assert "bad.toml" in run("bank", "add", "good.toml", "bad.toml", ok=False).stderr
    assert (
        "cannot be a template's id" in run("bank", "add", "good.toml", "--id=../x", ok=False).stderr
    )
    assert dump(folder) == before
    assert "place of the bundled" in run("bank", "add", "good.toml", "--id", "own/a").stderr
    assert listed()["own/a"]["kind"] == "numeric"
