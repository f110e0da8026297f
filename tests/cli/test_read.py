import json


def test_it_shows_how_a_text_is_taken(run):
    assert run("read", "--unit", "N*m", "--", "1.2", "kNm").stdout == "1.2 kN·m = 1200 N·m\n"
    assert "ambiguous: The comma in 1,234" in run("read", "--unit", "mm", "--", "1,234").stdout


def test_a_value_and_a_refusal_both_succeed_as_json(run, folder):
    def read(*words):
        return json.loads(run("read", "--json", "--unit", "mm", *words).stdout)

    assert read("--", "-4.25 cm") == {"value": -42.5}
    assert read("--", "") == {"refused": "blank"}
    assert read("--decimal-mark", ",", "--", "1,234") == {"value": 1.234}
    assert not list(folder.iterdir())


def test_it_follows_the_courses_decimal_mark(run, folder):
    (folder / "examwright.toml").write_text('decimal_mark = ","', "utf-8")
    assert run("read", "--", "1,234").stdout == "1.234\n"


def test_a_bad_unit_is_the_users_error(run):
    assert "Write 'N*m'" in run("read", "--unit", "Nm", "--", "1", ok=False).stderr
