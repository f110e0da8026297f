from decimal import Decimal
from itertools import permutations
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from examwright.errors import UserError
from examwright.exams.blueprint.parser import parse_blueprint
from examwright.exams.forms.picks import pick_templates
from examwright.exams.forms.summaries import Summary
from tests.course.sample_course import blueprint, choice, ids, issue, numeric, put

OWN = 'pick = { topic = "own" }'


def summary(number, topic, marks):
    worth = Decimal(marks)
    return Summary(f"t{number}", "", topic, "choice", "apply", "easy", worth, 1, 1, "", "")


@given(
    st.lists(st.tuples(st.sampled_from("abc"), st.integers(1, 4)), min_size=3, max_size=6),
    st.lists(st.sets(st.sampled_from("abc"), min_size=1), min_size=1, max_size=4),
    st.integers(0, 99),
)
def test_picks_and_their_total_are_met_whenever_they_can_be(templates, wishes, seed):
    bank = [
        summary(n, *each)
        for n, each in enumerate([*templates, *zip("abc", (2, 3, 5), strict=True)])
    ]
    ways = [
        way
        for way in permutations(bank, len(wishes))
        if all(each.topic in wish for each, wish in zip(way, wishes, strict=True))
    ]
    total = sum(each.marks for each in ways[seed % len(ways)]) if ways else 1
    picks = (f"pick = {{ topic = {sorted(wish)} }}" for wish in wishes)
    plan = parse_blueprint(blueprint(*picks, top=f"max_marks = {total}\nforms = 2"), "", bytes)
    if not ways:
        with pytest.raises(UserError, match="cannot be met"):
            pick_templates(plan, bank, {}, (), Random(seed))
        return
    right = [[x.id for x in way] for way in ways if sum(x.marks for x in way) == total]
    for form in pick_templates(plan, bank, {}, (), Random(seed)):
        assert [form[number] for number in range(len(wishes))] in right


@pytest.mark.parametrize("seed", "123")
def test_forms_differ_in_templates_and_order_but_not_in_marks(bare_course, seed):
    put(bare_course.folder, **{f"t{n}": choice(m) for n, m in enumerate([2, 2, 3, 3, 7])})
    put(bare_course.folder, fixed=choice())
    text = blueprint(OWN, 'use = "own/fixed"', top="forms = 2")
    first, second = issue(bare_course, text, seed=seed).forms
    assert first.marks == second.marks
    assert ids(first)[1] == ids(second)[0] == "own/fixed"
    assert ids(first)[0] != ids(second)[1]


def test_a_section_can_keep_its_order(bare_course):
    put(bare_course.folder, a=choice(), b=choice())
    text = blueprint('use = "own/a"', 'use = "own/b"', top="forms = 3", section="shuffle = false")
    assert [ids(form) for form in issue(bare_course, text).forms] == [["own/a", "own/b"]] * 3


@pytest.mark.parametrize("seed", "123")
@pytest.mark.parametrize(
    "text",
    [
        blueprint(f"either = [{{ {OWN} }}, {{ {OWN} }}]"),
        blueprint(f"{OWN}\ncount = 2", section="answer_any = 1"),
    ],
    ids=["either", "answer_any"],
)
def test_picks_to_choose_between_are_worth_the_same(bare_course, text, seed):
    put(bare_course.folder, **{f"t{n}": choice(m) for n, m in enumerate([1, 2, 3, 4, 4, 5])})
    assert sorted(ids(issue(bare_course, text, seed=seed).forms[0])) == ["own/t3", "own/t4"]


@pytest.mark.parametrize("repeats", [False, True])
def test_a_template_that_can_supply_the_class_is_preferred(bare_course, repeats):
    put(bare_course.folder, wide=numeric(), **{f"narrow{n}": numeric(to=105) for n in range(6)})
    exam = issue(bare_course, blueprint(OWN), 10, seed="1", allow_repeats=repeats)
    assert ids(exam.forms[0]) == ["own/wide"]


@pytest.mark.parametrize(
    ("questions", "said"),
    [
        (['pick = { topic = "onw" }'], "question 1: .* no topic 'onw'. Did you mean 'own'"),
        (['pick = { kind = "choice", bloom = "create" }'], "has 2 .* but none at Bloom level"),
        (['pick = { kind = "choice" }\ncount = 3'], r"needs 3 .* only 2 will do \(own/a, own/b\)"),
        (["pick = { marks = 2 }", "pick = { parts = 2 }"], "question 1: .* section 1, question 2"),
        (['use = "own/n"', 'pick = { kind = "numeric" }'], "question 2: .* already names"),
        (['pick = { kind = "numeric" }\nmarks = 0.5'], "few enough parts"),
        (['pick = { exclude = "own/nn" }'], "no template 'own/nn'"),
    ],
)
def test_a_pick_that_cannot_be_met_says_which_and_why(bare_course, questions, said):
    put(bare_course.folder, a=choice(), b=choice(), n=numeric())
    with pytest.raises(UserError, match=said):
        issue(bare_course, blueprint(*questions))
