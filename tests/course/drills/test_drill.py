from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pytest
from sqlalchemy import text

from examwright.course.drills.available_templates import DrillSelection, NothingDue
from examwright.course.drills.drill import Drill, TryNotFound
from examwright.course.drills.progress import load_class_progress, load_progress
from examwright.course.drills.try_view import show_try
from examwright.errors import UserError
from examwright.store import drills
from tests.course.drills.sample_drills import BEAM, EVERY_KIND, Clock, answer_rightly, right_answer
from tests.course.sample_course import blueprint, choice, issue, put

pytestmark = pytest.mark.usefixtures("no_bundled_bank")

ANY = DrillSelection()


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def drill(bare_course, clock):
    put(bare_course.folder, beam=BEAM)
    return Drill(bare_course, clock=clock)


def test_a_named_mistake_is_explained_and_followed_through(drill):
    drill_try = drill.next_try(ANY)
    doubled = 2 * drill_try.variant.answers["sigma"]
    first = show_try(drill.answer(drill_try.id, "sigma", f"{doubled:.4g} MPa")).parts[0].verdict
    assert (first.outcome, first.feedback) == ("wrong", "The two was forgotten.")
    done = drill.answer(drill_try.id, "tau", f"{doubled / 2:.4g}")
    assert done.marked["tau"].verdict == "follow-through"
    assert (done.score.marks, done.score.out_of, done.current) == (2, 4, None)


@pytest.mark.parametrize(
    ("typed", "kind"),
    [("12,500", "ambiguous"), ("soon", "unreadable"), (" ", "blank"), ("1" * 20_001, "unreadable")],
    ids=lambda each: each[:10],
)
def test_an_answer_that_cannot_be_read_is_not_counted(drill, typed, kind):
    drill_try = drill.next_try(ANY)
    assert drill.answer(drill_try.id, "sigma", typed).kind == kind
    assert answer_rightly(drill, drill.load(drill_try.id)).score.credit == 1


def test_the_courses_decimal_mark_is_used_and_a_wrong_dimension_is_wrong(folder, drill):
    (folder / "examwright.toml").write_text('decimal_mark = ","')
    drill_try = drill.next_try(ANY)
    assert drill.answer(drill_try.id, "sigma", "12,500").marked["sigma"].value == 12.5
    assert drill.answer(drill_try.id, "tau", "3 kg").marked["tau"].verdict == "wrong"


def test_hints_come_one_at_a_time_and_cost_credit_but_no_marks(drill):
    drill_try = drill.next_try(ANY)
    for number in (1, 1, 3):
        hints = show_try(drill.hint(drill_try.id, "sigma", number), plain=True).parts[0].hints
        assert hints == ("Twice the force: p = 2 F",)
    assert drill.hint(drill_try.id, "tau", 1).score.hints == 1
    score = answer_rightly(drill, drill_try).score
    assert (score.marks, score.hints, score.credit) == (4, 1, 0.875)
    assert drill.due_again("own/beam") == "in 15 minutes"


def test_no_answer_is_shown_until_the_try_is_finished(drill):
    drill_try = drill.next_try(ANY, seed="1")
    key = f"{drill_try.variant.answers['sigma']:.4g}"
    drill.hint(drill_try.id, "sigma", 1), drill.hint(drill_try.id, "sigma", 2)
    drill.answer(drill_try.id, "sigma", "1")
    assert key not in repr(show_try(drill.hint(drill_try.id, "tau", 1)))
    assert key in show_try(drill.give_up(drill_try.id)).parts[0].solution


def test_every_kind_of_part_can_be_hinted_and_answered(folder, drill):
    put(folder, every=EVERY_KIND)
    drill_try = drill.next_try(DrillSelection(("own/every",)))
    for part in drill_try.template.parts:
        for number in range(1, 6):
            drill.hint(drill_try.id, part.name, number)
        drill_try = drill.answer(drill_try.id, part.name, right_answer(drill_try, part))
    view = show_try(drill_try, plain=True)
    assert [len(part.hints) for part in view.parts] == [1, 3, 2, 1, 1, 1]
    assert [part.verdict.outcome for part in view.parts[:-1]] == ["right"] * 5
    for part in view.parts[1:4]:
        ruled_out = {hint[-2] for hint in part.hints if hint.startswith("It is not")}
        assert ruled_out and not ruled_out & set(part.typed)
    assert view.parts[4].hints == (f"1 goes with {view.parts[4].typed[2]}.",)
    assert view.current.model_answer == "Slow strain under a steady load."
    for claims in ({1: "2.5"}, {1: "NaN"}, {2: "1"}):
        with pytest.raises(UserError, match="does not offer"):
            drill.self_mark(drill_try.id, "creep", claims)
    drill.self_mark(drill_try.id, "creep", {0: "1", 1: "0.5"})
    assert drill.load(drill_try.id).score.marks == Decimal("6.5")


def test_a_choice_questions_title_waits_until_it_is_answered(folder, drill):
    put(folder, iron=choice())
    drill_try = drill.next_try(DrillSelection(("own/iron",)))
    assert drill_try.title == "Multiple choice"
    assert answer_rightly(drill, drill_try).title == "Metals"


def test_a_move_sent_many_times_at_once_counts_once(any_course):
    put(any_course.folder, beam=BEAM)
    drill_try = Drill(any_course).next_try(ANY)
    Drill(any_course).answer(drill_try.id, "sigma", right_answer(drill_try, drill_try.current))
    with ThreadPoolExecutor(6) as threads:
        sent = threads.map(
            lambda n: Drill(any_course).answer(drill_try.id, "tau", str(n)), range(6)
        )
        assert len({each.work["tau"].typed for each in sent}) == 1
    assert Drill(any_course).answer(drill_try.id, "sigma", "0\0").marked["sigma"].marks == 2
    assert load_progress(any_course).tries == 1


def test_only_a_try_that_was_worked_on_is_taken_up_again(folder, drill):
    looked_at, begun = drill.next_try(ANY), drill.next_try(ANY)
    assert looked_at.variant != begun.variant
    drill.answer(begun.id, "sigma", "1")
    put(folder, beam=BEAM.replace("sigma / 2", "sigma / 3"))
    again = drill.next_try(ANY)
    assert (again.id, drill.unfinished().id) == (begun.id, begun.id)
    assert drill.answer(again.id, "tau", "0.5").marked["tau"].verdict == "follow-through"


def test_numbers_are_not_repeated_while_others_are_left(folder, drill):
    put(folder, beam=BEAM.replace("to = 900", "to = 105"))
    forces = [drill.give_up(drill.next_try(ANY).id).variant.givens["F"] for _ in range(6)]
    assert sorted(forces[:5]) == [101, 102, 103, 104, 105]


def test_what_is_due_comes_first_then_what_is_new(folder, drill, clock):
    put(folder, weak=BEAM, new=BEAM)
    answer_rightly(drill, drill.next_try(DrillSelection(("own/beam",))))
    drill.give_up(drill.next_try(DrillSelection(("own/weak",))).id)
    due = DrillSelection(only_due=True)
    with pytest.raises(NothingDue, match="due in 10 minutes"):
        drill.next_try(due)
    assert drill.next_try(ANY).template.id == "own/new"
    clock.wait(minutes=10)
    assert drill.next_try(ANY).template.id == "own/weak"
    assert drill.next_try(ANY, passed=["own/weak"]).template.id == "own/new"
    clock.wait(days=2)
    order = [answer_rightly(drill, drill.next_try(due)).template.id for _ in range(2)]
    assert order == ["own/weak", "own/beam"]


def test_a_broken_template_is_passed_over_unless_it_is_asked_for(folder, drill):
    put(folder, torn="title = ", barren='require = "F < 0 * F"\n' + BEAM)
    assert {drill.next_try(ANY, str(seed)).template.id for seed in range(4)} == {"own/beam"}
    assert drill.warnings.keys() == {"own/torn", "own/barren"}
    for name in ("torn", "barren"):
        with pytest.raises(UserError, match=f"{name}.toml"):
            drill.next_try(DrillSelection((f"own/{name}",)))


def test_each_learners_work_is_their_own(any_course, clock):
    put(any_course.folder, beam=BEAM, iron=choice())
    issue(any_course, blueprint('use = "own/beam"'))
    mine, theirs = Drill(any_course, "S001", clock), Drill(any_course, "S002", clock)
    drill_try = mine.next_try(DrillSelection(("own/beam",)))
    for other in (theirs, Drill(any_course)):
        with pytest.raises(TryNotFound):
            other.give_up(drill_try.id)
    answer_rightly(mine, drill_try)
    theirs.give_up(theirs.next_try(DrillSelection(("own/beam",))).id)
    assert load_progress(any_course).tries == 0
    answer_rightly(Drill(any_course), Drill(any_course).next_try(ANY))
    whole = load_class_progress(any_course, clock)
    rows = [(each.id, each.name, each.progress.mastery) for each in whole.students]
    assert rows == [("S001", "Sample 1", 0.5), ("S002", "Sample 2", 0), ("S003", "Sample 3", 0)]
    assert [(x.name, x.students, x.score) for x in whole.templates] == [("own/beam", 2, 0.5)]


def test_a_learner_cannot_fill_the_database(any_course, monkeypatch):
    monkeypatch.setattr(drills, "KEPT_FINISHED", 2)
    monkeypatch.setattr(drills, "KEPT_UNFINISHED", 3)
    put(any_course.folder, beam=BEAM)
    drill, other = Drill(any_course, "S001"), Drill(any_course, "S002")
    theirs, begun = other.next_try(ANY), drill.hint(drill.next_try(ANY).id, "sigma", 1)
    for _ in range(5):
        drill.give_up(drill.next_try(ANY, "1").id)
        drill.next_try(ANY, "1")
    with any_course.database.reading() as session:
        assert session.scalar(text("SELECT count(*) FROM drill_try")) == 2 + 3 + 1
    assert (other.load(theirs.id).moves, drill.load(begun.id).moves) == (0, 1)
    assert load_progress(any_course, "S001").tries == 5
