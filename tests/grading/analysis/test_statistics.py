import statistics
from itertools import combinations

import numpy as np
import pytest

from examwright.grading.analysis.statistics import class_statistics, cronbach_alpha
from examwright.grading.simulated_answers import simulate_answers
from tests.grading.samples import exam_of, results_for, right_answers, use

QUESTIONS = (use("bar", 'outcome = "CO1"'), use("motor", 'outcome = "CO2"'), use("pick"))


def test_the_statistics_agree_with_a_calculation_by_other_means():
    exam = exam_of(*QUESTIONS, count=41)
    typed = simulate_answers(exam, 3)
    del typed["S5"]
    results = results_for(exam, typed)
    found = class_statistics(exam, results)
    rows = [[float(line.marks) for line in x.lines.values()] for x in results if x.lines]
    columns, sums = list(zip(*rows, strict=True)), list(map(sum, rows))
    percents = [100 * each / 11 for each in sums]

    assert (len(found.percents), found.absent) == (40, 1)
    assert found.spread.mean == pytest.approx(statistics.mean(percents))
    assert found.spread.median == pytest.approx(statistics.median(percents))
    assert found.spread.deviation == pytest.approx(statistics.stdev(percents))
    for item, column, out_of in zip(found.items, columns, (2, 2, 1, 1, 1, 1, 1, 2), strict=True):
        rest = [total - own for total, own in zip(sums, column, strict=True)]
        assert item.difficulty == pytest.approx(statistics.mean(column) / out_of)
        assert item.discrimination == pytest.approx(statistics.correlation(column, rest))
    # Alpha again, from the mean covariance between items.
    between = statistics.mean(statistics.covariance(*pair) for pair in combinations(columns, 2))
    alpha = 8**2 * between / statistics.variance(sums)
    assert found.reliability == pytest.approx(alpha)
    assert found.standard_error == pytest.approx(statistics.stdev(percents) * (1 - alpha) ** 0.5)
    shares = [sum(row[:4]) / 6 for row in rows]
    assert found.outcomes[0].mean == pytest.approx(statistics.mean(shares))
    assert found.outcomes[0].attained == sum(share >= 0.6 for share in shares) / 40
    assert not any(item.doubts for item in found.items)


def test_alpha_of_a_table_worked_by_hand():
    # The items' variances are 1/4, 1/3 and 1/4, and the totals' is 5/3.
    scores = np.array([[1, 1, 1], [1, 1, 0], [1, 0, 0], [0, 0, 0]], float)
    assert cronbach_alpha(scores) == pytest.approx(0.75)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [1, 5])
def test_what_cannot_be_estimated_is_left_out(count):
    exam = exam_of(*QUESTIONS, count=count)
    found = class_statistics(exam, results_for(exam, right_answers(exam)))
    assert (found.reliability, found.standard_error) == (None, None)
    assert {(item.difficulty, item.discrimination) for item in found.items} == {(1, None)}


def test_an_item_is_pooled_across_forms():
    exam = exam_of(*QUESTIONS, count=20, top="forms = 2")
    found = class_statistics(exam, results_for(exam, right_answers(exam)))
    assert [item.students for item in found.items] == [20] * 8


def test_a_key_is_suspect_when_the_class_agrees_on_something_else():
    exam = exam_of(*QUESTIONS, count=20)
    typed = right_answers(exam)
    for own in list(typed.values())[:12]:
        own |= {"1d": str(1.5 * float(own["1d"])), "3": "Glass"}
    found = class_statistics(exam, results_for(exam, typed))
    assert {item.name: item.doubts for item in found.items if item.doubts} == {
        "1d": ("12 of 20 answers are 1.5 times the key.",),
        "3": ("12 of 20 students chose one wrong option: Glass",),
    }
    assert [(x.name, says, n) for x, says, n in found.commonest_mistakes] == [
        ("3", "Glass is a ceramic.", 12)
    ]
