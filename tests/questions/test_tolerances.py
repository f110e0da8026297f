"""Automatic tolerances pass honest rounding, and little else."""

import math

import pytest

from examwright.errors import UserError
from examwright.exams.model import Rules
from examwright.grading.autograder import mark_answers
from examwright.questions.model import FIRST_RULES, Changes
from examwright.questions.variants.allocation import draw
from examwright.questions.variants.chosen_givens import solve_with
from examwright.store.exam_json import changes_from, changes_text, variant_from, variant_text
from tests.questions.one_box import template_of, variant_of

LIMIT = {"m": "42.7 mm", "s": "2.28 mm", "t": 2.262, "n": 10}
ACID = {"Ka": 5e-5, "c": 0.15}


def figures(number, count=3):
    return float(f"{number:.{count}g}")


def verdicts(template, *answers):
    typed = dict(zip((part.name for part in template.parts), answers, strict=True))
    [marked] = mark_answers(template, [solve_with(template, {})], [typed], Rules())
    return [each.verdict for each in marked.values()]


@pytest.mark.parametrize(
    ("formula", "unit", "givens", "right", "wrong"),
    [
        ("a + b - 2", "", {"a": 160, "b": 167}, [325], [322, 324, 326, 325.4]),
        ("a + b - 2", "", {"a": 600, "b": 639}, [1237, 1240], [1239, 1236, 1230]),
        ("n * (n - 1) / 2", "", {"n": 255}, [32385, 32400, 32390, 32380], [32384, 32500]),
        ("comb(n, 10)", "", {"n": 20}, [184756, 185000, 184800], [184755, 184000]),
        ("2**n - 1", "", {"n": 9}, [511], [512]),
        ("sum_over(k, k, 1, n)", "", {"n": 30}, [465], [464]),
        ("a * b - c", "", {"a": 41, "b": 57, "c": 2000}, [337], [340]),
        ("p * n + c", "USD", {"p": "78 USD", "n": 9, "c": "5 USD"}, [707], [702]),
        ("a - b", "delta_degC", {"a": "217 degC", "b": "35 degC"}, [182], [181, 183]),
        ("-log10(sqrt(Ka * c))", "", ACID, [2.56, 2.563], [2.54, 2.58]),
        ("20 * log10(a / b)", "dB", {"a": "7 V", "b": "1.3 mV"}, [74.6], [74.2, 75]),
        ("m + t * s / sqrt(n)", "mm", LIMIT, [44.3, 44.33], [44.2, 44.11, 44.5]),
        (
            "(a + b + c) / 3",
            "mm",
            {x: f"{y} mm" for x, y in zip("abc", (50.9, 50.9, 50.5), strict=True)},
            [50.8, 50.7],
            [50.5],
        ),
        ("L * (1 + k * d)", "mm", {"L": "621 mm", "k": 1.2e-5, "d": 360}, [624], [621]),
        ("exp(-r * t)", "", {"r": "5.6e-5 1/h", "t": "150 h"}, [0.992], [1, 0.99]),
        ("1 - (1 - a) * (1 - b)", "", {"a": 0.96, "b": 0.91}, [0.996], [1, 0.99]),
        ("a * b * c", "", {"a": 0.995, "b": 0.964, "c": 0.978}, [0.938], [0.943]),
        ("(p - d) / p", "percent", {"p": "91 mm", "d": "21 mm"}, [76.9], [77.5, 76.3]),
        ("T + Q / C", "K", {"T": "86 degC", "Q": "900 J", "C": "356 J/K"}, [362, 361.5], [359.15]),
        # 293.15 K falls to 278.1 K, which is 278 to three figures.
        ("T * r**0.286", "degC", {"T": "20 degC", "r": 0.832}, [4.98, 4.85, 5], [4, 6]),
        ("b * t", "mm**2", {"b": "25 mm", "t": "15 mm"}, [375], [374, 376]),
        # 125 * 15 is 1880 to three figures.
        ("b * t * s", "kN", {"b": "125 mm", "t": "15 mm", "s": "120 MPa"}, [225, 226], [228]),
        # What is worked out as a whole keeps its 1 %.
        ("P / A", "MPa", {"P": "47.3 kN", "A": "310 mm**2"}, [151.1, 154.1], [151, 154.2]),
    ],
)
def test_rounding_passes_and_a_near_miss_does_not(formula, unit, givens, right, wrong):
    variant = variant_of(formula, unit, **givens)
    assert [x for x in right + wrong if variant.accepts("y", x)] == right


def test_a_limit_passes_however_it_is_rounded_and_seldom_with_z_for_t():
    ranges = {"m": (40, 90, 0.1, "mm"), "s": (1, 4, 0.1, "mm"), "t": 2.262, "n": 10}
    variants = draw(template_of("m + t * s / sqrt(n)", "mm", **ranges), 300, 1)
    with_z = 0
    for variant in variants:
        m, s, t, n = variant.givens.values()
        for margin in (t * s / math.sqrt(n), figures(2.26 * figures(s / 3.16))):
            assert all(variant.accepts("y", figures(m + margin, count)) for count in (3, 4, 5))
        with_z += variant.accepts("y", figures(m + 1.96 * s / math.sqrt(n)))
    assert with_z <= 3


def test_a_logarithm_may_be_found_as_a_sum_of_logarithms():
    ranges = {"Ka": (1e-5, 9.9e-5, 1e-6), "c": (0.01, 0.2, 0.001)}
    for variant in draw(template_of("-log10(sqrt(Ka * c))", **ranges), 500, 1):
        Ka, c = variant.givens.values()
        by_parts = -(figures(math.log10(Ka)) + figures(math.log10(c))) / 2
        directly = -math.log10(figures(math.sqrt(figures(Ka * c))))
        assert all(variant.accepts("y", figures(each)) for each in (by_parts, directly))
        assert not variant.accepts("y", -math.log10(1.05 * math.sqrt(Ka * c)))


def test_rounding_only_one_side_of_a_difference_passes():
    more = "".join(
        f'[[step]]\nname = "{name}"\nformula = "{formula}"\nask = "?"\n'
        for name, formula in (("b", "x / 7.9"), ("gap", "y - b"))
    )
    for variant in draw(template_of("x / 7.1", more=more, x=(100, 3000, 1)), 500, 1):
        y, b, _ = variant.answers.values()
        assert variant.accepts("gap", figures(figures(y) - b))
        assert variant.accepts("gap", figures(y - figures(b)))


def test_follow_through_is_as_narrow_as_the_key():
    more = '[[step]]\nname = "df"\nformula = "y - 2"\nask = "?"'
    template = template_of("a + b", more=more, a=600, b=639)
    assert verdicts(template, "1239", "1239") == ["correct", "wrong"]
    assert verdicts(template, "1139", "1137") == ["wrong", "follow-through"]
    assert verdicts(template, "1139", "1140") == ["wrong", "follow-through"]
    assert verdicts(template, "1139", "1138") == ["wrong", "wrong"]


def test_follow_through_gives_a_larger_term_its_room():
    more = '[[step]]\nname = "top"\nformula = "m + t * y"\nunit = "mm"\nask = "?"'
    template = template_of("s / sqrt(n)", "mm", more, **LIMIT)
    assert verdicts(template, "7.21", "59.0") == ["wrong", "follow-through"]
    assert verdicts(template, "7.21", "59.5") == ["wrong", "wrong"]


@pytest.mark.parametrize(
    ("formula", "more", "typed", "verdict"),
    [
        ("atan2(-b, a)", "", "312", "correct"),
        ("atan2(-b, a)", "", "-408", "correct"),
        ("atan2(-b, a)", "", "132", "wrong"),
        ("atan2(-b, a)", "", "48", "wrong"),
        ("atan2(-b, a)", 'period = "none"', "312", "wrong"),
        ("atan2(-b, a) / 2", "", "156", "correct"),
        ("'90 deg' - atan2(-b, a)", "", "-222", "correct"),
        ("atan2(-b, a) % '360 deg'", "", "-48", "correct"),
        ("abs(atan2(-b, a))", "", "408", "wrong"),
        ("atan(-b / a)", "", "312", "wrong"),
        ("atan(-b / a)", 'period = "0.5 rev"', "132", "correct"),
        # -5.4 degrees is 354.6.
        ("atan2(-b, 11.75 * a)", "", "355", "correct"),
        ("atan2(-b, 11.75 * a)", "", "354", "wrong"),
        ("atan2(-b, 11.75 * a)", "", "-5", "wrong"),
        ("atan2(-b, a)", "", "1e300", "wrong"),
    ],
)
def test_answers_a_period_apart_are_the_same(formula, more, typed, verdict):
    assert verdicts(template_of(formula, "deg", more, a=45, b=50), typed) == [verdict]


def test_a_period_is_stored_and_followed_through():
    variant = variant_from(variant_text(variant_of("atan2(-b, a)", "deg", a=45, b=50)))
    assert variant.accepts("y", 312)
    more = '[[step]]\nname = "z"\nformula = "atan2(-y, a)"\nunit = "deg"\nask = "?"'
    template = template_of("b / 1.1", more=more, a=45, b=50)
    assert verdicts(template, "50", "312") == ["wrong", "follow-through"]


@pytest.mark.parametrize("period", ["360", "3 mm", "0 deg", "a turn"])
def test_a_period_must_suit_its_step(period):
    with pytest.raises(UserError, match="period"):
        template_of("atan2(b, a)", "deg", f'period = "{period}"', a=1, b=2)


def test_what_release_one_stored_keeps_its_rules():
    changes = changes_from('{"parts":[],"given":{},"choices":0,"marks":null}')
    assert changes_from(changes_text(changes)).tolerance_rules == FIRST_RULES
    assert changes_from(changes_text(Changes())).tolerance_rules != FIRST_RULES
    more = '[[step]]\nname = "z"\nformula = "atan2(-y, 300)"\nunit = "deg"\nask = "?"'
    template = template_of("a + b - 2", more=more, changes=changes, a=160, b=167)
    assert solve_with(template, {}).bands["y"] == ((325, 321.75, 328.25),)
    assert verdicts(template, "322", "313") == ["correct", "wrong"]
