"""A class sits an exam on a real server over loopback, on SQLite; then the server is killed.

    python tests/benchmarks/bench_server.py [--students 600] [--seconds 110] [--rush] [--only PART]

As in a hall, the class first signs in and starts, which takes 40 % as long as --seconds. Then,
within --seconds, each student saves 20 answers one at a time, looks at the clock as a browser
would, and submits; the quickest needs three quarters of that time. With --rush the signing in is
squeezed into those seconds too. All the while, commands read and write the same database. Every
request of both stages counts.
"""

import argparse
import asyncio
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import defaultdict
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlencode

import numpy as np

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from examwright.course.accounts import access_codes
from examwright.course.bank.question_bank import Bank
from examwright.course.exams.built_exams import load_exam
from examwright.course.folder import open_course
from examwright.course.marks.results import load_results
from examwright.course.online import sittings
from examwright.grading.places import all_places, key_text
from tests.course import sample_course
from tests.web.servers import serving

ANSWERS = 20
ARRIVING = 0.4  # how long the class takes to arrive, as a share of --seconds
QUICKEST = 0.75
CLOCK_EVERY = 8  # saves, which is about the page's own 30 seconds
PATIENCE_SECONDS, COMMAND_PAUSE_SECONDS = 30, 8
TARGET_SECONDS, TARGET_MILLISECONDS = 120, 300
KILL_SECONDS = 25  # of the rush, before the server is killed
COMMANDS = (
    ("results", "quiz"),
    ("extend", "quiz", "--student", "S001", "--minutes", "5"),
    ("key", "quiz", "--json"),
    ("grade", "other", "other.csv"),
)


@dataclass
class Record:
    seconds: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    acknowledged: dict[tuple[str, str], str] = field(default_factory=dict)
    submitted: set[str] = field(default_factory=set)
    errors: list[str] = field(default_factory=list)
    commands: int = 0


class Browser:
    """The least HTTP that will do, as it shares the processor with the server."""

    def __init__(self, port, record):
        self.port, self.record, self.cookie, self.streams = port, record, "", None

    async def ask(self, kind, path, status=200, *, form=None, sent=None, token="", due=None):
        body = (json.dumps(sent) if sent else urlencode(form or {})).encode()
        content = "application/json" if sent else "application/x-www-form-urlencoded"
        head = (
            f"{'POST' if body else 'GET'} {path} HTTP/1.1\r\nHost: 127.0.0.1:{self.port}\r\n"
            f"Cookie: {self.cookie}\r\nX-CSRFToken: {token}\r\n"
            + f"Content-Type: {content}\r\nContent-Length: {len(body)}\r\n"
            * bool(body)
        )
        began = due or time.monotonic()
        async with asyncio.timeout(PATIENCE_SECONDS):
            headers, text = await self._exchange(f"{head}\r\n".encode() + body)
        self.record.seconds[kind].append(time.monotonic() - began)
        if "Connection: close" in headers:
            self.close()
        if int(headers.split()[1]) != status:
            raise OSError(f"{kind}: {headers.splitlines()[0]}")
        if cookie := re.search("Set-Cookie: ([^;]*)", headers):
            self.cookie = cookie[1]
        return text

    async def _exchange(self, request):
        if self.streams:
            # As in a browser, a connection that the server has closed as idle is opened again.
            with suppress(asyncio.IncompleteReadError, ConnectionError):
                return await self._over(*self.streams, request)
            self.close()
        self.streams = await asyncio.open_connection("127.0.0.1", self.port)
        return await self._over(*self.streams, request)

    @staticmethod
    async def _over(reader, writer, request):
        writer.write(request)
        headers = (await reader.readuntil(b"\r\n\r\n")).decode()
        length = int(re.search(r"Content-Length: (\d+)", headers)[1])
        return headers, (await reader.readexactly(length)).decode()

    def close(self):
        if self.streams:
            self.streams[1].close()
        self.streams = None


def field_of(page, name):
    return re.search(f'name="{name}" value="([^"]*)"', page)[1]


async def sit(browser, student, code, answers, times):
    async def wait():
        due = max(next(times), time.monotonic())
        await asyncio.sleep(due - time.monotonic())
        return due

    token = field_of(await browser.ask("sign in", "/sign-in", due=await wait()), "csrf_token")
    await browser.ask("sign in", "/sign-in", 303, form={"id": student, "code": code}, token=token)
    await browser.ask("other pages", "/exams")
    token = field_of(await browser.ask("other pages", "/exams/quiz"), "csrf_token")
    await browser.ask("start", "/exams/quiz/start", 303, form={"csrf_token": token})
    paper = field_of(await browser.ask("paper", "/exams/quiz"), "paper")
    for stamp, (label, text) in enumerate(answers.items(), 1):
        edit = {"text": text, "stamp": stamp, "base": 0, "writer": "a"}
        sent = {"paper": paper, "answers": {label: edit}}
        await browser.ask("save", "/exams/quiz/answers", sent=sent, token=token, due=await wait())
        browser.record.acknowledged[student, label] = text
        if not stamp % CLOCK_EVERY:
            await browser.ask("clock", "/exams/quiz/clock")
    page = await browser.ask("other pages", "/exams/quiz/submit", due=await wait())
    form = {"csrf_token": token, "receipt": field_of(page, "receipt")}
    await browser.ask("submit", "/exams/quiz/submit", 303, form=form)
    browser.record.submitted.add(student)
    await browser.ask("other pages", "/exams/quiz/receipt")


async def student(port, record, *details):
    browser = Browser(port, record)
    try:
        await sit(browser, *details)
    except (OSError, EOFError) as error:
        record.errors.append(f"{details[0]}: {error!r}")
    finally:
        browser.close()


async def run_commands(folder, record, finished):
    while not finished.is_set():
        words = COMMANDS[record.commands % len(COMMANDS)]
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE, "cwd": folder}
        process = await asyncio.create_subprocess_exec(
            sys.executable, "-m", "examwright", *words, **quiet
        )
        _, said = await process.communicate()
        record.commands += 1
        if process.returncode:
            record.errors.append(f"{words[0]}: {said.decode()}")
        with suppress(TimeoutError):
            await asyncio.wait_for(finished.wait(), COMMAND_PAUSE_SECONDS)


def timetable(chance, seconds, is_rushed):
    """Seconds from the start at which a student arrives, saves each answer, and submits."""
    arrives = chance.uniform(0, seconds * ARRIVING)
    begins = arrives if is_rushed else seconds * ARRIVING
    gap = chance.uniform(QUICKEST, 1) * seconds * (1 - ARRIVING * is_rushed) / (ANSWERS + 1)
    return [arrives, *(begins + gap * (n + chance.random()) for n in range(ANSWERS + 1))]


async def traffic(folder, server, students, seconds, is_rushed, kill_after=None):
    record, finished, chance, began = Record(), asyncio.Event(), random.Random(1), time.monotonic()
    commands, tasks = asyncio.create_task(run_commands(folder, record, finished)), []
    for each in students:
        times = [began + at for at in timetable(chance, seconds, is_rushed)]
        tasks.append(asyncio.create_task(student(server.port, record, *each, iter(times))))
    await asyncio.wait(tasks, timeout=kill_after)
    took = time.monotonic() - began - seconds * ARRIVING * (not is_rushed)
    if kill_after:
        server.process.kill()
        server.process.wait()
        for task in tasks:
            task.cancel()
    finished.set()
    await commands
    return record, took


def prepare(folder, count):
    """Gives each student's id, code and answers. The exam is of bundled four-part problems."""
    with open_course(None, folder) as course:
        found = (x for x in Bank(course).listing().summaries if x.kind == "numeric")
        by_topic = {x.topic: x.id for x in found if x.parts == 4 and not x.few_variants}
        questions = [f'use = "{each}"' for each in list(by_topic.values())[: ANSWERS // 4]]
        for name, size in (("quiz", count), ("other", 30)):
            text = sample_course.blueprint(*questions, exam_id=name)
            sample_course.issue(course, text, size, seed=name, allow_repeats=True)
        rows = (f"{each.id},12,34\n" for each in sample_course.students(30))
        (folder / "other.csv").write_text("id,1a,1b\n" + "".join(rows), encoding="utf-8")
        with access_codes.issuing_codes(
            course, access_codes.choose_students(course, "quiz")
        ) as slips:
            exam = load_exam(course, "quiz")
        sittings.open_exam(course, "quiz", closes=60)
    [places] = all_places(exam)
    assert len(places) == ANSWERS
    return [
        (slip.student.id, slip.code, {x: key_text(paper, place) for x, place in places.items()})
        for slip, paper in zip(slips, exam.papers, strict=True)
    ]


def lost(folder, record):
    """How much of what was acknowledged is not in the results."""
    with open_course(None, folder) as course:
        results, online_papers = (
            load_results(course, "quiz").sat,
            sittings.load_exam_status(course, "quiz").online_papers,
        )
    held = {(x.paper.student.id, y.label): y.typed for x in results for y in x.lines.values()}
    submitted = {each.student_id for each in online_papers if each.submission.submitted_at}
    missing = sum(held.get(key) != text for key, text in record.acknowledged.items())
    return missing + len(record.submitted - submitted)


def children_seconds():
    return sum(os.times()[2:4])


def load(folder, options):
    count = options.students
    students = prepare(folder, count)
    with serving(folder) as server:
        record, took = asyncio.run(traffic(folder, server, students, options.seconds, options.rush))
        before = children_seconds()
    used, missing = children_seconds() - before, lost(folder, record)
    everything = [each for times in record.seconds.values() for each in times]
    print(f"{'Request':<12}{'Count':>7}{'Median':>9}{'95 %':>9}{'Most':>9}  (ms)")
    for kind, times in {**record.seconds, "all": everything}.items():
        figures = "".join(f"{x:9.0f}" for x in 1000 * np.percentile(times, [50, 95, 100]))
        print(f"{kind:<12}{len(times):>7}{figures}")
    print(f"{len(record.submitted)} of {count} students saved and submitted in {took:.0f} s.")
    print(f"Answers saved: {len(record.acknowledged)}. Lost: {missing}.")
    print(f"Commands run meanwhile: {record.commands}. Errors: {len(record.errors)}.")
    print(f"Server CPU: {used:.1f} s, or {1000 * used / len(everything):.2f} ms a request.")
    print(*record.errors[:5], sep="\n")
    is_quick = 1000 * np.percentile(everything, 95) <= TARGET_MILLISECONDS
    is_whole = len(record.submitted) == count and not (missing or record.errors)
    return is_whole and is_quick and took <= TARGET_SECONDS


def kill(folder, options):
    students, after = prepare(folder, options.students), min(KILL_SECONDS, options.seconds / 2)
    with serving(folder) as server:
        record, _ = asyncio.run(traffic(folder, server, students, options.seconds, True, after))
    with serving(folder, server.port):
        missing = lost(folder, record)
    saved = len(record.acknowledged)
    print(f"Killed after {after:g} s, with {saved} answers acknowledged. Lost: {missing}.")
    return saved > 0 and not missing


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--students", type=int, default=600)
    parser.add_argument("--seconds", type=float, default=110)
    parser.add_argument("--rush", action="store_true")
    parser.add_argument("--only", choices=("load", "kill"))
    options = parser.parse_args()
    os.environ.pop("EXAMWRIGHT_DB", None)
    met = []
    for part in (load, kill):
        if options.only in (None, part.__name__):
            with tempfile.TemporaryDirectory() as folder:
                met.append(part(Path(folder), options))
    print("Every target was met." if all(met) else "A target was missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
