"""Wrong methods and guesses: a class is kept clear of them, or the author is warned."""

from collections import Counter

import pytest

from examwright.errors import UserError
from examwright.questions.checks.template_check import check
from examwright.questions.variants.allocation import allocate, draw
from examwright.questions.variants.neighbours import roster_neighbours
from tests.questions.one_box import template_of


def warned(template):
    return [each for each in check(template).warnings if "of a class" in each]


@pytest.mark.parametrize(
    ("formula", "givens", "says", "advice"),
    [
        ("a * (1 + k * b)", {"k": 1e-6}, "Repeating `a`", "the difference from `a`"),
        ("a**2 / b + k * b", {"k": 1e-3}, "Leaving out `k * b`", "that term in its own box"),
        ("k * a / b**0.5", {"k": (0.996, 0.999, 0.001)}, "Ignoring `k`", "further from 1"),
        ("sqrt((a * b)**2 + k**2)", {"k": 2.5}, "Leaving out `k**2`", "make it larger"),
        ("up(ln(a * b) * k)", {"k": 0.27}, "One guess, 3,", "before it is rounded"),
    ],
)
def test_what_no_choice_of_variants_can_mend_is_a_warning(formula, givens, says, advice):
    warnings = warned(template_of(formula, a=(200, 900, 1), b=(11, 40, 1), **givens))
    assert [each for each in warnings if each.startswith(says) and advice in each]


def test_a_slip_that_another_box_catches_is_no_warning():
    def question(more):
        steps = f"""
        [[step]]\nname = "u"\nformula = "a + k / 3"
        [[step]]\nname = "v"\nformula = "sqrt(u) * y"\nask = "?"\n{more}"""
        return template_of("a / 7", more=steps, a=(200, 900, 1), k=(1, 4, 1))

    assert "Leaving out `k / 3` in step 'u'" in warned(question(""))[0]
    assert not warned(question('[[step]]\nname = "w"\nformula = "(u - a) * y"\nask = "?"'))


def test_a_class_gets_the_variants_in_which_every_term_counts():
    template = template_of("sqrt(M**2 + T**2)", M=(100, 900, 1), T=(10, 300, 1))

    def share(variants):
        return sum(x.accepts("y", x.givens["M"]) for x in variants) / len(variants)

    assert share(draw(template, 3000, 1)) > 0.2
    assert share(allocate(template, roster_neighbours(200), 1)) < 0.02
    assert share(draw(template, 20, 1)) == 0
    assert not warned(template)


def test_a_class_shares_no_answer_that_most_variants_have():
    template = template_of("up(max(x / 100, 60), 5)", x=(1, 10_000, 1))
    for variants in (allocate(template, roster_neighbours(200), 1), draw(template, 200, 1)):
        [(_, most)] = Counter(each.answers["y"] for each in variants).most_common(1)
        assert most <= 40


@pytest.mark.parametrize(
    ("formula", "more", "cause"),
    [
        ("sum_over(k, x / 1.01**k, 1, 120)", "", "more than its limit of 100 terms"),
        ("sum_over(k, x, 5, 1)", "", "has no terms"),
        ("sum_over(k, x / (k - 2), 1, 5)", "", "divides by zero"),
        ("2 * sqrt(-x)", "", "square root of a negative"),
        ("ln(x - x)", "", "logarithm of zero"),
        ("asin(x + 1)", "", "outside -1 to 1"),
        ("(-x)**0.3", "", "fractional power"),
        ("exp(1000 * x)", "", "too large"),
        ("factorial(x + 170)", "", "limit of 170"),
        ("root(z, z**2 == -x, 0, 9)", "", "do not cross"),
        ("lookup('t', 'v', v=x + 5)", "[table.t]\ncolumns = ['v']\nrows = [1, 2]", "from 1 to 2"),
    ],
)
def test_the_real_cause_is_named_when_nothing_can_be_drawn(formula, more, cause):
    with pytest.raises(UserError, match=cause):
        draw(template_of(formula, more=more, x=(1, 9, 1)), 1)


def test_both_of_two_lines_that_cannot_hold_together_are_named(load):
    text = 'require = ["x > 6", "x < 6"]\ngiven.x = { from = 1, to = 9 }\n'
    with pytest.raises(UserError, match=r'"x > 6" fails.*"x < 6" fails'):
        draw(load(text + '[[step]]\nname = "y"\nformula = "x"\nask = "?"'), 1)


def test_a_limit_that_drops_only_some_variants_is_a_warning():
    report = check(template_of("sum_over(k, 1 / k, 1, n)", n=(2, 120, 1)))
    assert [x for x in report.warnings if "17% of draws are dropped" in x and "100 terms" in x]


HEAT = {"T": (20, 200, 1, "degC"), "c": "1.005 kJ/(kg*K)"}


@pytest.mark.parametrize(
    ("formula", "unit", "givens"),
    [("c * T", "kJ/kg", HEAT), ("T / R_wall", "W", {"T": HEAT["T"], "R_wall": "0.3 K/W"})],
)
def test_a_temperature_that_may_count_from_either_zero_is_a_fault(formula, unit, givens):
    [fault] = check(template_of(formula, unit, **givens)).faults
    assert "(T - '0 degC')" in fault
    assert "(T - '0 K')" in fault


@pytest.mark.parametrize(
    ("formula", "givens", "lowest"),
    [
        ("c * (T - '0 degC')", HEAT, 20.1),
        ("c * (T - '0 K')", HEAT, 294.6),
        ("c * T", HEAT | {"T": (20, 200, 1, "delta_degC")}, 20.1),
        ("c * T - c * T0", HEAT | {"T0": "10 degC"}, 10.05),
        ("R * T", {"T": HEAT["T"], "R": "0.287 kJ/(kg*K)"}, 84.13),
    ],
)
def test_it_is_no_fault_once_the_zero_is_plain(formula, givens, lowest):
    report = check(template_of(formula, "kJ/kg", **givens))
    assert not report.faults
    assert report.answers[0].low == pytest.approx(lowest, rel=1e-3)
