from pathlib import Path

import pytest

from examwright.course.exams import output_folder
from examwright.course.exams.output_folder import moving_files, staged
from examwright.errors import UserError

REPORT, FEEDBACK = Path("staff", "report.pdf"), Path("feedback")


def write(staging, text, students):
    for name in (REPORT, *(FEEDBACK / f"{each}.pdf" for each in students)):
        (staging.folder / name).parent.mkdir(exist_ok=True)
        (staging.folder / name).write_text(text)


def published(output):
    return {x.name: x.read_text() for x in output.rglob("*") if x.is_file()}


def test_two_commands_at_once_each_deliver_a_whole_set(tmp_path):
    with staged(tmp_path / "quiz") as slow:
        write(slow, "slow", "ab")
        with staged(tmp_path / "quiz") as quick:
            write(quick, "quick", "bc")
            quick.publish([REPORT], [FEEDBACK])
        slow.publish([REPORT], [FEEDBACK])
    assert published(tmp_path) == dict.fromkeys(("report.pdf", "a.pdf", "b.pdf"), "slow")


def test_a_failure_half_way_puts_the_earlier_files_back(tmp_path):
    with staged(tmp_path / "quiz") as staging:
        write(staging, "first", "ab")
        staging.publish([REPORT], [FEEDBACK])
    before = published(tmp_path)
    with pytest.raises(UserError, match="cannot be written"), staged(tmp_path / "quiz") as staging:
        write(staging, "second", "bc")
        staging.publish([REPORT, Path("staff", "never-written.pdf")], [FEEDBACK])
    assert published(tmp_path) == before


def test_files_are_moved_by_one_command_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr(output_folder, "WAIT_SECONDS", 0)
    with staged(tmp_path / "quiz") as staging:
        write(staging, "waiting", "a")
        with moving_files(tmp_path), pytest.raises(UserError, match="Another command"):
            staging.publish([REPORT], [FEEDBACK])
    assert not published(tmp_path)
