"""How long a drill makes a learner wait, in a course whose final exam 600 students have sat.

Run: python tests/benchmarks/bench_drill.py
"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from examwright.course.exams.blueprints import read_blueprint
from examwright.course.exams.build import BuildOptions, issue_exam
from examwright.course.folder import open_course
from examwright.course.marks.exam_marks import open_exam_marks
from examwright.course.marks.grade import ONLINE
from examwright.exams.model import Student
from examwright.web.app import create_app

STUDENTS = 600
TRIES = 40


def timed(times, name, request, *arguments, **options):
    start = time.process_time()
    response = request(*arguments, follow_redirects=True, **options)
    times.setdefault(name, []).append(1000 * (time.process_time() - start))
    assert response.status_code == 200, response.status
    return response


def main():
    with tempfile.TemporaryDirectory() as scratch, open_course(None, Path(scratch)) as course:
        students = [Student(f"S{n}", f"Sample {n}") for n in range(STUDENTS)]
        exam = issue_exam(course, read_blueprint(course, "final"), students, BuildOptions("1"))
        answers = {exam.forms[0].pieces[0].items[0].label: "1"}
        with open_exam_marks(course, exam.id, "S0", writing=True) as exam_marks:
            exam_marks.book.save("S0", answers, ONLINE, online=True)
        app = create_app(course)
        app.config["WTF_CSRF_ENABLED"] = False
        client, times = app.test_client(), {}
        for _ in range(TRIES):
            timed(times, "topics and progress", client.get, "/drill")
            page = timed(times, "a calculation", client.post, "/drill/tries?kind=numeric")
            solution = {"move": "solution"}
            timed(times, "marks and solution", client.post, page.request.path, data=solution)
        for name, each in times.items():
            print(f"{name}: median {statistics.median(each):.0f} ms, worst {max(each):.0f} ms CPU")
        command = [sys.executable, "-m", "examwright", "drill", "--kind", "numeric"]
        start = time.perf_counter()
        subprocess.run(command, cwd=scratch, input=b"", capture_output=True, check=True)
        print(f"first question in the terminal: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    main()
