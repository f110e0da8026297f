import math
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from examwright.errors import UserError
from examwright.files import bundled
from examwright.formulas.formula import compile_formula
from examwright.formulas.functions import ALL_NAMES, ENTRIES, FUNCTIONS
from examwright.formulas.parser import parse_quantity
from examwright.formulas.substitution import substitute
from examwright.formulas.typesetter import typeset
from examwright.formulas.units import parse_unit
from examwright.questions.template_file.attachments import read_table

REFERENCE = (Path(__file__).parents[2] / "docs/templates.md").read_text(encoding="utf-8")
DOCUMENTED = re.findall(r"^\| `(\w+\(.*\))` \| `(.*)` \|$", REFERENCE, re.MULTILINE)
TABLES = {
    path.stem: read_table(path.stem, path.read_text(encoding="utf-8"))
    for path in (bundled.TEMPLATES / "_tables").glob("*.toml")
}
NAMES = {
    "P": (60, "kW"),
    "N": (150, "rpm"),
    "d": (70, "mm"),
    "F": (2, "kN"),
    "share": (25, "percent"),
    "theta": (30, "deg"),
    "hot": (80, "degC"),
    "cold": (20, "degC"),
    "lambda": (500, "nm"),
}


def value(text, unit="", numbers_in=None):
    units = {name: parse_unit(spelling) for name, (_, spelling) in NAMES.items()}
    result = None if unit is None else parse_unit(unit)
    formula = compile_formula(text, units, result, TABLES, numbers_in)
    values = {name: np.array([float(number)]) for name, (number, _) in NAMES.items()}
    return np.ravel(formula.evaluate(values))[0]


EXAMPLES = {each.name: each.example for each in ENTRIES}
EXAMPLES |= {name: x for each in FUNCTIONS.values() for name, x in each.aliases.items()}


@pytest.mark.parametrize("name", ALL_NAMES)
def test_a_functions_example_is_checked_worked_out_and_typeset(name):
    text, gives = EXAMPLES[name]
    expected = parse_quantity(gives)
    formula = compile_formula(text, {}, expected.unit, TABLES)
    result = np.atleast_1d(formula.evaluate({}))
    assert text.startswith(f"{name}(")
    assert result[0] == pytest.approx(expected.value, rel=1e-9, abs=0)
    for mathml in (typeset(formula.tree, {}), substitute(formula, {}, result).numbers):
        assert "".join(ElementTree.fromstring(mathml).itertext())


def test_the_reference_shows_every_example():
    assert sorted(DOCUMENTED) == sorted(EXAMPLES.values())


def test_only_its_entry_names_a_function():
    package = Path(__file__).parents[2] / "src/examwright/formulas"
    code = "".join(path.read_text(encoding="utf-8") for path in package.glob("*.py"))
    assert [name for name in ALL_NAMES if f'"{name}"' in code] == []


@given(st.integers(0, 1000), st.integers(0, 1000))
def test_combinations_are_right_where_a_factorial_would_overflow(n, k):
    expected = math.comb(n, k) if k <= n else math.nan
    rel = 0 if expected < 1e12 else 1e-12
    assert value(f"comb({n}, {k})") == pytest.approx(expected, rel=rel, abs=0, nan_ok=True)


@pytest.mark.parametrize(
    ("text", "unit", "numbers_in", "expected"),
    [
        ("F * d", "N*m", None, 140),
        ("F * (1 + share)", "kN", None, 2.5),
        ("d / '1 m'", "percent", None, 7),
        ("P / (2 * pi * turns(N))", "N*m", None, 3819.718634),
        ("60 * P / (2 * pi * N)", "N*m", {"P": "W", "N": "rpm"}, 3819.718634),
        ("N", "rad/s", None, 15.70796327),
        ("6 * sqrt(d)", "mm", {"d": "mm"}, 50.19960159),
        ("asin(d / 140)", "deg", {"d": "mm"}, 30),
        ("d * theta", "mm", None, 36.65191429),
        ("hot - cold", "delta_degC", None, 60),
        ("(hot + cold) / 2", "degC", None, 50),
        ("hot", "degF", None, 176),
        ("2 * lambda", "um", None, 1),
        ("d if F > '1 kN' and not share > 0.5 else 0", "cm", None, 7),
        ("1 if '69 mm' < d <= '0.07 m' else 0", "", None, 1),
        ("0.3 - 0.1 - 0.2", "", None, 0),
        ("N", "Hz", None, 2.5),
        ("N", "1/min", None, 150),
        ("N * '1000 hour'", "Mrev", None, 9),
        ("turns('3 krpm')", "Hz", None, 50),
        ("'2 um/cycle' * '3e4 cycles'", "mm", None, 60),
        ("d / '10 mm'", "turns", None, 7),
        ("d**4", "cm⁴", None, 2401),
        ("2 * asin(d / 140)", "deg", {"d": "mm"}, 60),
        ("sin(theta * pi / 180)", "", {"theta": "deg"}, 0.5),
        ("d / 1000", "mm", None, 0.07),
        ("1 - share", "percent", None, 75),
        ("hot * '2 bar' / '1 bar'", "degC", None, 433.15),
        ("('1 kg' * hot + '3 kg' * cold) / '4 kg'", "degC", None, 35),
        ("round(7 / 2) + 7 // 2", "", None, 7),
    ],
)
def test_units_convert(text, unit, numbers_in, expected):
    assert value(text, unit, numbers_in) == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("text", "unit", "words"),
    [
        ("d * d", "mm", "declared in mm but its formula gives mm^2"),
        ("d + F", "mm", "adds or subtracts mm and kN"),
        ("2 * d + 13", "mm", "'13 mm'"),
        ("sin(d)", "", "sin() needs a plain number"),
        ("up(d)", "mm", "what to round to"),
        ("P / (2 * pi * N)", "N*m", "turns(N)"),
        ("60 * P / (2 * pi * N)", "N*m", "turns(N)"),
        ("2 * pi * N / 60", "rad/s", "turns(N)"),
        ("P / N", "N*m", "turns(N)"),
        ("F * (1 + share / 100)", "kN", "twice"),
        ("100 * d / '1 m'", "percent", "twice"),
        ("sin(theta * pi / 180)", "", "twice"),
        ("atan(1) * 180 / pi", "deg", "twice"),
        ("'1 kg' * (hot - cold) / '2 kg'", "degC", "difference"),
        ("'12e-6 1/K' * d * hot", "mm", "counted from absolute zero"),
        ("90 - theta", "deg", "Write '90 deg'"),
        ("sin(180 - 2 * asin(share))", "", "Write '180 deg'"),
        ("d * sin(30)", "mm", "Write '30 deg'"),
        ("360 / (d / '5 mm')", "deg", "Write '360 deg'"),
        ("20 if F > '1 kN' else 14.5", "deg", "Write '20 deg'"),
        ("theta < 60", None, "Write '60 deg'"),
        ("ceil(theta)", "deg", "round it as radians"),
        ("100 - share", "percent", "Write '100 percent'"),
        ("share < 80", None, "Write '80 percent'"),
        ("d / 1000", "m", "conversion factor"),
        ("F * 10**3 / (pi * d**2 / 4)", "MPa", "conversion factor"),
        ("F * 1000 / (d / 1000)**2", "Pa", "conversion factor"),
        ("radians(30)", "", "Leave it out"),
        ("hot - cold", "degC", "difference"),
        ("hot", "delta_degC", "gives a temperature"),
        ("max(hot, 0)", "degC", "'0 degC'"),
        ("thetta", "deg", "Did you mean 'theta'?"),
        ("sqr(4)", "", "Did you mean 'sqrt'?"),
        ("d ^ 2", "mm**2", "**"),
        ("d > '1 mm'", "", "true or false"),
        ("d", None, "not a condition"),
        ("lookup('metric-thread', 'd', core=d)", "mm", "Did you mean 'metric-threads'?"),
        ("lookup('metric-threads', 'd', core=F)", "mm", "is in mm but is searched for kN"),
        ("lookup('metric-threads', 'd', pitch=d)", "mm", "does not rise"),
        ("F * '1 Nm'", "", "N*m"),
    ],
)
def test_a_wrong_formula_is_refused_with_its_cause(text, unit, words):
    with pytest.raises(UserError, match=re.escape(words)):
        value(text, unit)


def test_a_plain_number_of_degrees_is_kept_out_of_a_sine():
    with pytest.raises(UserError, match="out of numbers_in"):
        value("d * sin(theta / 2)", "mm", {"d": "mm", "theta": "deg"})


@pytest.mark.parametrize(("source", "target"), [("Hz", "rad/s"), ("rad/s", "kHz")])
def test_a_frequency_never_passes_for_an_angular_speed(source, target):
    with pytest.raises(UserError, match="needs a 2 pi"):
        compile_formula("x", {"x": parse_unit(source)}, parse_unit(target))


@pytest.mark.parametrize(
    "text",
    [
        "__import__('os').system('true')",
        "d.__class__",
        "[1][0]",
        "(lambda: 1)()",
        "[x for x in (1,)]",
        "(x := 1)",
        "1 << 10**9",
        "(" * 500 + "1" + ")" * 500,
        "-" * 1500 + "1",
        "1" + "+1" * 900,
        "9" * 400,
        "'1 m**9**9**9'",
        "'1 9**999999999'",
        "root(a, root(b, root(c, c == b, 0, 1) == a, 0, 1) == 0.5, 0, 1)",
    ],
)
def test_anything_but_arithmetic_is_refused(text):
    with pytest.raises(UserError):
        value(text)


@pytest.mark.parametrize(
    "text",
    [
        "9**9**9",
        "sqrt(-1)",
        "factorial(2.5)",
        "factorial(10**9)",
        "1 / 0",
        "tan('90 deg')",
        "root(x, x**2 == -1, 0, 5)",
        "root(x, 1 / (x - 1) == 0, 0, 3)",
        "interpolate('tolerance-grades', 'multiple', grade=17)",
        "lookup('tolerance-grades', 'multiple', grade=16.01)",
        "lookup_down('tolerance-grades', 'multiple', grade=4.99)",
        "sum_over(k, k, 1, 10**9)",
        "1 if sqrt(-1) > 0 else 2",
    ],
)
def test_what_has_no_answer_is_not_a_number(text):
    assert not np.isfinite(value(text))


@given(st.integers(1, 5000), st.sampled_from(["0.1", "0.5", "0.25", "2", "5"]))
def test_rounding_leaves_an_exact_multiple_alone(count, multiple):
    exact = count * float(multiple)
    noisy = f"cbrt(('{multiple} mm' * {count})**3)"
    for rule in ("up", "down", "nearest"):
        assert value(f"{rule}({noisy}, '{multiple} mm')", "mm") == pytest.approx(exact)
    above = value(f"up({noisy} * 1.000001, '{multiple} mm')", "mm")
    assert above == pytest.approx(exact + float(multiple))


TOKENS = [*NAMES, *ALL_NAMES, *"+ - * / ** % ( ) ( ) , < == if else and not 0 2 1e308 pi".split()]
TOKENS += ["'5 mm'", "'1 degC'", "'metric-threads'", "'d'", "core=", "'", "\0", "é"]
TREES = st.recursive(
    st.sampled_from([*NAMES, "0", "2", "1e300", "pi", "'5 mm'"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from("+ - * / ** % <".split()), inner)
        | st.builds("{}({})".format, st.sampled_from(ALL_NAMES), inner)
        | st.builds("{}({}, {})".format, st.sampled_from(ALL_NAMES), inner, inner)
    ),
)


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(TOKENS), max_size=12).map(" ".join) | st.text() | TREES)
def test_any_text_is_a_number_or_a_clear_error(text):
    try:
        assert isinstance(value(text), float)
    except UserError as error:
        assert error.cause
