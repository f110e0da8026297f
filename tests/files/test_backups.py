import os

import pytest

from examwright.files.backups import keeping_backup


def write(path, text):
    said = []
    with keeping_backup(path, said.extend):
        path.write_text(text)
    return said


def held(folder):
    return {each.name: each.read_text() for each in folder.iterdir()}


def test_every_edited_version_is_kept_and_named(tmp_path):
    path = tmp_path / "review.csv"
    path.write_text("a person's own")
    assert "review.backup-1.csv" in write(path, "ours")[0]
    path.write_text("filled in")
    assert "review.backup-2.csv" in write(path, "ours")[0]
    assert held(tmp_path) == {
        "review.csv": "ours",
        "review.backup-1.csv": "a person's own",
        "review.backup-2.csv": "filled in",
    }


def test_untouched_output_is_replaced_without_a_copy(tmp_path):
    path = tmp_path / "marks.csv"
    assert write(path, "first") + write(path, "second") == []
    assert held(tmp_path) == {"marks.csv": "second"}


def test_an_edit_that_keeps_the_time_and_the_size_is_still_seen(tmp_path):
    path = tmp_path / "marks.csv"
    write(path, "S1,0")
    status = path.stat()
    path.write_text("S1,2")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    write(path, "S1,0")
    assert held(tmp_path)["marks.backup-1.csv"] == "S1,2"


def test_a_failed_write_leaves_no_copy_and_the_file_is_still_guarded(tmp_path):
    path = tmp_path / "marks.csv"
    path.write_text("typed")
    with pytest.raises(KeyError), keeping_backup(path, pytest.fail):
        raise KeyError
    assert held(tmp_path) == {"marks.csv": "typed"}
    assert write(path, "ours")
