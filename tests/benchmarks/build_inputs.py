"""The benchmark job as files: a course for examwright, and documents for pdflatex."""

import re
from itertools import product
from pathlib import Path

import tomli_w
from build_job import QUESTIONS, Question

NAME = re.compile(r"<(\w+)>")
PARTS = 3
GREEK = ("tau", "theta", "sigma", "mu")
SYLLABLES = ("an", "bel", "cor", "da", "el", "fi", "go", "han", "is", "jo")

PREAMBLE = r"""\documentclass[11pt,a4paper]{article}
\usepackage[margin=20mm]{geometry}\usepackage{amsmath,fancyhdr%s}
\pagestyle{fancy}\setlength{\parindent}{0pt}\setlength{\headheight}{14pt}
\begin{document}
"""


def students(count: int) -> list[tuple[str, str]]:
    """Made-up ids and names, no two alike."""
    names = (f"{a}{b} {c}{d}son".title() for a, b, c, d in product(SYLLABLES, repeat=4))
    return [(f"S{number:05}", name) for number, name in zip(range(count), names, strict=False)]


def template_id(number: int) -> str:
    return f"benchmark/q{number}"


def write_course(folder: Path, count: int) -> None:
    (folder / "question_templates" / "benchmark").mkdir(parents=True)
    for number, question in enumerate(QUESTIONS, 1):
        path = folder / "question_templates" / f"{template_id(number)}.toml"
        path.write_text(tomli_w.dumps(_template(question, number)), encoding="utf-8")
    uses = [{"use": template_id(number)} for number in range(1, len(QUESTIONS) + 1)]
    blueprint = {
        "id": "benchmark",
        "title": "Benchmark test",
        "course": {"code": "ME 301", "name": "Design of Machine Elements"},
        "minutes": 60,
        "section": [{"title": "Part A", "question": uses}],
    }
    (folder / "exam.toml").write_text(tomli_w.dumps(blueprint), encoding="utf-8")
    rows = "".join(f"{code},{name}\n" for code, name in students(count))
    (folder / "roster.csv").write_text(f"id,name\n{rows}", encoding="utf-8")


def _template(question: Question, number: int) -> dict:
    steps = [
        {"name": s.name, "says": s.says.capitalize(), "formula": s.formula, "marks": 1}
        | ({"unit": s.unit} if s.unit else {})
        | ({"ask": f"Find the {s.says}."} if s in question.steps[-PARTS:] else {})
        for s in question.steps
    ]
    givens = {
        name: {"from": g.first, "to": g.last, "step": g.step} | ({"unit": g.unit} if g.unit else {})
        for name, g in question.givens.items()
    }
    figure = {"alt": "The arrangement", "size": [300, 115], "width": 75, "draw": question.svg}
    return {
        "title": f"Question {number}",
        "bloom": "apply",
        "difficulty": "easy",
        "minutes": 10,
        "text": NAME.sub(r"{{ \1 }}", question.text),
        "given": givens,
        "step": steps,
    } | ({"figure": [figure]} if question.svg else {})


def _unit(unit: str) -> str:
    written = unit.replace("**", "^").replace("*", r"\,")
    return rf"\,\mathrm{{{written}}}" if unit else ""


def _quantities(question: Question, variant: dict) -> dict[str, str]:
    units = {n: g.unit for n, g in question.givens.items()}
    units |= {step.name: step.unit for step in question.steps}
    values = variant["givens"] | variant["answers"]
    return {n: f"{float(format(values[n]['value'], '.4g')):g}{_unit(u)}" for n, u in units.items()}


def _filled(latex: str, values: dict[str, str], around: str = "") -> str:
    return NAME.sub(lambda found: f"{around}{values[found[1]]}{around}", latex)


def _symbols(latex: str) -> str:
    return NAME.sub(lambda found: f"\\{found[1]} " if found[1] in GREEK else f" {found[1]} ", latex)


def _heading(student: tuple[str, str], title: str) -> str:
    return (
        rf"\clearpage\setcounter{{page}}{{1}}\lhead{{{student[1]}}}\rhead{{{student[0]}}}"
        rf"\begin{{center}}\Large\bfseries ME 301 Design of Machine Elements\\{title}\end{{center}}"
    )


def latex_paper(student: tuple[str, str], variants: list[dict]) -> str:
    out = [_heading(student, "Benchmark test")]
    for number, (question, variant) in enumerate(zip(QUESTIONS, variants, strict=True), 1):
        values = _quantities(question, variant)
        out.append(rf"\medskip\textbf{{{number}.}} {_filled(question.text, values, '$')}")
        if question.tikz:
            picture = _filled(question.tikz, values)
            out.append(rf"\centerline{{\tikz[x=0.25mm,y=-0.25mm,font=\small]{{{picture}}}}}")
        for letter, step in zip("abc", question.steps[-PARTS:], strict=True):
            box = (
                rf"\framebox[35mm]{{\rule{{0pt}}{{5mm}}}}\makebox[15mm][l]{{${_unit(step.unit)}$}}"
            )
            out.append(rf"\smallskip({letter}) Find the {step.says}.\hfill{box} [1]")
    return "\n\n".join(out)


def latex_scheme(student: tuple[str, str], variants: list[dict]) -> str:
    out = [_heading(student, "Marking scheme")]
    for number, (question, variant) in enumerate(zip(QUESTIONS, variants, strict=True), 1):
        values = _quantities(question, variant)
        out.append(rf"\medskip\textbf{{{number}.}} {_filled(question.text, values, '$')}")
        for step in question.steps:
            result = variant["answers"][step.name]["value"]
            sides = (_symbols(f"<{step.name}>"), _symbols(step.latex), _filled(step.latex, values))
            out.append(
                rf"{step.says.capitalize()}\hfill accept {result * 0.99:.4g} to {result * 1.01:.4g}"
                rf" [1]\\$\displaystyle {'='.join(sides)}={values[step.name]}$"
            )
    return "\n\n".join(out)


def latex_document(bodies: list[str]) -> str:
    """TikZ is slow to load, so a document without figures does without it."""
    packages = ",tikz" if r"\tikz" in bodies[0] else ""
    return PREAMBLE % packages + "\n".join(bodies) + "\n\\end{document}\n"
