import json
import math
import subprocess
import sys
from collections import Counter

import pytest

from examwright.errors import UserError
from examwright.questions.variants.allocation import TooFewVariants, allocate, draw
from examwright.questions.variants.chosen_givens import solve_with
from examwright.questions.variants.neighbours import measure_copying, roster_neighbours
from examwright.questions.variants.options import option_feedback, option_texts
from examwright.questions.variants.variant import Variant

SHAFT = """
text = "{{ P }} {{ N }} {{ tau }}"
[given]
P = { from = 20, to = 120, unit = "kW" }
N = { from = 100, to = 400, step = 10, unit = "rpm" }
tau = { from = 40, to = 70, step = 2, unit = "MPa" }
[[step]]
name = "T"
formula = "P / (2 * pi * turns(N))"
unit = "N*m"
ask = "T?"
[[step]]
name = "d_min"
formula = "cbrt(16 * T / (pi * tau))"
unit = "mm"
ask = "d_min?"
mistake = { formula = "cbrt(32 * T / (pi * tau))", says = "32 is for bending." }
[[step]]
name = "d"
formula = "up(d_min, '2 mm')"
unit = "mm"
ask = "d?"
[[step]]
name = "J"
formula = "pi * d**4 / 32"
unit = "mm**4"
ask = "J?"
"""


def one_step(formula, given="from = 1, to = 12", more="", require=""):
    return f"""
    require = [{require}]
    text = "{{{{ x }}}}"
    given.x = {{ {given} }}
    [[step]]
    name = "y"
    formula = "{formula}"
    ask = "y?"
    {more}
    """


def three(number):
    return float(f"{number:.3g}")


def test_a_class_shares_no_givens_and_no_neighbours_answers(load):
    template, neighbours = load(SHAFT), roster_neighbours(600)
    variants = allocate(template, neighbours, 1)
    assert len({tuple(each.givens.values()) for each in variants}) == 600
    assert measure_copying(template, variants, neighbours).earned == 0
    assert measure_copying(template, draw(template, 600, 1), neighbours).share > 0.02


def test_a_seed_gives_the_same_again_and_a_variant_survives_storing(load):
    template = load(SHAFT, choices=4)
    first, again, other = (allocate(template, roster_neighbours(9), seed) for seed in (1, 1, 2))
    assert first == again != other
    assert [Variant.from_json(json.loads(json.dumps(x.to_json()))) for x in first] == first


def test_a_late_student_takes_a_variant_that_nobody_has(load):
    template = load(one_step("2 * x"))
    first = allocate(template, roster_neighbours(11), 1)
    kept = {seat + (seat >= 4): each for seat, each in enumerate(first)}
    second = allocate(template, roster_neighbours(12), 1, kept=kept)
    assert second[:4] + second[5:] == first
    assert {each.givens["x"] for each in second} == set(range(1, 13))


def test_too_few_variants_are_counted_or_repeated_far_apart(load):
    template = load(one_step("2 * x", require='"x != 3"'))
    with pytest.raises(TooFewVariants, match=r"only 11 .* 40 are needed.*x \(12 values\)"):
        allocate(template, roster_neighbours(40), 1)
    xs = [x.givens["x"] for x in allocate(template, roster_neighbours(40), 1, allow_repeats=True)]
    assert all(x not in xs[seat + 1 : seat + 8] for seat, x in enumerate(xs))


def test_an_impossible_requirement_is_named(load):
    template = load("require = [\"P > '30 kW'\", \"d > '1 m'\"]" + SHAFT)
    with pytest.raises(UserError, match="require line \"d > '1 m'\""):
        draw(template, 1)


def test_no_variant_has_an_undefined_step(load):
    variants = draw(load(one_step("sqrt(x - 4) / (x - 9)")), 50, 1)
    assert sorted(each.givens["x"] for each in variants) == [4, 5, 6, 7, 8, 10, 11, 12]


def test_a_student_who_rounds_is_always_right_and_ten_per_cent_off_never(load):
    for variant in draw(load(SHAFT), 20_000, 1):
        P, N, tau = variant.givens.values()
        T = three(60_000 * P / (2 * 3.14 * N))
        d_min = three((16_000 * T / (3.14 * tau)) ** (1 / 3))
        d = 2 * math.ceil(d_min / 2)
        written = {"T": T, "d_min": d_min, "d": d, "J": three(3.14 * d**4 / 32)}
        assert all(variant.accepts(name, number) for name, number in written.items())
        for name, (key, *edge) in variant.bands.items():
            assert edge or not any(variant.accepts(name, key.value * x) for x in (0.9, 1.1))


def test_a_class_is_kept_off_the_edge_of_a_rounding_rule(load):
    for variant in allocate(load(SHAFT), roster_neighbours(300), 1):
        assert len(variant.bands["d"]) == 1
        assert 0.1 < variant.answers["d_min"] % 2 < 1.9


def test_on_an_edge_both_sizes_and_what_follows_are_accepted(load):
    variant = solve_with(load(SHAFT), {"P": 63.5, "N": 150, "tau": 60})
    assert variant.answers["d_min"] == pytest.approx(70.01, abs=0.005)
    assert [band.value for band in variant.bands["d"]] == [72, 70]
    assert variant.accepts("J", math.pi * 70**4 / 32)
    assert not variant.accepts("d", 71)
    assert not variant.accepts("d", 74)


def test_the_tolerance_widens_for_rounding_but_never_past_five_per_cent(load):
    more = '[[step]]\nname = "z"\nformula = "y - x / 8"\nask = "z?"'
    variants = draw(load(one_step("x / 7.1", "from = 1, to = 3000", more)), 3000, 1)
    shares = [each.bands["z"][0].high / each.answers["z"] - 1 for each in variants]
    assert min(shares) == pytest.approx(0.01)
    assert 0.03 < max(shares) < 0.05 + 1e-9
    with pytest.raises(UserError, match="moves step 'z' by more than 5%"):
        draw(load(one_step("x * pi", more=more.replace("x / 8", "x * 3.1415"))), 1)


@pytest.mark.parametrize(
    ("formula", "tolerance", "inside", "outside"),
    [
        ("-200", "", (-202, -198), (-202.001, -197.999, 200)),
        ("3e-12", "", (2.97e-12, 3.03e-12), (0, 3.031e-12)),
        ("0", "", (0,), (1e-9,)),
        ("0.3", 'tolerance = "0.1"', (0.2, 0.4), (0.1999, 0.4001)),
        ("50", 'tolerance = "2%"', (49, 51), (48.99, 51.01)),
        ("up(199.5)", "", (200,), (199.5, 201)),
    ],
)
def test_a_tolerance_includes_both_ends(load, formula, tolerance, inside, outside):
    [variant] = draw(load(one_step(formula, more=tolerance)), 1, 1)
    assert all(variant.accepts("y", number) for number in inside)
    assert not any(variant.accepts("y", number) for number in outside)


def test_variants_on_which_a_mistake_is_right_are_avoided(load):
    more = 'mistake = { formula = "x", says = "The cap was ignored." }'
    template = load(one_step("min(x, 500 + x / 2)", "from = 1, to = 2000", more))
    assert min(each.givens["x"] for each in allocate(template, roster_neighbours(60), 1)) > 1020


@pytest.mark.parametrize("name", ["T", "d_min", "d"])
def test_neither_place_nor_size_gives_the_key_away(load, name):
    template = load(SHAFT, choices=4)
    places, ranks = Counter(), Counter()
    for variant in allocate(template, roster_neighbours(800), 1):
        options = variant.options[name]
        [place] = options.correct
        assert [variant.accepts(name, x) for x in options.values] == [n == place for n in range(4)]
        assert len({x.filled() for x in option_texts(template.numeric_steps[name], variant)}) == 4
        places[place] += 1
        ranks[sorted(options.values).index(options.values[place])] += 1
    assert all(155 < counts[n] < 245 for counts in (places, ranks) for n in range(4))


def test_options_look_like_a_key_that_is_whole_and_never_negative(load):
    template = load(one_step("x % 40", "from = 1, to = 2000"), choices=5)
    for variant in draw(template, 100, 1):
        [options] = variant.options.values()
        assert len(set(options.values)) == 5
        assert all(each >= 0 and each.is_integer() for each in options.values)


def test_a_mistake_becomes_a_distractor_with_its_feedback(load):
    template = load(SHAFT, choices=4)
    step, found = template.numeric_steps["d_min"], 0
    for variant in draw(template, 100, 1):
        options = variant.options["d_min"]
        for place, value in enumerate(options.values):
            if option_feedback(template, step, options, place) == "32 is for bending.":
                assert value == three(variant.answers["d_min"] * 2 ** (1 / 3))
                found += 1
    assert found > 60


def test_fixed_options_are_shuffled_apart_but_none_of_these_stays_last(load):
    template = load("""
    [[step]]
    name = "pick"
    ask = "Which?"
    options = ["None of these", { text = "right", correct = true }, "b", "c", "d"]
    """)
    neighbours = roster_neighbours(200)
    variants = allocate(template, neighbours, 1)
    for variant in variants:
        texts = [each.filled() for each in option_texts(template.steps[0], variant)]
        assert texts[-1] == "None of these"
        assert texts[variant.options["pick"].correct[0]] == "right"
    assert measure_copying(template, variants, neighbours).share < 0.01


def test_a_matching_list_keeps_its_pairs_through_the_shuffle(load):
    template = load("""
    [[step]]
    name = "match"
    ask = "Match."
    pairs = [["1", "one"], ["2", "two"], ["3", "three"]]
    extra = ["four"]
    """)
    for variant in draw(template, 30, 1):
        texts = [each.filled() for each in option_texts(template.steps[0], variant)]
        assert [texts[n] for n in variant.options["match"].correct] == ["one", "two", "three"]


def test_every_process_draws_a_seed_of_its_own():
    script = "from examwright.questions.variants.allocation import fresh_seed; print(fresh_seed())"
    first, second = (subprocess.check_output([sys.executable, "-c", script]) for _ in range(2))
    assert first != second
    assert len(first.strip()) == 32


def test_a_late_student_may_repeat_when_only_unfair_variants_are_left(load):
    template = load(one_step("x / 3", more='tolerance = "exact"'))
    kept = dict(enumerate(allocate(template, roster_neighbours(4), 1)))
    with pytest.raises(TooFewVariants, match=r"only 4 .* 5 are needed"):
        allocate(template, roster_neighbours(5), 1, kept=kept)
    *_, late = allocate(template, roster_neighbours(5), 1, kept=kept, allow_repeats=True)
    assert late.givens["x"] in (3, 6, 9, 12)
