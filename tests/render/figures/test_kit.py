import html
import math
import re
import subprocess
from pathlib import Path
from xml.etree.ElementTree import fromstring

import pytest

from examwright.files.bundled import TEMPLATES
from examwright.printing import print_documents
from examwright.questions.template_file.loader import load_template
from examwright.questions.template_file.sources import SourceReader
from examwright.render.figures import show_figure

SHEET = Path(__file__).with_name("every_macro.toml")
MANUAL = (TEMPLATES.parent / "docs" / "figures.md").read_text(encoding="utf-8")


def figures_of(path):
    return load_template(SourceReader([TEMPLATES]).read(path, "t/t")).figures


def points_of(figure):
    """The corners of the last path that a drawing has."""
    path = fromstring(show_figure(figure, {}).markup.skeleton)[0][-1]
    numbers = [float(each) for each in re.findall(r"-?[\d.]+", path.get("d"))]
    return list(zip(numbers[::2], numbers[1::2], strict=True))


@pytest.mark.parametrize("name", ["kit", "machine", "plot"])
def test_every_macro_is_in_the_manual_and_on_the_sheet(name):
    text = (TEMPLATES / "_figures" / f"{name}.j2").read_text(encoding="utf-8")
    defined = set(re.findall(r"{% macro ([a-z]\w*\(.*?\)) -?%}", text))
    assert defined == set(re.findall(rf"^\| `{name}\.(.*?)`", MANUAL, re.MULTILINE))
    used = set(re.findall(rf"{name}\.(\w+)\(", SHEET.read_text(encoding="utf-8")))
    assert used == {each.partition("(")[0] for each in defined}


@pytest.mark.parametrize("angle", [45, -45, 0, 90])
@pytest.mark.parametrize(
    ("shape", "area"),
    [
        ("shape([(0, 0), (90, 0), (90, 90), (60, 90), (60, 30), (0, 30)], ", 4500),
        ("circle(-50, 50, 40, bore=20, ", 1200 * math.pi),
        ("rect(0, 0, 80, 30, r=15, mirror=40, ", 2 * (1500 + 225 * math.pi)),
        ("shape([(0, 0), (99, 0), (0, 99)], holes=[[(9, 9), (49, 9), (9, 49)]], ", 4100.5),
    ],
)
def test_hatching_covers_just_the_material(figure_from, shape, area, angle):
    ends = points_of(figure_from(f"{{{{ kit.{shape}hatch={angle}, gap=1) }}}}"))
    assert sum(map(math.dist, ends[::2], ends[1::2])) == pytest.approx(area, rel=0.02)


@pytest.mark.parametrize(("crossed", "length"), [("false", 393.8), ("true", 425.8)])
def test_a_belt_has_the_length_that_geometry_gives(figure_from, crossed, length):
    points = points_of(figure_from(f"{{{{ machine.belt(0, 0, 20, 60, 80, 40, {crossed}) }}}}"))
    drawn = sum(map(math.dist, points, points[1:] + points[:1]))
    assert drawn == pytest.approx(length, rel=0.005)


def test_the_manuals_example_prints_each_students_values_from_one_layout(tmp_path):
    path = tmp_path / "example.toml"
    path.write_text(re.search("```toml\n(.*?)```", MANUAL, re.DOTALL)[1], encoding="utf-8")
    [figure] = figures_of(path)
    papers = [show_figure(figure, {"P": P, "L": 200.0, "d": 40.0}).markup for P in (0.5, 3.0)]
    printed = print_documents(papers, tmp_path / "papers.pdf")
    command = ["pdftotext", "-enc", "UTF-8", tmp_path / "papers.pdf", "-"]
    text = subprocess.run(command, capture_output=True, check=True).stdout.decode()
    assert re.findall(r"P\s=\s(\S+)\skN", text) == ["0.5", "3"]
    assert (printed.layouts, printed.warnings) == (1, ())


def test_a_browser_draws_every_macro_under_a_strict_policy(chromium):
    shown = [show_figure(each, {"P": 12.5, "d": 125.0}) for each in figures_of(SHEET)]
    policy = """<meta http-equiv="Content-Security-Policy" content="default-src 'none'">"""
    complaints = []
    with chromium.new_page() as page:
        page.on("console", lambda message: complaints.append(message.text))
        page.set_content(policy + "".join(each.markup.filled(html.escape) for each in shown))
        widths = [each.bounding_box()["width"] for each in page.locator("svg > g").all()]
    assert complaints == []
    assert len(widths) == len(shown)
    assert all(450 < width < 610 for width in widths)
