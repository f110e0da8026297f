"""The manual's commands run, and it leaves none out."""

import json
import re
import runpy
import shlex
import shutil
from pathlib import Path

import click
import openpyxl
import pytest

import examwright
from examwright.cli.main import cli
from examwright.store import schema

ROOT = Path(__file__).parents[1]
PAGES = {
    path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
}
SHEET = "output/midterm/staff/responses.xlsx"
# These pages begin in an empty folder. The others find a course with an exam already built.
FROM_NOTHING = ("README.md", "first-exam.md", "tutorial.md")


def commands(group=cli, path=()):
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page, re.DOTALL | re.MULTILINE)


def sessions(page):
    """Each command on a page, with the lines that the page says it prints."""
    for block in re.findall(
        r"^```(?:sh|console)\n(.*?)^```|^((?:    examwright .*?\n)+)", page, re.S | re.M
    ):
        for entry in re.split(r"^(?=(?:\$ |    )?examwright )", "".join(block), flags=re.M)[1:]:
            line, *printed = entry.splitlines()
            words = shlex.split(line.removeprefix("$ "), comments=True)[1:]
            yield words, printed if line.startswith("$ ") else []


def fill_in_sheet():
    book = openpyxl.load_workbook(SHEET)
    for row in book.active.iter_rows(min_row=2):
        for cell in row[3:]:
            cell.value = "1,250"
    book.save(SHEET)


@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if list(sessions(page))])
def test_the_commands_on_a_page_run_and_print_what_it_says(name, run, folder):
    if name not in FROM_NOTHING:
        run("init")
        run("build", "blueprint.toml", "--roster", "roster.csv")
        shutil.copy("blueprint.toml", "midterm.toml")
        run("bank", "new", "my-question.toml")
    for words, printed in sessions(PAGES[name]):
        if "serve" in words:  # It never returns; tests/web starts it for real.
            cli.commands["serve"].make_context("serve", words[words.index("serve") + 1 :])
            continue
        if words[0] == "grade":
            fill_in_sheet()
        output = run(*words, input="a long enough password\n" * 2).stdout.replace("\xa0", " ")
        assert [line for line in printed if line not in output.splitlines()] == []
        if words[:2] == ["bank", "new"]:
            Path(output.strip()).write_text("\n".join(blocks(PAGES[name], "toml")), "utf-8")


@pytest.mark.parametrize(("name", "command"), list(commands()))
def test_every_command_and_option_is_documented(name, command):
    [row] = re.findall(rf"^\| `{name}(?: [^`]*)?` \|[^|]*\|([^|]*)\|$", PAGES["commands.md"], re.M)
    options = {max(x.opts, key=len) for x in command.params if isinstance(x, click.Option)}
    assert set(re.findall(r"`(.*?)`", row)) == options
    assert f"Example: examwright {name}" in " ".join(command.help.split())


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    here = ROOT if name == "README.md" else ROOT / "docs"
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", PAGES[name]):
        assert (here / file).exists()
        headings = re.findall(r"^#+ (.*)", PAGES.get(Path(file).name or name, ""), re.MULTILINE)
        slugs = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
        assert not anchor or anchor in slugs


def test_the_readme_lists_every_page():
    assert [name for name in PAGES if f"docs/{name}" not in PAGES["README.md"]] == ["README.md"]


def test_the_page_of_the_bank_is_up_to_date():
    assert runpy.run_path(ROOT / "scripts/list_bank.py")["page"]() == PAGES["bank.md"]


def test_the_python_example_runs_and_agrees_with_the_commands(run):
    [example] = blocks(PAGES["python.md"], "python")
    exec(example, {})
    for name in ("key", "results"):
        printed = json.loads(run(name, "objective", "--json").stdout)
        assert json.loads(json.dumps(getattr(examwright, name)("objective"))) == printed
    with pytest.raises(examwright.UserError, match="Did you mean 'objective'"):
        examwright.key("objectiv")


def test_the_shell_can_complete_a_command(capsys, monkeypatch):
    monkeypatch.setenv("_EXAMWRIGHT_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", "examwright bank ch")
    monkeypatch.setenv("COMP_CWORD", "2")
    with pytest.raises(SystemExit):
        cli(prog_name="examwright")
    assert capsys.readouterr().out == "plain,check\n"


def test_the_files_that_the_architecture_page_names_exist():
    named = re.findall(r"`([\w/]+(?:/|\.py|\.js))`", PAGES["architecture.md"])
    places = (ROOT, ROOT / "src/examwright")
    assert len(named) > 30
    assert [x for x in named if not any((place / x).exists() for place in places)] == []


def test_the_diagram_has_every_table_and_foreign_key():
    [diagram] = blocks(PAGES["architecture.md"], "mermaid")
    tables = schema.all_tables().tables
    keys = {(x.column.table.name, name) for name in tables for x in tables[name].foreign_keys}
    assert set(re.findall(r"(\w+) \S+--\S+ (\w+) :", diagram)) == keys
    section = PAGES["architecture.md"].partition("## The schema")[2].partition("\n## ")[0]
    assert [name for name in tables if not re.search(rf"\b{name}\b", section)] == []
