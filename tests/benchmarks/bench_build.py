"""Time the whole `build` command beside pdflatex doing the same job.

    python tests/benchmarks/bench_build.py [STUDENTS ...]

It needs pdflatex with TikZ, and a Unix, where a child's CPU time and memory can be read.
pdflatex is given finished documents, with the values already filled in, and makes one pass.
`build` starts in an empty folder, so it also makes the database, draws and solves the variants,
and writes the key, the specification and the response sheet.
"""

import compileall
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import build_inputs as inputs
import pikepdf
from build_job import QUESTIONS

import examwright

CLASS_SIZES = (60, 600, 6000)
#: pdflatex is linear too, and beyond these sizes takes many minutes.
MOST_RUN_SINGLY, MOST_RUN_TOGETHER = 60, 600
EXAMWRIGHT = (sys.executable, "-m", "examwright")


class Cost(NamedTuple):
    cpu_seconds: float
    peak_megabytes: float


def measured(folder: Path, *commands: tuple[str, ...]) -> Cost:
    seconds = peak = 0.0
    for command in commands:
        with tempfile.TemporaryFile() as log:
            child = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
            _, status, usage = os.wait4(child.pid, 0)
            child.returncode = os.waitstatus_to_exitcode(status)
            if child.returncode:
                log.seek(0)
                sys.exit(f"{' '.join(command)} failed:\n{log.read()[-2000:].decode()}")
        seconds += usage.ru_utime + usage.ru_stime
        peak = max(peak, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)
    return Cost(seconds, peak)


def report(count: int, way: str, cost: Cost, files: list[Path], ours: Cost) -> None:
    pages = 0
    for path in files:
        with pikepdf.open(path) as opened:
            pages += len(opened.pages)
    print(
        f"{count:8}  {way:26}{cost.cpu_seconds:8.2f}{cost.peak_megabytes:9.0f}"
        f"{pages / count:13.1f}{cost.cpu_seconds / ours.cpu_seconds:10.1f}",
        flush=True,
    )


def latex_bodies(course: Path, count: int) -> dict[str, list[str]]:
    columns = []
    for number in range(1, len(QUESTIONS) + 1):
        command = (*EXAMWRIGHT, "variants", inputs.template_id(number), "-n", str(count))
        done = subprocess.run(
            [*command, "--seed", "1", "--json"], cwd=course, capture_output=True, check=True
        )
        columns.append(json.loads(done.stdout))
    seats = list(zip(inputs.students(count), zip(*columns, strict=True), strict=True))
    return {
        "paper": [inputs.latex_paper(*seat) for seat in seats],
        "scheme": [inputs.latex_scheme(*seat) for seat in seats],
    }


def run_pdflatex(folder: Path, documents: dict[str, list[str]]) -> tuple[Cost, list[Path]]:
    folder.mkdir()
    for name, bodies in documents.items():
        (folder / f"{name}.tex").write_text(inputs.latex_document(bodies), encoding="utf-8")
    commands = (("pdflatex", "-interaction=batchmode", "-halt-on-error", n) for n in documents)
    return measured(folder, *commands), list(folder.glob("*.pdf"))


def compare(folder: Path, count: int) -> Cost:
    course = folder / "course"
    inputs.write_course(course, count)
    build = (*EXAMWRIGHT, "build", "exam.toml", "--roster", "roster.csv", "--seed", "1")
    ours = measured(course, build)
    output = course / "output" / "benchmark"
    files = [output / "students" / "papers.pdf", output / "staff" / "schemes.pdf"]
    report(count, "examwright build", ours, files, ours)
    if count <= MOST_RUN_TOGETHER:
        bodies = latex_bodies(course, count)
        report(count, "pdflatex once for all", *run_pdflatex(folder / "together", bodies), ours)
    if count <= MOST_RUN_SINGLY:
        each = {f"{kind}{n}": [body] for kind in bodies for n, body in enumerate(bodies[kind])}
        report(count, "pdflatex once a document", *run_pdflatex(folder / "singly", each), ours)
    return ours


def main() -> None:
    if not shutil.which("pdflatex"):
        sys.exit("Install pdflatex and TikZ: sudo apt-get install texlive-pictures")
    os.environ.pop("EXAMWRIGHT_DB", None)
    # pip does this when it installs the package, but not for a checkout.
    compileall.compile_dir(Path(examwright.__file__).parent, quiet=1)
    print(f"students  {'way':26}   CPU s  peak MB  pages each  x build")
    costs = {}
    for count in [int(each) for each in sys.argv[1:]] or CLASS_SIZES:
        with tempfile.TemporaryDirectory() as folder:
            costs[count] = compare(Path(folder), count)
    if 600 in costs and 6000 in costs:
        growth = costs[6000].cpu_seconds / costs[600].cpu_seconds
        print(f"6000 students take {growth:.1f} times as long as 600.")


if __name__ == "__main__":
    main()
