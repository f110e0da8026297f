"""Where the accepted ranges of a key begin and end, when one step feeds another."""

import pytest

from examwright.questions.variants.chosen_givens import solve_with
from tests.grading.one_question import chain
from tests.grading.samples import template_of

SIZE = ("z", "up(sqrt(x), 5)", "")
THIRD = ("y", "x / 3", "")


@pytest.mark.parametrize(
    ("x", "steps", "right", "wrong"),
    [
        # Within 0.4 % of the edge of a rule, on either side, both sizes are right.
        (629, [SIZE], [30, 25], [35]),
        (621, [SIZE], [25, 30], [20]),
        (635, [SIZE], [30], [25]),
        (615, [SIZE], [25], [30]),
        # So is a size that three figures in an earlier step lead to, and what follows from it.
        (100, [THIRD, ("s", "down(y * 30 - 990, 5)", ""), ("z", "s * 1.5", "")], [15, 7.5], [11]),
        (200, [THIRD, ("s", "up(y * 30 - 1990, 5)", ""), ("z", "s * 1.5", "")], [15, 22.5], [19]),
        # 33.3 for 33.33 moves a small difference by 2.5 %, whichever its sign.
        (100, [THIRD, ("z", "y - 32", "")], [1.3, 1.36], [1.28, 1.39]),
        (100, [THIRD, ("z", "32 - y", "")], [-1.3, -1.36], [-1.28, -1.39]),
        (100, [THIRD, ("z", "3 * y - x", "")], [0, -0.1], [-0.2, 0.2]),
        # No range is wider than 5 %.
        (100, [THIRD, ("z", "y - 33", "")], [0.32], [0.31, 0.355]),
        (100, [THIRD, ("z", "y - 32", 'tolerance = "3%"')], [1.295, 1.372], [1.29, 1.375]),
        # A long whole number may be carried to three figures, and nothing between is right.
        (1230, [("y", "x + 7", ""), ("z", "y + 5", "")], [1242, 1240, 1250], [1243, 1241]),
        # So may a long product within a formula, unless the answer is short enough to be exact.
        (41, [("z", "x * 57 + 1007", "")], [3344, 3340, 3350], [3347, 3360]),
        (41, [("z", "x * 49 - 1700", "")], [309], [310]),
    ],
)
def test_what_the_last_step_accepts(x, steps, right, wrong):
    variant = solve_with(template_of(chain(*steps, given=f"x = {x}")), {"x": x})
    assert [number for number in right + wrong if variant.accepts("z", number)] == right


def test_a_stated_precision_adds_only_what_rounding_can_reach():
    text = chain(THIRD, ("z", "y * 1.1", ""), given="x = 100")
    text = 'ask = "Find it to 1 decimal place."'.join(text.rsplit('ask = "?"', 1))
    variant = solve_with(template_of(text), {})
    assert [x for x in (36.7, 36.6, 37.7, 35.7) if variant.accepts("z", x)] == [36.7, 36.6]
