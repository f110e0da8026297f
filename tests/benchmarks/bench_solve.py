"""Start-up times, and how fast variants are drawn and solved. Run it with the project's Python."""

import resource
import subprocess
import sys
import tempfile
import time

from examwright.files import bundled
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader
from examwright.questions.variants.allocation import draw, draw_columns

TEMPLATE = "shafts/power-and-twist"
COUNT = 200_000


def command(folder, *words):
    """Seconds on the clock and of CPU."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    arguments = [sys.executable, "-m", "examwright", *words]
    subprocess.run(arguments, cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.perf_counter() - start, sum(after[:2]) - sum(before[:2])


def main():
    source = SourceReader([bundled.TEMPLATES]).read(
        bundled.TEMPLATES / f"{TEMPLATE}.toml", TEMPLATE
    )
    template = load_template(source)
    for label, job in {
        "distinct, solved, with tolerances": lambda: draw_columns(template, COUNT, 1)["d"],
        "the same, each made an object": lambda: draw(template, COUNT, 1),
    }.items():
        start = time.process_time()
        count = len(job())
        print(f"{count / (time.process_time() - start):9,.0f} variants a second: {label}")
    with tempfile.TemporaryDirectory() as folder:
        times = {"solve, making the database": command(folder, "solve", TEMPLATE)}
        times["solve"] = min(command(folder, "solve", TEMPLATE) for _ in range(3))
        times["--help"] = min(command(folder, "--help") for _ in range(3))
    for label, (clock, cpu) in times.items():
        print(f"{clock:.2f} s ({cpu:.2f} s of CPU): {label}")


if __name__ == "__main__":
    main()
