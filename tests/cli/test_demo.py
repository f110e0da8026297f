import json
from pathlib import Path


def test_the_demo_does_the_whole_job_apart_from_the_users_own_course(run, folder, monkeypatch):
    monkeypatch.setenv("EXAMWRIGHT_DB", "mine.db")
    Path("output/demo").mkdir(parents=True)
    Path("output/demo/examwright.db").write_text("left by an earlier run", "utf-8")
    Path("output/demo/responses.csv").write_text("typed by somebody", "utf-8")
    shown = run("demo").stdout
    assert Path("output/demo/responses.backup-1.csv").read_text("utf-8") == "typed by somebody"
    for words in ("follow-through", "known mistake", "review", "absent", "Possible copying"):
        assert words in shown
    named = [line.split()[0] for line in shown.splitlines() if line.startswith("output")]
    assert len(named) == 7
    assert all(Path(each).exists() for each in named)
    assert len(list(Path("output/demo/feedback").iterdir())) == 29
    assert [each.name for each in folder.iterdir()] == ["output"]
    rows = json.loads(run("--db", "output/demo/examwright.db", "results", "demo", "--json").stdout)
    assert len(rows) == 30
    assert [row["student"] for row in rows if row["flags"]] == ["S018"]


def test_it_leaves_an_exam_called_demo_alone(run, folder):
    Path("output/demo/staff").mkdir(parents=True)
    assert "an exam of your own" in run("demo", ok=False).stderr
