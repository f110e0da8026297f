import re

import numpy as np
import pytest

from examwright.errors import UserError
from examwright.formulas.formula import compile_formula
from examwright.formulas.latex import default_symbol, latex_to_mathml
from examwright.formulas.numbers import format_result
from examwright.formulas.parser import parse
from examwright.formulas.substitution import substitute
from examwright.formulas.typesetter import symbol_piece, typeset
from examwright.formulas.units import parse_unit
from examwright.text.slots import Slotted
from tests.formulas.calculator import is_printed_as, key_in

UNITS = {
    "P": "kW",
    "N": "rpm",
    "T": "N*m",
    "tau": "MPa",
    "E": "GPa",
    "d": "mm",
    "L": "m",
    "theta": "deg",
    "hot": "degC",
    "cold": "degC",
    "share": "percent",
    "R": "kohm",
    "C": "uF",
    "v": "km/hour",
    "x": "",
    "span": "ft",
    "w": "lbf/in",
}


def words(mathml):
    return re.sub(r"<[^>]+>", "", mathml).replace("\xa0", " ")


def lines(text, unit, values, numbers_in=None):
    units = {name: parse_unit(spelling) for name, spelling in UNITS.items()}
    formula = compile_formula(text, units, parse_unit(unit), None, numbers_in)
    found = substitute(formula, values, formula.evaluate(values))
    for row in zip(*found.columns, strict=True):
        yield Slotted(found.numbers, row).filled(), Slotted(found.result, row).filled()


@pytest.mark.parametrize(
    ("text", "unit", "numbers_in"),
    [
        ("cbrt(16 * T / (pi * tau))", "mm", None),
        ("60 * P / (2 * pi * N)", "N*m", {"P": "W", "N": "rpm"}),
        ("P / (2 * pi * turns(N))", "N*mm", None),
        ("T * L / (E * pi * d**4 / 32)", "deg", None),
        ("T * (1 + share) / L / 2", "kN", None),
        ("2 * d + '0.013 m' - L / 7", "mm", None),
        ("T / d * tan(theta / 2)", "kN", None),
        ("'180 deg' - 2 * asin(d / L)", "deg", None),
        ("x * sin(theta)**2", "", None),
        ("exp(share * theta)", "", None),
        ("(hot + cold) / 2", "degC", None),
        ("'4.2 J/K' * (hot - cold)", "kJ", None),
        ("hot / cold", "", None),
        ("-w * span**2 / 8", "kip*ft", None),
        ("x * '3 year' / '2 month'", "", None),
        ("1 / (2 * pi * R * C)", "kHz", None),
        ("v**2 / (2 * L)", "m/s**2", None),
        ("(x - 50)**2 - -x * (x - 60)", "", None),
        ("max(d, L / 1000) if tau > E / 1000 else abs(d - L)", "mm", None),
        ("x - 0.999 * x * 1.0005", "percent", None),
        ("x**(1 / 3) * log10(x)", "", None),
    ],
)
def test_keying_the_line_in_gives_the_printed_result(text, unit, numbers_in):
    random = np.random.default_rng(1)
    values = {name: random.uniform(20, 90, 40) for name in UNITS}
    for numbers, result in lines(text, unit, values, numbers_in):
        keyed = key_in(numbers, degrees="rad" not in result and unit == "deg")
        assert is_printed_as(keyed, result), words(numbers)


def test_working_is_in_the_units_an_engineer_would_use():
    values = {"T": np.array([3820.0]), "tau": np.array([60.0])}
    [(numbers, result)] = lines("cbrt(16 * T / (pi * tau))", "mm", values)
    assert "3820000 N·mm" in words(numbers)
    assert "60 MPa" in words(numbers)
    assert words(result) == "68.7 mm"


@pytest.mark.parametrize(
    ("text", "x", "expected"),
    [
        ("x**2", -6, "(−6)2"),
        ("x**2", 3e-12, "(3 × 10⁻¹²)2"),
        ("exp(2e-12 / x)", 3e-12, "e2 × 10⁻¹²/(3 × 10⁻¹²)"),
        ("exp(x / 4e-12)", 3e-12, "e3 × 10⁻¹²/(4 × 10⁻¹²)"),
        ("2 * x", 3e-12, "2×3 × 10⁻¹²"),
        ("1 - x", -6, "1−(−6)"),
    ],
)
def test_a_value_in_the_working_is_bracketed_where_it_would_be_misread(text, x, expected):
    [(numbers, _)] = lines(text, "", {"x": np.array([float(x)])})
    assert words(numbers) == expected


@pytest.mark.parametrize(
    ("symbol", "is_bracketed"),
    [("L/d", True), ("a+b", True), ("r^2", True), (r"\frac{a}{b}", True)]
    + [(x, False) for x in ("(L/d)", "x_{i-1}", "c^+", r"\Delta T", r"\text{a-b}")],
)
def test_a_symbol_that_is_an_expression_is_bracketed_under_a_power(symbol, is_bracketed):
    piece = symbol_piece(symbol)
    raised = words(typeset(parse("a**3", {}), {"a": piece}))
    assert (raised == f"({words(piece.mathml)})3") == is_bracketed


def test_working_in_customary_units_stays_in_them():
    values = {"w": np.array([50.0]), "span": np.array([10.0])}
    [(numbers, _)] = lines("w * span", "lbf", values)
    assert words(numbers) == "50 lbf/in×120 in"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a - (b - c)", "a−(b−c)"),
        ("a - b - c", "a−b−c"),
        ("(a + b) * c", "(a+b)c"),
        ("a * 2", "a×2"),
        ("(a * b)**2", "(ab)2"),
        ("(-a)**2", "(−a)2"),
        ("-a**2", "−a2"),
        ("a * -b", "a(−b)"),
        ("-a * b", "−ab"),
        ("c - -a * b", "c−(−ab)"),
        ("factorial(a - b)", "(a−b)!"),
        ("(a + b) / (b + c)", "a+bb+c"),
        ("(a or b) and c", "(a or b) and c"),
    ],
)
def test_brackets_stand_only_where_they_are_needed(text, expected):
    names = {name: symbol_piece(name) for name in "abc"}
    assert words(typeset(parse(text, {}), names)).replace("&#160;", " ") == expected


@pytest.mark.parametrize(
    ("name", "expected"), [("tau_allow", "τallow"), ("T1", "T1"), ("d2_min", "d2,min")]
)
def test_a_name_becomes_a_symbol_with_a_subscript(name, expected):
    mathml = latex_to_mathml(default_symbol(name))
    assert mathml.startswith("<msub>")
    assert words(mathml) == expected


@pytest.mark.parametrize("latex", [r"\text{<script>x</script>}", r"\href{javascript:x}{a}", "a<b"])
def test_maths_cannot_carry_markup(latex):
    assert not re.search(r"<script|href|<b", latex_to_mathml(latex))


@pytest.mark.parametrize("latex", [r"\frac{1}{", r"\sgima", r"\def\a{\a\a}\a", r"\left( x", "x^"])
def test_broken_maths_is_an_error(latex):
    with pytest.raises(UserError, match="maths"):
        latex_to_mathml(latex)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (68.69894, "68.7"),
        (11.184, "11.184"),
        (-0.0, "0"),
        (-1234.5678, "−1235"),
        (1234567, "1234567"),
        (2.5e-6, "2.5 × 10⁻⁶"),
        (9999999.9, "1 × 10⁷"),
    ],
)
def test_results_print_to_four_figures_unless_exact(value, expected):
    assert format_result(value).replace("\xa0", " ") == expected
