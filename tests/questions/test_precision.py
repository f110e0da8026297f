"""A student who gives the precision that the paper states is never marked wrong."""

import math

import pytest

from examwright.questions.answer_kinds import answer_of
from examwright.questions.checks.template_check import check
from examwright.questions.model import FIRST_RULES, Changes
from examwright.questions.variants.allocation import draw
from examwright.render.markup import show_question
from tests.questions.one_box import template_of, variant_of

LOAN = {"P": (100_000, 2_000_000, 5000, "USD"), "r": (3, 9, 0.5, "percent"), "n": (3, 12, 1)}
CENT = "Find the sum, to the nearest cent."


def loan(more='tolerance = "0.01 USD"', **options):
    return template_of("P * (1 + r)**n", "USD", more, CENT, **options, **LOAN)


def asked(template):
    return show_question(template, draw(template, 1, 1)[0], plain=True).parts["y"].ask


def test_a_sum_to_the_nearest_cent_is_no_fault_and_the_paper_says_what_it_needs():
    template = loan()
    report = check(template)
    assert (report.faults, report.warnings, report.rounding_score) == ([], [], 1)
    assert "at least 2 decimal places, and do not round anything in" in " ".join(
        asked(template).split()
    )
    for variant in draw(template, 100, 1):
        P, r, n = variant.givens.values()
        assert variant.accepts("y", round(P * (1 + r / 100) ** n, 2))
        assert not variant.accepts("y", P * (1 + r / 100) ** n + 0.02)
        key = answer_of(template.parts[0]).key_text(variant)
        assert variant.accepts("y", float(key.removesuffix(" USD")))


def test_a_question_that_asks_for_cents_but_marks_one_per_cent_is_pointed_out():
    [warning] = check(loan("")).warnings
    assert 'add tolerance = "0.01 USD"' in warning


def test_a_paper_issued_by_release_one_gains_no_words():
    assert asked(loan(changes=Changes(tolerance_rules=FIRST_RULES))) == CENT


@pytest.mark.parametrize(
    ("formula", "more", "says", "written"),
    [
        ("pi * d", 'tolerance = "0.5 mm"', "to the nearest 1 mm or better", round),
        ("pi * d", 'tolerance = "0.03 mm"', "at least 2 decimal places", lambda x: round(x, 2)),
        ("pi * d", 'tolerance = "0.05%"', "4 significant figures", lambda x: float(f"{x:.4g}")),
        ("up(pi * d, '5 mm')", "", "in full", lambda x: 5 * math.ceil(x / 5)),
        ("pi * d", 'tolerance = "2%"', None, lambda x: float(f"{x:.3g}")),
        ("pi * d", 'tolerance = "20 mm"', None, lambda x: float(f"{x:.3g}")),
    ],
)
def test_the_paper_asks_for_more_only_where_it_must(formula, more, says, written):
    template = template_of(formula, "mm", more, d=(100, 900, 1, "mm"))
    words = " ".join(asked(template).split())
    assert says in words if says else words == "Find it."
    for variant in draw(template, 800, 1):
        assert variant.accepts("y", written(math.pi * variant.givens["d"]))


def test_a_rare_variant_that_would_need_more_figures_is_never_set():
    template = template_of("d / 3", "mm", 'tolerance = "0.5 mm"', d=(1, 3020, 1, "mm"))
    assert asked(template) == "Find it."
    assert max(each.answers["y"] for each in draw(template, 3020, 1)) < 1000


@pytest.mark.parametrize(
    ("ask", "right"),
    [
        ("Find it to the nearest metre.", [5]),
        ("Find it, rounded to the nearest whole number.", [5]),
        ("Find it to 1 d.p.", [4.7]),
        ("Using the table, find it to two significant figures.", [4.7]),
        ("Find it to the nearest 10 cm.", [4.7]),
        ("Find it to the nearest tenth of a metre.", [4.7]),
        ("Find it.", []),
        ("Take g to two figures. Find it.", []),
        ("With d rounded to the nearest metre, find it.", []),
        ("The load is raised to the nearest 5 kN. Find it.", []),
        ("Find its distance from the nearest support.", []),
    ],
)
def test_an_answer_rounded_as_the_question_asks_is_right(ask, right):
    variant = variant_of("d / 3", "m", "", ask, d="13.953 m")
    assert [x for x in (5, 4.7, 4.9, 4.5) if variant.accepts("y", x)] == right
