import base64
import errno
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pikepdf
import pytest
from PIL import Image

from examwright.errors import UserError
from examwright.printing import check_printing, print_documents, print_html
from examwright.text.slots import Slotted, slot
from tests.printing.pdf_contents import ink, page, texts

NAMED = page(f"<p>For {slot(0)}</p>", head=f"<title>Paper of {slot(0)}</title>")
STUDENTS = [Slotted(NAMED, (name,)) for name in ("Ann", "Bob", "आशा")]


@pytest.fixture
def pdf(tmp_path):
    return tmp_path / "out.pdf"


def png():
    data = io.BytesIO()
    Image.effect_noise((40, 40), 60).point(lambda level: level // 4).save(data, "png")
    return data.getvalue()


def image(data):
    return f"<img src='data:image/png;base64,{base64.b64encode(data).decode()}'>"


def test_each_student_starts_a_fresh_sheet(pdf):
    long = Slotted(page("One<p style='break-before: page'>Two</p>"))
    printed = print_documents([STUDENTS[0], long, STUDENTS[1]], pdf, double_sided=True)
    assert printed.pages == (1, 2, 1)
    assert texts(pdf) == ["For Ann", "", "One", "Two", "For Bob", ""]


def test_split_files_hold_one_student_each(tmp_path, pdf):
    split = [tmp_path / "each one" / f"{number}.pdf" for number in range(3)]
    print_documents(STUDENTS, pdf, split=split, double_sided=True)
    assert [texts(path) for path in split] == [["For Ann"], ["For Bob"], ["For आशा"]]
    assert b"Bob" not in split[0].read_bytes()
    assert split[0].stat().st_size < 20_000


def test_the_file_is_well_formed_with_a_bookmark_for_each_student(pdf):
    print_documents(STUDENTS, pdf, title="Papers")
    with pikepdf.open(pdf, attempt_recovery=False) as opened, opened.open_outline() as outline:
        assert opened.check_pdf_syntax() == []
        assert opened.docinfo.Title == "Papers"
        assert [item.title for item in outline.root] == [
            f"Paper of {s.values[0]}" for s in STUDENTS
        ]


@pytest.mark.parametrize(("size", "points"), [("A4", (595, 842)), ("Letter", (612, 792))])
def test_the_paper_size_comes_from_the_style_sheet(pdf, size, points):
    print_html(page("x", f"@page {{ size: {size} }}"), pdf)
    with pikepdf.open(pdf) as opened:
        assert tuple(map(round, list(opened.pages[0].MediaBox)[2:])) == points


def test_the_same_input_gives_the_same_bytes(tmp_path):
    documents = [*STUDENTS, Slotted(page(f"<p style='font-variant: small-caps'>A {image(png())}"))]
    print_documents(documents, tmp_path / "first.pdf")
    print_html(page("Quite different glyphs: xyz"), tmp_path / "between.pdf")
    print_documents(documents, tmp_path / "second.pdf")
    assert (tmp_path / "first.pdf").read_bytes() == (tmp_path / "second.pdf").read_bytes()


def test_many_layouts_are_shared_among_processes_from_a_thread(pdf):
    logo = image(png())
    documents = [Slotted(page(f"<p>Form {n}: {slot(0)}</p>{logo}"), (f"v{n}",)) for n in range(10)]
    reports = []
    with ThreadPoolExecutor(1) as thread:
        job = thread.submit(
            print_documents, documents, pdf, progress=lambda *at: reports.append(at)
        )
    assert job.result().layouts == 10
    assert texts(pdf) == [f"Form {n}: v{n}" for n in range(10)]
    assert reports == [(done, 10) for done in range(1, 11)]
    assert pdf.read_bytes().count(b"/Subtype /Image") == 1
    assert ink(pdf, 10).sum() > 600


def test_an_error_in_another_process_reaches_the_caller(pdf):
    documents = [Slotted(page(f"{n}<img src='gone.png'>")) for n in range(10)]
    with pytest.raises(UserError, match=r"gone\.png"):
        print_documents(documents, pdf)


@pytest.mark.parametrize(
    "body",
    [slot(0), f"<math><mtext>{slot(0)}</mtext></math>", f"<svg><text>{slot(0)}</text></svg>"],
)
def test_a_glyph_that_no_font_has_is_named(pdf, body):
    (warning,) = print_documents([Slotted(page(body), ("a\U0003fff0",))], pdf).warnings
    assert "U+3FFF0" in warning


@pytest.mark.parametrize(
    "body",
    [
        "<img src='gone.png' alt='figure'>",
        "<img alt='figure'>",
        image(b"not an image"),
        "<svg width=50 height=50><image href='gone.png' width='9' height='9'/></svg>",
        "<svg width=50 height=50><path d='M0 0 A 9 9 x'/></svg>",
        "<svg width=50 height=50><use href='#gone'/></svg>",
        "<div style='height: 9px; background: url(data:image/png;base64,AAAA)'></div>",
    ],
)
def test_a_lost_figure_is_an_error_and_the_old_file_stays(pdf, body):
    pdf.write_bytes(b"old")
    with pytest.raises(UserError, match="figure"):
        print_html(page(body), pdf)
    assert pdf.read_bytes() == b"old"


def test_files_are_never_read(tmp_path, pdf):
    (tmp_path / "real.png").write_bytes(png())
    with pytest.raises(UserError, match="only data: URLs"):
        print_html(page(f"<img src='{(tmp_path / 'real.png').as_uri()}'>"), pdf)


def test_a_full_disk_leaves_nothing_half_written(tmp_path, pdf, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(UserError, match="disk has room") as raised:
        print_documents(STUDENTS, pdf)
    assert raised.value.file == str(pdf)
    assert list(tmp_path.iterdir()) == []


KILLED_WHILE_WRITING = """
import os, sys
from pathlib import Path
from examwright.printing import print_html
os.fsync = lambda _: os._exit(9)
print_html("<p>new</p>", Path(sys.argv[1]))
"""


def test_running_again_after_a_kill_finishes_and_sweeps_up(tmp_path, pdf):
    (tmp_path / ".mine.partial").write_text("not ours", "utf-8")
    assert subprocess.run([sys.executable, "-c", KILLED_WHILE_WRITING, pdf]).returncode == 9
    assert not pdf.exists()
    assert len(list(tmp_path.iterdir())) == 2
    print_html("<p>new</p>", pdf)
    assert sorted(each.name for each in tmp_path.iterdir()) == [".mine.partial", "out.pdf"]


@pytest.mark.parametrize(
    ("platform", "command"),
    [("linux", "sudo "), ("darwin", "brew install pango"), ("win32", "pacman -S mingw")],
)
def test_missing_pango_names_the_command(tmp_path, monkeypatch, capsys, platform, command):
    (tmp_path / "weasyprint.py").write_text(
        "print('banner'); raise OSError('no libpango')", "utf-8"
    )
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    monkeypatch.setattr(sys, "platform", platform)
    with pytest.raises(UserError, match=command):
        check_printing()
    assert capsys.readouterr().out == ""
