import json

import openpyxl
import pytest


@pytest.fixture
def sheet_path(run, folder):
    (folder / "t.toml").write_text(
        'id = "t"\ntitle = "Test"\n[[section]]\n'
        '[[section.question]]\nuse = "shafts/power-and-twist"',
        "utf-8",
    )
    (folder / "r.csv").write_text("id,name\n007,=Ada()\n008,Bo Birch", "utf-8")
    run("build", "t.toml", "--roster", "r.csv")
    return folder / "output" / "t" / "staff" / "responses.xlsx"


def test_the_sheet_from_build_is_ready_to_fill_in_and_grade(run, sheet_path):
    book = openpyxl.load_workbook(sheet_path)
    header, ada, _ = book.active.iter_rows()
    key = json.loads(run("key", "t", "--json").stdout)[0]
    assert [cell.value for cell in header[:4]] == ["id", "name", "paper", key["item"]]
    assert "(N·m)" in header[3].number_format
    assert [(cell.value, cell.data_type) for cell in ada[:2]] == [("007", "s"), ("=Ada()", "s")]
    assert {cell.number_format for cell in ada} == {"@"}

    ada[3].value = str(key["value"])
    book.save(sheet_path)
    graded = json.loads(run("grade", "t", sheet_path, "--json").stdout)
    assert {each["student"] for each in graded} == {"007"}
    assert [each["verdict"] for each in graded[:2]] == ["correct", "blank"]
