import json
import re
import signal
import subprocess
import sys
from types import SimpleNamespace

import pytest

from examwright.course.drills import drill
from tests.course.drills.sample_drills import BEAM, EVERY_KIND
from tests.course.sample_course import choice, put, written


@pytest.fixture
def own(folder, no_bundled_bank):
    put(folder, beam=BEAM)


def forces(output):
    return [int(each) for each in re.findall(r"A force of (\d+)", output)]


def progress(run):
    return {each["topic"]: each for each in json.loads(run("drill", "--progress", "--json").stdout)}


def pdf_pages(path):
    done = subprocess.run(["pdftotext", path, "-"], capture_output=True, check=True)
    return done.stdout.decode().split("\f")


def test_a_piped_drill_is_marked_and_remembered(run, own, monkeypatch):
    stopped = drill.utc_now()
    monkeypatch.setattr(drill, "datetime", SimpleNamespace(now=lambda zone: stopped))
    [force] = forces(run("drill", "--seed", 4, input="").stdout)
    typed = f"\ufeff?\r\n12,500\r\n\r\n{2 * force / 7:.4g}\r\n{force / 7:.4g} MPa"
    said = run("drill", "--seed", 4, "-n", 1, input=typed.encode()).stdout
    expected = [
        "Hint 1 of 2. Twice the force",
        "Not counted. The comma",
        "Wrong: 0 of 2 marks",
        "The two was forgotten.",
        "Follow-through: 2 of 2 marks",
        "Worked solution",
        "You scored 2 of 4 marks, with 1 hint",
        "due again in 10 minutes",
    ]
    assert re.search(".*".join(map(re.escape, expected)), said, re.DOTALL), said
    topic = progress(run)["own"]
    assert (topic["mastery"], topic["tries"], topic["drilled"][0]["marks"]) == (0.5, 1, 2)
    assert re.search(r"own +50% #{10}\.{10} +1 of 1 +1 +in 10", run("drill", "--progress").stdout)
    assert "Nothing is due." in run("drill", "--due").stdout


def test_a_seed_repeats_a_run_whatever_was_drilled_before(run, own):
    seeded = [
        forces(run("drill", "--seed", 1, "-n", 3, input="solution\n" * 9).stdout) for _ in "ab"
    ]
    assert seeded[0] == seeded[1] and len(set(seeded[0])) == 3
    assert not set(seeded[0]) & set(forces(run("drill", input="solution\n" * 3).stdout))


@pytest.mark.parametrize("leaving", ["", "quit\n", "q\n", "next\n"])
def test_leaving_keeps_a_try_that_is_half_done(run, own, leaving):
    first = run("drill", "-n", 1, input=f"1\n{leaving}").stdout
    assert progress(run)["own"]["tries"] == 0
    second = run("drill", "-n", 1, input="0.5\n").stdout
    assert forces(second) == forces(first)
    assert "Follow-through" in second and "Going on from where you left it" in second


def test_ctrl_c_leaves_cleanly_with_progress_kept(run, folder):
    command = [sys.executable, "-u", "-m", "examwright", "drill", "shafts/power-and-twist"]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)

    def heed_interrupts():  # a test run that was started in the background ignores them
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(command, preexec_fn=heed_interrupts, **pipes) as process:
        process.stdin.write(b"solution\n")
        process.stdin.flush()
        assert any(b"Question 2" in line for line in process.stdout)
        process.send_signal(signal.SIGINT)
        assert (process.wait(120), process.stderr.read()) == (0, b"")
        assert b"1 question done" in process.stdout.read()
    assert progress(run)["shafts"]["tries"] == 1


def test_every_kind_of_part_is_asked_in_the_terminal(run, folder, own):
    put(folder, every=EVERY_KIND)
    typed = "s\nskip\nIron\nAsh, Elm\nAB\nABC\nIt is slow\n3\n1, 2 = 1.5\n"
    said = run("drill", "own/every", "-n", 1, input=typed).stdout
    assert said.count("Correct: 1 of 1 mark") >= 2
    assert "2 letters for 3 entries" in said
    assert said.index("> It is slow") < said.index("Slow strain") < said.index("2.5 of 3 marks")


def test_input_that_never_makes_sense_ends_the_drill(run, own):
    assert "could not be used" in run("drill", input="y\n" * 999, ok=False).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["drill", "onw/beam"], "Did you mean 'own/beam'"),
        (["drill", "--progress", "zzz"], "The topics are: own"),
        (["drill", "--kind", "written"], "no question to give"),
        (["drill", "--json"], "goes with --progress"),
        (["practice", "-n", 201], "1 to 200"),
        (["practice", "-o", "set.txt"], "End the name in .pdf"),
        (["bank", "withhold", "own/beam", "own/bean"], "Did you mean 'own/beam'"),
        (["bank", "withhold", "--undo", "own/beam"], "is not withheld"),
    ],
)
def test_a_mistake_is_explained_and_changes_nothing(run, folder, own, words, message):
    assert message in run(*words, ok=False).stderr
    assert not (folder / "output").exists()
    assert json.loads(run("bank", "withhold", "--json").stdout) == []


def test_withholding_shows_in_the_bank_and_can_be_undone(run, folder, own):
    def withheld():
        return [x["id"] for x in json.loads(run("bank", "list", "--json").stdout) if x["withheld"]]

    put(folder, iron=choice(top='topic = "Secret"'))
    run("bank", "withhold", "own/beam", "secret")
    put(folder, later=written(top='topic = "Secret"'))
    assert withheld() == ["own/beam", "own/iron", "own/later"]
    assert "[withheld from drills]" in run("bank", "list").stdout
    assert "own/beam" not in run("drill", "own/bean", ok=False).output
    assert "whole of its topic" in run("bank", "withhold", "--undo", "own/iron", ok=False).stderr
    run("bank", "withhold", "--undo", "Secret")
    assert withheld() == ["own/beam"]
    assert run("bank", "withhold").stdout.split() == ["Kind", "Name", "template", "own/beam"]


def test_a_practice_set_has_its_answers_and_solutions_at_the_back(run, folder, own):
    put(folder, iron=choice(), creep=written())
    path = run("practice", "own", "-n", 5, "--seed", 1).stdout.strip()
    front, *back = pdf_pages(path)
    assert len(set(forces(front))) == 3
    assert front.count("Which is a metal?") == front.count("Define creep.") == 1
    for answer in [*(f"{each / 7:.4g}" for each in forces(front)), "Slow strain", "Direct stress"]:
        assert answer in "".join(back) and answer not in front
    run("practice", "own", "-n", 5, "--seed", 1, "-o", "my set.pdf")
    assert pdf_pages("my set.pdf") == [front, *back]
    assert "only 1 different" in run("practice", "own/iron", "-n", 2).stderr
