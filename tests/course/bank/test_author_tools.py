import json

import pytest

from examwright.files import bundled

SHAFT = "shafts/power-and-twist"


@pytest.fixture
def starter(run, folder):
    run("bank", "new", "motion/stopping")
    return folder / "question_templates/motion/stopping.toml"


@pytest.mark.parametrize("kind", ["numeric", "choice", "written"])
def test_a_new_template_passes_and_is_of_its_kind(run, kind):
    run("bank", "new", "motion/first", "--kind", kind)
    assert "0 fault(s), 0 warning(s)" in run("bank", "check", "motion/first").stdout
    [listed] = json.loads(run("bank", "list", "--topic", "motion", "--json").stdout)
    assert listed["kind"] == kind


@pytest.mark.parametrize("name", ["motion/stopping", SHAFT, "../outside", "/tmp/outside", "_a/b"])
def test_a_new_template_overwrites_nothing_and_stays_in_its_folder(run, starter, folder, name):
    starter.write_text("mine", "utf-8")
    run("bank", "new", name, ok=False)
    assert list((folder / "question_templates").rglob("*.toml")) == [starter]
    assert starter.read_text("utf-8") == "mine"


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ('"v * t"', '"v * t * t"', "declared in m but"),
        ("s = 56", "s = 57", "it says s = 57, but the steps give 56"),
        ("v = 72, ", "", "does not set the given 'v'"),
        ("{{ t }}", "a moment", "needs the given 't', but the student is never shown it"),
        ("[given]", "[given]\nspare = 3", "'spare' is never used"),
        ("150 m", "1 m", "require line \"s < '1 m'\""),
        ('# tolerance = "2%"', 'tolerance = "0.01%"', "marks honest rounding wrong"),
        ("$a$", r"$\acel$", "acel"),
        ("[given]", "[[figure]]\nalt = 'x'\nsize = [9, 9]\ndraw = '<g>'\n[given]", "figure"),
    ],
)
def test_the_check_fails_on_a_fault(run, starter, old, new, fault):
    starter.write_text(starter.read_text("utf-8").replace(old, new), "utf-8")
    assert fault in run("bank", "check", starter, ok=False).stdout


def test_the_check_counts_variants_and_gives_each_answers_range(run, starter):
    text = starter.read_text("utf-8").replace("to = 120", "to = 42").replace("to = 8", "to = 4.2")
    starter.write_text(text.replace("s < '150 m'", "t < '1.5 s'"), "utf-8")
    [found] = json.loads(run("bank", "check", "motion", "--json").stdout)
    assert (found["variants"], found["variants_exact"]) == (2 * 6 * 2, True)
    assert found["require_passes"] == pytest.approx(6 / 7)
    assert found["answers"]["s_react"]["high"] == pytest.approx(42 / 3.6 * 1.2)
    assert "Only 24 variants" in found["warnings"][0]


def test_an_exported_template_can_be_edited_and_is_then_not_overwritten(run, folder):
    run("bank", "export", "gears/lewis-module")
    path = folder / "question_templates/gears/lewis-module.toml"
    assert path.read_bytes() == (bundled.TEMPLATES / "gears/lewis-module.toml").read_bytes()
    table = folder / "question_templates/_tables/gear-modules-preferred.toml"
    table.write_text(table.read_text("utf-8").replace(" 10,", " 9.5,"), "utf-8")
    listed = json.loads(run("variants", "gears/lewis-module", "-n", 500, "--json").stdout)
    assert {each["answers"]["m"]["value"] for each in listed} & {9.5, 10} == {9.5}
    (other := folder / "other/gears/lewis-module.toml").parent.mkdir(parents=True)
    other.write_text("mine", "utf-8")
    assert "--force" in run("bank", "export", "gears", "-o", "other", ok=False).stderr
    assert list((folder / "other").rglob("*.*")) == [other]


def test_solve_takes_givens_in_any_unit(run):
    settings = ["P=60000 W", "N=2.5 Hz", "overload=25", "tau_allow=60", "L=2500 mm", "G=80"]
    solved = json.loads(run("solve", SHAFT, "--json", *(f"--set={x}" for x in settings)).stdout)
    assert solved["givens"]["N"] == {"value": pytest.approx(150), "unit": "rpm"}
    assert solved["answers"]["theta"] == {"value": pytest.approx(2.752131), "unit": "deg"}


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("tau=60", "has no given 'tau'"),
        ("P", "gives no value"),
        ("P=12,5", "not a quantity"),
        ("P=nan", "not a quantity"),
        ("P=3 kg", "does not convert"),
        ("N=0", "'T_mean' has no finite value"),
    ],
)
def test_solve_refuses_a_bad_setting(run, setting, message):
    assert message in run("solve", SHAFT, "--set", setting, ok=False).stderr


def test_variants_differ_repeat_for_a_seed_and_agree_with_solve(run):
    first, again = (run("variants", SHAFT, "-n", 300, "--seed", 7, "--json") for _ in range(2))
    listed = json.loads(first.stdout)
    assert first.stdout == again.stdout
    assert len({json.dumps(each["givens"]) for each in listed}) == 300
    settings = (f"--set={name}={x['value']}" for name, x in listed[-1]["givens"].items())
    assert json.loads(run("solve", SHAFT, "--json", *settings).stdout) == listed[-1]
