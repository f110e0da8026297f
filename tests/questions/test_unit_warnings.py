import pytest

from examwright.course.exams.blueprints import blueprint_from_text
from examwright.course.exams.build import BuildOptions, build_exam
from examwright.questions.checks.template_check import check
from tests.course import sample_course


def question(formula, unit, own, text="It is {{ x }}."):
    return f"""
    text = "{text} {{{{ c }}}} {{{{ T }}}}"
    given.x = {{ from = 11, to = 40, unit = "{own}" }}
    given.c = "4.2 kJ/(kg*K)"
    given.T = "15 degC"
    [[step]]
    name = "y"
    formula = "{formula}"
    unit = "{unit}"
    ask = "y?"
    """


def doubted(template):
    report = check(template)
    return [x for x in report.faults + report.warnings if "radians" in x or "absolute zero" in x]


@pytest.mark.parametrize(
    ("asked", "says"),
    [
        (("sin(x)", "", ""), "as radians"),
        (("2 / tan(x / 2)", "", ""), "as radians"),
        (("c * x", "kJ/kg", "degC"), "delta_degC"),
        (("'25 W/K' * x / 2", "W", "degF"), "delta_degF"),
        (("T + x", "K", "degC", "It is warmed by {{x}}."), "delta_degC"),
        (("x / '2 mm'", "K/m", "degC", "There is a drop of $t$ = {{ x }}."), "delta_degC"),
    ],
)
def test_a_unit_that_was_probably_not_meant_is_pointed_out(load, asked, says):
    [warning] = doubted(load(question(*asked)))
    assert warning.startswith("The given 'x'")
    assert says in warning


@pytest.mark.parametrize(
    "asked",
    [
        ("sin(x)", "", "deg"),
        ("sin(x / 20)", "", "rad"),
        ("sin(pi / x)", "", ""),
        ("sin('180 deg' / x)", "", ""),
        ("cos(atan(x))", "", ""),
        ("c * x", "kJ/kg", "delta_degC", "It is warmed by {{ x }}."),
        ("c * (x - T)", "kJ/kg", "degC"),
        ("(c * x + c * T) / (2 * c)", "degC", "degC"),
        ("'100 kPa' / (c * x)", "kg/m**3", "degC"),
    ],
)
def test_a_unit_that_is_plainly_meant_is_left_alone(load, asked):
    assert not doubted(load(question(*asked)))


def test_building_points_it_out_to_an_author_who_never_checked(bare_course):
    course = bare_course
    sample_course.put(course.folder, slope=f'title = "Slope"{question("sin(x)", "", "")}')
    blueprint = blueprint_from_text(course, sample_course.blueprint('use = "own/slope"'))
    built = build_exam(course, blueprint, 2, BuildOptions(seed="1"))
    assert any(each.startswith("own/slope: The given 'x' has no unit") for each in built.warnings)
