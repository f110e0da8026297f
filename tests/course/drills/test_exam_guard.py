"""What drills and practice sets keep back."""

from datetime import UTC, datetime, timedelta

import pytest

from examwright.course.drills.available_templates import DrillSelection, NothingToDrill
from examwright.course.drills.drill import Drill, TryNotFound
from examwright.course.drills.practice_sets import draw_practice_set
from examwright.course.drills.progress import load_progress
from examwright.course.drills.template_status import load_topic_statuses
from examwright.course.drills.withheld import restore, withhold
from examwright.course.online.sittings import close_exam, open_exam, release
from tests.course.drills.sample_drills import EVERY_KIND, Clock
from tests.course.marks.saved_answers import save_answers
from tests.course.sample_course import blueprint, choice, issue, numeric, put, written

pytestmark = pytest.mark.usefixtures("no_bundled_bank")

TEN = numeric(to=110)
FORCES = set(range(101, 111))
USE = 'use = "own/a"'
TWO_GIVENS = TEN.replace('A = "7 mm**2"', 'A = "7 mm**2"\nk = { from = 2, to = 9 }').replace(
    'sigma / 2"', 'sigma / k"'
).replace("shear stress.", "shear stress over {{ k }}.")  # fmt: skip


def offered(course, *names):
    """Every question that a practice set can hold."""
    try:
        return draw_practice_set(course, DrillSelection(names), 200).questions
    except NothingToDrill:
        return ()


def forces(course, name="own/a", given="F"):
    return {variant.givens[given] for _, variant in offered(course, name)}


def issued_forces(exam):
    return {paper.variants[0].givens["F"] for paper in exam.papers}


def test_only_what_no_exam_has_issued_is_served(any_course):
    put(any_course.folder, a=TEN)
    left = FORCES - issued_forces(issue(any_course, blueprint(USE), 6))
    assert forces(any_course) == left
    left = FORCES - issued_forces(issue(any_course, blueprint(USE), 8))  # two late students
    drill = Drill(any_course)
    assert {drill.next_try(DrillSelection()).variant.givens["F"] for _ in range(6)} == left
    issue(any_course, blueprint(USE), 10)
    with pytest.raises(NothingToDrill, match="no question to give"):
        drill.next_try(DrillSelection())


def test_the_last_few_variants_of_many_are_found(bare_course):
    put(bare_course.folder, a=numeric(to=1100))
    exam = issue(bare_course, blueprint(USE), 998)
    assert forces(bare_course) == set(range(101, 1101)) - issued_forces(exam)


def test_a_replaced_exam_still_counts(bare_course):
    put(bare_course.folder, a=TEN)
    old = issue(bare_course, blueprint(USE), 4, seed="1")
    new = issue(bare_course, blueprint(USE), 4, seed="2", on_change="replace")
    assert forces(bare_course) == FORCES - issued_forces(old) - issued_forces(new)


@pytest.mark.parametrize(
    "given",
    [
        "{ from = 103, to = 105 }",
        '{ choose = [0.103, 0.104, 0.105], unit = "kN" }',
    ],
)
def test_an_exam_with_other_ranges_or_units_counts(bare_course, given):
    put(bare_course.folder, a=TEN)
    issue(bare_course, blueprint(f"{USE}\ngiven.F = {given}"), 3)
    assert forces(bare_course) == FORCES - {103, 104, 105}


def test_a_given_that_the_exams_parts_do_not_need_makes_no_new_variant(bare_course):
    put(bare_course.folder, a=TWO_GIVENS)
    exam = issue(bare_course, blueprint(f'{USE}\nparts = ["sigma"]'), 7)
    assert forces(bare_course) == FORCES - issued_forces(exam)
    assert len(offered(bare_course)) == 3 * 8


def test_a_template_that_was_edited_or_copied_is_still_known(bare_course):
    put(bare_course.folder, a=TEN, iron=choice())
    exam = issue(bare_course, blueprint(USE, 'use = "own/iron"'), 7)
    renamed = TEN.replace("{{ F }}", "{{ P }}").replace("F =", "P =").replace("F /", "P /")
    put(bare_course.folder, a=renamed, copy=TEN.replace("Stress", "Copy"), tin=choice(2))
    assert forces(bare_course, given="P") == FORCES - issued_forces(exam)
    assert forces(bare_course, "own/copy") == FORCES - issued_forces(exam)
    assert not offered(bare_course, "own/tin")


def test_a_fixed_question_is_spent_without_a_sign_until_the_exam_is_sat(any_course):
    put(any_course.folder, iron=choice(), creep=written(), a=TEN)
    before = load_progress(any_course).to_json()
    issue(any_course, blueprint('use = "own/iron"', 'use = "own/creep"'))
    assert {template.id for template, _ in offered(any_course)} == {"own/a"}
    assert load_progress(any_course).to_json() == before
    assert [x.spent_by for x in load_topic_statuses(any_course)[0].templates] == [
        [],
        ["quiz"],
        ["quiz"],
    ]
    save_answers(any_course, "quiz", "S001", {"1": "A"})
    assert load_progress(any_course).topics[0].templates == 1
    assert not offered(any_course, "own/iron", "own/creep")


@pytest.mark.parametrize(
    ("asked", "parts", "count"),
    [
        ("", ["double", "treble"], 81 - 3),
        ('parts = ["metal", "creep"]', ["double", "treble", "woods", "symbols"], 81),
        ('parts = ["double"]', ["double", "treble", "metal", "woods", "symbols", "creep"], 81 - 3),
    ],
)
def test_the_fixed_parts_of_a_calculation_are_left_out(bare_course, asked, parts, count):
    put(bare_course.folder, a=EVERY_KIND)
    issue(bare_course, blueprint(f"{USE}\n{asked}"))
    assert len(offered(bare_course)) == count
    drill = Drill(bare_course)
    drill_try = drill.load(drill.next_try(DrillSelection()).id)
    assert [part.name for part in drill_try.template.parts] == parts


def test_a_written_question_that_varies_is_served_in_its_other_variants(bare_course):
    metals = '[given]\nmetal = { choose = ["lead", "tin"] }'
    put(bare_course.folder, a=written(top=metals).replace("creep.", "creep in {{ metal }}."))
    issue(bare_course, blueprint(f'{USE}\ngiven.metal = "tin"'))
    assert forces(bare_course, given="metal") == {"lead"}


def test_a_try_begun_before_the_exam_was_built_is_withdrawn(bare_course):
    put(bare_course.folder, a=TEN, b=numeric(text="{{ F }} on {{ A }}."), iron=choice())
    drill, clock = Drill(bare_course), Clock()
    taken, spared, fixed = (
        drill.next_try(DrillSelection((f"own/{x}",))) for x in ("a", "b", "iron")
    )
    drill.answer(spared.id, "sigma", "1"), drill.answer(taken.id, "sigma", "1")
    drill.give_up(fixed.id)
    assert load_progress(bare_course, clock=clock).due == 1
    issue(bare_course, blueprint(USE, 'use = "own/iron"'), 10)
    for drill_try in (taken, fixed):
        for move in (drill.load, drill.give_up):
            with pytest.raises(TryNotFound):
                move(drill_try.id)
    assert drill.unfinished().id == drill.next_try(DrillSelection()).id == spared.id
    assert load_progress(bare_course, clock=clock).due == 0


def test_an_online_exam_pauses_its_templates_from_opening_until_release(any_course):
    put(any_course.folder, a=TEN)
    issue(any_course, blueprint(USE))
    drill = Drill(any_course)
    solved = drill.give_up(drill.next_try(DrillSelection()).id)
    open_exam(any_course, "quiz", datetime.now(UTC) + timedelta(days=1))
    assert len(offered(any_course)) == 7
    for step in (open_exam, close_exam):
        step(any_course, "quiz")
        assert not offered(any_course)
        with pytest.raises(TryNotFound):
            drill.load(solved.id)
    assert load_topic_statuses(any_course)[0].templates[0].paused_by == ["quiz"]
    release(any_course, "quiz")
    assert len(offered(any_course)) == 7
    assert drill.load(solved.id) == solved


@pytest.mark.parametrize("name", ["own/a", "OWN"])
def test_what_is_withheld_is_not_served_by_any_route(any_course, name):
    put(any_course.folder, a=TEN)
    drill = Drill(any_course, clock=Clock())
    drill.give_up(drill.next_try(DrillSelection()).id)
    begun = drill.hint(drill.next_try(DrillSelection()).id, "sigma", 1)
    withhold(any_course, [name])
    for selection in (
        DrillSelection(),
        DrillSelection(("own",)),
        DrillSelection(("own/a",)),
        DrillSelection(only_due=True),
    ):
        with pytest.raises(NothingToDrill):
            drill.next_try(selection)
    with pytest.raises(TryNotFound):
        drill.give_up(begun.id)
    assert not (offered(any_course) or drill.unfinished() or load_progress(any_course).topics)
    restore(any_course, [name])
    assert drill.next_try(DrillSelection()).id == begun.id
