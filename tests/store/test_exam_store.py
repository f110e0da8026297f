from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from sqlalchemy import literal, select, text
from sqlalchemy.exc import DBAPIError, IntegrityError, StatementError

from examwright.course.bank.question_bank import Bank
from examwright.course.exams.built_exams import load_exam
from examwright.errors import UserError
from examwright.exams.key import key_rows
from examwright.exams.model import Student
from examwright.questions.variants.chosen_givens import solve_with
from examwright.store.asked_questions import asked_pieces, piece_variants
from examwright.store.exams import ExamStore
from examwright.store.models.base import MarksType, UtcDateTime
from tests.course.sample_course import blueprint, choice, issue, numeric, put, students, written

LOGO = b'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"/>'
TEXT = blueprint(
    'use = "own/a"\nmarks = 7.5\ngiven.F = { to = 500 }\noutcome = "CO1"',
    'either = [{ use = "own/c", negative = 0.25 }, { use = "own/w" }]\nmarks = 3',
    top='forms = 2\nlogo = "logo.svg"\ninstructions = ["Hush."]\nmarking.slip_credit = 0.1',
    section='title = "Part A"\nrubric = "Any one."\nanswer_any = 1',
)


def issued_variants(course, template_id):
    with course.database.reading() as session:
        keys = [each.key for each in asked_pieces(session) if each.template_id == template_id]
        return [variant for key in keys for variant in piece_variants(session, key)]


@pytest.fixture
def issued(no_bundled_bank, any_course):
    put(any_course.folder, a=numeric(), c=choice(), w=written())
    (any_course.folder / "logo.svg").write_bytes(LOGO)
    seated = Student("007", "Zoë '); नमूना", "z@example.edu", 2, 3, {"room": "East"})
    return issue(any_course, TEXT, [seated, *students(3)])


def outline(exam):
    return [
        (
            (section.title, section.rubric, section.answer_any, section.marks, each.number),
            [(x.index, x.outcome, x.template.source, x.template.changes) for x in each.pieces],
            [(x.label, x.out_of, x.negative) for x in each.items],
        )
        for form in exam.forms
        for section in form.sections
        for entry in section.entries
        for each in entry.alternatives
    ]


def test_an_exam_loads_back_as_issued_without_its_files(any_course, issued):
    for path in [any_course.folder / "logo.svg", *any_course.templates.rglob("*.toml")]:
        path.unlink()
    loaded = load_exam(any_course, "QUIZ")
    assert replace(loaded, forms=()) == replace(issued, forms=())
    assert outline(loaded) == outline(issued)
    assert list(key_rows(loaded)) == list(key_rows(issued))
    assert loaded.heading.logo == LOGO
    assert load_exam(any_course, "quiz", "S002").papers == (issued.papers[2],)
    assert len(issued_variants(any_course, "own/a")) == 4
    with pytest.raises(UserError, match=r"no exam 'quz'. Did you mean 'quiz'"):
        load_exam(any_course, "quz")
    with pytest.raises(UserError, match=r"'S02' has no paper in 'quiz'. Did you mean 'S002'"):
        load_exam(any_course, "quiz", "S02")


def test_the_database_itself_guards_what_was_issued(any_course, issued):
    for change in ("template_version SET text = ''", "variant SET content = ''"):
        with pytest.raises(DBAPIError, match="never change"), any_course.database.writing() as db:
            db.execute(text(f"UPDATE {change}"))
    for change in (
        "DELETE FROM template_version",
        "DELETE FROM paper",
        "UPDATE paper SET code = 'x'",
    ):
        with pytest.raises(IntegrityError), any_course.database.writing() as db:
            db.execute(text(change))


def test_a_corrected_piece_keeps_its_history_and_takes_late_students(any_course, issued):
    put(any_course.folder, a=numeric().replace("sigma / 2", "sigma / 4"))
    template = Bank(any_course).template("own/a", issued.forms[0].pieces[0].template.changes)
    keys = {x.student.id: solve_with(template, x.variants[0].givens) for x in issued.papers[::2]}
    with any_course.database.writing() as session:
        ExamStore(session).correct_piece("quiz", 0, 0, template, keys)
    assert load_exam(any_course, "quiz", "007").papers[0].variants[0] == keys["007"]
    assert issued.papers[0].variants[0] in issued_variants(any_course, "own/a")
    issue(any_course, TEXT, [*(paper.student for paper in issued.papers), Student("late")])
    answers = load_exam(any_course, "quiz", "late").papers[0].variants[0].answers
    assert answers["tau"] == pytest.approx(answers["sigma"] / 4)


def test_marks_and_times_are_exact(any_course):
    noon = datetime(2030, 1, 1, 12, tzinfo=timezone(timedelta(hours=5, minutes=30)))
    with any_course.database.reading() as session:
        for marks in ("0.1", "-0.3333", "100"):
            assert str(session.scalar(select(literal(Decimal(marks), MarksType)))) == marks
        assert session.scalar(select(literal(noon, UtcDateTime))) == noon.astimezone(UTC)
        for value, kind in (
            (0.5, MarksType),
            (Decimal(1) / 3, MarksType),
            (datetime.min, UtcDateTime),
        ):
            with pytest.raises(StatementError):
                session.scalar(select(literal(value, kind)))
