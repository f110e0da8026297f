"""The Build, job, Overview, Regrade and Change id pages, used through their own forms."""

from datetime import timedelta

import pytest

from examwright.course.exams import build, draft_edits, drafts
from examwright.course.exams.built_exams import list_exams, load_exam
from examwright.course.jobs import runner, worker
from examwright.course.marks.results import load_results
from examwright.course.online import sittings
from examwright.course.online.times import now
from tests.course import sample_course
from tests.web import servers
from tests.web.form_user import Tab

EXAM = "/staff/exams/quiz"


def print_empty_files(monkeypatch):
    """These tests are of the pages. test_staff.py downloads real files."""

    def print_files(course, exam, folder, *_):
        for name in build.FILES:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).touch()
        return []

    monkeypatch.setattr(build, "print_files", print_files)


@pytest.fixture
def staff(quiz, monkeypatch):
    """An instructor whose jobs are done before the reply comes."""
    start_job = runner.start_job

    def run_job(course, *arguments):
        job_id = start_job(course, *arguments)
        worker.run_job(course, runner.find_job(course, job_id))
        return job_id

    print_empty_files(monkeypatch)
    monkeypatch.setattr(runner, "_supervise", lambda *_: None)
    monkeypatch.setattr(runner, "start_job", run_job)
    return servers.instructor(quiz.app)


def open_build(staff, course, text=servers.BLUEPRINT):
    return Tab(staff, f"/staff/plans/{drafts.draft_from_text(course, text)}/build")


def is_built(tab):
    return "is built" in tab.texts(".//h1")[0] and "papers.pdf" in tab.text


def on_roster(course, exam_id="quiz"):
    return [x.student.id for x in load_exam(course, exam_id).papers if x.on_roster]


def test_removal_and_a_corrected_id_are_shown_first_and_removal_is_undone(staff, quiz):
    code = load_exam(quiz.course, "quiz", "S002").papers[0].code
    tab = open_build(staff, quiz.course)
    tab.tick("Take them off the roster")
    rows = "id,name\nS001,Sample 1\nT002,Sample 2\nS004,Дана Пример\n"
    tab.choose_file("Roster file", "class.csv", rows.encode("cp1251"))
    tab.press("Build the exam")
    assert "nothing is built yet" in tab.text
    for encoding, name in (("cp1252", "Äàíà"), ("cp1251", "Дана Пример (S004)")):
        tab.select("Encoding", encoding)
        tab.press("Read it in this encoding")
        assert name in tab.texts(".//dd")[0]
    tab.press("Build the exam")
    assert "whether they are one person" in tab.text
    tab.tick("The id was corrected")
    tab.press("Build the exam")
    assert "1 student will be taken off the roster: Sample 3" in tab.text
    assert on_roster(quiz.course) == ["S001", "S002", "S003"]
    tab.press("Build the exam")
    assert is_built(tab)
    assert on_roster(quiz.course) == ["S001", "T002", "S004"]
    assert load_exam(quiz.course, "quiz", "T002").papers[0].code == code
    assert load_exam(quiz.course, "quiz", "S004").papers[0].student.name == "Дана Пример"
    tab.press("Put back")
    assert "Print the files" in tab.texts(".//button")
    assert on_roster(quiz.course) == ["S001", "T002", "S004", "S003"]


def test_a_program_that_posts_only_late_students_adds_them(staff, quiz):
    address = f"/staff/plans/{drafts.draft_from_text(quiz.course, servers.BLUEPRINT)}"
    staff.post(f"{address}/roster", pasted="id,name\nS009,Late Sample")
    staff.post(f"{address}/build", who="roster")
    assert on_roster(quiz.course) == ["S001", "S002", "S003", "S009"]


def test_new_papers_say_first_what_they_take_and_the_old_ones_come_back(staff, quiz):
    sittings.open_exam(quiz.course, "quiz", now() + timedelta(days=1), 60)
    papers = load_exam(quiz.course, "quiz").papers
    tab = open_build(staff, quiz.course, servers.BLUEPRINT + "marks = 5")
    assert "those papers cannot be kept" in tab.text
    tab.tick("Issue new papers")
    tab.press("Build the exam")
    assert "Its times online stay." in tab.text
    tab.press("Issue new papers")
    assert is_built(tab)
    assert load_exam(quiz.course, "quiz").papers != papers
    tab.press("Bring them back")
    assert "are kept as 'quiz~2'" in tab.text
    tab.press("Bring them back")
    assert "Scheduled" in tab.texts(".//span")
    assert load_exam(quiz.course, "quiz").papers == papers


def test_a_new_exam_takes_copies_or_another_class_and_only_the_version_shown(staff, quiz):
    tab = open_build(staff, quiz.course)
    tab.tick("anonymous copies")
    tab.fill("How many copies", "2")
    tab.press("Make it a new exam")
    assert "“quiz” stays as it is" in tab.text
    [draft] = drafts.list_drafts(quiz.course)
    edit = draft_edits.FormEdit({":title": "Other"})
    draft_edits.save_form(quiz.course, draft.id, edit, draft.edits)
    tab.press("Build the exam")
    assert "it was “Quiz”, and is now “Other”" in tab.text
    tab.press("Build the exam")
    assert is_built(tab)
    tab = open_build(staff, quiz.course, servers.BLUEPRINT.replace("quiz", "resit"))
    tab.tick("The class of an exam")
    tab.select("Which exam", "quiz")
    tab.press("Build the exam")
    assert is_built(tab)
    sizes = {each.id: each.students for each in list_exams(quiz.course)}
    assert sizes == {"quiz": 3, "quiz-2": 2, "resit": 3}


def test_a_typo_is_mended_in_mid_exam_and_two_tabs_do_not_overwrite_each_other(staff, quiz):
    sittings.open_exam(quiz.course, "quiz")
    student, papers = quiz.student().start(), load_exam(quiz.course, "quiz").papers
    tab = Tab(staff, EXAM)
    tab.follow("Mend the wording of 1a")
    other = Tab(staff, tab.address)
    tab.fill("Text of the question", "A pull acts on {{ A }}.")
    tab.press("Save the wording")
    assert "Put {{ F }} back" in tab.text
    tab.fill("Text of the question", "A pull of {{ F }} acts on {{ A }}.")
    tab.press("Save the wording")
    assert "Students who are writing" in tab.text
    tab.press("Save the wording")
    assert "is now 'A pull of" in tab.text
    assert "A pull of" in student.get("/exams/quiz").text
    assert "would change" in Tab(staff, f"{EXAM}/regrade").text
    sample_course.put(quiz.course.folder, stress=servers.STRESS.replace("sigma / 2", "sigma / 3"))
    assert "the file needs those words" in Tab(staff, f"{EXAM}/regrade").text
    other.fill("Item 1a", "Find the normal stress.")
    other.press("Save the wording")
    assert "Use mine" in other.texts(".//button")
    tab.press("Undo")
    assert "A force of" in student.get("/exams/quiz").text
    assert load_exam(quiz.course, "quiz").papers == papers


def test_a_regrade_saves_only_what_was_shown(staff, quiz, run):
    slip = -float(servers.key_of(quiz.course, "S001")["1a"].split()[0])
    (quiz.course.folder / "a.csv").write_text(f"id,1a,1b\nS001,{slip},0\nS002,0,0\n")
    run("grade", "quiz", "a.csv")
    sample_course.put(quiz.course.folder, creep=servers.CREEP.replace("Define", "Explain"))
    tab = Tab(staff, f"{EXAM}/regrade")
    tab.tick("own/creep has been edited: new wording", False)
    tab.fill("A slip of sign", "1/4")
    tab.press("Show who gains")
    assert tab.texts(".//tbody/tr") == ["Sample 1 S001 00.5 1a from 0 to 0.5"]
    tab.fill("A slip of sign", "50%")
    tab.press("Save this regrade")
    assert "Nothing was saved" in tab.text
    assert load_results(quiz.course, "quiz").sat[0].total == 0
    tab.press("Save this regrade")
    assert load_results(quiz.course, "quiz").sat[0].total == 1
    assert "Define" in load_exam(quiz.course, "quiz").forms[0].pieces[-1].template.source.text


def test_an_id_is_changed_and_changed_back(staff, quiz):
    tab = Tab(staff, EXAM)
    tab.follow("Change an id")
    tab.fill("Present id", "S001")
    tab.fill("New id", "T001")
    tab.press("Change the id")
    assert "keeps their papers (quiz)" in tab.text
    tab.press("Change the id")
    assert on_roster(quiz.course)[0] == "T001"
    tab.press("Undo")
    assert on_roster(quiz.course)[0] == "S001"
