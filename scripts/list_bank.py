"""Write docs/bank.md from the bundled bank. A test fails when that page is out of date."""

from collections import Counter
from itertools import groupby
from pathlib import Path

from examwright.files import bundled
from examwright.questions.marks import format_marks
from examwright.questions.template_file.attachments import read_table
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import TABLES, SourceReader, template_files

PAGE = Path(__file__).resolve().parents[1] / "docs" / "bank.md"
INTRODUCTION = """\
# The machine-design bank

{total} templates on {topics} topics: {numeric} numeric, {choice} choice and {written} written.
`examwright bank show ID` shows one and `examwright preview ID` prints it. This page is written by
`scripts/list_bank.py`.

The questions, model answers, marks, times, difficulties and Bloom levels are model-written and
model-labelled. Material properties and chart readings are typical values for setting questions, not
design data. Each is printed on the paper, so no key depends on its accuracy.

## Tables

| Table | Title | Caution |
|---|---|---|"""


def page():
    reader = SourceReader([bundled.TEMPLATES])
    files = template_files(bundled.TEMPLATES)
    templates = [load_template(reader.read(path, name)) for name, path in files.items()]
    templates.sort(key=lambda each: (each.topic, each.kind != "numeric", each.kind, each.id))
    topics = len({each.topic for each in templates})
    kinds = Counter(each.kind for each in templates)
    lines = [INTRODUCTION.format(total=len(templates), topics=topics, **kinds)]
    for path in sorted((bundled.TEMPLATES / TABLES).glob("*.toml")):
        table = read_table(path.stem, path.read_text(encoding="utf-8"))
        caution = "" if table.checked else "Not checked against its standard"
        lines.append(f"| `{table.name}` | {table.title} | {caution} |")
    for topic, group in groupby(templates, key=lambda each: each.topic):
        lines.append(f"\n## {topic.capitalize()}\n")
        lines.append("| Id | Title | Kind | Marks | Minutes | Difficulty | Bloom |")
        lines.append("|---" * 7 + "|")
        for each in group:
            few = f" (few variants: {each.few_variants})" if each.few_variants else ""
            cells = (f"`{each.id}`", each.title + few, each.kind, format_marks(each.marks))
            cells += (f"{each.minutes:g}", each.difficulty, each.bloom)
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8", newline="\n")
