"""Wherever a student rounds, the answer is accepted; and a range ends where such answers do."""

import math
from decimal import ROUND_HALF_UP, Context, Decimal
from itertools import product

import pytest

from examwright.errors import UserError
from examwright.questions.checks.template_check import check
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.one_question import chain, marks_for
from tests.grading.samples import template_of as loaded
from tests.questions.one_box import template_of, variant_of


def three(number):
    return float(Context(3, ROUND_HALF_UP).create_decimal(Decimal(f"{number:.12g}")))


def every_way(places):
    """Each choice of where to round, as one function for each place."""
    return product((float, three), repeat=places)


def last_asked(*steps, given):
    """A chain of steps of which only the last is a box."""
    return loaded(chain(*steps, given=given).replace('ask = "?"\n', "", len(steps) - 1))


def belt(x):
    for pi, (a, b, c, d) in product((3.14, math.pi), every_way(4)):
        yield d(0.19 * c(b(a(pi * x) / 60) ** 2))


def shoe(x):
    for pi, (a, b, c, d, e) in product((3.14, math.pi), every_way(5)):
        speed = a(pi * x)
        yield e(c(speed**2) - d(b(0.7 * speed) ** 2))


def compressor(x):
    for zero, (a, b, c) in product((273, 273.15), every_way(3)):
        yield c(b((5 + zero) * a(x**0.286)) - zero)


BELT = [("v", "pi * x / 60", ""), ("y", "0.19 * v**2", "")]
SHOE = [("w", "pi * x", ""), ("u", "0.7 * w", ""), ("y", "w**2 - u**2", "")]
COMPRESSOR = [("y", "T * x**0.286", 'unit = "degC"')]


@pytest.mark.parametrize(
    ("steps", "given", "answers"),
    [
        (BELT, "x = { from = 195, to = 260 }", belt),
        (SHOE, "x = { from = 32, to = 95 }", shoe),
        (COMPRESSOR, 'x = { from = 2, to = 8, step = 0.1 }\nT = "5 degC"', compressor),
    ],
    ids=["one route", "two opposed routes", "in kelvin"],
)
def test_every_choice_of_where_to_round_passes_and_little_more(steps, given, answers):
    for variant in draw(last_asked(*steps, given=given), 60, 1):
        key, written = variant.answers["y"], list(answers(variant.givens["x"]))
        assert all(variant.accepts("y", each) for each in written)
        needed = max(0.01 * key, *(abs(each - key) for each in written))
        assert not variant.accepts("y", key + 1.35 * needed)


@pytest.mark.parametrize(
    ("formula", "unit", "givens", "reach"),
    [
        # 274.388 K is 274 K, which is 0.85 °C for 1.238 °C: far more than 5 %.
        ("T * r", "degC", {"T": "20 degC", "r": 0.936}, 0.3884),
        # 528 × 0.88 is 465 °R, which is 5 °F for 4.68 °F; and 464.35 °R may be 464, or 4.33 °F.
        ("T * r", "degF", {"T": "68 degF", "r": 0.88}, 0.3496),
        # 1.2 % less of c makes 2.5622 into 2.5675, which is written 2.57.
        ("-log10(c)", "", {"c": 0.00274}, 0.00775),
        # 1 % more of the term, rounded, makes 44.331 into 44.352, which is written 44.4.
        ("m + a * b", "mm", {"m": "42.7 mm", "a": "0.721 mm", "b": 2.262}, 0.0691),
        # A term that is over half of the answer leaves it its 1 %.
        ("m + a * b", "mm", {"m": "20.1 mm", "a": "7.21 mm", "b": 4.3}, 0.511),
        # A whole measurement has room for another unit, but not for the next number.
        ("a + b", "mm", {"a": "60 mm", "b": "85 mm"}, 0.4),
        ("a + b", "mm", {"a": "6 mm", "b": "85 mm"}, 0.05),
        ("a + b", "", {"a": 60, "b": 85}, 0.0),
        # A share is narrowed only from a half upwards.
        ("a / b", "", {"a": "95 mm", "b": "97 mm"}, 0.98 - 95 / 97),
        ("a / b", "", {"a": "40 mm", "b": "97 mm"}, 0.01 * 40 / 97),
    ],
)
def test_how_far_a_range_reaches(formula, unit, givens, reach):
    key = variant_of(formula, unit, **givens).bands["y"][0]
    assert (key.high - key.value, key.value - key.low) == pytest.approx((reach, reach), rel=0.005)


def test_every_choice_passes_where_many_steps_act_both_ways():
    loads = [("a", "x / 3", ""), ("b", "x / 3.7", ""), ("c", "x / 4.3", "")]
    steps = [*loads, ("r", "0.61 * (a + b + c)", ""), ("y", "a + b + c - r", "")]
    for variant in draw(last_asked(*steps, given="x = { from = 1970, to = 2300 }"), 60, 1):
        x = variant.givens["x"]
        for a, b, c, r, y in every_way(5):
            total = a(x / 3) + b(x / 3.7) + c(x / 4.3)
            assert variant.accepts("y", y(total - r(0.61 * total)))
        assert not variant.accepts("y", 1.025 * variant.answers["y"])


def test_a_whole_percentage_is_no_whole_number():
    variant = variant_of("P * (1 + r)**n", "GBP", P="4800 GBP", r="5 percent", n=2)
    assert variant.accepts("y", 4800 * 1.103)
    shares = variant_of("a + b", "percent", a="45 percent", b="52 percent")
    assert shares.accepts("y", 97)
    assert not shares.accepts("y", 97.5)


@pytest.mark.parametrize(
    ("unit", "start", "reach"), [("degC", "20 degC", 2.7820), ("degF", "68 degF", 5.0076)]
)
def test_a_temperature_is_widened_to_one_per_cent_of_the_absolute_one_at_most(unit, start, reach):
    def key(x):
        steps = [("r", "x", ""), ("y", "T * (r - 9.06)", f'unit = "{unit}"')]
        return solve_with(last_asked(*steps, given=f'x = {x}\nT = "{start}"'), {}).bands["y"][0]

    # To carry 10.009 as 10.0 takes 2.6 K off 278.2 K, which with its margin is over 1 %.
    assert key(10.009).high - key(10.009).value == pytest.approx(reach, rel=1e-4)
    with pytest.raises(UserError, match="rounding to three figures"):
        key(10.012)


def test_a_term_that_rounding_wipes_out_widens_nothing():
    key = variant_of("sqrt(1 + x) - 1", x=0.0071).bands["y"][0]
    assert key.high == pytest.approx(1.01 * key.value)


def test_an_unasked_whole_number_may_be_carried_short_unless_little_is_left_of_it():
    def accepted(taken, *numbers):
        template = last_asked(("w", "x + 7", ""), ("y", f"w - {taken}", ""), given="x = 1230")
        return [each for each in numbers if solve_with(template, {}).accepts("y", each)]

    assert accepted(1000, 237, 238, 240) == [237, 240]
    for taken in (1217, 1237):
        with pytest.raises(UserError, match="rounding to three figures"):
            accepted(taken, 0)


def test_a_whole_number_is_not_right_from_a_product_rounded_far_more_coarsely():
    variant = variant_of("x * 577 - 22000", x=41)
    assert [each for each in (1657, 1660, 1700) if variant.accepts("y", each)] == [1657, 1660]


def test_a_step_that_acts_both_ways_may_be_left_unrounded():
    # To round 125.49 down lowers the answer; but to keep it, and round 100.52 up, lowers it more.
    steps = [("w", "x", ""), ("u", "0.801 * w", ""), ("y", "w - u", "")]
    assert solve_with(last_asked(*steps, given="x = 125.49"), {}).accepts("y", 24.49)


# 130.6 less 55.96 is 74.6, and 131 less 56.0 is 75; but 131 less 55.96 is past 75.
GAP = [("v", "x / 30", ""), ("w", "x / 70", ""), ("s", "v - w", ""), ("y", "up(s, 5)", "")]


def test_a_size_that_only_some_rounding_leads_to_is_right_if_no_box_shows_that_rounding():
    def sizes(template):
        return [each.value for each in solve_with(template, {}).bands["y"]]

    assert sizes(last_asked(*GAP, given="x = 3917")) == [75, 80]
    assert sizes(last_asked(*GAP, given="x = 3890")) == [75]
    assert sizes(loaded(chain(*GAP, given="x = 3917"))) == [75]


def test_a_variant_on_which_rounding_may_change_a_size_is_set_last():
    template = loaded(chain(*GAP, given="x = [3917, 3918, 3919, 3890]"))
    assert [draw(template, 1, seed)[0].givens["x"] for seed in range(4)] == [3890] * 4


@pytest.mark.parametrize(
    ("x", "formula", "more", "first", "follows", "wrong"),
    [
        # A wrong 10.4 may stand for 10.45, which adds 227 to 11,699; with its margin, 249.
        (24.3, "y**4", "", 10.4, [11945, 11452], [11955, 11445]),
        # It is never widened past 5 %.
        (54.3, "y - 10", "", 10.4, [0.419], [0.421]),
        # It has the key's own share, here 2.75 %.
        (100, "y - 32", "", 50.12, [18.6], [18.65]),
        # A term that a slip has made larger has more room than it has in the key.
        (1, "42.7 + y**2 / 2.3", "", 7.214, [65.55], [65.8]),
        (60, "pi * y - 30", "", 10.01, [1.4], [1.39]),
        # A whole number may be carried to three figures.
        (3600, "y + 4", "", 1134, [1138, 1140, 1130], [1135]),
        # A right answer gains no room that the author's tolerance denies.
        (31.32, "y - 10", 'tolerance = "2%"', 10.44, [], [0.4]),
    ],
)
def test_where_follow_through_ends(x, formula, more, first, follows, wrong):
    text = chain(("y", "x / 3", ""), ("z", formula, more), given=f"x = {x}")
    marked = [marks_for(text, {}, [str(first), str(each)])[1].verdict for each in follows + wrong]
    assert marked == ["follow-through"] * len(follows) + ["wrong"] * len(wrong)


def test_a_size_that_follows_from_the_unwritten_figures_of_a_right_answer_is_reviewed():
    text = chain(("y", "x / 3", ""), ("z", "up(y, 5)", ""), given="x = 238.7")
    assert marks_for(text, {}, ["80.0", "85"])[1].flags == ("borderline",)
    assert marks_for(text, {}, ["79.6", "85"])[1].flags == ()


def test_working_that_no_range_can_cover_is_a_warning_whose_advice_works():
    def report(more):
        givens = {"a": (280, 300, 0.1), "d": (3, 5, 1)}
        return check(template_of("7000 * (1 / a - 1 / (a + d))", more=more, **givens))

    assert [each for each in report("").warnings if 'tolerance = "2%"' in each]
    mended = report('tolerance = "2%"')
    assert not mended.faults + [each for each in mended.warnings if "Rounding" in each]
    assert mended.stated == {"y": "Do not round anything in your working."}


def test_a_margin_that_three_figures_hide_is_a_warning():
    def warnings(mean):
        givens = {"m": (mean, mean + 40, 0.1), "s": (2, 6, 0.1), "t": 2.262}
        return check(template_of("m + t * s / sqrt(10)", **givens)).warnings

    assert "Ask for the term with `t` in its own box" in warnings(480)[0]
    assert not warnings(40)
